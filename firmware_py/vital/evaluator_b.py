"""Channel B: traces the current through a table of contacts, and only where a contact has moved.

It shares no code and no method with channel A, and holds every bit of its state inverted.
"""

import heapq
import json
from typing import Any

_DOWN, _UP = 0xFF, 0xFE
_NOT_TIMING = ~0
_INVERTED = bytes(range(255, -1, -1))
_COIL_FED, _COIL_DEAD = -1, -2


class EvaluatorB:
    def __init__(self, program: bytes) -> None:
        netlist = json.loads(program)
        self._first_coil: int = netlist["inputs"]
        self._relay_count: int = self._first_coil + len(netlist["coils"])
        # A row: the relay, whether to look at the last scan, and the next row if it is up or down.
        self._rows: list[tuple[int, bool, int, int]] = []
        self._first_row: dict[int, int] = {}
        self._feeds_now: list[list[int]] = [[] for _ in range(self._relay_count)]
        self._feeds_next_scan: list[list[int]] = [[] for _ in range(self._relay_count)]
        self._timers: dict[int, tuple[slice, int, int]] = {}
        for relay, (network, pickup, release) in enumerate(netlist["coils"], self._first_coil):
            self._first_row[relay] = self._lay_out(network, relay, _COIL_FED, _COIL_DEAD)
            if pickup > 0 or release > 0:
                start = self._relay_count + 8 * len(self._timers)
                self._timers[relay] = slice(start, start + 8), pickup, release
        self._memory = bytearray([_DOWN]) * (self._relay_count + 8 * len(self._timers))
        self._due: set[int] = set(self._first_row)
        self._timing: dict[int, int] = {}

    def _lay_out(self, network: list[Any], coil: int, if_closed: int, if_open: int) -> int:
        """Add the rows of a network, and return the row at which the current enters it."""
        match network[0]:
            case "series":
                for part in network[:0:-1]:
                    if_closed = self._lay_out(part, coil, if_closed, if_open)
                return if_closed
            case "parallel":
                for part in network[:0:-1]:
                    if_open = self._lay_out(part, coil, if_closed, if_open)
                return if_open
        contact, relay = network
        is_stick = contact.startswith("was-")
        (self._feeds_next_scan if is_stick else self._feeds_now)[relay].append(coil)
        if_up, if_down = (if_closed, if_open) if contact.endswith("up") else (if_open, if_closed)
        self._rows.append((relay, is_stick, if_up, if_down))
        return len(self._rows) - 1

    def scan(self, now: int, inputs: bytes) -> None:
        memory, rows = self._memory, self._rows
        last_scan = bytes(memory)
        waiting, self._due = self._due, set()
        for relay, deadline in self._timing.items():
            if deadline <= now:
                waiting.add(relay)
        for relay in self._take(inputs):
            waiting.update(self._feeds_now[relay])
            self._due.update(self._feeds_next_scan[relay])
        queue = sorted(waiting)
        while queue:
            relay = heapq.heappop(queue)
            row = self._first_row[relay]
            while row >= 0:
                feeder, is_stick, if_up, if_down = rows[row]
                row = if_up if (last_scan if is_stick else memory)[feeder] == _UP else if_down
            wants = _UP if row == _COIL_FED else _DOWN
            if relay in self._timers:
                wants = self._after_delay(relay, wants, now)
            if wants != memory[relay]:
                memory[relay] = wants
                self._due.update(self._feeds_next_scan[relay])
                for fed in self._feeds_now[relay]:
                    if fed not in waiting:
                        waiting.add(fed)
                        heapq.heappush(queue, fed)

    def _take(self, inputs: bytes) -> list[int]:
        """Store the inputs, and say which have moved."""
        new, old = inputs.translate(_INVERTED), self._memory[: self._first_coil]
        if new == old:
            return []
        self._memory[: self._first_coil] = new
        moved, difference = [], int.from_bytes(new, "little") ^ int.from_bytes(old, "little")
        while difference:
            relay = (difference.bit_length() - 1) // 8
            moved.append(relay)
            difference &= (1 << 8 * relay) - 1
        return moved

    def _after_delay(self, relay: int, wants: int, now: int) -> int:
        cell, pickup, release = self._timers[relay]
        stands: int = self._memory[relay]
        if wants != stands:
            deadline = self._timing.setdefault(relay, now + (pickup if wants == _UP else release))
            if now < deadline:
                self._memory[cell] = (~deadline).to_bytes(8, "little", signed=True)
                return stands
        self._timing.pop(relay, None)
        self._memory[cell] = _NOT_TIMING.to_bytes(8, "little", signed=True)
        return wants

    def state(self) -> bytes:
        return bytes(self._memory)

    def restore(self, state: bytes) -> None:
        """Go on from a state that `state` gave, for a replay."""
        self._memory[:] = state
        self._due = set(self._first_row)
        deadlines = (
            (relay, ~int.from_bytes(state[cell], "little", signed=True))
            for relay, (cell, _, _) in self._timers.items()
        )
        self._timing = {relay: deadline for relay, deadline in deadlines if deadline}

    def is_at_rest(self, now: int) -> bool:
        """Whether a scan with the same inputs would move nothing."""
        return not self._due and all(now < deadline for deadline in self._timing.values())

    def flip(self, relay: int) -> None:
        """A planted fault, for tests of the vote. The timers are numbered on from the last relay."""
        if relay >= self._relay_count:
            self._memory[self._relay_count + 8 * (relay - self._relay_count) + 1] ^= 0x10
        else:
            self._memory[relay] = _DOWN + _UP - self._memory[relay]
