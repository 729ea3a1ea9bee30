"""One line of the benchmark's report."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    value: float
    unit: str = ""
    limit: float | None = None
    spread: str = ""
    is_a_minimum: bool = False

    def __str__(self) -> str:
        bound = "at least" if self.is_a_minimum else "at most"
        verdict = (
            "" if self.limit is None else f"{bound} {self.limit:g}: {'met' if self.is_met else 'NOT MET'}"
        )
        return (
            f"  {self.what:<56} {_short(self.value):>7} {self.unit:<3} {verdict:<24} {self.spread}".rstrip()
        )

    @property
    def is_met(self) -> bool:
        if self.limit is None:
            return True
        return self.value >= self.limit if self.is_a_minimum else self.value <= self.limit


def median(what: str, samples: Sequence[float], unit: str, limit: float | None = None) -> Figure:
    return Figure(f"{what}, median", statistics.median(samples), unit, limit, _spread(samples))


def tail(what: str, samples: Sequence[float], unit: str, limit: float | None = None) -> Figure:
    value = statistics.quantiles(samples, n=100, method="inclusive")[-1]
    return Figure(f"{what}, 99th percentile", value, unit, limit, _spread(samples))


def _spread(samples: Sequence[float]) -> str:
    quartiles = " ".join(map(_short, statistics.quantiles(samples, method="inclusive")))
    return f"{len(samples)} from {_short(min(samples))} to {_short(max(samples))}, quartiles {quartiles}"


def _short(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
