"""`seinhuis demo`: the real controller, in real time, on a simulated railway."""

import logging
import os
import sys
import threading
import webbrowser
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path

from firmware_py.cli.progress import working
from firmware_py.cli.services import Services
from firmware_py.runtime.console import converse, logging_to, printed_log, stop_on_signals
from hil_rig.demo.reloading import Reloading, until_one_ends
from hil_rig.demo.stage import Stage


async def play(layout: Path, options: Services, *, with_trains: bool, with_browser: bool) -> int:
    """Returns the exit status."""
    has_terminal = bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    is_left_running = options.port is not None or options.mqtt is not None
    options = options if is_left_running else replace(options, port=0)
    stop = stop_on_signals()
    with working(f"Compiling {layout}"):
        demo = Reloading(layout, partial(Stage, layout, stop, with_trains=with_trains))
    starting = ExitStack()

    async def in_the_terminal(address: str | None) -> None:
        starting.close()
        if address and with_browser:
            _open_browser(address)
        await Screen(demo, address).show(stop)

    if has_terminal:
        # Before the scans begin, since the import would hold them up.
        from hil_rig.demo.screen import Screen

        # Outside the screen, neighbours that start and stop one by one would be logged as faults.
        with logging_to(logging.NullHandler()), starting:
            starting.enter_context(working(f"Starting {layout}"))
            await demo.run(options, in_the_terminal, stop)
    elif is_left_running:
        with printed_log():
            await demo.run(options, lambda _: converse(demo.answer, stop), stop)
    else:
        with printed_log():
            async with demo.stage.served(options):
                await until_one_ends(stop.wait(), demo.stage.tour())
                return 1 if demo.stage.went_wrong else 0
    return 0


def _open_browser(address: str) -> None:
    # With no desktop, Python would start a text browser in this very terminal.
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
