"""One single fault, and the kinds that no software can see."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from hil_rig.faults.judge import Judge


class Unseen(StrEnum):
    """Decided by what fails, and before the trial. The safety case has the wiring that removes each."""

    DETECTOR = "a detector that permits wrongly, on both its contacts"
    FALSE_FEED = "a false feed on a load that is no proved lamp of a main signal"
    DEAD_LOAD = "no current in a load that has no proving input"
    IMITATION = "a short false occupation, on both contacts, of a section that alone frees a route"
    PASSING = "a false occupation, on both contacts, behind a signal with a stop section"
    HIDING = "a detector that stays occupied, on both contacts, in a balance that no signal guards"
    TRAILED = "a point trailed under a train, or ahead of one that cannot stop"


@dataclass(frozen=True)
class Fault:
    kind: str
    subject: str
    plant: Callable[[], object]
    named_by: str = r"(?!)"
    """A pattern that a cause must have to name it. An alarm needs none."""
    unseen: Unseen | None = None
    over_after: int | None = None
    """Milliseconds, if it passes by itself."""
    bites: Callable[[Judge], bool] | None = None
    """Whether it would change anything now. It is planted only then, or just before if it is lasting."""
    lies_in_wait: bool = False
    is_upset: bool = False
    """There are very many. Each is planted at fewer moments, and followed until its trip has acted."""

    def __str__(self) -> str:
        return f"{self.subject}: {self.kind}"


def naming(*phrases: str) -> str:
    """A pattern for a text that has all of these."""
    return "".join(rf"(?=.*(?<![\w.]){re.escape(phrase)}(?![\w/]|\.\w))" for phrase in phrases)
