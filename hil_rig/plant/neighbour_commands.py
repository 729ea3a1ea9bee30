"""The commands and states of the neighbours and trains under Blokstelsel III."""

from firmware_py.controller.block_commands import MANUAL_LINE
from firmware_py.controller.language import Command, CommandError, Verb, Word, one_of
from firmware_py.controller.states import Gauge, States
from firmware_py.desk.answer import Refusal
from firmware_py.plan.manual import ManualLine
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import Rig

_TRAIN = Word("TRAIN", lambda interlocking, word: word)
_FULLNESS = ("empty", "one-train", "two-trains")


def add_block_states(states: States, plant: Plant) -> None:
    def add(line: ManualLine) -> None:
        neighbours, words = plant.neighbours, ("blocked", "free")
        states.add(
            Gauge("block", line.name, _FULLNESS, lambda: _FULLNESS[len(neighbours.trains_in(line)[:2])])
        )
        if line.has_neighbour:
            states.add(Gauge("neighbour", line.name, words, lambda: words[line in neighbours.free]))

    for line in plant.plan.manual.lines.values() if plant.plan.manual else ():
        add(line)


def _check_neighbour(line: ManualLine, *, is_in_rear: bool) -> None:
    if not line.has_neighbour or bool(line.entry) != is_in_rear:
        raise CommandError(f"{line} has no neighbour {'in rear' if is_in_rear else 'ahead'}")


def _check_work(command: Command[Rig]) -> None:
    _check_neighbour(command.meanings[0], is_in_rear=command.meanings[1])


def _send(rig: Rig, name: str, line: ManualLine) -> None:
    rig.plant.neighbours.send(line, name)


def _pilot(rig: Rig, name: str) -> None:
    train = rig.plant.train_named(name)
    train.piloted_past = next((rail.signal for rail in train.rails_ahead() if rail.signal), None)
    if train.piloted_past is None:
        raise Refusal(f"no signal lies ahead of train {name}")


NEIGHBOURS: list[Verb[Rig]] = [
    Verb(
        "send",
        [_TRAIN, MANUAL_LINE],
        "let the neighbour in rear send a train, if he has been unblocked",
        _send,
        lambda command: _check_neighbour(command.meanings[1], is_in_rear=True),
    ),
    Verb(
        "neighbour",
        [MANUAL_LINE, one_of({"blocks": True, "unblocks": False})],
        "let the neighbour in rear block, or the one ahead unblock",
        lambda r, line, _: r.plant.neighbours.work(line),
        _check_work,
    ),
    Verb("pilot", [_TRAIN], "take a train past its next signal, on sight", _pilot),
]
