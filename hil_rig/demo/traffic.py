"""The neighbours of the demo, who send trains in when the line is free."""

import asyncio
import logging
from itertools import count, cycle

from firmware_py.desk.lines import is_set
from firmware_py.plan.model import Buffer, Exit, Plan, Rail, Signal
from firmware_py.plan.station import Limit
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import Train

log = logging.getLogger("seinhuis")

_HEADWAY = 30
_MOST_TRAINS = 2
_TURN_ROUND = 8


def entries(plan: Plan) -> list[Signal | Exit]:
    """Where trains can start: the exits, or signals on a layout that has none."""
    exits = [each for each in plan.exits.values() if not isinstance(each, Buffer | Limit)]
    signals = [each for each in plan.signals.values() if not each.is_distant]
    starts: list[Signal | Exit] = [*(exits or signals)]
    right_way = [each for each in starts if all(map(_runs_normally, way_in(plan, each)))]
    return right_way if exits else right_way[:1]


def _runs_normally(rail: Rail) -> bool:
    return not (rail.section and rail.section.line) or rail.heading is rail.section.line.normal


def is_free(rig: Rig, start: Signal | Exit) -> bool:
    """No train is on the way in from there, and none can be on its way to it."""
    plant, view = rig.plant, rig.controller.desk.view
    rails = way_in(plant.plan, start)
    sections = {rail.section for rail in rails if rail.section}
    lines = {(rail.section.line, rail.heading) for rail in rails if rail.section and rail.section.line}
    promised = {section for known in view.routes.values() for section in known.route.sections}
    return not (
        sections & promised
        or any(plant.is_occupied(each) or any(map(view.is_held, each.passages)) for each in sections)
        or any(is_set(view, line, heading.opposite) and not view.up(line, "FLR") for line, heading in lines)
    )


def way_in(plan: Plan, start: Signal | Exit) -> list[Rail]:
    """The rails from there to the first signal, with the points normal."""
    rail = next(rail for rail in plan.rails if start in (rail.signal, rail.exit))
    rails = [rail if rail.signal is start else rail.reversed]
    while not rails[-1].signal and rails[-1].onward and rails[-1].onward[0].to not in rails:
        rails.append(rails[-1].onward[0].to)
    return rails


async def send_trains(rig: Rig) -> None:
    plant = rig.plant
    starts, numbers = cycle(entries(plant.plan)), count(1)
    standing: dict[Train, int] = {}
    first: Train | None = None
    for second in count():
        # A beginner has the railway alone with the first train.
        is_due = (
            second % _HEADWAY == 0 and len(plant.trains) < _MOST_TRAINS and first not in plant.trains.values()
        )
        if is_due and (start := next(starts, None)) and is_free(rig, start):
            name = next(str(number) for number in numbers if str(number) not in plant.trains)
            train = plant.add_train(name, start)
            first = first or train
            log.info("train %s comes from %s", name, start.name)
        standing = {train: standing.get(train, 0) + 1 for train in plant.trains.values() if train.speed < 0.1}
        for train, seconds in standing.items():
            if seconds == _TURN_ROUND and any(isinstance(rail.exit, Buffer) for rail in _next_rails(train)):
                train.turn_back()
                log.info("train %s turns back", train.name)
        await asyncio.sleep(1)


def _next_rails(train: Train) -> list[Rail]:
    return [train.rails[-1], *(link.to for link in train.rails[-1].onward)]


def section_of(train: Train) -> str:
    return next((rail.section.name for rail in reversed(train.rails) if rail.section), "")
