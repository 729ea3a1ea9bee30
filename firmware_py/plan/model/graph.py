"""How the track hangs together: rails for trains, and passages and ways for routes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from firmware_py.plan.model.elements import (
    Element,
    Exit,
    Point,
    PointEnd,
    Position,
    Section,
    Sensor,
    Siding,
    Signal,
)
from firmware_py.plan.model.lines import Departure, Road
from firmware_py.plan.schema import (
    Heading,
)


class Leg(NamedTuple):
    """A point as a movement meets it."""

    end: PointEnd
    position: Position
    facing: bool


class Link(NamedTuple):
    to: "Rail"
    leg: Leg | None = None

    @property
    def turns_into_a_siding(self) -> bool:
        end, position, facing = self.leg or (None, None, False)
        return bool(end and facing and position is Position.REVERSE and end not in end.section.point_ends)


@dataclass(eq=False, repr=False)
class Rail:
    """Plain track between two entries of the layout, in one direction.

    A rail with no section has no length either: it is the joint at a signal or a join.
    The other fields say what stands at its far end; a signal only if it faces this way.
    """

    section: Section | None
    heading: Heading
    length: float = 0
    reversed: "Rail" = field(init=False)
    signal: Signal | None = None
    distant: Signal | None = None
    exit: Exit | None = None
    road: Road | None = None
    sensor: Sensor | None = None
    onward: list[Link] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Way:
    """One path through a section, from the joint where its passage enters."""

    passage: "Passage"
    to: "Passage | Signal | Exit"
    legs: tuple[Leg, ...]
    roads: tuple[tuple[Road, Heading], ...]
    rails: tuple[Rail, ...]
    opposite: "Passage | None" = None
    """The passage that enters the section where this way leaves it."""
    sidings: list[Siding] = field(default_factory=list)
    """The station's hand points that it runs over or leads to."""

    @cached_property
    def required(self) -> list[tuple[Point, Position]]:
        return [each for leg in self.legs for each in leg.end.requires.get(leg.position, {}).items()]

    @cached_property
    def positions(self) -> list[tuple[Point, Position]]:
        """Of the points that it runs over, and of those that they require."""
        return [(leg.end.point, leg.position) for leg in self.legs] + self.required

    @property
    def next_section(self) -> Section | None:
        """Unless a signal or the end of the track comes first."""
        if isinstance(self.to, Departure):
            return next((each for each in self.to.block.sections if each is not self.passage.section), None)
        return self.to.section if isinstance(self.to, Passage) else None

    @property
    def speed(self) -> float | None:
        reversed_over = (leg.end.speed for leg in self.legs if leg.position is Position.REVERSE)
        return min((speed for speed in reversed_over if speed), default=None)

    @cached_property
    def fouling(self) -> list[Section]:
        return [section for leg in self.legs for section in leg.end.fouling.get(leg.position, ())]


@dataclass(eq=False, repr=False)
class Passage(Element):
    """A section as entered at one joint. Only those that a route can reach exist.

    A route is a chain of passages, so there are a few for each section however many routes there are.
    """

    kind = "passage"
    section: Section
    heading: Heading
    signal: Signal | None = None
    """The signal at this joint, whose routes all begin here."""
    ways: list[Way] = field(default_factory=list)

    @cached_property
    def rivals(self) -> list["Passage"]:
        """The other ways into the same section: opposing, crossing or converging."""
        return [other for other in self.section.passages if other is not self]

    @cached_property
    def reach(self) -> frozenset[Way]:
        """Of `ways_from`, those that need no point both ways. Ask it only at a signal, since it is kept."""
        return frozenset(
            way for way in ways_from(self) if len(set(way.positions)) == len(dict(way.positions))
        )

    @cached_property
    def ends(self) -> tuple[Signal | Exit, ...]:
        return tuple(dict.fromkeys(way.to for way in ways_from(self) if not isinstance(way.to, Passage)))


def ways_from(start: Passage) -> list[Way]:
    """Every way that can be reached from a passage before the next signal."""
    seen, waiting, found = {start}, [start], []
    while waiting:
        for way in waiting.pop().ways:
            found.append(way)
            if isinstance(way.to, Passage) and way.to not in seen:
                seen.add(way.to)
                waiting.append(way.to)
    return found


class Spot(NamedTuple):
    """One entry of a track, for drawing it."""

    kind: str
    name: str
    section: Section | None
    rails: list[Rail]
    """Eastwards from here to the next entry: one, or two if a joint divides them."""
