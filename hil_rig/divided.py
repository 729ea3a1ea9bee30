"""The controllers of a divided layout on one simulated plant, in virtual time."""

from collections import deque
from collections.abc import Mapping
from functools import partial

from firmware_py.controller.controller import SCAN_PERIOD, Controller
from firmware_py.controller.language import Command
from firmware_py.controller.railway import WholeStates, addressed, one_answer
from firmware_py.desk.answer import Answer
from firmware_py.files.names import Named
from firmware_py.interlocking import Interlocking
from firmware_py.neighbours.links import Links
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.commands import add_plant_states
from hil_rig.plant.feeds import Feeds
from hil_rig.plant.plant import Plant
from hil_rig.virtual import VirtualRig, vital_outputs

_KEY = b"a simulated railway"
_HANDSHAKE_WITHIN = 3000


class PartRig(VirtualRig):
    """One controller of the several."""

    def __init__(self, interlocking: Interlocking, plant: Plant) -> None:
        super().__init__(interlocking, plant)
        self.links = Links(self.controller, _KEY)
        self.lag: int | None = 0
        """Milliseconds that messages take to reach it. With None it has no broker."""
        self.inbox: deque[tuple[int, str, bytes]] = deque()

    def set_lag(self, lag: int | None) -> None:
        self.lag = lag

    def think(self, contacts: Mapping[Terminal, bool]) -> dict[Terminal, bool]:
        while self.inbox and self.inbox[0][0] <= self.now:
            self.links.receive(*self.inbox.popleft()[1:], self.now)
        self.links.hear(self.now)
        changes = super().think(contacts)
        self.links.tell(self.now)
        return changes


class DividedRig(VirtualRig):
    """Its own `controller` is never scanned, and only gives names their meaning."""

    def __init__(self, interlocking: Interlocking) -> None:
        super().__init__(interlocking)
        self.parts = Named((name, PartRig(part, self.plant)) for name, part in interlocking.parts.items())
        self.states = WholeStates(self.controller, {name: part.states for name, part in self.parts.items()})
        add_plant_states(self.states, self.plant)
        self._feeds = Feeds(
            self.plant, {name: vital_outputs(each) for name, each in interlocking.parts.items()}
        )
        for name, part in self.parts.items():
            part.links.send = partial(self.carry, name)

    def carry(self, sender: str, receiver: str, payload: bytes) -> None:
        part = self.parts[receiver]
        if part.lag is not None and self.parts[sender].lag is not None:
            part.inbox.append((self.now + part.lag, sender, payload))

    @property
    def controllers(self) -> list[Controller]:
        return [part.controller for part in self.parts.values()]

    def at(self, name: str | None) -> VirtualRig:
        return self.parts[name] if name else self

    def obey(self, command: Command[Controller], source: str) -> Answer:
        commands = addressed(self.controller.interlocking, command)
        return one_answer({name: self.parts[name].obey(each, source) for name, each in commands.items()})

    def set_lag(self, lag: int | None) -> None:
        for part in self.parts.values():
            part.set_lag(lag)

    def start_released(self) -> None:
        super().start_released()
        self.run_for(self.controller.plan.timing.track_pickup + _HANDSHAKE_WITHIN)

    def _next_scan(self) -> tuple[int, int]:
        """A message is always on its way."""
        return self.now + SCAN_PERIOD, 0

    def scan(self) -> None:
        self.plant.advance(self.now)
        contacts = self.plant.moved_contacts()
        for name, part in self.parts.items():
            part.now = self.now
            self._feeds.drive(name, part.think(contacts), part.controller.vote.heartbeats)
        self._tell_changes()


def rig_for(interlocking: Interlocking) -> VirtualRig:
    return DividedRig(interlocking) if interlocking.parts else VirtualRig(interlocking)
