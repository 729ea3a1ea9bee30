"""A chain of controllers on one mosquitto, each in a process of its own with its two channels. Linux only."""

import asyncio
import logging
import multiprocessing
import os
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path
from threading import Barrier, BrokenBarrierError, Lock
from typing import NamedTuple

from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.relay.terminals import Terminal
from firmware_py.remote.link import mqtt_link
from firmware_py.remote.neighbours import carrying
from firmware_py.remote.settings import MqttSettings
from hil_rig.emulators.mosquitto import Mosquitto
from hil_rig.realtime import RealTimeRig
from hil_rig.usage import cpu_ms

_KEY = b"the key of the benchmark"
_SECONDS, _VEHICLE_STAYS = 20, 2
_START_WITHIN = 120


class Share(NamedTuple):
    """Of one controller, in one second."""

    scans: float
    sent: float
    received: float
    sent_bytes: float
    cpu_ms: float
    unheard: float
    """Scans in which a neighbour was not heard."""

    @property
    def messages_a_scan(self) -> float:
        return (self.sent + self.received) / self.scans

    @property
    def cpu_ms_a_scan(self) -> float:
        return self.cpu_ms / self.scans


class Chain(NamedTuple):
    between_two: Share
    """The median of those with two neighbours."""
    messages: float
    unheard: float
    broker_cpu_ms: float


def chain_layout(count: int) -> str:
    track, lines = ["exit: West", "{section: WT}"], []
    for post in range(1, count + 1):
        track += [f"{{signal: E{post}, facing: east}}", f"{{section: S{post}T}}"]
        track += [f"{{signal: W{post}, facing: west}}"]
        if post < count:
            west, east = f"A{post}T", f"B{post}T"
            track += [f"{{section: {west}}}", f"{{signal: K{post}, facing: east, kind: block}}"]
            track += [f"{{signal: L{post}, facing: west, kind: block}}", f"{{section: {east}}}"]
            divided = f"{{west: Post{post}, east: Post{post + 1}, at: {east}}}"
            options = f"system: reversible, normal: east, divided: {divided}"
            lines += [f"Line{post}: {{sections: [{west}, {east}], {options}}}"]
    track += ["{section: ET}", "exit: East"]
    head = ["format: 1", "name: Chain", "tracks:", "  main:"]
    return "\n".join(
        [*head, *(f"    - {each}" for each in track), "lines:", *(f"  {each}" for each in lines)]
    )


class _Post(RealTimeRig):
    """Its plant stands still, so that only the controller takes CPU time."""

    async def _simulate(self) -> None:
        return

    def _count(self, counts: Counter[str]) -> None:
        links = self.runtime.links
        send, receive = links.send, links.receive

        def sent(neighbour: str, payload: bytes) -> None:
            counts.update(sent=1, sent_bytes=len(payload))
            send(neighbour, payload)

        def received(neighbour: str, payload: bytes, now: int) -> bool:
            counts.update(received=1)
            return receive(neighbour, payload, now)

        links.send, links.receive = sent, received  # type: ignore[method-assign]
        self.runtime.scan_listeners.append(
            lambda _: counts.update(scans=1, unheard=any(links.troubles().values()))
        )

    def _check(self) -> bool:
        if trip := self.controller.trip:
            raise RuntimeError(f"{self.controller.plan.controller} tripped: {trip}")
        return False

    async def measure(self, settings: MqttSettings, together: Barrier, turn: Lock) -> Share:
        runtime, counts = self.runtime, Counter[str]()
        own = [each for each in self.controller.plan.sections.values() if each.line and not each.is_far]
        async with AsyncExitStack() as stack:
            # One at a time, since twenty starts at once would starve the channels of two cores.
            with turn:
                await stack.enter_async_context(self.running())
            await asyncio.to_thread(together.wait, _START_WITHIN)
            await stack.enter_async_context(mqtt_link(runtime, settings))
            await stack.enter_async_context(carrying(runtime, settings))
            async with asyncio.timeout(_SECONDS):
                await runtime.until(lambda: self._check() or not any(runtime.links.troubles().values()))
            await asyncio.to_thread(together.wait, _START_WITHIN)
            processes = [os.getpid(), *(each.pid for each in runtime.channels.processes.values())]
            self._count(counts)
            began, cpu_before = time.monotonic(), cpu_ms(*processes)
            for count in range(_SECONDS // _VEHICLE_STAYS):
                self._give_contacts({Terminal("section", each.name, "clear"): count % 2 == 1 for each in own})
                await asyncio.sleep(_VEHICLE_STAYS)
            totals = dict[str, float](counts, cpu_ms=cpu_ms(*processes) - cpu_before)
            seconds = time.monotonic() - began
            await asyncio.to_thread(together.wait, _START_WITHIN)
            self._check()
        return Share(*(totals.get(each, 0) / seconds for each in Share._fields))


def _work(layout: Path, name: str, url: str, together: Barrier, turn: Lock) -> Share:
    post = _Post(compile_plan(load_plan(layout).parts[name]), key=_KEY)
    logging.disable(logging.WARNING)
    together.wait(_START_WITHIN)
    try:
        return asyncio.run(post.measure(MqttSettings(url, name), together, turn))
    except Exception:
        together.abort()
        raise


def measure(count: int) -> Chain:
    context = multiprocessing.get_context("spawn")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (layout := folder / "chain.yaml").write_text(chain_layout(count))
        broker = Mosquitto(folder)
        stack.callback(broker.kill)
        broker.launch()
        assert broker.process
        manager = stack.enter_context(context.Manager())
        together, turn = manager.Barrier(count + 1), manager.Lock()
        pool = stack.enter_context(ProcessPoolExecutor(count, context))
        jobs = [
            pool.submit(_work, layout, name, broker.url, together, turn) for name in load_plan(layout).parts
        ]
        try:
            for _ in ("compiled", "released", "heard"):
                together.wait(_START_WITHIN)
            began, cpu_before = time.monotonic(), cpu_ms(broker.process.pid)
            together.wait(_START_WITHIN)
        except BrokenBarrierError:
            raise RuntimeError(
                f"the chain did not run: { {repr(job.exception()) for job in jobs} }"
            ) from None
        broker_cpu_ms = (cpu_ms(broker.process.pid) - cpu_before) / (time.monotonic() - began)
        shares = [job.result() for job in jobs]
    return Chain(
        Share(*map(statistics.median, zip(*shares[1:-1], strict=True))),
        sum(each.sent for each in shares),
        sum(each.unheard for each in shares),
        broker_cpu_ms,
    )
