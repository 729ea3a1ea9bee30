"""What must never happen to a train, judged from the plant alone."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TYPE_CHECKING

from firmware_py.plan.model import Link, Rail
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.train import Train

if TYPE_CHECKING:
    from hil_rig.plant.plant import Plant


def at_the_end_of_a_rail(plant: "Plant", train: Train, rail: Rail, link: Link) -> Iterator[str]:
    """What the train's front meets there."""
    if link.leg and not plant.lies(link.leg):
        yield f"train {train.name} runs through {link.leg.end}, which does not lie for it"
    if crossing := rail.road and rail.road.crossing:
        reds = (Terminal("crossing", crossing.name, f"red_{circuit}") for circuit in (1, 2))
        if not any(plant.wires.is_lit(red, plant.now) for red in reds):
            yield f"train {train.name} reaches {crossing} while it is open"
        # Booms keep to the clock, so they cannot be in time for trains that run faster than life.
        elif crossing in plant.booms and not plant.booms[crossing].are_down and plant.pace == 1:
            yield f"train {train.name} reaches {crossing} before its booms are down"
    section = link.to.section
    if section and section is not rail.section and not train.is_on_sight:
        for other in plant.trains.values():
            if other is not train and section in other.sections:
                yield f"train {train.name} runs into {section}, where train {other.name} is"


def collisions(trains: Iterable[Train]) -> Iterator[str]:
    places = [(train, train.sections) for train in trains]
    for (one, here), (other, there) in combinations(places, 2):
        for rail, start, end in one.spans() if here & there and (one.speed or other.speed) else ():
            if any(near < end and far > start for near, far in other.stretches_of(rail)):
                yield f"trains {one.name} and {other.name} collide in {rail.section}"
