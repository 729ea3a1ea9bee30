"""Emulated TCA9534s, for the contract suite."""

from hil_rig.emulators.banks.chips import I2cBank
from hil_rig.emulators.chip import Chip

_INPUT, _OUTPUT, _POLARITY, _DIRECTION = range(4)


class Tca9534Chip(Chip):
    def _power_on(self) -> None:
        self._pointer = _INPUT
        self._registers = {_OUTPUT: 0xFF, _POLARITY: 0, _DIRECTION: 0xFF}

    def _take(self, index: int, byte: int) -> bool:
        if index == 0:
            self._pointer = byte & 3
        elif self._pointer != _INPUT:
            self._registers[self._pointer] = byte
            self._record()
        return True

    def _give(self, index: int) -> int:
        if self._pointer == _INPUT:
            return self._byte_of(self.pins) ^ self._registers[_POLARITY]
        return self._registers[self._pointer]

    def _output(self, pin: str) -> bool | None:
        bit = 1 << self.pins.index(pin)
        return None if self._registers[_DIRECTION] & bit else bool(self._registers[_OUTPUT] & bit)


class Tca9534Bank(I2cBank):
    driver = "tca9534"
    addresses = range(0x20, 0x28)
    clock = 100_000

    def _chip(self, address: int) -> Chip:
        return Tca9534Chip([f"P{line}" for line in range(8)])


BANK = Tca9534Bank
