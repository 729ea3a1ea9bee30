"""Turns pin levels into contacts that can be believed: polarity, contact pairs and debounce."""

from collections.abc import Iterable, Mapping

from firmware_py.runtime.buses import Levels
from firmware_py.wiring.model import Fitted, InputWire, Pin

# Two slow buses may be 250 ms apart, and what a broken pair has misled must end within a second.
_CHANGE_OVER = 600
_BOUNCES_FOR = 100


class Contact:
    """`is_closed` is None while its level is not known. A pair that agrees reads as open."""

    def __init__(self, wire: InputWire, distrusted_for: int = 0) -> None:
        """A closed pair that flickers then reads as open for so many milliseconds."""
        self.wire = wire
        self._distrusted_for = distrusted_for
        self._distrusted_until: int | None = None
        self.is_closed: bool | None = None
        self.pair_is_broken = False
        self.has_flickered = False
        """At the last sample a pair came back to where it had long stood, and only one contact had moved."""
        self._stood: tuple[bool, int] | None = None
        self._differs_since: int | None = None
        self._agrees_since: int | None = None

    @property
    def is_distrusted(self) -> bool:
        return self._distrusted_until is not None

    @property
    def is_settled(self) -> bool:
        is_timing = self._differs_since is not None or self.is_distrusted
        return not is_timing and (self._agrees_since is None or self.pair_is_broken)

    def sample(self, images: Mapping[Fitted, Mapping[str, bool] | None], now: int) -> None:
        front = _is_active(self.wire.front, images)
        back = _is_active(self.wire.back, images) if self.wire.back else not front
        if front is None or back is None:
            self.is_closed = self._differs_since = self._agrees_since = self._stood = None
            self.has_flickered = False
            return
        self._watch_pair(front, back, now)
        if self.has_flickered and front:
            self._distrusted_until = now + self._distrusted_for
        if self._distrusted_until is not None and now >= self._distrusted_until:
            self._distrusted_until = None
        seen = front and not back and not self.is_distrusted
        if seen == self.is_closed or (self.is_closed is None and not seen):
            self.is_closed, self._differs_since = seen, None
            return
        if self._differs_since is None:
            self._differs_since = now
        if now - self._differs_since >= (self.wire.on_delay if seen else self.wire.off_delay):
            self.is_closed, self._differs_since = seen, None

    def _watch_pair(self, front: bool, back: bool, now: int) -> None:
        self.has_flickered = False
        if front != back:
            if self._stood is None or self._stood[0] != front:
                self._stood = front, now
            elif self._agrees_since is not None:
                self.has_flickered = self._agrees_since - self._stood[1] >= _BOUNCES_FOR
            self._agrees_since = None
        elif self._agrees_since is None:
            self._agrees_since = now
        self.pair_is_broken = self._agrees_since is not None and now - self._agrees_since >= _CHANGE_OVER


class Images:
    """What the boards have read. A contact that opened and closed again since the last scan shows as open."""

    def __init__(self, wires: Iterable[InputWire]) -> None:
        self._open_levels: dict[tuple[Fitted, str], bool] = {}
        for wire in wires:
            self._open_levels[wire.front.board, wire.front.name] = not wire.front.active_high
            if wire.back:
                self._open_levels[wire.back.board, wire.back.name] = wire.back.active_high
        self._edges: dict[Fitted, Mapping[str, int]] = {}

    def take(self, fitted: Fitted, read: Levels) -> Mapping[str, bool] | None:
        seen, self._edges[fitted] = self._edges.get(fitted, {}), read.edges
        if not read.is_fresh:
            return None
        if seen is read.edges:
            return read.pins
        missed = (pin for pin, count in read.edges.items() if count - seen.get(pin, 0) > 1)
        return read.pins | {
            pin: self._open_levels[fitted, pin]
            for pin in missed
            if pin in read.pins and (fitted, pin) in self._open_levels
        }


def _is_active(pin: Pin, images: Mapping[Fitted, Mapping[str, bool] | None]) -> bool | None:
    image = images[pin.board]
    return None if image is None or pin.name not in image else image[pin.name] == pin.active_high
