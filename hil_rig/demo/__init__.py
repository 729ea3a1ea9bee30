"""`seinhuis demo`: the real controller, in real time, on a simulated railway."""

import asyncio
import logging
import os
import sys
import threading
import webbrowser
from collections.abc import Coroutine
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from firmware_py.cli.services import Services
from firmware_py.cli.serving import served
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.runtime.console import converse, log_changes, printed_log, stop_on_signals
from hil_rig.demo.console import DemoConsole
from hil_rig.demo.divided import DemoRailway, DividedConsole
from hil_rig.demo.shift import log_two_trains, work_shift
from hil_rig.demo.signaller import Signaller
from hil_rig.demo.story import Story
from hil_rig.demo.tour import tour
from hil_rig.demo.traffic import send_trains
from hil_rig.divided_realtime import DividedRealTimeRig, real_time_rig_for
from hil_rig.realtime import RealTimeRig

log = logging.getLogger("seinhuis")

_PACE = 2
_STORY_PACE = 4
_PRESS_BY_PRESS = 1.5


async def play(layout: Path, options: Services, *, with_trains: bool, with_browser: bool) -> int:
    """Returns the exit status."""
    rig = real_time_rig_for(compile_plan(load_plan(layout)))
    stop = stop_on_signals()
    rig.runtime.listeners += [log_two_trains] * bool(rig.plant.plan.manual)
    console, railway = DemoConsole(rig, stop), None
    if isinstance(rig, DividedRealTimeRig):
        console = DividedConsole(rig, stop)
        railway = DemoRailway(rig, console), [part.runtime for part in rig.parts.values()]
    name = rig.plant.plan.options.demo
    story = Story(rig, console, layout, name) if name and with_trains else None
    has_terminal = bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    is_left_running = options.port is not None or options.mqtt is not None
    with nullcontext() if has_terminal else printed_log():
        asked = options if is_left_running else replace(options, port=0)
        async with served(rig.running(), rig.runtime, console, layout, asked, railway) as address:
            if not has_terminal and not is_left_running:
                await _until_one_ends(stop.wait(), tour(rig, console, story, with_trains=with_trains))
                went_astray = console.is_stuck or (story is not None and story.went_astray)
                return 1 if went_astray or rig.controller.trip or rig.plant.incidents else 0
            if has_terminal:
                from hil_rig.demo.screen import Screen

                conversation = Screen(rig, console, address).show(stop)
            else:
                conversation = converse(console, stop)
            if address and has_terminal and with_browser:
                _open_browser(address)
            await _until_one_ends(conversation, _work(rig, console, story, with_trains=with_trains))
    return 0


async def _until_one_ends(*work: Coroutine[None, None, object]) -> None:
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(each) for each in work]
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in tasks:
            task.cancel()


async def _work(rig: RealTimeRig, console: DemoConsole, story: Story | None, *, with_trains: bool) -> None:
    rig.runtime.listeners.append(log_changes)
    if story:
        act = "work the post" if rig.plant.plan.manual else "give a route, cancel or direction"
        log.info("A story plays, at %d times life, until you %s.", _STORY_PACE, act)
        await story.play(_STORY_PACE, _PRESS_BY_PRESS if rig.plant.plan.manual else 0)
        log.info("The desk is yours.")
    rig.plant.pace = _PACE
    log.info("The real controller works a simulated railway; trains run at %d times life.", _PACE)
    if not with_trains:
        await asyncio.Future()
    if manual := rig.plant.plan.manual:
        await work_shift(rig, manual, console, with_signaller=not story)
    if not story and (signaller := Signaller(rig, log.info)).has_work:
        log.info("A simulated signaller works the desk until you give a route, cancel or direction.")
        while not console.has_taken_over:
            signaller.step()
            await asyncio.sleep(1)
    await send_trains(rig)


def _open_browser(address: str) -> None:
    # With no desktop, Python would start a text browser in this very terminal.
    if sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
