"""One description of every element's state, for `expect`, `why`, the trace and the console."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from firmware_py.controller.commands import tripped
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import CommandError, look_up, quoted
from firmware_py.controller.outputs import moved
from firmware_py.desk.reasons import NOT_RUNNING, moment, why_state
from firmware_py.explain.explanation import Explanation, explain_relay
from firmware_py.files.names import Named
from firmware_py.files.problems import hint
from firmware_py.relay.rack import Relay
from firmware_py.relay.terminals import State

_ANY_MAY_BE_ASKED = {
    "signal": [
        "red",
        "yellow-flashing",
        "yellow",
        "yellow-yellow",
        "green-flashing",
        "green",
        "white",
        "dark",
    ],
    "code": ["96", "120", "180", "220", "75", "none"],
}
_NUMBERED = {"signal": r"(yellow|green-flashing)-[1-9]\d*", "seals": r"0|[1-9]\d*"}
# A layout may have no element of these kinds, and the name is then the fault, not the kind.
_KINDS = (
    *("signal", "point", "motor", "lock", "section", "crossing", "bell", "crossing-fault", "relay"),
    *("button", "announcement", "buzzer", "crossing-buzzer", "booms", "local-lamp", "stop-section"),
    *("line", "line-lock", "switch-lamp", "code", "siding", "magnet", "link", "lost-train"),
    *("group", "group-lock", "lock-section", "selector", "diesel", "wire"),
    *("area", "key-lamp", "unlocking", "departure-light"),
    *("route-lamp", "dl-lamp", "far-announcement", "gong"),
    *("unblocking-window", "passing-window", "block-window", "signal-lock", "lever", "memory"),
)


class Change(NamedTuple):
    kind: str
    name: str
    state: str

    def __str__(self) -> str:
        return " ".join(word for word in self if word)


@dataclass(frozen=True, eq=False)
class Gauge:
    kind: str
    name: str
    words: Collection[str]
    read: Callable[[], str]
    source: State | Relay | None = None
    """The contacts from which it is read, if it is read from the relays."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".strip()

    @property
    def is_summary(self) -> bool:
        return isinstance(self.source, State) and self.source.is_summary

    def check(self, word: str) -> str:
        """A state in its one spelling. Any aspect may be asked of any signal, and any code of any section."""
        words, state = _ANY_MAY_BE_ASKED.get(self.kind, self.words), word.lower()
        if state in words or (self.kind in _NUMBERED and re.fullmatch(_NUMBERED[self.kind], state)):
            return state
        raise CommandError(f"{self} has no state {word}{hint(word, words)}")


@dataclass
class _Polled:
    gauges: Sequence[Gauge]
    basis: Callable[[], object] | None
    seen: object = None

    def due(self) -> Sequence[Gauge]:
        if self.basis is None:
            return self.gauges
        before, self.seen = self.seen, self.basis()
        return () if before == self.seen else self.gauges


