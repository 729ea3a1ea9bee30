"""LocoNet through a LocoBuffer or its like, which echoes what it has put on the bus.

Few messages are answered, so each is followed by a request for slot 0. The answer shows that the command
station has heard both, and it carries the state of the track.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from operator import xor
from typing import Annotated, ClassVar

from pydantic import BaseModel

from boards.board import BoardError, PinError
from boards.serial_line import Baud, Port, SerialBoard, SerialLine
from boards.stations.accessories import Timing
from boards.stations.pins import POWER, Pin, parse
from boards.stations.settings import Pulse, StationSettings
from boards.stations.station import Clock, CommandStation, Link
from boards.values import seconds

_POWER_OFF, _POWER_ON = 0x82, 0x83
_SWITCH, _SENSOR, _LONG_ACK, _ASK_SLOT, _ASK_SWITCH = 0xB0, 0xB2, 0xB4, 0xBB, 0xBC
_SLOT, _PACKET = 0xE7, 0xED
# The specification acknowledges a packet as 7D, and real stations also as 6D. 7E is one that cannot send all.
_PACKET_IN_SPECIFICATION, _LIMITED_STATION = 0x7D, 0x7E

_BYTE_TIME = 0.0006
_PING_PERIOD = 0.25
_RECHECK_GAP = 2.0
_QUERY_SWITCHES = range(1017, 1021)
_QUERIES = [Pin("A", switch, gate) for gate in (0, 1) for switch in _QUERY_SWITCHES]


class LocoNetSettings(StationSettings):
    port: Port
    """The serial port."""
    baud: Baud = 57600
    flow_control: bool = True
    """RTS and CTS."""
    pulse: Pulse = 0.1

    query_gap: Annotated[float, seconds(0.02, _RECHECK_GAP)] = 0.5
    """The time that detectors get to answer each of the eight queries."""

    recheck: bool = True
    """Keep asking, and stop believing a sensor that does not answer."""


class Messages:
    """Cuts the stream into messages without their checksums. None stands for garbled bytes."""

    def __init__(self) -> None:
        self.rest = b""

    def feed(self, data: bytes) -> Iterator[bytes | None]:
        for byte in data:
            if byte & 0x80:
                if self.rest:
                    yield None
                self.rest = bytes([byte])
            elif not self.rest:
                yield None
            else:
                message = self.rest = self.rest + bytes([byte])
                size = message[1] if message[0] >= 0xE0 else 2 + (message[0] >> 4 & 6)
                if len(message) >= size:
                    self.rest = b""
                    yield message[:-1] if len(message) == size and reduce(xor, message) == 0xFF else None


class LocoNet(SerialBoard, CommandStation):
    Settings: ClassVar[type[BaseModel]] = LocoNetSettings
    confirmed_write = (
        "the interface echoes it, and the command station answers the next request without rejecting it"
    )
    restrictive_within = 0.55

    _kind = "LocoNet"
    _input_numbers: ClassVar[Mapping[str, range]] = {"S": range(1, 4097)}
    _cure_for_silence = "Check the cables, the baud rate, flow_control, and that a command station is on."

    def __init__(
        self, settings: LocoNetSettings, link: Link | None = None, clock: Clock | None = None
    ) -> None:
        timing = Timing(0.035, settings.pulse, settings.recharge, settings.confirm_within)
        link = link or SerialLine(settings.port, settings.baud, rtscts=settings.flow_control)
        super().__init__(f"The LocoNet on {settings.port}", link, timing, clock)
        self._settings, self._port = settings, settings.port
        self._messages = Messages()
        self._echoes: list[bytes] = []
        self._acknowledges: dict[int, int] = {}
        self._is_answered = False
        self._ping_at = self._queried_at = float("-inf")
        self._queries_sent = self._queries_needed = 0
        self._heard_at_query: dict[str, int] = {}

    def bus_settings(self) -> Mapping[str, object]:
        return {"protocol": "LocoNet", "baud": self._settings.baud}

    def output_pin(self, name: str) -> str:
        if (pin := parse(name)) and pin.kind in "TA" and pin.number in _QUERY_SWITCHES:
            raise PinError("LocoNet asks its detectors with switches 1017 to 1020. Use another address.")
        return super().output_pin(name)

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        until = "for up to 35 s" if self._settings.recheck else "for ever"
        quiet = f"Detectors report only changes, so a dead one looks quiet and keeps its last state {until}."
        return [*super().caveats(inputs, outputs), *([quiet] if set(inputs) - {POWER} else [])]

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        # A query and the two commands of a latch, each with its slot.
        return (3 if outputs else 1) * (4 + 18) * _BYTE_TIME

    def send_basic(self, coil: Pin, is_on: bool) -> bool:
        return self._converse(self._basic_command(coil, is_on)) is None

    def send_aspect(self, aspect: Pin) -> bool:
        number = aspect.number + 3
        packet = number >> 2 & 0x3F, ~number >> 4 & 0x70 | (number & 3) << 1 | 1, aspect.choice
        # Three bytes, sent three times. The top bit of the first travels apart.
        return self._converse(_message(_PACKET, 11, 0x7F, 0x32, 0x01, *packet, 0, 0)) != 0

    def _basic_command(self, coil: Pin, is_on: bool) -> bytes:
        high, low = divmod(coil.number - 1, 128)
        return _message(_SWITCH, low, high | coil.choice << 5 | is_on << 4)

    def _last_gate(self, address: int) -> int | None:
        high, low = divmod(address - 1, 128)
        state = self._converse(_message(_ASK_SWITCH, low, high))
        return None if state is None else state >> 5 & 1

    def _greet(self) -> None:
        self._listen(0)
        self._messages = Messages()
        self._converse(b"")

    def _set_up(self, outputs: Mapping[str, bool]) -> None:
        self._converse(b"")

    def _serve(self, outputs: Mapping[str, bool]) -> None:
        if self._is_time_to_query():
            self._queried_at, self._queries_sent = self._clock(), self._queries_sent + 1
            self._converse(self._basic_command(_QUERIES[(self._queries_sent - 1) % len(_QUERIES)], False))
            for pin, query in self._heard_at_query.items() if self._settings.recheck else ():
                if self._queries_sent - query > 2 * len(_QUERIES):
                    self._levels.pop(pin, None)
        elif self._clock() >= self._ping_at:
            self._converse(b"")

    def _is_time_to_query(self) -> bool:
        # A query is a switch command, and some stations would end a pulse on it.
        if self._accessories.live or self._inputs.keys() <= {POWER}:
            return False
        if self._queries_sent < self._queries_needed:
            return self._clock() >= self._queried_at + self._settings.query_gap
        return self._settings.recheck and self._clock() >= self._queried_at + _RECHECK_GAP

    def _converse(self, message: bytes) -> int | None:
        """Returns the station's acknowledgement of the message, if it gave one."""
        sent = [each for each in (message, _message(_ASK_SLOT, 0, 0)) if each]
        self._echoes, self._acknowledges, self._is_answered = [each[:-1] for each in sent], {}, False
        self._ping_at = self._clock() + _PING_PERIOD
        self._link.send(b"".join(sent))
        if self._wait_for(lambda: self._is_answered):
            return self._acknowledges.get(sent[0][0])
        if self._echoes:
            raise self._silent()
        raise BoardError(f"{self._title} echoes, but no command station answers. Check that one is on.")

    def _hear(self, data: bytes) -> None:
        for message in self._messages.feed(data):
            if message is None:
                self._forget()
            elif self._echoes[:1] == [message]:
                del self._echoes[0]
            else:
                self._hear_message(*message)

    def _hear_message(self, opcode: int, *data: int) -> None:
        if opcode == _SENSOR:
            pin = f"S{2 * (data[0] + 128 * (data[1] & 15)) + (data[1] >> 5 & 1) + 1}"
            self._note_sensor(pin, bool(data[1] & 0x10))
            self._heard_at_query[pin] = self._queries_sent
        elif opcode == _LONG_ACK and data[0] in (_PACKET_IN_SPECIFICATION, _LIMITED_STATION):
            self._acknowledges[_PACKET] = 0 if data[0] == _LIMITED_STATION else data[1]
        elif opcode == _LONG_ACK:
            self._acknowledges[data[0] | 0x80] = data[1]
        elif opcode in (_POWER_OFF, _POWER_ON):
            self._note_power(opcode == _POWER_ON)
            # The only sign of a station that has restarted quickly.
            self._accessories.send_again()
            self._query_all()
        elif opcode == _SLOT and data[:2] == (14, 0):
            self._note_power(bool(data[6] & 1))
            self._is_answered |= not self._echoes

    def _note_power(self, has_power: bool) -> None:
        # What detectors said of a dead track does not hold for a live one.
        if has_power and self._levels.get(POWER) is False:
            self._forget()
        super()._note_power(has_power)

    def _forget(self) -> None:
        super()._forget()
        self._query_all()

    def _query_all(self) -> None:
        self._queries_needed = self._queries_sent + len(_QUERIES)


def _message(*data: int) -> bytes:
    return bytes([*data, reduce(xor, data, 0xFF)])
