"""`make soak`. Each part prints its counts as it ends, and any failure gives status 1."""

import asyncio
from collections.abc import Iterator
from contextlib import nullcontext
from enum import StrEnum
from typing import Annotated

import typer

from firmware_py.files.examples import find_example
from hil_rig.soak.findings import Findings
from hil_rig.soak.load import busy_cores
from hil_rig.soak.operations import random_operations
from hil_rig.soak.real_time import on_the_clock
from hil_rig.soak.traffic import virtual_days

WORKED_AT_RANDOM = (
    *("passing-loop", "scissors", "double-slip", "fouling", "flank-protection"),
    *("yard-20", "swalmen", "double-line", "apb-line", "left-track"),
)
WITH_TRAFFIC = ("double-line", "venlo")


class Part(StrEnum):
    OPERATIONS = "operations"
    TRAFFIC = "traffic"
    CLOCK = "clock"


def soak(
    parts: Annotated[list[Part] | None, typer.Argument(help="By default all three.")] = None,
    operations: Annotated[int, typer.Option(min=1, help="Over all layouts together.")] = 100_000,
    days: Annotated[float, typer.Option(min=0, help="Of traffic on each layout, at most.")] = 30,
    minutes: Annotated[float, typer.Option(min=0, help="For the traffic, and again for the clock.")] = 60,
    busy: Annotated[bool, typer.Option(help="Keep every core busy during the clock's part.")] = True,
    seed: int = 1,
) -> None:
    def run(part: Part) -> Iterator[Findings]:
        if part is Part.OPERATIONS:
            share = -(-operations // len(WORKED_AT_RANDOM))
            yield from (random_operations(find_example("layouts", x), share, seed) for x in WORKED_AT_RANDOM)
        elif part is Part.TRAFFIC:
            seconds = 60 * minutes / len(WITH_TRAFFIC)
            yield from (virtual_days(find_example("layouts", x), days, seconds, seed) for x in WITH_TRAFFIC)
        else:
            with busy_cores() if busy else nullcontext():
                yield asyncio.run(on_the_clock(find_example("layouts", "double-line"), 60 * minutes, seed))

    failures = 0
    for part in parts or Part:
        for findings in run(part):
            print(findings, flush=True)
            failures += len(findings.failures)
    raise typer.Exit(1 if failures else 0)


if __name__ == "__main__":
    typer.run(soak)
