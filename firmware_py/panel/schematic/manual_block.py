"""The plate of a line under Blokstelsel III, by which its windows are found on the instrument."""

from firmware_py.panel.schematic import sizes
from firmware_py.panel.schematic.graph import EAST, WEST
from firmware_py.panel.schematic.pen import Pen
from firmware_py.panel.schematic.sizes import LANE_FAR, LANE_NEAR
from firmware_py.plan.manual import ManualLine
from firmware_py.plan.model import Plan
from firmware_py.plan.schema import Heading


def draw_manual_line(pen: Pen, plan: Plan, line: ManualLine) -> None:
    """It points the way that the trains run."""
    if line.signal:
        heading = line.signal.options.facing
    else:
        entering = (rail for rail in plan.rails if rail.section is line.rail)
        heading = next(rail.heading for rail in entering if rail.onward[0].to.section is line.sections[0])
    way = EAST if heading is Heading.EAST else WEST
    pen = pen.at(0, (LANE_NEAR + LANE_FAR) / 2 + 1, way).element("line", line.name, "line manual")
    reach = sizes.line_reach(line) - 16
    pen.box("hit", (-reach - 3, -16), (reach + 3, 16), 5)
    pen.path(
        "plate", [(-reach, -11), (reach - 11, -11), (reach, 0), (reach - 11, 11), (-reach, 11)], closed=True
    )
    pen.text("name", (-3, 0), line.name)
