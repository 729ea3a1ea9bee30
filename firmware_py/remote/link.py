"""Keeps the broker up to date with a running controller, and connects again for ever."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

import aiomqtt

from firmware_py.files.problems import BadInput
from firmware_py.remote import home_assistant
from firmware_py.remote.connection import Connection, connect, trouble
from firmware_py.remote.gate import Gate
from firmware_py.remote.mirror import Mirroring
from firmware_py.remote.orders import Orders
from firmware_py.remote.outbox import Outbox
from firmware_py.remote.reporter import Reporter
from firmware_py.remote.settings import MqttSettings
from firmware_py.remote.topics import OFFLINE, ONLINE, Topics
from firmware_py.runtime.runtime import Runtime

log = logging.getLogger("seinhuis")

_ALARM = "mqtt"
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 4.0
_TICK = 1.0
_FAREWELL_LIMIT = 2.0
# Each waits for the broker's acknowledgement, so this is also the most that one turn of the loop publishes.
_SENDERS = 8


@asynccontextmanager
async def mqtt_link(runtime: Runtime, settings: MqttSettings) -> AsyncIterator[None]:
    """Enter inside `runtime.running()`. It does not wait for the broker, and no fault of its own gets out."""
    link = _Link(runtime, settings)
    with link.reporter.listening():
        task = asyncio.create_task(link.run())
        try:
            yield
        finally:
            link.stopping.set()
            try:
                if link.is_connected:
                    await asyncio.wait([task], timeout=_FAREWELL_LIMIT)
            finally:
                task.cancel()
                await asyncio.wait([task])
                runtime.alarms.set(_ALARM, None)


class _Link:
    def __init__(self, runtime: Runtime, settings: MqttSettings) -> None:
        self._runtime, self._settings = runtime, settings
        self._topics = Topics(settings.name)
        self._outbox = Outbox()
        self._gate = Gate(settings.commands)
        self._mirroring = Mirroring(runtime)
        self._trouble: str | None = None
        self._unacknowledged = 0
        self._acknowledged = 0
        self._progress = asyncio.Event()
        self.reporter = Reporter(runtime, settings, self._topics, self._outbox)
        self.stopping = asyncio.Event()
        self.is_connected = False

    async def run(self) -> None:
        pause, is_described = _FIRST_PAUSE, False
        while not self.stopping.is_set():
            started = time.monotonic()
            try:
                if not is_described:
                    await self.reporter.report_everything()
                    is_described = True
                await self._connect_and_serve()
            except Exception as error:
                self._raise_alarm(error)
            finally:
                self.is_connected = False
            if not self.stopping.is_set():
                has_lasted = time.monotonic() - started > _LONGEST_PAUSE
                pause = _FIRST_PAUSE if has_lasted else min(2 * pause, _LONGEST_PAUSE)
                await asyncio.sleep(pause)

    def _raise_alarm(self, error: Exception) -> None:
        words = trouble(self._settings.address, error)
        if words != self._trouble:
            _, unforeseen = ExceptionGroup("", [error]).split((aiomqtt.MqttError, BadInput))
            log.warning("%s. Trying again.", words, exc_info=unforeseen)
        self._trouble = words
        self._runtime.alarms.set(_ALARM, words)

    async def _connect_and_serve(self) -> None:
        topics = self._topics
        orders = Orders(self._runtime, self._gate, self._settings.allow)
        self._gate.revoke_tickets()
        self._outbox.drop(topics.status)
        broker = await asyncio.to_thread(self._settings.broker)
        will = aiomqtt.Will(topics.status, OFFLINE, qos=1, retain=True)
        # A fixed identifier makes the broker end a dead connection first, so no old will follows `online`.
        async with connect(broker, partial(self._receive, orders), topics.base, will) as connection:
            self.is_connected = True
            async with asyncio.TaskGroup() as group:
                watcher = group.create_task(connection.until_lost())
                work = group.create_task(self._serve(connection, orders))
                await self.stopping.wait()
                work.cancel()
                await asyncio.wait([work])
                await self._say_farewell(connection)
                watcher.cancel()

    async def _serve(self, connection: Connection, orders: Orders) -> None:
        topics = self._topics
        reply = partial(connection.publish, topics.reply, qos=1)
        await self.reporter.catch_up()
        self._outbox.resend()
        async with asyncio.TaskGroup() as group:
            group.create_task(self.reporter.report_changes())
            group.create_task(self._tick())
            await connection.must_listen(f"{topics.base}/#")
            # Also without the flag, to clear what an earlier run announced.
            await connection.listen(home_assistant.pattern(topics))
            await connection.listen(topics.call)
            self._trouble = None
            self._runtime.alarms.set(_ALARM, None)
            self.reporter.report_alarms()
            log.info("connected to the broker at %s as %s", self._settings.address, topics.base)
            group.create_task(orders.carry_out(reply))
            group.create_task(orders.send_refusals(reply))
            for _ in range(_SENDERS):
                group.create_task(self._send(connection))
            await self._sent()
            while self._outbox.is_clearing:
                await self._sent()
            self._outbox.put(topics.status, ONLINE)
            group.create_task(self._mirroring.answer(partial(connection.publish, topics.mirror)))

    def _receive(self, orders: Orders, message: aiomqtt.Message) -> None:
        topic, payload = message.topic.value, message.payload
        if topic == self._topics.call:
            self._mirroring.hear(payload)
        if topic == self._topics.command and payload:
            orders.receive(payload, message.retain)
        # An old status must stand until it is replaced.
        if message.retain and (topic != self._topics.status or topic in self._outbox):
            self._outbox.correct(topic, payload)

    async def _tick(self) -> None:
        while True:
            self.reporter.report_health()
            if self._settings.commands:
                self._outbox.put(self._topics.ticket, self._gate.issue_ticket())
            await asyncio.sleep(_TICK)

    async def _send(self, connection: Connection) -> None:
        while True:
            topic, payload = await self._outbox.take()
            self._unacknowledged += 1
            try:
                await connection.publish(topic, payload, qos=1, retain=True)
            finally:
                self._unacknowledged -= 1
            self._acknowledged += 1
            self._progress.set()

    async def _sent(self) -> None:
        """Wait until the broker has as much as is waiting now."""
        goal = self._acknowledged + self._unacknowledged + len(self._outbox)
        while self._acknowledged < goal:
            self._progress.clear()
            await self._progress.wait()

    async def _say_farewell(self, connection: Connection) -> None:
        await connection.publish(self._topics.status, OFFLINE, qos=1, retain=True)
        self._outbox.drop(self._topics.status)
        await self.reporter.catch_up()
        await self.reporter.report_stop()
        async with asyncio.TaskGroup() as group:
            senders = [group.create_task(self._send(connection)) for _ in range(_SENDERS)]
            await self._sent()
            for sender in senders:
                sender.cancel()
