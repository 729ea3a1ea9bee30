"""One controller with its boards, wires and heartbeat relays, in virtual time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import cast

from firmware_py.controller.controller import SCAN_PERIOD, Controller
from firmware_py.controller.outputs import moved
from firmware_py.controller.states import States
from firmware_py.interlocking import Interlocking
from firmware_py.neighbours.links import Links
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime.alarms import Alarms
from firmware_py.runtime.field import Field
from firmware_py.vital.channel import CHANNELS, Channel
from firmware_py.vital.vote import Silence, Vote
from hil_rig.faults.installation import BACKS, FEED, FRONTS, OUTPUTS, PI, StandIn, recommended_wiring
from hil_rig.plant.wires import Wires

_KEY = b"a simulated railway"
_FEED = str(FEED)


@dataclass
class Clock:
    """The computer's. It stands in for the `time` module of the code that serves the boards."""

    now: int = 0

    def monotonic(self) -> float:
        return self.now / 1000


class Cabinet:
    def __init__(self, interlocking: Interlocking, clock: Clock, send: Callable[[str, bytes], None]) -> None:
        self.wiring = recommended_wiring(interlocking)
        self.boards = {fitted.name: cast(StandIn, fitted.board) for fitted in self.wiring.boards}
        self.relays = Wires({each: interlocking.rack.outputs[each] for each in self.wiring.outputs})
        """The loads as the heartbeat relays leave them."""
        self.closed = {each: interlocking.rack.inputs[each].at_rest for each in self.wiring.inputs}
        """The field relays as they should stand."""
        self.held: dict[tuple[str, Terminal], bool] = {}
        """Contacts, by board, that are closed or open whatever their relay does."""
        self.late: dict[str, int] = {}
        """Milliseconds that a board's exchange takes."""
        self.beats: list[Callable[[bool], bool]] = [bool, bool]
        """What each heartbeat relay makes of its pin."""
        self.clock_error = 0
        self._clock, self._send = clock, send
        self._loads = {str(each): each for each in self.wiring.outputs}
        self._driven: Mapping[str, bool] = dict.fromkeys(self._loads, False)
        self._under_way: dict[str, tuple[int, dict[str, bool]]] = {}
        self._now = self._unsettled_until = 0
        self._flashing = _moved_by_the_flasher_alone(interlocking)
        for terminal in self.closed:
            self.refresh(terminal)
        self.start()

    def start(self) -> None:
        """As `seinhuis run` does."""
        self._clock.now = self._now + self.clock_error
        self.controller = Controller(self.wiring.interlocking)
        self.states, self._alarms = States(self.controller), Alarms(self.controller)
        self.links = Links(self.controller, _KEY)
        self.links.send = self._send
        self.field = Field(self.wiring, self.controller, self._alarms)
        self.channels: dict[str, Channel | Silence] = {}
        self._vote_in_service: Vote | None = None
        self._workers = {fitted.name: link for fitted, link in self.field._links.items()}
        self.is_scanning = self.is_serving = True
        self._serve(*self.boards)

    @property
    def alarms(self) -> list[str]:
        if not self.is_scanning:
            return []
        self._alarms.follow(self.states.changes())
        return [*self._alarms.current, *filter(None, self.links.troubles().values())]

    def refresh(self, terminal: Terminal) -> None:
        """Put a relay's contacts on their pins."""
        is_up, name = self.closed[terminal], str(terminal)
        self.boards[FRONTS].inputs[name] = not self.held.get((FRONTS, terminal), is_up)
        if self.wiring.inputs[terminal].back:
            self.boards[BACKS].inputs[name] = not self.held.get((BACKS, terminal), not is_up)
        self._unsettled_until = self._now + 1

    def receive(self, sender: str, payload: bytes) -> None:
        if self.is_scanning and self.links.receive(sender, payload, self._now + self.clock_error):
            self._unsettled_until = self._now + 1

    def step(self, now: int, contacts: Mapping[Terminal, bool]) -> list[Terminal]:
        """One round of the buses and one scan. Returns the loads whose feed has come or gone."""
        self._now, self._clock.now = now, now + self.clock_error
        for terminal, is_closed in contacts.items():
            if terminal in self.closed:
                self.closed[terminal] = is_closed
                self.refresh(terminal)
        is_fed = self.held.get((FRONTS, FEED), self.relays.heartbeat_relays_are_up)
        self.boards[FRONTS].inputs[_FEED] = not is_fed
        self._serve(FRONTS, BACKS)
        if self.is_scanning:
            self._scan(self._clock.now)
        self._serve(OUTPUTS, PI)
        before, self._driven = self._driven, self.boards[OUTPUTS].outputs
        switched = () if before == self._driven else self._driven.items() - before.items()
        pins = self.boards[PI].outputs.values()
        return self.relays.drive(
            now,
            {self._loads[pin]: is_high for pin, is_high in sorted(switched)},
            [relay(is_high) for relay, is_high in zip(self.beats, pins, strict=True)],
        )

    def next_scan(self) -> int:
        """Scans in which nothing can happen are left out."""
        now, controller = self._now + self.clock_error, self.controller
        if self._now < self._unsettled_until or self.late or (controller.desk.is_busy and self.is_scanning):
            return self._now + SCAN_PERIOD
        due = min(controller.next_event(now), self.field.outputs.next_edge(now) or 2**62) - self.clock_error
        return due if due > self._now else self._now + 5 * SCAN_PERIOD

    def _scan(self, now: int) -> None:
        controller, field = self.controller, self.field
        before = controller.image
        self.links.hear(now)
        field.read(now)
        if controller.vote is not self._vote_in_service:
            program = controller.interlocking.netlist.program
            self.channels = {name: Channel(name, program) for name in CHANNELS}
            self._vote_in_service = controller.vote
        if not controller.trip:
            requests = controller.begin_scan(now, field.inputs_confirmed, field.outputs_confirmed)
            pairs = zip(self.channels.values(), requests, strict=True)
            controller.end_scan(
                *(each if isinstance(each, Silence) else each.scan(ask) for each, ask in pairs)
            )
        field.write(now)
        self.links.tell(now)
        if not self._flashing.issuperset(moved(before, controller.image)):
            self._unsettled_until = self._now + 1

    def _serve(self, *boards: str) -> None:
        for name in boards if self.is_serving else ():
            if name in self.late:
                self._serve_late(name)
            else:
                self._workers[name].serve()

    def _serve_late(self, name: str) -> None:
        """The exchange ends now, with what the board saw as it began."""
        board, now = self.boards[name], self._clock.now
        began, seen = self._under_way.setdefault(name, (now, dict(board.inputs)))
        if now - began >= self.late[name]:
            self._clock.now, board.answer = began, seen
            self._workers[name].serve()
            self._clock.now, self._under_way[name] = now, (now, dict(board.inputs))


def _moved_by_the_flasher_alone(interlocking: Interlocking) -> set[int]:
    found = {interlocking.rack[interlocking.plan.post].CR.index}
    for relay in interlocking.netlist.relays:
        if relay.coil is not None and all(each.relay.index in found for each in relay.coil.contacts()):
            found.add(relay.index)
    return found
