"""The random shifts, and how many seeds each random test gets."""

import os

from hil_rig.soak.shift import LineShift, Shift

__all__ = ["SEEDS", "LineShift", "Shift"]

SEEDS = range(int(os.environ.get("SEINHUIS_SEEDS", "2")))
