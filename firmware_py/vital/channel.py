"""One channel: an evaluator and its heartbeat. As a program it serves scans on its standard streams."""

import gc
import hashlib
import signal
import sys
import zlib
from array import array
from typing import BinaryIO

from firmware_py.vital.evaluator_a import EvaluatorA
from firmware_py.vital.evaluator_b import EvaluatorB
from firmware_py.vital.messages import INVERTED, LENGTH, Reply, Request

CHANNELS = ("A", "B")
HALF_A_HEARTBEAT = 50
_PAGE = 4096


class Channel:
    def __init__(self, name: str, program: bytes) -> None:
        self._evaluator = EvaluatorA(program) if name == "A" else EvaluatorB(program)
        self._is_inverted = name == "B"
        self._digest = hashlib.sha256(program).digest()
        self._heartbeat = False
        self._last_beat = -HALF_A_HEARTBEAT
        self._has_disagreed = False
        self._summed = b""
        self._page_sums = array("I", [0] * -(-len(self._evaluator.state()) // _PAGE))

    def scan(self, request: Request) -> Reply:
        if request.flip >= 0:
            self._evaluator.flip(request.flip)
        before = self._checksum(self._evaluator.state())
        # The channel makes its own comparison, so a vote that fails to trip cannot keep it beating.
        if request.sequence > 1 and request.other_checksum != before:
            self._has_disagreed = True
        may_beat = request.sequence > 1 and request.outputs_confirmed and not self._has_disagreed
        if may_beat and request.now - self._last_beat >= HALF_A_HEARTBEAT:
            self._heartbeat, self._last_beat = not self._heartbeat, request.now
        self._evaluator.scan(request.now, request.inputs)
        state = self._evaluator.state()
        return Reply(request.sequence, self._digest, before, self._checksum(state), self._heartbeat, state)

    def _checksum(self, state: bytes) -> int:
        """Over the sums of its pages. To compare a page with its last one is far quicker than to sum it."""
        if state != self._summed:
            self._sum_changed_pages(memoryview(state), 0, len(self._page_sums))
            self._summed = state
        return zlib.crc32(self._page_sums)

    def _sum_changed_pages(self, state: memoryview, first: int, end: int) -> None:
        pages = state[first * _PAGE : end * _PAGE]
        if self._summed.startswith(pages, first * _PAGE):
            return
        if (middle := (first + end) // 2) > first:
            self._sum_changed_pages(state, first, middle)
            self._sum_changed_pages(state, middle, end)
        else:
            self._page_sums[first] = zlib.crc32(
                bytes(pages).translate(INVERTED) if self._is_inverted else pages
            )


def _receive(stream: BinaryIO) -> bytes:
    """The next message. Empty once the controller has gone."""
    head = stream.read(LENGTH.size)
    length = LENGTH.unpack(head)[0] if len(head) == LENGTH.size else 0
    message = stream.read(length)
    return message if len(message) == length else b""


def _send(stream: BinaryIO, message: bytes) -> None:
    stream.write(LENGTH.pack(len(message)) + message)
    stream.flush()


def _serve(name: str) -> None:
    if not (program := _receive(sys.stdin.buffer)):
        return
    # Nothing here makes a cycle, so the collector could only delay an answer.
    gc.disable()
    channel = Channel(name, program)
    _send(sys.stdout.buffer, b"ready")
    while message := _receive(sys.stdin.buffer):
        _send(sys.stdout.buffer, channel.scan(Request.unpack(message)).pack())


if __name__ == "__main__":
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    _serve(sys.argv[1])
