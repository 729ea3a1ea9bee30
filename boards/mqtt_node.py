"""A node on an MQTT broker, such as an ESP board. docs/serial-boards.md gives the protocol.

A broker may keep, delay or repeat a message, so each side makes the other quote something new: the node
quotes our token, and we quote its ticket.
"""

import re
import secrets
from collections.abc import Collection, Sequence
from typing import ClassVar, NamedTuple

from pydantic import BaseModel, Field, field_validator

from boards.board import BoardError
from boards.mqtt_broker import BrokerSettings, Connection
from boards.numbered import NumberedBoard, Timeout

_NO_TICKET = b"0"


class MqttNodeSettings(BrokerSettings):
    topic: str
    """The node's own, such as nodes/yard."""
    input_count: int = Field(default=8, ge=0, le=512)
    output_count: int = Field(default=8, ge=0, le=512)
    timeout: Timeout = 0.1

    @field_validator("topic")
    @classmethod
    def _plain(cls, topic: str) -> str:
        if len(topic) > 100 or not re.fullmatch(r"[\w.-]+(/[\w.-]+)*", topic, re.ASCII):
            raise ValueError("Write letters, digits, '-', '_' and '.' between slashes, such as nodes/yard.")
        return topic


class State(NamedTuple):
    ticket: bytes
    is_taken: bool
    outputs: list[bool]
    inputs: list[bool]


def state_in(payload: bytes) -> State | None:
    found = re.fullmatch(rb"\w+ (\w{1,32}) ([01]) ([01]+|-) ([01]+|-)", payload)
    if not found:
        return None
    outputs, inputs = ([digit == ord("1") for digit in found[group].strip(b"-")] for group in (3, 4))
    return State(found[1], found[2] == b"1", outputs, inputs)


class MqttNode(NumberedBoard):
    Settings: ClassVar[type[BaseModel]] = MqttNodeSettings
    confirmed_write = "the node has echoed that write's own token, with the levels that it now holds"

    def __init__(self, settings: MqttNodeSettings) -> None:
        self._settings = settings
        self._fit(f"The MQTT node {self.bus}", settings.input_count, settings.output_count)
        self._connection = Connection(settings, settings.topic)
        self._ticket = _NO_TICKET

    @property
    def bus(self) -> str:
        """Each node has a connection and a worker to itself, so none waits for another."""
        return f"{self._settings.host}:{self._settings.port_number}/{self._settings.topic}"

    @property
    def address(self) -> str:
        return self._settings.topic

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        said = ["Whoever may publish on its topics can pose as the node or as the controller."]
        if outputs:
            said.append(
                "It reports the levels that its program has set, not the voltage on its pins. "
                "A second after the last write they all go low, red lamps included."
            )
        return said

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        # An allowance for Wi-Fi, which cannot be calculated.
        return 0.02

    def _hail(self) -> None:
        self._connection.open()
        self._ask(_NO_TICKET, [False] * len(self._output_pins))

    def _set_up(self, levels: list[bool]) -> None:
        self._connection.open()
        self._ticket = self._ask(_NO_TICKET, levels).ticket
        self._swap(levels)

    def _swap(self, levels: list[bool]) -> list[bool]:
        state = self._ask(self._ticket, levels)
        if not state.is_taken:
            state = self._ask(state.ticket, levels)
        self._ticket = state.ticket
        if not state.is_taken:
            raise BoardError(f"{self._title} refuses its own ticket. Check that nothing else writes to it.")
        if pins := self._differing(levels, state.outputs):
            raise BoardError(f"{self._title} does not hold {pins} as written. Check its program.")
        return state.inputs

    def _let_go(self) -> None:
        self._connection.close()

    def _ask(self, ticket: bytes, levels: list[bool]) -> State:
        token = secrets.token_hex(8).encode()
        digits = b"".join(b"1" if high else b"0" for high in levels) or b"-"
        payload = self._connection.ask(
            b" ".join([token, ticket, digits]), token + b" ", self._settings.timeout
        )
        if payload is None:
            raise BoardError(
                f"{self._title} does not answer. Check its supply, its network, 'topic' and 'timeout', "
                "and that the broker lets both sides use its topics."
            )
        if not (state := state_in(payload)):
            raise BoardError(f"{self._title} answers {payload[:80]!r}, which is no state. Check its program.")
        if (len(state.inputs), len(state.outputs)) != (
            self._settings.input_count,
            self._settings.output_count,
        ):
            raise BoardError(
                f"{self._title} has {len(state.inputs)} inputs and {len(state.outputs)} outputs. "
                "Set 'input_count' and 'output_count' to match."
            )
        return state
