"""One scan of a netlist's program, as gates. What makes a delay run out is left to the caller."""

import copy
import json
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from firmware_py.proof.aig import TRUE, Aig
from firmware_py.relay.contacts import Contact, Network, Parallel, Series

_ByRelay = Sequence[int] | Mapping[int, int]


@dataclass(frozen=True)
class Timer:
    """The delay of one relay in one direction."""

    relay: int
    picks_up: bool
    delay: int


class Program:
    """The same bytes that the channels are given."""

    def __init__(self, program: bytes) -> None:
        netlist = json.loads(program)
        self.input_count: int = netlist["inputs"]
        self.coils: list[Any] = netlist["coils"]
        self.relay_count = self.input_count + len(self.coils)

    def timers(self) -> Iterator[Timer]:
        for relay, (_, pickup, release) in enumerate(self.coils, self.input_count):
            for picks_up, delay in ((True, pickup), (False, release)):
                if delay:
                    yield Timer(relay, picks_up, delay)

    def scan(
        self, aig: Aig, were: Sequence[int], inputs: Sequence[int], has_run_out: Callable[[Timer], int]
    ) -> tuple[list[int], dict[Timer, int]]:
        """Every relay after the scan, and for each timer whether it is then running."""
        relays = list(inputs)
        running: dict[Timer, int] = {}

        def gate(network: list[Any]) -> int:
            kind: str = network[0]
            parts = network[1:]
            if kind in ("series", "parallel"):
                return (aig.all if kind == "series" else aig.any)(*map(gate, parts))
            literal: int = (were if kind.startswith("was-") else relays)[parts[0]]
            return literal ^ kind.endswith("down")

        for relay, (network, pickup, release) in enumerate(self.coils, self.input_count):
            coil, was = gate(network), were[relay]
            moves = {True: TRUE, False: TRUE}
            for timer in (
                (Timer(relay, True, pickup), Timer(relay, False, release)) if pickup or release else ()
            ):
                if timer.delay:
                    moves[timer.picks_up] = has_run_out(timer)
                    wants_to = aig.all(coil, was ^ 1) if timer.picks_up else aig.all(coil ^ 1, was)
                    running[timer] = aig.all(wants_to, moves[timer.picks_up] ^ 1)
            picked = aig.all(coil, aig.any(was, moves[True]))
            relays.append(aig.any(picked, aig.all(was, moves[False] ^ 1)) if release else picked)
        return relays, running

    def part(self, kept: Collection[int]) -> tuple["Program", dict[int, int]]:
        """Only these relays' coils, and every relay's new number. Others that feed them become inputs."""
        coils = {
            relay: self.coils[relay - self.input_count] for relay in sorted(kept) if relay >= self.input_count
        }
        fed_by = {relay for network, *_ in coils.values() for relay in _relays_in(network)}
        inputs = sorted(fed_by.union(kept).difference(coils))
        numbers = {relay: number for number, relay in enumerate([*inputs, *coils])}

        part = copy.copy(self)
        part.input_count, part.relay_count = len(inputs), len(numbers)
        part.coils = [
            [with_numbers(network, numbers.__getitem__), *delays] for network, *delays in coils.values()
        ]
        return part, numbers

    def twins(self) -> dict[int, int]:
        """Relays that have the very coil and delays of an earlier one, and so always stand as it does."""
        first: dict[str, int] = {}
        twins: dict[int, int] = {}
        for relay, (network, *delays) in enumerate(self.coils, self.input_count):
            canonical = with_numbers(network, lambda each: twins.get(each, each))
            if (original := first.setdefault(str([canonical, delays]), relay)) != relay:
                twins[relay] = original
        return twins


def with_numbers(network: list[Any], number_of: Callable[[int], int]) -> list[Any]:
    """A program's network with other numbers for its relays."""
    kind, *parts = network
    if kind in ("series", "parallel"):
        return [kind, *(with_numbers(part, number_of) for part in parts)]
    return [kind, number_of(parts[0])]


def _relays_in(network: list[Any]) -> list[int]:
    kind, *parts = network
    return (
        [relay for part in parts for relay in _relays_in(part)] if kind in ("series", "parallel") else parts
    )


def literal_of(network: Network, aig: Aig, relays: _ByRelay, were: _ByRelay) -> int:
    if isinstance(network, Contact):
        return (were if network.is_stick else relays)[network.relay.index] ^ (not network.is_front)
    assert isinstance(network, Series | Parallel)
    parts = (literal_of(part, aig, relays, were) for part in network.parts)
    return aig.all(*parts) if isinstance(network, Series) else aig.any(*parts)
