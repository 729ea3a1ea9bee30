"""Times, percentages and keywords in a board's settings, as the rest of a wiring file writes them."""

import re
from dataclasses import dataclass

from pydantic import BeforeValidator

_TIME = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+) *(ms|s|)", re.ASCII)


@dataclass(frozen=True)
class Seconds:
    least: float
    most: float

    def __call__(self, value: object) -> float:
        text = str(value).lower()
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3} *m?s?|\.\d{3} *ms)", text):
            raise ValueError(f"'{value}' can be read in two ways. Write 1200 or 1.2, not 1,200.")
        if found := _TIME.fullmatch(text):
            time = float(found[1].replace(",", ".")) / (1000 if found[2] == "ms" else 1)
            if self.least <= time <= self.most:
                return time
        span = f"from {self.least * 1000:g} ms to {self.most:g} s"
        raise ValueError(f"Use a time with its unit, {span}, not '{value}'.")


def seconds(least: float, most: float) -> BeforeValidator:
    return BeforeValidator(Seconds(least, most))


def percentage(value: object) -> object:
    return value.removesuffix("%").strip().replace(",", ".") if isinstance(value, str) else value


def _lower(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


Keyword = BeforeValidator(_lower)
