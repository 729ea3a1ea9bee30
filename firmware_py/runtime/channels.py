"""Runs each channel in a process of its own."""

import asyncio
import os
import select
import sys
import time
from contextlib import ExitStack, suppress
from io import FileIO
from pathlib import Path

from firmware_py.vital import channel
from firmware_py.vital.messages import LENGTH, Reply, Request
from firmware_py.vital.vote import Silence

ANSWER_WITHIN = 0.25
DEAD = Silence("has died")
LATE = Silence(f"did not answer within {ANSWER_WITHIN * 1000:.0f} ms")
_READY_WITHIN = 120
# For so long the event loop is held, so that no other task comes between an input and its output.
_WAIT_ALONE = 0.003
_MOST_AT_ONCE, _PIPE_SIZE = 2**16, 2**18


class ChannelProcess:
    def __init__(self, name: str) -> None:
        self.name = name
        self._process: asyncio.subprocess.Process | None = None
        # Not one socket: each read of it wakes the other end for nothing.
        self._requests: FileIO | None = None
        self._replies: FileIO | None = None

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    async def start(self, program: bytes) -> Silence | None:
        try:
            with ExitStack() as theirs:
                their_input, self._requests = _pipe()
                theirs.enter_context(their_input)
                self._replies, their_output = _pipe()
                theirs.enter_context(their_output)
                os.set_blocking(self._requests.fileno(), False)
                # In a session of its own, Ctrl-C reaches only the controller, which then stops it.
                self._process = await asyncio.create_subprocess_exec(
                    *(sys.executable, "-P", "-S", "-m", channel.__name__, self.name),
                    stdin=their_input,
                    stdout=their_output,
                    env={**os.environ, "PYTHONPATH": str(Path(channel.__file__).parents[2])},
                    start_new_session=True,
                )
        except OSError as error:
            return Silence(f"could not be started: {error}")
        deadline = time.monotonic() + _READY_WITHIN
        await self.send(program, deadline)
        ready = await self._receive(0, deadline)
        if ready is LATE:
            return Silence("did not start in time")
        return ready if isinstance(ready, Silence) else None

    async def send(self, message: bytes, deadline: float) -> None:
        """If it fails, so does the answer."""
        rest = LENGTH.pack(len(message)) + message
        while pipe := self._requests:
            try:
                rest = rest[pipe.write(rest) or 0 :]
            except OSError:
                return
            if not rest or time.monotonic() >= deadline:
                return
            await _ready(pipe, deadline)

    async def answer(self, asked_at: float) -> Reply | Silence:
        message = await self._receive(asked_at + _WAIT_ALONE, asked_at + ANSWER_WITHIN)
        if isinstance(message, Silence):
            return message
        try:
            return Reply.unpack(message)
        except ValueError:
            return Silence("gave a garbled answer")

    async def stop(self) -> None:
        if process := self._process:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
        for pipe in filter(None, (self._requests, self._replies)):
            pipe.close()
        self._process = self._requests = self._replies = None

    async def _receive(self, alone_until: float, deadline: float) -> bytes | Silence:
        data = b""
        while len(data) < LENGTH.size or len(data) < LENGTH.size + LENGTH.unpack_from(data)[0]:
            if not (pipe := self._replies):
                return DEAD
            if not select.select([pipe], [], [], max(alone_until - time.monotonic(), 0))[0]:
                if time.monotonic() >= deadline:
                    return LATE
                await _ready(pipe, deadline)
                continue
            try:
                more = pipe.read(_MOST_AT_ONCE)
            except OSError:
                return DEAD
            if not more:
                return DEAD
            data += more
        return data[LENGTH.size :]


def _pipe() -> tuple[FileIO, FileIO]:
    reading, writing = os.pipe()
    # A whole reply must fit, or a controller that was held up would blame the channel for the rest.
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)
    return FileIO(reading, "r"), FileIO(writing, "w")


async def _ready(pipe: FileIO, deadline: float) -> None:
    """Waits until this end can be used, and until the deadline at the latest."""
    loop, descriptor, may_go_on = asyncio.get_running_loop(), pipe.fileno(), asyncio.Event()
    is_read = pipe.readable()
    (loop.add_reader if is_read else loop.add_writer)(descriptor, may_go_on.set)
    alarm = loop.call_later(deadline - time.monotonic(), may_go_on.set)
    try:
        await may_go_on.wait()
    finally:
        alarm.cancel()
        (loop.remove_reader if is_read else loop.remove_writer)(descriptor)


class ChannelPair:
    def __init__(self) -> None:
        self.processes = {name: ChannelProcess(name) for name in channel.CHANNELS}

    async def start(self, program: bytes) -> str | None:
        """Start both afresh. Returns the cause if one does not come up."""
        await self.stop()
        faults = await asyncio.gather(*(process.start(program) for process in self.processes.values()))
        causes = (
            f"channel {name} {fault.why}" for name, fault in zip(self.processes, faults, strict=True) if fault
        )
        return next(causes, None)

    async def scan(self, requests: list[Request]) -> list[Reply | Silence]:
        asked_at = time.monotonic()
        for process, request in zip(self.processes.values(), requests, strict=True):
            await process.send(request.pack(), asked_at + ANSWER_WITHIN)
        return [await process.answer(asked_at) for process in self.processes.values()]

    async def stop(self) -> None:
        for process in self.processes.values():
            await process.stop()
