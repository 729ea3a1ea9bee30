"""The rack in which circuits are wired: a shelf of named relays for each element.

    section = rack[plan.sections["3T"]]
    section.TPR.wire(section.TR.up, "repeats the track relay", pickup=2000)

A relay exists as soon as it is mentioned, so circuits can be wired in any order.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from firmware_py.files.problems import Place
from firmware_py.relay.contacts import CLOSED, Contact, Network
from firmware_py.relay.terminals import Feed, Input, Output, Role, Source, State, Terminal


class WiringFault(Exception):
    """A circuit module is wrong. No layout should be able to cause this."""


class Owner(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...
    @property
    def place(self) -> Place: ...


class Weight(IntEnum):
    """How much a cause is worth telling."""

    ASIDE = 0
    """Only if there is nothing else."""
    BACKGROUND = 1
    """After the causes."""
    CAUSE = 2
    OVERRIDING = 3
    """In place of all else."""


@dataclass(frozen=True, slots=True)
class Words:
    """What `why` says of a relay in one of its states. They have no effect on the netlist."""

    text: str = ""
    """A cause, at which the search ends. Without one it goes on through the coil."""
    only_if: Network = CLOSED
    weight: Weight = Weight.CAUSE
    hides: bool = False
    """Other contacts that are open in series with this one do not matter yet."""
    is_last_resort: bool = False
    """The search goes on, and the text is told only if it finds nothing."""
    lead: str = ""
    """Goes before the causes found beyond it, when another element was asked about."""
    subject: str = ""
    """What is locked, such as "point 3 is locked". The first on the way to a cause counts."""
    agent: str = ""
    """What it is locked by, such as "the route from 2". The last counts."""
    timers: Sequence["Relay"] = ()
    """The slow relays that will end this state, one after another, if that is not the relay itself."""
    see: Network | None = None
    """Contacts to follow in place of the coil."""


def aside(text: str, only_if: Network = CLOSED, *, hides: bool = False) -> Words:
    return Words(text, only_if, Weight.ASIDE, hides)


class Relay:
    """Starts down. Follows its coil at once, or after `pickup` or `release` unbroken milliseconds."""

    __slots__ = ("coil", "down", "index", "name", "owner", "pickup", "purpose", "release", "up", "words")
    index: int

    def __init__(self, owner: Owner, function: str) -> None:
        self.owner = owner
        self.name = owner.label + function
        self.purpose = ""
        self.up = Contact(self, is_front=True, is_stick=False)
        self.down = Contact(self, is_front=False, is_stick=False)
        self.coil: Network | None = None
        self.pickup = self.release = 0
        self.words: tuple[tuple[Words, ...], tuple[Words, ...]] = ((), ())
        """For down and for up. The first whose `only_if` conducts is used."""

    def wire(self, coil: Network, purpose: str, *, pickup: int = 0, release: int = 0) -> "Relay":
        if self.coil is not None:
            raise WiringFault(f"{self.name} is wired twice")
        self.coil, self.purpose, self.pickup, self.release = coil, purpose, pickup, release
        return self

    def when_down(self, *words: Words) -> "Relay":
        self.words = (self.words[0] + words, self.words[1])
        return self

    def when_up(self, *words: Words) -> "Relay":
        self.words = (self.words[0], self.words[1] + words)
        return self

    @property
    def was_up(self) -> Contact:
        return Contact(self, is_front=True, is_stick=True)

    @property
    def was_down(self) -> Contact:
        return Contact(self, is_front=False, is_stick=True)

    @property
    def picks(self) -> Network:
        """Closed for the one scan in which it comes up."""
        return self.up & self.was_down

    @property
    def drops(self) -> Network:
        return self.down & self.was_up

    def __repr__(self) -> str:
        return self.name


class Shelf:
    """The relays and terminals of one element. `shelf.TPR` and `shelf["TPR"]` are the same relay."""

    def __init__(self, rack: "Rack", owner: Owner) -> None:
        self._rack = rack
        self._owner = owner
        self._relays: dict[str, Relay] = {}
        self.outputs: dict[str, Output] = {}

    def __getitem__(self, function: str) -> Relay:
        if function not in self._relays:
            if self._rack.is_closed:
                raise WiringFault(f"{self._owner} has no relay {function}")
            self._relays[function] = Relay(self._owner, function)
            self._rack.relays.append(self._relays[function])
        return self._relays[function]

    def __getattr__(self, function: str) -> Relay:
        if not function.isupper():
            raise AttributeError(function)
        # Kept as an attribute, which Python finds far sooner the next time.
        relay = vars(self)[function] = self[function]
        return relay

    def __contains__(self, function: str) -> bool:
        return function in self._relays

    def terminal(self, part: str) -> Terminal:
        return Terminal(self._owner.kind, self._owner.name if self._owner.label else "", part)

    def field_input(
        self, function: str, part: str, purpose: str, *, at_rest: bool = False, given_up: str | None = None
    ) -> Relay:
        return self._input(part, purpose, Input(self[function], Source.FIELD, at_rest, given_up))

    def desk_input(self, function: str, part: str, purpose: str) -> Relay:
        return self._input(part, purpose, Input(self[function], Source.DESK))

    def runtime_input(self, function: str, part: str, purpose: str) -> Relay:
        return self._input(part, purpose, Input(self[function], Source.RUNTIME))

    def link_input(self, function: str, part: str, purpose: str) -> Relay:
        return self._input(part, purpose, Input(self[function], Source.LINK))

    def tell(self, part: str, relay: Relay) -> None:
        """The neighbour has a link input of the same terminal."""
        self._rack.told[self.terminal(part)] = relay

    def _input(self, part: str, purpose: str, new: Input) -> Relay:
        new.relay.purpose = purpose
        self._rack.inputs[self.terminal(part)] = new
        return new.relay

    def output(self, part: str, role: Role, *feeds: Contact | Feed, given_up: str | None = None) -> None:
        """Called again for the same part, it adds feeds in parallel."""
        earlier = self.outputs[part].feeds if part in self.outputs else ()
        added = tuple(feed if isinstance(feed, Feed) else Feed(feed) for feed in feeds)
        self.outputs[part] = self._rack.outputs[self.terminal(part)] = Output(role, earlier + added, given_up)

    def state(
        self, kind: str, default: str, words: Mapping[str, Network], *, is_summary: bool = False
    ) -> None:
        self._rack.states.append(
            State(kind, self.terminal("").name, list(words.items()), default, is_summary)
        )


class Rack:
    def __init__(self) -> None:
        self.relays: list[Relay] = []
        self.inputs: dict[Terminal, Input] = {}
        self.outputs: dict[Terminal, Output] = {}
        self.told: dict[Terminal, Relay] = {}
        self.states: list[State] = []
        self.is_closed = False
        self._shelves: dict[tuple[str, str], Shelf] = {}

    def index_of(self, owner: Owner, function: str) -> int:
        """As `self[owner][function].index`, in one call."""
        try:
            return self._shelves[owner.kind, owner.name]._relays[function].index
        except KeyError:
            raise WiringFault(f"{owner} has no relay {function}") from None

    def __getitem__(self, owner: Owner) -> Shelf:
        """Owners of one kind and name share a shelf, as a single point does with its one end."""
        key = owner.kind, owner.name
        return self._shelves.get(key) or self._shelves.setdefault(key, Shelf(self, owner))
