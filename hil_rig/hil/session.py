"""A rig at work on one controller."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from firmware_py.files.problems import Place, Report
from firmware_py.interlocking import compile_plan
from firmware_py.relay.terminals import Terminal
from hil_rig.hil.layouts import load_for_the_rig
from hil_rig.hil.measures import Flash, TimeToRed, flashes, times_to_red
from hil_rig.hil.needs import check_start, check_steps
from hil_rig.hil.performer import Performer
from hil_rig.hil.railway import Railway
from hil_rig.hil.rig_file import load_rig_file
from hil_rig.hil.speed import check_speed
from hil_rig.hil.start import Start
from hil_rig.scenario.runner import Failure
from hil_rig.scenario.script import Script, Step, read_steps
from hil_rig.virtual import VirtualRig


@dataclass(frozen=True)
class Result:
    path: Path
    seconds: float
    failure: Failure | None
    measures: Sequence[Flash | TimeToRed]


class Session:
    def __init__(self, layout: Path, rig_file: Path, speed: float) -> None:
        """Touches no pin. Raises BadInput."""
        self.layout = layout
        self.interlocking = compile_plan(load_for_the_rig(layout))
        check_speed(self.interlocking.plan, speed)
        self.railway = Railway(self.interlocking, load_rig_file(rig_file, self.interlocking), speed)
        self.performer = Performer(self.railway)
        self.words = VirtualRig(self.interlocking)
        """It gives the names in a line their meaning, and never runs."""
        self.started_at = 0

    def check(self, scripts: Sequence[Script]) -> None:
        """Raises BadInput with every line that this rig cannot carry."""
        report, rig = Report(), self.railway.rig
        for script in scripts:
            if script.layout.resolve() != self.layout.resolve():
                report.error(
                    script.start, f"the controller runs {self.layout}, so it cannot run {script.layout}"
                )
            else:
                check_start(self.interlocking.plan, rig, script.start, report, cold=script.starts_cold)
                check_steps(self._own(script), self.interlocking, rig, self.railway.speed, report)
        report.raise_errors()

    @contextmanager
    def running(self) -> Iterator["Session"]:
        with self.railway.running():
            yield self

    def start(self, place: Place, *, cold: bool) -> Failure | None:
        failure = Start(self.railway, self.performer, self.words, place).perform(cold=cold)
        self.started_at = self.railway.now
        return failure

    def perform(self, script: Script) -> Result:
        """The script must have passed `check`."""
        began = self.railway.now
        failure = self.start(script.start, cold=script.starts_cold) or self.performer.perform(
            self._own(script)
        )
        seconds = (self.railway.now - began) / 1000
        return Result(script.path, seconds, failure, [*self.flashes(), *self.times_to_red()])

    def _own(self, script: Script) -> list[Step]:
        """Its steps were read against a plan of their own, and elements compare by identity."""
        return read_steps(((step.place, step.words) for step in script.steps), self.words, Report())

    def edges(self) -> dict[Terminal, list[int]]:
        with self.railway.lock:
            edges = self.railway.trace.edges
            wires = (*self.railway.rig.drives, *self.railway.rig.sees, *edges)
            return {wire: list(edges.get(wire, ())) for wire in wires}

    def flashes(self) -> list[Flash]:
        return flashes(self.edges(), self.interlocking, self.started_at)

    def times_to_red(self) -> list[TimeToRed]:
        return times_to_red(self.edges(), self.interlocking, self.started_at)
