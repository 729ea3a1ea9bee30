"""The proof of a whole layout, in stages.

1. The lemmas are proved by induction, together. A family that fails is dropped, and the rest tried again.
   Each leans on all the others, so none counts before a round in which all that are left hold.
2. Each family of properties is proved by induction from those lemmas.
3. A family that does not follow so is put to ABC's `pdr`, which proves it or finds a run that breaks it.
4. Every signal, point and crossing is shown to be able to work.

In a large layout the first two are tried window by window.

Under Blokstelsel III no track circuit tells of a train, so first of all the netlist is put to `pdr`
together with a model of the trains and the neighbours.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from typing import TypeVar

from firmware_py.interlocking import Interlocking
from firmware_py.proof import goals
from firmware_py.proof.abc import Abc, Undecided
from firmware_py.proof.goals import Goal
from firmware_py.proof.induction import Induction
from firmware_py.proof.lemma import Lemma
from firmware_py.proof.lemmas import lemmas
from firmware_py.proof.model import Model
from firmware_py.proof.scan import Program
from firmware_py.proof.search import Reached, Search, likely_pairs, quiet_inputs
from firmware_py.proof.trains import Trains
from firmware_py.proof.windows import divide
from firmware_py.proof.witness import Workout

T = TypeVar("T")
U = TypeVar("U")
Member = TypeVar("Member", Goal, Lemma)

# Each question has a cost of its own.
_CLAIMS_WORTH_A_JOB = 100
_ELEMENTS_IN_A_WINDOW = 500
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
    def is_proved(self) -> bool:
        return set(self.proved) == set(self.properties) and set(self.shown) == set(self.abilities)


class Prover:
    def __init__(
        self,
        interlocking: Interlocking,
        abc: Abc,
        progress: Callable[[str], None] = lambda news: None,
        jobs: int | None = None,
        window_size: int = _ELEMENTS_IN_A_WINDOW,
    ) -> None:
        self._interlocking, self._abc, self._progress = interlocking, abc, progress
        self._jobs, self._window_size = jobs or os.cpu_count() or 1, window_size
        self._lemmas = lemmas(interlocking)
        program = Program(interlocking.netlist.program)
        self._pairs = [lemma.timers for lemma in self._lemmas if lemma.timers]
        self._pairs += likely_pairs(interlocking, program)
        self._model = Model(program, self._pairs)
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
            if result.counterexample:
                return result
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
        """Returns the properties that induction does not prove, unless it comes upon a counterexample."""
        properties = {Lemma(goal.family, goal.network): goal for goal in self._result.properties}
        every, model = [*self._lemmas, *properties], self._model
        windows = divide(self._interlocking, model.program, self._pairs, every, self._window_size)
        whole = cache(lambda: Induction(model, every, range(model.program.relay_count)))

        def following(claims: list[Lemma], assumed: list[Lemma]) -> Iterator[list[Lemma]]:
            """Each claim is tried in its window, and failing that on the whole netlist."""
            left = dict.fromkeys(claims)
            for _, found in self._in_parallel(
                lambda each: each.following(self._abc, claims, assumed), windows
            ):
                for claim in found:
                    del left[claim]
                yield found
            if left:
                ask = partial(whole().following, self._abc, assumed=assumed)
                yield from (found for _, found in self._in_parallel(ask, _shares(list(left), self._jobs)))

        live = self._lemmas
        while True:
            held = set[Lemma]()
            for found in following(live, live):
                held.update(found)
                self._progress(f"{len(held)} of {len(live)} lemmas follow")
            if len(held) == len(live):
                break
            # One fault takes lemma after lemma with it, and a large layout is slow to search without them.
            if (
                windows
                and live is self._lemmas
                and (found_early := self._search().find_early(self._result.properties))
            ):
                self._result.counterexample = found_early
                return []
            live = [lemma for lemma in live if lemma in held]
        for found in following(list(properties), live):
            self._count([properties[claim] for claim in found])
        proved = set(self._result.proved)
        return [goal for goal in properties.values() if goal not in proved]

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


def _shares(claims: list[Lemma], jobs: int) -> list[list[Lemma]]:
    """About as many claims for each job. A family stays together, since its members lean on each other."""
    shares: list[list[Lemma]] = [[] for _ in range(min(jobs, -(-len(claims) // _CLAIMS_WORTH_A_JOB)))]
    for family in sorted(_batches(claims, len(claims)), key=len, reverse=True):
        min(shares, key=len).extend(family)
    return shares


def _batches(members: Sequence[Member], size: int) -> list[list[Member]]:
    families: dict[str, list[Member]] = defaultdict(list)
    for member in members:
        families[member.family].append(member)
    return [part for family in families.values() for part in _parts(family, size)]
