"""How long the desk takes to find and accept a route."""

import json
import random
import tempfile
import time
from pathlib import Path

from firmware_py.controller.controller import SCAN_PERIOD, SCANS_TO_SETTLE
from firmware_py.desk.answer import Refusal
from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Exit, Signal
from firmware_py.plan.routes import ends_from
from hil_rig.virtual import VirtualRig

_ROUTES = 300
_SET_AT_ONCE = 8


def route_times(layout: str) -> tuple[list[float], list[float]]:
    """Milliseconds for each route that is accepted, and each that is refused, beside up to seven others."""
    rig = VirtualRig(compile_plan(load_plan(find_example("layouts", layout))))
    rig.start_released()
    plan, desk, chance = rig.controller.plan, rig.controller.desk, random.Random(1)
    pairs = [(signal, end) for signal in plan.entrances for end in ends_from(signal)]
    times, refusals = list[float](), list[float]()
    for _ in range(_ROUTES):
        for signal, end in chance.sample(pairs, min(len(pairs), 4 * _SET_AT_ONCE)):
            if signal not in desk.view.routes and len(desk.view.routes) < _SET_AT_ONCE:
                milliseconds, refusal = _timed(rig, signal, end)
                (refusals if refusal else times).append(milliseconds)
                if not refusal:
                    rig.run_for(2 * SCAN_PERIOD)
        if len(times) >= _ROUTES:
            break
        _skip(rig, plan.timing.point_timeout // 3)
        for signal in list(desk.view.routes):
            desk.cancel(signal)
        _skip(rig, plan.timing.cancel)
    if rig.trip or not times:
        raise RuntimeError(f"no routes could be timed on {layout}: {rig.trip or 'each was refused'}")
    return times, refusals


def crossover_times(count: int) -> tuple[float, float]:
    """Seconds to load and compile so many in a row, and milliseconds to accept a route past them all."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "crossovers.yaml")
        path.write_text(json.dumps({"format": 1, "tracks": crossovers_in_a_row(count)}), encoding="utf-8")
        started = time.process_time()
        interlocking = compile_plan(load_plan(path))
        seconds = time.process_time() - started
    rig, plan = VirtualRig(interlocking), interlocking.plan
    rig.start_released()
    milliseconds, refusal = _timed(rig, plan.signals["SA"], plan.exits["EB"])
    if refusal:
        raise refusal
    return seconds, milliseconds


def crossovers_in_a_row(count: int) -> dict[str, list[dict[str, str]]]:
    """The tracks A and B. The number of ways grows by more than half with each crossover."""
    tracks = {
        row: [{"exit": f"W{row}"}, {"signal": f"S{row}", "facing": "east"}]
        + [entry for n in range(count) for entry in ({"section": f"{row}{n}T"}, {"point": f"{n}{row}"})]
        + [{"exit": f"E{row}"}]
        for row in "AB"
    }
    return tracks | {f"x{n}": [{"point": f"{n}{end}"} for end in ("AB", "BA")[n % 2]] for n in range(count)}


def _skip(rig: VirtualRig, milliseconds: int) -> None:
    """The scans between would only make the benchmark slow."""
    rig.run_for(SCANS_TO_SETTLE * SCAN_PERIOD)
    rig.now += milliseconds
    rig.run_for(SCANS_TO_SETTLE * SCAN_PERIOD)


def _timed(rig: VirtualRig, signal: Signal, end: Signal | Exit) -> tuple[float, Refusal | None]:
    # By the clock: asking for CPU time is a system call, and would be much of what is measured.
    started, refusal = time.perf_counter(), None
    try:
        rig.controller.desk.route(signal, end)
    except Refusal as error:
        refusal = error
    return (time.perf_counter() - started) * 1000, refusal
