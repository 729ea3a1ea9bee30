"""The scan's end of the output pins: what is wanted of each, and what its board has confirmed."""

import time
from collections.abc import Mapping

from firmware_py.runtime.buses import Levels, Link
from firmware_py.wiring.model import Fitted, Pin
from firmware_py.wiring.speed import STALE_AFTER


class Switchboard:
    def __init__(self, links: Mapping[Fitted, Link]) -> None:
        self._links = links
        self._levels = {fitted: dict(fitted.off_levels) for fitted in links}
        self._beats: dict[Fitted, dict[str, int]] = {fitted: {} for fitted in links}
        self._unconfirmed: dict[Pin, float] = {}
        """Changes that must reach their board, and when each was handed over."""
        self._deferred: dict[Pin, bool] = {}
        self._moved: set[Fitted] = set()
        self._has_beaten: set[Fitted] = set()
        self._handed: dict[Fitted, tuple[dict[str, bool], dict[str, int]]] = {}
        self._read_at: float | None = None

    def note_reading(self) -> None:
        """The next hand-over follows from the inputs as they are now."""
        self._read_at = time.monotonic()

    def set(self, pin: Pin, is_on: bool, *, must_arrive: bool = False) -> None:
        """A change that must arrive stays until its board has confirmed it, however soon it is undone."""
        self._deferred.pop(pin, None)
        if is_on == self.is_on(pin):
            return
        if pin in self._unconfirmed:
            self._deferred[pin] = is_on
            return
        self._levels[pin.board][pin.name] = is_on == pin.active_high
        self._moved.add(pin.board)
        if must_arrive:
            self._unconfirmed[pin] = float("inf")

    def beat(self, pin: Pin) -> None:
        """The board's worker turns this into an edge."""
        beats = self._beats[pin.board]
        beats[pin.name] = beats.get(pin.name, 0) + 1
        self._has_beaten.add(pin.board)

    def stop_beating(self, pin: Pin) -> None:
        if self._beats[pin.board].pop(pin.name, None):
            self._moved.add(pin.board)

    def is_on(self, pin: Pin) -> bool:
        return self._levels[pin.board][pin.name] == pin.active_high

    def is_confirmed_on(self, pin: Pin) -> bool:
        link = self._links[pin.board]
        return link.is_sound and self.is_on(pin) and link.confirmed.pins[pin.name] == pin.active_high

    def is_confirmed_off(self, pin: Pin) -> bool:
        """For a pin whose every break must arrive."""
        return not self.is_on(pin) and pin not in self._unconfirmed

    def fault_count(self, pin: Pin) -> int:
        return self._links[pin.board].fault_count

    def take_confirmations(self) -> None:
        for pin, handed_over in list(self._unconfirmed.items()):
            confirmed = self._links[pin.board].confirmed
            if (
                confirmed.time >= handed_over
                and confirmed.pins[pin.name] == self._levels[pin.board][pin.name]
            ):
                del self._unconfirmed[pin]
                if pin in self._deferred:
                    self.set(pin, self._deferred[pin])

    def clear(self) -> None:
        """Everything off, at once."""
        self._unconfirmed, self._deferred, self._moved = {}, {}, set(self._links)
        self._read_at = None
        for fitted in self._links:
            self._levels[fitted], self._beats[fitted] = dict(fitted.off_levels), {}

    def hand_over(self) -> bool:
        """Returns whether anything has changed that cannot wait for the next round, as a beat can."""
        decided, read_at, self._read_at = time.monotonic(), self._read_at, None
        if read_at is not None and decided - read_at > STALE_AFTER:
            # The scan was held up. Its levels go out as stale ones, which permit nothing.
            decided = read_at
        for pin, since in self._unconfirmed.items():
            self._unconfirmed[pin] = min(since, decided)
        for fitted, link in self._links.items():
            if fitted in self._moved or fitted in self._has_beaten or fitted not in self._handed:
                self._handed[fitted] = dict(self._levels[fitted]), dict(self._beats[fitted])
            pins, beats = self._handed[fitted]
            link.wanted = Levels(pins, decided, beats)
        moved, self._moved, self._has_beaten = self._moved, set(), set()
        return bool(moved)
