"""Proves one layout, and reports."""

import time
from collections.abc import Callable
from enum import IntEnum
from itertools import count
from pathlib import Path

from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc
from firmware_py.proof.goals import Goal
from firmware_py.proof.memory import Verdict, recall, remember
from firmware_py.proof.prover import Prover, Result
from firmware_py.proof.search import Reached
from firmware_py.proof.timing import Scan
from firmware_py.proof.waveform import write_waveform
from firmware_py.safety.traffic import TWO_TRAINS
from hil_rig.proving.accident import act_out
from hil_rig.proving.narration import narrate
from hil_rig.proving.replay import Replay, replay_on_the_plant

_PROGRESS_EVERY = 3
_STORY_WITHIN = 60
_ASSUMED = (
    "There are never two trains in one block, whatever the operator does, provided that a route is "
    "unsealed only if no train used it, a window only if its block is empty, and a train is piloted only "
    "as in junction rule 5. Drivers and neighbours keep the rules, and rails and block wires tell the truth."
)


class Status(IntEnum):
    PROVED = 0
    FAILED = 1
    UNDECIDED = 3


class Proving:
    def __init__(
        self, interlocking: Interlocking, layout: Path, folder: Path, say: Callable[[str], None]
    ) -> None:
        """A counterexample's files go to `folder`."""
        self._interlocking, self._layout, self._folder, self._say = interlocking, layout, folder, say
        self._name = interlocking.plan.name
        self._started = self._last_news = time.monotonic()

    def run(self, seconds: float, *, use_cache: bool) -> Status:
        """Raises NoAbc."""
        if use_cache and recall(self._interlocking) == "proved":
            self._say(
                f"{self._name} is proved: this very netlist was proved before. --no-cache does it again."
            )
            self._say_what_is_assumed()
            return Status.PROVED
        result = Prover(self._interlocking, Abc(seconds), self._progress).prove()
        status = self._report(result)
        if use_cache and status is not Status.UNDECIDED:
            self._remember("proved" if status is Status.PROVED else "failed")
        return status

    def _progress(self, news: str) -> None:
        if (now := time.monotonic()) - self._last_news >= _PROGRESS_EVERY:
            self._last_news = now
            self._say(f"  {now - self._started:4.0f} s  {news}")

    def _remember(self, verdict: Verdict) -> None:
        try:
            remember(self._interlocking, verdict)
        except OSError as error:
            self._say(f"The result could not be remembered: {error}")

    def _report(self, result: Result) -> Status:
        if result.counterexample:
            self._counterexample(result.counterexample)
            return Status.FAILED
        for goal in result.impossible:
            self._say(f"{goal.place}: {goal.words.replace(' can ', ' can never ')}")
        if result.impossible:
            self._say(f"{self._name} FAILS: part of it can never work, so its proof would be empty there.")
            return Status.FAILED
        if not result.is_proved:
            open_ones = (
                len(result.properties) + len(result.abilities) - len(result.proved) - len(result.shown)
            )
            self._say(f"{self._name} is UNDECIDED: {result.doubts[0]}. {open_ones} questions are left open.")
            return Status.UNDECIDED
        self._say(
            f"{self._name} is proved in {time.monotonic() - self._started:.1f} s: "
            f"all {len(result.properties)} safety properties hold in every reachable state, "
            f"and {_abilities(result)}."
        )
        self._say_what_is_assumed()
        return Status.PROVED

    def _say_what_is_assumed(self) -> None:
        if self._interlocking.plan.manual:
            self._say(_ASSUMED)

    def _counterexample(self, found: Reached) -> None:
        interlocking = self._interlocking
        has_timed_points = any(each.relay.coil is not None for each in interlocking.rack.inputs.values())
        cannot_be_acted = has_timed_points or interlocking.plan.neighbours
        abc, manual = Abc(_STORY_WITHIN), interlocking.plan.manual
        can_be_told = not cannot_be_acted and found.goal.family == TWO_TRAINS
        accidents = list(act_out(interlocking, manual, abc)) if manual and can_be_told else []
        goal = accidents[0].goal if accidents else found.goal
        self._say(f"{goal.place}: {self._name} is UNSAFE: it can happen that {goal.words}.")
        for accident in accidents:
            self._say("\n".join([accident.heading, *accident.story]))
            self._save(accident.goal, accident.replay.scans, accident.replay)
        if accidents:
            return
        # A goal with an element is about trains, which the netlist alone does not show.
        replay = None if cannot_be_acted or goal.element else replay_on_the_plant(interlocking, abc, found)
        scans, skip = (replay.scans, replay.at_rest) if replay else (found.scans, 0)
        self._say(f"The shortest story found, {'from rest' if skip else 'from a cold start'}:")
        for line in narrate(interlocking, scans, skip):
            self._say(line)
        self._save(goal, scans, replay)

    def _save(self, goal: Goal, scans: list[Scan], replay: Replay | None) -> None:
        stem = self._free_stem()
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with (waveform := self._folder / f"{stem}.vcd").open("w", encoding="ascii") as file:
                write_waveform(file, self._interlocking.netlist, scans)
            self._say(f"Waveform: {waveform}")
            if replay:
                text = replay.scenario(self._layout, self._folder, goal.words)
                (scenario := self._folder / f"{stem}.scn").write_text(text, encoding="utf-8")
                self._say(f"Replay it with: seinhuis test {scenario}")
            else:
                self._say("No scenario was found in which the simulated plant acts this out.")
        except OSError as error:
            self._say(f"Its files could not be written: {error}")

    def _free_stem(self) -> str:
        stems = (f"{self._layout.stem}-counterexample{f'-{n}' if n > 1 else ''}" for n in count(1))
        return next(
            stem
            for stem in stems
            if not any((self._folder / f"{stem}.{to}").exists() for to in ("scn", "vcd"))
        )


def _abilities(result: Result) -> str:
    families = {goal.family for goal in result.shown}
    words = {
        "clear": "signal can clear",
        "move": "point can move",
        "open": "crossing can open",
        "turn": "line can be turned",
        "unlock": "siding can be unlocked",
        "shunt": "area can be taken",
        "switch": "group can be switched",
        "pass": "lever can pass a train",
        "pilot": "converging train can be piloted",
        "seal": "seal can be broken",
    }
    return (
        ", ".join(f"every {text}" for family, text in words.items() if family in families)
        or "nothing can move"
    )
