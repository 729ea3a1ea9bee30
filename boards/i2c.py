"""What every chip on an I2C bus has in common."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from boards.board import Board, BoardError

if TYPE_CHECKING:
    from smbus2 import SMBus


def address_in(chip: str, *spans: range) -> BeforeValidator:
    """Accepts an address in hexadecimal or decimal."""

    def check(value: object) -> int:
        text = str(value).strip().lower()
        addresses = [address for span in spans for address in span]
        # i2cdetect shows hexadecimal without its 0x.
        may_be_hex = isinstance(value, str) and f"0x{text}" in map(hex, addresses)
        for address in addresses:
            if text == str(address) and may_be_hex:
                raise ValueError(
                    f"Write 0x{text} if i2cdetect shows {text}, or {address:#x} for decimal {text}."
                )
            if text in (hex(address), str(address)):
                return address
        choice = " or ".join(f"{span[0]:#x} to {span[-1]:#x} ({span[0]} to {span[-1]})" for span in spans)
        hint = f" If i2cdetect shows {text}, write 0x{text}." if may_be_hex else ""
        raise ValueError(f"{chip} has an address from {choice}, not '{value}'.{hint}")

    return BeforeValidator(check)


class I2cSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    bus: int = Field(default=1, ge=0, le=9999)
    """N in /dev/i2c-N."""

    address: int
    """In hexadecimal, such as 0x20."""

    clock: int = Field(default=100_000, ge=1000, le=1_000_000)
    """In hertz. It states what config.txt sets, and changes nothing."""


class I2cBoard(Board):
    chip: ClassVar[str]

    def __init__(self, settings: I2cSettings) -> None:
        self._settings = settings
        self._title = f"The {self.chip} at {self.address} on {self.bus}"
        self._smbus: SMBus | None = None

    @property
    def bus(self) -> str:
        return f"i2c-{self._settings.bus}"

    @property
    def address(self) -> str:
        return hex(self._settings.address)

    def header_pins_taken(self) -> Mapping[str, str]:
        # Where the other buses come out depends on their overlay.
        return {"2": "SDA of I2C bus 1", "3": "SCL of I2C bus 1"} if self._settings.bus == 1 else {}

    def bus_settings(self) -> Mapping[str, object]:
        return {"protocol": "I2C", "clock": self._settings.clock}

    def close(self) -> None:
        smbus, self._smbus = self._smbus, None
        if smbus is not None:
            with suppress(OSError):
                smbus.close()

    def _wire_time(self, *messages: int) -> float:
        """For messages of so many bytes: nine clocks a byte and for the address, a start and a stop."""
        return sum(9 * (size + 1) + 2 for size in messages) / self._settings.clock

    def _connect(self) -> None:
        self.close()
        try:
            import smbus2

            self._smbus = smbus2.SMBus(self._settings.bus)
        except ImportError as error:
            raise BoardError(f"I2C needs Linux and smbus2, which cannot be loaded: {error}.") from error
        except OSError as error:
            raise BoardError(
                f"/dev/{self.bus} cannot be opened: {error}. Enable I2C with dtparam=i2c_arm=on or "
                "raspi-config, and check that this user is in the group 'i2c'."
            ) from error

    @contextmanager
    def _talking(self) -> Iterator["SMBus"]:
        if self._smbus is None:
            raise BoardError(f"{self._title} is not open.")
        try:
            yield self._smbus
        except OSError as error:
            raise BoardError(
                f"{self._title} does not answer: {error}. Check its supply, its cable and its address pins; "
                f"'i2cdetect -y {self._settings.bus}' lists the chips that do."
            ) from error

    def _transfer(self, written: Sequence[int] = (), read: int = 0) -> bytes:
        """Plain I2C, for what no SMBus call can carry."""
        with self._talking() as smbus:
            from smbus2 import i2c_msg

            messages = [i2c_msg.write(self._settings.address, written)] if written else []
            if read:
                messages.append(i2c_msg.read(self._settings.address, read))
            smbus.i2c_rdwr(*messages)
            return bytes(messages[-1]) if read else b""
