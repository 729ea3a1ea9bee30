"""Tells the page which buttons the layout's desk and elements have."""

from typing import Any

from firmware_py.circuits.integra import choices_of
from firmware_py.interlocking import Interlocking
from firmware_py.panel.block.posts import instruments
from firmware_py.plan.model import Signal
from firmware_py.plan.station import Limit


def fittings(interlocking: Interlocking) -> dict[str, Any]:
    plan, rack = interlocking.plan, interlocking.rack

    def signal(each: Signal) -> dict[str, Any]:
        return {
            "rate": each.options.on_sight_rate,
            "modes": each.options.modes if each.is_controlled else [],
            "words": ["stop", "door"] * ("HTPB" in rack[each]) + ["diesel"] * ("DLPR" in rack[each]),
        }

    return {
        "signals": {name: signal(each) for name, each in plan.signals.items()},
        "instruments": instruments(plan),
        "choices": choices_of(plan),
        "reversible": [name for name, line in plan.lines.items() if line.system == "reversible"],
        "declarable": [name for name, each in plan.sections.items() if each.sensors or each.stops],
        "local": [name for name, end in plan.point_ends.items() if end.point.is_local],
        "releasable": [name for name, siding in plan.sidings.items() if "HZR" in rack[siding]],
        "limits": [name for name, exit in plan.exits.items() if isinstance(exit, Limit)],
        "far": [name for name, each in plan.sections.items() if each.is_far],
        "territories": {
            name: [each.name for each in part.sections.values() if not each.is_far]
            for name, part in plan.parts.items()
        },
    }
