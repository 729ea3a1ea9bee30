"""A simulated signaller, who sends trains over every line in every direction that it has."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse, quoted
from firmware_py.desk.lines import is_set
from firmware_py.plan.model import Position
from firmware_py.plan.routes import Route
from hil_rig.demo.journeys import Journey, journeys
from hil_rig.demo.traffic import is_free
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import Train

SOURCE = "signaller"
_MOST_TRAINS = 4


@dataclass
class _Run:
    journey: Journey
    to_set: list[Route]


class Signaller:
    """It gives only the operator's commands. No train is sent against another, so none waits for ever."""

    def __init__(self, rig: Rig, say: Callable[[str], object]) -> None:
        self._rig, self._say = rig, say
        self._journeys = journeys(rig.plant.plan)
        self._runs: dict[Train, _Run] = {}
        self._names = map(str, count(1))
        self._sent: Counter[object] = Counter()
        self._arrived: set[object] = set()

    @property
    def has_work(self) -> bool:
        return any(journey.lines for journey in self._journeys)

    @property
    def has_used_every_line(self) -> bool:
        return all(journey.lines <= self._arrived for journey in self._journeys)

    def step(self) -> None:
        """Call it every few seconds."""
        view = self._rig.controller.desk.view
        for train in [each for each in self._runs if each not in self._rig.plant.trains.values()]:
            self._arrived |= self._runs.pop(train).journey.lines
        for train, run in self._runs.items():
            if run.to_set and self._is_first_at(train, run.to_set[0]):
                route = run.to_set[0]
                # A diesel may run from under one voltage to under the other.
                diesel = ["diesel"] * (train.supply is None and "DLPR" in view.rack[route.entrance])
                if self._give("route", route.entrance.name, route.exit.name, *diesel):
                    del run.to_set[0]
        for signal, known in view.routes.items():
            if "diesel" in known.extras and known.is_asked and not view.up(signal, "DLR"):
                self._give("confirm", signal.name)
        if len(self._runs) < _MOST_TRAINS and (journey := self._next_journey()) and self._turn_lines(journey):
            name = next(each for each in self._names if each not in self._rig.plant.trains)
            self._runs[self._send(name, journey)] = _Run(journey, list(journey.routes))
            self._say(f"train {name} comes from {journey.start.name}")

    def _send(self, name: str, journey: Journey) -> Train:
        self._sent.update([journey, journey.lines])
        return self._rig.plant.add_train(name, journey.start)

    def _next_journey(self) -> Journey | None:
        """The lines that have had the fewest trains come first, and nothing may keep them waiting."""

        def priority(journey: Journey) -> tuple[int, int, int]:
            diverging = sum(
                leg.position is Position.REVERSE for route in journey.routes for leg in route.legs
            )
            return self._sent[journey.lines], self._sent[journey], diverging

        def is_possible(journey: Journey) -> bool:
            return not any(journey.opposes(run.journey) for run in self._runs.values())

        waiting = sorted(self._journeys, key=priority)
        fewest = [each for each in waiting if priority(each)[0] == priority(waiting[0])[0]]
        return next((each for each in fewest if is_possible(each) and is_free(self._rig, each.start)), None)

    def _turn_lines(self, journey: Journey) -> bool:
        """Returns whether they all lie right already."""
        view = self._rig.controller.desk.view
        wrong = [
            (line, to) for line, to in journey.lines if line.system != "apb" and not is_set(view, line, to)
        ]
        for line, heading in wrong:
            self._give("direction", line.name, heading)
        return not wrong

    def _is_first_at(self, train: Train, route: Route) -> bool:
        others = {
            section
            for each in self._rig.plant.trains.values()
            if each is not train
            for section in each.sections
        }
        routes = self._rig.controller.desk.view.routes
        for rail in train.rails_ahead():
            if rail.section in others:
                return False
            if (
                (signal := rail.signal)
                and signal.is_controlled
                and not (signal in routes and routes[signal].is_asked)
            ):
                return signal is route.entrance and signal not in routes
        return False

    def _give(self, *words: str) -> bool:
        answer = self._rig.obey(parse(OPERATOR, self._rig.controller.interlocking, words), SOURCE)
        if answer.accepted:
            self._say(f"> {' '.join(map(quoted, words))}: {answer}")
        return answer.accepted
