"""Writes a commissioning test: every route set, and each of its conditions broken in turn.

What must go to red, lock or be refused follows from the track plan. Which proceed aspect a signal shows,
and how soon, is noted from a run in virtual time.
"""

import re
from collections import Counter
from collections.abc import Iterator

from firmware_py.controller.language import quoted
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Crossing, Signal
from firmware_py.plan.routes import check_listable, ends_from, is_against_one_way, locking_table
from hil_rig.hil.route_sheet import RouteTest, refuse_barred_modes
from hil_rig.hil.sheet import HOLDS_FOR, Sheet, name_of
from hil_rig.hil.station_checks import Wire

_MOST_WAYS = 100


def commissioning_tests(interlocking: Interlocking, layout: str) -> Iterator[tuple[str, str]]:
    """The name and text of each scenario. `layout` is what they call the layout file."""
    used: Counter[str] = Counter()
    for title, sheet in _sheets(interlocking):
        name = re.sub(r"[^\w.]+", "-", title)
        used[name.casefold()] += 1
        name += f"-way-{count}" if (count := used[name.casefold()]) > 1 else ""
        yield (
            f"{name}.scn",
            "\n".join([f"# Commissioning test of {title}.", f"layout {quoted(layout)}", *sheet.lines, ""]),
        )


def _sheets(interlocking: Interlocking) -> Iterator[tuple[str, Sheet]]:
    plan = interlocking.plan
    check_listable(plan, "each would get a test of its own, so divide them with a signal", _MOST_WAYS)
    table = list(locking_table(plan))
    for route, is_preferred in table:
        sheet = Sheet(interlocking)
        RouteTest(sheet, route, is_preferred, table).write()
        kind = "diesel route" if Wire(plan, route).needs_diesel else "route"
        yield f"{kind} {route.entrance.name} {route.exit.name}", sheet
    for entrance in plan.entrances:
        for end in filter(plan.rules[entrance].forbids, ends_from(entrance)):
            sheet = Sheet(interlocking)
            refuse_barred_modes(sheet, entrance, end)
            yield f"forbidden route {entrance.name} {end.name}", sheet
    for signal in plan.signals.values():
        if signal.block and not is_against_one_way(signal) and signal.block.line.system != "apb":
            yield str(signal), _block_signal(Sheet(interlocking), signal)
    for crossing in plan.crossings.values():
        yield str(crossing), _crossing(Sheet(interlocking), crossing)


def _block_signal(sheet: Sheet, signal: Signal) -> Sheet:
    assert signal.block
    if signal.block.line.system == "reversible":
        sheet.do(f"direction {name_of(signal.block.line)} {signal.block.heading}")
    sheet.expect_once_settled("signal", signal, never="red")
    for section in signal.block.sections:
        sheet.occupy(section)
        sheet.expect(f"signal {name_of(signal)} red")
        sheet.clear(section)
        sheet.expect_once_settled("signal", signal, never="red")
    return sheet


def _crossing(sheet: Sheet, crossing: Crossing) -> Sheet:
    sheet.expect(f"crossing {name_of(crossing)} open")
    for road in crossing.roads:
        # The others warn only for a train that runs towards the road, which a route or a direction tells.
        for section in road.sections if road.announce == "balance" else [road.section]:
            sheet.occupy(section)
            sheet.expect(f"crossing {name_of(crossing)} warning for {HOLDS_FOR}")
            sheet.expect(f"bell {name_of(crossing)} on")
            sheet.clear(section)
            sheet.expect_once_settled("crossing", crossing, never="warning")
    return sheet
