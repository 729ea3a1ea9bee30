"""What a soak has counted, and what ends it."""

from dataclasses import dataclass, field


class SoakError(Exception):
    """Something has happened that never may."""


@dataclass
class Findings:
    title: str
    figures: dict[str, float] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        lines = [f"{what:<60} {round(value, 2):>12,}" for what, value in self.figures.items()]
        lines += [f"FAILED: {each}" for each in self.failures]
        return "\n  ".join([self.title, *lines])
