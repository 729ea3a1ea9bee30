"""Measures each figure beside its baseline, and fails if a limit is missed. Arguments choose the parts."""

import argparse
import asyncio
import multiprocessing
import os
import platform
import re
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import compress
from pathlib import Path
from typing import TypeVar

from hil_rig.bench import chain, logic, panel, reaction, routes
from hil_rig.bench.figure import Figure, median, tail

_CHAINS, _GROWTH = (3, 20), 1.2
_TEN_TIMES_THE_PLAN = 12
_CROSSOVERS = 30, 300
_PROOF_SECONDS = {"yard-20": 10, "double-line": 60, "yard-100": 60, "venlo": 300}

_Result = TypeVar("_Result")


def _apart(work: Callable[..., _Result], *given: object) -> _Result:
    """In a fresh process, so that its memory and its caches are its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *given).result()


def _running() -> list[Figure]:
    told = asyncio.run(reaction.measure("yard-100", 400, 1000, boards_report=True))
    polled = asyncio.run(reaction.measure("yard-100", 100, 300, boards_report=False))
    floor, quiet = median("the floor", told.floor, "ms"), median("input to red", told.quiet, "ms")
    return [
        Figure("boards of 64 inputs and 64 outputs", told.boards),
        Figure("from the command until its panel is served", told.seconds_to_start, "s"),
        Figure("at rest, all processes: of a core", 100 * told.share_of_a_core, "%", 10),
        Figure("  resident", told.megabytes, "MB", 150),
        floor,
        quiet,
        Figure("  to the floor", quiet.value / floor.value, "x", 4),
        tail("with routes being set and 20 clients", told.busy, "ms", 5),
        Figure("  routes set meanwhile", told.routes_set, "", 100, is_a_minimum=True),
        tail("a flash edge after its time", told.flash_delays, "ms", 5),
        Figure("  edges that never came", told.flashes_missed, "", 0),
        Figure("polled boards: at rest, of a core", 100 * polled.share_of_a_core, "%", 10),
        median("  input to red", polled.quiet, "ms"),
        tail("  with routes and clients", polled.busy, "ms"),
    ]


def _yards() -> list[Figure]:
    small, small_figures = _yard("yard-100", is_limited=True)
    large, large_figures = _yard("yard-1000", is_limited=False)
    growth = (
        Figure(f"yard-1000 to yard-100: {what}", large[what].value / each.value, "x", _TEN_TIMES_THE_PLAN)
        for what, each in small.items()
    )
    return [*small_figures, *large_figures, *growth]


def _yard(name: str, *, is_limited: bool) -> tuple[dict[str, Figure], list[Figure]]:
    """The figures that may only grow with the plan, and all of them."""
    starts, (scans, has_news) = [_apart(logic.start, name) for _ in range(5)], _apart(logic.scans, name)
    one, tenth = (1, 0.1) if is_limited else (None, None)
    walker = median("  a scan of the tree walker", scans.pop("walker"), "ms")
    growing = {
        "compile": median(
            "  load, compile, start the slower channel", [each.seconds for each in starts], "s", one
        ),
        "memory": median(
            "  memory of the netlist and both channels", [each.megabytes for each in starts], "MB"
        ),
    }
    figures = [Figure(f"{name}: relays, with the properties", starts[0].relays), *growing.values(), walker]
    for channel, times in scans.items():
        scan = growing[f"scan of {channel}"] = median(f"  a scan of channel {channel}", times, "ms", one)
        figures += [
            scan,
            Figure("    to the tree walker", scan.value / walker.value, "x", tenth),
            tail("    the same", times, "ms"),
            median("    those in which an input has moved", list(compress(times, has_news)), "ms", one),
        ]
    return growing, figures


def _routes() -> list[Figure]:
    accepted, refused = _apart(routes.route_times, "yard-100")
    figures = [
        median("yard-100: a route is found and accepted", accepted, "ms", 0.2),
        tail("  the same", accepted, "ms"),
        median("  one is refused, with its reason", refused, "ms"),
    ]
    rows = []
    for count in _CROSSOVERS:
        loads, searches = zip(*(_apart(routes.crossover_times, count) for _ in range(5)), strict=True)
        row = median(f"{count} crossovers: load and compile", loads, "s"), median("  a route", searches, "ms")
        rows.append(row)
        figures += row
    growth = (
        Figure(f"ten times the crossovers: {what}", many.value / few.value, "x")
        for what, few, many in zip(("load and compile", "a route"), *rows, strict=True)
    )
    return [*figures, *growth]


def _virtual_time() -> list[Figure]:
    speeds = [_apart(logic.times_real_time) for _ in range(5)]
    return [median("passing-loop with trains, to real time", speeds, "x", 1000)._replace(is_a_minimum=True)]


def _panel() -> list[Figure]:
    received, painted = asyncio.run(panel.delays("yard-100"))
    return [
        median("a change reaches the last of 19 sockets", received, "ms"),
        Figure("the same, worst", max(received), "ms", 100),
        median("it is painted in Chromium", painted, "ms"),
        Figure("the same, worst", max(painted), "ms", 100),
    ]


def _proofs() -> list[Figure]:
    return [
        Figure(name, _apart(logic.proof_seconds, name), "s", limit) for name, limit in _PROOF_SECONDS.items()
    ]


def _large_proof() -> list[Figure]:
    return [Figure("yard-1000", _apart(logic.proof_seconds, "yard-1000"), "s", 900)]


def _chains() -> list[Figure]:
    short, long = map(chain.measure, _CHAINS)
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


_PARTS = {
    "running": _running,
    "yards": _yards,
    "routes": _routes,
    "virtual-time": _virtual_time,
    "panel": _panel,
    "chains": _chains,
    "proofs": _proofs,
    "large-proof": _large_proof,
}


def _machine() -> str:
    processors = re.findall(
        r"^(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE
    )
    software = platform.platform(), f"Python {platform.python_version()}"
    return ", ".join(
        [*processors[-1:], f"{os.cpu_count()} cores", *software, f"load {os.getloadavg()[0]:.1f}"]
    )


def main() -> int:
    parser = argparse.ArgumentParser("make bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(_PARTS))
    parts = parser.parse_args().parts or list(_PARTS)
    if unknown := [part for part in parts if part not in _PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(_PARTS)}")
    print(_machine())
    figures = []
    for part in parts:
        figures += (found := _PARTS[part]())
        print(part, *found, sep="\n", flush=True)
    return 0 if all(figure.is_met for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
