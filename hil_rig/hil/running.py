"""What `seinhuis rig test` and `seinhuis rig bench` do."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from firmware_py.cli.progress import working
from firmware_py.files.problems import BadInput, Place
from firmware_py.relay.terminals import ANSWER_LAMPS, Terminal
from firmware_py.wiring.controls import controls_of
from hil_rig.hil.bench import Bench
from hil_rig.hil.looks import NoWire
from hil_rig.hil.needs import needs_of
from hil_rig.hil.reports import write_junit, write_vcd
from hil_rig.hil.session import Result, Session
from hil_rig.hil.terminals import post
from hil_rig.scenario.script import Script

_FOR_THE_START = (
    *("release", "reset", "key_normal", "vacant", "east_button", "west_button"),
    *("throw_normal", "withdraw", "lock", "choose_herr", "selector_bvlo", "group_button", "earth_button"),
)
_LOG_LINES_SHOWN = 8


class Proceedings:
    """Prints each result as it comes, and keeps them for the files."""

    def __init__(self, say: Callable[[str], object]) -> None:
        self._say = say
        self._results: list[Result] = []
        self._edges: dict[Terminal, list[int]] = {}

    @property
    def failures(self) -> int:
        return sum(result.failure is not None for result in self._results)

    @contextmanager
    def saved(self, junit: Path | None, vcd: Path | None) -> Iterator[None]:
        """The files are opened first, so that a bad name does not cost a whole run."""
        with ExitStack() as stack:
            junit_file = junit and stack.enter_context(_created(junit, "--junit", ".xml"))
            vcd_file = vcd and stack.enter_context(_created(vcd, "--vcd", ".vcd"))
            try:
                yield
            finally:
                if junit_file:
                    write_junit(junit_file, self._results)
                if vcd_file:
                    write_vcd(vcd_file, self._edges)
        self._say(f"{len(self._results) - self.failures} passed, {self.failures} failed")

    def perform(self, session: Session, scripts: Sequence[Script], log: Callable[[], str] = str) -> None:
        with session.running():
            for number, script in enumerate(scripts, 1):
                with working(f"{number} of {len(scripts)}: {script.path}"):
                    self._results.append(result := session.perform(script))
                self._edges = session.edges()
                self._say(
                    f"FAILED {result.failure}"
                    if result.failure
                    else f"ok     {script.path} ({result.seconds:.1f} s)"
                )
                for line in log().splitlines()[-_LOG_LINES_SHOWN:] if result.failure else ():
                    self._say(f"  controller: {line}")
                for measure in result.measures:
                    self._say(f"       {measure}")

    def on_a_bench(self, scripts: Sequence[Script], driver: str, speed: float, *, relays: bool) -> None:
        with Bench(scripts[0].layout, driver, speed, _wires_for(scripts), relays=relays) as bench:
            session = Session(scripts[0].layout, bench.rig_file, speed)
            session.check(scripts)
            bench.start_controller()
            self.perform(session, scripts, lambda: bench.log)


def _wires_for(scripts: Sequence[Script]) -> set[Terminal]:
    """Only these are wired, since every further board costs time on an emulated bus."""
    interlocking = scripts[0].rig.controller.interlocking
    wires = {post("supply"), *ANSWER_LAMPS.values()}
    wires |= {each for each in controls_of(interlocking.plan) if each.part in _FOR_THE_START}
    wires |= {each for each in interlocking.rack.outputs if each.kind == "point"}
    for script in scripts:
        for step in script.steps:
            with suppress(NoWire):
                wires |= {need[0] for need in needs_of(step.action, script.rig.controller.interlocking)}
    # What a scenario can leave behind, the start must be able to undo.
    undone_by = {"stop_button": "resume", "earth_fault": "earth_reset", "earth_test": "earth_reset"}
    return wires | {post(cure) for cause, cure in undone_by.items() if post(cause) in wires}


def _created(path: Path, option: str, suffix: str) -> TextIO:
    if path.suffix.lower() != suffix:
        raise BadInput.at(Place(str(path), 1), f"{option} would overwrite this; name a {suffix} file")
    try:
        return path.open("w", encoding="utf-8")
    except OSError as error:
        raise BadInput.at(Place(str(path), 1), f"cannot write this file: {error.strerror}") from None
