"""The terminals that a wiring can name. The circuits make them, so they are gathered from the examples."""

import re
from collections import defaultdict
from typing import NamedTuple

from firmware_py.circuits import wire_circuits
from firmware_py.circuits.site import Site
from firmware_py.files.examples import CONFIG
from firmware_py.plan.load import load_plan
from firmware_py.relay.rack import Rack
from firmware_py.relay.terminals import Role, Source, Terminal
from firmware_py.wiring.controls import controls_of

_ROLES = {
    Role.PERMITS: "An output that permits; feed it through the heartbeat relays.",
    Role.PROTECTS: "An output that protects.",
    Role.INDICATES: "An output that only indicates.",
}


class Wire(NamedTuple):
    is_input: bool
    description: str
    is_contact: bool = False


Terminals = dict[str, dict[str, Wire]]
"""By kind of element and by part. N stands for any number on a signal."""


def known_terminals() -> Terminals:
    found: Terminals = defaultdict(dict)

    def add(terminal: Terminal, wire: Wire) -> None:
        found[terminal.kind].setdefault(re.sub(r"^number_\d+", "number_N", terminal.part), wire)

    for path in sorted((CONFIG / "layouts").glob("*.yaml")):
        if path.stem.startswith("yard-"):  # Large, and with nothing of their own.
            continue
        plan = load_plan(path)
        wire_circuits(Site(plan, rack := Rack(), {}, ()))
        for terminal, contact in rack.inputs.items():
            if contact.source is Source.FIELD:
                add(terminal, Wire(True, "A contact." + _needed(contact.given_up), is_contact=True))
        for terminal, output in rack.outputs.items():
            if not terminal.part.startswith("stall_"):
                add(terminal, Wire(False, _ROLES[output.role] + _needed(output.given_up)))
        for terminal, control in controls_of(plan).items():
            add(terminal, Wire(True, f"A button or switch that gives the command {control.closing[0]}."))
    signal = found["signal"]
    signal |= {f"{lamp}_proof": signal["red_proof"] for lamp in ("second_yellow", "number_N")}
    return {kind: dict(sorted(parts.items())) for kind, parts in sorted(found.items())}


def _needed(given_up: str | None) -> str:
    return " Give it a pin, or write none." if given_up else ""
