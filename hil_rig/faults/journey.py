"""The trains and commands during which faults are planted. `journeys.yaml` has one journey for each layout.

Besides the commands of the operator and the plant there are `wait SECONDS`, `until TRAIN in|off SECTION`,
`until TRAIN stands|gone`, and `tempt COMMAND`, which tries a command again and again until `tempt nothing`.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from firmware_py.desk.answer import Refusal
from firmware_py.files.document import read_document
from firmware_py.files.problems import Report
from hil_rig.faults.judge import Judge
from hil_rig.faults.world import BEAT, World
from hil_rig.plant.commands import PLANT

_TEMPTED_EVERY = 3000
# A train that is put right at its signal would pass it before any controller could have scanned.
_STANDS_SHORT_BY = 2
_OF_THE_PLANT = {verb.name for verb in PLANT}


@dataclass(frozen=True)
class Journey:
    layout: str
    steps: Sequence[Sequence[str]]
    sample: int | None = None
    """On a large layout: how many of its faults are drawn from each list."""
    is_costly: bool = False


@cache
def journeys() -> dict[str, Journey]:
    report = Report()
    entries = read_document(Path(__file__).with_name("journeys.yaml"), report).plain()
    report.raise_errors()
    return {
        layout: Journey(
            layout,
            [step.split() for step in entry["steps"].split(";")],
            int(entry["sample"]) if "sample" in entry else None,
            "costly" in entry,
        )
        for layout, entry in entries.items()
    }


class Crew:
    """Takes the steps. Meanwhile it turns the key of every point that a train relies on, as no one should."""

    def __init__(self, journey: Journey, world: World, judge: Judge) -> None:
        self._steps, self._world, self._judge = journey.steps, world, judge
        self.taken = 0
        self.refusals: list[str] = []
        self._temptations: list[Sequence[str]] = []
        self._turned: list[str] = []
        self._waits_until = 0

    @property
    def is_done(self) -> bool:
        return self.taken == len(self._steps) and self._world.now >= self._waits_until

    def act(self) -> None:
        """Once in every beat."""
        now = self._world.now
        while self._turned:
            self._world.operate(["key", self._turned.pop(), "centre"])
        if now % _TEMPTED_EVERY == 0:
            self._tempt()
        elif now >= self._waits_until and self.taken < len(self._steps):
            self.taken += self._take(self._steps[self.taken])

    def _take(self, words: Sequence[str]) -> bool:
        world = self._world
        match words:
            case ["wait", seconds]:
                self._waits_until = world.now + round(float(seconds) * 1000) - BEAT
            case ["until", train, *condition]:
                return self._is_so(train, condition)
            case ["tempt", "nothing"]:
                self._temptations = []
            case ["tempt", *command]:
                self._temptations.append(command)
            case [verb, *_] if verb in _OF_THE_PLANT:
                try:
                    world.disturb(words)
                except Refusal:
                    return False
                if verb == "train" and words[2] in world.plant.plan.signals:
                    world.plant.train_named(words[1]).head -= _STANDS_SHORT_BY
            case _:
                if not (answer := world.operate(words)).accepted:
                    self.refusals.append(f"{' '.join(words)}: {answer.remark}")
        return True

    def _is_so(self, name: str, condition: Sequence[str]) -> bool:
        plant = self._world.plant
        train = plant.trains.get(name.casefold())
        match condition:
            case ["gone"]:
                return train is None
            case ["stands"]:
                return train is not None and train.speed < 0.05
            case ["in" | "off" as word, section]:
                return (train is not None and plant.plan.sections[section] in train.sections) == (
                    word == "in"
                )
        raise ValueError(f"a journey cannot wait until {name} {' '.join(condition)}")

    def _tempt(self) -> None:
        world = self._world
        for words in self._temptations:
            if words[0] == "direction" and self._has_no_direction(words[1]):
                continue
            with suppress(Refusal):
                (world.disturb if words[0] in _OF_THE_PLANT else world.operate)(words)
        for end in sorted(self._judge.authorities.relied_on(), key=str):
            home, point = world.plant.blades[end].home, end.point
            if home and point.name in world.plant.plan.points and point.name not in self._turned:
                world.operate(["key", point.name, home.other])
                self._turned.append(point.name)

    def _has_no_direction(self, line: str) -> bool:
        """The first one after a start is the operator's word on which way the trains run (line rule 9)."""
        cabinets = (each for each in self._world.cabinets.values() if line in each.controller.plan.lines)
        return any(each.states.find(["line", line])[0].read() == "none" for each in cabinets)
