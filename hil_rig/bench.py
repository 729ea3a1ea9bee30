"""`make bench`: compiling, scans and memory on the yards; virtual time; the panel; the proof; a chain."""

import asyncio
import multiprocessing
import os
import platform
import random
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from firmware_py.desk.answer import Refusal
from firmware_py.files.examples import find_example
from firmware_py.interlocking import Interlocking, compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import ends_from
from firmware_py.proof.abc import Abc
from firmware_py.proof.prover import Prover
from firmware_py.vital.channel import CHANNELS, Channel
from firmware_py.vital.messages import Request
from hil_rig import bench_chain
from hil_rig.virtual import VirtualRig

_VIRTUAL_SECONDS = 30
_CHAINS, _GROWTH = (3, 20), 1.2
_PROOF_SECONDS = {"yard-20": 10, "double-line": 60, "yard-100": 120, "venlo": 300}


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    limit: float | None = None

    def __str__(self) -> str:
        verdict = "" if self.limit is None else f"limit {self.limit:g}: {'met' if self.is_met else 'NOT MET'}"
        return f"  {self.what:<52} {self.value:>9.{0 if self.value >= 100 else 2}f} {self.unit:<3} {verdict}"

    @property
    def is_met(self) -> bool:
        return self.limit is None or self.value <= self.limit


def _compile(name: str) -> Interlocking:
    return compile_plan(load_plan(find_example("layouts", name)))


def _busy_day(interlocking: Interlocking) -> list[list[Request]]:
    """The requests of every scan while routes are set and sections occupied at random, ten a second."""
    rig, plan, chance = VirtualRig(interlocking), interlocking.plan, random.Random(1)
    scans: list[list[Request]] = []
    rig.on_scan = scans.append
    rig.start_released()
    signals, sections = list(plan.signals.values()), list(plan.sections.values())
    for _ in range(_VIRTUAL_SECONDS * 10):
        signal = chance.choice(signals)
        try:
            rig.controller.desk.route(signal, chance.choice(ends_from(signal)))
        except Refusal:
            rig.plant.detectors.operate([chance.choice(sections)], chance.random() < 0.2)
        rig.scan()
        rig.run_for(100)
    if rig.controller.trip:
        raise RuntimeError(f"the controller tripped: {rig.controller.trip}")
    return scans


def _yard(name: str, compile_limit: float | None, scan_limit: float | None) -> list[Figure]:
    started = time.perf_counter()
    interlocking = _compile(name)
    compiled = time.perf_counter()
    channels, start_times = [], []
    for channel in CHANNELS:
        before = time.perf_counter()
        channels.append(Channel(channel, interlocking.netlist.program))
        start_times.append(time.perf_counter() - before)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    figures = [
        Figure("relays, safety properties included", len(interlocking.netlist.relays), ""),
        Figure(
            "load, compile and start the slower channel",
            compiled - started + max(start_times),
            "s",
            compile_limit,
        ),
        Figure("peak memory, controller and both channels in one", megabytes, "MB"),
    ]
    scans = _busy_day(interlocking)
    for index, each in enumerate(channels):
        times = []
        for requests in scans:
            before = time.perf_counter()
            each.scan(requests[index])
            times.append((time.perf_counter() - before) * 1000)
        figures += [
            Figure(f"scan of channel {CHANNELS[index]}, median", statistics.median(times), "ms", scan_limit),
            Figure(
                f"scan of channel {CHANNELS[index]}, 99th percentile",
                statistics.quantiles(times, n=100)[-1],
                "ms",
            ),
        ]
    return figures


def _virtual_time() -> list[Figure]:
    """Trains through the main line and the loop in turn."""
    started = time.perf_counter()
    rig = VirtualRig(_compile("passing-loop"))
    rig.on_change = lambda changes: None
    rig.start_released()
    plan, desk = rig.plant.plan, rig.controller.desk
    for number, starter in enumerate(["8", "10", "8"]):
        desk.route(plan.signals["2"], plan.signals[starter])
        desk.route(plan.signals[starter], plan.exits["East"])
        rig.plant.add_train(str(number), plan.exits["West"], km_an_hour=100)
        rig.run_for(200_000)
        if rig.plant.trains or rig.controller.trip:
            raise RuntimeError("a train did not get through")
    return [Figure("ten minutes, with three trains running through", time.perf_counter() - started, "s", 2)]


def _panel() -> list[Figure]:
    from hil_rig.bench_panel import delays

    received, painted = asyncio.run(delays("yard-100"))
    return [
        Figure("a change reaches the last of 19 sockets, median", statistics.median(received), "ms"),
        Figure("the same, worst", max(received), "ms", 100),
        Figure("it is painted in Chromium, median", statistics.median(painted), "ms"),
        Figure("the same, worst", max(painted), "ms", 100),
    ]


def _proof(name: str, limit: float) -> list[Figure]:
    started = time.perf_counter()
    if not Prover(_compile(name), Abc(600)).prove().is_proved:
        raise RuntimeError(f"{name} was not proved")
    return [Figure("load, compile and prove", time.perf_counter() - started, "s", limit)]


def _chains() -> list[Figure]:
    short, long = map(bench_chain.measure, _CHAINS)
    figures = []
    for count, (share, messages, unheard, broker_cpu_ms) in zip(_CHAINS, (short, long), strict=True):
        figures += [
            Figure(f"of {count}: scans of one with two neighbours", share.scans, "/s"),
            Figure("  messages that it sends and gets in a scan", share.messages_a_scan, ""),
            Figure("  its CPU time for a scan, with both channels", share.cpu_ms_a_scan, "ms"),
            Figure("  a message", share.sent_bytes / share.sent, "B"),
            Figure("  messages of all", messages, "/s"),
            Figure("  the broker's CPU time for each", 1000 * broker_cpu_ms / messages, "us"),
            Figure("  scans in which a neighbour was not heard", unheard, "/s", 0),
        ]
    one, other = short.between_two, long.between_two
    return [
        *figures,
        Figure("long to short: messages in a scan", other.messages_a_scan / one.messages_a_scan, "", _GROWTH),
        Figure("long to short: CPU time for a scan", other.cpu_ms_a_scan / one.cpu_ms_a_scan, "", _GROWTH),
    ]


def main() -> int:
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    figures = []
    # A fresh process for each, so that its peak memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        jobs = {
            "yard-100": pool.submit(_yard, "yard-100", 2, 2),
            "yard-1000": pool.submit(_yard, "yard-1000", None, None),
            "passing-loop in virtual time": pool.submit(_virtual_time),
            "the panel of yard-100, with 20 clients": pool.submit(_panel),
            **{
                f"proof of {name}": pool.submit(_proof, name, limit) for name, limit in _PROOF_SECONDS.items()
            },
            "chains of controllers on one broker": pool.submit(_chains),
        }
        for title, job in jobs.items():
            print(title, *job.result(), sep="\n", flush=True)
            figures += job.result()
    return 0 if all(figure.is_met for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
