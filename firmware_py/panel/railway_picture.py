"""The pictures of several controllers as one. Of a controller that is in doubt no state is left in it."""

from collections.abc import Iterable, Iterator
from math import ceil

from firmware_py.controller.railway import prevailing
from firmware_py.controller.states import Change
from firmware_py.panel.picture import Key, Picture, Table
from firmware_py.panel.railway import UNKNOWN, Railway, is_far

# The page marks these as unknown. All else is simply taken away.
_MARKED = {
    *("signal", "point", "section", "crossing", "line", "siding", "boundary", "area", "group"),
    *("lock-section", "interlocking", "supply-lamp", "gas", "switching-desk"),
}


class _Share:
    """What one controller adds, in the names of the whole plan."""

    def __init__(self, railway: Railway, name: str) -> None:
        self._name, self._outpost = name, railway.outposts[name]
        self.subject = railway.at(name)
        self._picture = Picture(self.subject)
        whole, plan = railway.controller.plan, self.subject.controller.plan
        numbers = {rail: str(index) for index, rail in enumerate(whole.rails[::2])}
        self._rails = {
            str(index): numbers.get(plan.in_whole.get(rail, rail))
            for index, rail in enumerate(plan.rails[::2])
        }
        self._was_known = False
        self.table: Table = {}

    def look(self) -> None:
        self._picture.follow(self.subject.states.changes())
        has_changed, is_known = bool(self._picture.changes()), self._outpost.doubt is None
        if has_changed or is_known != self._was_known or any(self.subject.controller.vote.deadlines):
            own = {key: word for key, word in self._picture.whole.items() if not is_far(self.subject, *key)}
            self.table = dict(self._known(own) if is_known else self._unknown(own))
        self._was_known = is_known

    def _unknown(self, own: Table) -> Iterator[tuple[Key, str]]:
        yield ("outpost", self._name), UNKNOWN
        yield from ((key, UNKNOWN) for key in own if key[0] in _MARKED)

    def _known(self, own: Table) -> Iterator[tuple[Key, str]]:
        controller = self.subject.controller
        condition = "stopped" if own["stop", ""] == "on" else own["interlocking", ""]
        yield ("outpost", self._name), "tripped" if controller.trip else condition
        for (kind, name), word in own.items():
            if kind == "timer":
                # No two controllers share a clock. That of the whole stands at 0, so this is the time to go.
                deadline, _, place = word.partition("\t")
                left = 1000 * ceil((int(deadline) - controller.scanned_at) / 1000)
                yield (kind, f"{name} ({self._name})"), f"{left}\t{place}"
            elif kind == "rail":
                if number := self._rails[name]:
                    yield (kind, number), word
            elif kind != "report":
                yield (kind, name), word


class RailwayPicture:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        self._shares = {name: _Share(railway, name) for name in railway.outposts}
        self.whole: Table = {}

    def follow(self, changes: Iterable[Change]) -> None:
        """It asks each controller itself."""

    def changes(self) -> Table:
        touched: set[Key] = set()
        for name, share in self._shares.items():
            before = share.table
            if share.subject is not self._railway.at(name):
                share = self._shares[name] = _Share(self._railway, name)
            share.look()
            if share.table is not before:
                touched |= {key for key, _ in before.items() ^ share.table.items()}
        found = {key: self._joined(key) for key in sorted(touched)}
        found |= {("report", name): text for name, text in self._railway.reports().items()}
        changes = {key: word for key, word in found.items() if self.whole.get(key, "") != word}
        if changes:
            self.whole = {key: word for key, word in (self.whole | changes).items() if word}
        return changes

    def _joined(self, key: Key) -> str:
        """What two controllers share is known for as long as one of them is."""
        words = [share.table[key] for share in self._shares.values() if key in share.table]
        known = [word for word in words if word != UNKNOWN]
        return prevailing(key[0], known) if known else UNKNOWN if words else ""
