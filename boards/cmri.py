"""C/MRI nodes. Nothing is checksummed and no write is answered, so every exchange writes, and polls twice."""

import time
from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from boards.board import BoardError
from boards.cmri_frames import END, frame, pack, reply
from boards.numbered import NumberedBoard, Timeout
from boards.polling import await_quiet, listen, shown
from boards.serial_line import Baud, Port, SerialBoard, SerialLine
from boards.values import Keyword

_CARD_BITS = {"usic": 24, "susic": 32}
_CARD_CODES = {"I": 1, "O": 2}
_SKETCHES = ("cpnode", "arduino")
_SET_UP_WITHIN = 0.5
_BOOT_WITHIN = 2.5  # Opening its USB port resets an Arduino.


class CmriSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    port: Port
    """The serial port."""
    baud: Baud = 19200
    node: int = Field(default=0, ge=0, le=127)
    """The node's address."""
    kind: Annotated[Literal["smini", "usic", "susic", "cpnode", "arduino"], Keyword] = "smini"
    """The node's hardware or sketch."""
    cards: str = ""
    """I or O for each card, in the order of their addresses."""
    input_count: int = Field(default=24, ge=0, le=512, multiple_of=8)
    output_count: int = Field(default=48, ge=0, le=512, multiple_of=8)
    timeout: Timeout = 0.05

    @field_validator("cards")
    @classmethod
    def _letters(cls, cards: str) -> str:
        if len(cards) > 64 or set(cards) - set("IOio"):
            raise ValueError("Write I or O for each of up to 64 cards, from address 0, such as IOO.")
        return cards.upper()

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if bool(self.cards) != (self.kind in _CARD_BITS):
            raise ValueError(
                "A node of kind usic or susic needs 'cards', such as IOO, and no other kind has them."
            )
        if self.kind not in _SKETCHES and self.model_fields_set & {"input_count", "output_count"}:
            raise ValueError(
                "Only the kinds cpnode and arduino take 'input_count' and 'output_count'. Set 'kind'."
            )
        return self

    @property
    def lines(self) -> tuple[int, int]:
        if bits := _CARD_BITS.get(self.kind):
            return bits * self.cards.count("I"), bits * self.cards.count("O")
        return self.input_count, self.output_count

    @property
    def description(self) -> bytes:
        """The data of its I, with no transmission delay and no options."""
        if self.cards:
            groups = pack([_CARD_CODES[card] for card in self.cards], width=2)
            return (b"N" if self.kind == "usic" else b"X") + bytes([0, 0, len(groups)]) + groups
        if self.kind == "cpnode":
            return b"C" + bytes([0, 0, 0, 0, self.input_count // 8, self.output_count // 8]) + b"\xff" * 6
        return b"M" + bytes(3)


class CmriNode(SerialBoard, NumberedBoard):
    Settings: ClassVar[type[BaseModel]] = CmriSettings
    confirmed_write = "the node has answered two polls sent right after it; the levels cannot be read back"

    def __init__(self, settings: CmriSettings) -> None:
        self._settings, self._port = settings, settings.port
        self._fit(f"C/MRI {self.address} on {self.bus}", *settings.lines)
        self._line = SerialLine(settings.port, settings.baud, stop_bits=2)
        self._reply_size = len(self._input_pins) // 8
        self._is_new, self._is_silent = True, False
        self._describe_at = 0.0
        self._unsent = 0

    @property
    def address(self) -> str:
        return f"node {self._settings.node}"

    def bus_settings(self) -> Mapping[str, object]:
        return {"protocol": "C/MRI", "baud": self._settings.baud}

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        said = []
        if inputs:
            said.append("C/MRI has no checksum. An input counts once two polls agree on it.")
        if outputs:
            said.append(
                "C/MRI neither checks nor acknowledges a write. A lost one goes unnoticed, and a damaged one "
                "works the wrong outputs until the next exchange. Prove vital outputs with a contact."
            )
        return said

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        write = 6 + len(self._output_pins) // 8 if self._output_pins else 0
        return (write + 2 * (6 + 6 + self._reply_size)) * self._line.byte_time

    def _hail(self) -> None:
        self._line.open()
        try:
            self._poll()
        except BoardError:
            # Only now, because an I may clear the outputs of a node that is at work.
            self._wake()

    def _set_up(self, levels: list[bool]) -> None:
        self._line.open()
        # Ends a frame that was cut, even just after an escape. The next would become its data.
        self._send(END + END)
        if self._is_new:
            self._is_new = False
            self._wake()
        elif self._is_silent:
            # Not after one lost frame, because an I may clear the outputs of a node that is at work.
            self._describe()
        self._is_silent = True
        self._swap(levels)
        self._is_silent = False

    def _swap(self, levels: list[bool]) -> list[bool | None]:
        if levels:
            self._send(frame(self._settings.node, "T", pack(levels)))
        earlier, later = self._poll(), self._poll()
        if earlier == later:
            return list(later)
        # A contact may just have moved. As unknown it would lose a button's press, or a train's passing.
        polls = zip(earlier, later, self._poll(), strict=True)
        return [
            last if last == second else second if second == first else None for first, second, last in polls
        ]

    def _let_go(self) -> None:
        self._line.close()
        self._is_new, self._describe_at = True, 0.0

    def _wake(self) -> None:
        """Waits for a slow start, for which there is no time once other nodes are at work."""
        deadline = time.monotonic() + (_BOOT_WITHIN if self._settings.kind in _SKETCHES else _SET_UP_WITHIN)
        while True:
            is_last = time.monotonic() > deadline
            self._line.open()
            try:
                self._describe(again=not is_last)
                self._poll()
            except BoardError:
                if is_last:
                    raise
            else:
                return

    def _describe(self, *, again: bool = True) -> None:
        """A node that has reset shows it only by silence. One that is still taking in an I gets time."""
        if again and time.monotonic() >= self._describe_at:
            self._send(frame(self._settings.node, "I", self._settings.description))
            self._describe_at = time.monotonic() + _SET_UP_WITHIN

    def _send(self, data: bytes) -> None:
        await_quiet(self._line, 0, self._settings.timeout)
        self._line.send(data)
        self._unsent += len(data)

    def _poll(self) -> list[bool]:
        node, size = self._settings.node, self._reply_size
        self._send(frame(node, "P"))
        # Every byte of the reply may be escaped.
        on_the_wire, self._unsent = (self._unsent + 6 + 2 * size) * self._line.byte_time, 0
        within = on_the_wire + self._settings.timeout
        data, heard = listen(self._line.receive, lambda heard: reply(node, size, heard), within)
        if data is None:
            what = f"gives no reply of {size} bytes ({shown(heard)})" if heard else "does not answer"
            raise BoardError(
                f"{self._title} {what}. Check its supply, its wires, 'node', 'kind', 'baud' and 'timeout'."
            )
        self._describe_at = 0.0
        return [bool(byte & 1 << bit) for byte in data for bit in range(8)]
