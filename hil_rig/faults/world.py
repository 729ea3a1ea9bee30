"""The plant and its controllers, joined by wires on which faults can be planted."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from types import SimpleNamespace
from typing import cast
from unittest.mock import patch

from firmware_py.controller.commands import OPERATOR, obey
from firmware_py.controller.controller import SCAN_PERIOD
from firmware_py.controller.language import parse
from firmware_py.controller.railway import addressed, one_answer
from firmware_py.desk.answer import Answer
from firmware_py.interlocking import Interlocking
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime import buses, switchboard
from hil_rig.faults.cabinet import Cabinet, Clock
from hil_rig.plant.commands import PLANT
from hil_rig.plant.lineside import restore_gas
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import Rig, bring_blocks_to_rest, give_release
from hil_rig.virtual import vital_outputs

BEAT = 200
"""A scan falls on every multiple of this, which is often enough to keep the boards' images fresh."""
_CLOCK = Clock()


@contextmanager
def virtual_time() -> Iterator[None]:
    """A world must be made and run within this."""
    with patch.object(buses, "time", _CLOCK), patch.object(switchboard, "time", _CLOCK):
        yield


class World:
    def __init__(self, interlocking: Interlocking) -> None:
        self.interlocking, self.now = interlocking, 0
        self.plant = Plant(interlocking.plan, vital_outputs(interlocking))
        self.cabinets = {
            name: Cabinet(part, _CLOCK, partial(self._post, name))
            for name, part in (interlocking.parts.items() or [("", interlocking)])
        }
        self.forced: dict[Terminal, bool] = {}
        """Loads that have current, or none, whatever their controller does."""
        self.welded: set[Terminal] = set()
        """Loads that keep their current once they have had it."""
        self.carrier: Callable[[str, bytes], Iterable[tuple[int, bytes]]] = lambda sender, sent: [(0, sent)]
        """What arrives of a message between controllers, and how much later."""
        self.pace = BEAT
        """The longest time between two steps."""
        self._events: list[tuple[int, int, Callable[[], object]]] = []
        self._order, self._pulse = count(), False
        self._rig = cast(Rig, SimpleNamespace(plant=self.plant))
        self._feeds = {load: each for each in self.cabinets.values() for load in each.wiring.outputs}
        self.feed(self._feeds)

    def start_released(self) -> None:
        timing = self.plant.plan.timing
        self.run_for(timing.track_pickup + 2000)
        for cabinet in self.cabinets.values():
            give_release(cabinet.controller)
        self.run_for(timing.power_release + timing.cancel + 2000)
        for cabinet in self.cabinets.values():
            for _ in bring_blocks_to_rest(cabinet.controller):
                self.run_for(1000)
        if self.plant.plan.options.point_heating:
            restore_gas(self._rig)
        self.run_for(
            10_000 + max((each.release_after for each in self.plant.plan.sidings.values()), default=0)
        )

    def run_for(self, milliseconds: int) -> None:
        end = self.now + milliseconds
        while self.now < end:
            self.step()

    def after(self, milliseconds: int, event: Callable[[], object]) -> None:
        heapq.heappush(self._events, (self.now + milliseconds, next(self._order), event))

    def step(self) -> None:
        plant, events = self.plant, self._events
        due = min([each.next_scan() for each in self.cabinets.values()])
        if plant.has_moved_contacts:
            due = min(due, self.now + SCAN_PERIOD)
        due = min(due, events[0][0] if events else due, plant.next_arrival() or due)
        self.now = now = min(max(due, self.now + 1), (self.now // self.pace + 1) * self.pace)
        plant.advance(now)
        while events and events[0][0] <= now:
            heapq.heappop(events)[-1]()
        contacts = plant.moved_contacts()
        self.feed([load for each in self.cabinets.values() for load in each.step(now, contacts)])

    def feed(self, loads: Iterable[Terminal]) -> None:
        """Bring the plant's current in these loads up to date. Its own heartbeat relays are kept up."""
        changes = {}
        for load in loads:
            changes[load] = self.forced.get(load, load in self._feeds[load].relays.live)
            if changes[load] and load in self.welded:
                self.forced[load] = True
        self._pulse = not self._pulse
        self.plant.drive(changes, (self._pulse, self._pulse))

    def operate(self, words: Sequence[str]) -> Answer:
        command = parse(OPERATOR, self.interlocking, words)
        commands = addressed(self.interlocking, command) if self.interlocking.parts else {"": command}
        answers = {
            name: obey(cabinet.controller, each) if cabinet.is_scanning else Answer(accepted=False)
            for name, each in commands.items()
            for cabinet in [self.cabinets[name]]
        }
        self.after(SCAN_PERIOD, lambda: None)
        return one_answer(answers)

    def disturb(self, words: Sequence[str]) -> None:
        """A command of the plant. Raises Refusal."""
        parse(PLANT, self.interlocking, words).act(self._rig)

    def _post(self, sender: str, receiver: str, payload: bytes) -> None:
        for lag, arriving in self.carrier(sender, payload):
            self.after(SCAN_PERIOD + lag, partial(self.cabinets[receiver].receive, sender, arriving))
