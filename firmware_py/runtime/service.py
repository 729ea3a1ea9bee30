"""What `seinhuis run` does."""

import logging
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from functools import partial
from pathlib import Path

from firmware_py.files.problems import BadInput
from firmware_py.neighbours.key import read_key
from firmware_py.plan.load import load_plan
from firmware_py.proof.memory import Verdict, recall
from firmware_py.runtime.console import Console, converse, log_changes, stop_on_signals
from firmware_py.runtime.latch import TripLatch
from firmware_py.runtime.notify import notifying
from firmware_py.runtime.runtime import Runtime
from firmware_py.wiring.load import load_wiring

log = logging.getLogger("seinhuis")

_PROOFS: dict[Verdict | None, tuple[int, str]] = {
    "proved": (logging.INFO, "This netlist has been proved."),
    "failed": (logging.ERROR, "This netlist has FAILED its proof; seinhuis prove LAYOUT WIRING shows how."),
    None: (logging.WARNING, "This layout has not been proved; seinhuis prove LAYOUT WIRING does that."),
}


def prepare(layout: Path, wiring_file: Path, state_directory: Path, key_file: Path | None = None) -> Runtime:
    """Load and compile, and say what was given up. Touches no pin. Raises BadInput."""
    plan = load_plan(layout)
    if plan.manual and plan.is_for_teaching:
        cure = "it is for demo, test and prove only; leave block_design out to run it"
        raise BadInput.at(plan.manual.place, f"{plan.manual.flaw}: {cure}")
    wiring = load_wiring(wiring_file, plan)
    plan = wiring.interlocking.plan
    if key_file and not plan.neighbours:
        raise BadInput.of_option("--link-key-file", f"{plan.name} is not divided, and needs no key")
    key = read_key(key_file) if plan.neighbours else b""
    for warning in plan.warnings:
        log.warning("%s", warning)
    for notice in wiring.notices:
        log.warning("%s", notice)
    log.log(*_PROOFS[recall(wiring.interlocking)])
    return Runtime(wiring, TripLatch(state_directory, layout, plan.controller), key=key)


async def serve(
    runtime: Runtime, running: Callable[[Console], AbstractAsyncContextManager[object]] | None = None
) -> None:
    """Run until a signal or `quit`. `running` stands in for `runtime.running`, to start more with it."""
    stop = stop_on_signals()
    plan, console = runtime.controller.plan, Console(runtime, stop)
    async with running(console) if running else runtime.running():
        runtime.listeners.append(partial(log_changes, runtime.controller.desk.view))
        log.info("%s is running. Type help for the commands; Ctrl-C stops.", plan.name)
        if (plan.entrances or plan.points or plan.lines or plan.manual) and not runtime.controller.trip:
            seconds = (plan.timing.power_release + plan.timing.cancel) / 1000
            log.info("Everything is locked. Give release; it comes free %g s later.", seconds)
        if plan.manual:
            log.info("Every window is blocked. Give unseal-window for each, once its block is empty.")
        with notifying(runtime):
            await converse(console.answer, stop)
    log.info("Stopped: signals red, motors off.")
