"""The half barriers of an Ahob."""

from firmware_py.plan.model import Crossing
from firmware_py.relay.terminals import Terminal


class Booms:
    """Unpowered they fall in `boom_time`. Driven they rise in half of that, and the hold alone stops them."""

    def __init__(self, crossing: Crossing) -> None:
        self._top = crossing.options.boom_time
        self._raise, self._hold, self._up, self._down = (
            Terminal("crossing", crossing.name, f"boom_{part}") for part in ("raise", "hold", "up", "down")
        )
        self._height = 0
        self._speed = 0
        self.is_jammed = False

    @property
    def are_down(self) -> bool:
        return self._height == 0

    @property
    def time_to_go(self) -> int:
        if self.is_jammed or not self._speed:
            return 0
        return -(-(self._top - self._height) // self._speed) if self._speed > 0 else self._height

    def drive(self, live: set[Terminal]) -> None:
        self._speed = 2 if self._raise in live else 0 if self._hold in live else -1

    def run(self, milliseconds: int) -> None:
        if not self.is_jammed:
            self._height = max(0, min(self._top, self._height + self._speed * milliseconds))

    def contacts(self) -> dict[Terminal, bool]:
        return {self._up: self._height == self._top, self._down: self.are_down}
