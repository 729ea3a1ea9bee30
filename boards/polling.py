"""Question and answer on a bus that several boards share."""

import time
from collections.abc import Callable
from typing import ClassVar, TypeVar

from boards.board import BoardError
from boards.serial_line import SerialLine

_IDLE_AFTER = 1.0
_MOST_HEARD = 4096
_Question = TypeVar("_Question")
_Answer = TypeVar("_Answer")


class Turn:
    """Keeps dead boards from starving sound ones: between two rounds of those, only one is waited for."""

    _buses: ClassVar[dict[str, set["Turn"]]] = {}

    def __init__(self, bus: str) -> None:
        self._on_the_bus = self._buses.setdefault(bus, set())
        self._asked = self._served = 0.0
        self._fault: str | None = None

    def take(self, ask: Callable[[_Question], _Answer], question: _Question) -> _Answer:
        self._asked = time.monotonic()
        self._on_the_bus.add(self)
        if self._fault and self._must_wait():
            raise BoardError(self._fault)
        try:
            answer = ask(question)
        except BoardError as error:
            self._fault = str(error)
            raise
        finally:
            self._served = time.monotonic()
        self._fault = None
        return answer

    def leave(self) -> None:
        self._on_the_bus.discard(self)
        self._fault = None

    def _must_wait(self) -> bool:
        others = [each for each in self._on_the_bus - {self} if self._asked - each._asked < _IDLE_AFTER]
        sound = [each._served for each in others if not each._fault]
        dead = [each._served for each in others if each._fault]
        return bool(sound and dead) and (min(sound) < max(dead) or min(dead) < self._served)


def listen(
    receive: Callable[[float], bytes], reply_in: Callable[[bytes], bytes | None], within: float
) -> tuple[bytes | None, bytes]:
    """The reply if it came in time, and all that was heard."""
    deadline, heard = time.monotonic() + within, b""
    while True:
        left = deadline - time.monotonic()
        heard += receive(max(left, 0))
        reply = reply_in(heard)
        if reply is not None or left <= 0 or len(heard) > _MOST_HEARD:
            return reply, heard


def await_quiet(line: SerialLine, gap: float, within: float) -> None:
    """Throws away what comes meanwhile, which cannot answer a question that is still to be asked."""
    deadline = time.monotonic() + within
    while line.receive(gap):
        if time.monotonic() > deadline and line.receive(gap):
            raise BoardError(
                f"{line.port} is never quiet. Check its bias resistors, and that it has no other master."
            )


def shown(data: bytes) -> str:
    return data[:16].hex(" ") + " ..." * (len(data) > 16)
