"""What the track circuits, sensors and overlays make of the trains, and where a train has no power."""

from collections.abc import Callable, Iterable

from firmware_py.plan.model import Plan, Rail, Section, Sensor, Siding, Signal
from firmware_py.plan.rails import first_section_ahead
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.train import Train
from hil_rig.plant.wires import Wires

_STOP_SECTION_METRES = 60
_OVERLAY_METRES = 30


class Detectors:
    """The track circuits work as current detectors do: they lose a train that has no power."""

    def __init__(self, plan: Plan, wires: Wires, set_contact: Callable[[Terminal, bool], None]) -> None:
        self._plan, self._wires, self._set = plan, wires, set_contact
        self._has_supply = self.has_track_power = True
        self.under_trains: set[Section] = set()
        self._seen: set[Section | Sensor | Siding] = set()
        self.by_hand: set[Section | Sensor | Siding] = set()
        self._stops: dict[Rail, Signal] = {}
        self._overlays: dict[Rail, Siding] = {}
        for rail in plan.rails:
            if (
                rail.signal
                and rail.signal.options.stop_section
                and (behind := first_section_ahead(rail.reversed))
            ):
                self._stops[behind.reversed] = rail.signal
            for _, leg in rail.onward:
                if leg and leg.facing and leg.end.name in plan.sidings:
                    self._overlays[rail] = plan.sidings[leg.end.name]
        self.supply(True)
        self.track_power(True)

    def supply(self, is_on: bool) -> None:
        self._has_supply = is_on
        self._set(Terminal("post", "", "supply"), is_on)
        plan = self._plan
        self._feed([*plan.sections.values(), *plan.sensors.values(), *plan.sidings.values()])

    def track_power(self, is_on: bool) -> None:
        self.has_track_power = is_on
        self._set(Terminal("post", "", "track_power"), is_on)

    def operate(self, detectors: Iterable[Section | Sensor | Siding], is_operated: bool) -> None:
        self.by_hand = self.by_hand.union(detectors) if is_operated else self.by_hand.difference(detectors)
        self._feed(detectors)

    def dead_stop_section(self, train: Train) -> Signal | None:
        """The one under its front, where its engine is."""
        if not self._stops:
            return None
        rail = train.rails[-1]
        for own, distance in ((rail, rail.length - train.head), (rail.reversed, train.head)):
            if (signal := self._stops.get(own)) and distance <= _STOP_SECTION_METRES:
                is_live = Terminal("signal", signal.name, "stop_section") in self._wires.live
                return None if is_live else signal
        return None

    def find(self, trains: Iterable[Train]) -> None:
        before, self._seen, self.under_trains = self._seen, set(), set()
        for train in trains:
            self.under_trains |= (sections := train.sections)
            if self.has_track_power:
                dead = self.dead_stop_section(train)
                self._seen |= sections - {dead.rear} if dead else sections
            for rail, start, end in train.spans() if self._plan.sensors or self._overlays else ():
                for own, distance in ((rail, rail.length - end), (rail.reversed, start)):
                    if own.sensor and distance <= 0:
                        self._seen.add(own.sensor)
                    if own in self._overlays and distance <= _OVERLAY_METRES:
                        self._seen.add(self._overlays[own])
        if before != self._seen:
            self._feed(before ^ self._seen)

    def _feed(self, detectors: Iterable[Section | Sensor | Siding]) -> None:
        for each in detectors:
            is_operated = each in self._seen or each in self.by_hand
            if isinstance(each, Siding):
                self._set(Terminal(each.kind, each.name, "overlay"), self._has_supply and is_operated)
            else:
                part = "free" if isinstance(each, Sensor) else "clear"
                self._set(Terminal(each.kind, each.name, part), self._has_supply and not is_operated)
