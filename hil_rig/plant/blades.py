"""A point machine."""

from firmware_py.plan.model import Position

RUNNING_TIME = 3000
_HOME = {Position.NORMAL: 0, Position.REVERSE: RUNNING_TIME}
_AT = {travel: position for position, travel in _HOME.items()}
_JAMMED_SHORT_BY = 300


class Blades:
    def __init__(self) -> None:
        self.motor: Position | None = None
        self._travel = 0
        self._unreachable: Position | None = None

    @property
    def home(self) -> Position | None:
        return _AT.get(self._travel)

    @property
    def time_to_go(self) -> int:
        """Until the blades stop, at home or against the obstruction."""
        if self.motor is None:
            return 0
        whole_way = abs(_HOME[self.motor] - self._travel)
        return max(0, whole_way - _JAMMED_SHORT_BY) if self.motor is self._unreachable else whole_way

    def run(self, milliseconds: int) -> None:
        self._travel += min(milliseconds, self.time_to_go) * (1 if self.motor is Position.REVERSE else -1)

    def crank(self, position: Position) -> None:
        self._travel = _HOME[position]

    def trail(self) -> None:
        self.crank(self._nearest.other)

    def jam(self) -> None:
        self._unreachable = self.motor if self.motor and not self.home else self._nearest.other

    def repair(self) -> None:
        self._unreachable = None

    @property
    def _nearest(self) -> Position:
        return Position.REVERSE if 2 * self._travel > RUNNING_TIME else Position.NORMAL
