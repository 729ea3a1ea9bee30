"""What the next signal can mean for a train's speed. Speeds are in tens of km/h (NX-19)."""

from firmware_py.plan.model import Departure, Exit, FarEnd, Signal, Way
from firmware_py.plan.routes import ways_from

GREEN_FLASHING = 4
"""What flashing green allows without a number."""


def deciding_end(end: Signal | Exit | None) -> Signal | Exit | None:
    """What counts as the next signal. A distant does, so its main signal does not (line rule 2)."""
    end = end.block.end if isinstance(end, Departure) else end
    return end.distant or end if isinstance(end, Signal) else end


def tens_of(way: Way) -> int | None:
    return None if way.speed is None else int(way.speed // 10)


def speeds_of(signal: Signal | Exit | None) -> set[int]:
    """Those to which it can restrict a train."""
    if not isinstance(signal, Signal):
        return set(signal.speeds if isinstance(signal, FarEnd) else ())
    ways = ways_from(signal.first) if signal.is_controlled else []
    speeds = {speed for way in ways if (speed := tens_of(way))}
    if signal.options.proved and any(speed > GREEN_FLASHING for speed in speeds):
        speeds.add(GREEN_FLASHING)
    return speeds
