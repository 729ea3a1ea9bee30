"""What the banks share whose boards have the pins I1 and O1 upwards."""

from collections.abc import Mapping

from hil_rig.emulators.banks.bank import Bank
from hil_rig.emulators.chip import Level
from hil_rig.emulators.terminals import Terminals

TIMEOUT = 0.2
"""The longest that a driver may wait. An emulator's thread on a busy computer is slower than a board."""


def boards_needed(inputs: int, outputs: int, inputs_each: int, outputs_each: int) -> int:
    return max(1, -(-inputs // inputs_each), -(-outputs // outputs_each))


class NumberedBank(Bank):
    is_on_a_line = True

    def _fit(self, terminals: Mapping[str, Terminals]) -> None:
        self._terminals = terminals
        boards = terminals.items()
        self.inputs = [f"{name}.I{line + 1}" for name, each in boards for line in range(len(each.inputs))]
        self.outputs = [f"{name}.O{line + 1}" for name, each in boards for line in range(len(each.outputs))]

    def drive(self, pin: str, high: bool) -> None:
        board, number = pin.split(".I")
        self._terminals[board].inputs[int(number) - 1] = high

    def history(self, pin: str) -> list[Level]:
        board, number = pin.split(".O")
        return list(self._terminals[board].histories[int(number) - 1])
