"""A serial port, shared by all the boards on its cable. Their one worker thread makes every call."""

import select
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import Field

from boards.board import Board, BoardError

if TYPE_CHECKING:
    from serial import Serial

Port = Annotated[str, Field(min_length=1)]
Baud = Annotated[int, Field(ge=1200, le=1_000_000)]

_WRITE_WITHIN = 0.2
_OPENING_CURE = "Check its name, that no other program has it, and that this user is in the group 'dialout'."


class SerialBoard(Board):
    _port: str

    @property
    def bus(self) -> str:
        return self._port

    def header_pins_taken(self) -> Mapping[str, str]:
        # A USB adapter takes nothing.
        is_uart = self._port in ("/dev/serial0", "/dev/ttyAMA0", "/dev/ttyS0")
        return {"14": f"TXD of {self._port}", "15": f"RXD of {self._port}"} if is_uart else {}


class SerialLine:
    """One board's hold on a port. Every failure is a BoardError."""

    _ports: ClassVar[dict[str, "Serial"]] = {}
    _holders: ClassVar[dict[str, set["SerialLine"]]] = {}

    def __init__(
        self, port: str, baud: int, *, parity: str = "N", stop_bits: int = 1, rtscts: bool = False
    ) -> None:
        self.port = port
        self._settings = {"baudrate": baud, "parity": parity, "stopbits": stop_bits, "rtscts": rtscts}
        self.byte_time = (9 + (parity != "N") + stop_bits) / baud

    def open(self) -> None:
        """Leaves a sound port open, since opening it again resets many boards."""
        import serial

        if self.port in self._ports and not self._is_plugged_in():
            self._drop()
        if self.port not in self._ports:
            with self._failing("cannot be opened", _OPENING_CURE):
                port = serial.Serial(exclusive=True)
                port.apply_settings({**self._settings, "timeout": 0, "write_timeout": _WRITE_WITHIN})
                port.port = self.port
                port.open()
            self._ports[self.port] = port
        self._holders.setdefault(self.port, set()).add(self)

    def close(self) -> None:
        holders = self._holders.get(self.port, set())
        holders.discard(self)
        if not holders:
            self._drop()

    def send(self, data: bytes) -> None:
        with self._port() as port:
            port.write(data)

    def receive(self, within: float) -> bytes:
        """What has arrived, waiting so many seconds for a first byte."""
        with self._port() as port:
            # Not the port's own time-out, each change of which sets the whole port up again.
            select.select([port], [], [], max(within, 0))
            return port.read(4096)

    def descriptor(self) -> int | None:
        return self._ports[self.port].fileno() if self.port in self._ports else None

    def _is_plugged_in(self) -> bool:
        with suppress(OSError):
            return self._ports[self.port].in_waiting >= 0
        return False

    @contextmanager
    def _port(self) -> Iterator["Serial"]:
        if self.port not in self._ports or self not in self._holders[self.port]:
            raise BoardError(f"{self.port} is not open.")
        with self._failing("has failed", "Check its cable."):
            yield self._ports[self.port]

    @contextmanager
    def _failing(self, what: str, cure: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # pyserial also lets termios.error through, which is no OSError.
            # Closing would wait for bytes that cannot leave.
            with suppress(Exception):
                self._ports[self.port].reset_output_buffer()
            self._drop()
            raise BoardError(f"{self.port} {what}: {error}. {cure}") from error

    def _drop(self) -> None:
        if port := self._ports.pop(self.port, None):
            with suppress(OSError):
                port.close()
