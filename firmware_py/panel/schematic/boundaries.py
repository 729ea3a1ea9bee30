"""Marks where a line passes from one controller to another, and with it the link between the two."""

from firmware_py.panel.schematic.graph import EAST, WEST
from firmware_py.panel.schematic.pen import Pen
from firmware_py.panel.schematic.sizes import LANE_FAR
from firmware_py.panel.schematic.trackwork import Trackwork
from firmware_py.plan.model import Plan

_REACH = LANE_FAR + 14


def draw_boundaries(pen: Pen, plan: Plan, trackwork: Trackwork) -> None:
    for line in plan.lines.values():
        if (division := line.options.divided) is None:
            continue
        east = line.sections.index(plan.sections[division.at])
        beside = set(line.sections[east - 1 : east + 1])
        at = next(at for (at, _), sections in trackwork.joints.items() if sections >= beside)
        mark = pen.at(*at).element("boundary", line.name)
        mark.path("border", [(0, -_REACH), (0, -9)], [(0, 9), (0, _REACH)])
        mark.box("hit", (-44, -_REACH - 2), (44, -LANE_FAR), 3)
        mark.text("name", (-7, 6 - _REACH), division.west, WEST)
        mark.text("name", (7, 6 - _REACH), division.east, EAST)
        mark.text("word", (7, _REACH - 6), way=EAST)
