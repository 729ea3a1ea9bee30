"""The netlist as ABC sees it: every input free, and time left out.

A running timer may run out in any later scan, or never. That loses no real behaviour, but adds some.
So for chosen *pairs* of timers the model also remembers which started first, and one that started
no later and is no longer runs out no later. Real time always obeys that, so still nothing is lost.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from firmware_py.proof.aig import FALSE, Aig
from firmware_py.proof.scan import Program, Timer, literal_of
from firmware_py.relay.contacts import Network

Pair = tuple[Timer, Timer]


def ordered(one: Timer, other: Timer) -> list[Pair]:
    """The two as (no longer, no shorter): both ways round if their delays are equal."""
    return [(a, b) for a, b in ((one, other), (other, one)) if a.delay <= b.delay and a != b]


class Model:
    def __init__(self, program: Program, pairs: Iterable[Pair]) -> None:
        self.program = program
        self.aig = aig = Aig()
        self._twins = program.twins()
        self.inputs = [aig.input() for _ in range(program.input_count)]
        timers = [timer for timer in program.timers() if timer.relay not in self._twins]
        self.may_run_out = {timer: aig.input() for timer in timers}
        self.was_running = {timer: aig.latch() for timer in timers}
        merged = ((self._original(short), self._original(long)) for short, long in pairs)
        started_first = {(short, long): aig.latch() for short, long in merged if short != long}
        self.pairs: Collection[Pair] = started_first.keys()
        self.has_run_out = self._run_out(timers, started_first)

        own = [aig.latch() for _ in range(program.relay_count)]
        self.were = [own[self._twins.get(relay, relay)] for relay in range(program.relay_count)]
        self.relays, running = program.scan(
            aig, self.were, self.inputs, lambda timer: self.has_run_out[self._original(timer)]
        )
        for latch, relay in zip(own, self.relays, strict=True):
            aig.store(latch, relay)
        for timer, latch in self.was_running.items():
            aig.store(latch, running[timer])
        self._runs_ahead: dict[Pair, int] = {}
        for (short, long), latch in started_first.items():
            is_first = aig.all(running[short], running[long], aig.any(latch, self.was_running[long] ^ 1))
            aig.store(latch, is_first)
            self._runs_ahead[short, long] = aig.all(running[long], is_first ^ 1)

    def runs_ahead(self, pair: Pair) -> int:
        """After the scan the second timer is running, and the first is not or started later."""
        short, long = map(self._original, pair)
        return FALSE if short == long else self._runs_ahead[short, long]

    def literal(self, network: Network) -> int:
        return literal_of(network, self.aig, self.relays, self.were)

    def _original(self, timer: Timer) -> Timer:
        return replace(timer, relay=self._twins.get(timer.relay, timer.relay))

    def _run_out(self, timers: list[Timer], started_first: dict[Pair, int]) -> dict[Timer, int]:
        aig = self.aig
        followed: dict[Timer, list[tuple[Timer, int]]] = {timer: [] for timer in timers}
        for (short, long), latch in started_first.items():
            followed[short].append((long, latch))
        run_out = {timer: aig.all(self.was_running[timer], self.may_run_out[timer]) for timer in timers}
        # One timer may take another along, and that one a third: as many rounds as the longest such row.
        rounds = {timer: len(_reachable(timer, followed)) for timer in timers}
        for done in range(max(rounds.values(), default=0)):
            run_out = {
                timer: aig.any(
                    aig.all(self.was_running[timer], self.may_run_out[timer]),
                    *(aig.all(first, run_out[long]) for long, first in followed[timer]),
                )
                if done < rounds[timer]
                else run_out[timer]
                for timer in timers
            }
        return run_out


def _reachable(start: Timer, followed: dict[Timer, list[tuple[Timer, int]]]) -> set[Timer]:
    found, waiting = set[Timer](), [start]
    while waiting:
        longer = {long for long, _ in followed[waiting.pop()]} - found - {start}
        found |= longer
        waiting += longer
    return found
