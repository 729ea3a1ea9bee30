"""The track behind an emulated command station, with an accessory decoder at every address."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import NamedTuple

from hil_rig.emulators.chip import Level

_REMEMBERED = 1000


class Pulse(NamedTuple):
    address: int
    gate: int
    start: float
    end: float


class Decoders:
    """Addresses count from 1, as on a handset. Gate 1 is closed or green; gate 0 is thrown or red."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self.has_power = True
        self.live: dict[tuple[int, int], float] = {}
        """The coils that are on, and since when. These decoders have no time limit of their own."""
        self.pulses: deque[Pulse] = deque(maxlen=_REMEMBERED)
        self.aspects: dict[int, int] = {}
        self.latches: dict[int, list[Level]] = defaultdict(lambda: ["floating"])
        """Every level of the lamp that gate 1 switches on and gate 0 off."""

    def basic(self, address: int, gate: int, is_on: bool) -> None:
        if not self.has_power:
            return
        if is_on:
            self.live.setdefault((address, gate), self._clock())
            self._latch(address, "high" if gate else "low")
        elif (address, gate) in self.live:
            self.pulses.append(Pulse(address, gate, self.live.pop((address, gate)), self._clock()))

    def extended(self, address: int, aspect: int) -> None:
        if self.has_power:
            self.aspects[address] = aspect

    def forget(self) -> None:
        """What a break in their own supply does."""
        self.live.clear()
        self.aspects.clear()
        for address in self.latches:
            self._latch(address, "floating")

    def _latch(self, address: int, level: Level) -> None:
        if self.latches[address][-1] != level:
            self.latches[address].append(level)
