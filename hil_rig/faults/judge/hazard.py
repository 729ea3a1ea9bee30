"""What the judge finds."""

from typing import NamedTuple


class Hazard(NamedTuple):
    kind: str
    text: str
