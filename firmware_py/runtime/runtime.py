"""The scan loop."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import ParamSpec

from firmware_py.controller.commands import OPERATOR, obey
from firmware_py.controller.controller import SCAN_PERIOD, SCANS_TO_SETTLE, Controller
from firmware_py.controller.language import Command, parse
from firmware_py.controller.states import Change, States
from firmware_py.desk.answer import Answer
from firmware_py.neighbours.links import Links
from firmware_py.runtime.alarms import Alarms
from firmware_py.runtime.channels import ChannelPair
from firmware_py.runtime.field import Field
from firmware_py.runtime.latch import TripLatch
from firmware_py.vital.messages import Request
from firmware_py.vital.vote import Vote
from firmware_py.wiring.model import Wiring

log = logging.getLogger("seinhuis")

_News = ParamSpec("_News")
# The clock and the event loop both round a wait up, and the scan takes time before it writes.
_EARLY_FOR_AN_EDGE = 1


class Clock:
    """Milliseconds since the start. Setting the computer's date does not move it."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self.skipped = 0

    def now(self) -> int:
        return int((time.monotonic() - self._start) * 1000) + self.skipped


class Runtime:
    """Use as `async with runtime.running():`. Leaving the block, by any way, leaves the outputs safe."""

    def __init__(
        self, wiring: Wiring, latch: TripLatch | None = None, clock: Clock | None = None, key: bytes = b""
    ) -> None:
        """`key` is for the messages to neighbours, if it has any."""
        self.wiring = wiring
        self.controller = Controller(wiring.interlocking, latch.load() if latch else None)
        self.states = States(self.controller)
        self.links = Links(self.controller, key)
        self.channels = ChannelPair()
        self.clock = clock or Clock()
        self.listeners: list[Callable[[list[Change]], None]] = []
        """Told of changes after the outputs are written. They must not block."""
        self.scan_listeners: list[Callable[[Request | None], None]] = []
        """Told of every scan after that: what channel A was asked, or None while no channel is in service."""
        self.command_listeners: list[Callable[[str, tuple[str, ...], Answer], None]] = []
        """Told of each operator's command: where it came from, its words and its answer."""
        self.alarms = Alarms(self.controller)
        self._field = Field(wiring, self.controller, self.alarms)
        self._latch = latch
        self._disk = ThreadPoolExecutor(1, "trip latch")
        self._stored_trip = self.controller.trip
        self._vote_in_service: Vote | None = None
        self._wake = asyncio.Event()
        self._scanned = asyncio.Event()
        self._channels_needed = asyncio.Event()

    @asynccontextmanager
    async def running(self) -> AsyncIterator["Runtime"]:
        loop = asyncio.get_running_loop()
        try:
            await self._field.open(lambda: loop.call_soon_threadsafe(self._wake.set))
            if self.controller.trip:
                log.error("TRIPPED before this start: %s. Give reset.", self.controller.trip)
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(self._scan_for_ever()), group.create_task(self._keep_channels())]
                await self.until(lambda: bool(self.controller.trip) or any(self.controller.image))
                yield self
                for task in tasks:
                    task.cancel()
        finally:
            await self._field.close()
            await self.channels.stop()
            await asyncio.to_thread(self._disk.shutdown)

    async def next_scan(self) -> None:
        await self._scanned.wait()

    async def until(self, condition: Callable[[], object]) -> None:
        """Wait for the first scan after which the condition holds."""
        while not condition():
            await self.next_scan()

    async def settle(self) -> None:
        for _ in range(SCANS_TO_SETTLE):
            self._wake.set()
            await self.next_scan()

    async def command(self, command: Command[Controller], source: str = "console") -> Answer:
        """Returns once the relays have taken it, so that the next command sees its effect."""
        answer = self.obey(command, source)
        await self.settle()
        await self.until(lambda: self.controller.trip or any(self.controller.image))
        return answer

    def obey(self, command: Command[Controller], source: str) -> Answer:
        """The relays take it in the next scan."""
        answer = obey(self.controller, command)
        self._follow_trip()
        self._tell(self.command_listeners, source, command.words, answer)
        return answer

    def skip(self, milliseconds: int) -> None:
        """Only for a simulation, so that nobody waits. Any other jump of the clock is a fault."""
        self.clock.skipped += milliseconds
        self._field.watchman.excuse(milliseconds)

    def receive(self, neighbour: str, payload: bytes) -> None:
        if self.links.receive(neighbour, payload, self.clock.now()):
            self._wake.set()

    def _button(self, words: Sequence[str]) -> None:
        answer = self.obey(parse(OPERATOR, self.controller.interlocking, words), "button")
        self._field.outputs.answer(answer.accepted, self.clock.now())
        log.info("%s: %s", " ".join(words), answer)

    def _tell(self, listeners: list[Callable[_News, None]], *news: _News.args, **named: _News.kwargs) -> None:
        """A fault in something that only watches must not stop the scans."""
        for listener in listeners.copy():
            try:
                listener(*news, **named)
            except Exception as error:
                listeners.remove(listener)
                log.exception("something that watches the controller has failed, and is cut off")
                self.alarms.set("listener", f"the panel, the broker or the recorder is cut off: {error!r}")

    async def _keep_channels(self) -> None:
        """Start two fresh channels for each new vote, while the scan loop keeps the lamps flashing."""
        while True:
            self._channels_needed.clear()
            vote = self.controller.vote
            if vote.trip:
                await self.channels.stop()
            elif vote is not self._vote_in_service:
                if cause := await self.channels.start(self.controller.interlocking.netlist.program):
                    self.controller.latch(cause)
                self._vote_in_service = vote
            await self._channels_needed.wait()

    async def _scan_for_ever(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            self._wake.clear()
            started = self.clock.now()
            written, due = await self._scan(started), started + SCAN_PERIOD
            # Counted from the write, since an edge may have come between that and now.
            if edge := self._field.outputs.next_edge(written):
                due = min(due, edge - _EARLY_FOR_AN_EDGE)
            alarm = loop.call_later(max(due - self.clock.now(), 0) / 1000, self._wake.set)
            await self._wake.wait()
            alarm.cancel()

    async def _scan(self, now: int) -> int:
        """Returns the time for which it wrote the outputs."""
        controller, field = self.controller, self._field
        requests: list[Request] = []
        self.links.hear(now)
        for words in field.read(now):
            self._button(words)
        if not controller.trip and controller.vote is self._vote_in_service:
            requests = controller.begin_scan(now, field.inputs_confirmed, field.outputs_confirmed)
            controller.end_scan(*await self.channels.scan(requests))
        field.write(written := self.clock.now())
        if controller.plan.neighbours:
            self._serve_links(now, has_scanned=bool(requests))
        self._follow_trip()
        if changes := self.states.changes():
            self.alarms.follow(changes)
            self._tell(self.listeners, changes)
        self._tell(self.scan_listeners, requests[0] if requests else None)
        self._scanned.set()
        self._scanned.clear()
        return written

    def _serve_links(self, now: int, *, has_scanned: bool) -> None:
        if has_scanned:
            self.links.tell(now)
        for neighbour, trouble in self.links.troubles().items():
            self.alarms.set(f"link {neighbour}", None if self.controller.trip else trouble)
        for trouble in self.links.troubles_to_log(now):
            log.warning("%s", trouble)

    def _follow_trip(self) -> None:
        trip = self.controller.trip
        if trip == self._stored_trip:
            return
        self._stored_trip = trip
        self._channels_needed.set()
        if trip:
            log.error("TRIPPED: %s. Give reset.", trip)
        self._disk.submit(self._store, trip)

    def _store(self, trip: str | None) -> None:
        try:
            if self._latch:
                self._latch.store(trip)
        except OSError as error:
            log.error("the trip latch could not be stored: %s", error)
            self.alarms.set("latch", f"the trip latch could not be stored: {error.strerror}")
        else:
            self.alarms.set("latch", None)
