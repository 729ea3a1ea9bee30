"""What is laid out: nodes on horizontal levels, and the slopes and turns between them."""

from dataclasses import dataclass, field
from itertools import count

from firmware_py.plan.manual import ManualLine
from firmware_py.plan.model import Element, Line, Section, Spot

ABOVE, ON_TRACK, BELOW = -1, 0, 1
WEST, EAST = -1, 1

_serials = count()


@dataclass(eq=False)
class Level:
    """Nodes that lie on one row, from west to east."""

    rank: float
    """Lower is nearer the top."""
    nodes: list["Node"] = field(default_factory=list)
    row: int = 0
    serial: int = field(default_factory=lambda: next(_serials))

    @property
    def order(self) -> tuple[float, int]:
        return self.rank, self.serial

    def side_of(self, other: "Level") -> int:
        return ABOVE if other.order < self.order else BELOW

    def add(self, kind: str, index: int | None = None) -> "Node":
        node = Node(kind, self)
        self.nodes.insert(len(self.nodes) if index is None else index, node)
        return node


@dataclass(eq=False)
class Node:
    kind: str
    """That of its entry; or `joint`, `label`, `bend`, or `pass` where something goes through a row."""
    level: Level
    spots: list[Spot] = field(default_factory=list)
    room: dict[int, tuple[int, int]] = field(default_factory=dict)
    """For each lane, how much it takes to the west and to the east."""
    section: Section | None = None
    """The one that a label names."""
    line: Line | ManualLine | None = None
    plates: list[Element] = field(default_factory=list)
    """The groups and shunting areas that are named under a label, from west to east."""
    outward: int = 0
    """At the end of a track, the way in which that points."""
    leg: tuple[int, int] = (0, 0)
    """Where the reverse leg of a point goes, across and down."""
    give: float = 0
    """The share of any spare length that goes to the track on its west."""
    x: int = 0
    y: int = 0

    def take(self, lane: int, west: int, east: int) -> None:
        before = self.room.get(lane, (0, 0))
        self.room[lane] = max(west, before[0]), max(east, before[1])

    def reach(self, way: int) -> int:
        return max(room[way == EAST] for room in self.room.values())


@dataclass(eq=False)
class Course:
    """A strand as it is drawn."""

    spots: list[Spot]
    nodes: list[Node] = field(default_factory=list)
    node_at: dict[int, Node] = field(default_factory=dict)
    """By the index of the spot. Those on a slope have none."""


@dataclass(eq=False)
class Cross:
    """A diamond midway between two levels, on two slopes."""

    name: str
    slopes: list[tuple[Node, Node]] = field(default_factory=list)


@dataclass(eq=False)
class Join:
    ends: list[tuple[Course, int]]
    """Each with the way in which it points; an east end comes first."""
    turns: list[tuple[Node, Node]] = field(default_factory=list)
    """In running order. An oval has two, with its return between them."""


@dataclass
class Graph:
    courses: list[Course] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    crosses: list[Cross] = field(default_factory=list)
    joins: list[Join] = field(default_factory=list)
    roads: dict[str, list[Node]] = field(default_factory=dict)
    """For each crossing, from the top to the bottom."""
    clearances: list[tuple[Node, Node, int]] = field(default_factory=list)
    """The second node lies at least this far east of the first."""
    channels: dict[tuple[Node, Node], int] = field(default_factory=dict)
    """For each slope that cannot be straight, how far below its upper row it runs level."""

    def level(self, rank: float) -> Level:
        self.levels.append(Level(rank))
        return self.levels[-1]

    @property
    def nodes(self) -> list[Node]:
        return [node for level in self.levels for node in level.nodes]

    @property
    def slopes(self) -> list[tuple[Node, Node]]:
        """Each from west to east."""
        return [
            (west, east)
            for course in self.courses
            for west, east in zip(course.nodes, course.nodes[1:], strict=False)
            if west.level is not east.level
        ]
