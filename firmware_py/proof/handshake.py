"""Proves the handshake of a shared line, by visiting every state of its two ends and the messages between.

The relays are cut from the two netlists that run, and all else that feeds them is free in every scan.
Either end may scan or restart at any moment. A message may be lost, arrive after any delay, be heard any
number of times, and lapse. The link only keeps the order, and lets nothing pass after a restart until both
ends have dropped all that was under way.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from operator import and_, or_
from typing import NamedTuple, TypeVar

from firmware_py.circuits.site import WAY
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Line
from firmware_py.plan.schema import Heading
from firmware_py.proof.abc import Undecided
from firmware_py.relay.contacts import Contact, Network, Series
from firmware_py.relay.rack import Relay

_FUNCTIONS = ("FLR", "FQR", *(way + each for way in WAY.values() for each in ("FZR", "FCR", "FHR", "FR")))
_PARTS = tuple(f"{part}-{heading}" for part in ("propose", "echo", "runs") for heading in Heading)
_MOST_UNDER_WAY = 8
"""Different messages. An end that waits for its echo has two at most, and one that does not has no limit."""

T = TypeVar("T")
Word = frozenset[str]
"""The statements of the handshake that a message makes."""


class Local(NamedTuple):
    up: frozenset[Relay] = frozenset()
    """Of the relays that are read a scan later, or by the other end."""
    departs: bool = False


class World(NamedTuple):
    ends: tuple[Local, ...] = (Local(), Local())
    on_the_way: tuple[tuple[Word, ...], ...] = ((), ())
    """To each end, oldest first."""
    have_met: bool = False


@dataclass(frozen=True)
class Finding:
    states: int
    wrong: str | None = None
    story: tuple[str, ...] = ()


class _End:
    def __init__(self, part: Interlocking, name: str) -> None:
        line, rack = part.plan.lines[name], part.rack
        assert line.boundary
        f, self.name, self.outwards = rack[line], part.plan.controller, line.boundary.outwards
        self._relays = sorted((f[each] for each in _FUNCTIONS if each in f), key=lambda relay: relay.index)
        if timed := [relay.name for relay in self._relays if relay.pickup or relay.release]:
            raise Undecided(f"{timed[0]} has a delay, and the proof of the handshake knows no time")
        self._directions = {heading: f[f"{way}FR"] for heading, way in WAY.items()}
        self._told = {each: rack.told[f.terminal(each)] for each in _PARTS if f.terminal(each) in rack.told}
        self._heard = {
            rack.inputs[f.terminal(each)].relay: each for each in _PARTS if f.terminal(each) in rack.inputs
        }
        self._link = rack[line.boundary.neighbour].LKR
        self._no_route = f[f"{WAY[self.outwards]}XSR"] if self.outwards in line.departures else None
        contacts = [
            each for relay in self._relays if relay.coil is not None for each in relay.coil.contacts()
        ]
        remembered = {each.relay for each in contacts if each.is_stick}
        self._kept = [
            each
            for each in self._relays
            if each in (*remembered, *self._told.values(), *self._directions.values())
        ]
        given = {*self._heard, self._link}
        free = dict.fromkeys(
            (each.relay, each.is_stick)
            for each in contacts
            if each.relay not in self._relays and (each.is_stick or each.relay not in given)
        )
        # Each number holds a relay for every setting of the free contacts at once, one bit a setting.
        self._always = (1 << (1 << len(free))) - 1
        self._free = {each: self._always // ((1 << (1 << place)) + 1) for place, each in enumerate(free)}
        self.scan = cache(self._scan)

    def _scan(self, before: Local, word: Word | None) -> list[Local]:
        """Every state that one scan can give."""
        always, levels = self._always, dict(self._free)
        levels |= {(relay, True): always * (relay in before.up) for relay in self._relays}
        levels |= {(relay, False): always * (each in (word or ())) for relay, each in self._heard.items()}
        levels[self._link, False] = always * (word is not None)

        def closed(network: Network | None) -> int:
            if isinstance(network, Contact):
                return levels[network.relay, network.is_stick] ^ (0 if network.is_front else always)
            parts = map(closed, getattr(network, "parts", ()))
            return reduce(and_, parts, always) if isinstance(network, Series) else reduce(or_, parts, 0)

        cases = {frozenset[Relay](): always}
        for relay in self._relays:
            levels[relay, False] = up = closed(relay.coil)
            if relay in self._kept:
                split = ((state | {relay}, when & up, state, when & ~up) for state, when in cases.items())
                cases = {state: when for each in split for state, when in (each[:2], each[2:]) if when}
        # Each part's own proof shows both: a departure begins only with the direction, and drops XSR.
        routed = ~levels.get((self._no_route, False), 0) if self._no_route else 0
        return [
            Local(state, departs)
            for state, when in cases.items()
            for departs in (False, True)
            if not departs or (when & routed and (before.departs or self._directions[self.outwards] in state))
        ]

    def word(self, local: Local) -> Word:
        return frozenset(each for each, relay in self._told.items() if relay in local.up)

    def runs(self, local: Local, heading: Heading) -> bool:
        return self._directions[heading] in local.up


def lines_with_a_handshake(whole: Interlocking) -> list[Line]:
    lines = whole.plan.lines.values() if whole.parts else ()
    return [line for line in lines if line.options.divided and line.system == "reversible"]


def prove_handshake(whole: Interlocking, line: Line) -> Finding:
    """The story of a fault is a shortest one. Raises Undecided."""
    assert line.options.divided
    ends = [
        _End(whole.parts[name], line.name) for name in (line.options.divided.west, line.options.divided.east)
    ]
    came_from: dict[World, tuple[World, str] | None] = {World(): None}
    waiting, is_cut_short = deque(came_from), False
    while waiting:
        world = waiting.popleft()
        if wrong := _wrong(ends, world, line):
            return Finding(len(came_from), wrong, tuple(_story(came_from, world))[::-1])
        for after, event in _steps(ends, world):
            if max(map(len, after.on_the_way)) > _MOST_UNDER_WAY:
                is_cut_short = True
            elif after not in came_from:
                came_from[after] = world, event
                waiting.append(after)
    if is_cut_short:
        raise Undecided(f"the handshake of {line} can have more than {_MOST_UNDER_WAY} messages under way")
    for heading in Heading:
        if not any(all(map(_End.runs, ends, world.ends, [heading] * 2)) for world in came_from):
            return Finding(len(came_from), f"{line} is never set {heading} at both ends")
    return Finding(len(came_from))


def _wrong(ends: list[_End], world: World, line: Line) -> str | None:
    if all(local.departs for local in world.ends):
        return f"routes hold {line} from both ends (line rules 6, 9)"
    if all(any(map(_End.runs, ends, world.ends, [heading] * 2)) for heading in Heading):
        return f"{line} has both directions at once (line rule 7)"
    return None


def _steps(ends: list[_End], world: World) -> Iterator[tuple[World, str]]:
    if not world.have_met:
        yield World(world.ends, ((), ()), have_met=True), "the two hear of each other"
    for side, end in enumerate(ends):
        inbox, outbox, other = world.on_the_way[side], world.on_the_way[1 - side], world.ends[1 - side]
        yield World(_in_order(side, Local(), other), _in_order(side, (), outbox)), f"{end.name} restarts"
        for word, left in [(None, inbox), *((each, inbox[place:]) for place, each in enumerate(inbox))]:
            for local in end.scan(world.ends[side], word):
                told = end.word(local)
                sent = (*outbox, told) if world.have_met and outbox[-1:] != (told,) else outbox
                after = World(_in_order(side, local, other), _in_order(side, left, sent), world.have_met)
                yield after, _event(end, word, local)


def _in_order(side: int, own: T, other: T) -> tuple[T, T]:
    return (other, own) if side else (own, other)


@cache
def _event(end: _End, word: Word | None, local: Local) -> str:
    def listed(statements: Word) -> str:
        return ", ".join(sorted(statements)) or "no direction"

    direction = next((heading for heading in Heading if end.runs(local, heading)), "none")
    heard = "nothing" if word is None else listed(word)
    sends = ", and sends a train" * local.departs
    return f"{end.name} hears {heard}; it has {direction}, tells {listed(end.word(local))}{sends}"


def _story(came_from: dict[World, tuple[World, str] | None], world: World) -> Iterator[str]:
    while step := came_from[world]:
        world, event = step
        yield event
