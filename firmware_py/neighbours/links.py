"""Joins a controller's link inputs and told relays to a conversation with each neighbour."""

import hashlib
import json
from collections.abc import Callable, Iterator

from firmware_py.controller.controller import Controller
from firmware_py.interlocking import Interlocking
from firmware_py.neighbours.message import Doubtful
from firmware_py.neighbours.peer import Peer, Terms
from firmware_py.plan.model import Neighbour
from firmware_py.plan.model.shared import MESSAGE_LIFE
from firmware_py.relay.terminals import Source, Terminal

TELL_EVERY = 100
_SILENT = "it is silent"
_LASTING = 2000
"""Longer than a handshake takes."""


class _Link:
    def __init__(self, interlocking: Interlocking, neighbour: Neighbour, key: bytes) -> None:
        rack, name = interlocking.rack, interlocking.plan.controller
        assert name
        shared = {(each.kind, each.name) for line in neighbour.lines for each in (line, *line.sections)}
        told = sorted(each for each in rack.told if each[:2] in shared)
        heard = sorted(
            terminal
            for terminal, each in rack.inputs.items()
            if each.source is Source.LINK and terminal[:2] in shared
        )
        self.told = [rack.told[each].index for each in told]
        self.heard = [rack.inputs[each].relay.index for each in heard]
        self.is_heard = rack[neighbour].LKR.index
        digest = _digest(neighbour, {name: told, neighbour.name: heard})
        self.terms = Terms(name, neighbour.name, digest, len(heard))
        self.peer = Peer(self.terms, key)
        self.last_told, self.due = "", 0
        self.doubt, self.doubted_at = _SILENT, 0
        self.heard_at = 0
        self.logged: set[str] = set()


def _digest(neighbour: Neighbour, terminals: dict[str, list[Terminal]]) -> str:
    lines = sorted(line.boundary.definition for line in neighbour.lines if line.boundary)
    senders = {name.casefold(): each for name, each in terminals.items()}
    return hashlib.sha256(json.dumps([lines, senders], sort_keys=True).encode()).hexdigest()


class Links:
    """A host calls `hear` before each scan and `tell` after it, and carries the messages."""

    def __init__(self, controller: Controller, key: bytes) -> None:
        self._controller, self._key, self._vote = controller, key, controller.vote
        self._links = {
            name: _Link(controller.interlocking, neighbour, key)
            for name, neighbour in controller.plan.neighbours.items()
        }
        self.send: Callable[[str, bytes], None] = lambda neighbour, payload: None
        """Must not block."""

    def receive(self, neighbour: str, payload: bytes, now: int) -> bool:
        """Returns whether a scan would hear something new."""
        link = self._links[neighbour]
        try:
            has_news, link.doubt = link.peer.receive(payload, now), _SILENT
        except Doubtful as doubt:
            has_news, link.doubt, link.doubted_at = False, str(doubt), now
        return has_news

    def hear(self, now: int) -> None:
        controller = self._controller
        is_reset, self._vote = controller.vote is not self._vote, controller.vote
        for link in self._links.values():
            if is_reset:
                link.peer = Peer(link.terms, self._key)
            word = link.peer.hear(now)
            if word is not None or controller.trip:
                link.heard_at = now
                link.logged.clear()
            if now >= link.doubted_at + MESSAGE_LIFE:
                link.doubt = _SILENT
            controller.inputs[link.is_heard] = word is not None
            for index, bit in zip(link.heard, word or "0" * len(link.heard), strict=True):
                controller.inputs[index] = bit == "1"

    def tell(self, now: int) -> None:
        """A tripped controller is silent."""
        if self._vote.trip or self._vote is not self._controller.vote:
            return
        for name, link in self._links.items():
            a, b = ("".join("01"[state[index] & 1] for index in link.told) for state in self._vote.states)
            if a != link.last_told or now >= link.due:
                link.last_told, link.due = a, now + TELL_EVERY
                self.send(name, link.peer.tell(a, b, now))

    def troubles(self) -> dict[str, str | None]:
        """For each neighbour, why it is not heard."""
        return {
            name: None
            if self._controller.inputs[link.is_heard]
            else f"controller {name} is not heard: {link.doubt}"
            for name, link in self._links.items()
        }

    def troubles_to_log(self, now: int) -> Iterator[str]:
        """Each cause once, for as long as a neighbour is not heard, so that no carrier can fill the log."""
        for name, trouble in self.troubles().items():
            link = self._links[name]
            if trouble and now >= link.heard_at + _LASTING and trouble not in link.logged:
                link.logged.add(trouble)
                yield trouble
