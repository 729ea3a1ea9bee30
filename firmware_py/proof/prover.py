"""The proof of a whole layout, in stages.

1. The lemmas are proved by induction, together. A family that fails is dropped, and the rest tried again.
2. Each family of properties is proved by induction from those lemmas.
3. A family that does not follow so is put to ABC's `pdr`, which proves it or finds a run that breaks it.
4. Every signal, point and crossing is shown to be able to work.

Under Blokstelsel III no track circuit tells of a train, so first of all the netlist is put to `pdr`
together with a model of the trains and the neighbours.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from firmware_py.interlocking import Interlocking
from firmware_py.proof import goals
from firmware_py.proof.abc import Abc, Undecided
from firmware_py.proof.aig import TRUE
from firmware_py.proof.goals import Goal
from firmware_py.proof.induction import Induction
from firmware_py.proof.lemmas import lemmas
from firmware_py.proof.search import Reached, Search, first_model, quiet_inputs
from firmware_py.proof.trains import Trains
from firmware_py.proof.witness import Workout

T = TypeVar("T")
U = TypeVar("U")

# The solver's time grows faster than the number of claims in one question.
_CLAIMS_IN_A_QUESTION = 400
# But each question has a cost of its own, so small families share one.
_CLAIMS_THAT_SHARE = 100
_GOALS_IN_A_SEARCH = 30


@dataclass
class Result:
    properties: list[Goal]
    abilities: list[Goal]
    proved: list[Goal] = field(default_factory=list)
    shown: list[Goal] = field(default_factory=list)
    counterexample: Reached | None = None
    impossible: list[Goal] = field(default_factory=list)
    """Abilities that are proved never to come about."""
    doubts: list[str] = field(default_factory=list)
    """Why something was left undecided."""

    @property
    def has_failed(self) -> bool:
        return bool(self.counterexample or self.impossible)

    @property
    def is_proved(self) -> bool:
        return set(self.proved) == set(self.properties) and set(self.shown) == set(self.abilities)


class Prover:
    def __init__(
        self,
        interlocking: Interlocking,
        abc: Abc,
        progress: Callable[[str], None] = lambda news: None,
        jobs: int | None = None,
    ) -> None:
        self._interlocking, self._abc, self._progress = interlocking, abc, progress
        self._jobs = jobs or os.cpu_count() or 1
        self._lemmas = lemmas(interlocking)
        self._model = first_model(interlocking, [lemma.timers for lemma in self._lemmas if lemma.timers])
        self._quiet = quiet_inputs(interlocking)
        self._result = Result(goals.violations(interlocking), goals.abilities(interlocking))
        manual = interlocking.plan.manual
        self._trains = Trains(interlocking, manual) if manual else None

    def prove(self, *, by_induction_first: bool = True) -> Result:
        """On a very small layout it is quicker to go straight to `pdr`."""
        result, accident = self._result, None
        try:
            if trains := self._trains:
                result.abilities += trains.abilities
                accident = trains.find_accident(self._abc)
                # Any other accident is better told by the property that it breaks.
                if accident and accident.goal in trains.two_trains:
                    result.counterexample = accident
                    return result
            left = _batches(self._induce(), _GOALS_IN_A_SEARCH) if by_induction_first else [result.properties]
            with closing(self._in_parallel(lambda batch: self._search().find(batch), left)) as answers:
                for batch, found in answers:
                    if found:
                        result.counterexample = found
                        return result
                    self._count(batch)
            if trains:
                result.properties += trains.accidents
                if accident:
                    result.counterexample = accident
                    return result
                self._count(trains.accidents)
            self._show_abilities()
        except Undecided as doubt:
            result.doubts.append(str(doubt))
        return result

    def _induce(self) -> list[Goal]:
        """Returns the properties that induction does not prove."""
        model, properties = self._model, self._result.properties
        literals = [
            model.aig.all(
                model.literal(lemma.network), model.runs_ahead(lemma.timers) if lemma.timers else TRUE
            )
            for lemma in self._lemmas
        ]
        claims = {goal: index for index, goal in enumerate(properties, start=len(literals))}
        induction = Induction(model.aig, [*literals, *(model.literal(goal.network) for goal in properties)])
        known = self._prove_lemmas(induction)

        def following(batch: list[Goal]) -> list[Goal]:
            while own := [claims[goal] for goal in batch]:
                broken = set(induction.broken(self._abc, own, [*known, *own]))
                if not broken:
                    break
                failed = {goal.family for goal in batch if claims[goal] in broken}
                batch = [goal for goal in batch if goal.family not in failed]
            return batch

        for _, batch in self._in_parallel(following, _joined(_batches(properties, _CLAIMS_IN_A_QUESTION))):
            self._count(batch)
        proved = set(self._result.proved)
        return [goal for goal in properties if goal not in proved]

    def _prove_lemmas(self, induction: Induction) -> list[int]:
        live = list(range(len(self._lemmas)))
        while live:
            failed, done = set[str](), 0
            parts = _parts(live, min(_CLAIMS_IN_A_QUESTION, -(-len(live) // self._jobs)))
            for part, broken in self._in_parallel(partial(induction.broken, self._abc, assumed=live), parts):
                failed |= {self._lemmas[claim].family for claim in broken}
                done += len(part)
                self._progress(f"{done} of {len(live)} lemmas tried")
            if not failed:
                break
            live = [claim for claim in live if self._lemmas[claim].family not in failed]
        return live

    def _count(self, proved: list[Goal]) -> None:
        self._result.proved += proved
        self._progress(f"{len(self._result.proved)} of {len(self._result.properties)} properties hold")

    def _search(self) -> Search:
        return Search(self._abc, self._model, self._interlocking.netlist.program, self._quiet)

    def _show_abilities(self) -> None:
        result = self._result
        hard = (self._trains or Workout(self._interlocking)).not_shown(result.abilities)
        result.shown = [goal for goal in result.abilities if goal not in hard]
        for goal, found in self._in_parallel(self._witness, hard):
            (result.shown if found else result.impossible).append(goal)

    def _witness(self, goal: Goal) -> Reached | None:
        if self._trains and goal in self._trains.abilities:
            return self._trains.find(self._abc, [goal])
        return self._search().find([goal])

    def _in_parallel(self, work: Callable[[U], T], items: Iterable[U]) -> Generator[tuple[U, T], None, None]:
        """Results as they come. An undecided item raises at the end, so that the others can still answer."""
        pool, doubt = ThreadPoolExecutor(self._jobs), None
        futures = {pool.submit(work, item): item for item in items}
        try:
            for future in as_completed(futures):
                try:
                    yield futures[future], future.result()
                except Undecided as undecided:
                    doubt = doubt or undecided
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            if not all(future.done() for future in futures):
                self._abc.stop()
        if doubt:
            raise doubt


def _parts(items: Sequence[T], size: int) -> list[list[T]]:
    return [list(items[start : start + size]) for start in range(0, len(items), size)]


def _joined(batches: list[list[Goal]]) -> list[list[Goal]]:
    joined: list[list[Goal]] = []
    for batch in sorted(batches, key=len, reverse=True):
        if joined and len(joined[-1]) + len(batch) <= _CLAIMS_THAT_SHARE:
            joined[-1] = joined[-1] + batch
        else:
            joined.append(batch)
    return joined


def _batches(members: Sequence[Goal], size: int) -> list[list[Goal]]:
    families: dict[str, list[Goal]] = defaultdict(list)
    for goal in members:
        families[goal.family].append(goal)
    return [part for family in families.values() for part in _parts(family, size)]
