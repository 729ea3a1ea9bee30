"""`seinhuis run` in a process of its own, with its recorder and panel, and the plant on its boards."""

import asyncio
import os
import re
import socket
import sys
import time
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, asynccontextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from firmware_py.commissioning.writing import Terminals, wiring_text
from firmware_py.files.examples import find_example
from firmware_py.plan.load import load_plan
from firmware_py.relay.terminals import Terminal
from firmware_py.wiring.load import load_wiring
from firmware_py.wiring.model import Fitted, Pin, Wiring
from hil_rig.bench import subject
from hil_rig.bench.board import PINS, WRITTEN_AT, SocketBoard
from hil_rig.plant.plant import Plant
from hil_rig.virtual import vital_outputs

# Only so that nobody waits. The circuits are the same.
_QUICK = "timing: {scale: 0.01, track_pickup: 0.4}\n"
_PLANT_PERIOD = 0.05


def socket_pair() -> tuple[socket.socket, socket.socket]:
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    ours.setblocking(False)
    return ours, theirs


class Installation:
    address = ""
    """Of the panel."""
    clock_began = seconds_to_start = 0.0
    process: asyncio.subprocess.Process

    def __init__(self, wiring: Wiring, sockets: list[socket.socket]) -> None:
        self.wiring, self.plan = wiring, wiring.interlocking.plan
        self.plant = Plant(self.plan, vital_outputs(wiring.interlocking))
        self.watchers: dict[Terminal, Callable[[bool, float], object]] = {}
        """Told the level of an output that has changed, and when it was written."""
        self._sockets = dict(zip(wiring.boards, sockets, strict=True))
        self._inputs = {fitted: bytearray(PINS) for fitted in wiring.boards}
        self._outputs = {fitted: bytes(PINS) for fitted in wiring.boards}
        self._terminals = {(pin.board, _place(pin)): terminal for terminal, pin in wiring.outputs.items()}
        self._changed: dict[Terminal, bool] = {}
        self._began = time.monotonic()

    def report(self) -> float:
        """Gives the boards the contacts that have moved. Returns the time at which it began to send."""
        boards = {}
        for terminal, is_closed in self.plant.moved_contacts().items():
            if wire := self.wiring.inputs.get(terminal):
                boards[wire.front.board] = levels = self._inputs[wire.front.board]
                levels[_place(wire.front)] = is_closed
        sent = time.monotonic()
        for fitted, levels in boards.items():
            self._sockets[fitted].send(levels)
        return sent

    async def simulate(self) -> None:
        with ExitStack() as stack:
            for fitted, each in self._sockets.items():
                asyncio.get_running_loop().add_reader(each, self._take_outputs, fitted)
                stack.callback(asyncio.get_running_loop().remove_reader, each)
            while True:
                self.plant.advance(int((time.monotonic() - self._began) * 1000))
                changed, self._changed = self._changed, {}
                self.plant.drive(
                    changed, [bool(self._outputs[pin.board][_place(pin)]) for pin in self.wiring.heartbeats]
                )
                self.report()
                await asyncio.sleep(_PLANT_PERIOD)

    def _take_outputs(self, fitted: Fitted) -> None:
        data = self._sockets[fitted].recv(WRITTEN_AT.size + PINS)
        (written,), before, self._outputs[fitted] = (
            WRITTEN_AT.unpack_from(data),
            self._outputs[fitted],
            data[-PINS:],
        )
        for place, (was, level) in enumerate(zip(before, self._outputs[fitted], strict=True)):
            if was != level and (terminal := self._terminals.get((fitted, place))):
                self._changed[terminal] = bool(level)
                if watcher := self.watchers.get(terminal):
                    watcher(bool(level), written)


def _place(pin: Pin) -> int:
    return int(pin.name[1:]) - 1


@asynccontextmanager
async def installed(layout: str, *, boards_report: bool) -> AsyncIterator[Installation]:
    with TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        _offer_driver(folder)
        stack.enter_context(patch.object(sys, "path", [*sys.path, name]))
        files = folder / "layout.yaml", folder / "wiring.yaml"
        files[0].write_text(find_example("layouts", layout).read_text() + _QUICK)
        plan = load_plan(files[0])
        terminals = Terminals(plan)
        outputs = sum(each in terminals.outputs for each in terminals.vital)
        count = max(outputs, len(terminals.vital) - outputs) // PINS + 1
        ours, theirs = zip(*(map(stack.enter_context, socket_pair()) for _ in range(count)), strict=True)
        descriptors = [each.fileno() for each in theirs]
        boards = {
            f"b{each}": {"driver": "bench", "descriptor": each, "reports": boards_report}
            for each in descriptors
        }
        files[1].write_text(wiring_text(plan, boards))
        installation = Installation(load_wiring(files[1], plan), list(ours))
        started = time.monotonic()
        installation.process = process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", subject.__name__, "run", *files, "--port", "0", "--state", folder),
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            pass_fds=descriptors,
        )
        async with asyncio.TaskGroup() as group:
            simulation, has_panel = group.create_task(installation.simulate()), asyncio.Event()
            log = group.create_task(_read_log(installation, has_panel))
            try:
                await has_panel.wait()
                installation.seconds_to_start = time.monotonic() - started
                yield installation
            finally:
                log.cancel()
                with suppress(ProcessLookupError):
                    process.terminate()
                await process.wait()
                simulation.cancel()


def _offer_driver(folder: Path) -> None:
    """As another package would."""
    (package := folder / "bench-0.dist-info").mkdir()
    (package / "METADATA").write_text("Name: bench\nVersion: 0\n")
    entry = f"bench = {SocketBoard.__module__}:{SocketBoard.__name__}"
    (package / "entry_points.txt").write_text(f"[seinhuis.boards]\n{entry}\n")


async def _read_log(installation: Installation, has_panel: asyncio.Event) -> None:
    assert installation.process.stdout
    async for data in installation.process.stdout:
        if found := re.search(r"The clock began at (\S+)", line := data.decode()):
            installation.clock_began = float(found[1])
        elif found := re.search(r"http://\S+", line):
            installation.address = found[0]
            has_panel.set()
        elif "TRIPPED" in line:
            raise RuntimeError(line)
    raise RuntimeError(f"seinhuis ended with status {await installation.process.wait()}")
