"""The elements of a station."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, ClassVar

from firmware_py.files.problems import Place
from firmware_py.plan.schema import (
    Heading,
    Mode,
    SignalEntry,
)

if TYPE_CHECKING:
    from firmware_py.plan.model.graph import Passage, Way
    from firmware_py.plan.model.lines import Block, Line, Road


class Position(StrEnum):
    NORMAL = "normal"
    REVERSE = "reverse"

    @property
    def other(self) -> "Position":
        return _OTHER[self]


_OTHER = {Position.NORMAL: Position.REVERSE, Position.REVERSE: Position.NORMAL}


@dataclass(eq=False, repr=False)
class Element:
    kind: ClassVar[str]
    name: str
    place: Place

    @property
    def label(self) -> str:
        """What the names of its relays begin with."""
        return self.name

    def __repr__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass(eq=False, repr=False)
class Post(Element):
    """The signal box itself, which owns the relays that serve the whole layout."""

    kind = "post"

    @property
    def label(self) -> str:
        return ""


@dataclass(eq=False, repr=False)
class Consent(Element):
    """Another post's agreement to a route."""

    kind = "consent"


@dataclass(eq=False, repr=False)
class Sensor(Element):
    """Sees a train at a joint. It is named after what lies on either side, such as `1T/2T`."""

    kind = "sensor"


@dataclass(eq=False, repr=False)
class Section(Element):
    kind = "section"
    length: float | None = None
    point_ends: list["PointEnd"] = field(default_factory=list)
    passages: list["Passage"] = field(default_factory=list)
    fouls: list[tuple["PointEnd", Position]] = field(default_factory=list)
    """Routes over these legs pass too close to a vehicle in this section."""
    line: "Line | None" = None
    roads: list["Road"] = field(default_factory=list)
    sidings: list["Siding"] = field(default_factory=list)
    stops: list["Signal"] = field(default_factory=list)
    """The signals whose stop sections lie in it."""
    sensors: list[Sensor] = field(default_factory=list)
    """One at each joint, if it has no track circuit."""
    clear_after: int | None = None
    """With this its sensors are timed, and without it they count."""
    is_far: bool = False
    """Another controller works it, and tells whether it is clear."""
    is_detected: bool = True
    """Under Blokstelsel III only the insulated rails are."""

    @property
    def label(self) -> str:
        return self.name[:-1] if self.name[-1] in "Tt" and len(self.name) > 1 else self.name


@dataclass(eq=False, repr=False)
class Point(Element):
    """What is worked as one: a single point, or the coupled ends 3A and 3B."""

    kind = "point"
    ends: list["PointEnd"] = field(default_factory=list)
    is_local: bool = False

    @property
    def sections(self) -> list[Section]:
        return list(dict.fromkeys(end.section for end in self.ends))


@dataclass(eq=False, repr=False)
class PointEnd(Element):
    """One pair of blades with its own motor and detection."""

    kind = "point"
    point: Point
    section: Section
    speed: float | None = None
    fouling: dict[Position, list[Section]] = field(default_factory=dict)
    """The sections that must be clear to run over each leg."""
    is_proved: bool = False
    """Back contacts tell that its contactors have dropped."""
    is_derailer: bool = False
    requests: dict[Position, dict[Point, Position]] = field(default_factory=dict)
    """The points that move along, if they can, with a route over each leg or with the key."""
    requires: dict[Position, dict[Point, Position]] = field(default_factory=dict)


@dataclass(eq=False, repr=False)
class Siding(Element):
    """A hand point with its derailer. No route runs into it, and it is not among the points."""

    kind = "siding"
    end: PointEnd
    approach: list[Section] = field(default_factory=list)
    """All of these must be clear to unlock it with no train on its overlay. Its own section is one."""
    awaits_departure: bool = False
    """The approach reaches back to the station, so a route to the line counts as a train in it."""
    ways: list["Way"] = field(default_factory=list)
    """In a station: those that run over it, or to an end that lies before it."""
    release_after: int = 0


@dataclass(eq=False, repr=False)
class Exit(Element):
    kind = "exit"
    counts_as_clear: bool = False
    consent: Consent | None = None


@dataclass(eq=False, repr=False)
class Buffer(Exit):
    kind = "buffer"


@dataclass(eq=False, repr=False)
class Signal(Element):
    kind = "signal"
    options: SignalEntry
    first: "Passage" = field(init=False)
    """Only a controlled signal has one."""
    rear: Section | None = None
    beyond: Section = field(init=False)
    heading: Heading = field(init=False)
    """Of a train that has just passed it. It differs from `facing` only at the join of a reversing loop."""
    block: "Block | None" = None
    """What a block signal protects."""
    distant: "Signal | None" = None
    main: "Signal | None" = None
    between: list[Section] = field(default_factory=list)
    """From a distant to its main signal."""
    approach: list[Section] = field(default_factory=list)
    announcement: list[Section] = field(default_factory=list)
    """From far to near."""
    far_announcement: list[Section] = field(default_factory=list)
    approach_control: Section | None = None
    fly_shunt: "Signal | None" = None
    consent: Consent | None = None

    @property
    def is_controlled(self) -> bool:
        return self.options.kind == "controlled"

    @property
    def is_distant(self) -> bool:
        return self.options.kind == "distant"

    @property
    def is_manual(self) -> bool:
        return self.options.kind == "manual"

    def allows(self, mode: Mode) -> bool:
        return self.is_controlled and mode in self.options.modes
