"""One connection to the broker, made without blocking the event loop."""

import asyncio
import logging
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

import aiomqtt
from aiomqtt.exceptions import MqttConnectError
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties
from paho.mqtt.subscribeoptions import SubscribeOptions

from firmware_py.remote.settings import PASSWORD_VARIABLE, Address, Broker

T = TypeVar("T")

LARGEST_PACKET = 65_536
_KEEPALIVE = 10
_PATIENCE = 10
_LOGIN_REFUSED = ("Not authorized", "Bad user name or password")

# Unhandled, the library's warnings would be written to standard error from the event loop.
_SILENT = logging.Logger("mqtt", logging.CRITICAL + 1)


class Connection(aiomqtt.Client):
    """Mends four things in aiomqtt 2 that show only when a connection ends at a bad moment."""

    async def _wait_for(self, fut: Awaitable[T], timeout: float | None) -> T:  # noqa: ASYNC109
        """`asyncio.wait_for` of Python 3.11 swallows a cancellation that comes with the answer."""
        try:
            async with asyncio.timeout(_PATIENCE):
                return await fut
        except TimeoutError:
            raise aiomqtt.MqttError(f"no answer in MQTT 5 within {_PATIENCE} s") from None

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """The socket may close before the loop gets to it, and its number may then be another file's."""

        def watch() -> None:
            if sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), client.loop_write)

        self._loop.call_soon_threadsafe(watch)

    def _on_disconnect(self, *arguments: Any, **named: Any) -> None:
        """A tunnel to a broker that is down closes before any answer, which would be awaited in full."""
        super()._on_disconnect(*arguments, **named)
        if not self._connected.done():
            self._connected.set_exception(
                aiomqtt.MqttError("it closed the connection with no answer in MQTT 5")
            )

    def hang_up(self) -> None:
        """End without a goodbye, so that the broker publishes the will."""
        for outcome in (self._connected, self._disconnected):
            outcome.add_done_callback(lambda done: done.cancelled() or done.exception())
        if isinstance(sock := self._client.socket(), socket.socket):
            with suppress(OSError):
                sock.shutdown(socket.SHUT_RDWR)

    async def listen(self, pattern: str) -> bool:
        """False if the broker refuses. Only MQTT 5 tells that a live message was sent as retained."""
        options = SubscribeOptions(qos=0, noLocal=True, retainAsPublished=True)
        codes = await self.subscribe(pattern, options=options)
        return not any(getattr(code, "is_failure", False) for code in codes)

    async def must_listen(self, *patterns: str) -> None:
        for pattern in patterns:
            if not await self.listen(pattern):
                raise aiomqtt.MqttError(f"it does not let this user read {pattern}")

    async def until_lost(self) -> None:
        """Ends only by raising MqttError."""
        await asyncio.wait([self._disconnected])
        raise aiomqtt.MqttError("the connection was lost")


@asynccontextmanager
async def connect(
    broker: Broker,
    receive: Callable[[aiomqtt.Message], None],
    identifier: str | None = None,
    will: aiomqtt.Will | None = None,
) -> AsyncIterator[Connection]:
    """`receive` is called with each message as it is read, so none piles up and none is dropped."""

    class Handover(asyncio.Queue[aiomqtt.Message]):
        def put_nowait(self, item: aiomqtt.Message) -> None:
            receive(item)

    limits = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    limits.MaximumPacketSize = LARGEST_PACKET
    address = broker.address
    connection = Connection(
        address.host,
        address.port,
        username=address.user,
        password=await asyncio.to_thread(broker.password),
        tls_context=await asyncio.to_thread(broker.tls_context),
        identifier=identifier,
        will=will,
        protocol=aiomqtt.ProtocolVersion.V5,
        clean_start=True,
        keepalive=_KEEPALIVE,
        properties=limits,
        queue_type=Handover,
        logger=_SILENT,
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
    )
    # The lookup and the handshake run in a thread, which cannot be cancelled: hang up when it has ended.
    opening = asyncio.create_task(connection.__aenter__())
    try:
        yield await asyncio.shield(opening)
        await connection.__aexit__(None, None, None)
    finally:
        opening.add_done_callback(lambda done: done.cancelled() or done.exception())
        opening.add_done_callback(lambda _: connection.hang_up())


def trouble(address: Address, error: BaseException) -> str:
    """Why there is no connection, with the cure where one is known."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    subject = f"the broker at {address}"
    if isinstance(error, MqttConnectError) and str(error.rc) in _LOGIN_REFUSED:
        return (
            f"{subject} refuses the login; check the user in --mqtt, "
            f"and --mqtt-password-file or {PASSWORD_VARIABLE}"
        )
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return f"{subject} has a certificate that is not trusted; check --mqtt-ca and the host: {error}"
    return f"{subject} is out of reach: {error}"
