"""Looks for a real run that reaches a goal, refining the timers' order until the answer is sure."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from firmware_py.files.problems import Place
from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc, Trace, Undecided
from firmware_py.proof.aig import Aig
from firmware_py.proof.goals import Goal
from firmware_py.proof.model import Model, Pair, ordered
from firmware_py.proof.scan import Program, Timer
from firmware_py.proof.timing import Impossible, Scan, in_real_time
from firmware_py.relay.terminals import Source
from firmware_py.vital.evaluator_a import EvaluatorA

_BRIEF = 2000
_DETECTED = ("detect_normal", "detect_earth")


@dataclass(frozen=True)
class Reached:
    """Confirmed on channel A's evaluator."""

    goal: Goal
    scans: list[Scan]


def first_model(interlocking: Interlocking, more: Iterable[Pair] = ()) -> Model:
    program = Program(interlocking.netlist.program)
    return Model(program, [*more, *likely_pairs(interlocking, program)])


def likely_pairs(interlocking: Interlocking, program: Program) -> list[Pair]:
    """Pairs each timer of a circuit with those of its properties that it is likely to be measured against."""
    relays = interlocking.netlist.relays
    plan = interlocking.plan
    wholes = {("point", end.name): end.point.name for end in plan.point_ends.values()}
    wholes |= {("road", road.name): road.crossing.name for road in plan.roads}
    by_element: dict[tuple[Place, str], list[Timer]] = defaultdict(list)
    for timer in program.timers():
        owner = relays[timer.relay].owner
        kind, _, name = (owner.name if owner.kind == "check" else f"{owner.kind}.{owner.name}").partition(".")
        # The place is not enough, since a whole track or layout may stand on one line.
        by_element[owner.place, "" if kind == "post" else wholes.get((kind, name), name)].append(timer)
    pairs: list[Pair] = []
    for timers in by_element.values():
        for one, other in combinations(timers, 2):
            kinds = [relays[each.relay].owner.kind == "check" for each in (one, other)]
            if sum(kinds) == 1 and (one.delay == other.delay or max(one.delay, other.delay) <= _BRIEF):
                pairs += ordered(one, other)
    return pairs


def quiet_inputs(interlocking: Interlocking) -> bytes:
    """All is well, nothing is asked, every point lies normal and every switch at earth."""
    inputs = bytearray(interlocking.netlist.input_count)
    for terminal, each in interlocking.rack.inputs.items():
        if each.relay.coil is None:
            inputs[each.relay.index] = (
                each.at_rest or each.source is Source.RUNTIME or terminal.part in _DETECTED
            )
    return bytes(inputs)


def replay(program: bytes, scans: Iterable[Scan]) -> Iterable[bytes]:
    """The state after each scan."""
    evaluator = EvaluatorA(program)
    for scan in scans:
        evaluator.scan(*scan)
        yield evaluator.state()


class Search:
    def __init__(self, abc: Abc, model: Model, program: bytes, quiet: bytes) -> None:
        self._abc, self.model, self._program, self._quiet = abc, model, program, quiet

    def find(self, goals: Sequence[Goal]) -> Reached | None:
        """None is a proof that no goal can be reached."""

        def reach(aig: Aig, literals: list[int]) -> Trace | None:
            with aig.lock:
                any_goal = aig.any_of_many(literals)
            return self._abc.reach(aig, any_goal)

        return self._find(goals, reach)

    def find_early(self, goals: Sequence[Goal]) -> Reached | None:
        """Looks only at the first few scans. None proves nothing."""
        try:
            return self._find(goals, self._abc.reach_early)
        except Undecided:
            return None

    def _find(self, goals: Sequence[Goal], reach: Callable[[Aig, list[int]], Trace | None]) -> Reached | None:
        while True:
            model = self.model
            with model.aig.lock:
                literals = [model.literal(goal.network) for goal in goals]
            trace = reach(model.aig, literals)
            if trace is None:
                return None
            frames = model.aig.simulate(trace.high_inputs)
            index = next((index for index, literal in enumerate(literals) if frames[-1][literal]), None)
            if index is None:
                raise Undecided("ABC's counterexample does not hold in its own model")
            scans = in_real_time(model, literals[index], frames, self._quiet)
            if not isinstance(scans, Impossible):
                *_, state = replay(self._program, scans)
                if not goals[index].network.conducts(state):
                    raise Undecided(f"a counterexample to '{goals[index].words}' does not replay")
                return Reached(goals[index], scans)
            new = _new_pairs(model, scans.in_conflict) or _new_pairs(model, scans.that_matter)
            if not new:
                raise Undecided(f"whether '{goals[index].words}' can happen depends on a sum of delays")
            self.model = Model(model.program, [*model.pairs, *new])


def _new_pairs(model: Model, timers: list[Timer]) -> list[Pair]:
    pairs = (pair for one, other in combinations(dict.fromkeys(timers), 2) for pair in ordered(one, other))
    return [pair for pair in pairs if pair not in model.pairs]
