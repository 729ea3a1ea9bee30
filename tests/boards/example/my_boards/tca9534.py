"""The TCA9534: eight pins on I2C, without pull resistors."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from boards.board import Board, BoardError, PinError, Pull

_INPUT, _OUTPUT, _POLARITY, _DIRECTION = range(4)
_BITS = {f"P{line}": 1 << line for line in range(8)}


class Tca9534(Board):
    class Settings(BaseModel):
        model_config = ConfigDict(extra="forbid")

        bus: int = 1
        address: Literal["0x20", "0x21", "0x22", "0x23", "0x24", "0x25", "0x26", "0x27"]
        clock: int = 100_000

    pulls = frozenset({"none"})
    confirmed_write = "its registers read back as written"

    def __init__(self, settings: Settings) -> None:
        self._settings, self._address = settings, int(settings.address, 16)
        self._smbus: Any = None

    @property
    def bus(self) -> str:
        # The name that the other I2C drivers use, so that one worker serves them all.
        return f"i2c-{self._settings.bus}"

    @property
    def address(self) -> str:
        return self._settings.address

    def header_pins_taken(self) -> Mapping[str, str]:
        return {"2": "SDA of I2C bus 1", "3": "SCL of I2C bus 1"} if self._settings.bus == 1 else {}

    def input_pin(self, name: str, pull: Pull) -> str:
        if pull not in self.pulls:
            raise PinError("A TCA9534 has no pull resistors. Fit one, and use pull 'none'.")
        return self.output_pin(name)

    def output_pin(self, name: str) -> str:
        if name.upper() not in _BITS:
            raise PinError(f"A TCA9534 has no pin '{name}'. Use P0 to P7.")
        return name.upper()

    def suggested_inputs(self) -> Sequence[str]:
        return list(_BITS)

    def suggested_outputs(self) -> Sequence[str]:
        return list(_BITS)

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        return ["If it resets while it is being set up, its outputs are high for a moment."]

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        # One write and five reads, in clocks.
        return (29 + 5 * 39) / self._settings.clock

    def probe(self) -> None:
        with self._talking(connect=True):
            self._read(_DIRECTION)
        self.close()

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        self._inputs, self._direction = list(inputs), 0xFF ^ _byte(outputs)
        with self._talking(connect=True):
            # The levels first, so that no output shows the other one.
            self._write(_OUTPUT, _high(outputs))
            self._write(_POLARITY, 0)
            self._write(_DIRECTION, self._direction)
        self.exchange(outputs)

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        with self._talking():
            self._write(_OUTPUT, _high(outputs))
            # The bus has no checksum: the inputs are read twice, and the registers then vouch for them.
            first, second, *found = map(self._read, (_INPUT, _INPUT, _OUTPUT, _POLARITY, _DIRECTION))
        if found != [_high(outputs), 0, self._direction]:
            raise BoardError(f"The TCA9534 at {self.address} does not read back. Check its supply.")
        return {pin: bool(first & _BITS[pin]) for pin in self._inputs if not (first ^ second) & _BITS[pin]}

    def close(self) -> None:
        smbus, self._smbus = self._smbus, None
        if smbus:
            with suppress(OSError):
                smbus.close()

    @contextmanager
    def _talking(self, *, connect: bool = False) -> Iterator[None]:
        try:
            if connect:
                import smbus2

                self.close()
                self._smbus = smbus2.SMBus(self._settings.bus)
            if not self._smbus:
                raise BoardError(f"The TCA9534 at {self.address} is not open.")
            yield
        except (ImportError, OSError) as error:
            self.close()
            raise BoardError(f"The TCA9534 at {self.address} cannot be reached: {error}.") from error

    def _read(self, register: int) -> int:
        return int(self._smbus.read_byte_data(self._address, register))

    def _write(self, register: int, value: int) -> None:
        self._smbus.write_byte_data(self._address, register, value)


def _byte(pins: Iterable[str]) -> int:
    return sum(_BITS[pin] for pin in pins)


def _high(levels: Mapping[str, bool]) -> int:
    return _byte(pin for pin, high in levels.items() if high)
