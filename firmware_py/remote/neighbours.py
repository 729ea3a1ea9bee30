"""Carries the messages between neighbouring controllers, on a connection that nothing else can fill."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import aiomqtt

from firmware_py.remote.connection import connect, trouble
from firmware_py.remote.settings import MqttSettings
from firmware_py.remote.topics import between
from firmware_py.runtime.runtime import Runtime

_ALARM = "neighbours"
_TRY_EVERY = 0.5


@asynccontextmanager
async def carrying(runtime: Runtime, settings: MqttSettings) -> AsyncIterator[None]:
    """It does not wait for the broker, and no fault of its own gets out."""
    task = asyncio.create_task(_Carrier(runtime, settings).run())
    try:
        yield
    finally:
        task.cancel()
        await asyncio.wait([task])


class _Carrier:
    def __init__(self, runtime: Runtime, settings: MqttSettings) -> None:
        self._runtime, self._settings = runtime, settings
        self._senders = {between(each, settings.name): each for each in runtime.controller.plan.neighbours}
        self._unsent: dict[str, bytes] = {}
        self._has_unsent = asyncio.Event()
        runtime.links.send = self._post

    def _post(self, neighbour: str, payload: bytes) -> None:
        """Each message tells all, so it replaces one that is still waiting."""
        self._unsent[between(self._settings.name, neighbour)] = payload
        self._has_unsent.set()

    def _receive(self, message: aiomqtt.Message) -> None:
        if sender := self._senders.get(message.topic.value):
            self._runtime.receive(sender, message.payload)

    async def run(self) -> None:
        while True:
            try:
                await self._connect_and_carry()
            except Exception as error:
                why = trouble(self._settings.address, error)
                self._runtime.alarms.set(_ALARM, f"no message reaches the neighbours: {why}")
            await asyncio.sleep(_TRY_EVERY)

    async def _connect_and_carry(self) -> None:
        broker = await asyncio.to_thread(self._settings.broker)
        async with connect(broker, self._receive) as connection, asyncio.TaskGroup() as group:
            group.create_task(connection.until_lost())
            await connection.must_listen(*self._senders)
            self._runtime.alarms.set(_ALARM, None)
            while await self._has_unsent.wait():
                self._has_unsent.clear()
                while self._unsent:
                    await connection.publish(*self._unsent.popitem())
