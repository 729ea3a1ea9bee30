"""A DCC-EX command station on its serial port.

The station answers in order but leaves many commands unanswered, so each batch ends with a write to a marker:
an output on a pin that does not exist. Its answer confirms the batch; after a reset it is refused.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Annotated, ClassVar

from pydantic import BaseModel

from boards.board import BoardError, Pull
from boards.serial_line import Baud, Port, SerialBoard, SerialLine
from boards.stations.accessories import Timing
from boards.stations.pins import ADDRESSES, Pin
from boards.stations.settings import StationSettings
from boards.stations.station import Clock, CommandStation, Link
from boards.values import seconds

_PING_PERIOD, _STATUS_PERIOD = 0.1, 1.0
_FIRST_SCAN = 0.1
_OWN_IDS = 20000
# Used in turn, so that a late answer cannot confirm the next batch.
_MARKERS = (30000, 30001)
# With its marker, a batch fits the 64 bytes that an Arduino's port can hold.
_BATCH_BYTES = 48
_LONGEST_MESSAGE = 512

_MESSAGE = re.compile(rb"<(\*.*?\*|[!-)+-;=?-~][ -;=?-~]*)>", re.DOTALL)
_BEGINNING = re.compile(rb"<(\*.*|[ -;=?-~]*)", re.DOTALL)
_SENSOR = re.compile(r"([Qq]) ([0-9]{1,5})")


class DccExSettings(StationSettings):
    port: Port
    """The serial port."""
    baud: Baud = 115200

    boot_time: Annotated[float, seconds(0, 60)] = 5.0
    """How long to wait at the start, since opening the port restarts many Arduinos."""


class Messages:
    """Cuts the stream into the texts between angle brackets. None stands for garbled bytes."""

    def __init__(self) -> None:
        self.rest = b""

    def feed(self, data: bytes) -> Iterator[str | None]:
        self.rest += data
        while rest := self.rest.lstrip(b" \r\n"):
            if found := _MESSAGE.match(rest, endpos=_LONGEST_MESSAGE):
                self.rest = rest[found.end() :]
                yield found[1].decode("latin-1")
            elif len(rest) < _LONGEST_MESSAGE and _BEGINNING.fullmatch(rest):
                break
            else:
                self.rest = b"".join(rest[1:].partition(b"<")[1:])
                yield None
        self.rest = rest


class DccEx(SerialBoard, CommandStation):
    Settings: ClassVar[type[BaseModel]] = DccExSettings
    pulls: ClassVar[frozenset[Pull]] = frozenset({"up", "none"})
    confirmed_write = (
        "the station repeats the new level of a V pin, or has taken an accessory command without refusing it"
    )
    restrictive_within = 0.4

    _kind = "DCC-EX"
    _input_numbers: ClassVar[Mapping[str, range]] = {"V": range(2, 10000), "S": range(_OWN_IDS)}
    _output_numbers: ClassVar[Mapping[str, range]] = {"V": range(2, 10000), **dict.fromkeys("TAX", ADDRESSES)}
    _cure_for_silence = "Check its cable and the baud rate. If it is slow to start, raise boot_time."

    def __init__(self, settings: DccExSettings, link: Link | None = None, clock: Clock | None = None) -> None:
        timing = Timing(0.03, 0.1, settings.recharge, settings.confirm_within)
        link = link or SerialLine(settings.port, settings.baud)
        super().__init__(f"The DCC-EX station on {settings.port}", link, timing, clock)
        self._settings, self._port = settings, settings.port
        self._messages = Messages()
        self._awaited: list[str] = []
        self._was_refused = self._has_greeted = False
        self._is_asking = self._saw_main_on = self._needs_status = False
        self._turn = 0
        self._written: dict[str, bool] = {}
        self._unreported: set[str] = set()
        self._ping_at = self._status_at = 0.0

    def bus_settings(self) -> Mapping[str, object]:
        return {"protocol": "DCC-EX", "baud": self._settings.baud}

    def suggested_inputs(self) -> Sequence[str]:
        return self.suggested_outputs()

    def suggested_outputs(self) -> Sequence[str]:
        # The free pins of a Mega, and the two expanders that the station looks for by itself.
        return [f"V{vpin}" for vpin in (*range(22, 50), *range(164, 196))]

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        said = [*super().caveats(inputs, outputs)]
        if any(pin[0] in "SV" for pin in inputs):
            said.append(
                "A failed expander or a pin that does not exist reads like an open contact. Messages have no "
                "checksum, so a flipped bit can stand for a second, until all sensors are read again."
            )
        if any(pin[0] == "V" for pin in outputs):
            said.append("The station confirms a V pin as commanded, even if it or its expander is missing.")
        return said

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        # The longest: an accessory, every V pin in batches of four, and the status.
        pins = sum(pin[0] == "V" for pin in outputs)
        return (40 + 15 * pins + 120 + 10 * len(inputs)) * 10 / self._settings.baud

    def send_basic(self, coil: Pin, is_on: bool) -> bool:
        self._converse([self._basic_command(coil, is_on).decode()])
        return True

    def send_aspect(self, aspect: Pin) -> bool:
        self._converse([f"<A {aspect.number} {aspect.choice}>"])
        return True

    def _basic_command(self, coil: Pin, is_on: bool) -> bytes:
        # In its short form the station ends the pulse itself, even if this process dies.
        board, port = divmod(coil.number + 3, 4)
        return f"<a {board} {port} {coil.choice}{'' if is_on else ' 0'}>".encode()

    def _last_gate(self, address: int) -> int | None:
        return None

    def _greet(self) -> None:
        deadline = self._clock() + (0 if self._was_open else self._settings.boot_time)
        self._listen(0)
        self._messages, self._has_greeted = Messages(), False
        while True:
            self._link.send(b"<#>")
            if self._wait_for(lambda: self._has_greeted):
                return
            if self._clock() >= deadline:
                raise self._silent()

    def _set_up(self, outputs: Mapping[str, bool]) -> None:
        self._written = {name: outputs[name] for name, pin in self._outputs.items() if pin.kind == "V"}
        self._converse([f"<Z {marker} {marker} 0>" for marker in _MARKERS])
        # Flags 2 and 6 make the output start at its level.
        commands = [f"<Z {_own_id(pin)} {pin[1:]} {2 + 4 * high}>" for pin, high in self._written.items()]
        own_inputs = {pin: pull for pin, pull in self._inputs.items() if pin[0] == "V"}
        commands += [f"<S {_own_id(pin)} {pin[1:]} {pull == 'up':d}>" for pin, pull in own_inputs.items()]
        for batch in _batches(commands):
            self._converse(batch, ["O"] * len(batch))
        # A new sensor is inactive until it has been scanned.
        self._pause(_FIRST_SCAN if own_inputs else 0)
        self._ask_status()

    def _serve(self, outputs: Mapping[str, bool]) -> None:
        changes = {pin: outputs[pin] for pin, high in self._written.items() if outputs[pin] != high}
        for batch in _batches([f"<Z {_own_id(pin)} {high:d}>" for pin, high in changes.items()]):
            self._converse(batch, [f"Y{command[2:-1]}" for command in batch])
        self._written |= changes
        if self._clock() >= self._status_at + (_PING_PERIOD if self._needs_status else _STATUS_PERIOD):
            self._ask_status()
        elif self._clock() >= self._ping_at:
            self._converse([])

    def _ask_status(self) -> None:
        self._status_at, self._needs_status, self._saw_main_on = self._clock(), False, False
        self._unreported, self._is_asking = set(self._inputs), True
        self._converse(["<s>"])
        for pin in self._unreported:
            self._levels.pop(pin, None)
        # No message says that the main track alone is off.
        self._note_power(self._saw_main_on)
        self._is_asking = False

    def _converse(self, commands: Sequence[str], answers: Sequence[str] = ()) -> None:
        self._turn ^= 1
        self._awaited, self._was_refused = [*answers, f"Y {_MARKERS[self._turn]} 0"], False
        self._ping_at = self._clock() + _PING_PERIOD
        self._link.send(f"{''.join(commands)}<Z {_MARKERS[self._turn]} 0>".encode())
        if not self._wait_for(lambda: self._was_refused or not self._awaited):
            raise self._silent()
        if self._was_refused:
            cause = f"has reset or has refused {''.join(commands)}" if commands else "has reset"
            raise BoardError(
                f"{self._title} {cause}. Check its supply and its free memory; aspects need version 5.2.34."
            )

    def _hear(self, data: bytes) -> None:
        for message in self._messages.feed(data):
            if message is None or (message[0] in "Qq" and not self._hear_sensor(message)):
                self._forget()
                self._needs_status = True
            elif self._awaited[:1] == [message]:
                del self._awaited[0]
            elif message[0] == "p":
                self._hear_power(message.split())
            elif message == "X":
                self._was_refused = True
            elif message[0] == "#":
                self._has_greeted = True

    def _hear_sensor(self, message: str) -> bool:
        if found := _SENSOR.fullmatch(message):
            key, is_active = int(found[2]), found[1] == "Q"
            # The station calls a pin active when it is at 0 V.
            pin, is_high = (
                (f"V{key - _OWN_IDS}", not is_active) if key >= _OWN_IDS else (f"S{key}", is_active)
            )
            self._note_sensor(pin, is_high)
            self._unreported.discard(pin)
        return bool(found)

    def _hear_power(self, words: list[str]) -> None:
        if words in (["p0"], ["p0", "MAIN"]):
            self._saw_main_on = False
            self._note_power(False)
        elif words in (["p1"], ["p1", "MAIN"], ["p1", "JOIN"]):
            self._saw_main_on = True
        self._needs_status |= not (self._is_asking and self._awaited)


def _own_id(pin: str) -> int:
    return _OWN_IDS + int(pin[1:])


def _batches(commands: Sequence[str]) -> list[list[str]]:
    size = _BATCH_BYTES // max(map(len, commands), default=1)
    return [list(commands[start : start + size]) for start in range(0, len(commands), size)]
