"""What the desk can see: the relays after the last scan, and its own routes and keys."""

from collections.abc import Sequence
from dataclasses import dataclass

from firmware_py.circuits.site import LETTER
from firmware_py.explain.moment import Timers, delayed_relays
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Element, Passage, Point, Position, Section, Signal
from firmware_py.plan.routes import Route
from firmware_py.plan.schema import Mode
from firmware_py.relay.terminals import Source


@dataclass
class SetRoute:
    route: Route
    mode: Mode
    two_tracks_occupied: bool
    is_asked: bool = False
    """Its points are in place, and the netlist has been asked to lock it."""
    extras: frozenset[str] = frozenset()
    """The further words of its command. Each closes the signal's contact `ask-WORD`."""


class View:
    def __init__(self, interlocking: Interlocking) -> None:
        self.plan = interlocking.plan
        self.rack = interlocking.rack
        self.image = bytes(len(interlocking.netlist.relays))
        self.routes: dict[Signal, SetRoute] = {}
        self.keys: dict[Point, Position] = {}
        self.field_inputs = {
            each.relay: each for each in self.rack.inputs.values() if each.source is Source.FIELD
        }
        self.timers = Timers(delayed_relays(interlocking.netlist))
        # The search for a route asks these of every way, so they are looked up beforehand.
        rack, plan = self.rack, self.plan
        self._locks = {each: [rack[each].ZPR.index, rack[each].SR.index] for each in plan.passages}
        self._point_locks = {point: self._locks_of(point) for point in plan.points.values()}
        self._commands = {
            point: {position: rack[point][f"{LETTER[position]}WZR"].index for position in Position}
            for point in plan.points.values()
        }

    def _locks_of(self, point: Point) -> list[int]:
        shelf = self.rack[point]
        locks = [
            index for section in point.sections for each in section.passages for index in self._locks[each]
        ]
        return locks + [shelf[function].index for function in ("WELR", "WVLR") if function in shelf]

    def read_timers(self, deadlines: Sequence[int], now: int) -> None:
        """They serve only to say how long something will take."""
        self.timers = Timers(self.timers.places, deadlines, now)

    def up(self, element: Element, function: str) -> bool:
        return bool(self.image[self.rack.index_of(element, function)])

    def is_occupied(self, section: Section) -> bool:
        return section.is_detected and not self.up(section, "TPR")

    def is_commanded(self, point: Point, position: Position) -> bool:
        return bool(self.image[self._commands[point][position]])

    def is_detected(self, point: Point, position: Position) -> bool:
        return self.up(point, f"{LETTER[position]}WCR")

    def is_running(self, point: Point) -> bool:
        return any(self.up(end, "LSR") for end in point.ends)

    def is_trailed(self, point: Point) -> bool:
        return not self.up(point, "WKR")

    def is_held(self, passage: Passage) -> bool:
        no_route, no_train = self._locks[passage]
        return not (self.image[no_route] and self.image[no_train])

    def lying_way(self, signal: Signal) -> list[Passage]:
        """The passages to which the points lead from a signal."""
        passages = [signal.first]
        while True:
            ways = passages[-1].ways
            lying = (
                way.to for way in ways if all(self.is_commanded(end.point, to) for end, to, _ in way.legs)
            )
            ahead = next(lying, None)
            if not isinstance(ahead, Passage):
                return passages
            passages.append(ahead)

    def is_locked_by_a_route(self, point: Point) -> bool:
        """Or by a shunting area."""
        return not all(map(self.image.__getitem__, self._point_locks[point]))

    def wanted_by_areas(self) -> dict[Point, Position]:
        """What a shunter has taken overrides what another area sets."""
        areas, wanted = self.plan.areas.values(), dict[Point, Position]()
        for area in (each for each in areas if self.up(each, "VGR") or self.up(each, "VNR")):
            wanted |= area.points
        for area in (each for each in areas if self.up(each, "VNR")):
            wanted |= area.taken
        return wanted

    def is_movable(self, point: Point) -> bool:
        return self.up(point, "WLR") and not self.is_trailed(point)
