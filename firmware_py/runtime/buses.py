"""What passes between the scan and the worker of a board's bus."""

import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from boards.board import BoardError
from firmware_py.wiring.model import Fitted
from firmware_py.wiring.speed import STALE_AFTER

_RETRY_PERIOD = 0.05


@dataclass(slots=True)
class Levels:
    """Pin levels, and the monotonic time at which they were decided or read. Never changed once made."""

    pins: dict[str, bool] = field(default_factory=dict)
    time: float = float("-inf")
    edges: dict[str, int] = field(default_factory=dict)
    """How often each input or heartbeat has changed, so that the slower side misses nothing."""

    @property
    def is_fresh(self) -> bool:
        return time.monotonic() - self.time <= STALE_AFTER


def moved_pins(before: Mapping[str, bool], after: Mapping[str, bool]) -> set[str]:
    """Those that differ, or that only one of the two knows."""
    return set() if before == after else {pin for pin, _ in before.items() ^ after.items()}


def cause_of(error: Exception) -> str:
    return str(error) if isinstance(error, BoardError) else f"its driver failed: {error!r}"


class Link:
    """One board between the scan and its worker. Each field has one writer and is replaced whole."""

    def __init__(self, fitted: Fitted, permissive: Collection[str] = ()) -> None:
        """The `permissive` outputs are off while the board is opened, and while the scan hangs."""
        self.fitted = fitted
        self._withdrawn = {pin: fitted.off_levels[pin] for pin in permissive}
        self.wanted = Levels(dict(fitted.off_levels), time.monotonic())
        self.confirmed = Levels()
        self.read = Levels()
        self.fault: str | None = None
        self.fault_count = 0
        self.last_fault = ""
        self.descriptor: int | None = None
        """Readable while the board has a report waiting."""
        self.took = 0.0
        """Seconds, for its last exchange."""
        self._is_open = False
        self._retry_at = 0.0
        self._taken = self.wanted
        self._written = Levels(dict(fitted.off_levels))

    @property
    def is_sound(self) -> bool:
        return self.fault is None and self.confirmed.is_fresh

    @property
    def has_news_to_write(self) -> bool:
        """The scan hands over the very same tables until something in them has moved."""
        wanted = self.wanted
        return wanted.pins is not self._taken.pins or wanted.edges is not self._taken.edges

    def serve(self, *, at_once: bool = False) -> bool:
        """One exchange. Returns whether an input has changed."""
        began = started = time.monotonic()
        if began < self._retry_at and not at_once:
            return False
        board = self.fitted.board
        try:
            if not self._is_open:
                # Reds and frogs stay as they are, so that one lost frame does not blink them.
                board.open(self.fitted.inputs, self.wanted.pins | self._withdrawn)
                self._is_open, started = True, time.monotonic()
            # Taken only now, since opening can be slow.
            wanted = self._taken = self.wanted
            if wanted.edges or not wanted.is_fresh:
                wanted = self._to_write(wanted)
            self._written = wanted
            pins, before, edges = board.exchange(wanted.pins), self.read.pins, self.read.edges
            if has_moved := pins != before:
                # A copy, since no change would be seen in a table that the driver keeps.
                pins = dict(pins)
            self.descriptor, self.took = board.news_descriptor(), time.monotonic() - began
        except Exception as error:  # A driver's own bug must restrict like any other failure.
            self._fail(cause_of(error))
            return False
        if has_moved:
            edges = edges | {pin: edges.get(pin, 0) + 1 for pin in moved_pins(before, pins)}
        self.read = Levels(pins if has_moved else before, started, edges)
        self.confirmed, self.fault = wanted, None
        return has_moved

    def _to_write(self, wanted: Levels) -> Levels:
        is_fresh, last = wanted.is_fresh, self._written
        # A scan that hangs can neither end its pulse nor take its proceed aspect back.
        pins = wanted.pins | ({} if is_fresh else self._withdrawn)
        # Sampling a heartbeat could find it at the same level every time. So any new beat gives one edge.
        for pin, beats in wanted.edges.items():
            pins[pin] = last.pins[pin] != (is_fresh and beats != last.edges.get(pin, 0))
        return Levels(pins, wanted.time, wanted.edges)

    def _fail(self, cause: str) -> None:
        # The first new try comes at once, so that a chip that only reset is back before its image is stale.
        if self.fault is None:
            self.last_fault, self.fault_count = cause, self.fault_count + 1
        else:
            self._retry_at = time.monotonic() + _RETRY_PERIOD
        self._is_open, self.fault, self.descriptor = False, cause, None
        # No try to open it again fits in a pause.
        self.took = float("inf")
        # Opening turns a heartbeat off. To put it back would let a failing board beat by itself.
        self._written = Levels(dict(self.fitted.off_levels), edges=self._written.edges)
