"""The plant's end of the output wires, behind the two heartbeat relays."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence

from firmware_py.relay.terminals import Output, Role, Terminal, burns_when_dead

HEARTBEAT_RELAY_DROPS_AFTER = 500
# Longer than half of the slowest flash that a driver or a road user must recognise.
_GLANCE = {"signal": 450, "crossing": 720}


class Wires:
    """Says which lamps and motors have current, and how they look to someone watching."""

    def __init__(self, outputs: Mapping[Terminal, Output]) -> None:
        self._permissive = [terminal for terminal, output in outputs.items() if output.role is Role.PERMITS]
        self._reds = [terminal for terminal, output in outputs.items() if burns_when_dead(terminal, output)]
        self._overridden = dict.fromkeys(self._permissive, False) | dict.fromkeys(self._reds, True)
        self._driven = dict.fromkeys(outputs, False)
        self._beats = [False, False]
        self._beat_times = [-HEARTBEAT_RELAY_DROPS_AFTER] * 2
        self._since: dict[Terminal, int] = {}
        self.heartbeat_relays_are_up = False
        self.edges: dict[Terminal, deque[int]] = {
            each: deque(maxlen=4) for each in outputs if each.part == "code"
        }
        self.burnt: set[Terminal] = set()
        self.live: set[Terminal] = set(self._reds)

    def drive(self, now: int, changes: Mapping[Terminal, bool], heartbeats: Sequence[bool]) -> list[Terminal]:
        """Take the controller's outputs. Returns the loads whose current has come or gone."""
        self._driven |= changes
        for channel, level in enumerate(heartbeats):
            if level != self._beats[channel]:
                self._beats[channel], self._beat_times[channel] = level, now
        were_up = self.heartbeat_relays_are_up
        self.heartbeat_relays_are_up = now - min(self._beat_times) < HEARTBEAT_RELAY_DROPS_AFTER
        if were_up == self.heartbeat_relays_are_up:
            return self.refresh(now, changes) if changes else []
        return self.refresh(now, [*changes, *self._overridden])

    def refresh(self, now: int, terminals: Iterable[Terminal]) -> list[Terminal]:
        switched = []
        for terminal in terminals:
            is_fed = self._driven[terminal]
            if not self.heartbeat_relays_are_up:
                is_fed = self._overridden.get(terminal, is_fed)
            if (is_fed and terminal not in self.burnt) != (terminal in self.live):
                self.live ^= {terminal}
                self._since[terminal] = now
                if terminal in self.edges:
                    self.edges[terminal].append(now)
                switched.append(terminal)
        return switched

    def is_lit(self, terminal: Terminal, now: int) -> bool:
        """It burns, or is in the dark phase of a flash."""
        return terminal in self.live or self._has_just_switched(terminal, now)

    def is_steady(self, terminal: Terminal, now: int) -> bool:
        return terminal in self.live and not self._has_just_switched(terminal, now)

    def _has_just_switched(self, terminal: Terminal, now: int) -> bool:
        return terminal in self._since and now - self._since[terminal] < _GLANCE[terminal.kind]
