"""Finds the passages: every joint at which a route can enter a section, and its ways through."""

from collections import deque
from collections.abc import Iterator

from firmware_py.files.problems import Report
from firmware_py.plan.model import (
    Departure,
    Exit,
    Leg,
    Line,
    Passage,
    Plan,
    Position,
    Rail,
    Section,
    Signal,
    Way,
)
from firmware_py.plan.rails import first_section_ahead
from firmware_py.plan.schema import Heading

MAX_WAYS_THROUGH_A_SECTION = 256
_MOST_TRIED = 16 * MAX_WAYS_THROUGH_A_SECTION
"""With the paths that are no ways: those into a siding, and those that need a point both ways."""

_Rails = tuple[Rail, ...]


def find_passages(plan: Plan, report: Report) -> None:
    entered_at: dict[Rail, Passage] = {}
    waiting: deque[Rail] = deque()

    def passage_at(rail: Rail) -> Passage:
        if rail not in entered_at:
            assert rail.section
            entered_at[rail] = Passage("", rail.section.place, rail.section, rail.heading)
            waiting.append(rail)
        return entered_at[rail]

    for rail in plan.rails:
        if rail.signal and rail.signal.is_controlled and (beyond := first_section_ahead(rail.onward[0].to)):
            first = passage_at(beyond)
            first.signal, rail.signal.first = rail.signal, first
    while waiting:
        entry = waiting.popleft()
        passage = entered_at[entry]
        for tried, (to, legs, rails) in enumerate(_walk(entry, passage.section)):
            if (to and len(passage.ways) == MAX_WAYS_THROUGH_A_SECTION) or tried == _MOST_TRIED:
                cause = f"more than {MAX_WAYS_THROUGH_A_SECTION} ways lead through {passage.section}"
                report.error(passage.section.place, f"{cause} from one joint; divide it")
                break
            by_hand = [leg for leg in legs if leg.end.name in plan.sidings]
            if to is None or any(leg.position is Position.REVERSE for leg in by_hand):
                continue
            legs = tuple(leg for leg in legs if leg not in by_hand)
            if line := passage.section.line:
                # Its signal stands at the very start of the line, whose blocks see to the sidings.
                to, by_hand = _departure(line, entry.heading), []
            elif isinstance(to, Signal) and to.block:
                to = _departure(to.block.line, to.block.heading)
            elif isinstance(to, Rail) and to.section and to.section.line:
                to = _departure(to.section.line, to.heading)
            roads = tuple((rail.road, rail.heading) for rail in rails if rail.road)
            way = Way(passage, passage_at(to) if isinstance(to, Rail) else to, legs, roads, rails)
            way.sidings = [plan.sidings[leg.end.name] for leg in by_hand]
            passage.ways.append(way)
            plan.ways_to.setdefault(way.to, []).append(way)
    for way in (way for ways in plan.ways_to.values() for way in ways):
        way.opposite = entered_at.get(way.rails[-1].reversed)
    for ways in plan.ways_to.values():
        ways.sort(key=_preference)
    plan.passages = [entered_at[rail] for rail in plan.rails if rail in entered_at]
    for passage in plan.passages:
        passage.section.passages.append(passage)
    for passage in plan.passages:
        alike = [other for other in passage.section.passages if other.heading is passage.heading]
        number = alike.index(passage) + 1 if len(alike) > 1 else ""
        passage.name = f"{passage.section.label}T{passage.heading[0].upper()}{number}"


def _departure(line: Line, heading: Heading) -> Departure:
    new = Departure(line.name, line.place, block=line.blocks[heading][0])
    return line.departures.setdefault(heading, new)


def _walk(
    entry: Rail, section: Section
) -> Iterator[tuple[Rail | Signal | Exit | None, tuple[Leg, ...], _Rails]]:
    """Each path through the section: where it leads, if anywhere, its points and its rails."""
    paths: list[tuple[Rail, tuple[Leg, ...], _Rails]] = [(entry, (), ())]
    while paths:
        rail, legs, rails = paths.pop()
        if rail.section not in (section, None):
            yield rail, legs, rails
            continue
        rails += (rail,) if rail.section else ()
        if end := rail.signal or rail.exit:
            yield end, legs, rails
            continue
        waiting = len(paths)
        for to, leg in reversed(rail.onward):
            # No path needs a point both ways, which also ends every path that runs in a circle.
            if to is not entry and (leg is None or not any(_clash(leg, other) for other in legs)):
                paths.append((to, (*legs, leg) if leg else legs, rails))
        if len(paths) == waiting:
            yield None, legs, rails


def _clash(one: Leg, other: Leg) -> bool:
    return one.end.point is other.end.point and one.position is not other.position


def _preference(way: Way) -> list[bool]:
    """NX-2: trailing points that lie normal come first, the last such point deciding."""
    return [
        leg.position is Position.REVERSE
        for leg in reversed(way.legs)
        if not (leg.facing or leg.end.is_derailer)
    ]
