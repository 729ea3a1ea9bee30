"""What a panel looks at: a running controller, or a recording of one."""

from collections.abc import Callable, Sequence
from typing import Any

from firmware_py.controller.controller import Controller
from firmware_py.controller.states import Change, States
from firmware_py.desk.answer import Answer
from firmware_py.runtime.console import Console
from firmware_py.runtime.runtime import Runtime


class Subject:
    """As it stands it can only be watched."""

    answers_slowly = False
    """Then a command need not wait for the answer to the one before it."""

    def __init__(self, controller: Controller, states: States) -> None:
        self.controller, self.states = controller, states
        self.listeners: list[Callable[[list[Change]], None]] = []
        self.verbs: list[str] = []
        self.timeline: dict[str, Any] | None = None
        """For a recording: its `duration` and `events`."""

    def reports(self) -> dict[str, str]:
        """Text for the panel, by name: `alarms`, a recording's `position`, and all that a demo tells."""
        return {"alarms": f"tripped: {self.controller.trip}" if self.controller.trip else ""}

    async def carry_out(self, words: Sequence[str]) -> Answer:
        """Raises CommandError."""
        return Answer(False, "a recording takes no commands")

    def seek(self, position: int) -> Answer:
        return Answer(False, "this is not a recording")


class Live(Subject):
    def __init__(self, runtime: Runtime, console: Console) -> None:
        super().__init__(runtime.controller, runtime.states)
        self._runtime, self._console = runtime, console
        self.listeners = runtime.listeners
        self.verbs = [verb.name for verb in console.verbs()]

    def reports(self) -> dict[str, str]:
        return {
            "alarms": "\n".join(self._runtime.alarms.current),
            "trains": "\n".join(self._console.trains()),
            **self._console.story(),
        }

    async def carry_out(self, words: Sequence[str]) -> Answer:
        return await self._console.carry_out(words, "panel")
