"""Raises the alarms for contact pairs, points, lamps, the heartbeat relays, the flasher and the clock."""

import logging

from firmware_py.controller.controller import Controller
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime.alarms import Alarms
from firmware_py.runtime.contacts import Contact
from firmware_py.wiring.speed import STALE_AFTER

log = logging.getLogger("seinhuis")

LONGEST_GAP = 2000
"""Between two scans. Timers would run out by the clock, and a train could have passed unseen."""
_FOLLOWS_WITHIN = 1500
_LOOKS_EVERY = 700
_TOLD_FOR = 60_000
_ALONE = "one of its two contacts has moved without the other"


class Watchman:
    def __init__(self, controller: Controller, alarms: Alarms) -> None:
        self._controller, self._alarms = controller, alarms
        self._scanned_at: int | None = None
        self._passing: dict[str, int] = {}
        """The alarms of what is over already, and when each ends."""
        self._broken: set[Terminal] = set()
        self._beats, self._feed_agreed_at = False, 0
        rack, plan = controller.interlocking.rack, controller.plan
        self._troubles = {rack[plan.post].CFBPR.index: "the flasher has stopped"} | {
            rack[point].WKR.index: f"{point} has been trailed, or has lost its detection"
            for point in plan.points.values()
        }
        for terminal, proof in rack.inputs.items():
            if terminal.part.endswith("_proof"):
                shelf, lamp = rack[proof.relay.owner], terminal.part.removesuffix("_proof")
                relays = (shelf[each] for each in (f"ECR({lamp})", f"ENR({lamp})") if each in shelf)
                self._troubles |= {relay.index: relay.words[False][0].text for relay in relays}
        self._down: set[int] = set()
        self._looked_at = 0

    def watch_the_time(self, now: int) -> None:
        gap, self._scanned_at = 0 if self._scanned_at is None else now - self._scanned_at, now
        if not 0 <= gap <= STALE_AFTER * 1000:
            trouble = f"the scan stood still, or the clock jumped, for {gap / 1000:g} s"
            if 0 < gap <= LONGEST_GAP:
                self._tell_for_a_while(
                    "time", f"{trouble}; if this recurs, give the computer less to do", now
                )
            else:
                self._controller.latch(trouble)
        for part in [part for part, until in self._passing.items() if until <= now]:
            del self._passing[part]
            self._alarms.set(part, None)

    def excuse(self, milliseconds: int) -> None:
        """A simulation has moved the clock on by so much."""
        if self._scanned_at is not None:
            # The relays get a moment to follow, too.
            self._scanned_at = self._looked_at = self._scanned_at + milliseconds

    def watch_the_relays(self, now: int) -> None:
        """An alarm needs its relay down at two looks in a row."""
        if 0 <= now - self._looked_at < _LOOKS_EVERY:
            return
        image, self._looked_at = self._controller.image, now
        down = {index for index in self._troubles if not image[index]} if any(image) else set()
        for index in self._down:
            self._alarms.set(f"relay {index}", self._troubles[index] if index in down else None)
        self._down = down

    def watch_a_pair(self, terminal: Terminal, contact: Contact, now: int) -> None:
        if contact.has_flickered:
            self._tell_for_a_while(f"flicker {terminal}", f"{terminal}: {_ALONE}", now)
        if contact.pair_is_broken != (terminal in self._broken):
            self._broken ^= {terminal}
            trouble = f"{terminal}: its front and back contacts agree, so it reads as off"
            self._alarms.set(f"pair {terminal}", trouble if contact.pair_is_broken else None)
            if contact.pair_is_broken:
                log.warning("%s", trouble)
            else:
                # One dead contact agrees only while its relay stands one way, and what it dropped stays down.
                self._tell_for_a_while(f"flicker {terminal}", f"{terminal}: {_ALONE}", now)

    def watch_the_feed(self, is_live: bool | None, outputs_confirmed: bool, now: int) -> None:
        """`is_live` tells of the supply behind the heartbeat relays."""
        beats = outputs_confirmed and any(self._controller.image)
        if is_live in (beats, None) or beats != self._beats:
            self._beats, self._feed_agreed_at = beats, now
        trouble = "a heartbeat relay is down, though both channels beat"
        if is_live:
            trouble = "the heartbeat relays stay up, though the channels do not beat"
        is_overdue = now - self._feed_agreed_at >= _FOLLOWS_WITHIN
        self._alarms.set("heartbeat", trouble if is_overdue else None)

    def _tell_for_a_while(self, part: str, trouble: str, now: int) -> None:
        if part not in self._passing:
            log.warning("%s", trouble)
        self._passing[part] = now + _TOLD_FOR
        self._alarms.set(part, trouble)
