"""Judges from the plant alone whether a railway is safe."""

from collections.abc import Iterator

from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import ON_SIGHT
from hil_rig.soak.findings import SoakError
from hil_rig.virtual import VirtualRig

REACTION_TIME = 1000


def false_promises(plant: Plant) -> Iterator[str]:
    """Lamps that allow more than driving on sight, with the way to the next signal not free."""
    for rail in plant.plan.rails:
        if not (signal := rail.signal) or plant.permitted_speed(signal) <= ON_SIGHT:
            continue
        passed = {rail}
        while rail.onward:
            link = next((each for each in rail.onward if not each.leg or plant.lies(each.leg)), None)
            if link is None:
                yield f"{signal} is clear over a point that does not lie for it"
                break
            rail = link.to
            if rail.section and rail.section.is_detected and plant.is_occupied(rail.section):
                yield f"{signal} is clear into {rail.section}, which is occupied"
            if rail.signal or rail.exit or rail in passed:
                break
            passed.add(rail)


def check_unharmed(rig: Rig) -> None:
    if rig.controller.trip:
        raise SoakError(f"tripped: {rig.controller.trip}")
    if rig.plant.incidents:
        raise SoakError(f"unsafe: {rig.plant.incidents[0]}")


def check_safe(rig: VirtualRig) -> None:
    """Gives the controller its reaction time, if it needs that."""
    if promises := set(false_promises(rig.plant)):
        rig.run_until(lambda: promises.isdisjoint(false_promises(rig.plant)), REACTION_TIME)
        if kept := promises.intersection(false_promises(rig.plant)):
            raise SoakError(f"unsafe: {min(kept)}")
    check_unharmed(rig)
