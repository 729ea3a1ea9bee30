"""The schema of the layout file."""

from firmware_py.plan import schema
from firmware_py.plan.catenary_load import GroupOptions, Wires
from hil_rig.schemas.models import schema_of
from hil_rig.schemas.shapes import NAME, Json, by_name, described, keys, whole_file


def layout_schema() -> Json:
    track = {"type": "array", "minItems": 2, "items": _entry()}
    rules = {"type": ["array", "null"], "items": schema_of(schema.RouteRule)}
    properties = {
        "name": described(NAME, "A title."),
        "tracks": described(
            {"type": "object", "minProperties": 1, "additionalProperties": track},
            "From the top of the panel to the bottom: what one passes on each track, from west to east.",
        ),
        "points": described(by_name(schema_of(schema.PointOptions)), "By 3 for both ends, or 3A for one."),
        "crossings": described(by_name(schema_of(schema.CrossingOptions)), "Level crossings, by name."),
        "lines": described(by_name(schema_of(schema.LineOptions)), "The open lines, by name."),
        "routes": described(rules, "Rules for particular routes."),
        "departure_lights": described(by_name(schema_of(schema.DepartureLightOptions)), "By signal."),
        "areas": described(by_name(schema_of(schema.AreaOptions)), "Areas that a shunter can take over."),
        "catenary": described(_catenary(), "The overhead line."),
        "timing": described(schema_of(schema.Timing), "Delays. A bare number is seconds."),
        "options": described(schema_of(schema.LayoutOptions), "Choices for the whole layout."),
    }
    return whole_file("Seinhuis layout", properties, ["tracks"])


def _entry() -> Json:
    """The key that an entry has tells its kind. With none yet, the editor offers the kinds."""
    kinds = {kind: schema_of(model) for kind, model in schema.ENTRIES.items()}
    entry = keys({kind: each["properties"][kind] for kind, each in kinds.items()}) | {"minProperties": 1}
    for kind, each in reversed(kinds.items()):
        entry = {"if": {"type": "object", "required": [kind]}, "then": each, "else": entry}
    return {"type": "object", **entry}


def _catenary() -> Json:
    wires = schema_of(Wires)["properties"]
    # The voltages are named after railways, and usually written in capitals.
    wires["fixed"]["properties"] |= {key.upper(): each for key, each in wires["fixed"]["properties"].items()}
    wires["rest"]["enum"] += [word.upper() for word in wires["rest"]["enum"]]
    sides = {"type": "array", "items": NAME, "minItems": 2, "maxItems": 2}
    switched = {
        "groups": described(by_name(schema_of(GroupOptions)), "Wire that one switch feeds, by name."),
        "lock_sections": described(by_name(sides), "Names for lock sections, by the sections on both sides."),
    }
    return keys(wires | switched, ["groups"])
