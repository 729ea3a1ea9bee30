"""What the observer knows of each line: its direction, the routes to it and its sidings."""

from firmware_py.plan.model import Line, Siding
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Observer


class Lines:
    def __init__(self, observer: Observer, holds: Holds) -> None:
        self._observer = observer
        lines = observer.plan.lines.values()
        self.once_clear = {line: self._once_clear(line) for line in lines}
        """Until then a train may be on a reversible line that runs against its direction (line rule 9)."""
        self.departing = {
            (line, heading): observer.relay(line, f"departing-{heading}").wire(
                holds.towards(line.departures.get(heading)), f"a route holds {line}, heading {heading}"
            )
            for line in lines
            for heading in Heading
        }

    def runs(self, line: Line, heading: Heading) -> Network:
        """The direction is this one. The lamps tell, and `direction` watches over the lamps."""
        if line.system == "one-way":
            return CLOSED if heading is line.normal else OPEN
        return self._observer.fed(line, f"{heading}_lamp")

    def at_rest(self, siding: Siding) -> Network:
        """As far as its contacts tell."""
        return self._observer.locked_normal(siding) & self._observer.input(siding, "overlay").down

    def secure(self, sidings: list[Siding]) -> Network:
        return series(self.at_rest(siding) & ~self._observer.fed(siding, "magnet") for siding in sidings)

    def is_in_use(self, line: Line) -> Network:
        """By a train or a siding."""
        observer = self._observer
        # The magnets may be fed in the very scan in which the line comes back to its normal direction.
        unlocked = (~self.at_rest(each) | observer.shown(each, "magnet").was_up for each in line.sidings)
        return observer.occupied(line.sections) | parallel(unlocked)

    def nothing_departs(self, line: Line) -> Network:
        """From either station, also if one is a neighbour's."""
        own = series(self.departing[line, heading].down for heading in line.departures)
        if line.boundary and line.boundary.outwards.opposite in line.headings:
            return own & self._observer.input(line, "no-departure").up
        return own

    def far_end_locks(self, line: Line) -> Network:
        parts = ["released", *["sidings-locked"] * bool(line.boundary and line.boundary.has_far_sidings)]
        return parallel(self._observer.input(line, part).down for part in parts) | ~self.nothing_departs(line)

    def _once_clear(self, line: Line) -> Network:
        if line.system != "reversible":
            return CLOSED
        relay = self._observer.relay(line, "once-clear")
        # A shared line loses its direction when either end restarts.
        no_restart = parallel(self.runs(line, to) for to in Heading) if line.boundary else CLOSED
        return relay.wire(
            ~self._observer.occupied(line.sections) | relay.was_up & no_restart, f"{line} has once been clear"
        ).up
