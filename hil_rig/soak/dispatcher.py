"""A signaller for long runs: trains of any length and speed, on any journey, and some turn back."""

import random
from collections import Counter
from dataclasses import dataclass

from firmware_py.controller.states import States
from firmware_py.plan.catenary import SUPPLIES, Group, Voltage
from firmware_py.plan.model import Section, Signal
from firmware_py.plan.routes import Route
from hil_rig.demo.hints import describe
from hil_rig.demo.journeys import Journey
from hil_rig.demo.signaller import Signaller
from hil_rig.demo.traffic import is_free
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import Train
from hil_rig.soak.findings import SoakError

_TURN_BACK, _ELECTRIC = 0.3, 0.7
_METRES, _KM_AN_HOUR = (20, 200), (40, 80)
_LONG_WAIT, _LONGEST_WAIT = 5 * 60_000, 20 * 60_000


@dataclass
class _Duty:
    legs: list[Journey]
    """What is left of them. Between two it turns back."""
    moved_at: int


def _length(route: Route) -> float:
    return sum(rail.length for rail in route.ways[-1].rails)


class Dispatcher(Signaller):
    def __init__(self, rig: Rig, seed: int) -> None:
        super().__init__(rig, lambda line: None)
        self._chance = random.Random(seed)
        self._duties: dict[Train, _Duty] = {}
        self._waiting: list[Journey] = []
        self._next: list[Journey] = []
        self._ways_back = self._find_ways_back()
        self._used: set[Route] = set()
        self.is_sending = True
        self.counts: Counter[str] = Counter({"trains that got through": 0})

    @property
    def figures(self) -> dict[str, float]:
        return {**self.counts, "different routes that they took": len({str(each) for each in self._used})}

    def step(self) -> None:
        """Raises SoakError if a train has stood for too long."""
        plant = self._rig.plant
        for train, duty in list(self._duties.items()):
            if train.has_left:
                del self._duties[train]
                self._used.update(duty.legs[0].routes)
                self.counts.update(["trains that got through", *["  electric"] * bool(train.supply)])
            elif train.speed > 0.1:
                duty.moved_at = plant.now
            elif plant.now - duty.moved_at > _LONGEST_WAIT:
                raise SoakError(f"locked for good: {self._standstill()}")
            elif train.waits_at:
                self._help_on(train, duty, train.waits_at)
        super().step()

    def _standstill(self) -> str:
        plant, states = self._rig.plant, States(self._rig.controller)
        lines = [describe(self._rig, train) for train in plant.trains.values()]
        signals = [train.waits_at for train in plant.trains.values() if train.waits_at]
        lines += (states.why(states.find(["signal", each.name])[0]) for each in signals)
        return "\n".join(lines)

    def _help_on(self, train: Train, duty: _Duty, signal: Signal) -> None:
        run, view = self._runs[train], self._rig.controller.desk.view
        if duty.legs[1:] and signal is run.journey.routes[-1].exit:
            train.turn_back()
            self._used.update(duty.legs.pop(0).routes)
            run.journey, run.to_set = duty.legs[0], list(duty.legs[0].routes)
            self.counts["  turned back"] += 1
        self._turn_lines(run.journey)
        for route in run.journey.routes:
            if route.entrance is signal and signal not in view.routes and route not in run.to_set:
                run.to_set.insert(0, route)
                self.counts["routes that fell away before their train"] += 1

    def _find_ways_back(self) -> dict[Section, list[Journey]]:
        """The rests of journeys, by the section in which a train stands to begin them."""
        found: dict[Section, dict[str, Journey]] = {}
        for journey in self._journeys:
            for count, route in enumerate(journey.routes):
                if count and route.entrance.rear:
                    sections = list(journey.headings)
                    ahead = sections[sections.index(route.entrance.rear) :]
                    rest = Journey(
                        journey.start, journey.routes[count:], {x: journey.headings[x] for x in ahead}
                    )
                    found.setdefault(route.entrance.rear, {})[str(list(map(str, rest.routes)))] = rest
        return {section: list(each.values()) for section, each in found.items()}

    def _choose(self) -> list[Journey]:
        journey = self._chance.choice(self._journeys)
        if self._chance.random() < _TURN_BACK and journey.routes[1:]:
            routes = journey.routes[: self._chance.randrange(1, len(journey.routes))]
            sections, platform = list(journey.headings), routes[-1].sections[-1]
            inward = {each: journey.headings[each] for each in sections[: sections.index(platform) + 1]}
            back = [
                x for x in self._ways_back.get(platform, ()) if x.headings[platform] is not inward[platform]
            ]
            if back and self._ends_at_a_platform(routes[-1]):
                return [Journey(journey.start, routes, inward), self._chance.choice(back)]
        return [journey]

    def _ends_at_a_platform(self, route: Route) -> bool:
        only_through = self._rig.plant.plan.rules[route.entrance].needs_next
        return (
            isinstance(route.exit, Signal)
            and route.exit not in only_through
            and _length(route) > 2 * _METRES[0]
        )

    def _next_journey(self) -> Journey | None:
        """One waits its turn, so that the awkward ones are run too. Others must keep out of its way."""
        # A stream of trains over one point would keep it locked against another for ever.
        if any(self._rig.plant.now - duty.moved_at > _LONG_WAIT for duty in self._duties.values()):
            return None
        self._waiting = self._waiting or self._choose()
        under_way = [leg for duty in self._duties.values() for leg in duty.legs]
        for legs, others in ((self._waiting, under_way), (self._choose(), under_way + self._waiting)):
            is_barred = any(leg.opposes(other) for leg in legs for other in others)
            if self.is_sending and not is_barred and is_free(self._rig, legs[0].start):
                self._next = legs
                return legs[0]
        return None

    def _send(self, name: str, journey: Journey) -> Train:
        legs, chance = self._next, self._chance
        self._waiting = [] if legs is self._waiting else self._waiting
        longest = min(_METRES[1], _length(journey.routes[-1]) - _METRES[0]) if legs[1:] else _METRES[1]
        length, speed = chance.uniform(_METRES[0], longest), chance.uniform(*_KM_AN_HOUR)
        train = self._rig.plant.add_train(name, journey.start, length, speed)
        train.supply = self._supply_for(legs) if chance.random() < _ELECTRIC else None
        self._duties[train] = _Duty(legs, self._rig.plant.now)
        return train

    def _supply_for(self, legs: list[Journey]) -> Voltage | None:
        """The one voltage under which it can run all the way."""
        above = self._rig.plant.plan.catenary.above if self._rig.plant.plan.catenary else {}
        parts = [above.get(section) for leg in legs for section in leg.headings]
        fixed = {part for part in parts if not isinstance(part, Group)}
        return next((supply for supply in SUPPLIES if fixed == {supply}), None)
