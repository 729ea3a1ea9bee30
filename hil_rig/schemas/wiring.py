"""The schemas of the wiring file and the rig file, which have the same terminals the other way round."""

from importlib.metadata import entry_points

from firmware_py.wiring.drives import DriveOptions, SupplyOptions
from firmware_py.wiring.pins import InputDefaults, InputOptions, OutputDefaults, OutputOptions
from firmware_py.wiring.terminals import GROUPS
from hil_rig.schemas.models import schema_of
from hil_rig.schemas.shapes import NAME, Json, by_name, described, keys, one_or_more, whole_file
from hil_rig.schemas.terminals import Terminals

_INPUT, _OUTPUT = ({"$ref": f"#/definitions/{name}"} for name in ("input", "output"))
_NONE = {"enum": ["none"]}
_PIN = {
    "type": "string",
    "pattern": r"^none$|.\..",
    "patternErrorMessage": "Expected BOARD.PIN, such as pi.17, or none.",
}


def wiring_schema(terminals: Terminals) -> Json:
    parts = {
        kind: {
            part: described(_INPUT if wire.is_input else _OUTPUT, wire.description)
            for part, wire in wires.items()
        }
        for kind, wires in terminals.items()
    }
    common = described({"enum": ["anode", "cathode"]}, "The leg that its LEDs share.")
    segments = keys(dict.fromkeys([*"abcdefg", "one"], _OUTPUT))
    parts["point"] |= schema_of(DriveOptions)["properties"]
    parts["crossing"]["common"] = common
    parts["signal"] |= {
        "common": common,
        "aspects": described(by_name(_OUTPUT), "A pin for each aspect, in place of its lamps."),
        "segments": described(segments, "Seven segments and a leading one, in place of its numbers."),
    }
    feed = described(_or_none(_INPUT), "An input that is on while the supply behind both relays is live.")
    heartbeat = _or_none(keys({"a": _OUTPUT, "b": _OUTPUT, "feed": feed}, ["a", "b"]))
    properties = {
        "controller": described(NAME, "Whose part of a divided layout this file wires."),
        "boards": _boards(),
        "heartbeat": described(heartbeat, "The pin of each channel's heartbeat relay, or none."),
        "supplies": described(by_name(schema_of(SupplyOptions)), "Supplies that several coils share."),
        **_elements(parts),
        "states": described(by_name(one_or_more(_OUTPUT)), "Outputs that follow a state: point 3 reverse."),
    }
    pins = {"input": _pin(schema_of(InputOptions)), "output": _pin(schema_of(OutputOptions))}
    return whole_file("Seinhuis wiring", properties, ["heartbeat"], **pins)


def rig_schema(terminals: Terminals) -> Json:
    works = described(_OUTPUT, "The rig's output that works this input of the controller.")
    sees = described(_INPUT, "The rig's input that watches this output of the controller.")
    parts = {
        kind: {part: works if wire.is_input else sees for part, wire in wires.items()}
        | {f"{part}_back": works for part, wire in wires.items() if wire.is_contact}
        for kind, wires in terminals.items()
    }
    parts["point"]["drive"] = described({"enum": ["coil"]}, "One pulse throws it.")
    heartbeat = keys({"a": sees, "b": sees, "feed": described(_INPUT, "The supply behind real relays.")})
    heartbeat |= {"type": "object", "oneOf": [{"required": ["a", "b"]}, {"required": ["feed"]}]}
    restart = {
        "command": described({"type": "string"}, "It is run without a shell."),
        "power_cut": described(_OUTPUT, "A relay that cuts the controller's power for a second."),
    }
    properties = {
        "boards": _boards(),
        "heartbeat": described(_or_none(heartbeat), "How the rig sees a trip, or none."),
        "restart": described(_or_none(keys(restart)), "How the rig restarts the controller, for start cold."),
        **_elements(parts),
    }
    options = schema_of(InputOptions)["properties"]
    seen = keys({key: options[key] for key in ("pin", "active", "pull")}, ["pin"])
    pins = {"input": _pin(seen), "output": _pin(schema_of(OutputOptions))}
    return whole_file("Seinhuis rig", properties, ["heartbeat"], **pins)


def _or_none(mapping: Json) -> Json:
    return {"anyOf": [mapping, _NONE]}


def _pin(options: Json) -> Json:
    options["properties"]["pin"] |= _PIN
    return {"anyOf": [_PIN, options]}


def _elements(parts: dict[str, dict[str, Json]]) -> dict[str, Json]:
    def element(kind: str) -> Json:
        plain = {part: each for part, each in parts[kind].items() if "_N" not in part}
        numbered = {
            f"^{part.replace('_N', '_[0-9]+')}$": parts[kind][part] for part in parts[kind] if "_N" in part
        }
        return _or_none(keys(plain) | ({"patternProperties": numbered} if numbered else {}))

    return {"post": described(element("post"), "The terminals of the signal box as a whole.")} | {
        group: described(
            by_name(element(kind)), f"The terminals of each {kind.replace('_', ' ')}, by its name."
        )
        for group, kind in GROUPS.items()
    }


def _boards() -> Json:
    shipped = (each for each in entry_points(group="seinhuis.boards") if each.module.startswith("boards."))
    drivers = {each.name: schema_of(each.load().Settings) for each in sorted(shipped, key=lambda x: x.name)}
    shared = {
        "driver": described({"enum": list(drivers)}, "The chip or the protocol."),
        "inputs": described(schema_of(InputDefaults), "Defaults for all its inputs."),
        "outputs": described(schema_of(OutputDefaults), "Defaults for all its outputs."),
        "track_power": described(_NONE, "Do not watch a command station's report of its track power."),
    }
    settings = [
        {
            "if": {"type": "object", "required": ["driver"], "properties": {"driver": {"const": name}}},
            "then": keys({key: Json() for key in shared} | own["properties"], own.get("required", ())),
        }
        for name, own in drivers.items()
    ]
    board = {"type": "object", "required": ["driver"], "properties": shared, "allOf": settings}
    return described(by_name(board), "Each board by a name of your choice, which its pins begin with.")
