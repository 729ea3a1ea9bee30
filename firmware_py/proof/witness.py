"""Shows quickly, by working the netlist as a signaller would, that things can happen at all."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from firmware_py.interlocking import Interlocking
from firmware_py.plan.catenary import SUPPLIES, Group
from firmware_py.plan.model import Departure, Element, Line, Point, Position, Section, Siding, Signal
from firmware_py.plan.routes import Route, ends_from, routes_between, straight_route
from firmware_py.plan.schema import Heading, Mode
from firmware_py.plan.station import Area
from firmware_py.proof.goals import Goal
from firmware_py.proof.search import quiet_inputs
from firmware_py.vital.evaluator_a import EvaluatorA


class Workout:
    """Channel A's evaluator, released and at rest, with inputs that are set by hand."""

    def __init__(self, interlocking: Interlocking) -> None:
        self._rack, self._plan = interlocking.rack, interlocking.plan
        self._evaluator = EvaluatorA(interlocking.netlist.program)
        self._now = 0
        self.inputs = bytearray(quiet_inputs(interlocking))
        self._scan()
        self._press(self._plan.post, "release")
        for section in self._plan.sections.values():
            if section.sensors or section.stops:
                self._press(section, "ask-vacant")
        timing = self._plan.timing
        for delay in (timing.track_pickup, timing.power_release, timing.cancel, timing.balance_release):
            self._scan(after=delay)
        for crossing in self._plan.crossings.values():
            self._scan(after=crossing.options.boom_time * crossing.has_booms)

    @property
    def state(self) -> bytes:
        return self._evaluator.state()

    def _set(self, element: Element, part: str, level: bool) -> None:
        relay = self._rack.inputs[self._rack[element].terminal(part)].relay
        if relay.coil is None:
            self.inputs[relay.index] = level

    def _press(self, element: Element, part: str) -> bytes:
        self._set(element, part, True)
        pressed = self._scan()
        self._set(element, part, False)
        self._scan()
        return pressed

    def _scan(self, after: int = 100, times: int = 3) -> bytes:
        self._now += after
        for _ in range(times):
            self.inputs[self._rack[self._plan.post].CR.index] ^= 1
            self._evaluator.scan(self._now, bytes(self.inputs))
        return self.state

    def _throw(self, positions: dict[Point, Position]) -> Iterator[bytes]:
        for point, position in positions.items():
            self._set(point, f"ask-{position}", True)
        self._scan(times=1)
        yield self._scan(times=1)
        for point, position in positions.items():
            self._set(point, f"ask-{position}", False)
            for end in point.ends:
                self._set(end, f"detect_{position}", True)
                self._set(end, f"detect_{position.other}", False)
        self._scan(times=2)

    def _turn(self, line: Line | None, heading: Heading) -> Iterator[bytes]:
        if line and line.system == "reversible":
            yield self._press(line, f"ask-{heading}")

    def _first_route(self, signal: Signal) -> Iterator[tuple[Route, Mode]]:
        rules, straight = self._plan.rules[signal], straight_route(signal)
        routes = (
            route for end in ends_from(signal) for route in islice(routes_between(self._plan, signal, end), 1)
        )
        choices = (
            (route, mode)
            for route in chain([straight] if straight else [], routes)
            for mode in (Mode.NORMAL, Mode.ON_SIGHT)
            if signal.allows(mode) and rules.allows(route.exit, mode)
        )
        return islice(choices, 1)

    def _cleared_together(self, goals: Iterable[Goal]) -> Iterator[Goal]:
        """A scan costs more in a larger layout, so routes that do not meet are set in the same scans."""
        rounds: list[tuple[set[Section], list[tuple[Goal, Route, Mode]]]] = []
        for goal in goals:
            if not (isinstance(goal.element, Signal) and goal.element.is_controlled):
                continue
            for route, mode in self._first_route(goal.element):
                free = next((each for each in rounds if each[0].isdisjoint(route.sections)), None)
                if free is None:
                    rounds.append(free := (set(), []))
                free[0].update(route.sections)
                free[1].append((goal, route, mode))
        for _, members in rounds:
            fork = self._fork()
            list(fork._throw({point: to for _, route, _ in members for point, to in route.positions.items()}))
            for _, route, mode in members:
                fork._set(route.entrance, f"ask-{mode}", True)
            state = fork._scan(times=2)
            yield from (goal for goal, _, _ in members if goal.network.conducts(state))

    def _clear(self, signal: Signal) -> Iterator[bytes]:
        if not signal.is_controlled:
            yield self.state
            yield from self._turn(signal.beyond.line, signal.heading)
            yield from self._clear(signal.main) if signal.main else ()
            return
        for area in (each for each in self._plan.areas.values() if signal in each.signals):
            yield from self._fork()._take(area)
        rules = self._plan.rules[signal]
        for route, mode in self._first_route(signal):
            if isinstance(route.exit, Departure):
                yield from self._turn(route.exit.block.line, route.exit.block.heading)
            yield from self._throw(route.positions)
            if isinstance(route.exit, Signal) and route.exit in rules.needs_next:
                yield from self._clear(route.exit)
            self._set(signal, f"ask-{mode}", True)
            yield self._scan(times=2)
            if self._plan.catenary and self._plan.catenary.concerns(signal):
                self._set(signal, "ask-diesel", True)
                yield self._press(signal, "ask-confirm")

    def _switch(self, group: Group) -> Iterator[bytes]:
        for supply in SUPPLIES:
            self._set(self._plan.post, f"{supply}_off", True)
        self._set(group, "detect_earth", False)
        self._set(group, "ask-bvlo", True)
        for position in group.positions:
            yield self._press(group, f"ask-{position}")

    def _take(self, area: Area) -> Iterator[bytes]:
        yield from self._throw(area.points | area.taken)
        for part, level in (("ask-offer", True), ("switch_taken", True), ("switch_normal", False)):
            self._set(area, part, level)
        yield self._scan()

    def _unlock(self, siding: Siding) -> bytes:
        for area in [each for each in self._plan.areas.values() if siding in each.hand_points][:1]:
            list(self._take(area))
        if self._rack[siding].terminal("ask-unlock") in self._rack.inputs:
            self._scan(after=siding.release_after)
            self._set(siding, "ask-unlock", True)
        return self._press(siding, "knob")

    def _fork(self) -> "Workout":
        fork = copy.copy(self)
        fork.inputs, fork._evaluator = self.inputs.copy(), self._evaluator.fork()
        return fork

    def not_shown(self, goals: Sequence[Goal]) -> list[Goal]:
        """The goals that these simple moves do not reach. They may still be reachable."""
        points = self._fork()
        states = [self.state]
        for position in (Position.REVERSE, Position.NORMAL):
            states += points._throw(dict.fromkeys(self._plan.points.values(), position))
        for siding in self._plan.sidings.values():
            states.append(self._fork()._unlock(siding))
        for area in self._plan.areas.values():
            states += self._fork()._take(area)
        for group in self._plan.catenary.groups.values() if self._plan.catenary else ():
            states += self._fork()._switch(group)
        for line in self._plan.lines.values():
            states += self._fork()._turn(line, line.normal.opposite)
        cleared = set(self._cleared_together(goals))
        return [
            goal
            for goal in goals
            if goal not in cleared
            and not any(
                map(
                    goal.network.conducts,
                    self._fork()._clear(goal.element) if isinstance(goal.element, Signal) else states,
                )
            )
        ]
