"""PCA9685s on an I2C bus, every channel a lamp at full brightness. They have no inputs."""

from hil_rig.emulators.banks.chips import I2cBank
from hil_rig.emulators.pca9685 import Pca9685Chip


class Pca9685Bank(I2cBank):
    driver = "pca9685"
    addresses = range(0x40, 0x70)
    clock = 400_000
    has_inputs = False
    output_only = tuple(str(channel) for channel in range(16))

    def _chip(self, address: int) -> Pca9685Chip:
        return Pca9685Chip()


BANK = Pca9685Bank
