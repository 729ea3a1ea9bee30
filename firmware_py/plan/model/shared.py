"""What one controller of a divided layout knows of the others."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from firmware_py.plan.model.elements import Element, Exit
from firmware_py.plan.schema import Heading

if TYPE_CHECKING:
    from firmware_py.plan.model.lines import Line

MESSAGE_LIFE = 800
"""Milliseconds for which a neighbour's word holds. With a scan and a write that stays within a second."""


@dataclass(eq=False, repr=False)
class Neighbour(Element):
    """Another controller, with which this one shares lines."""

    kind = "link"
    lines: list["Line"] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"controller {self.name}"


@dataclass(eq=False, repr=False)
class Boundary:
    """Where a line passes to a neighbour."""

    neighbour: Neighbour
    outwards: Heading
    definition: str
    """All about the line on which the two must agree. It is the same text at both ends."""
    has_far_sidings: bool
    hindered: set[tuple[str, Heading]]
    """The names of the sections whose cab code also depends on a siding or crossing of the neighbour."""

    @property
    def leads(self) -> bool:
        """The western controller proposes each direction, and the eastern one answers."""
        return self.outwards is Heading.EAST


@dataclass(eq=False, repr=False)
class FarEnd(Exit):
    """The neighbour's signal or exit at which a block ends. It `counts_as_clear` if it ever can."""

    line: "Line" = field(kw_only=True)
    speeds: list[int] = field(kw_only=True)
    """In tens of km/h: those to which its routes can restrict a train."""
