"""The netlist joined to its trains and neighbours, and all that any of them can do, one thing at a time."""

import json
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from firmware_py.circuits.block_windows import PULSE
from firmware_py.interlocking import Interlocking
from firmware_py.plan.manual import ManualBlock
from firmware_py.plan.model import Element, Position
from firmware_py.proof.scan import with_numbers
from firmware_py.proof.search import quiet_inputs
from firmware_py.relay.contacts import CLOSED, Network
from firmware_py.relay.netlist import Netlist, plain
from firmware_py.relay.terminals import Source
from firmware_py.safety.traffic import Traffic
from firmware_py.vital.evaluator_a import EvaluatorA

SCANS_IN_A_MOVE = 3
"""In the last, every timer runs out that a move can start."""


@dataclass(frozen=True, eq=False)
class Move:
    """Inputs go by their index in the joined program."""

    what: str
    element: Element
    pressed: int
    """Up for the first scan only."""
    sets: Mapping[int, bool] = field(default_factory=dict)
    then_sets: Mapping[int, bool] = field(default_factory=dict)
    """From the second scan on."""
    only_if: Network = CLOSED
    """Of the interlocking, before the move."""


class Railway:
    """One program: the choices, then the interlocking's relays in their own order, then the traffic's."""

    def __init__(self, interlocking: Interlocking, manual: ManualBlock) -> None:
        self.interlocking, self.manual = interlocking, manual
        self.traffic = Traffic(interlocking.plan, manual)
        rack, own = interlocking.rack, json.loads(interlocking.netlist.program)
        relays, inputs = Netlist(self.traffic.rack).relays, self.traffic.rack.inputs
        choices = [each.relay for each in inputs.values() if each.source is Source.DESK]
        self.offset = len(choices)
        first = self.offset + len(interlocking.netlist.relays)
        others = [relay for relay in relays if relay not in choices]
        for index, relay in (*enumerate(choices), *enumerate(others, first)):
            relay.index = index
        seen: dict[int, list[Any]] = {}
        for terminal, each in inputs.items():
            if terminal in rack.inputs:
                seen[each.relay.index] = self._shifted(plain(rack.inputs[terminal].relay.up))
            elif each.source is Source.FIELD:
                seen[each.relay.index] = self._shifted(plain(rack.outputs[terminal].steady))
        coils = [[self._shifted(network), *delays] for network, *delays in own["coils"]]
        coils += [[seen[each.index] if each.coil is None else plain(each.coil), 0, 0] for each in others]
        self.program = json.dumps({"inputs": self.offset + own["inputs"], "coils": coils}).encode()
        self.quiet = bytes(self.offset) + quiet_inputs(interlocking)
        self.moves = list(self._moves())

    def _shifted(self, network: list[Any]) -> list[Any]:
        return with_numbers(network, lambda relay: relay + self.offset)

    def input(self, element: Element, part: str) -> int | None:
        """None for what this layout does not have."""
        terminal = self.interlocking.rack[element].terminal(part)
        if own := self.interlocking.rack.inputs.get(terminal):
            return self.offset + own.relay.index if own.relay.coil is None else None
        choice = self.traffic.rack.inputs.get(terminal)
        return choice.relay.index if choice else None

    def _levels(self, levels: Iterable[tuple[Element, str, bool]]) -> dict[int, bool]:
        found = ((self.input(element, part), level) for element, part, level in levels)
        return {index: level for index, level in found if index is not None}

    def _moves(self) -> Iterator[Move]:
        def moves(element: Element, *parts: str, **rest: Any) -> Iterator[Move]:
            found = ((part, self.input(element, part)) for part in parts)
            return (Move(part, element, index, **rest) for part, index in found if index is not None)

        plan = self.interlocking.plan
        for line in self.manual.lines.values():
            yield from moves(line, "ask-unblock", "sends", "receive_block", "neighbour-unseals")
            yield from moves(line, "receive_unblock", "ask-block", "arrives")
            yield from moves(line, *(f"ask-unseal-{window}" for window in line.windows))
        for point in plan.points.values():
            for to in Position:
                home = self._levels((end, f"detect_{at}", at is to) for end in point.ends for at in Position)
                is_free = ~self.interlocking.rack[point].outputs["lock_lamp"].steady
                yield from moves(point, f"ask-{to}", then_sets=home, only_if=is_free)
        for signal in plan.signals.values():
            yield from moves(signal, "ask-clear", "ask-stop")
        for lever in self.manual.levers.values():
            yield from moves(lever, "ask-over", "ask-normal", "ask-unseal", "passes", "is-piloted")
            for part, is_clear in (("reaches-rail", False), ("leaves-rail", True)):
                yield from moves(lever, part, sets=self._levels([(lever.rail, "clear", is_clear)]))


class Shift:
    """The joined program on channel A's evaluator, brought from a cold start to rest as a scenario is."""

    def __init__(self, railway: Railway) -> None:
        self._railway, self._evaluator = railway, EvaluatorA(railway.program)
        self._inputs, self._now = bytearray(railway.quiet), 0
        plan = railway.interlocking.plan
        self._longest = max(PULSE, plan.timing.track_pickup)
        self._scan()
        self._scan(pressed=railway.input(plan.post, "release"))
        for delay in (self._longest, plan.timing.power_release, plan.timing.cancel, 0):
            self._scan(after=delay)
        self.states = [self.state]
        """Some of those that it has been in."""
        for what in ("ask-unseal-block", "ask-block", "ask-unseal-passing", "ask-unseal-unblocking"):
            for move in (each for each in railway.moves if each.what == what):
                self.make(move)

    @property
    def state(self) -> bytes:
        return self._evaluator.state()

    def _scan(self, pressed: int | None = None, after: int = 1) -> bytes:
        self._now += after
        inputs = self._inputs.copy()
        if pressed is not None:
            inputs[pressed] = 1
        self._evaluator.scan(self._now, bytes(inputs))
        return self.state

    def make(self, move: Move) -> None:
        """One that would break an assumption is not made."""
        if not move.only_if.conducts(self.state[self._railway.offset :]):
            return
        before, states = (self._evaluator.fork(), self._inputs.copy()), []
        for pressed, levels in ((move.pressed, move.sets), (None, move.then_sets)):
            for index, level in levels.items():
                self._inputs[index] = level
            states.append(self._scan(pressed))
        states.append(self._scan(after=self._longest))
        if self._railway.traffic.impossible.up.conducts(states[-1]):
            self._evaluator, self._inputs = before
        else:
            self.states += states

    def wander(self, moves: int, chance: random.Random) -> None:
        """Seals, blocking and signals put to stop undo the work, so they are chosen less often."""
        choices = self._railway.moves
        undoing = ("ask-stop", "ask-block", "receive_block")
        weights = [1 if "unseal" in each.what or each.what in undoing else 6 for each in choices]
        for move in chance.choices(choices, weights, k=moves):
            self.make(move)
