"""Tells how two trains come to be in one block, and acts that out on the simulated plant."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from firmware_py.controller.language import quoted
from firmware_py.interlocking import Interlocking
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine
from firmware_py.plan.model import Element, Point, Signal
from firmware_py.proof.abc import Abc, Undecided
from firmware_py.proof.goals import Goal
from firmware_py.proof.moves import Move
from firmware_py.proof.trains import Trains
from hil_rig.proving.replay import Replay, perform

_TOLD = ("unblocking-window", "passing-window", "block-window", "signal", "memory")
_A_LONG_RUN = "within 3600"
_PULSE_ENDS = "wait 0.5"
_STORIES = (
    ("The shortest story found, from rest:", False),
    ("It also happens if the operator blocks only behind a train:", True),
)


@dataclass(frozen=True)
class Accident:
    goal: Goal
    heading: str
    story: list[str]
    replay: Replay


def act_out(interlocking: Interlocking, manual: ManualBlock, abc: Abc) -> Iterator[Accident]:
    """The shortest story from rest, and then, if that differs, the shortest with a more careful operator.

    One is left out if it is not found, or if the plant's trains cannot keep to its order.
    """
    trains, earlier = Trains(interlocking, manual), 0
    for heading, only_behind_trains in _STORIES:
        found = _find(trains, abc, only_behind_trains)
        if found and len(found[0]) > earlier:
            earlier = len(found[0])
            yield from _perform(interlocking, trains, heading, *found)


def _find(trains: Trains, abc: Abc, only_behind_trains: bool) -> tuple[list[Move], Goal] | None:
    # No scenario unseals a neighbour's window, and the fewer seals and pilots, the more a story says.
    moves = [move for move in trains.moves if move.what != "neighbour-unseals"]
    sealed = [move for move in moves if "unseal-" not in move.what]
    plain = [move for move in sealed if move.what not in ("ask-unseal", "is-piloted")]
    search = partial(trains.shortest_story, abc, only_behind_trains=only_behind_trains)
    try:
        return search(plain) or search(sealed) or search(moves)
    except Undecided:
        return None


def _perform(
    interlocking: Interlocking, trains: Trains, heading: str, story: list[Move], goal: Goal
) -> Iterator[Accident]:
    assert goal.element
    told = list(map(_Teller().tell, story))
    commands = [line for words, lines in told for line in (f"# {words}", *lines)]
    block = f"expect block {quoted(goal.element.name)}"
    rig, scans, _ = perform(interlocking, [*commands, f"{block} two-trains"])
    lines = [*_with_effects(trains, story, [words for words, _ in told]), f"      !! {goal.words}"]
    if "safety property" in (trip := rig.controller.trip or ""):
        lines.append(f"On the plant the controller trips before that: {trip}")
    elif rig.states.find(["block", goal.element.name])[0].read() != "two-trains":
        return
    claim = "This acts out, and so fails on, one way in which it can happen that"
    yield Accident(goal, heading, lines, Replay([*commands, f"{block} one-train"], scans, 0, claim))


def _with_effects(trains: Trains, story: list[Move], sentences: list[str]) -> Iterator[str]:
    for number, (words, changes) in enumerate(zip(sentences, trains.effects(story), strict=True), start=1):
        yield f"{number:4}. {words}"
        yield from (f"        -> {kind} {name} {word}" for kind, name, word in changes if kind in _TOLD)


class _Teller:
    """Gives each move its words and its lines of a scenario. It numbers the trains and follows them."""

    def __init__(self) -> None:
        self._count = 0
        self._trains: dict[Element, list[int]] = defaultdict(list)

    def tell(self, move: Move) -> tuple[str, list[str]]:
        element, what = move.element, move.what.removeprefix("ask-")
        name = quoted(element.name)
        match element, what.partition("-"):
            case Point(), _:
                lines = [f"key {name} {what}", f"expect point {name} {what} within 12", f"key {name} centre"]
                return f"The operator lays {element} {what}.", lines
            case Signal(), _:
                words = f"clears {element}" if what == "clear" else f"puts {element} back to stop"
                return f"The operator {words}.", [f"signal {name} {what}"]
            case Lever(), ("over" | "normal", _, _):
                words = f"throws {element}" if what == "over" else f"puts {element} back"
                return f"The operator {words}.", [f"lever {name} {what}"]
            case Lever(), ("unseal", _, _):
                return f"The operator unseals the unused route of {element}.", [f"unseal-route {name}"] * 2
            case Lever() as lever, _:
                return self._at_the_post(lever, what)
            case _, ("unseal", _, window):
                words = f"The operator unseals the {window} window of {name}, whose block is empty."
                return words, [f"unseal-window {name} {window}"] * 2
            case _, ("block" | "unblock", _, _):
                return f"The operator {what}s {name}.", [f"{what} {name}", _PULSE_ENDS]
        assert isinstance(element, ManualLine)
        return self._on_the_line(element, what)

    def _on_the_line(self, line: ManualLine, what: str) -> tuple[str, list[str]]:
        name = quoted(line.name)
        if what == "sends":
            self._count += 1
            self._trains[line].append(self._count)
            return f"The neighbour sends train {self._count} into {name}.", [f"send {self._count} {name}"]
        if what == "arrives":
            words = f"Train {self._trains[line].pop(0)} leaves the block of {name}."
            return words, [f"expect block {name} empty {_A_LONG_RUN}"]
        verb = f"{what.removeprefix('receive_')}s"
        return f"The neighbour {verb} {name}.", [f"neighbour {name} {verb}"]

    def _at_the_post(self, lever: Lever, what: str) -> tuple[str, list[str]]:
        rail, trains = f"expect section {quoted(lever.rail.name)}", self._trains
        if what == "reaches-rail":
            return f"Train {trains[lever][0]} reaches the insulated rail.", [f"{rail} occupied {_A_LONG_RUN}"]
        if what == "leaves-rail":
            trains[lever.destination].append(train := trains[lever].pop(0))
            return f"Train {train} has passed the insulated rail.", [f"{rail} clear {_A_LONG_RUN}"]
        trains[lever].append(train := trains[lever.origin].pop(0))
        passes = f"expect track {quoted(lever.sections[0].name)} occupied {_A_LONG_RUN}"
        if what == "passes":
            return f"Train {train} passes {lever.signal}.", [passes]
        return f"Train {train} is piloted past {lever.signal} at red.", [f"pilot {train}", passes]
