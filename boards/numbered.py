"""Boards that are asked over a line or a network, and whose pins are I1 upwards and O1 upwards."""

import re
import sys
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Annotated, ClassVar

from pydantic import AfterValidator

from boards.board import Active, Board, BoardError, PinError, Pull
from boards.polling import Turn
from boards.values import seconds

Timeout = Annotated[float, seconds(0.005, 0.2)]
"""Seconds. A reply that took longer would be too old to use."""


def _host(name: str) -> str:
    if not re.fullmatch(r"[0-9A-Za-z_:%-]{1,63}(\.[0-9A-Za-z_%-]{1,63})*", name) or name.count(":") == 1:
        raise ValueError(
            "Give a name or an IP address alone, such as 192.168.1.200. The port has its own key."
        )
    return name.lower()


Host = Annotated[str, AfterValidator(_host)]


class NumberedBoard(Board):
    """High is a 1 in the protocol: a relay that is up, or an input that is energised."""

    pulls: ClassVar[frozenset[Pull]] = frozenset({"none"})

    def _fit(self, title: str, inputs: int, outputs: int) -> None:
        self._title = title
        # All boards share each name, which makes their tables quick to compare.
        self._input_pins = [sys.intern(f"I{line + 1}") for line in range(inputs)]
        self._output_pins = [sys.intern(f"O{line + 1}") for line in range(outputs)]
        self._wired_inputs: frozenset[str] = frozenset()
        self._is_open = False
        self._turn = Turn(self.bus)
        self._forget_exchange()

    def _forget_exchange(self) -> None:
        """The last one is kept, since nearly every exchange is the same as the one before."""
        self._sent: tuple[Mapping[str, bool] | None, list[bool]] = None, []
        self._found: tuple[Sequence[bool | None], dict[str, bool]] = [], {}

    @abstractmethod
    def _set_up(self, levels: list[bool]) -> None:
        """Reach the board, and leave its outputs confirmed at these levels."""

    @abstractmethod
    def _swap(self, levels: list[bool]) -> Sequence[bool | None]:
        """The inputs, from I1. None is a level that is not known."""

    @abstractmethod
    def _hail(self) -> None:
        """Reach the board and get one answer, moving nothing."""

    @abstractmethod
    def _let_go(self) -> None: ...

    def input_pin(self, name: str, pull: Pull) -> str:
        pin = self._spelling(name, self._input_pins, "input")
        if pull not in self.pulls:
            raise PinError(f"{self._title} has no pull that can be set from here. Use pull 'none'.")
        return pin

    def output_pin(self, name: str) -> str:
        return self._spelling(name, self._output_pins, "output")

    def suggested_inputs(self) -> Sequence[str]:
        return list(self._input_pins)

    def suggested_outputs(self) -> Sequence[str]:
        return list(self._output_pins)

    def usual_active(self, pin: str, *, is_input: bool) -> Active:
        return "high"

    def level_after_reset(self, pin: str) -> bool | None:
        return False

    def probe(self) -> None:
        try:
            self._hail()
        finally:
            self.close()

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        self._is_open = False
        self._wired_inputs, self._wired_outputs = frozenset(inputs), frozenset(outputs)
        self._forget_exchange()
        self._turn.take(self._set_up, self._levels(outputs))
        self._is_open = True

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        if not self._is_open:
            raise BoardError(f"{self._title} is not open.")
        self._is_open = False
        if outputs != self._sent[0]:
            self._sent = dict(outputs), self._levels(outputs)
        levels = self._turn.take(self._swap, self._sent[1].copy())
        self._is_open = True
        if levels != self._found[0]:
            levels = list(levels)  # The driver may go on changing its own.
            pins = zip(self._input_pins, levels, strict=False)
            self._found = (
                levels,
                {pin: high for pin, high in pins if pin in self._wired_inputs and high is not None},
            )
        return self._found[1]

    def close(self) -> None:
        self._is_open = False
        self._turn.leave()
        self._let_go()

    def _levels(self, outputs: Mapping[str, bool]) -> list[bool]:
        return [pin in self._wired_outputs and outputs[pin] for pin in self._output_pins]

    def _differing(self, wanted: Sequence[bool], found: Sequence[bool]) -> str:
        pins = zip(self._output_pins, wanted, found, strict=True)
        return ", ".join(pin for pin, one, other in pins if one != other)

    def _spelling(self, name: str, pins: Sequence[str], kind: str) -> str:
        if name.isascii() and name.upper() in pins:
            return sys.intern(name.upper())
        cure = f"Use {pins[0]} to {pins[-1]}" if pins else f"Use another board, or give this one its {kind}s"
        raise PinError(f"{self._title} has no {kind} '{name}'. {cure}.")
