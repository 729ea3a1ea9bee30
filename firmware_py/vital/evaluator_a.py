"""Channel A: each shape of coil becomes a Python expression, and a scan is one pass down the rack.

The pass takes the coils that are marked as due. Besides those with a contact that has moved, it tries the
next stretch of the rack, so a coil that both channels overlooked still shows as a difference.
"""

import copy
import json
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

_STRETCHES = 50
# A scan with news is in a hurry, so it leaves its stretch to the next, but only so often.
_PUT_OFF_AT_MOST = 4
_CONTACTS = {"up": "r[c[{}]]", "down": "not r[c[{}]]", "was-up": "w[c[{}]]", "was-down": "not w[c[{}]]"}
_NEVER = 2**63
_DECODER = json.JSONDecoder()

_Shape = Callable[[bytearray, bytes, Sequence[int]], int]
"""Whether a coil is fed, from the relays, the relays as they were, and the relay of each contact."""


class EvaluatorA:
    def __init__(self, program: bytes) -> None:
        self._input_count, coils = _read(program.decode())
        self._coils: list[tuple[_Shape, Sequence[int]]] = [(_shape("0"), ())] * self._input_count
        self._delays: dict[int, tuple[int, int, int]] = {}
        """The place of its deadline, its pickup and its release."""
        for relay, (coil, pickup, release) in enumerate(coils, start=self._input_count):
            feeders: list[int] = []
            self._coils.append((_shape(_expression(coil, feeders)), feeders))
            if pickup or release:
                self._delays[relay] = len(self._delays), pickup, release
        self._readers: list[list[int]] = [[] for _ in self._coils]
        for relay, (_, fed_by) in enumerate(self._coils):
            for feeder in set(fed_by):
                self._readers[feeder].append(relay)
        coil_count = len(self._coils) - self._input_count
        self._relays = bytearray(len(self._coils))
        self._deadlines = array("q", [0] * len(self._delays))
        self._first_deadline = _NEVER
        self._due = bytearray(self._input_count) + b"\1" * coil_count
        self._moved: list[int] = []
        self._stretches = self._divide(max(1, -(-coil_count // _STRETCHES)))
        self._round_at = self._put_off = 0

    def _divide(self, length: int) -> list[tuple[slice, slice]]:
        """The relays of each stretch, and the places of their deadlines."""
        delayed = list(self._delays)
        return [
            (slice(at, at + length), slice(bisect_left(delayed, at), bisect_left(delayed, at + length)))
            for at in range(self._input_count, len(self._coils), length) or [self._input_count]
        ]

    def scan(self, now: int, inputs: bytes) -> None:
        relays, due = self._relays, self._due
        coils, readers, delays = self._coils, self._readers, self._delays
        were, moved = bytes(relays), self._moved_inputs(inputs)
        relays[: self._input_count] = inputs
        # What moved in the last scan now moves its stick contacts.
        for relay in self._moved + moved:
            for reader in readers[relay]:
                due[reader] = 1
        self._mark_timers(now)
        if moved and self._put_off < _PUT_OFF_AT_MOST:
            self._put_off += 1
        else:
            self._try_stretch(were)
        relay = due.find(1)
        while relay >= 0:
            shape, feeders = coils[relay]
            moves = shape(relays, were, feeders) != relays[relay]
            if self._has_waited(relay, moves, now) if relay in delays else moves:
                relays[relay] ^= 1
                moved.append(relay)
                for reader in readers[relay]:
                    due[reader] = 1
            relay = due.find(1, relay + 1)
        # A mark that fell behind the pass is a stick contact's, and the next scan makes it again.
        self._due, self._moved = bytearray(len(due)), moved

    def _moved_inputs(self, inputs: bytes) -> list[int]:
        if self._relays.startswith(inputs):
            return []
        before = int.from_bytes(self._relays[: self._input_count])
        differs = (before ^ int.from_bytes(inputs)).to_bytes(self._input_count)
        moved = [differs.find(1)]
        while (relay := differs.find(1, moved[-1] + 1)) >= 0:
            moved.append(relay)
        return moved

    def _mark_timers(self, now: int) -> None:
        if now >= self._first_deadline:
            self._first_deadline = _NEVER
            for relay in compress(self._delays, self._deadlines):
                self._due[relay] = 1

    def _try_stretch(self, were: bytes) -> None:
        """Marks all of it, unless each relay stands as its coil is fed and none is timing."""
        relays, (stretch, timers) = self._relays, self._stretches[self._round_at]
        fed = bytes([shape(relays, were, feeders) for shape, feeders in self._coils[stretch]])
        if fed != relays[stretch] or any(self._deadlines[timers]):
            self._due[stretch] = b"\1" * len(fed)
        self._round_at, self._put_off = (self._round_at + 1) % len(self._stretches), 0

    def _has_waited(self, relay: int, wants_to_move: bool, now: int) -> bool:
        timer, pickup, release = self._delays[relay]
        if wants_to_move:
            deadline = self._deadlines[timer] or now + (release if self._relays[relay] else pickup)
            if now < deadline:
                self._deadlines[timer], self._first_deadline = deadline, min(deadline, self._first_deadline)
                return False
        self._deadlines[timer] = 0
        return wants_to_move

    def state(self) -> bytes:
        return b"".join((self._relays, self._deadlines))

    def fork(self) -> "EvaluatorA":
        """A copy that goes its own way from here, without compiling again."""
        fork = copy.copy(self)
        fork._relays, fork._deadlines, fork._due = self._relays[:], self._deadlines[:], self._due[:]
        return fork

    def flip(self, relay: int) -> None:
        """A planted fault, for tests of the vote. The timers are numbered on from the last relay."""
        if relay < len(self._relays):
            self._relays[relay] ^= 1
        else:
            self._deadlines[relay - len(self._relays)] ^= 0x1000


def _read(text: str) -> tuple[int, Iterator[list[Any]]]:
    """The number of inputs, and the coils one by one: all at once they would take half of its memory."""
    start = text.index("[") + 1  # The coils are the last key, and the only list.

    def coils(at: int) -> Iterator[list[Any]]:
        while (at := text.find("[", at)) >= 0:
            coil, at = _DECODER.raw_decode(text, at)
            yield coil

    return json.loads(f"{text[:start]}]}}")["inputs"], coils(start)


def _expression(network: list[Any], feeders: list[int]) -> str:
    """Adds the relay of each contact to `feeders`."""
    kind = network[0]
    if kind in _CONTACTS:
        feeders.append(network[1])
        return _CONTACTS[kind].format(len(feeders) - 1)
    parts = [_expression(part, feeders) for part in network[1:]]
    return f"({' and '.join(parts) or 1})" if kind == "series" else f"({' or '.join(parts) or 0})"


# A run of scenarios starts the same netlist again and again.
@lru_cache(maxsize=4096)
def _shape(expression: str) -> _Shape:
    shape: _Shape = eval(compile(f"lambda r, w, c: {expression}", "<channel A>", "eval"))
    return shape
