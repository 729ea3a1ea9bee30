"""An and-inverter graph: the form in which ABC reads a circuit.

A *literal* is twice a node's number, plus one if it is inverted. Every latch starts at 0.
"""

import threading
from collections.abc import Iterable, Mapping, Sequence

FALSE, TRUE = 0, 1


class Aig:
    def __init__(self) -> None:
        self._gates: list[tuple[int, int] | None] = [None]
        self._known: dict[tuple[int, int], int] = {}
        self._latches: dict[int, int] = {}
        self.lock = threading.Lock()
        """Threads that share a graph hold this while they add to it. Reading needs no lock."""

    @property
    def size(self) -> int:
        return len(self._gates)

    def input(self) -> int:
        self._gates.append(None)
        return 2 * (len(self._gates) - 1)

    def latch(self) -> int:
        latch = self.input()
        self._latches[latch] = FALSE
        return latch

    def store(self, latch: int, next_value: int) -> None:
        self._latches[latch] = next_value

    def all(self, *literals: int) -> int:
        result = TRUE
        for literal in literals:
            high, low = (result, literal) if result > literal else (literal, result)
            if low == FALSE or high == low ^ 1:
                return FALSE
            if low in (TRUE, high):
                result = high
            elif (result := self._known.get((high, low), FALSE)) == FALSE:
                self._gates.append((high, low))
                result = self._known[high, low] = 2 * (len(self._gates) - 1)
        return result

    def any(self, *literals: int) -> int:
        return self.all(*(literal ^ 1 for literal in literals)) ^ 1

    def any_of_many(self, literals: Sequence[int]) -> int:
        """As a tree, since a long chain of gates slows the solver."""
        if len(literals) <= 2:
            return self.any(*literals)
        half = len(literals) // 2
        return self.any(self.any_of_many(literals[:half]), self.any_of_many(literals[half:]))

    def choose(self, condition: int, if_so: int, if_not: int) -> int:
        return self.any(self.all(condition, if_so), self.all(condition ^ 1, if_not))

    def cone(self, outputs: Iterable[int]) -> list[int]:
        """The nodes that can ever affect these literals, oldest first."""
        found, waiting = {FALSE}, [output & ~1 for output in outputs]
        while waiting:
            if (node := waiting.pop()) not in found:
                found.add(node)
                if gate := self._gates[node >> 1]:
                    waiting += (gate[0] & ~1, gate[1] & ~1)
                else:
                    waiting.append(self._latches.get(node, FALSE) & ~1)
        return sorted(found)[1:]

    def unroll(
        self, into: "Aig", literals: Sequence[int], frames: int, *, from_any_state: bool
    ) -> list[list[int]]:
        """Copy so many frames into a graph with no latches. Returns the given literals in each frame."""
        nodes = range(2, 2 * len(self._gates), 2)
        unrolled, before = [], None
        for _ in range(frames):
            copy = [FALSE, TRUE]
            for node in nodes:
                if gate := self._gates[node >> 1]:
                    literal = into.all(copy[gate[0]], copy[gate[1]])
                elif node in self._latches and (before or not from_any_state):
                    literal = before[self._latches[node]] if before else FALSE
                else:
                    literal = into.input()
                copy += (literal, literal ^ 1)
            unrolled.append([copy[literal] for literal in literals])
            before = copy
        return unrolled

    def to_aiger(self, outputs: Sequence[int]) -> tuple[bytes, list[int]]:
        """The cone of the outputs in the binary AIGER format, and its inputs in the order of that file."""
        cone = self.cone(outputs)
        gates = {node: gate for node in cone if (gate := self._gates[node >> 1])}
        latches = [node for node in cone if node in self._latches]
        inputs = [node for node in cone if node not in gates and node not in self._latches]
        numbers = {node: 2 * number for number, node in enumerate([FALSE, *inputs, *latches, *gates])}

        def renumbered(literal: int) -> int:
            return numbers[literal & ~1] | literal & 1

        lines = [f"aig {len(cone)} {len(inputs)} {len(latches)} {len(outputs)} {len(gates)}"]
        lines += [str(renumbered(each)) for each in (*(self._latches[latch] for latch in latches), *outputs)]
        data = bytearray("\n".join([*lines, ""]).encode())
        for node, gate in gates.items():
            low, high = sorted(map(renumbered, gate))
            for delta in (numbers[node] - high, high - low):
                while delta > 127:
                    data.append(delta & 127 | 128)
                    delta >>= 7
                data.append(delta)
        return bytes(data), inputs

    def simulate(self, inputs: Iterable[Iterable[int]]) -> list[bytes]:
        """The value of every literal in each frame, given the inputs that are high in each."""
        frames: list[bytes] = []
        gates = self._gates.copy()
        for high_inputs in inputs:
            values = bytearray(b"\0\1" * len(gates))
            stored = (
                [latch for latch, source in self._latches.items() if frames[-1][source]] if frames else []
            )
            for high in (*high_inputs, *stored):
                values[high], values[high + 1] = 1, 0
            for number, gate in enumerate(gates):
                if gate and values[gate[0]] and values[gate[1]]:
                    values[2 * number], values[2 * number + 1] = 1, 0
            frames.append(bytes(values))
        return frames

    def causes(self, output: int, frames: Sequence[bytes], detours: Mapping[int, int]) -> list[set[int]]:
        """For each frame, nodes whose values are together enough to give the output its last value.

        At a node in `detours` the search goes on at the literal given there instead of at its own gate.
        """
        found: list[set[int]] = []
        waiting = [output & ~1]
        for values in reversed(frames):
            needed: set[int] = set()
            earlier = []
            while waiting:
                if (node := waiting.pop()) in needed:
                    continue
                needed.add(node)
                if node in detours:
                    waiting.append(detours[node] & ~1)
                elif node in self._latches:
                    earlier.append(self._latches[node] & ~1)
                elif gate := self._gates[node >> 1]:
                    deciding = [each & ~1 for each in gate if values[each] == values[node]]
                    # One low input explains a low gate; take one that is needed anyway if there is.
                    waiting += (
                        deciding if values[node] else [min(deciding, key=lambda n: (n not in needed, n))]
                    )
            found.append(needed)
            waiting = earlier
        return found[::-1]
