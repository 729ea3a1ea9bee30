"""An emulated bench: a real `seinhuis run` and the rig, each on emulated boards, with a harness between."""

import subprocess
import sys
import time
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from firmware_py.commissioning.writing import Terminals, wiring_text
from firmware_py.files.problems import BadInput, Place, hint
from firmware_py.interlocking import compile_plan
from firmware_py.plan.model import Plan
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime.locks import SCOPE
from firmware_py.wiring.load import load_wiring
from firmware_py.wiring.model import Pin
from hil_rig.emulators.banks import Bank, bank_for, bank_kinds, environment_for
from hil_rig.hil.harness import End, Harness
from hil_rig.hil.layouts import load_for_the_rig
from hil_rig.hil.rig_file import load_rig_file
from hil_rig.hil.rig_writer import rig_text
from hil_rig.hil.speed import faster_layout
from hil_rig.hil.terminals import inputs_of, outputs_of

_SEINHUIS = (sys.executable, "-P", "-c", "from firmware_py.cli import main; main()")
_OTHER_BOARDS = "cmri"
"""For the rig, and for what does not fit on the boards that were asked for."""
_STARTS_WITHIN = 120
_STOPS_WITHIN = 10


def drivers_with_inputs() -> list[str]:
    return [driver for driver, kind in bank_kinds().items() if kind.has_inputs]


class Bench:
    """Use in a `with`. It has only the `wanted` terminals and the vital ones, or else them all."""

    def __init__(
        self,
        layout: Path,
        driver: str,
        speed: float,
        wanted: Collection[Terminal] | None = None,
        *,
        relays: bool = False,
    ) -> None:
        if driver not in (known := drivers_with_inputs()):
            raise BadInput.of_option("--driver", f"no emulated {driver} has inputs{hint(driver, known)}")
        self.process: subprocess.Popen[bytes] | None = None
        with ExitStack() as self._stack:
            self._folder = Path(self._stack.enter_context(TemporaryDirectory(prefix="seinhuis-bench-")))
            self.layout = self._write(layout.name, faster_layout(layout, speed), "layout")
            plan = load_for_the_rig(self.layout)
            self.banks: list[Bank] = []
            """The controller's."""
            self.wiring = self._write("wiring.yaml", self._wire(plan, driver, wanted))
            wiring = load_wiring(self.wiring, plan)
            contacts, loads = inputs_of(wiring), outputs_of(wiring)
            self.rig_bank = self._bank("rig", _OTHER_BOARDS, len(loads), len(contacts) + 1)
            text = rig_text(wiring, self.rig_bank.boards, relays=relays, power_cut=True)
            self.rig_file = self._write("rig.yaml", text)
            rig = load_rig_file(self.rig_file, compile_plan(plan))
            self.harness = Harness(
                _ends(self.banks, loads) | _ends([self.rig_bank], rig.drives),
                _ends(self.banks, contacts) | _ends([self.rig_bank], rig.sees),
                {each: output for each, output in wiring.interlocking.rack.outputs.items() if each in loads},
                lambda is_cut: self._end(kill=True) if is_cut else self._launch(),
            )
            self._arguments = ["run", self.layout, self.wiring, "--state", self._folder / "state"]
            self._stack.callback(self._end)
            self._stack.enter_context(self.harness.carrying())
            self._stack = self._stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def log(self) -> str:
        """All that the controller has printed."""
        return (self._folder / "log").read_text(encoding="utf-8", errors="replace")

    def start_controller(self) -> None:
        """Raises BadInput if it does not come up."""
        self._launch()
        end = time.monotonic() + _STARTS_WITHIN
        while " is running" not in self.log:
            if self.process is None or self.process.poll() is not None or time.monotonic() > end:
                raise BadInput.at(Place("seinhuis run", 0), f"it did not come up:\n{self.log}")
            time.sleep(0.05)

    def start_echo(self, *options: str) -> None:
        """The far end of the self-test takes the controller's place."""
        self._arguments = ["rig", "echo", self.layout, self.wiring, *options]
        self._launch()

    def _launch(self) -> None:
        with (self._folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [*_SEINHUIS, *map(str, self._arguments)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment_for(*self.banks) | {SCOPE: str(self._folder)},
            )

    def _end(self, *, kill: bool = False) -> None:
        if process := self.process:
            process.kill() if kill else process.terminate()
            try:
                process.wait(_STOPS_WITHIN)
            except subprocess.TimeoutExpired:
                self._end(kill=True)

    def _write(self, name: str, text: str, folder: str = "") -> Path:
        path = self._folder / folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def _bank(self, name: str, driver: str, inputs: int, outputs: int) -> Bank:
        (folder := self._folder / name).mkdir(exist_ok=True)
        return self._stack.enter_context(bank_for(driver, folder, inputs, outputs))

    def _wire(self, plan: Plan, driver: str, wanted: Collection[Terminal] | None) -> str:
        terminals = Terminals(plan)
        chosen = [
            each for each in terminals.all if wanted is None or each in wanted or each in terminals.vital
        ]
        outputs = sum(each in terminals.outputs for each in chosen) + 2
        inputs = len(chosen) - outputs + 2
        share = 1.0
        while not self.banks:
            try:
                self.banks.append(self._bank("own", driver, round(inputs * share), int(outputs * share**2)))
            except ValueError:
                share *= 0.9
            except OSError as error:
                raise BadInput.of_option("--driver", f"{driver} cannot be emulated here: {error}") from None

        def text() -> str:
            return wiring_text(
                plan,
                {name: board for bank in self.banks for name, board in bank.boards.items()},
                chosen,
                inputs=[pin for bank in self.banks for pin in bank.inputs],
                outputs=[pin for bank in self.banks for pin in bank.outputs],
            )

        try:
            return text()
        except BadInput:
            self.banks.append(self._bank("more", _OTHER_BOARDS, inputs - len(self.banks[0].inputs), outputs))
            return text()


def _ends(banks: Sequence[Bank], pins: Mapping[Terminal, Pin]) -> dict[Terminal, End]:
    by_board = {name: bank for bank in banks for name in bank.boards}
    return {
        terminal: End(by_board[pin.board.name], str(pin), pin.active_high) for terminal, pin in pins.items()
    }
