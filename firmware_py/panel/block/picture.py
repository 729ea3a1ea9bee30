"""What the picture holds beside the states: the rails of each lever that is over, and the advice."""

import json
from collections.abc import Iterator

from firmware_py.controller.language import quoted
from firmware_py.panel.block.advice import Step, advise
from firmware_py.panel.subject import Subject
from firmware_py.plan.manual import Lever
from firmware_py.plan.model import Plan, Rail


class BlockPicture:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._view = subject, subject.controller.desk.view
        plan = self._view.plan
        self._manual = plan.manual
        self._rails = {
            lever: [str(plan.rails.index(rail) // 2) for rail in _rails_of(plan, lever)]
            for lever in (plan.manual.levers.values() if plan.manual else ())
        }
        self._advised_on: object = None
        self._advice = ""

    def news(self) -> Iterator[tuple[tuple[str, str], str]]:
        view, manual = self._view, self._manual
        if manual is None:
            return
        for lever in (each for each in self._rails if view.up(each, "KR")):
            word = "held" if manual.holds_routes and not view.up(lever, "WVR") else "set"
            yield from ((("rail", rail), word) for rail in self._rails[lever])
        bound = self._subject.reports().get("bound")
        if self._advised_on != (view.image, bound):
            self._advised_on = view.image, bound
            steps = advise(view, None if bound is None else [manual.levers[x] for x in bound.splitlines()])
            self._advice = json.dumps([_told(step) for step in steps])
        yield ("advice", ""), self._advice


def _told(step: Step) -> list[object]:
    command = " ".join(map(quoted, step.command))
    return [step.line and step.line.name, step.text, step.about, command, step.needs_care]


def _rails_of(plan: Plan, lever: Lever) -> Iterator[Rail]:
    rail = next(rail for rail in plan.rails if rail.signal is lever.signal)
    while True:
        rail = next(
            to for to, leg in rail.onward if not leg or lever.positions[leg.end.point] is leg.position
        )
        if rail.section in lever.destination.sections:
            return
        yield rail
