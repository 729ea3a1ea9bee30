"""Puts the netlist to the proof together with its trains and neighbours."""

import random
from collections.abc import Iterator, Sequence

from firmware_py.interlocking import Interlocking
from firmware_py.plan.manual import ManualBlock, ManualLine
from firmware_py.proof.abc import Abc
from firmware_py.proof.aig import FALSE, Aig
from firmware_py.proof.goals import Goal
from firmware_py.proof.model import Model
from firmware_py.proof.moves import SCANS_IN_A_MOVE, Move, Railway, Shift
from firmware_py.proof.scan import Program, literal_of
from firmware_py.proof.search import Reached, Search
from firmware_py.proof.timing import Scan
from firmware_py.safety.traffic import TWO_TRAINS, Happening

_MOST_MOVES = 24
_ROUNDS, _MOVES_IN_A_ROUND = 12, 400


def _goals(happenings: list[Happening]) -> list[Goal]:
    return [
        Goal(each.relay.purpose, each.element.place, each.relay.up, each.family, each.element)
        for each in happenings
    ]


class Trains:
    """The networks of its goals are the traffic's, and mean nothing in the interlocking alone."""

    def __init__(self, interlocking: Interlocking, manual: ManualBlock) -> None:
        self._railway = Railway(interlocking, manual)
        self.accidents = _goals(self._railway.traffic.accidents)
        self.two_trains = [goal for goal in self.accidents if goal.family == TWO_TRAINS]
        self.abilities = _goals(self._railway.traffic.abilities)
        self._model = Model(Program(self._railway.program), [])

    def find(self, abc: Abc, goals: Sequence[Goal]) -> Reached | None:
        """None is a proof. The scans are those of the interlocking."""
        railway = self._railway
        found = Search(abc, self._model, railway.program, railway.quiet).find(goals)
        return found and Reached(found.goal, [Scan(now, each[railway.offset :]) for now, each in found.scans])

    def find_accident(self, abc: Abc) -> Reached | None:
        """Two trains in one block, if that can happen. All are asked at once, since each helps the others."""
        found = self.find(abc, self.accidents)
        if found and found.goal not in self.two_trains:
            return self.find(abc, self.two_trains) or found
        return found

    def not_shown(self, abilities: Sequence[Goal]) -> list[Goal]:
        """Those, ours or the interlocking's, that no random run comes upon. They may still be reachable."""
        shift, chance, left = Shift(self._railway), random.Random(0), list(abilities)
        for _ in range(_ROUNDS):
            states, shift.states = set(shift.states), []
            own = {state[self._railway.offset :] for state in states}
            left = [
                goal
                for goal in left
                if not any(map(goal.network.conducts, states if goal in self.abilities else own))
            ]
            if not left:
                break
            shift.wander(_MOVES_IN_A_ROUND, chance)
        return left

    def state_at_rest(self) -> bytes:
        """Of the interlocking's relays, as a scenario begins."""
        return Shift(self._railway).state[self._railway.offset :]

    def shortest_story(
        self, abc: Abc, moves: Sequence[Move], *, only_behind_trains: bool
    ) -> tuple[list[Move], Goal] | None:
        """From rest to two trains in one block, by these moves. Whoever uses it must replay it.

        With `only_behind_trains` the operator never blocks unless a train has gone to that line.
        """
        railway, aig = self._railway, Aig()
        program, goals = Program(railway.program), self.two_trains
        choice = [aig.input() for _ in range(len(moves).bit_length())]
        # A latch starts low, so each holds how its relay differs from rest.
        at_rest = Shift(railway).state[: program.relay_count]
        latches = [aig.latch() for _ in at_rest]
        relays = [latch ^ level for latch, level in zip(latches, at_rest, strict=True)]
        own = relays[railway.offset :]
        chosen = {
            move: aig.all(
                *(bit ^ (~number >> place & 1) for place, bit in enumerate(choice)),
                literal_of(move.only_if, aig, own, own),
            )
            for number, move in enumerate(moves)
        }
        for move in moves if only_behind_trains else ():
            if move.what == "ask-block" and isinstance(line := move.element, ManualLine):
                has_gone = literal_of(railway.traffic.has_sent_a_train(line), aig, relays, relays)
                chosen[move] = aig.all(chosen[move], has_gone)
        levels, reached = relays[: program.input_count], dict.fromkeys(goals, FALSE)
        for scan in range(SCANS_IN_A_MOVE):
            for move, is_made in chosen.items():
                for index, is_up in (move.sets, move.then_sets, {})[scan].items():
                    levels[index] = aig.choose(is_made, int(is_up), levels[index])
            inputs = levels.copy()
            for move, is_made in chosen.items() if scan == 0 else ():
                inputs[move.pressed] = aig.any(inputs[move.pressed], is_made)
            were, run_out = relays, dict.fromkeys(program.timers(), int(scan == SCANS_IN_A_MOVE - 1))
            relays, _ = program.scan(aig, were, inputs, run_out.__getitem__)
            for goal in goals:
                reached[goal] = aig.any(reached[goal], literal_of(goal.network, aig, relays, were))
        for latch, relay, level in zip(latches, relays, at_rest, strict=True):
            aig.store(latch, relay ^ level)
        # That there is no story at all is quicker to prove than that there is no short one.
        any_goal = aig.any(*reached.values())
        trace = abc.reach(aig, any_goal) and abc.reach_soonest(aig, any_goal, _MOST_MOVES)
        if trace is None:
            return None
        frames = aig.simulate(trace.high_inputs)
        story = [move for frame in frames for move, is_made in chosen.items() if frame[is_made]]
        return story, next(goal for goal in goals if frames[-1][reached[goal]])

    def effects(self, story: Sequence[Move]) -> Iterator[list[tuple[str, str, str]]]:
        """For each move, the kind, name and new word of every state that it changes."""
        shift, offset = Shift(self._railway), self._railway.offset
        for move in story:
            before = shift.state[offset:]
            shift.make(move)
            states = (
                (each, each.read(shift.state[offset:])) for each in self._railway.interlocking.rack.states
            )
            yield [(each.kind, each.name, word) for each, word in states if word != each.read(before)]

    @property
    def moves(self) -> list[Move]:
        return self._railway.moves
