"""One end of the harness: boards whose pins go by the terminals that they meet."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from firmware_py.files.problems import BadInput, Problem
from firmware_py.relay.terminals import Terminal
from firmware_py.runtime.buses import Levels, Link
from firmware_py.runtime.locks import bus_locks
from firmware_py.runtime.workers import BusWorker, workers_for
from firmware_py.wiring.model import Fitted, Pin

_OPEN_WITHIN = 10
_CLOSE_WITHIN = 2


class Ports:
    def __init__(
        self, boards: Sequence[Fitted], drives: Mapping[Terminal, Pin], sees: Mapping[Terminal, Pin]
    ) -> None:
        self.drives, self.sees = drives, sees
        self._links = {fitted: Link(fitted) for fitted in boards}
        self._workers: list[BusWorker] = []
        self._images: dict[Fitted, Mapping[str, bool]] = {}
        self._seen: dict[Terminal, bool] = {}
        self._seen_on: dict[Fitted, list[Terminal]] = defaultdict(list)
        for terminal, pin in sees.items():
            self._seen_on[pin.board].append(terminal)

    @contextmanager
    def opened(self, on_change: Callable[[], object]) -> Iterator[None]:
        """Raises BadInput if a board is in use or does not answer. Leaves every output off."""
        with bus_locks(self._links):
            self._workers = workers_for(self._links.values(), on_change)
            try:
                for worker in self._workers:
                    worker.start()
                for worker in self._workers:
                    worker.has_served.wait(_OPEN_WITHIN)
                if silent := [link for link in self._links.values() if link.confirmed == Levels()]:
                    raise BadInput(Problem(link.fitted.place, _trouble(link)) for link in silent)
                yield
            finally:
                self.set(dict.fromkeys(self.drives, False))
                for worker in self._workers:
                    worker.end()
                for worker in self._workers:
                    worker.join(_CLOSE_WITHIN)

    def set(self, levels: Mapping[Terminal, bool]) -> None:
        wanted: dict[Link, dict[str, bool]] = {}
        for terminal, is_on in levels.items():
            pin = self.drives[terminal]
            link = self._links[pin.board]
            wanted.setdefault(link, dict(link.wanted.pins))[pin.name] = is_on == pin.active_high
        for link, pins in wanted.items():
            link.wanted = Levels(pins, time.monotonic())
        for worker in self._workers if wanted else ():
            worker.nudge()

    def changes(self) -> dict[Terminal, bool]:
        """The inputs that have changed since the last call. The first gives them all."""
        changed = {}
        for fitted, terminals in self._seen_on.items():
            if (image := self._links[fitted].read.pins) == self._images.get(fitted):
                continue
            self._images[fitted] = image
            for terminal in terminals:
                pin = self.sees[terminal]
                if (is_on := image.get(pin.name) == pin.active_high) != self._seen.get(terminal):
                    changed[terminal] = self._seen[terminal] = is_on
        return changed

    def is_confirmed_off(self, terminal: Terminal, since: float) -> bool:
        """By a write that was decided at that `time.monotonic()` or later."""
        pin = self.drives[terminal]
        confirmed = self._links[pin.board].confirmed
        return confirmed.time >= since and confirmed.pins[pin.name] != pin.active_high

    @property
    def fault(self) -> str | None:
        """Why what it sees cannot be believed at this moment."""
        return next((_trouble(link) for link in self._links.values() if not link.read.is_fresh), None)


def _trouble(link: Link) -> str:
    return f"board {link.fitted.name}: {link.fault or 'it does not answer in time'}"
