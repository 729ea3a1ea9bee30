"""Routes: chains of ways from a signal to its next end. They are searched for, never stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from firmware_py.files.problems import BadInput
from firmware_py.plan.model import (
    Departure,
    Exit,
    Leg,
    Line,
    Passage,
    Plan,
    Point,
    Position,
    Road,
    Section,
    Signal,
    Way,
)
from firmware_py.plan.model.graph import ways_from as ways_from
from firmware_py.plan.schema import Heading
from firmware_py.plan.search import chains

MOST_LISTED = 10_000
"""Of the ways between two ends. A row of 30 crossovers has a million."""


@dataclass(unsafe_hash=True, slots=True)
class Route:
    entrance: Signal
    exit: Signal | Exit
    ways: tuple[Way, ...]
    positions: dict[Point, Position] = field(init=False, compare=False)
    """Required points too."""
    sections: list[Section] = field(init=False, compare=False)
    claims: set[Point | Section] = field(init=False, compare=False)
    """All at which another route can meet it."""

    def __post_init__(self) -> None:
        self.positions = {point: position for way in self.ways for point, position in way.positions}
        self.sections = [way.passage.section for way in self.ways]
        self.claims = {*self.positions, *self.sections, *[each for way in self.ways for each in way.fouling]}

    @property
    def station_sections(self) -> list[Section]:
        return [section for section in self.sections if section.line is None]

    @property
    def legs(self) -> list[Leg]:
        return [leg for way in self.ways for leg in way.legs]

    def __str__(self) -> str:
        return f"the route from {self.entrance.name} to {self.exit.name}"


def ends_from(entrance: Signal) -> list[Signal | Exit]:
    return list(entrance.first.ends)


def answers_to(end: Signal | Exit, named: Signal | Exit | Line) -> bool:
    """A line may also be named by the end of its first block."""
    return end is named or (isinstance(end, Departure) and named in (end.block.line, end.block.end))


def ends_answering_to(entrance: Signal, named: Signal | Exit | Line) -> list[Signal | Exit]:
    """`answers_to` for all its ends. The cheap test comes first, since they can be many."""
    ends = entrance.first.ends
    return [end for end in ends if end is named or (isinstance(end, Departure) and answers_to(end, named))]


def roads_on(way: Way) -> list[tuple[Road, Heading]]:
    """With those in the first block, if it leads to a line."""
    beyond = (
        [(road, way.to.block.heading) for road in way.to.block.roads] if isinstance(way.to, Departure) else []
    )
    return list(dict.fromkeys([*way.roads, *beyond]))


def roads_protected_by(signal: Signal) -> list[tuple[Road, Heading]]:
    if signal.block:
        return [(road, signal.block.heading) for road in signal.block.roads]
    ways = ways_from(signal.first) if signal.is_controlled else []
    return list(dict.fromkeys(each for way in ways for each in roads_on(way)))


def is_against_one_way(signal: Signal) -> bool:
    """Then it can never clear, and is meant not to."""
    if signal.is_controlled:
        blocks = [end.block if isinstance(end, Departure) else None for end in ends_from(signal)]
        return bool(blocks) and all(block and block.heading not in block.line.headings for block in blocks)
    return signal.beyond.line is not None and signal.heading not in signal.beyond.line.headings


def routes_between(
    plan: Plan, entrance: Signal, exit: Signal | Exit, is_open: Callable[[Way], bool] | None = None
) -> Iterator[Route]:
    """The routes over open ways, the preferred one first (NX-2, station rule 2). Raises TooTangled."""
    named = plan.rules[entrance].prefer.get(exit) if plan.rules else None
    for ways in chains(plan, entrance, exit, is_open, named) if named else ():
        yield Route(entrance, exit, ways)
    for ways in chains(plan, entrance, exit, is_open, {}):
        route = Route(entrance, exit, ways)
        if not (named and named.items() <= route.positions.items()):
            yield route


def straight_route(entrance: Signal) -> Route | None:
    """The route with every point normal, if there is one."""
    ways: list[Way] = []
    ahead: Passage | Signal | Exit = entrance.first
    while isinstance(ahead, Passage):
        straight = [way for way in ahead.ways if all(leg.position is Position.NORMAL for leg in way.legs)]
        if not straight:
            return None
        ways.append(straight[0])
        ahead = straight[0].to
    return Route(entrance, ahead, tuple(ways))


def locking_table(plan: Plan, most: int | None = None) -> Iterator[tuple[Route, bool]]:
    """Every route, or the first `most` between each two ends, and whether it is the preferred one."""
    for entrance, exit in _pairs(plan):
        for index, route in enumerate(islice(routes_between(plan, entrance, exit), most)):
            yield route, index == 0


def check_listable(plan: Plan, cure: str, limit: int = MOST_LISTED) -> None:
    """Raises BadInput if the locking table would be too long."""
    for entrance, exit in _pairs(plan):
        if next(islice(chains(plan, entrance, exit, None, {}), limit, None), None):
            cause = f"more than {limit} ways lead from {entrance.name} to {exit.name}; {cure}"
            raise BadInput.at(entrance.place, cause)


def _pairs(plan: Plan) -> Iterator[tuple[Signal, Signal | Exit]]:
    for entrance in plan.entrances:
        yield from ((entrance, end) for end in ends_from(entrance) if not plan.rules[entrance].forbids(end))
