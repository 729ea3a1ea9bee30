"""Datagrams to and from one address."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from boards.board import BoardError


class UdpLink:
    def __init__(self, host: str, port: int) -> None:
        self._host, self._port = host, port
        self._socket: socket.socket | None = None

    def open(self) -> None:
        """Keeps a sound socket, since each new one is a new client to the other side."""
        if self._socket is None:
            with self._failing():
                self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
                self._socket.connect((self._host, self._port))

    def close(self) -> None:
        if self._socket is not None:
            self._socket.close()
        self._socket = None

    def send(self, data: bytes) -> None:
        with self._failing():
            self._waiting(0).send(data)

    def receive(self, within: float) -> bytes:
        """One datagram, or nothing."""
        with self._failing(), suppress(TimeoutError, BlockingIOError):
            return self._waiting(within).recv(2048)
        return b""

    def descriptor(self) -> int | None:
        return self._socket.fileno() if self._socket else None

    def _waiting(self, seconds: float) -> socket.socket:
        if self._socket is None:
            raise BoardError(f"The link to {self._host} is not open.")
        self._socket.settimeout(seconds)
        return self._socket

    @contextmanager
    def _failing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.close()
            raise BoardError(
                f"{self._host}:{self._port} cannot be reached: {error}. Check the host and the network."
            ) from error
