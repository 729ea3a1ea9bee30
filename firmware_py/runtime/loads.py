"""From the voted relays to every output pin."""

from collections.abc import Mapping

from firmware_py.controller.controller import Controller
from firmware_py.controller.outputs import OutputStage
from firmware_py.controller.states import States
from firmware_py.relay.terminals import Role, Terminal, burns_when_dead
from firmware_py.runtime.buses import Link
from firmware_py.runtime.drives import Drives
from firmware_py.runtime.switchboard import Switchboard
from firmware_py.wiring.model import Fitted, Wiring


class Loads:
    def __init__(self, wiring: Wiring, controller: Controller, links: Mapping[Fitted, Link]) -> None:
        self._wiring, self._controller = wiring, controller
        self._board = Switchboard(links)
        self._drives = Drives(wiring, self._board)
        rack = wiring.interlocking.rack
        self._outputs = {terminal: rack.outputs[_source(terminal, wiring)] for terminal in wiring.outputs}
        self.stage = OutputStage(self._outputs, controller.flasher)
        states = States(controller) if wiring.followers else None
        self._gauges = {each: states.find(each.element)[0] for each in wiring.followers} if states else {}
        self._followed: tuple[bytes, str | None] | None = None
        self._beats = (False, False)
        self._is_confirmed = False
        vital = [
            pin for each, pin in wiring.outputs.items() if self._outputs[each].role is not Role.INDICATES
        ]
        vital += (each.pin for each in wiring.followers if each.role is not Role.INDICATES)
        self._vital_links = {links[pin.board] for pin in (*vital, *wiring.heartbeats)}

    def confirm(self, now: int) -> bool:
        """What the scan at this time may be told of the outputs."""
        self._board.note_reading()
        are_fresh = all(link.confirmed.is_fresh for link in self._vital_links)
        self._is_confirmed = self._drives.confirm(now, are_fresh)
        return self._is_confirmed

    def write(self, now: int) -> bool:
        """Returns whether a pin has moved."""
        self._board.take_confirmations()
        for terminal in self.stage.update(self._controller.image, now):
            is_on = self.stage.levels[terminal]
            if terminal in self._drives:
                self._drives.permit(terminal, is_on, now)
            else:
                # However short, a break of what permits gets through, and so does a make of all else.
                permits = self._outputs[terminal].role is Role.PERMITS
                self._board.set(self._wiring.outputs[terminal], is_on, must_arrive=is_on != permits)
        self._drives.step(now)
        self._follow_states()
        self._beat()
        return self._board.hand_over()

    def make_safe(self) -> None:
        """Leave everything off but the reds. With no flasher left, a crossing's reds both burn."""
        self._board.clear()
        for terminal, pin in self._wiring.outputs.items():
            self._board.set(pin, burns_when_dead(terminal, self._outputs[terminal]))
        for follower in self._wiring.followers:
            self._board.set(follower.pin, follower.role is Role.PROTECTS)
        self._board.hand_over()

    def _follow_states(self) -> None:
        if (moment := (self._controller.image, self._controller.trip)) == self._followed:
            return
        self._followed = moment
        for follower, gauge in self._gauges.items():
            is_on = gauge.read() in follower.states
            restricts = follower.role is (Role.PROTECTS if is_on else Role.PERMITS)
            self._board.set(follower.pin, is_on, must_arrive=restricts)

    def _beat(self) -> None:
        beats = (False, False) if self._controller.trip else self._controller.vote.heartbeats
        for pin, before, level in zip(self._wiring.heartbeats, self._beats, beats, strict=False):
            # Left on, it would fall at a later trip or exit, and that edge would pick its relay up again.
            if self._controller.trip or not self._is_confirmed:
                self._board.stop_beating(pin)
            elif level != before:
                self._board.beat(pin)
        self._beats = beats


def _source(terminal: Terminal, wiring: Wiring) -> Terminal:
    """A stall motor's pins take the netlist's outputs that also hold it against its stop."""
    is_motor = terminal.kind == "point" and terminal.part.startswith("motor_")
    if is_motor and (drive := wiring.drives.get(terminal.name)) and drive.kind == "stall":
        return terminal._replace(part=terminal.part.replace("motor_", "stall_"))
    return terminal
