"""What every circuit is given: the plan, the rack, and the contacts that follow the geography."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

from firmware_py.plan.laps import Lap, laps_in_running_order
from firmware_py.plan.model import Element, Exit, Passage, Plan, PointEnd, Position, Section, Signal, Way
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, parallel, series
from firmware_py.relay.rack import Rack, Relay, Shelf, Words

LETTER = {Position.NORMAL: "N", Position.REVERSE: "R"}
WAY = {Heading.EAST: "E", Heading.WEST: "W"}


class Site:
    def __init__(
        self,
        plan: Plan,
        rack: Rack,
        running_times: Mapping[PointEnd, int],
        stall_motors: Collection[PointEnd] = (),
    ) -> None:
        self.plan = plan
        self.timing = plan.timing
        self.post = rack[plan.post]
        self.running_times = running_times
        """The points that have no detection contacts, and the milliseconds that each takes."""
        self.stall_motors = frozenset(stall_motors)
        self.allows_more_than: dict[Signal, dict[int, Network]] = {}
        """Filled by `aspects`: for each speed in tens of km/h, whether the signal's own route allows more."""
        self.laps = laps_in_running_order(plan)
        self._rack = rack
        self._leads: dict[Passage, dict[Passage, Network]] = {}
        self._lap_counts = Counter(lap.passage for lap in self.laps)

    def __getitem__(self, element: Element) -> Shelf:
        return self._rack[element]

    def clear(self, sections: Iterable[Section]) -> Network:
        return series(self[section].TPR.up for section in sections)

    def consent(self, element: Signal | Exit | None) -> Network:
        return self[element.consent].CR.up if element and element.consent else CLOSED

    def detected(self, way: Way) -> Network:
        return series(self[leg.end.point][f"{LETTER[leg.position]}WCR"].up for leg in way.legs)

    def commanded(self, way: Way) -> Network:
        return series(self[leg.end.point][f"{LETTER[leg.position]}WZR"].was_up for leg in way.legs)

    def turned_away(self, way: Way) -> Network:
        """One of its points is commanded the other way. A point with no command yet may lead either way."""
        return parallel(self[leg.end.point][f"{LETTER[leg.position.other]}WZR"].was_up for leg in way.legs)

    def no_train_over(self, way: Way) -> Network:
        return self[way.passage].SR.up | self.turned_away(way)

    def no_route_over(self, way: Way) -> Network:
        """None that is set or timing, and none that a train still holds."""
        return self[way.passage].ZPR.up & self[way.passage].SR.up | self.turned_away(way)

    def on_lap(self, lap: Lap, function: str) -> Relay:
        """A passage's relay. A passage on a circle has one for each lap."""
        suffix = f".{lap.number + 1}" if self._lap_counts[lap.passage] > 1 else ""
        return self[lap.passage][function + suffix]

    def chain_back(
        self,
        function: str,
        purpose: str,
        signals: Iterable[Signal],
        coil: Callable[[Passage, dict[Way, Network]], Network],
        at_end: Callable[[Signal | Exit], Network],
        down: Words | None = None,
        up: Words | None = None,
    ) -> dict[Signal, Network]:
        """Carry a condition from the ends of the routes back to their signals, with a relay in each passage.

        `coil` is given, for each way through the passage, the contact of the chain beyond it.
        `down` and `up` are the words for every relay in the chain.
        """
        firsts = {signal.first: signal for signal in signals}
        wanted: dict[Lap, None] = {}
        for lap in self.laps:
            if lap.passage in firsts or any(feeder in wanted for feeder, _ in lap.feeders):
                wanted[lap] = None
        chain: dict[Lap, Network] = {}
        for lap in reversed(wanted):
            beyond = {way: at_end(way.to) for way in lap.passage.ways if not isinstance(way.to, Passage)}
            beyond |= {way: chain[onward] for way, onward in lap.onward.items()}
            chain[lap] = self._link(lap, function, coil(lap.passage, beyond), purpose)
            if down and up and isinstance(link := chain[lap], Contact):
                link.relay.when_down(down).when_up(up)
        return {firsts[lap.passage]: chain[lap] for lap in wanted if lap.passage in firsts}

    def leads_from(self, start: Passage) -> dict[Passage, Network]:
        """For each passage that a route can reach from `start`: the points are commanded to lead there."""
        if start in self._leads:
            return self._leads[start]
        function, purpose = (
            f"YR({(start.signal or start).name})",
            f"the points lead here from {start.section}",
        )
        chain: dict[Lap, Network] = {}
        found = self._leads[start] = {}
        for lap in self.laps:
            feeds = [chain[feeder] & self.commanded(way) for feeder, way in lap.feeders if feeder in chain]
            if lap.passage is start or feeds:
                coil = CLOSED if lap.passage is start else parallel(feeds)
                chain[lap] = self._link(lap, function, coil, purpose)
                found[lap.passage] = found.get(lap.passage, OPEN) | chain[lap]
        return found

    def _link(self, lap: Lap, function: str, coil: Network, purpose: str) -> Network:
        if coil is OPEN or coil is CLOSED:
            return coil
        return self.on_lap(lap, function).wire(coil, purpose).up
