"""The boards worked by hand: every input watched, and one output on at a time."""

import logging
import math
import threading
import time

from firmware_py.circuits.point_control import CHANGE_OVER
from firmware_py.commissioning.leads import Lead, leads_of
from firmware_py.runtime.buses import Link
from firmware_py.runtime.switchboard import Switchboard
from firmware_py.runtime.workers import workers_for
from firmware_py.wiring.model import Fitted, Pin, Wiring

log = logging.getLogger("seinhuis")

_TICK, _BEAT = 0.005, 0.06
_PICK_UP = 0.5
_PATIENCE = 10
_RETURN_WITHIN, _CLOSE_WITHIN = 2, 5
_LONGEST_PULSE = 1000


class HandworkError(Exception):
    """A board did not do what was asked."""


class Handwork:
    """A thread of its own keeps the time, so that a terminal that hangs cannot leave a coil on."""

    def __init__(self, wiring: Wiring) -> None:
        leads = leads_of(wiring)
        self.boards = wiring.boards
        self.inputs = [lead for lead in leads if lead.is_input]
        self.outputs = [lead for lead in leads if not lead.is_input]
        self.working: Lead | None = None
        self._heartbeats, self._contacts = wiring.heartbeats, wiring.inputs
        # Any of them may be a coil, and a lost board gets nothing back.
        self._links = {fitted: Link(fitted, fitted.off_levels) for fitted in wiring.boards}
        self._workers = workers_for(self._links.values(), lambda: None)
        self._switchboard = Switchboard(self._links)
        self._ticked = threading.Condition()
        self._timekeeper = threading.Thread(target=self._keep_time, name="io", daemon=True)
        self._is_open = self._is_ending = False
        self._beating: list[Pin] = []
        self._unconfirmed: Lead | None = None
        """What is on, or was, and is not yet known to be off."""
        self._faults = 0
        self._on_since: float | None = None
        self._beat_at = self._rested_at = 0.0
        self._seen: dict[Lead, str] = {}
        self._lost: set[Fitted] = set()

    def open(self) -> None:
        """A board that does not answer is named and tried again, so that the others can be worked."""
        for worker in self._workers:
            worker.start()
        self._timekeeper.start()
        for worker in self._workers:
            worker.has_served.wait(_PATIENCE)
        with self._ticked:
            self._ticked.wait_for(lambda: all(link.is_sound for link in self._links.values()), _PICK_UP)
            self._is_open = True
            self._ticked.wait(_PATIENCE)

    def state(self, lead: Lead) -> str:
        return self._level(lead.pin)

    def _level(self, pin: Pin) -> str:
        read = self._links[pin.board].read
        level = read.pins.get(pin.name) if read.is_fresh else None
        return "unknown" if level is None else "on" if level == pin.active_high else "off"

    def _objection(self, lead: Lead) -> str | None:
        for terminal in lead.only_while:
            if (wire := self._contacts.get(terminal)) is None:
                return f"{terminal} is not wired"
            if self._level(wire.front) != "on" or (wire.back and self._level(wire.back) != "off"):
                return f"{terminal} is not on"
        return None

    def switch_on(self, lead: Lead) -> None:
        """Returns when its board has confirmed it, or when a pulse is over."""
        self.switch_off()
        is_heartbeat = lead.pin in self._heartbeats
        # A red too: while the heartbeat relays are down they light every red.
        beats = [lead.pin] if is_heartbeat else self._heartbeats if lead.heartbeat_relays else []
        with self._ticked:
            self._pause_until(self._rested_at)
            # A lost board may hold anything on, which the heartbeat relays would then feed.
            needed = {lead.pin.board, *(each for each in self.boards if each.off_levels and len(beats) > 1)}
            if not self._ticked.wait_for(lambda: not needed & self._lost, _RETURN_WITHIN):
                names = ", ".join(sorted(fitted.name for fitted in needed & self._lost))
                raise HandworkError(f"{lead} stays off: board {names} does not answer")
            self._beating = list(beats)
            self._pause_until(time.monotonic() + _PICK_UP * bool(beats))
            if self._beating != beats:
                raise HandworkError(f"{lead} stays off, since a board was lost")
            if objection := self._objection(lead):
                self._drop()
                raise HandworkError(f"{lead} stays off: {objection}, and both supplies must be seen off")
            self.working, self._on_since = lead, None
            self._faults = self._switchboard.fault_count(lead.pin)
            if not is_heartbeat:
                self._unconfirmed = lead
                self._switchboard.set(lead.pin, True)
            self._ticked.wait_for(lambda: self._on_since or not self.working, _PATIENCE)
            if self._on_since is None:
                self._drop()
                raise HandworkError(f"{lead} was not confirmed")
            if lead.limit and lead.limit <= _LONGEST_PULSE:
                self._ticked.wait_for(lambda: not self.working, _PATIENCE)

    def switch_off(self) -> None:
        """Returns when its board has confirmed it. Until then nothing else can go on."""
        with self._ticked:
            self._drop()
            if not self._ticked.wait_for(lambda: not self._unconfirmed, _RETURN_WITHIN):
                raise HandworkError(f"{self._unconfirmed} is NOT known to be off: its board does not answer")

    def close(self) -> bool:
        """Returns whether every board has confirmed that all is off."""
        with self._ticked:
            self._drop()
            self._is_ending = True
            self._switchboard.clear()
            self._switchboard.hand_over()
        started = [worker for worker in self._workers if worker.ident]
        for worker in started:
            worker.end()
        for worker in started:
            worker.join(_CLOSE_WITHIN)
        driven = [link for fitted, link in self._links.items() if fitted.off_levels]
        failed = [link for link in driven if link.confirmed.time < link.wanted.time]
        for link in failed:
            log.error("board %s is NOT known to be off: %s", link.fitted.name, link.fault or "it hangs")
        if not failed:
            log.info("All outputs are off.")
        return not failed

    def _pause_until(self, moment: float) -> None:
        self._ticked.wait_for(lambda: time.monotonic() >= moment, max(moment - time.monotonic(), 0))

    def _drop(self, why: str = "") -> None:
        for pin in self._beating:
            self._switchboard.stop_beating(pin)
        lead, self.working, self._beating = self.working, None, []
        if lead:
            self._switchboard.set(lead.pin, False, must_arrive=True)
            log.info("%s is off%s", lead, why)

    def _keep_time(self) -> None:
        while True:
            with self._ticked:
                if self._is_ending:
                    return
                self._tick(time.monotonic()) if self._is_open else self._switchboard.hand_over()
                self._ticked.notify_all()
            time.sleep(_TICK)

    def _tick(self, now: float) -> None:
        switchboard = self._switchboard
        switchboard.take_confirmations()
        self._watch_boards()
        if self.working:
            self._follow(self.working, now)
        if (last := self._unconfirmed) and switchboard.is_confirmed_off(last.pin):
            self._unconfirmed = None
            self._rested_at = now + max(CHANGE_OVER, last.rest) / 1000 + _lag(last.pin)
        if now >= self._beat_at:
            self._beat_at = now + _BEAT
            for pin in self._beating:
                switchboard.beat(pin)
        for worker in self._workers if switchboard.hand_over() else ():
            worker.nudge()
        for lead in self.inputs:
            if self._seen.setdefault(lead, state := self.state(lead)) != state:
                self._seen[lead] = state
                log.info("%s %s", lead, state)

    def _follow(self, lead: Lead, now: float) -> None:
        limit = lead.limit / 1000 + _lag(lead.pin) if lead.limit else math.inf
        if self._switchboard.fault_count(lead.pin) != self._faults:
            self._drop(", since its board has failed")
        elif objection := self._objection(lead):
            self._drop(f", since {objection}")
        elif self._on_since is None:
            if lead.pin in self._beating or self._switchboard.is_confirmed_on(lead.pin):
                self._on_since = now
                beats = ", with the heartbeats" if len(self._beating) > 1 else ""
                log.info("%s is on%s%s", lead, f" for {limit:g} s" if lead.limit else "", beats)
        elif now - self._on_since >= limit:
            self._drop()

    def _watch_boards(self) -> None:
        for fitted, link in self._links.items():
            is_sound = link.is_sound
            if is_sound and fitted in self._lost:
                self._lost.remove(fitted)
                log.info("board %s answers", fitted.name)
            elif not is_sound and fitted not in self._lost:
                self._lost.add(fitted)
                log.warning("board %s: %s", fitted.name, link.fault or "it does not answer in time")
                if fitted.off_levels:
                    self._drop(f", since board {fitted.name} was lost")


def _lag(pin: Pin) -> float:
    return pin.board.board.carried_out_within(pin.name)
