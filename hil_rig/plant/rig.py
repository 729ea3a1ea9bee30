"""What a plant command acts on, in virtual or in real time."""

from collections.abc import Iterator
from typing import Protocol

from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command
from firmware_py.desk.answer import Answer
from hil_rig.plant.plant import Plant


class Rig(Protocol):
    plant: Plant
    controller: Controller

    def obey(self, command: Command[Controller], source: str) -> Answer: ...
    def kill(self, channel: str) -> None: ...
    def freeze(self, channel: str) -> None: ...
    def set_lag(self, lag: int | None) -> None: ...


def give_release(controller: Controller) -> None:
    """All that a person does to start an empty railway."""
    controller.desk.press(controller.plan.post, "POPBR")
    for section in controller.plan.sections.values():
        if section.sensors or section.stops:
            controller.desk.press(section, "TVPB")


def bring_blocks_to_rest(controller: Controller) -> Iterator[None]:
    """Unseal every window of an empty railway, and hand back the unblocking that this gives.

    The caller lets the presses take effect at each yield.
    """
    lines = controller.plan.manual.lines.values() if controller.plan.manual else ()
    for button in ("BNPB", "BPB", "VNPB", "ONPB") if lines else ():
        for line in (each for each in lines if button in controller.interlocking.rack[each]):
            controller.desk.press(line, button)
        yield
