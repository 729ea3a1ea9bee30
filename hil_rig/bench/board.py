"""A board with no wire time, whose pins are in another process. Like a command station it reports unasked.

Each way, a datagram has a byte for each pin. One with outputs starts with the monotonic time of the write.
"""

import socket
import struct
import time
from collections.abc import Collection
from contextlib import suppress
from typing import ClassVar

from pydantic import BaseModel

from boards.numbered import NumberedBoard

PINS = 64
WRITTEN_AT = struct.Struct("d")


class SocketSettings(BaseModel):
    descriptor: int
    """Of a socket that the process has inherited."""
    reports: bool
    """If not, it is only polled."""


class SocketBoard(NumberedBoard):
    Settings: ClassVar[type[BaseModel]] = SocketSettings
    confirmed_write = "the socket has taken it"

    def __init__(self, settings: SocketSettings) -> None:
        self._settings = settings
        self._fit("The benchmark's board", PINS, PINS)
        self._socket: socket.socket | None = None
        self._written: list[bool] = []
        self._levels_read = [False] * PINS

    @property
    def bus(self) -> str:
        return "benchmark"

    @property
    def address(self) -> str:
        return str(self._settings.descriptor)

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        return 0

    def news_descriptor(self) -> int | None:
        return self._settings.descriptor if self._settings.reports else None

    def _hail(self) -> None:
        self._socket = self._socket or socket.socket(fileno=self._settings.descriptor)
        self._socket.setblocking(False)

    def _set_up(self, levels: list[bool]) -> None:
        self._hail()
        self._swap(levels)

    def _swap(self, levels: list[bool]) -> list[bool]:
        assert self._socket
        if levels != self._written:
            self._socket.send(WRITTEN_AT.pack(time.monotonic()) + bytes(levels))
            self._written = levels
        with suppress(BlockingIOError):
            self._levels_read = list(map(bool, self._socket.recv(PINS)))
        return self._levels_read

    def _let_go(self) -> None:
        """The socket ends with the process."""
