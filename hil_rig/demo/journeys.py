"""The ways in which a train can cross a layout, from one exit to another."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from firmware_py.plan.model import Buffer, Departure, Exit, Line, Plan, Section, Signal
from firmware_py.plan.rails import straight_on
from firmware_py.plan.routes import Route, ends_from, routes_between
from firmware_py.plan.schema import Heading, Mode
from firmware_py.plan.station import Limit

_MOST_FROM_AN_EXIT = 50


@dataclass(frozen=True, eq=False)
class Journey:
    start: Exit
    routes: tuple[Route, ...]
    headings: dict[Section, Heading]
    """Every section that it runs through."""

    @property
    def lines(self) -> frozenset[tuple[Line, Heading]]:
        return frozenset(
            (section.line, heading) for section, heading in self.headings.items() if section.line
        )

    def opposes(self, other: "Journey") -> bool:
        return any(
            other.headings.get(section, heading) is not heading for section, heading in self.headings.items()
        )


def ends_for_trains(plan: Plan, signal: Signal) -> list[Signal | Exit]:
    """Those to which the rules allow a normal route. Beyond a limit nothing would protect a train."""
    if not signal.allows(Mode.NORMAL):
        return []
    ends = (end for end in ends_from(signal) if not isinstance(end, Limit))
    return [end for end in ends if plan.rules[signal].allows(end, Mode.NORMAL)]


def journeys(plan: Plan) -> list[Journey]:
    found: list[Journey] = []
    for start in (rail for rail in plan.rails if rail.exit and not isinstance(rail.exit, Buffer | Limit)):
        headings: dict[Section, Heading] = {}
        for rail in straight_on(start.reversed):
            headings |= {rail.section: rail.heading} if rail.section else {}
            if start.exit and (end := rail.exit or (rail.signal if rail.signal in plan.entrances else None)):
                found += islice(
                    _onward(plan, Journey(start.exit, (), headings), end, set()), _MOST_FROM_AN_EXIT
                )
                break
    return [each for each in found if all(heading in line.headings for line, heading in each.lines)]


def _onward(
    plan: Plan, so_far: Journey, end: Signal | Exit | None, fruitless: set[Signal]
) -> Iterator[Journey]:
    """A signal from which no journey was found is not tried again, since very many may lead to it."""
    if isinstance(end, Departure):
        line, heading = end.block.line, end.block.heading
        longer = Journey(so_far.start, so_far.routes, so_far.headings | dict.fromkeys(line.sections, heading))
        yield from _onward(plan, longer, line.blocks[heading][-1].end, fruitless)
    elif isinstance(end, Exit) and not isinstance(end, Buffer | Limit):
        yield so_far
    elif isinstance(end, Signal) and end not in fruitless:
        fruitless.add(end)
        for each in ends_for_trains(plan, end):
            route = next(routes_between(plan, end, each), None)
            if route and so_far.headings.keys().isdisjoint(route.sections):
                headings = so_far.headings | {way.passage.section: way.passage.heading for way in route.ways}
                longer = Journey(so_far.start, (*so_far.routes, route), headings)
                for journey in _onward(plan, longer, each, fruitless):
                    fruitless.discard(end)
                    yield journey
