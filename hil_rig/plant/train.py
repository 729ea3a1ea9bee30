"""A train with a length, and a driver who goes by the lamps."""

import math
from collections import deque
from collections.abc import Iterator
from typing import TYPE_CHECKING

from firmware_py.plan.catenary import Voltage
from firmware_py.plan.model import Buffer, Link, Rail, Section, Signal
from hil_rig.plant.cab import Cab

if TYPE_CHECKING:
    from hil_rig.plant.plant import Plant

ON_SIGHT = 30 / 3.6
ENGINE_METRES = 20.0
_BRAKING, _ACCELERATION = 1.0, 0.8
_STOPS_SHORT_BY = 5.0

Span = tuple[Rail, float, float]


class Train:
    """Metres and seconds. `rails` runs from its tail to its head, and `head` is measured along the last."""

    def __init__(self, name: str, plant: "Plant", rails: list[Rail], length: float, top_speed: float) -> None:
        self.name = name
        self.rails = deque(rails)
        self.head = 0.0
        self.length = length
        self.top_speed = top_speed
        self.speed = 0.0
        self.is_on_sight = True
        """Until a signal has let it in, nothing vouches for the track ahead."""
        self.waits_at: Signal | None = None
        self.passed: Signal | None = None
        self.piloted_past: Signal | None = None
        self.cab = Cab()
        self.has_a_driver = True
        """Without one it runs for as long as it has power."""
        self.supply: Voltage | None = None
        """What its engine runs on, if that is electric."""
        self.engine_at: float | None = min(length, ENGINE_METRES) / 2
        """From its head to the middle of its engine, if it has one."""
        self._plant = plant
        self._limit = math.inf
        self._covered_at: object = None
        self._spans: list[Span] = []
        self._sections: frozenset[Section] = frozenset()

    @property
    def has_left(self) -> bool:
        return self.head - self.rails[-1].length >= self.length

    def spans(self) -> list[Span]:
        """Each rail under it, with the stretch that it covers."""
        rails = self.rails
        if (place := (self.head, self.length, rails[0], rails[-1], len(rails))) != self._covered_at:
            spans, front = [], self.head
            for index, rail in enumerate(reversed(rails)):
                front += rail.length if index else 0
                if front - self.length < rail.length:
                    spans.append((rail, max(0.0, front - self.length), min(front, rail.length)))
            self._covered_at, self._spans = place, spans
            self._sections = frozenset([rail.section for rail, _, _ in spans if rail.section])
        return self._spans

    def stretches_of(self, rail: Rail) -> Iterator[tuple[float, float]]:
        """What it covers of this rail, whichever way it runs over it."""
        for under, start, end in self.spans() if rail.length else ():
            if under in (rail, rail.reversed):
                yield (start, end) if under is rail else (rail.length - end, rail.length - start)

    @property
    def sections(self) -> frozenset[Section]:
        self.spans()
        return self._sections

    @property
    def engine_section(self) -> Section | None:
        """None beyond the edge of the layout."""
        place = self.head - (self.engine_at or 0)
        for index, rail in enumerate(reversed(self.rails)):
            place += rail.length if index else 0
            if place > 0:
                return rail.section if place <= rail.length else None
        return None

    def turn_back(self) -> None:
        """The driver changes ends, at a stand."""
        self.head = self.rails[0].length - (self._behind_the_head - self.length)
        self.engine_at = None if self.engine_at is None else self.length - self.engine_at
        self.rails = deque(rail.reversed for rail in reversed(self.rails))
        self.speed, self.is_on_sight, self._limit = 0.0, True, math.inf

    def run(self, seconds: float) -> None:
        plant = self._plant
        self.cab.listen(self.rails[-1], plant.wires, plant.now)
        allowed, room = self.look_ahead() if self.has_a_driver else (self.top_speed, math.inf)
        allowed = min(allowed, self.cab.km_an_hour / 3.6)
        has_power = plant.detectors.has_track_power and plant.overhead.can_run(self)
        if not has_power or plant.detectors.dead_stop_section(self):
            self.speed = 0.0
            return
        fastest, slowest = self.speed + _ACCELERATION * seconds, self.speed - 2 * _BRAKING * seconds
        self.speed = max(0.0, min(allowed, fastest), slowest)
        distance = self.speed * seconds
        if self.speed <= max(allowed, 2 * _BRAKING * seconds):
            distance = min(distance, room)
        self._move(distance)

    def look_ahead(self) -> tuple[float, float]:
        """The speed from which it can still obey all that lies ahead, and the way to where it must stop."""
        plant, rail = self._plant, self.rails[-1]
        allowed, start, is_on_sight = min(self.top_speed, self._limit), -self.head, self.is_on_sight
        self.waits_at = None
        sighting = self.top_speed**2 / (2 * _BRAKING) + 50
        while start < sighting:
            stop = plant.next_vehicle(self, rail, max(0.0, -start)) if is_on_sight else None
            permitted = self._permitted_at(rail.signal) if rail.signal else math.inf
            is_blocked = isinstance(rail.exit, Buffer) or (
                is_on_sight and self._must_wait_for_a_shunter(rail)
            )
            if stop is None and (permitted == 0 or is_blocked):
                stop = rail.length
                self.waits_at = rail.signal
            if stop is not None:
                room = max(0.0, start + stop - _STOPS_SHORT_BY)
                return min(allowed, math.sqrt(2 * _BRAKING * room)), room
            start += rail.length
            if permitted < allowed:
                allowed = min(allowed, math.sqrt(permitted**2 + 2 * _BRAKING * max(0.0, start)))
            is_on_sight = permitted == ON_SIGHT if rail.signal else is_on_sight or rail.exit is not None
            if (link := self._way_on(rail)) is None:
                break
            rail = link.to
        return allowed, math.inf

    def _permitted_at(self, signal: Signal) -> float:
        return ON_SIGHT if signal is self.piloted_past else self._plant.permitted_speed(signal)

    def rails_ahead(self) -> Iterator[Rail]:
        """From its head on, as the points lie, once round at most."""
        seen, rail = set(), self.rails[-1]
        while rail not in seen:
            seen.add(rail)
            yield rail
            rail = link.to if (link := self._way_on(rail)) else rail

    def _must_wait_for_a_shunter(self, rail: Rail) -> bool:
        """In a yard the driver looks at derailers and local points himself."""
        legs = [leg for _, leg in rail.onward if leg and (leg.end.is_derailer or leg.end.point.is_local)]
        return bool(legs) and not any(map(self._plant.lies, legs))

    def _way_on(self, rail: Rail) -> Link | None:
        for link in rail.onward:
            if link.leg and self._plant.lies(link.leg):
                return link
        return rail.onward[0] if rail.onward else None

    def _move(self, distance: float) -> None:
        plant = self._plant
        self.head += distance
        while self.head > (rail := self.rails[-1]).length and (link := self._way_on(rail)):
            if rail.signal:
                permitted = self._permitted_at(rail.signal)
                self.is_on_sight, self._limit = permitted <= ON_SIGHT, permitted or ON_SIGHT
                self.passed, self.piloted_past = rail.signal, None
            elif rail.exit:
                self.is_on_sight, self._limit = True, ON_SIGHT
            plant.train_passes(self, rail, link)
            self.head -= rail.length
            self.rails.append(link.to)
        if isinstance(rail.exit, Buffer):
            self.head = min(self.head, rail.length)
        while len(self.rails) > 1 and self._behind_the_head - self.rails[0].length >= self.length:
            self.rails.popleft()

    @property
    def _behind_the_head(self) -> float:
        """From the start of the first rail to the head."""
        return sum([rail.length for rail in self.rails]) - self.rails[-1].length + self.head
