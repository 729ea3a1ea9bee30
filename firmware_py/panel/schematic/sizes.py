"""The measures of the drawing. All slopes are 45 degrees, so a slope runs as far as it rises.

Each row has a lane above it and one below it, in which its symbols and names stand.
"""

import math

from firmware_py.drawing.lettering import ADVANCE, cells
from firmware_py.panel.schematic.graph import EAST, WEST
from firmware_py.plan.model import Crossing, Element, Plan, Section, Spot
from firmware_py.plan.schema import Heading

Point = tuple[float, float]

PITCH = 96
WEDGE = PITCH // 2
"""How much of a lane a slope takes."""
LANE_NEAR, LANE_FAR = 8, 42
CHANNEL = 24
"""What a level stretch between two rows adds to their distance."""
MARGIN = 24
PADDING = 5
BLADE = 27
ROAD = 13
"""Half its width."""
MAST = 52
LAMPS = 64

# From the font sizes in plan.css.
_NAME_CELL, _NOTE_CELL = 13 * ADVANCE, 11 * ADVANCE


def name_width(text: str) -> int:
    return math.ceil(cells(text) * _NAME_CELL)


def note_width(text: str) -> int:
    return math.ceil(cells(text) * _NOTE_CELL)


def caption_width(name: str) -> int:
    """Of a name with a countdown under it."""
    return max(name_width(name), note_width("120 s"))


def signal_length(name: str) -> int:
    return MAST + caption_width(name) + 6


def point_reach(name: str) -> int:
    """To either side: the name has the lock on its left and the key on its right."""
    return max(BLADE + 1, name_width(name) // 2 + 18)


def exit_length(name: str) -> int:
    return name_width(name) + 30


def limit_length(name: str) -> int:
    return max(name_width(name) + 22, 32)


def way_of(plan: Plan, spot: Spot) -> int:
    """That of the trains which a signal or a limit is for."""
    if spot.kind == "signal":
        return EAST if plan.signals[spot.name].options.facing is Heading.EAST else WEST
    westbound = spot.rails[0].reversed
    return WEST if westbound.exit and westbound.exit.name == spot.name else EAST


def crossing_reach(crossing: Crossing) -> tuple[int, int]:
    return ROAD + LAMPS, ROAD + caption_width(crossing.name) + 14


def has_code(section: Section) -> bool:
    return section.line is not None and section.line.options.atb


def section_reach(section: Section) -> int:
    return note_width(section.name + " 000" * has_code(section)) // 2 + 4


def line_reach(line: Element) -> int:
    return name_width(line.name) // 2 + 36


def plate_reach(element: Element) -> int:
    """Of a group or an area: its label, its longest state, and a lock or a lamp."""
    return name_width(f"{element.label} {'withdrawn' if element.kind == 'area' else 'earth'}") // 2 + 18
