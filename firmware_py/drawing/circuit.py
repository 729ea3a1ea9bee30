"""What a drawing shows of a relay or an output, before anything has a position."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from pathlib import PurePath

from firmware_py.files.problems import Place
from firmware_py.relay.contacts import Contact, Network, Parallel, Series
from firmware_py.relay.rack import Rack, Relay
from firmware_py.relay.terminals import Feed, Output, Role, Source, Terminal


class Symbol(Enum):
    FRONT = "front"
    BACK = "back"
    STICK_FRONT = "stick-front"
    STICK_BACK = "stick-back"
    COIL = "coil"
    SLOW_PICKUP = "slow-pickup"
    SLOW_RELEASE = "slow-release"
    SLOW_BOTH = "slow-both"
    INPUT = "input"
    OUTPUT = "output"
    FLASHER = "flasher"
    NO_FEED = "no-feed"
    FEED = "feed"
    RETURN = "return"


@dataclass(frozen=True)
class Part:
    symbol: Symbol
    label: str = ""
    relay: str | None = None
    """The relay whose contact or coil this is."""
    terminal: str | None = None
    note: str = ""


@dataclass(frozen=True)
class InSeries:
    members: tuple["Path", ...]


@dataclass(frozen=True)
class InParallel:
    members: tuple["Path", ...]


Path = Part | InSeries | InParallel


@dataclass(frozen=True)
class Circuit:
    name: str
    purpose: str
    place: str
    path: Path
    """All that lies between the feed and the load."""
    load: Part


_NO_FEED = Part(Symbol.NO_FEED, "no feed")
# By whether it is a front contact, and whether it is a stick contact.
_CONTACTS = {
    (True, False): Symbol.FRONT,
    (False, False): Symbol.BACK,
    (True, True): Symbol.STICK_FRONT,
    (False, True): Symbol.STICK_BACK,
}
# By whether it is slow to pick up, and whether it is slow to release.
_COILS = {
    (False, False): Symbol.COIL,
    (True, False): Symbol.SLOW_PICKUP,
    (False, True): Symbol.SLOW_RELEASE,
    (True, True): Symbol.SLOW_BOTH,
}
_SOURCES = {
    Source.FIELD: "field",
    Source.DESK: "desk",
    Source.RUNTIME: "controller",
    Source.LINK: "neighbour",
}
_ROLES = {
    Role.PERMITS: "an output that permits, and so is fed through the heartbeat relays",
    Role.PROTECTS: "an output that protects",
    Role.INDICATES: "an output that only indicates",
}


def relay_circuits(rack: Rack, relays: Collection[Relay] | None = None) -> dict[Relay, Circuit]:
    """Of these relays, or of all."""
    reads = {
        each.relay: Part(Symbol.INPUT, f"{_SOURCES[each.source]}: {terminal}", terminal=str(terminal))
        for terminal, each in rack.inputs.items()
        if relays is None or each.relay in relays
    }
    return {
        relay: Circuit(
            relay.name,
            relay.purpose,
            file_and_line(relay.owner.place),
            reads[relay] if relay.coil is None else _path(relay.coil),
            _coil(relay),
        )
        for relay in (rack.relays if relays is None else relays)
    }


def output_circuit(terminal: Terminal, output: Output, place: Place | None) -> Circuit:
    return Circuit(
        str(terminal),
        _ROLES[output.role],
        file_and_line(place) if place else "",
        _either(tuple(map(_feed, output.feeds))),
        Part(Symbol.OUTPUT, terminal.part, terminal=str(terminal)),
    )


def file_and_line(place: Place) -> str:
    """Without the folder, since drawings get passed around."""
    return f"{PurePath(place.file).name}:{place.line}"


def _path(network: Network) -> Path:
    if isinstance(network, Contact):
        name = network.relay.name
        return Part(_CONTACTS[network.is_front, network.is_stick], name, relay=name)
    assert isinstance(network, Series | Parallel)
    members = tuple(map(_path, network.parts))
    return InSeries(members) if isinstance(network, Series) else _either(members)


def _either(members: tuple[Path, ...]) -> Path:
    if len(members) > 1:
        return InParallel(members)
    return members[0] if members else _NO_FEED


def _feed(feed: Feed) -> Path:
    if not feed.rate:
        return _path(feed.contact)
    flasher = Part(Symbol.FLASHER, f"{feed.rate}/min{', second half' if feed.in_second_half else ''}")
    return InSeries((_path(feed.contact), flasher))


def _coil(relay: Relay) -> Part:
    delays = {"pick-up": relay.pickup, "release": relay.release}
    note = ", ".join(f"{word} {time / 1000:.12g} s" for word, time in delays.items() if time)
    return Part(_COILS[relay.pickup > 0, relay.release > 0], relay.name, relay=relay.name, note=note)
