"""The operator's console: commands from standard input, and a log that can never hold up a scan."""

import asyncio
import logging
import os
import queue
import signal
import sys
import threading
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import CommandError, Verb, look_up, parse, split
from firmware_py.controller.states import Change
from firmware_py.desk.answer import Answer
from firmware_py.desk.view import View
from firmware_py.runtime.runtime import Runtime

log = logging.getLogger("seinhuis")

_WORTH_A_LINE = {
    *("signal", "point", "section", "line", "siding", "crossing", "crossing-fault"),
    *("announcement", "earth-fault", "interlocking", "stop", "seals"),
    *("group", "area", "diesel", "far-announcement", "gas", "link", "lost-train"),
    *("lever", "passing-window", "unblocking-window", "block-window"),
}
_OWN_VERBS = {
    "show KIND NAME": "print an element's state",
    "why KIND NAME": "say what holds it in that state",
    "help [all|COMMAND]": "list the everyday commands, all of them, or one",
    "quit": "stop",
}
_PLAYING_TRAINS = ("train", "occupy", "clear")
_EVERYDAY = {
    *("route", "cancel", "key", "direction", "release", "stop", "resume", "reset"),
    *(*_PLAYING_TRAINS, "at", "show", "why", "help", "quit"),
}
_UNDER_MANUAL_BLOCK = {"unblock", "block", "lever", "signal"}


class Console:
    """Answers typed lines."""

    def __init__(self, runtime: Runtime, stop: asyncio.Event) -> None:
        self._runtime = runtime
        self._stop = stop

    def verbs(self) -> list[Verb[Any]]:
        return OPERATOR

    async def answer(self, line: str) -> str:
        try:
            words = split(line)
            match [word.lower() for word in words]:
                case []:
                    return ""
                case ["quit"]:
                    self._stop.set()
                    return ""
                case ["help", *topics]:
                    return self._help(topics)
                case ["show", *_]:
                    return self._show(words[1:])
                case ["why", *_]:
                    return self._runtime.states.why(self._runtime.states.named("why", words[1:]))
            return f"{' '.join(words)}: {await self.carry_out(words)}"
        except CommandError as error:
            return f"{line.strip()}: {error}"

    def trains(self) -> list[str]:
        """Only a simulated railway knows its trains."""
        return []

    def story(self) -> dict[str, str]:
        """Only a demo has a `story`. Its `focus` is the sections of its trains, a moving one first."""
        return {}

    async def carry_out(self, words: Sequence[str], source: str = "console") -> Answer:
        if words[0].lower() in _PLAYING_TRAINS:
            raise CommandError("only seinhuis demo plays trains; here the detectors tell where they are")
        others = [*(verb.name for verb in self.verbs()), *(usage.split()[0] for usage in _OWN_VERBS)]
        command = parse(OPERATOR, self._runtime.controller.interlocking, words, others)
        return await self._runtime.command(command, source)

    def _show(self, words: Sequence[str]) -> str:
        gauge = self._runtime.states.named("show", words)
        return f"{gauge} {gauge.read()}"

    def _usages(self) -> dict[str, str]:
        return {verb.usage: verb.help for verb in self.verbs()} | _OWN_VERBS

    def _help(self, topics: Sequence[str]) -> str:
        lines = {usage.split()[0]: f"{usage:<34} {text}" for usage, text in self._usages().items()}
        if not topics:
            is_manual = self._runtime.controller.plan.manual
            everyday = _EVERYDAY - {"route", "cancel"} | _UNDER_MANUAL_BLOCK if is_manual else _EVERYDAY
            topics = [name for name in lines if name in everyday]
        return "\n".join(look_up(lines, "command", each) for each in (lines if "all" in topics else topics))


async def converse(answer: Callable[[str], Awaitable[str]], stop: asyncio.Event) -> None:
    """Until it is stopped. Takes commands from standard input for as long as that lasts."""

    async def take_lines() -> None:
        async for line in typed_lines():
            if text := await answer(line):
                log.info("%s", text)

    async with asyncio.TaskGroup() as group:
        taking = group.create_task(take_lines())
        await stop.wait()
        taking.cancel()


def log_changes(view: View, changes: Iterable[Change]) -> None:
    for change in changes:
        if change.kind in _WORTH_A_LINE:
            end = view.plan.point_ends.get(change.name) if change.kind == "point" else None
            is_moving = end and change.state == "lost" and view.is_running(end.point)
            log.info("%s%s", change, " (it is moving)" if is_moving else "")


async def typed_lines() -> AsyncIterator[str]:
    """The lines of standard input, until it ends."""
    loop = asyncio.get_running_loop()
    lines: asyncio.Queue[str | None] = asyncio.Queue(100)

    def read() -> None:
        # Unbuffered, since a thread that holds the lock of sys.stdin makes the interpreter abort at exit.
        with suppress(OSError, ValueError, RuntimeError, AttributeError):
            with os.fdopen(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as stream:
                for line in iter(lambda: stream.readline(4096), b""):
                    asyncio.run_coroutine_threadsafe(lines.put(line.decode(errors="replace")), loop).result()
            asyncio.run_coroutine_threadsafe(lines.put(None), loop)

    threading.Thread(target=read, name="console", daemon=True).start()
    while (line := await lines.get()) is not None:
        yield line


def stop_on_signals() -> asyncio.Event:
    """An event that Ctrl-C, SIGTERM or a closed terminal sets."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and not (name == "SIGHUP" and signal.getsignal(number) is signal.SIG_IGN):
            try:
                loop.add_signal_handler(number, stop.set)
            except NotImplementedError:
                signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop


class _QueuedPrinter(logging.Handler):
    """Prints from a thread of its own. If nobody reads the output, lines are dropped and counted."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[str | None] = queue.Queue(10_000)
        self._dropped = 0
        self._thread = threading.Thread(target=self._print, name="log", daemon=True)
        self._thread.start()

    def emit(self, record: logging.LogRecord) -> None:
        gap = f"({self._dropped} lines were dropped)\n" if self._dropped else ""
        try:
            self._lines.put_nowait(gap + self.format(record))
            self._dropped = 0
        except queue.Full:
            self._dropped += 1

    def _print(self) -> None:
        while (line := self._lines.get()) is not None:
            with suppress(OSError, ValueError):
                print(line, flush=True)

    def finish(self) -> None:
        with suppress(queue.Full):
            self._lines.put(None, timeout=1)
        self._thread.join(timeout=2)


@contextmanager
def logging_to(handler: logging.Handler) -> Iterator[None]:
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%H:%M:%S"))
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


@contextmanager
def printed_log() -> Iterator[None]:
    printer = _QueuedPrinter()
    try:
        with logging_to(printer):
            yield
    finally:
        printer.finish()
