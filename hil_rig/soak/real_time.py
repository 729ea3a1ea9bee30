"""Traffic on the real runtime, with its channel processes, the recorder and a panel."""

import asyncio
import logging
import os
import tempfile
import time
from collections import Counter
from contextlib import AsyncExitStack
from pathlib import Path

from aiohttp import ClientSession, ClientWebSocketResponse

from firmware_py.cli.services import Services
from firmware_py.cli.serving import served
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.runtime.console import Console
from hil_rig.plant.rig import give_release
from hil_rig.plant.wires import HEARTBEAT_RELAY_DROPS_AFTER
from hil_rig.realtime import RealTimeRig
from hil_rig.soak.dispatcher import Dispatcher
from hil_rig.soak.findings import Findings, SoakError
from hil_rig.soak.flashes import FlashTimer
from hil_rig.soak.load import Load
from hil_rig.soak.lookout import REACTION_TIME, check_unharmed, false_promises
from hil_rig.soak.memory import Memory

log = logging.getLogger("seinhuis")

_MEMORY_SAMPLES = 60


class _Watch:
    """Looks after every scan for what restricts the railway without a cause."""

    def __init__(self, rig: RealTimeRig) -> None:
        self._rig = rig
        self.troubles: Counter[str] = Counter()
        self._present: set[str] = set()
        self.scans, self.longest_gap, self._scanned_at = 0, 0.0, time.monotonic()

    def scan(self, _: object) -> None:
        rig, now = self._rig, time.monotonic()
        self.scans += 1
        gap, self._scanned_at = now - self._scanned_at, now
        self.longest_gap = max(self.longest_gap, gap)
        present = {f"alarm: {each}" for each in rig.runtime.alarms.current}
        # The plant shares the event loop, so it would miss a stall of that.
        if not rig.plant.wires.heartbeat_relays_are_up or gap * 1000 >= HEARTBEAT_RELAY_DROPS_AFTER:
            present.add("the heartbeat relays dropped")
        if not rig.controller.desk.view.up(rig.plant.plan.post, "POSPR"):
            present.add("the interlocking needed a release")
        for trouble in present - self._present:
            log.warning("%s", trouble)
            self.troubles[trouble] += 1
        self._present = present


async def _visit(socket: ClientWebSocketResponse, findings: Findings) -> None:
    findings.figures["messages to the panel's visitor"] = 0
    await socket.send_json({"type": "hello"})
    async for _ in socket:
        findings.figures["messages to the panel's visitor"] += 1
    findings.failures.append("the panel dropped its visitor")


async def _work(rig: RealTimeRig, seconds: float, seed: int, findings: Findings) -> None:
    channels = [each.pid for each in rig.runtime.channels.processes.values() if each.pid]
    dispatcher, memory, load = Dispatcher(rig, seed), Memory(*channels), Load()
    flashes, watch = FlashTimer(rig.runtime), _Watch(rig)
    rig.runtime.scan_listeners.append(watch.scan)
    began = sample_at = time.monotonic()
    promises: set[str] = set()
    try:
        while (now := time.monotonic()) < began + seconds:
            check_unharmed(rig)
            before, promises = promises, set(false_promises(rig.plant))
            if kept := before & promises:
                raise SoakError(f"unsafe: {min(kept)}")
            if not rig.controller.desk.view.up(rig.plant.plan.post, "POSR"):
                give_release(rig.controller)
            dispatcher.step()
            if now >= sample_at:
                sample_at += seconds / _MEMORY_SAMPLES
                memory.sample()
                load.sample()
            await asyncio.sleep(REACTION_TIME / 1000)
        check_unharmed(rig)
        memory.judge(findings)
    except SoakError as error:
        findings.failures.append(str(error))
    rig.runtime.scan_listeners.remove(watch.scan)
    findings.failures += (f"{trouble} ({count} times)" for trouble, count in watch.troubles.items())
    findings.figures |= {
        "seconds on the clock": time.monotonic() - began,
        **load.figures,
        **dispatcher.figures,
        "scans": watch.scans,
        "ms between two scans, at most": watch.longest_gap * 1000,
    }
    flashes.judge(findings, began, time.monotonic())


async def on_the_clock(layout: Path, seconds: float, seed: int) -> Findings:
    """The layout's first crossing must be an Aki, whose lamps are timed."""
    findings = Findings(f"real time on {layout.stem}, seed {seed}")
    rig, cpu_before = RealTimeRig(compile_plan(load_plan(layout))), sum(os.times()[:4])
    console = Console(rig.runtime, asyncio.Event())
    with tempfile.TemporaryDirectory() as folder:
        async with AsyncExitStack() as stack:
            options = Services(port=0, record=Path(folder))
            address = await stack.enter_async_context(
                served(rig.running(), rig.runtime, console, layout, options)
            )
            session = await stack.enter_async_context(ClientSession())
            socket = await stack.enter_async_context(session.ws_connect(f"{address}ws"))
            stack.callback(asyncio.create_task(_visit(socket, findings)).cancel)
            await _work(rig, seconds, seed, findings)
        findings.figures["kB recorded"] = _kilobytes_in(Path(folder))
    findings.figures["CPU seconds, with the channels and the plant"] = sum(os.times()[:4]) - cpu_before
    return findings


def _kilobytes_in(folder: Path) -> int:
    return sum(each.stat().st_size for each in folder.rglob("*") if each.is_file()) // 1000
