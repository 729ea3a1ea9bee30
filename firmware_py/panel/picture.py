"""All that a panel shows, as one table from kind and name to a word."""

from collections.abc import Iterable, Iterator

from firmware_py.circuits.site import LETTER
from firmware_py.controller.outputs import moved
from firmware_py.controller.states import Change
from firmware_py.panel.block.picture import BlockPicture
from firmware_py.panel.subject import Subject
from firmware_py.plan.model import Element, Passage
from firmware_py.plan.routes import Route
from firmware_py.plan.schema import Mode
from firmware_py.relay.rack import Relay

Key = tuple[str, str]
Table = dict[Key, str]
"""In a table of changes, an empty word takes an entry away."""


class Picture:
    """Beside the states of `expect` it holds the routes' rails, the keys, the timers and the reports."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self._view = subject, subject.controller.desk.view
        plan, rack = self._view.plan, self._view.rack
        self._rails = {rail: str(index // 2) for index, rail in enumerate(plan.rails)}
        self._passage_of = {
            rack[each][relay].index: each for each in plan.passages for relay in ("ZPR", "SR")
        }
        self._held = set(plan.passages)
        commands = (rack[each][f"{to}WZR"].index for each in plan.points.values() for to in LETTER.values())
        self._bearing_on_rails = {*self._passage_of, *commands, rack[plan.post].POSPR.index}
        self._routes: list[Route] | None = None
        self._lit_rails: Table = {}
        self._image = bytes(len(self._view.image))
        places, post = self._view.timers.places, rack[plan.post]
        self._release_timers = places[post.POTER], places[post.POSPR]
        self._countdowns = [
            (element, label, places[timer], waiting)
            for element, label, timer, waiting in self._timers_worth_showing()
        ]
        self._block = BlockPicture(subject)
        self._states: Table = {}
        self._derived: Table = {}
        self._unsent: Table = {}
        self.follow(subject.states.snapshot())

    def follow(self, changes: Iterable[Change]) -> None:
        for kind, name, state in changes:
            # A key belongs to a coupled point as a whole, and the drawing has only its ends.
            ends = self._view.plan.points[name].ends if kind == "key-lamp" else ()
            for key in [(kind, end.name) for end in ends] or [(kind, name)]:
                self._states[key] = self._unsent[key] = state
            for line in self._view.plan.neighbours[name].lines if kind == "link" else ():
                self._states["boundary", line.name] = self._unsent["boundary", line.name] = state

    @property
    def whole(self) -> Table:
        return self._states | self._derived

    def changes(self) -> Table:
        before, unsent, self._unsent = self._derived, self._unsent, {}
        self._follow_routes()
        self._derived = self._lit_rails | dict([*self._desk(), *self._timers(), *self._block.news()])
        self._derived |= {("report", name): text for name, text in self._subject.reports().items() if text}
        if self._derived == before:
            return unsent
        unsent |= {key: word for key, word in self._derived.items() if before.get(key) != word}
        return unsent | dict.fromkeys(before.keys() - self._derived.keys(), "")

    def _follow_routes(self) -> None:
        view = self._view
        relays, self._image = moved(self._image, view.image), view.image
        for passage in filter(None, map(self._passage_of.get, relays)):
            (self._held.add if view.is_held(passage) else self._held.discard)(passage)
        routes = [known.route for known in view.routes.values()]
        if routes != self._routes or not self._bearing_on_rails.isdisjoint(relays):
            self._routes, self._lit_rails = routes, dict(self._rails_of_routes())

    def _rails_of_routes(self) -> Iterator[tuple[Key, str]]:
        view = self._view
        # Until the release everything is locked, which is no route.
        for passage in self._held if view.up(view.plan.post, "POSPR") else ():
            yield from self._lying_rails(passage, "held" if view.up(passage, "ZPR") else "timing")
        for known in view.routes.values():
            yield from (
                (("rail", self._rails[rail]), "set") for way in known.route.ways for rail in way.rails
            )

    def _lying_rails(self, passage: Passage, word: str) -> Iterator[tuple[Key, str]]:
        for way in passage.ways:
            if all(self._view.is_commanded(end.point, to) for end, to, _ in way.legs):
                yield from ((("rail", self._rails[rail]), word) for rail in way.rails)

    def _desk(self) -> Iterator[tuple[Key, str]]:
        view = self._view
        yield from ((("key", end.name), str(to)) for point, to in view.keys.items() for end in point.ends)
        yield from (
            (("auto", each.name), "on") for each, known in view.routes.items() if known.mode is Mode.AUTO
        )
        for signal, known in view.routes.items():
            if (
                (call := view.plan.rules[signal].call)
                and known.route.exit in call.ends
                and "HTPB" in view.rack[signal]
            ):
                yield ("call", signal.name), "stop" if view.up(signal, "HTPB") else "door"

    def _timers_worth_showing(self) -> Iterator[tuple[Element, str, Relay, Relay | None]]:
        """Each with where it is shown, what it is called, and a relay that must be up for it to matter."""
        plan, rack = self._view.plan, self._view.rack
        post = rack[plan.post]
        for signal in plan.entrances:
            s = rack[signal]
            timer, waiting = (post.CANTER, s.CANR) if plan.options.shared_timer else (s.TER, None)
            yield signal, f"cancellation at {signal}", timer, waiting
            if "HTR" in s:
                yield signal, f"STOP at {signal}", s.HTER, s.HTR
        for siding in (each for each in plan.sidings.values() if each.release_after):
            if "HTER" in rack[siding]:
                yield siding, f"hold on {siding}", rack[siding].HTER, None
        for crossing in plan.crossings.values():
            x = rack[crossing]
            for delay in sorted(set(crossing.delays.values())):
                yield crossing, f"{delay / 1000:g} s of warning at {crossing}", x[f"X{delay}TER"], None
            if crossing.has_booms:
                yield crossing, f"booms of {crossing} fall", x.XBHR, None
            for road in crossing.roads if crossing.options.local_button else ():
                yield crossing, f"white lamp at {road}", rack[road].XLTER, None
        for section in plan.sections.values():
            if "TNSR" in rack[section]:
                yield section, f"sealed release of {section}", post.NTER, rack[section].TNSR

    def _timers(self) -> Iterator[tuple[Key, str]]:
        """The word is the deadline in the controller's milliseconds, and the element's kind and name."""
        view, deadlines = self._view, self._subject.controller.vote.deadlines
        if not deadlines:
            return
        post = view.rack[view.plan.post]
        if not view.image[post.POSPR.index]:
            first, second = (deadlines[place] for place in self._release_timers)
            if first or second:
                yield ("timer", "release"), f"{second or first + post.POSPR.pickup}\t\t"
            return
        for element, label, place, waiting in self._countdowns:
            if (deadline := deadlines[place]) and (waiting is None or view.image[waiting.index]):
                yield ("timer", label), f"{deadline}\t{element.kind}\t{element.name}"
