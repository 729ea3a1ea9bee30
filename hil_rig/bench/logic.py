"""What needs no clock but a stopwatch: compiling, scans, memory, virtual time and the proof."""

import os
import random
import time
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple, ParamSpec

from firmware_py.desk.answer import Refusal
from firmware_py.files.collector import no_collections
from firmware_py.files.examples import find_example
from firmware_py.interlocking import Interlocking, compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import ends_from
from firmware_py.proof.abc import Abc
from firmware_py.proof.prover import Prover
from firmware_py.vital.channel import CHANNELS, Channel
from firmware_py.vital.messages import Request
from hil_rig.tree_walker import TreeWalker
from hil_rig.usage import resident_megabytes
from hil_rig.virtual import VirtualRig

_VIRTUAL_SECONDS = 30
_WALKED_SCANS = 100

_Given = ParamSpec("_Given")


def _compile(name: str) -> Interlocking:
    return compile_plan(load_plan(find_example("layouts", name)))


def _seconds(work: Callable[_Given, object], *given: _Given.args, **named: _Given.kwargs) -> float:
    started = time.perf_counter()
    work(*given, **named)
    return time.perf_counter() - started


class Start(NamedTuple):
    relays: int
    seconds: float
    """To load, compile and start the slower channel, since the two start side by side."""
    megabytes: float
    """That the netlist and both channels add to the process."""


def start(name: str) -> Start:
    """Needs a fresh process."""
    megabytes, started = resident_megabytes(os.getpid()), time.perf_counter()
    netlist = (interlocking := _compile(name)).netlist
    compiled, channels, slower = time.perf_counter() - started, [], 0.0
    with no_collections():
        for each in CHANNELS:
            started = time.perf_counter()
            channels.append(Channel(each, netlist.program))
            slower = max(slower, time.perf_counter() - started)
    return Start(
        len(interlocking.netlist.relays), compiled + slower, resident_megabytes(os.getpid()) - megabytes
    )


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


class Scans(NamedTuple):
    milliseconds: dict[str, list[float]]
    """Of both channels with their checksums, and of the tree walker."""
    has_news: list[bool]
    """Whether an input had moved."""


def scans(name: str) -> Scans:
    interlocking = _compile(name)
    program, day = interlocking.netlist.program, _busy_day(interlocking)
    times = {}
    for index, each in enumerate(CHANNELS):
        scan = Channel(each, program).scan
        times[each] = [1000 * _seconds(scan, requests[index]) for requests in day]
    walker = TreeWalker(program)
    times["walker"] = [1000 * _seconds(walker.scan, a.now, a.inputs) for a, _ in day[:_WALKED_SCANS]]
    return Scans(times, [True, *(one.inputs != other.inputs for (one, _), (other, _) in pairwise(day))])


def times_real_time() -> float:
    """`passing-loop` with one train after another, through the main line and the loop in turn."""
    rig = VirtualRig(_compile("passing-loop"))
    rig.on_change = lambda changes: None
    rig.start_released()
    plan, desk = rig.plant.plan, rig.controller.desk
    started, virtual_start = time.perf_counter(), rig.now
    for number, starter in enumerate(["8", "10"] * 4):
        desk.route(plan.signals["2"], plan.signals[starter])
        desk.route(plan.signals[starter], plan.exits["East"])
        rig.plant.add_train(str(number), plan.exits["West"], km_an_hour=100)
        if not rig.run_until(lambda: not rig.plant.trains, 300_000) or rig.controller.trip:
            raise RuntimeError("a train did not get through")
        rig.run_for(5000)
    return (rig.now - virtual_start) / 1000 / (time.perf_counter() - started)


def proof_seconds(name: str) -> float:
    started = time.perf_counter()
    if not Prover(_compile(name), Abc(3600)).prove().is_proved:
        raise RuntimeError(f"{name} was not proved")
    return time.perf_counter() - started
