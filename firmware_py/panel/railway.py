"""A railway of several controllers, as the subject of one panel (line rule 16)."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from firmware_py.controller.controller import Controller
from firmware_py.controller.states import States
from firmware_py.panel.subject import Subject

UNKNOWN = "unknown"


class Outpost(Protocol):
    @property
    def controller(self) -> Controller:
        """Another may take its place."""

    @property
    def doubt(self) -> str | None:
        """Why nothing is known of it now."""

    @property
    def alarms(self) -> Sequence[str]: ...


class Railway(Subject):
    """Its own `controller` is never scanned, and serves for the names and the drawing."""

    def __init__(self, whole: Controller, outposts: Mapping[str, Outpost]) -> None:
        super().__init__(whole, States(whole))
        self.outposts = outposts
        self._subjects: dict[str, Subject] = {}

    def at(self, name: str) -> Subject:
        controller = self.outposts[name].controller
        if name not in self._subjects or self._subjects[name].controller is not controller:
            self._subjects[name] = Subject(controller, States(controller))
        return self._subjects[name]

    def reports(self) -> dict[str, str]:
        outposts = self.outposts.items()
        doubts = dict.fromkeys(doubt for _, each in outposts if (doubt := each.doubt))
        alarms = (f"{name}: {alarm}" for name, each in outposts if not each.doubt for alarm in each.alarms)
        return {"alarms": "\n".join([*doubts, *alarms])}

    def wake(self) -> None:
        """An outpost may have changed."""
        for listener in self.listeners:
            listener([])


def is_far(subject: Subject, kind: str, name: str) -> bool:
    """Of such an element a controller knows only what its neighbour tells."""
    sections = subject.controller.plan.sections
    return kind in ("section", "code") and name in sections and sections[name].is_far
