"""The one interface between the controller and its hardware."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import ClassVar, Literal

from pydantic import BaseModel

Pull = Literal["up", "down", "none"]
Active = Literal["high", "low"]
Duty = Literal["heartbeat", "permission", "other"]
"""A permission, such as a green lamp, must end when its pin goes off. A point's motor is "other"."""


class BoardError(Exception):
    """The board did not do, or did not confirm, what was asked. It must be opened again."""


class PinError(ValueError):
    """The board has no such pin, or the pin cannot be used that way."""


class Board(ABC):
    """A set of digital pins. A level is electrical: True is high.

    What is no wire is still a pin: an end of a servo, an aspect of a decoder, a station's track power.

    Creating a board touches no hardware. `probe`, `open`, `exchange` and `close` may block, and are all
    called from the one worker thread of the board's bus.
    """

    Settings: ClassVar[type[BaseModel]]
    """The board's own keys in the wiring file. The constructor takes an instance."""

    pulls: ClassVar[frozenset[Pull]]
    """The pull resistors that its inputs have."""

    confirmed_write: ClassVar[str]
    """Completes: "A write is confirmed when ..."."""

    restrictive_within: ClassVar[float] = 0.25
    """Seconds from the moment that the board falls silent until its inputs read as off."""

    track_power_pin: ClassVar[str | None] = None
    """A command station's input that is high while the track has power."""

    @abstractmethod
    def __init__(self, settings: BaseModel) -> None: ...

    @property
    @abstractmethod
    def bus(self) -> str:
        """Boards that name the same bus are served in turn by one worker."""

    @property
    @abstractmethod
    def address(self) -> str:
        """Where the board is on its bus. No two boards may share both."""

    def header_pins_taken(self) -> Mapping[str, str]:
        """The Pi's pins that its bus takes, by BCM number, each with its use: {"2": "SDA of I2C bus 1"}."""
        return {}

    def header_pin(self, pin: str) -> str | None:
        """The BCM number, if this pin of its own is one of the Pi's."""
        return None

    def bus_settings(self) -> Mapping[str, object]:
        """What all boards on its bus must have alike: "protocol", and keys such as "baud" or "clock"."""
        return {}

    @abstractmethod
    def input_pin(self, name: str, pull: Pull) -> str:
        """The one spelling of an input pin, or PinError with the cause and the cure."""

    @abstractmethod
    def output_pin(self, name: str) -> str:
        """The one spelling of an output pin, or PinError with the cause and the cure."""

    def check_output(self, pin: str, active: Active, duty: Duty, others: Collection[str]) -> None:
        """Raise PinError if it cannot do that duty at that polarity, beside these other outputs."""
        return

    @abstractmethod
    def suggested_inputs(self) -> Sequence[str]:
        """The pins to hand out as inputs in a new wiring file, in order. Some may be outputs too."""

    @abstractmethod
    def suggested_outputs(self) -> Sequence[str]:
        """The pins to hand out as plain on and off outputs."""

    def usual_active(self, pin: str, *, is_input: bool) -> Active:
        """The level that means on, unless the wiring file says otherwise. A fault must not give it."""
        return "low" if is_input else "high"

    def level_after_reset(self, pin: str) -> bool | None:
        """What an output is driven or pulled to before it is set up, or None if it floats."""
        return None

    def can_be_cut(self, pin: str) -> bool:
        """Whether the heartbeat relays can take this output's power away. A DCC decoder has its own."""
        return True

    def can_flash(self, pin: str) -> bool:
        """Whether this output can follow several changes a second."""
        return True

    def carried_out_within(self, pin: str) -> float:
        """Seconds for which a confirmed output may still be queued. Later, `exchange` raises BoardError."""
        return 0

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        """What the protocol cannot tell about these pins. `check` and every start say it."""
        return ()

    @abstractmethod
    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        """Seconds for which one exchange holds the bus, by calculation."""

    @abstractmethod
    def probe(self) -> None:
        """Raise BoardError unless the board answers. Moves no output, and leaves the board closed."""

    @abstractmethod
    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        """Set the pins up, each output at its given level without ever showing the other.

        Called again after every BoardError, with no `close` between. What does not permit may then be on.
        """

    @abstractmethod
    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        """Write every output, confirm the write and read every input; or raise BoardError.

        An input whose level is not known, such as a sensor that has not reported yet, is left out.
        Each side may keep the table that it gave or got, and changes only its own.
        """

    def news_descriptor(self) -> int | None:
        """Of an open board that reports unasked: readable while a report waits for `exchange`."""
        return None

    @abstractmethod
    def close(self) -> None:
        """Let go of the hardware and leave the outputs driven as they are. Never raises."""
