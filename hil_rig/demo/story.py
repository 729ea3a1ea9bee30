"""Plays a layout's own scenario in real time, with its comments as the narration."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from firmware_py.controller.language import quoted
from firmware_py.controller.states import Change
from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import BadInput, Place, hint
from firmware_py.files.text import read_text
from hil_rig.demo import signaller
from hil_rig.demo.console import DemoConsole
from hil_rig.realtime import RealTimeRig
from hil_rig.scenario.script import Disturb, ExpectAnswer, ExpectState, Operate, Step, Wait, Why, read_script

log = logging.getLogger("seinhuis")

_LEEWAY = 10.0
"""Seconds, for a busy machine and for the timers, which keep to the clock while the trains do not."""
_RETRY_AFTER = 0.25


class _Astray(Exception):
    """The railway has not done what the scenario says."""


def _find(layout: Path, name: str) -> Path:
    examples = {each.stem: each for each in (CONFIG / "scenarios").glob("*.scn")}
    if (path := layout.parent / name).is_file():
        return path
    if name not in examples:
        lines = read_text(layout).split("\n")
        number = next((number for number, line in enumerate(lines, 1) if "demo" in line and name in line), 1)
        cause = f"options: demo: there is no file {path}, and no such example{hint(name, examples)}"
        raise BadInput.at(Place(str(layout), number), cause)
    return examples[name]


class Story:
    """Trains run faster than life, so a `wait` is cut short. What then comes too early is given time."""

    def __init__(self, rig: RealTimeRig, console: DemoConsole, layout: Path, name: str) -> None:
        """Raises BadInput."""
        self._rig, self._console = rig, console
        path = _find(layout, name)
        script = read_script(path, lambda _: rig.controller.interlocking)
        if script.starts_cold:
            raise BadInput.at(Place(str(path), 1), "a demo starts released; leave out start cold")
        self._steps, self._lines = script.steps, read_text(path).split("\n")
        self._seen: set[Change] = set()
        """Since the last command, since a state may come and go between two looks."""
        self._time_saved = 0.0
        self.went_astray = False

    async def play(self, pace: int, pause: float = 0) -> None:
        """It ends early if a person takes over the desk. `pause` is the seconds before each command."""
        rig, told = self._rig, 0
        rig.plant.pace = pace
        rig.runtime.listeners.append(self._seen.update)
        try:
            for step, following in zip(self._steps, [*self._steps[1:], None], strict=True):
                self._narrate(self._lines[told : step.place.line - 1])
                told = step.place.line
                if pause and isinstance(step.action, Operate | Disturb):
                    await asyncio.sleep(pause)
                    if self._console.has_taken_over:
                        return
                await self._take(step, is_refused=bool(following and following.action == ExpectAnswer(False)))
                if self._console.has_taken_over:
                    return
            self._narrate(self._lines[told:])
        except _Astray as astray:
            log.error("%s: the story cannot go on: %s", step.place, astray)
            self.went_astray = True
        finally:
            rig.runtime.listeners.remove(self._seen.update)
            self._console.tell("")

    def _narrate(self, lines: list[str]) -> None:
        runs = groupby(map(str.strip, lines), lambda line: line.startswith("#"))
        paragraphs = [" ".join(line.lstrip("# ") for line in run) for is_comment, run in runs if is_comment]
        for paragraph in paragraphs:
            log.info("%s", paragraph)
        if paragraphs:
            self._console.tell("\n".join(paragraphs))

    async def _take(self, step: Step, *, is_refused: bool) -> None:
        states = self._rig.at(step.at).runtime.states
        match step.action:
            case Operate() | Disturb():
                await self._give(tuple(step.words), is_refused=is_refused)
            case Wait(duration):
                await self._wait(duration)
            case Why(gauge):
                log.info("%s", states.why(states.find([gauge.kind, gauge.name])[0]))
            case ExpectState(gauge, state, within, lasting):
                live, wanted = states.find([gauge.kind, gauge.name])[0], Change(gauge.kind, gauge.name, state)
                if not await self._until(lambda: live.read() == state or wanted in self._seen, within / 1000):
                    raise _Astray(states.why(live))
                await self._wait(lasting)

    async def _give(self, words: tuple[str, ...], *, is_refused: bool) -> None:
        self._seen.clear()
        clock = asyncio.get_running_loop().time
        limit = clock() + self._time_saved + _LEEWAY
        while (
            not (answer := await self._console.carry_out(words, signaller.SOURCE)).accepted and not is_refused
        ):
            if clock() > limit or self._console.has_taken_over:
                break
            await asyncio.sleep(_RETRY_AFTER)
        line = f"{' '.join(map(quoted, words))}: {answer}"
        if answer.accepted == is_refused and not self._console.has_taken_over:
            raise _Astray(line)
        log.info("> %s", line)

    async def _wait(self, milliseconds: int) -> None:
        seconds = milliseconds / 1000 / self._rig.plant.pace
        self._time_saved += milliseconds / 1000 - seconds
        await asyncio.sleep(seconds)

    async def _until(self, condition: Callable[[], bool], seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds + self._time_saved + _LEEWAY):
                await self._rig.runtime.until(lambda: self._console.has_taken_over or condition())
                return True
        return False
