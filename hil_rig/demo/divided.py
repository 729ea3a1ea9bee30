"""The console and the panel of a demo with several controllers."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from firmware_py.controller.language import CommandError, quoted, split
from firmware_py.controller.railway import split_address
from firmware_py.desk.answer import Answer
from firmware_py.panel.railway import Railway
from firmware_py.runtime.runtime import Runtime
from hil_rig.demo.console import DemoConsole
from hil_rig.divided_realtime import DividedRealTimeRig
from hil_rig.plant.commands import AT_ONE_CONTROLLER, PLANT

_OF_THE_RAILWAY = {verb.name for verb in PLANT} - {*AT_ONE_CONTROLLER, "broker"}


class DividedConsole(DemoConsole):
    """Also takes `at CONTROLLER COMMAND`."""

    def __init__(self, rig: DividedRealTimeRig, stop: asyncio.Event) -> None:
        super().__init__(rig, stop)
        self._whole = rig.controller.interlocking
        self._consoles = {name: DemoConsole(part, stop) for name, part in rig.parts.items()}

    async def answer(self, line: str) -> str:
        # What is wrong with the line is told below.
        with suppress(CommandError):
            at, rest = split_address(self._whole, split(line) or [""])
            if at and rest[0].lower() in ("show", "why"):
                return f"{at}: {await self._consoles[at].answer(' '.join(map(quoted, rest)))}"
        return await super().answer(line)

    async def carry_out(self, words: Sequence[str], source: str = "console") -> Answer:
        at, rest = split_address(self._whole, words)
        verb = rest[0].lower()
        if verb in (_OF_THE_RAILWAY if at else AT_ONE_CONTROLLER):
            cure = "the railway; leave at out" if at else "one controller; begin with at CONTROLLER"
            raise CommandError(f"{verb} concerns {cure}")
        if at:
            return await self._consoles[at].carry_out(rest, source)
        return await super().carry_out(rest, source)

    def _usages(self) -> dict[str, str]:
        return super()._usages() | {
            "at CONTROLLER COMMAND": f"give it to {' or '.join(self._consoles)} alone"
        }


class _Outpost:
    doubt = None

    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self.controller = runtime, runtime.controller

    @property
    def alarms(self) -> list[str]:
        return self._runtime.alarms.current


class DemoRailway(Railway):
    """The panel is in the same process, so it sees every controller, whatever befalls their messages."""

    def __init__(self, rig: DividedRealTimeRig, console: DemoConsole) -> None:
        super().__init__(rig.controller, {name: _Outpost(part.runtime) for name, part in rig.parts.items()})
        self._console = console
        self.listeners = rig.runtime.listeners
        self.verbs = [verb.name for verb in console.verbs()]

    def reports(self) -> dict[str, str]:
        return super().reports() | {"trains": "\n".join(self._console.trains())} | self._console.story()

    async def carry_out(self, words: Sequence[str]) -> Answer:
        return await self._console.carry_out(words, "panel")
