"""One node's connection to its broker. It has no thread: paho runs only while a reply is awaited."""

import socket
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode
from pydantic import BaseModel, ConfigDict, Field, model_validator

from boards.board import BoardError
from boards.numbered import Host

_CONNECT_WITHIN = 1
_KEEP_ALIVE = 2
_LONGEST_PASSWORD = 4096


class BrokerSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    host: Host
    port: int | None = Field(default=None, ge=1, le=65535)
    tls: bool = False
    ca_file: Path | None = None
    """For TLS, in place of the system's authorities."""
    user: str | None = Field(default=None, min_length=1, max_length=256)
    password_file: Path | None = None
    """It holds the password alone."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.ca_file and not self.tls:
            raise ValueError("'ca_file' is for TLS. Add 'tls: true'.")
        if self.password_file and not self.user:
            raise ValueError("A password needs a user. Add 'user'.")
        if not all(path.is_absolute() for path in (self.ca_file, self.password_file) if path):
            raise ValueError("Give 'ca_file' and 'password_file' as whole paths, from /.")
        return self

    @property
    def port_number(self) -> int:
        return self.port or (8883 if self.tls else 1883)


class Connection:
    def __init__(self, settings: BrokerSettings, topic: str) -> None:
        self._settings, self._topic = settings, topic
        self._title = f"The broker at {settings.host}:{settings.port_number}"
        self._client: Client | None = None
        self._heard: list[bytes] = []
        self._grants: list[ReasonCode] = []

    def open(self) -> None:
        """Keeps a sound connection. The files are read for each new one."""
        with self._failing():
            if self._client and self._client.loop(0) == MQTTErrorCode.MQTT_ERR_SUCCESS:
                return
        self.close()
        client = self._client = self._new_client()
        with self._failing():
            client.connect(self._settings.host, self._settings.port_number, _KEEP_ALIVE)
            if isinstance(connection := client.socket(), socket.socket):
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._await_grant(client)
            client.subscribe(f"{self._topic}/state")
            self._await_grant(client)

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            with suppress(OSError):
                client.disconnect()
                if connection := client.socket():
                    connection.close()

    def ask(self, order: bytes, start: bytes, within: float) -> bytes | None:
        """The first state that begins so, if one comes in time."""
        if not (client := self._client):
            raise BoardError(f"{self._title} is not open.")
        self._heard.clear()
        with self._failing():
            client.publish(f"{self._topic}/set", order)
            _run(client, lambda: any(state.startswith(start) for state in self._heard), within)
        return next((state for state in self._heard if state.startswith(start)), None)

    def _new_client(self) -> Client:
        client = Client(CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
        client.connect_timeout = _CONNECT_WITHIN
        # Callbacks that held this object would keep a closed client's sockets until the next collection.
        heard, grants = self._heard, self._grants
        grants.clear()

        def note(_client: Client, _data: object, message: MQTTMessage) -> None:
            if not message.retain:
                heard.append(bytes(message.payload))

        client.on_message = note
        client.on_connect = lambda _client, _data, _flags, reason, _more: grants.append(reason)
        client.on_subscribe = lambda _client, _data, _id, reasons, _more: grants.extend(reasons)
        if self._settings.user:
            client.username_pw_set(self._settings.user, _password(self._settings.password_file))
        if self._settings.tls:
            client.tls_set_context(_tls_context(self._settings.ca_file))
        return client

    def _await_grant(self, client: Client) -> None:
        _run(client, lambda: bool(self._grants), _CONNECT_WITHIN)
        if not self._grants:
            raise TimeoutError("it does not answer")
        if (reason := self._grants.pop()).is_failure:
            raise PermissionError(f"it says '{reason}'")

    @contextmanager
    def _failing(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # On a damaged packet, paho raises whatever its parser met.
            self.close()
            keys = "'user' and 'password_file'" if isinstance(error, PermissionError) else "'host' and 'port'"
            keys = "'tls' and 'ca_file'" if isinstance(error, ssl.SSLError) else keys
            raise BoardError(f"{self._title} cannot be used: {error}. Check the broker, {keys}.") from error


def _run(client: Client, is_done: Callable[[], bool], within: float) -> None:
    deadline = time.monotonic() + within
    while True:
        left = deadline - time.monotonic()
        result = client.loop(max(left, 0))
        if is_done():
            return
        if result != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise ConnectionError("the connection is lost")
        if left <= 0:
            return


def _password(path: Path | None) -> str | None:
    if not path:
        return None
    try:
        with path.open(encoding="utf-8-sig", errors="surrogateescape") as file:
            password = file.read(2 * _LONGEST_PASSWORD).rstrip("\n")
    except OSError as error:
        raise BoardError(f"{path} cannot be read: {error.strerror}. Check 'password_file'.") from error
    if not (0 < len(password) <= _LONGEST_PASSWORD and password.isprintable()):
        raise BoardError(f"{path} must hold the password alone, as one line of UTF-8 text.")
    return password


def _tls_context(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise BoardError(
            f"{ca_file} cannot be used: {error.strerror}. "
            "As 'ca_file', give the PEM file of the authority that signed the broker's certificate."
        ) from error
