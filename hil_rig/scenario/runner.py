"""Runs a script, and says what went wrong."""

import json
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TextIO

from firmware_py.controller.states import Change, States
from firmware_py.desk.answer import Answer, Refusal
from firmware_py.files.problems import Place
from hil_rig.plant.commands import CONTROLLER_FAULTS
from hil_rig.scenario.script import (
    AFTER_A_COMMAND,
    Disturb,
    ExpectAnswer,
    ExpectState,
    Operate,
    Script,
    Step,
    Wait,
    Why,
)

EVENTS_SHOWN = 12


@dataclass(frozen=True)
class Failure:
    place: Place
    text: str
    expected: str
    seen: str
    last_events: list[str]
    causes: Sequence[str] = ()

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.text}", f"  expected: {self.expected}", f"  seen:     {self.seen}"]
        lines += [f"  {'' if place else 'because:':<10}{cause}" for place, cause in enumerate(self.causes)]
        return "\n".join(
            [*lines, "  last events:", *(f"    {event}" for event in self.last_events or ["none"])]
        )


class Unmet(Exception):
    def __init__(self, expected: str, seen: str, causes: Sequence[str] = ()) -> None:
        self.expected, self.seen, self.causes = expected, seen, causes


class Run:
    def __init__(
        self, script: Script, trace: TextIO | None = None, say: Callable[[str], object] = print
    ) -> None:
        """`say` is given the answer to each `why`."""
        self._say = say
        self._script = script
        self._rig = script.rig
        self._trace = trace
        self._events: deque[str] = deque(maxlen=EVENTS_SHOWN)
        self._answer = Answer(accepted=False)
        self._may_trip = False
        self.start = 0
        """The rig's time at which the first command is given."""

    @property
    def seconds(self) -> float:
        return (self._rig.now - self.start) / 1000

    def perform(self) -> Failure | None:
        rig = self._rig
        if self._script.starts_cold:
            rig.start_cold()
        else:
            rig.start_released()
        self.start = rig.now
        self._write_trace(rig.states.changes())
        rig.on_change = self._record
        for step in self._script.steps:
            try:
                try:
                    self._take(step)
                finally:
                    # A trip or an accident explains a failed expectation better than it does itself.
                    self._check_for_harm()
            except Unmet as unmet:
                return Failure(
                    step.place, step.text, unmet.expected, unmet.seen, list(self._events), unmet.causes
                )
        return None

    def _take(self, step: Step) -> None:
        rig = self._rig.at(step.at)
        match step.action:
            case Operate(command):
                self._answer = rig.obey(command, "scenario")
                self._may_trip &= bool(self._rig.trip)
                self._after_command(f"> {step.text}: {self._answer}")
            case Why(gauge):
                self._say(f"{step.place}: at {self.seconds:.2f} s {rig.states.why(gauge)}")
                self._answer = Answer(accepted=True)
                self._after_command(f"> {step.text}")
            case Disturb(command):
                try:
                    command.act(rig)
                except Refusal as refusal:
                    raise Unmet("the plant can do this", str(refusal)) from None
                self._may_trip |= command.verb.name in CONTROLLER_FAULTS
                self._after_command(f"> {step.text}")
            case Wait(duration):
                self._rig.run_for(duration)
            case ExpectAnswer(accepted):
                if self._answer.accepted != accepted:
                    raise Unmet(str(Answer(accepted)), str(self._answer))
            case ExpectState() as expectation:
                self._expect(expectation, rig.states)

    def _after_command(self, event: str) -> None:
        self._note(event)
        self._rig.scan()
        self._rig.run_for(AFTER_A_COMMAND)

    def _expect(self, expectation: ExpectState, states: States) -> None:
        rig, gauge, state = self._rig, expectation.gauge, expectation.state
        if not rig.run_until(lambda: gauge.read() == state, expectation.within):
            expected = f"{gauge} {state} within {expectation.within / 1000:g} s"
            raise Unmet(expected, f"{gauge.read()}, at {self.seconds:.2f} s", states.explain(gauge).causes)
        began = rig.now
        rig.run_until(lambda: gauge.read() != state, expectation.lasting)
        if rig.now - began < expectation.lasting:
            seen = f"{gauge.read()} after {(rig.now - began) / 1000:g} s, at {self.seconds:.2f} s"
            raise Unmet(
                f"{gauge} {state} for {expectation.lasting / 1000:g} s",
                seen,
                states.explain(gauge).causes,
            )

    def _check_for_harm(self) -> None:
        if self._rig.trip and not self._may_trip:
            raise Unmet("the controller keeps running", f"it tripped: {self._rig.trip}")
        if self._rig.plant.incidents:
            raise Unmet("no accident", self._rig.plant.incidents[0])

    def _note(self, event: object) -> None:
        self._events.append(f"{self.seconds:8.2f} s  {event}")

    def _record(self, changes: list[Change]) -> None:
        self._write_trace(changes)
        for change in changes:
            self._note(change)

    def _write_trace(self, changes: list[Change]) -> None:
        for change in changes if self._trace else ():
            print(json.dumps({"t": self.seconds, **change._asdict()}), file=self._trace)
