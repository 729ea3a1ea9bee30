"""The operator's console, with the plant's commands as well."""

import asyncio
from collections.abc import Sequence
from typing import Any

from firmware_py.controller.block_commands import BLOCK_INSTRUMENT
from firmware_py.controller.language import Verb, parse
from firmware_py.desk.answer import Answer, Refusal
from firmware_py.runtime.console import Console
from hil_rig.demo import signaller
from hil_rig.demo.hints import describe
from hil_rig.demo.posts import Posts, sightings
from hil_rig.demo.traffic import section_of
from hil_rig.plant.commands import PLANT
from hil_rig.realtime import RealTimeRig

_AT_A_POST = ("key", *(verb.name for verb in BLOCK_INSTRUMENT))


class DemoConsole(Console):
    def __init__(self, rig: RealTimeRig, stop: asyncio.Event) -> None:
        super().__init__(rig.runtime, stop)
        self._rig = rig
        self.has_taken_over = False
        self.is_stuck = False
        """The tour has not got its trains through."""
        self.posts: Posts | None = None
        """The neighbours under Blokstelsel III, while they are simulated."""
        self.problems = ""
        """Why the layout, as it was last saved, is not the one that runs."""
        self._story = ""
        rig.runtime.command_listeners.append(self._note_takeover)

    def verbs(self) -> list[Verb[Any]]:
        return [*super().verbs(), *PLANT]

    def trains(self) -> list[str]:
        return [describe(self._rig, train) for train in self._rig.plant.trains.values()]

    def tell(self, story: str) -> None:
        self._story = story

    def story(self) -> dict[str, str]:
        trains = sorted(self._rig.plant.trains.values(), key=lambda train: not train.speed)
        in_focus = trains if self._story and trains and trains[0].speed else []
        reports = {"story": self._story, "focus": "\n".join(map(section_of, in_focus))}
        reports["problems"] = self.problems
        if self._rig.plant.plan.manual:
            reports["sightings"] = sightings(self._rig.plant)
        if self.posts:
            reports["offers"] = "\n".join(self.posts.offers())
            reports["bound"] = "\n".join(lever.name for lever in self.posts.bound())
        return reports

    async def carry_out(self, words: Sequence[str], source: str = "console") -> Answer:
        if all(words[0].lower() != verb.name for verb in PLANT):
            return await super().carry_out(words, source)
        try:
            parse(PLANT, self._rig.controller.interlocking, words).act(self._rig)
        except Refusal as refusal:
            return Answer(False, str(refusal))
        return Answer(True)

    def _note_takeover(self, source: str, words: tuple[str, ...], answer: Answer) -> None:
        self.has_taken_over |= source != signaller.SOURCE and words[0].lower() in (
            "route",
            "cancel",
            "direction",
            "push",
            "offer",
            *(_AT_A_POST if self._rig.plant.plan.manual else ()),
        )
