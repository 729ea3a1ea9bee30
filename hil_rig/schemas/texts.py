"""The three schemas as files."""

import json

from hil_rig.schemas.layout import layout_schema
from hil_rig.schemas.terminals import known_terminals
from hil_rig.schemas.wiring import rig_schema, wiring_schema


def schema_texts() -> dict[str, str]:
    terminals = known_terminals()
    schemas = {"layout": layout_schema(), "wiring": wiring_schema(terminals), "rig": rig_schema(terminals)}
    return {f"{name}.json": json.dumps(schema, indent=1) + "\n" for name, schema in schemas.items()}