class States:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._gauges: dict[str, Named[Gauge]] = {kind: Named() for kind in _KINDS}
        self._moved_by: dict[int, list[Gauge]] = {}
        self._polled: list[_Polled] = []
        self._traced: list[Gauge] = []
        self._last: dict[Gauge, str] = {}
        self._image = controller.image
        self._add_own()

    def _add_own(self) -> None:
        controller = self._controller
        self.add(
            Gauge(
                "controller", "", ("running", "tripped"), lambda: "tripped" if controller.trip else "running"
            ),
            Gauge("seals", "", (), lambda: str(controller.desk.seals.count)),
            basis=lambda: (controller.vote.trip, controller.desk.seals.count),
        )
        for state in controller.interlocking.rack.states:
            self._add_state(state)

    def add(self, *gauges: Gauge, basis: Callable[[], object] | None = None) -> None:
        """What is not read from the relays. Given their `basis`, they are read only when that has changed."""
        for gauge in gauges:
            self._gauges.setdefault(gauge.kind, Named())[gauge.name] = gauge
        self._polled.append(_Polled(gauges, basis))
        self._traced += gauges

    def _add_state(self, state: State) -> None:
        words = [*(word for word, _ in state.words), state.default]
        gauge = Gauge(state.kind, state.name, words, lambda: state.read(self._controller.image), state)
        self._gauges.setdefault(state.kind, Named())[state.name] = gauge
        if not state.is_summary:
            self._traced.append(gauge)
            for relay in {contact.relay for _, network in state.words for contact in network.contacts()}:
                self._moved_by.setdefault(relay.index, []).append(gauge)

    def gauges(self) -> list[Gauge]:
        return [gauge for named in self._gauges.values() for gauge in named.values()]

    def find(self, words: Sequence[str]) -> tuple[Gauge, Sequence[str]]:
        """The element that the first words name as KIND NAME, and the words that are left."""
        kind = words[0].lower()
        with_that_name = (each for each in _KINDS if words[0] in self._gauges.get(each, ()))
        if kind not in self._gauges and (meant := next(with_that_name, None)):
            raise CommandError(f"say what it is first, as in: {meant} {quoted(words[0])}")
        gauges: Named[Gauge] = look_up(self._gauges, "kind", kind)
        if "" in gauges:
            return gauges[""], words[1:]
        if len(words) < 2:
            raise CommandError(f"which {kind}?")
        return self._relay(words[1]) if kind == "relay" else look_up(gauges, kind, words[1]), words[2:]

    def _relay(self, name: str) -> Gauge:
        relay = look_up(self._controller.interlocking.netlist.by_name, "relay", name)
        words = ("down", "up")
        return Gauge("relay", relay.name, words, lambda: words[self._controller.image[relay.index]], relay)

    def named(self, verb: str, words: Sequence[str]) -> Gauge:
        """The element in `VERB KIND NAME`."""
        gauge, rest = self.find(words) if words else (None, ())
        if gauge is None or rest:
            raise CommandError(f"expected: {verb} KIND NAME")
        return gauge

    def explain(self, gauge: Gauge) -> Explanation:
        controller, view = self._controller, self._controller.desk.view
        if gauge.kind == "seals":
            return Explanation(["so many sealed releases have been given since the start"])
        if gauge.source is None and gauge.kind != "controller":
            return Explanation(["that is how the railway itself stands; no relay decides it"])
        if controller.trip:
            return Explanation([tripped(controller)])
        if gauge.source is None:
            return Explanation(["both channels agree, and no safety property is broken"])
        if not any(controller.image):
            return Explanation([NOT_RUNNING])
        view.read_timers(controller.vote.deadlines, controller.scanned_at)
        if isinstance(gauge.source, Relay):
            return explain_relay(gauge.source, moment(view))
        if not gauge.source.words:
            lacking = "ATB" if gauge.kind == "code" else "track circuit"
            return Explanation([f"section {gauge.name} has no {lacking}"])
        return why_state(view, gauge.source)

    def why(self, gauge: Gauge) -> str:
        """The answer to `why`: the state, its causes in plain words, and the chain of relays."""
        return "\n  ".join([f"{gauge} is {gauge.read()}", *self.explain(gauge).lines()])

    def snapshot(self) -> list[Change]:
        """Every element as `changes` last gave it."""
        return [Change(gauge.kind, gauge.name, state) for gauge, state in self._last.items()]

    def changes(self) -> list[Change]:
        """What has changed since the last call. The first call gives every element."""
        image = self._controller.image
        candidates: list[Gauge] = []
        for polled in self._polled:
            candidates += polled.due()
        if not self._last:
            candidates = self._traced
        elif image is not self._image:
            for relay in moved(self._image, image):
                candidates += self._moved_by.get(relay, ())
        self._image = image
        changes = []
        for gauge in candidates:
            if (state := gauge.read()) != self._last.get(gauge):
                self._last[gauge] = state
                changes.append(Change(gauge.kind, gauge.name, state))
        return changes
