"""Lines with their blocks, and crossings with their roads."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from firmware_py.plan.model.elements import (
    Element,
    Exit,
    Section,
    Siding,
    Signal,
)
from firmware_py.plan.model.shared import Boundary
from firmware_py.plan.schema import (
    CrossingOptions,
    Heading,
    LineOptions,
)

if TYPE_CHECKING:
    from firmware_py.plan.model.graph import Leg


@dataclass(eq=False, repr=False)
class Block:
    """The sections of a line up to the next main signal, in running order."""

    line: "Line"
    heading: Heading
    signal: Signal | None
    """None for the first block, which the station's starting signals protect. That one may be empty."""
    sections: list[Section]
    end: Signal | Exit | None
    """None only against the direction of a one-way line."""

    @property
    def roads(self) -> list["Road"]:
        return [road for section in self.sections for road in section.roads]

    @property
    def sidings(self) -> list[Siding]:
        return [siding for section in self.sections for siding in section.sidings]


@dataclass(eq=False, repr=False)
class Line(Element):
    """One track between two stations, or a ring with none."""

    kind = "line"
    options: LineOptions
    sections: list[Section]
    """From west to east."""
    normal: Heading = Heading.EAST
    is_ring: bool = False
    blocks: dict[Heading, list[Block]] = field(default_factory=dict)
    """In running order."""
    departures: dict[Heading, "Departure"] = field(default_factory=dict)
    """Only those that a route reaches."""
    codes: dict[Heading, dict[Section, str]] = field(default_factory=dict)
    """The sections with ATB: `signal` where the code follows the next signal, else `in` or `out`."""
    boundary: Boundary | None = None
    """Only in the plan of one controller's part."""

    @property
    def system(self) -> str:
        return self.options.system

    @property
    def headings(self) -> list[Heading]:
        """Those in which trains may run."""
        return [self.normal] if self.system == "one-way" else list(Heading)

    @property
    def sidings(self) -> list[Siding]:
        return [siding for section in self.sections for siding in section.sidings]

    def in_order(self, heading: Heading) -> list[Section]:
        return self.sections if heading is Heading.EAST else self.sections[::-1]


@dataclass(eq=False, repr=False)
class Departure(Exit):
    """Where routes end that lead to a line. It bears the line's name."""

    kind = "line"
    block: Block = field(kw_only=True)


@dataclass(eq=False, repr=False)
class Crossing(Element):
    kind = "crossing"
    options: CrossingOptions = field(default_factory=CrossingOptions)
    roads: list["Road"] = field(default_factory=list)
    route_alone: list[Signal] = field(default_factory=list)
    delays: dict[Signal, int] = field(default_factory=dict)

    @property
    def has_booms(self) -> bool:
        return self.options.kind == "ahob"


@dataclass(eq=False, repr=False)
class Road(Element):
    """Where a crossing's road meets one track."""

    kind = "road"
    crossing: Crossing
    section: Section
    announce: str
    track: str
    west: list[Section] = field(default_factory=list)
    east: list[Section] = field(default_factory=list)
    paths: dict[tuple[Section, Heading], list[tuple["Leg", ...]]] = field(default_factory=dict)
    """The ways in which a train of this heading can come here from an approach section that has points."""
    unrouted: set[Heading] = field(default_factory=set)
    """Trains of these headings can reach it without passing a controlled signal."""

    @property
    def has_balance(self) -> bool:
        """With no middle section a balance cannot tell that a train has passed, and is left out."""
        return self.announce == "balance" and self.middle is not None

    def approach(self, heading: Heading) -> list[Section]:
        """From which trains of this heading come."""
        return self.west if heading is Heading.EAST else self.east

    @property
    def sections(self) -> list[Section]:
        return list(dict.fromkeys([*self.west, self.section, *self.east]))

    @property
    def middle(self) -> Section | None:
        return None if self.section in self.west or self.section in self.east else self.section
