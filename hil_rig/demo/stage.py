"""One version of the layout, with its rig and all that plays on it."""

import asyncio
import logging
from contextlib import AbstractAsyncContextManager
from functools import partial
from pathlib import Path

from firmware_py.cli.services import Services
from firmware_py.cli.serving import mqtt_settings, served
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.runtime.console import log_changes
from hil_rig.demo.console import DemoConsole
from hil_rig.demo.divided import DemoRailway, DividedConsole
from hil_rig.demo.shift import log_two_trains, work_shift
from hil_rig.demo.signaller import Signaller
from hil_rig.demo.story import Story
from hil_rig.demo.tour import tour
from hil_rig.demo.traffic import send_trains
from hil_rig.divided_realtime import DividedRealTimeRig, real_time_rig_for

log = logging.getLogger("seinhuis")

_PACE = 2
_STORY_PACE = 4
_PRESS_BY_PRESS = 1.5


class Stage:
    def __init__(self, layout: Path, stop: asyncio.Event, *, with_trains: bool) -> None:
        """Starts nothing. Raises BadInput."""
        self._layout, self._with_trains = layout, with_trains
        self.rig = rig = real_time_rig_for(compile_plan(load_plan(layout)))
        plan = rig.plant.plan
        rig.runtime.listeners += [log_two_trains] * bool(plan.manual)
        self._railway = None
        if isinstance(rig, DividedRealTimeRig):
            self.console: DemoConsole = DividedConsole(rig, stop)
            self._railway = DemoRailway(rig, self.console), [part.runtime for part in rig.parts.values()]
        else:
            self.console = DemoConsole(rig, stop)
        name = plan.options.demo
        self._story = Story(rig, self.console, layout, name) if name and with_trains else None

    def check(self, options: Services) -> None:
        """Raises BadInput if these do not suit the layout."""
        for controller in tuple(self.rig.plant.plan.parts) or (None,):
            mqtt_settings(options, self._layout, controller)

    def served(self, options: Services) -> AbstractAsyncContextManager[str | None]:
        """Runs it, and gives the panel's address."""
        rig = self.rig
        return served(rig.running(), rig.runtime, self.console, self._layout, options, self._railway)

    async def tour(self) -> None:
        await tour(self.rig, self.console, self._story, with_trains=self._with_trains)

    @property
    def went_wrong(self) -> bool:
        went_astray = self.console.is_stuck or (self._story is not None and self._story.went_astray)
        return bool(went_astray or self.rig.controller.trip or self.rig.plant.incidents)

    async def work(self) -> None:
        """Plays the story and sends the trains, without end."""
        rig, console, story = self.rig, self.console, self._story
        rig.runtime.listeners.append(partial(log_changes, rig.controller.desk.view))
        if story:
            act = "work the post" if rig.plant.plan.manual else "give a route, cancel or direction"
            log.info("A story plays, at %d times life, until you %s.", _STORY_PACE, act)
            await story.play(_STORY_PACE, _PRESS_BY_PRESS if rig.plant.plan.manual else 0)
            log.info("The desk is yours.")
        rig.plant.pace = _PACE
        log.info("The real controller works a simulated railway; trains run at %d times life.", _PACE)
        if not self._with_trains:
            await asyncio.Future()
        if manual := rig.plant.plan.manual:
            await work_shift(rig, manual, console, with_signaller=not story)
        if not story and (signaller := Signaller(rig, log.info)).has_work:
            log.info("A simulated signaller works the desk until you give a route, cancel or direction.")
            while not console.has_taken_over:
                signaller.step()
                await asyncio.sleep(1)
        await send_trains(rig)
