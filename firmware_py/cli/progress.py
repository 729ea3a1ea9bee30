"""Says on the terminal what takes so long. A pipe or a log gets none of it."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import typer

_QUIET_FOR = 1.0
_REFRESH = 0.25


class _Line:
    def __init__(self) -> None:
        self._shown = ""
        self._lock = threading.RLock()

    def show(self, text: str) -> None:
        # A line that wraps could not be wiped.
        text = text[: shutil.get_terminal_size().columns - 1]
        with self._lock:
            if text or self._shown:
                print(f"\r{' ' * len(self._shown)}\r{text}", end="", file=sys.stderr, flush=True)
            self._shown = text

    def say(self, text: str) -> None:
        with self._lock:
            self.show("")
            typer.echo(text)


@contextmanager
def working(on: str) -> Iterator[Callable[[str], None]]:
    """A line that counts the seconds, and is wiped at the end. Gives the way to print in the meantime."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield typer.echo
        return
    line, done, started = _Line(), threading.Event(), time.monotonic()

    def count() -> None:
        pause = _QUIET_FOR
        while not done.wait(pause):
            line.show(f"{time.monotonic() - started:3.0f} s  {on}")
            pause = _REFRESH

    thread = threading.Thread(target=count, name="progress", daemon=True)
    thread.start()
    try:
        yield line.say
    finally:
        done.set()
        thread.join()
        line.show("")
