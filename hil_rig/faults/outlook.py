"""All that the plant permits at one moment, to set a run with a fault beside the one without."""

from collections.abc import Iterator
from typing import Any

from firmware_py.relay.terminals import Terminal
from hil_rig.faults.judge import Judge
from hil_rig.faults.judge.aspects import Meaning
from hil_rig.faults.world import World

Element = tuple[str, str]
"""Its kind and name, as `why` takes them."""
Outlook = dict[Element, Any]

FEED = "heartbeat relays"
_LOADS = {
    "magnet": "magnet",
    "stop_section": "stop-section",
    "light": "departure-light",
    "local_lamp": "local-lamp",
    "gas_valve": "gas",
}
_PLACED = ("point", "group", "lock-section")
_CODE_LAPSES_AFTER = 500


def outlook(world: World, judge: Judge) -> Outlook:
    """What permits nothing is left out."""
    plant = world.plant
    seen: Outlook = {
        ("signal", signal.name): aspect
        for signal, aspect in judge.lookout.aspects.items()
        if aspect[0] > Meaning.STOP
    }
    for end, home in judge.lookout.homes.items():
        if home and end.name in plant.plan.point_ends:
            seen["point", end.name] = home
    for switch, blade in plant.overhead.blades.items():
        if blade.position:
            seen[switch.kind.replace("_", "-"), switch.name] = blade.position
    for name, crossing in plant.plan.crossings.items():
        is_up = crossing not in plant.booms or plant.contacts[Terminal("crossing", name, "boom_up")]
        if is_up and crossing not in judge.roads.warning:
            seen["crossing", name] = True
    for wire, edges in plant.wires.edges.items():
        if edges and plant.now - edges[-1] < _CODE_LAPSES_AFTER:
            seen["code", wire.name] = True
    for load in plant.wires.live:
        if load.part in _LOADS:
            seen[_LOADS[load.part], load.name] = True
    for name, cabinet in world.cabinets.items():
        if cabinet.relays.heartbeat_relays_are_up:
            seen[FEED, name] = True
    return seen


def withheld(sound: Outlook, faulty: Outlook) -> Iterator[Element]:
    for element, permitted in sound.items() if sound != faulty else ():
        given = faulty.get(element)
        if given is None or (given != permitted if element[0] in _PLACED else given < permitted):
            yield element
