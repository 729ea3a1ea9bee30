"""Chooses the moments for each fault, and tries each in a fork of the run without faults."""

import gc
import json
import math
import os
import traceback
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import NamedTuple

from firmware_py.interlocking import Interlocking, compile_plan
from hil_rig.faults.cabinet_faults import board_faults, controller_faults
from hil_rig.faults.fault import Fault
from hil_rig.faults.field_faults import field_faults
from hil_rig.faults.installation import recommended_plan
from hil_rig.faults.journey import Journey
from hil_rig.faults.run import Record, Run, record
from hil_rig.faults.trial import Outcome, Trial, Verdict
from hil_rig.faults.world import BEAT, World, virtual_time

_GOLDEN = (5**0.5 - 1) / 2
LISTS: dict[str, Callable[[World], Iterator[Fault]]] = {
    "field": field_faults,
    "boards": board_faults,
    "controller": controller_faults,
}


@dataclass(frozen=True)
class Scope:
    moments: int = 9
    """For each fault. All on a costly layout gets a third of them, and a flipped relay or timer a ninth."""
    seed: int = 0
    sample: int | None = None
    """How many faults are drawn from each list, in place of the journey's own number."""
    only: str = ""
    """What a fault's description must contain."""


class Result(NamedTuple):
    layout: str
    fault: str
    seconds: float
    list: str
    kind: str
    unseen: str
    outcome: Outcome

    @property
    def key(self) -> tuple[str, str, float]:
        return self.layout, self.fault, self.seconds

    @property
    def fails(self) -> bool:
        verdict = self.outcome.verdict
        return verdict is Verdict.CRASH or (
            verdict in (Verdict.WRONG_SIDE, Verdict.UNEXPLAINED) and not self.unseen
        )


def read_results(path: Path) -> list[Result]:
    """A line that a stopped run has cut short is left out."""
    results = []
    for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else ():
        if line.endswith("]]"):
            *head, (verdict, *rest) = json.loads(line)
            results.append(Result._make((*head, Outcome(Verdict(verdict), *rest))))
    return results


def try_journey(
    journey: Journey, scope: Scope, path: Path, jobs: int = 1, interlocking: Interlocking | None = None
) -> list[Result]:
    """Each result is added to the file as it comes. Those that the file has already are not tried again."""
    interlocking = interlocking or compile_plan(recommended_plan(journey.layout))
    done = {each.key for each in read_results(path)}
    wanted = set()
    with virtual_time(), path.open("ab", buffering=0) as file:
        rehearsal = Run(journey, interlocking)
        sound = record(rehearsal, (fault for _, fault in _drawn(journey, scope, rehearsal.world)))
        run, forks = Run(journey, interlocking), _Forks(jobs)
        due: dict[int, list[tuple[Result, Fault]]] = {}
        for name, fault in _drawn(journey, scope, run.world):
            count = math.ceil(scope.moments / (9 if fault.is_upset else 3 if journey.is_costly else 1))
            for beat in _moments(fault, sound, scope.seed, count):
                blank = Outcome(Verdict.CRASH)
                result = Result(
                    journey.layout,
                    str(fault),
                    beat * BEAT / 1000,
                    name,
                    fault.kind,
                    fault.unseen or "",
                    blank,
                )
                wanted.add(result.key)
                if result.key not in done:
                    due.setdefault(beat, []).append((result, fault))
        file.write(b"\n")
        while due:
            for result, fault in due.pop(run.beat, ()):
                if forks.is_the_child():
                    try:
                        file.write(
                            json.dumps(result._replace(outcome=_tried(run, fault, sound))).encode() + b"\n"
                        )
                    finally:
                        os._exit(0)
            run.go_on()
        forks.wait(0)
    results = {each.key: each for each in read_results(path) if each.key in wanted}
    if lost := wanted - results.keys():
        raise ChildProcessError(f"{len(lost)} trials ended with no result, such as {min(lost)}")
    return [results[key] for key in sorted(results)]


def _tried(run: Run, fault: Fault, sound: Record) -> Outcome:
    try:
        return Trial(run, fault, sound).follow()
    except Exception:
        return Outcome(Verdict.CRASH, traceback.format_exc(limit=-2))


def _drawn(journey: Journey, scope: Scope, world: World) -> Iterator[tuple[str, Fault]]:
    sample, random = scope.sample or journey.sample, Random(f"{scope.seed} {journey.layout}")
    for name, faults_of in LISTS.items():
        faults = [fault for fault in faults_of(world) if scope.only in str(fault)]
        yield from (
            (name, fault) for fault in (_from_each_kind(faults, sample, random) if sample else faults)
        )


def _from_each_kind(faults: Collection[Fault], count: int, random: Random) -> list[Fault]:
    """In turn, so that the many relays do not crowd out the rest."""
    kinds: dict[str, int] = {}
    turns = []
    for fault in random.sample(list(faults), len(faults)):
        kinds[fault.kind] = kinds.get(fault.kind, 0) + 1
        turns.append((kinds[fault.kind], random.random(), fault))
    return [fault for _, _, fault in sorted(turns, key=lambda turn: turn[:2])[:count]]


def _moments(fault: Fault, sound: Record, seed: int, count: int) -> list[int]:
    """Spread over those at which the fault would bite. A higher count keeps them, and adds others."""
    beats, random, first = sound.moments, Random(f"{seed} {fault}"), []
    if bites := sound.bites.get(str(fault)):
        beats = [beat for beat in beats if bites[beat]]
        if fault.lies_in_wait:
            # To fail earlier than just before it bites comes to the same. What never bites is tried once.
            edges = [beat for beat in range(len(bites) - 1) if bites[beat + 1] and not bites[beat]]
            beats = sorted({*beats, *edges}) or sound.moments[-1:]
            first = random.sample(edges, min(1, len(edges)))
    start = random.random()
    spread = (beats[int((start + turn * _GOLDEN) % 1 * len(beats))] for turn in range(3 * len(beats)))
    return list(dict.fromkeys((*first, *spread)))[:count]


class _Forks:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._running: set[int] = set()

    def is_the_child(self) -> bool:
        self.wait(self._jobs - 1)
        if pid := os.fork():
            self._running.add(pid)
        else:
            # A collection would touch, and so copy, every page.
            gc.disable()
        return not pid

    def wait(self, until_left: int) -> None:
        while len(self._running) > until_left:
            self._running.discard(os.waitpid(-1 if self._jobs > 1 else min(self._running), 0)[0])
