"""Where the relays meet the world: inputs, outputs, and the words for an element's state."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from firmware_py.relay.contacts import Contact, Network, parallel

if TYPE_CHECKING:
    from firmware_py.relay.rack import Relay


class Terminal(NamedTuple):
    """One wire of one element, such as the `red` of `signal` `2`."""

    kind: str
    name: str
    part: str

    def __str__(self) -> str:
        return " ".join(word for word in self if word)


ANSWER_LAMPS = {True: Terminal("post", "", "accepted_lamp"), False: Terminal("post", "", "refused_lamp")}
"""No relay feeds these: they show the desk's answer to a button, also during a trip."""


class Source(Enum):
    FIELD = auto()
    """A contact on a pin."""
    DESK = auto()
    """A request. It is not trusted."""
    RUNTIME = auto()
    """What the controller knows of its own boards and flasher."""
    LINK = auto()
    """What a neighbouring controller tells."""


@dataclass(frozen=True)
class Input:
    relay: "Relay"
    source: Source
    at_rest: bool = False
    """What a field input reads while it has no wire."""
    given_up: str | None = None
    """What is lost without the wire. If this is set, the user must wire it or waive it."""


class Role(Enum):
    PERMITS = auto()
    """Dangerous if it sticks on. Fed through the heartbeat relays."""
    PROTECTS = auto()
    """Dangerous if it stays off."""
    INDICATES = auto()


class Feed(NamedTuple):
    """While the contact is closed the output is on, or flashes at `rate` a minute."""

    contact: Contact
    rate: int = 0
    in_second_half: bool = False


@dataclass(frozen=True)
class Output:
    role: Role
    feeds: tuple[Feed, ...]
    given_up: str | None = None
    """What is lost without the wire. If this is set, the user must wire it or waive it."""

    @property
    def steady(self) -> Network:
        return parallel(feed.contact for feed in self.feeds if not feed.rate)

    @property
    def flashing(self) -> Network:
        return parallel(feed.contact for feed in self.feeds if feed.rate)


def burns_when_dead(terminal: Terminal, output: Output) -> bool:
    """The lamps that the heartbeat relays light: every red, and the yellow of a distant."""
    return output.role is Role.PROTECTS and terminal.part.partition("_")[0] in ("red", "yellow")


@dataclass(frozen=True)
class State:
    """An element's state is the first word whose contacts conduct, else the default."""

    kind: str
    name: str
    words: Sequence[tuple[str, Network]]
    default: str
    is_summary: bool = False
    """It only sums up other states, as point 3 does for 3A and 3B, and is not traced."""

    def read(self, image: bytes) -> str:
        return next((word for word, network in self.words if network.conducts(image)), self.default)
