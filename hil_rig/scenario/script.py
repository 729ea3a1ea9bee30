"""Reads a scenario file. Every line is checked before any of it runs."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command, CommandError, parse, split
from firmware_py.controller.railway import addressed, split_address
from firmware_py.controller.states import Gauge
from firmware_py.files.document import MAX_VALUES
from firmware_py.files.examples import find_example
from firmware_py.files.problems import BadInput, Place, Problem, Report
from firmware_py.files.text import read_text
from firmware_py.files.values import milliseconds
from firmware_py.interlocking import Interlocking, compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.divided import rig_for
from hil_rig.plant.commands import AT_ONE_CONTROLLER, PLANT
from hil_rig.plant.rig import Rig
from hil_rig.virtual import VirtualRig

SOON = 200
AFTER_A_COMMAND = 100
LONGEST_LINE = 100_000
LONGEST_WAIT = 24 * 3_600_000


@dataclass(frozen=True)
class Operate:
    command: Command[Controller]


@dataclass(frozen=True)
class Why:
    gauge: Gauge


@dataclass(frozen=True)
class Disturb:
    command: Command[Rig]


@dataclass(frozen=True)
class Wait:
    duration: int


@dataclass(frozen=True)
class ExpectAnswer:
    accepted: bool


@dataclass(frozen=True)
class ExpectState:
    gauge: Gauge
    state: str
    within: int
    lasting: int


Action = Operate | Why | Disturb | Wait | ExpectAnswer | ExpectState


@dataclass(frozen=True)
class Step:
    place: Place
    words: list[str]
    action: Action
    at: str | None = None
    """The controller that the line names."""

    @property
    def text(self) -> str:
        return " ".join(self.words)


@dataclass(frozen=True)
class Script:
    """Bound to a rig of its own, which has not started yet."""

    path: Path
    rig: VirtualRig
    starts_cold: bool
    steps: list[Step]
    layout: Path
    start: Place
    """The line that says `start cold`, or else that of the layout."""


def read_script(path: Path, compile_layout: Callable[[Path], Interlocking]) -> Script:
    report = Report()
    lines = split_lines(read_text(path), str(path), report)
    place, words = lines.pop(0) if lines else (Place(str(path), 1), [""])
    if words[0].lower() != "layout" or len(words) < 2:
        raise BadInput([*report.problems, Problem(place, "a scenario begins with: layout FILE")])
    layout = _layout_file(" ".join(words[1:]), place, path.parent)
    rig = rig_for(compile_layout(layout))
    starts_cold = bool(lines) and [word.lower() for word in lines[0][1]] == ["start", "cold"]
    steps = read_steps(lines[starts_cold:], rig, report)
    report.raise_errors()
    return Script(path, rig, starts_cold, steps, layout, lines[0][0] if starts_cold else place)


def read_scripts(paths: Iterable[Path]) -> list[Script]:
    """A folder stands for the scenarios in it. Raises BadInput with the problems of them all."""
    compile_layout = cache(lambda path: compile_plan(load_plan(path)))
    scripts, problems = [], list[Problem]()
    for path in (file for each in paths for file in sorted(each.glob("*.scn")) or [each]):
        try:
            scripts.append(read_script(path, compile_layout))
        except BadInput as bad:
            problems += bad.problems
    if problems:
        raise BadInput(dict.fromkeys(problems))
    return scripts


def split_lines(text: str, file: str, report: Report) -> list[tuple[Place, list[str]]]:
    lines, count = [], 0
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > LONGEST_LINE:
            raise BadInput.at(Place(file, number), f"a line of more than {LONGEST_LINE:,} characters")
        try:
            if words := split(line):
                lines.append((Place(file, number), words))
            if (count := count + len(words)) > MAX_VALUES:
                raise BadInput.at(Place(file, number), f"more than {MAX_VALUES:,} words")
        except CommandError as error:
            report.error(Place(file, number), str(error))
    return lines


def read_steps(
    lines: Iterable[tuple[Place, list[str]]], rig: VirtualRig, report: Report, has_operated: bool = False
) -> list[Step]:
    steps: list[Step] = []
    for place, words in lines:
        try:
            at, rest = split_address(rig.controller.interlocking, words)
            has_operated |= rest[0].lower() == "why" or any(rest[0].lower() == verb.name for verb in OPERATOR)
            steps.append(Step(place, words, _action(list(rest), rig.at(at)), at))
        except ValueError as error:
            report.error(place, str(error))
            has_operated = True  # It may be a misspelt command.
            continue
        if isinstance(steps[-1].action, ExpectAnswer) and not has_operated:
            report.error(place, "no operator's command has been given yet")
    return steps


def _layout_file(name: str, place: Place, folder: Path) -> Path:
    try:
        path = find_example("layouts", name.replace("\\", "/"), folder)
    except BadInput as missing:
        raise BadInput.at(place, f"layout {name}: {missing.problems[0].cause}") from None
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
        raise BadInput.at(place, f"layout {name}: there is no file {path}")
    return path


def _action(words: list[str], rig: VirtualRig) -> Action:
    interlocking, verb = rig.controller.interlocking, words[0].lower()
    if verb == "wait":
        return Wait(_duration(words[1:], "wait SECONDS"))
    if verb == "expect":
        return _expectation(words[1:], rig)
    if verb == "why":
        return Why(rig.states.named("why", words[1:]))
    if verb in ("layout", "start"):
        raise CommandError("layout FILE must be the first command, and start cold can only be the second")
    if interlocking.parts and verb in AT_ONE_CONTROLLER:
        raise CommandError(f"{verb} concerns one controller; begin with at CONTROLLER")
    if any(verb == each.name for each in PLANT):
        if interlocking.plan.controller and verb not in (*AT_ONE_CONTROLLER, "broker"):
            raise CommandError(f"{verb} concerns the railway and no controller; leave at out")
        return Disturb(parse(PLANT, interlocking, words))
    command = parse(OPERATOR, interlocking, words, ["wait", "expect", "why", *(each.name for each in PLANT)])
    if interlocking.parts:
        addressed(interlocking, command)
    return Operate(command)


def _duration(words: Sequence[str], usage: str) -> int:
    if not words:
        raise CommandError(f"expected: {usage}")
    duration = milliseconds(" ".join(words))
    if duration > LONGEST_WAIT:
        raise CommandError("one line can last a day at most")
    return duration


def _expectation(words: list[str], rig: VirtualRig) -> Action:
    usage = "expect KIND NAME STATE [within SECONDS] [for SECONDS], or expect accepted|refused"
    if [word.lower() for word in words] in (["accepted"], ["refused"]):
        return ExpectAnswer(words[0].lower() == "accepted")
    if len(words) < 2:
        raise CommandError(f"expected: {usage}")
    gauge, rest = rig.states.find(words)
    if not rest:
        raise CommandError(f"expected: {usage}")
    state = gauge.check(rest[0])
    limits: dict[str, list[str]] = {}
    for word in map(str.lower, rest[1:]):
        if word in ("within", "for") and word not in limits:
            limits[word] = []
        elif limits:
            limits[next(reversed(limits))].append(word)
        else:
            raise CommandError(f"expected: {usage}")
    times = {word: _duration(typed, usage) for word, typed in limits.items()}
    return ExpectState(gauge, state, times.get("within", SOON), times.get("for", 0))
