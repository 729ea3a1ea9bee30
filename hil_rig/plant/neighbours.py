"""The posts at the far ends of a layout's manual blocks, and how many trains are in each block."""

from typing import TYPE_CHECKING

from firmware_py.desk.answer import Refusal
from firmware_py.plan.manual import ManualLine
from firmware_py.plan.rails import first_section_ahead
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.train import Train

if TYPE_CHECKING:
    from hil_rig.plant.plant import Plant

_PULSE = 80


class Neighbours:
    """Each has one window that our current frees: his block window in rear, his passing window ahead."""

    def __init__(self, plant: "Plant") -> None:
        self._plant = plant
        self._blocks = list(plant.plan.manual.lines.values()) if plant.plan.manual else []
        self._lines = [line for line in self._blocks if line.has_neighbour]
        self.free: set[ManualLine] = set()
        self.has_sent: set[ManualLine] = set()
        for line in self._lines:
            plant.set(self._from_him(line), False)

    def _from_him(self, line: ManualLine) -> Terminal:
        return Terminal(line.kind, line.name, "receive_block" if line.entry else "receive_unblock")

    def hear(self, switched: list[Terminal]) -> None:
        for line in self._lines:
            wire = Terminal(line.kind, line.name, "send_unblock" if line.entry else "send_block")
            if wire in switched and wire in self._plant.wires.live:
                self.free.add(line)

    def work(self, line: ManualLine) -> None:
        """He blocks in rear, or unblocks ahead. Whether he should is for the caller to judge."""
        self.free.discard(line)
        self.has_sent.discard(line)
        self._plant.press(self._from_him(line), _PULSE)

    def send(self, line: ManualLine, name: str, *size_and_speed: float) -> Train:
        assert line.entry
        if line not in self.free or line in self.has_sent:
            raise Refusal(f"the neighbour has not been unblocked for another train on {line.name}")
        train = self._plant.add_train(name, line.entry, *size_and_speed, is_admitted=True)
        self.has_sent.add(line)
        return train

    def trains_in(self, line: ManualLine) -> list[Train]:
        """A train counts until it is off the insulated rail beyond the signal at the end."""
        return [train for train in self._plant.trains.values() if self._is_in(train, line)]

    def _is_in(self, train: Train, line: ManualLine) -> bool:
        sections = train.sections
        if not sections and (first := first_section_ahead(train.rails[-1])) and first.section:
            sections = frozenset([first.section])  # It has only just been sent.
        if levers := [each for each in line.levers_in if each.signal is train.passed]:
            ahead = {rail.section for rail in train.rails_ahead()} | sections
            if any(lever.rail in ahead and sections & set(lever.sections) for lever in levers):
                return True
        beyond = {section for lever in line.levers_out for section in lever.sections}
        return bool(sections & set(line.sections) or (train.passed is line.signal and sections & beyond))

    def judge(self) -> None:
        """In a design for teaching it is what a scenario sets out to show."""
        for line in () if self._plant.plan.is_for_teaching else self._blocks:
            if len(trains := self.trains_in(line)) > 1:
                incident = f"trains {trains[0].name} and {trains[1].name} are both in the block of {line}"
                self._plant.incidents += [incident] * (incident not in self._plant.incidents)
