"""Blokstelsel III: blocks that are worked by hand, and the route levers that lead from one to the next."""

from dataclasses import dataclass, field
from enum import StrEnum

from firmware_py.files.names import Named
from firmware_py.files.problems import Place
from firmware_py.plan.model import Element, Exit, Leg, Point, Position, Section, Signal
from firmware_py.plan.schema import Design


class Window(StrEnum):
    PASSING = "passing"
    """Free once the post in rear has blocked behind its train."""
    UNBLOCKING = "unblocking"
    """Free once this post has blocked behind that train."""
    BLOCK = "block"
    """Free once the post ahead has unblocked this one."""


@dataclass(eq=False, repr=False)
class ManualLine(Element):
    """One block, from one post's signal to the next one's. An end that is not ours is a neighbour's."""

    kind = "line"
    sections: list[Section]
    """In running order."""
    rail: Section | None = None
    """The insulated rail before it, if our signals lead into it."""
    signal: Signal | None = None
    """Ours, at its end."""
    entry: Exit | None = None
    """Where the trains of the neighbour in rear come in."""
    levers_in: list["Lever"] = field(default_factory=list)
    levers_out: list["Lever"] = field(default_factory=list)

    @property
    def windows(self) -> list[Window]:
        return [each for each in Window if (self.rail if each is Window.BLOCK else self.signal)]

    @property
    def has_neighbour(self) -> bool:
        return not (self.rail and self.signal)


@dataclass(eq=False, repr=False)
class Lever(Element):
    """A route lever ("krukje"), named after its signal and the line that it leads to."""

    kind = "lever"
    signal: Signal
    origin: ManualLine
    destination: ManualLine
    rail: Section
    sections: list[Section]
    """From the signal on, with the insulated rail last."""
    legs: list[Leg]
    rivals: list["Lever"] = field(default_factory=list)
    """Those whose routes share a section with this one."""

    @property
    def positions(self) -> dict[Point, Position]:
        return {leg.end.point: leg.position for leg in self.legs}

    @property
    def converging(self) -> list["Lever"]:
        return [other for other in self.destination.levers_in if other is not self]


@dataclass(eq=False, repr=False)
class ManualBlock:
    design: Design
    place: Place
    """Where the design is chosen."""
    lines: Named[ManualLine] = field(default_factory=Named)
    levers: Named[Lever] = field(default_factory=Named)

    @property
    def holds_routes(self) -> bool:
        return self.design is not Design.OLDEST

    @property
    def flaw(self) -> str:
        return f"block_design: {self.design} can let two trains into one block"

    def levers_of(self, signal: Signal) -> list[Lever]:
        return [lever for lever in self.levers.values() if lever.signal is signal]
