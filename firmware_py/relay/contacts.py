"""Networks of contacts: `&` wires in series, `|` in parallel, and `~` swaps front and back throughout."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from firmware_py.relay.rack import Relay


class Network:
    __slots__ = ()

    def __and__(self, other: "Network") -> "Network":
        return series((self, other))

    def __or__(self, other: "Network") -> "Network":
        return parallel((self, other))

    def __invert__(self) -> "Network":
        raise NotImplementedError

    def __bool__(self) -> NoReturn:
        raise TypeError("contacts have no truth value while a circuit is wired; use &, | and ~")

    def contacts(self) -> Iterator["Contact"]:
        raise NotImplementedError

    def conducts(self, image: bytes) -> bool:
        """Whether it conducts at rest, with the relays as they are in `image`."""
        raise NotImplementedError


class Contact(Network):
    """A front contact is closed while its relay is up, a back contact while it is down.

    A stick contact shows the relay as it was one scan ago. It is the only way for a relay to feed itself.
    """

    __slots__ = ("is_front", "is_stick", "relay")

    def __init__(self, relay: "Relay", is_front: bool, is_stick: bool) -> None:
        self.relay, self.is_front, self.is_stick = relay, is_front, is_stick

    def __invert__(self) -> "Contact":
        if self.is_stick:
            return Contact(self.relay, not self.is_front, is_stick=True)
        return self.relay.down if self.is_front else self.relay.up

    @property
    def a_scan_ago(self) -> "Contact":
        return Contact(self.relay, self.is_front, is_stick=True)

    def contacts(self) -> Iterator["Contact"]:
        yield self

    def conducts(self, image: bytes) -> bool:
        return image[self.relay.index] == self.is_front


class _Group(Network):
    __slots__ = ("parts",)

    def __init__(self, parts: tuple[Network, ...]) -> None:
        self.parts = parts

    def contacts(self) -> Iterator[Contact]:
        found: list[Contact] = []
        self._collect(found)
        return iter(found)

    def _collect(self, found: list[Contact]) -> None:
        for part in self.parts:
            if isinstance(part, Contact):
                found.append(part)
            else:
                assert isinstance(part, _Group)
                part._collect(found)


class Series(_Group):
    __slots__ = ()

    def __invert__(self) -> Network:
        return parallel(~part for part in self.parts)

    def conducts(self, image: bytes) -> bool:
        return all(part.conducts(image) for part in self.parts)


class Parallel(_Group):
    __slots__ = ()

    def __invert__(self) -> Network:
        return series(~part for part in self.parts)

    def conducts(self, image: bytes) -> bool:
        return any(part.conducts(image) for part in self.parts)


CLOSED: Network = Series(())
"""A plain wire."""
OPEN: Network = Parallel(())
"""No wire at all."""


def series(networks: Iterable[Network]) -> Network:
    return _group(Series, networks, neutral=CLOSED, decisive=OPEN)


def parallel(networks: Iterable[Network]) -> Network:
    return _group(Parallel, networks, neutral=OPEN, decisive=CLOSED)


def _group(kind: type[_Group], networks: Iterable[Network], neutral: Network, decisive: Network) -> Network:
    parts: list[Network] = []
    for network in networks:
        if network is decisive:
            return decisive
        if isinstance(network, kind):
            parts += network.parts
        else:
            parts.append(network)
    if len(parts) > 1:
        return kind(tuple(parts))
    return parts[0] if parts else neutral
