"""Finds ABC, and puts one question to it."""

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from firmware_py.proof.aig import FALSE, Aig

_NAMES = ("yosys-abc", "abc", "berkeley-abc")
# The system cannot wait for more than 24 days.
_LONGEST_WAIT = 24 * 24 * 3600
_SIMPLIFY = "scorr; dc2; dretime; dc2"
_TOO_MANY_TO_SIMPLIFY = 40_000
_SECONDS_FOR_A_TRY = 120
_EARLY_FRAMES = 8


class NoAbc(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"{cause} Get it with 'pip install pyosys', or put one of {', '.join(_NAMES)} on the PATH "
            "(on Debian and Raspberry Pi OS: 'sudo apt install berkeley-abc'), or set SEINHUIS_ABC to it."
        )


class Undecided(Exception):
    """ABC gave no answer. The message says why."""


@dataclass(frozen=True)
class Trace:
    high_inputs: list[list[int]]
    """For each frame. The output is high in the last."""


def find_abc() -> Path:
    if chosen := os.environ.get("SEINHUIS_ABC"):
        if found := shutil.which(chosen):
            return Path(found)
        raise NoAbc(
            f"SEINHUIS_ABC names {chosen}, which is not a program. The proof needs the model checker ABC."
        )
    package = importlib.util.find_spec("pyosys")
    folders = [*((package and package.submodule_search_locations) or ()), *os.get_exec_path()]
    for name in _NAMES:
        if found := shutil.which(name, path=os.pathsep.join(folders)):
            return Path(found)
    raise NoAbc("The proof needs the model checker ABC, and none was found.")


class Abc:
    """Every question shares one deadline. May be used from several threads."""

    def __init__(self, seconds: float, program: Path | None = None) -> None:
        self._program = program or find_abc()
        self._deadline = time.monotonic() + seconds
        self._running: set[subprocess.Popen[str]] = set()
        self._lock = threading.Lock()
        # Recent versions have a solver that is about twice as fast on these circuits.
        self._pdr = "pdr -s -f" if "GipSAT" in self._run("pdr -h", Path(), 10) else "pdr"

    def stop(self) -> None:
        """End every question, and refuse all later ones."""
        with self._lock:
            self._deadline = 0
            for process in self._running:
                process.kill()

    def reach(self, aig: Aig, output: int) -> Trace | None:
        """A run in which the output goes high, or None if there is proved to be none."""
        if aig.size > _TOO_MANY_TO_SIMPLIFY:
            # Simplifying works on all of the graph, and pdr only on what it needs.
            with suppress(Undecided):
                return self._ask(aig, [output], f"{self._pdr} -T {_SECONDS_FOR_A_TRY}", "Property proved")
        try:
            return self._ask(aig, [output], f"{_SIMPLIFY}; {self._pdr}", "Property proved")
        except Undecided:
            # The faster solver gives up on a circuit that simplifying has left with no latches.
            return self._ask(aig, [output], "pdr", "Property proved")

    def reach_soonest(self, aig: Aig, output: int, frames: int) -> Trace | None:
        """The shortest such run, or None if there is none of so many frames."""
        return self._ask(aig, [output], f"dc2; bmc3 -F {frames}", "No output asserted|Explored all")

    def reach_early(self, aig: Aig, outputs: Sequence[int]) -> Trace | None:
        """A short run in which one of the outputs goes high. None proves nothing."""
        return self._ask(
            aig, outputs, f"bmc3 -F {_EARLY_FRAMES} -T {_SECONDS_FOR_A_TRY}", "No output asserted"
        )

    def satisfy(self, aig: Aig, outputs: Sequence[int]) -> Trace | None:
        """For a graph with no latches: inputs that make one of the outputs high, or None if there are none.

        ABC takes the outputs in turn and keeps what it learns, which is far quicker than one gate over all.
        """
        # On giving up it says the same of 0 frames.
        return self._ask(aig, outputs, "bmc3 -F 1", "No output asserted in 1 frames|Explored all")

    def _ask(self, aig: Aig, outputs: Sequence[int], commands: str, no: str) -> Trace | None:
        if all(output == FALSE for output in outputs):
            return None
        data, inputs = aig.to_aiger(outputs)
        with tempfile.TemporaryDirectory(prefix="seinhuis-") as name:
            folder = Path(name)
            (folder / "model.aig").write_bytes(data)
            script = f"read model.aig; {commands}; write_cex -a trace"
            printed = self._run(script, folder, self._deadline - time.monotonic())
            if found := re.search(r"was asserted in frame +(\d+)", printed):
                return _read_trace(folder / "trace", inputs, int(found[1]) + 1)
        if re.search(no, printed):
            return None
        raise Undecided(f"ABC ended without an answer: {' '.join(printed.split()[-30:])}")

    def _run(self, script: str, folder: Path, seconds: float) -> str:
        with self._lock:
            if seconds <= 0 or self._deadline == 0:
                raise Undecided("the time ran out")
            try:
                # -s: a start-up file of the user's must not redefine our commands.
                process = subprocess.Popen(
                    [self._program.absolute(), "-s", "-c", script],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    text=True,
                    errors="replace",
                )
            except OSError as error:
                raise NoAbc(f"{self._program} cannot be run: {error.strerror}.") from None
            self._running.add(process)
        try:
            return process.communicate(timeout=min(seconds, _LONGEST_WAIT))[0]
        except subprocess.TimeoutExpired:
            raise Undecided("the time ran out") from None
        finally:
            process.kill()
            process.communicate()
            with self._lock:
                self._running.discard(process)


def _read_trace(path: Path, inputs: list[int], frames: int) -> Trace:
    """The latches' starting values come first, then one line of bits for each frame."""
    lines = [line.partition("#")[0].strip() for line in path.read_text().split("\n")] if path.exists() else []
    rows = lines[1 : 1 + frames]
    if len(rows) != frames or any(len(row) != len(inputs) for row in rows):
        raise Undecided("ABC's counterexample could not be read")
    return Trace([[each for each, bit in zip(inputs, row, strict=True) if bit == "1"] for row in rows])
