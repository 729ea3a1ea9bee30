"""A worker thread for each bus, so that a slow or hanging board is never in the scan's way."""

import select
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress

from firmware_py.runtime.buses import Link
from firmware_py.wiring.speed import POLL_PERIOD

# So that noise on a line cannot keep a core busy.
_REPORTS_IN_A_PAUSE = 5
_GIVE_WAY_FOR = 0.0005


class BusWorker(threading.Thread):
    """Serves all its boards in a round. In the pause between rounds it serves those that have news."""

    def __init__(self, bus: str, links: list[Link], on_change: Callable[[], object]) -> None:
        super().__init__(name=f"bus {bus}", daemon=True)
        self._links = links
        self._on_change = on_change
        self._bell, self._bell_push = socket.socketpair()
        self._bell_push.setblocking(False)
        self._is_ending = False
        self.has_served = threading.Event()
        self._has_written = threading.Event()

    @property
    def has_news_to_write(self) -> bool:
        return any(link.has_news_to_write for link in self._links)

    def nudge(self) -> None:
        """Have it write the outputs that have moved."""
        self._has_written.clear()
        # The bell is then ringing already, or the worker has ended.
        with suppress(OSError):
            self._bell_push.send(b"!")

    def give_way(self) -> None:
        """After a nudge, leave the interpreter's lock to that write for a moment."""
        self._has_written.wait(_GIVE_WAY_FOR)

    def end(self) -> None:
        """Write what is wanted one last time, then let go of the boards."""
        self._is_ending = True
        self.nudge()
        self._bell_push.close()

    def run(self) -> None:
        with self._bell:
            self._serve(self._links)
            self.has_served.set()
            while not self._is_ending:
                failed = self._pause(time.monotonic() + POLL_PERIOD)
                if not self._is_ending:
                    # One that failed in the pause comes last, or the others would wait for two time-outs.
                    self._serve(sorted(self._links, key=failed.__contains__) if failed else self._links)
        for link in self._links:
            link.serve(at_once=True)
            if link.fault:
                link.serve(at_once=True)
            link.fitted.board.close()

    def _serve(self, links: list[Link]) -> None:
        has_changed = False
        for link in links:
            has_changed |= link.serve()
        if not (self._has_written.is_set() or self.has_news_to_write):
            self._has_written.set()
        if has_changed and not self._is_ending:
            self._on_change()

    def _pause(self, end: float) -> list[Link]:
        """Returns the links that have failed in it."""
        reports, failed = 0, list[Link]()
        while not self._is_ending and (left := end - time.monotonic()) > 0:
            listened_to = self._links if reports < _REPORTS_IN_A_PAUSE else ()
            heard = {each: link for link in listened_to if (each := link.descriptor) is not None}
            if not (ready := _readable([self._bell.fileno(), *heard], left)):
                break
            if self._bell.fileno() in ready:
                self._bell.recv(4096)
            reporting = [heard[each] for each in ready if each in heard]
            reports += bool(reporting)
            urgent = [link for link in self._links if link in reporting or link.has_news_to_write]
            # The round must not come later for it, or the other boards would go stale.
            if time.monotonic() + sum(link.took for link in urgent) > end:
                break
            self._serve(urgent)
            failed += (link for link in urgent if link.fault)
        return failed


def _readable(descriptors: list[int], within: float) -> list[int]:
    try:
        return select.select(descriptors, [], [], within)[0]
    except (OSError, ValueError):  # One is closed, or too high for select. The rounds must go on.
        time.sleep(within)
        return []


def workers_for(links: Iterable[Link], on_change: Callable[[], object]) -> list[BusWorker]:
    """One for each bus, not yet started."""
    by_bus: dict[str, list[Link]] = defaultdict(list)
    for link in links:
        by_bus[link.fitted.board.bus].append(link)
    return [BusWorker(bus, each, on_change) for bus, each in by_bus.items()]
