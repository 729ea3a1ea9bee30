"""Searches for the chains of ways from a signal to one end, in time that grows with the plan.

The search runs back from the end, as the completion circuit does, and only over ways that the signal
reaches. It turns back where a way is closed, or where coupled points, required points or a loop make a
route contradict itself. It notes which of its choices each dead end was due to, and so enters none twice.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from firmware_py.files.problems import BadInput, Problem
from firmware_py.plan.model import Exit, Passage, Plan, Point, Position, Signal, Way

MOST_DEAD_ENDS = 64
"""At one passage. Each pair of coupled or required points that lie far apart can double them."""

_Choices = dict[Point | Way, Position | bool | None]
"""How a point lies, and whether a way has been taken."""


class TooTangled(BadInput):
    """The search was given up."""


@dataclass(slots=True)
class _Step:
    """A way that has been taken, and what has come of the ways that lead to it."""

    chosen: list[Point | Way]
    """What it has added to the choices."""
    untried: Iterator[Way]
    to_blame: _Choices | None
    """The choices that have ruled out all that was tried. None once a route has been found."""


def chains(
    plan: Plan,
    entrance: Signal,
    exit: Signal | Exit,
    is_open: Callable[[Way], bool] | None,
    over: Mapping[Point, Position],
) -> Iterator[tuple[Way, ...]]:
    """Those that have the points `over` in these positions, the preferred one first (NX-2)."""
    first, reached, ways_to = entrance.first, entrance.first.reach, plan.ways_to
    choices: _Choices = {}
    dead_ends: dict[Passage, list[_Choices]] = {}
    trail: list[Way] = []
    steps = [_Step([], iter(ways_to.get(exit, ())), {})]
    while True:
        for way in steps[-1].untried:
            if way in reached and (is_open is None or is_open(way)):
                break
        else:
            if not trail:
                return
            step, known = steps.pop(), dead_ends.setdefault(trail.pop().passage, [])
            known += [] if step.to_blame is None else [step.to_blame]
            if len(known) > MOST_DEAD_ENDS:
                raise _given_up(entrance, exit)
            _take_back(step.chosen, step.to_blame, steps[-1], choices)
            continue
        passage = way.passage
        chosen: list[Point | Way] = []
        to_blame = _choose(way, choices, chosen, over)
        if to_blame is None and passage in dead_ends:
            to_blame = next((each for each in dead_ends[passage] if _holds(each, choices)), None)
        if to_blame is None and passage is not first:
            trail.append(way)
            steps.append(_Step(chosen, iter(ways_to.get(passage, ())), {}))
            continue
        if to_blame is None and over:
            missed = next((point for point in over if point not in choices), None)
            to_blame = None if missed is None else {missed: None}
        if to_blame is None:
            yield (way, *trail[::-1])
        _take_back(chosen, to_blame, steps[-1], choices)


def _choose(
    way: Way, choices: _Choices, chosen: list[Point | Way], over: Mapping[Point, Position]
) -> _Choices | None:
    """Returns the earlier choices that rule this way out, if any do."""
    if way in choices:
        return {way: True}
    for point, position in way.positions:
        if over and over.get(point, position) is not position:
            return {}
        if point not in choices:
            choices[point] = position
            chosen.append(point)
        elif choices[point] is not position:
            return {point: choices[point]}
    choices[way] = True
    chosen.append(way)
    return None


def _holds(to_blame: _Choices, choices: _Choices) -> bool:
    return all(choices.get(what) is how for what, how in to_blame.items())


def _take_back(
    chosen: list[Point | Way], to_blame: _Choices | None, before: _Step, choices: _Choices
) -> None:
    for what in chosen:
        del choices[what]
    if to_blame is None:
        before.to_blame = None
    elif before.to_blame is not None:
        before.to_blame |= {what: how for what, how in to_blame.items() if what not in chosen}


def _given_up(entrance: Signal, exit: Signal | Exit) -> TooTangled:
    cause = (
        f"the ways from {entrance.name} to {exit.name} contradict themselves too often to be searched, "
        "by coupled or required points that lie far apart; put a signal between them"
    )
    return TooTangled([Problem(entrance.place, cause)])
