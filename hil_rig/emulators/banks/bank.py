"""What a test or an emulated bench can do to any kind of board."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Literal, Self

from hil_rig.emulators.chip import Level

Trouble = Literal["silence", "noise", "half a frame", "unplugged"]


class Bank(ABC):
    """Boards of one kind on one bus, served by threads of their own until `close`.

    A pin is BOARD.PIN, in the driver's own spelling.
    """

    has_inputs: ClassVar[bool] = True
    is_on_a_line: ClassVar[bool] = False
    """Its driver needs no `environment` to reach it, and waits for time-outs on the real clock."""
    reports_unasked: ClassVar[bool] = False

    boards: Mapping[str, Mapping[str, object]]
    """The `boards` of a wiring file that reaches them, `driver` included."""
    inputs: list[str]
    outputs: list[str]
    """Plain on and off outputs that can flash. No pin is in both lists."""
    environment: Mapping[str, str] = {}
    """What another process needs to reach them. A PYTHONPATH in it goes before the process's own."""

    @abstractmethod
    def __init__(self, folder: Path, inputs: int, outputs: int) -> None: ...

    @abstractmethod
    def drive(self, pin: str, high: bool) -> None:
        """Make the driver read this input as high or low."""

    @abstractmethod
    def history(self, pin: str) -> list[Level]:
        """Every level that an output has had, from power-on."""

    def level(self, pin: str) -> Level:
        return self.history(pin)[-1]

    @abstractmethod
    def disturb(self, trouble: Trouble | None) -> None:
        """The trouble lasts until the next call."""

    @abstractmethod
    def reset(self) -> None:
        """Every board loses its power for a moment. What drives its inputs stays."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
