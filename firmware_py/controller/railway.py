"""The controllers of a divided layout taken as one: who is given a command, and the state of each element."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command, CommandError, look_up, parse
from firmware_py.controller.states import Gauge, States
from firmware_py.desk.answer import Answer
from firmware_py.explain.explanation import Explanation
from firmware_py.files.names import Named
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Element, Section

_PREVAILING = ("tripped", "locked", "releasing", "down", "on", "flashing", "red-flashing", "cut", "none")
"""Where controllers differ, the first of these that one of them gives stands for all."""


def split_address(interlocking: Interlocking, words: Sequence[str]) -> tuple[str | None, Sequence[str]]:
    """The controller that `at NAME` names, if the words begin so, and the rest of them."""
    if words[0].lower() != "at":
        return None, words
    if not interlocking.parts:
        raise CommandError("at names a controller, but this layout is not divided")
    if len(words) < 3:
        raise CommandError("expected: at CONTROLLER COMMAND")
    return look_up(interlocking.parts, "controller", words[1]).plan.controller, words[2:]


def addressed(whole: Interlocking, command: Command[Controller]) -> dict[str, Command[Controller]]:
    """The command as each controller that it concerns reads it. One that names no element concerns all."""
    found = {}
    for name, part in whole.parts.items():
        with suppress(CommandError):
            own = parse(OPERATOR, part, command.words)
            if not any(isinstance(each, Section) and each.is_far for each in own.meanings):
                found[name] = own
    if command.verb.name == "direction":
        line = command.meanings[0].name
        ends = {name: whole.parts[name].plan.lines[line].boundary for name in found}
        return {name: found[name] for name, boundary in ends.items() if boundary is None or boundary.leads}
    if not found:
        raise CommandError("no one controller works all that this names; a route ends at a shared line")
    if len(found) > 1 and any(isinstance(each, Element) for each in command.meanings):
        raise CommandError(f"say whose desk is meant: at {' or at '.join(found)}")
    return found


def one_answer(answers: Mapping[str, Answer]) -> Answer:
    """Accepted if any has accepted. The remark tells of the others."""
    if len(set(answers.values())) == 1:
        return next(iter(answers.values()))
    remarks = (f"{name}: {answer}" for name, answer in answers.items())
    return Answer(any(answer.accepted for answer in answers.values()), "; ".join(remarks))


class WholeStates(States):
    """`whole` is never scanned. An element is read where it is worked."""

    def __init__(self, whole: Controller, parts: Mapping[str, States]) -> None:
        self._parts = parts
        self._sources: dict[Gauge, dict[str, Gauge]] = {}
        super().__init__(whole)

    def _add_own(self) -> None:
        found: dict[tuple[str, str], dict[str, Gauge]] = {}
        for name, states in self._parts.items():
            sections = self._controller.plan.parts[name].sections
            for gauge in states.gauges():
                is_far = gauge.kind in ("section", "code") and sections[gauge.name].is_far
                if not is_far and (gauge.source or gauge.kind in ("controller", "seals")):
                    found.setdefault((gauge.kind, gauge.name), {})[name] = gauge
        for sources in found.values():
            gauge = _joined(list(sources.values()))
            self._sources[gauge] = sources
            if gauge.is_summary:
                self._gauges.setdefault(gauge.kind, Named())[gauge.name] = gauge
            else:
                self.add(gauge)

    def _relay(self, name: str) -> Gauge:
        raise CommandError("each controller has its own relays; begin with at CONTROLLER")

    def explain(self, gauge: Gauge) -> Explanation:
        if gauge not in self._sources:
            return super().explain(gauge)
        sources, word = self._sources[gauge], gauge.read()
        name = next((name for name, each in sources.items() if each.read() == word), next(iter(sources)))
        return self._parts[name].explain(sources[name])


def prevailing(kind: str, words: Sequence[str]) -> str:
    """The one state of what several controllers each have a state for."""
    if kind == "seals":
        return str(sum(map(int, words)))
    return next((each for each in _PREVAILING if each in words), words[0])


def _joined(gauges: list[Gauge]) -> Gauge:
    first = gauges[0]

    def read() -> str:
        return prevailing(first.kind, [each.read() for each in gauges])

    return first if len(gauges) == 1 else Gauge(first.kind, first.name, first.words, read, first.source)
