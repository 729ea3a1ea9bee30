"""A train's ATB equipment. It knows only the pulses on the wire of the section under its front."""

import math
from collections.abc import Sequence
from functools import lru_cache

from firmware_py.plan.model import Rail
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.wires import Wires

_KM_AN_HOUR = {96: 140, 120: 130, 180: 80, 220: 60, 75: math.inf}
_WITHOUT_A_CODE = 40
_TOLERANCE = 0.09
_SILENT_AFTER = 500
# Long enough to recognise the next section's code.
_REMEMBERS_FOR = 2500


class Cab:
    def __init__(self) -> None:
        self.km_an_hour = math.inf
        """No limit outside the coded sections."""
        self._heard_at: int | None = None

    def listen(self, rail: Rail, wires: Wires, now: int) -> None:
        section = rail.section
        if not section or not section.line or section not in section.line.codes.get(rail.heading, ()):
            self.km_an_hour, self._heard_at = math.inf, None
        elif speed := coded_speed(wires.edges.get(Terminal("section", section.name, "code"), ()), now):
            self.km_an_hour, self._heard_at = speed, now
        elif self._heard_at is None:
            self._heard_at = now
        elif now - self._heard_at > _REMEMBERS_FOR:
            self.km_an_hour = _WITHOUT_A_CODE


def coded_speed(edges: Sequence[int], now: int) -> float | None:
    """The km/h for which these pulses stand."""
    if len(edges) < 4 or now - edges[-1] > _SILENT_AFTER:
        return None
    rate = _rate_with(edges[-1] - edges[-3], edges[-2] - edges[-4])
    return _KM_AN_HOUR[rate] if rate else None


@lru_cache(maxsize=256)
def _rate_with(*periods: int) -> int | None:
    fits = (
        rate for rate in _KM_AN_HOUR if all(abs(each * rate / 60_000 - 1) < _TOLERANCE for each in periods)
    )
    return next(fits, None)
