"""Stands between the controllers and their broker on loopback, and lets a test meddle with what they get."""

import socket
import threading
from contextlib import suppress

_PUBLISH = 0x30
"""At most once, and not retained, as the link's messages are."""


class Proxy:
    def __init__(self, broker_port):
        self.meddlers = {}
        """By topic: from a message to those that arrive instead."""
        self._broker = "127.0.0.1", broker_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        _in_a_thread(self._accept)

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                _in_a_thread(self._serve, self._listener.accept()[0])

    def _serve(self, client):
        with client, suppress(OSError), socket.create_connection(self._broker) as broker:
            for end in (client, broker):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            _in_a_thread(_copy, client, broker)
            with suppress(OSError, IndexError), broker.makefile("rb") as stream:
                while True:
                    client.sendall(self._meddled(*_read_packet(stream)))
            client.shutdown(socket.SHUT_RDWR)

    def _meddled(self, kind, body):
        topic_ends = 2 + int.from_bytes(body[:2])
        if kind == _PUBLISH and (meddler := self.meddlers.get(body[2:topic_ends].decode())):
            # The properties are few, so their length takes one byte.
            payload_begins = topic_ends + 1 + body[topic_ends]
            head, payload = body[:payload_begins], body[payload_begins:]
            return b"".join(_packet(kind, head + each) for each in meddler(payload))
        return _packet(kind, body)


def _in_a_thread(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


def _copy(source, sink):
    with suppress(OSError):
        while data := source.recv(65_536):
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


def _read_packet(stream):
    """Raises IndexError at the end of the stream."""
    kind, length = stream.read(1)[0], 0
    for shift in (0, 7, 14, 21):
        byte = stream.read(1)[0]
        length |= (byte & 127) << shift
        if byte < 128:
            break
    return kind, stream.read(length)


def _packet(kind, body):
    head, length = [kind], len(body)
    while length > 127:
        head.append(length & 127 | 128)
        length >>= 7
    return bytes([*head, length]) + body
