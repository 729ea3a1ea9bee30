"""NX-10 to 12: what a signal has once been cleared over stays locked until the rules release it."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from firmware_py.plan.laps import Lap
from firmware_py.plan.model import Departure, Passage, Point, Position, Section, Signal, Way
from firmware_py.plan.schema import Heading, Mode
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, parallel
from firmware_py.relay.rack import Relay
from firmware_py.safety.chains import Chains, by_passage, function_at
from firmware_py.safety.observer import Observer


class Holds:
    """The least that must be locked. The interlocking may lock sooner and for longer."""

    def __init__(self, observer: Observer, chains: Chains) -> None:
        self._observer, self._chains = observer, chains
        signals = observer.plan.entrances
        self.two_track = {signal: self._two_track(signal) for signal in signals}
        self.promised = {signal: self._promised(signal) for signal in signals}
        """Up from when a signal clears until no train can be approaching on the strength of that."""
        self.seal_run_out = self._seal_run_out()
        self._unsealed = {
            section: observer.relay(section, "unsealed")
            for section in dict.fromkeys(lap.passage.section for lap in chains.laps)
        }
        self.passages, self.ahead = self._passages("held", signals)
        """Held from the signal, or by a train short of this section; in `passages` also by one in it."""
        self._wire_unsealed(self.ahead)
        self.points = {point: self._point(point) for point in observer.plan.points.values()}

    @cached_property
    def signalled(self) -> dict[Passage, Network]:
        sources = {signal: promised.up for signal, promised in self.promised.items()}
        return self._chains.beyond("promised", sources, "lies in a route that is signalled or still timing")

    def from_signals(self, function: str, signals: Iterable[Signal]) -> dict[Passage, Network]:
        """As `passages`, for the routes of these signals alone."""
        return self._passages(function, signals)[0]

    def unsealed(self, section: Section) -> Network:
        """The sealed release has declared that no train occupies it."""
        return self._unsealed[section].was_up & self.seal_run_out

    def over(self, ways: Iterable[Way], passages: Mapping[Passage, Network] | None = None) -> Network:
        """A route holds one of these ways."""
        held = self.passages if passages is None else passages
        return parallel(held.get(way.passage, OPEN) & self._chains.taken(way) for way in ways)

    def heading(self, section: Section, heading: Heading) -> Network:
        """A route holds the section in this direction."""
        return parallel(self.passages.get(each, OPEN) for each in section.passages if each.heading is heading)

    def towards(
        self, departure: Departure | None, passages: Mapping[Passage, Network] | None = None
    ) -> Network:
        """A route to the line is signalled or timing, or its train has not yet left the station."""

        def in_station(way: Way) -> Network:
            # A signal at the very start of a line has no station section beyond it.
            signal = way.passage.signal
            return self.promised[signal].up if signal and way.passage.section.line else CLOSED

        ways = self._observer.plan.ways_to.get(departure, []) if departure else []
        return parallel(self.over([way], passages) & in_station(way) for way in ways)

    def _at_second(self, signal: Signal, condition: Callable[[Section], Network]) -> Network:
        return parallel(self._chains.taken(way) & condition(_second(way)) for way in signal.first.ways)

    def _two_track(self, signal: Signal) -> Relay:
        clear = self._observer.clear
        return self._observer.relay(signal, "two-track").wire(
            clear[signal.first.section].down & self._at_second(signal, lambda section: clear[section].down),
            f"the first two sections beyond {signal} are occupied together",
        )

    def _blind(self, signal: Signal) -> Network:
        """Set on sight into an occupied second section, which can then prove no train."""
        if not signal.allows(Mode.ON_SIGHT):
            return OPEN
        observer = self._observer
        afresh = observer.asked_anew(signal, Mode.ON_SIGHT) & ~observer.contradicted(signal)
        stood: dict[Section, Network] = {}
        for section in dict.fromkeys(map(_second, signal.first.ways)):
            relay = observer.relay(signal, f"stood-in.{section.name}")
            relay.wire(
                observer.clear[section].down & (afresh | relay.was_up & ~observer.asked_anew(signal)),
                f"{section} has been occupied since {signal} was asked on sight",
            )
            # In the scan of the request itself, the pick-up still belongs to the route before.
            stood[section] = relay.up & relay.was_up
        return self._at_second(signal, stood.__getitem__)

    def _promised(self, signal: Signal) -> Relay:
        observer = self._observer
        off, asks = observer.off[signal], observer.asks(signal)
        promised, given_up = observer.relay(signal, "promised"), observer.relay(signal, "given-up")
        # An on-sight route may end without a word from the desk, when the first section puts its signal back.
        ends = (
            parallel(ask.drops for ask in asks)
            | observer.contradicted(signal)
            | observer.asked(signal, Mode.ON_SIGHT) & observer.clear[signal.first.section].down
            | ~observer.supply
        )
        given_up.wire(
            off.down & promised.was_up & (ends | given_up.was_up),
            f"the route from {signal} has been given up since the signal was last off",
        )
        run_out = observer.relay(signal, "run-out").wire(
            given_up.up, f"the cancellation time of {signal} has run out", pickup=observer.plan.timing.cancel
        )
        nothing_near = given_up.up & ~observer.occupied(signal.approach) if signal.approach else OPEN
        # A train that overruns a cancelled signal does not cut the time short.
        wanted = parallel(ask.up | ask.was_up for ask in asks)
        used = wanted & self.two_track[signal].up & ~self._blind(signal)
        return promised.wire(
            off.up | promised.was_up & ~(used | run_out.up | nothing_near),
            f"{signal} has cleared, and its route has not been released",
        )

    def _seal_run_out(self) -> Contact:
        observer, plan = self._observer, self._observer.plan
        sections = (
            each
            for each in plan.sections.values()
            if each.passages or _is_apb(each) or plan.follows_trains_in(each)
        )
        return (
            observer.relay(plan.post, "seal-run-out")
            .wire(
                ~parallel(observer.input(section, "ask-unseal").picks for section in sections),
                "the time of the last sealed release has run out",
                pickup=plan.timing.sealed_release,
            )
            .up
        )

    def _passages(
        self, function: str, signals: Iterable[Signal]
    ) -> tuple[dict[Passage, Network], dict[Passage, Network]]:
        """What is held, and what of that is held from behind."""
        sources = {signal: self.promised[signal].up for signal in signals}
        held: dict[Lap, Network] = {}
        fed: dict[Lap, Network] = {}
        for lap in self._chains.laps:
            section = lap.passage.section
            held[lap] = fed[lap] = self._chains.feed(lap, sources, held)
            if fed[lap] is not OPEN:
                relay = self._observer.relay(section, function_at(lap, function))
                let_go = self._observer.clear[section].up | self.unsealed(section)
                held[lap] = relay.wire(
                    fed[lap] | relay.was_up & ~let_go,
                    f"a route holds {section}, heading {lap.passage.heading}",
                ).up
        return by_passage(held), by_passage(fed)

    def _wire_unsealed(self, fed: Mapping[Passage, Network]) -> None:
        """A release given for one train must not free the locking ahead of the next."""
        for section, unsealed in self._unsealed.items():
            unsealed.wire(
                (self._observer.input(section, "ask-unseal").picks | unsealed.was_up)
                & ~parallel(fed.get(passage, OPEN) for passage in section.passages),
                f"{section} has been unsealed, and no route or train has been on its way to it since",
            )

    def _point(self, point: Point) -> Relay:
        observer, reverse = self._observer, self._chains.reverse[point]
        passages = [each for section in point.sections for each in section.passages if each in self.passages]
        used = observer.relay(point, "used").wire(
            parallel(
                self.passages[way.passage] & self._chains.taken(way)
                for passage in passages
                for way in passage.ways
                if any(leg.end.point is point for leg in way.legs)
            ),
            f"a route runs over {point}",
        )
        # Trailing a point must not lead the locking away from the route over it. One that is merely locked
        # with its section may have been stopped halfway, and can still be cranked home.
        reverse.wire(
            used.was_up & reverse.was_up | used.was_down & observer.home(point, Position.REVERSE),
            f"{point} lies reverse, or did when a route was signalled over it",
        )
        return observer.relay(point, "held").wire(
            parallel(self.passages[each] for each in passages), f"a route holds the section of {point}"
        )


def _second(way: Way) -> Section:
    """The first section stands in where a route has no second."""
    return way.next_section or way.passage.section


def _is_apb(section: Section) -> bool:
    return section.line is not None and section.line.system == "apb"


def watch(observer: Observer, holds: Holds) -> None:
    for point, held in holds.points.items():
        observer.forbid(
            point,
            "freed-early",
            held.up & observer.loose(point),
            f"{point} is free, or its motor runs, in a signalled route that is not released (NX-10 to 12)",
        )
