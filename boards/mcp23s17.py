"""The MCP23S17: sixteen pins on SPI, and up to eight chips on one chip select.

A chip that has reset ignores its address pins, and obeys what is meant for address 0, or with A2 high for 4
to 7. So every set-up first gives all the chips on the chip select their own address back.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field

from boards.board import BoardError
from boards.mcp23x17 import CHECKED_BYTES, IOCON, IOCON_WHEN_BANKED, Mcp23x17

_HAEN = 0x08
_WRITE, _READ = 0x40, 0x41
_AFTER_RESET = (0, 4)
_HEADER_PINS = {
    0: {"8": "CE0", "7": "CE1", "9": "MISO", "10": "MOSI", "11": "SCLK"},
    1: {"18": "CE0", "19": "MISO", "20": "MOSI", "21": "SCLK"},
}
# The overlay of bus 1 takes as many chip selects as it is asked for.
_MORE_SELECTS_OF_BUS_1 = (("17", "CE1"), ("16", "CE2"))


class Mcp23s17Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    bus: int = Field(default=0, ge=0, le=9999)
    """BUS in /dev/spidevBUS.SELECT."""
    select: int = Field(default=0, ge=0, le=255)
    """/dev/spidevBUS.SELECT."""

    address: int = Field(default=0, ge=0, le=7)
    """What A2, A1 and A0 are tied to."""
    clock: int = Field(default=1_000_000, ge=10_000, le=10_000_000)
    """In hertz."""


class Mcp23s17(Mcp23x17):
    Settings: ClassVar[type[BaseModel]] = Mcp23s17Settings
    chip = "MCP23S17"
    _iocon = _HAEN

    def __init__(self, settings: Mcp23s17Settings) -> None:
        self._settings = settings
        self._title = f"The MCP23S17 at {self.address} on {self.bus}"
        # Its own, so that a chip which took another's set-up is found out.
        self._marker ^= settings.address
        self._spi: Any = None

    @property
    def bus(self) -> str:
        return f"spi-{self._settings.bus}"

    @property
    def address(self) -> str:
        return f"CE{self._settings.select} address {self._settings.address}"

    def header_pins_taken(self) -> Mapping[str, str]:
        bus = self._settings.bus
        more = dict(_MORE_SELECTS_OF_BUS_1[: self._settings.select]) if bus == 1 else {}
        return {pin: f"{use} of SPI bus {bus}" for pin, use in (_HEADER_PINS.get(bus, {}) | more).items()}

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        if self._settings.address == 0:
            return ()
        return [
            "If it resets while another chip on its chip select is being set up, it takes that chip's "
            "outputs until its next exchange. Address 0 on a chip select of its own prevents that."
        ]

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        return 8 * (4 + 2 + CHECKED_BYTES + (4 if inputs else 0)) / self._settings.clock

    def probe(self) -> None:
        self._connect()
        try:
            self._set_mode()
        finally:
            self.close()

    def close(self) -> None:
        spi, self._spi = self._spi, None
        if spi is not None:
            with suppress(OSError):
                spi.close()

    def _connect(self) -> None:
        self.close()
        bus, select = self._settings.bus, self._settings.select
        try:
            import spidev

            self._spi = spidev.SpiDev()
            self._spi.open(bus, select)
            self._spi.mode, self._spi.max_speed_hz = 0, self._settings.clock
        except ImportError as error:
            raise BoardError(
                f"spidev cannot be loaded: {error}. On a Raspberry Pi, install it with: pip install '.[pi]'."
            ) from error
        except OSError as error:
            self.close()
            raise BoardError(
                f"/dev/spidev{bus}.{select} cannot be opened: {error}. Enable SPI with dtparam=spi=on or "
                "raspi-config, and check that this user is in the group 'spi'."
            ) from error

    def _set_mode(self) -> None:
        # The first round clears BANK, so that the second finds IOCON and not a latch. In a chip that is
        # already set up, both write what is there.
        for register, value in ((IOCON_WHEN_BANKED, 0), (IOCON, _HAEN)):
            for address in (self._settings.address, *_AFTER_RESET):
                self._shift([_WRITE | address << 1, register, value])
        # SPI has no acknowledge.
        if self._read(IOCON, 2) != bytes([_HAEN, _HAEN]):
            raise self._silent()

    def _changed(self, found: Mapping[str, int]) -> BoardError:
        return self._silent() if set(found.values()) in ({0}, {0xFFFF}) else super()._changed(found)

    def _silent(self) -> BoardError:
        return BoardError(
            f"{self._title} does not answer, or has reset. "
            "Check its supply, its cable and its address pins, and that RESET is tied high."
        )

    def _write(self, register: int, data: bytes) -> None:
        self._shift([_WRITE | self._settings.address << 1, register, *data])

    def _read(self, register: int, size: int) -> bytes:
        return self._shift([_READ | self._settings.address << 1, register, *bytes(size)])[2:]

    def _shift(self, sent: list[int]) -> bytes:
        if self._spi is None:
            raise BoardError(f"{self._title} is not open.")
        try:
            return bytes(self._spi.xfer2(sent))
        except OSError as error:
            raise BoardError(f"{self._title} cannot be reached: {error}.") from error
