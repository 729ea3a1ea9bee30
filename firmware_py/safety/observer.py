"""The observer's shelves, and what it reads at the interlocking's terminals."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, islice

from firmware_py.files.problems import Place
from firmware_py.plan.model import Element, FarEnd, Plan, Point, Position, Post, Road, Section, Siding, Signal
from firmware_py.plan.schema import Mode
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.relay.rack import Rack, Relay
from firmware_py.relay.terminals import Output, Role, Terminal

_UNWIRED = Output(Role.INDICATES, ())
# A network this small is cheaper to repeat than to give a relay of its own.
_CONTACTS_TO_REPEAT = 5
_SIDING_CONTACTS = ("point_home", "point_locked", "derailer_home", "derailer_locked")


@dataclass(frozen=True)
class Check:
    """Owns the observer's relays for one element, such as `check.signal.2.unasked`."""

    name: str
    place: Place
    kind: str = "check"

    @property
    def label(self) -> str:
        return f"check.{self.name}."


@dataclass(frozen=True)
class Head:
    """The lamps of a signal that are fed."""

    red: Network
    yellow: Network
    yellow_flashing: Network
    green: Network
    green_flashing: Network
    second_yellow: Network
    numbers: dict[int, Network]
    white: Network
    """For a route, which is then one on sight."""
    shunting: Network
    """The same lamp, lit for a shunting area."""

    @property
    def on_sight(self) -> Network:
        return self.yellow_flashing | self.white

    @property
    def yellow_or_better(self) -> Network:
        return self.yellow | self.green | self.green_flashing


class Observer:
    def __init__(self, plan: Plan, rack: Rack) -> None:
        self.plan = plan
        self.violations: list[Relay] = []
        self._rack = rack
        self._numbers: dict[str, dict[int, Network]] = {}
        for (kind, name, part), output in rack.outputs.items():
            if kind == Signal.kind and part.startswith("number_"):
                self._numbers.setdefault(name, {})[int(part.removeprefix("number_"))] = _fed(output)
        self._shown: dict[tuple[Element, str], Relay] = {}
        powered = self.input(plan.post, "supply").up & self.input(plan.post, "track_power").up
        self.supply = (
            self.relay(plan.post, "supplied").wire(powered, "the supply and the track power are on").up
        )
        self.reads_clear: dict[Section, Relay] = {}
        """As `clear`, by the detector alone."""
        self.clear = {each: self._repeat_track(each) for each in plan.sections.values() if each.is_detected}
        """Down at once when a section is occupied, and up `track_pickup` after it is left (NX-11)."""
        self.heads = {signal: self._head(signal) for signal in plan.signals.values()}
        self.off = {signal: self._off(signal) for signal in plan.signals.values() if not signal.is_distant}
        """Up while a main signal shows on sight or better."""

    def input(self, element: Element, part: str) -> Relay:
        return self._rack.inputs[_terminal(element, part)].relay

    def output(self, element: Element, part: str) -> Output:
        """A lamp that the element does not have is never fed."""
        return self._rack.outputs.get(_terminal(element, part), _UNWIRED)

    def fed(self, element: Element, part: str) -> Network:
        return _fed(self.output(element, part))

    def told(self, element: Element, part: str) -> Network:
        """What is never told to a neighbour permits nothing."""
        relay = self._rack.told.get(_terminal(element, part))
        return relay.up if relay else OPEN

    def shown(self, element: Element, part: str) -> Relay:
        """Repeats an output, for a property that must know how it stood a scan ago."""
        if (element, part) not in self._shown:
            relay = self.relay(element, f"{part}-fed")
            self._shown[element, part] = relay.wire(self.fed(element, part), f"{part} of {element} is fed")
        return self._shown[element, part]

    def relay(self, element: Element, function: str) -> Relay:
        name = element.kind if isinstance(element, Post) else f"{element.kind}.{element.name}"
        return self._rack[Check(name, element.place)][function]

    def repeat(self, element: Element, function: str, network: Network, purpose: str) -> Network:
        """The network itself if it is small, or else one contact of a relay that repeats it."""
        if next(islice(network.contacts(), _CONTACTS_TO_REPEAT, None), None) is None:
            return network
        return self.relay(element, function).wire(network, purpose).up

    def lasting(self, element: Element, function: str, network: Network, time: int, purpose: str) -> Network:
        """Closed once the network has conducted for `time`, and for one scan more at either end.

        A circuit may start its timer, and act on it, a scan late. No margin in milliseconds could allow
        for that, since a scan in virtual time can take minutes.
        """
        now = self.relay(element, function).wire(network, purpose)
        timer = self.relay(element, f"{function}-long")
        timer.wire(now.up & now.was_up, f"{purpose}, for {time / 1000:g} s now", pickup=time)
        return timer.up & timer.was_up

    def forbid(self, element: Element, function: str, network: Network, wrong: str) -> None:
        """State a property. One that this layout gives no way to break needs no relay."""
        if network is not OPEN:
            self.violations.append(self.relay(element, function).wire(network, wrong))

    def occupied(self, sections: list[Section]) -> Network:
        return parallel(self.clear[section].down for section in sections if section.is_detected)

    def motor(self, point: Point, position: Position) -> Network:
        return parallel(self.fed(end, f"motor_{position}") for end in point.ends)

    def running(self, point: Point) -> Network:
        return parallel(self.motor(point, position) for position in Position)

    def loose(self, point: Point) -> Network:
        """The point is shown as free, or behaves so."""
        return ~self.fed(point, "lock_lamp") | self.running(point)

    def home(self, point: Point, position: Position) -> Network:
        """The blades of every end are home. Contradictory contacts are no detection."""
        return series(
            self.input(end, f"detect_{position}").up & self.input(end, f"detect_{position.other}").down
            for end in point.ends
        )

    def locked_normal(self, siding: Siding) -> Network:
        """As far as its contacts tell."""
        return series(self.input(siding, part).up for part in _SIDING_CONTACTS)

    def far_end_allows(self, end: FarEnd, tens: int) -> Network:
        """The neighbour tells that it may be passed at this speed, in tens of km/h."""
        parts = ["passable", *(f"above-{speed}" for speed in end.speeds if speed < tens)]
        return series(self.input(end.line, part).up for part in parts) if end.counts_as_clear else OPEN

    def key_touched(self, road: Road) -> Network:
        """Either contact of the key switch restricts."""
        return self.input(road, "key_normal").down | self.input(road, "key_turned").up

    def keyed_out(self, road: Road) -> Network:
        """It takes both contacts to bridge the announcement."""
        return self.input(road, "key_normal").down & self.input(road, "key_turned").up

    def asks(self, signal: Signal, *modes: Mode) -> list[Relay]:
        """The desk's requests in these modes, or in all, as far as the signal allows them."""
        return [self.input(signal, f"ask-{mode}") for mode in modes or Mode if signal.allows(mode)]

    def asked(self, signal: Signal, *modes: Mode) -> Network:
        return parallel(ask.up for ask in self.asks(signal, *modes))

    def asked_anew(self, signal: Signal, *modes: Mode) -> Network:
        return parallel(ask.picks for ask in self.asks(signal, *modes))

    def contradicted(self, signal: Signal) -> Network:
        """Asked both on sight and normally, allowed or not, which counts as not asked at all."""
        inputs = {mode: self._rack.inputs.get(_terminal(signal, f"ask-{mode}")) for mode in Mode}
        asks = {mode: each.relay.up if each else OPEN for mode, each in inputs.items()}
        return asks[Mode.ON_SIGHT] & (asks[Mode.NORMAL] | asks[Mode.AUTO])

    def off_normally(self, signal: Signal) -> Network:
        """Off for a route that must be clear. Approach control may show that as flashing yellow."""
        head = self.heads[signal]
        return head.yellow_or_better | head.yellow_flashing & ~self.asked(signal, Mode.ON_SIGHT)

    def permits(self, signal: Signal) -> Network:
        """Off, or white for shunting."""
        return self.off[signal].up | self.heads[signal].shunting

    def has_cleared(self, signal: Signal) -> Relay:
        cleared = self.relay(signal, "cleared")
        if cleared.coil is None:
            coil = self.asked(signal) & (self.off[signal].was_up | cleared.was_up)
            cleared.wire(coil, f"{signal} has cleared since it was asked")
        return cleared

    def _repeat_track(self, section: Section) -> Relay:
        can_strand = bool(section.stops) and not section.sensors
        can_lose_a_train = can_strand or self.plan.follows_trains_in(section)
        reads_clear = self.reads_clear[section] = self.relay(
            section, "reads-clear" if can_lose_a_train else "clear"
        )
        reads_clear.wire(
            self.input(section, "clear").up & self.supply,
            f"{section} reads clear",
            pickup=self.plan.timing.track_pickup,
        )
        if not can_lose_a_train:
            return reads_clear
        # The interlocking may doubt for longer, and an occupation also releases. Its lamp keeps us in step.
        return self.relay(section, "clear").wire(
            reads_clear.up
            & (self._nothing_stranded(section) if can_strand else CLOSED)
            & ~self.fed(section, "lamp"),
            f"{section} is clear",
        )

    def _nothing_stranded(self, section: Section) -> Network:
        """A current detector does not see a train that stands in a dead stop section."""
        detector, power = self.input(section, "clear"), self.input(self.plan.post, "track_power")
        live = series(self.shown(signal, "stop_section").was_up for signal in section.stops)
        empty = self.relay(section, "nothing-stranded")
        return empty.wire(
            self.input(self.plan.post, "supply").up
            & (detector.up | power.down)
            & (empty.was_up | power.up & live | self.input(section, "ask-vacant").picks),
            f"{section} has read clear with its stop sections live, or was declared vacant",
        ).up

    def _head(self, signal: Signal) -> Head:
        yellow, green = self.output(signal, "yellow"), self.output(signal, "green")
        white, areas = self.fed(signal, "white"), self.plan.areas.values()
        for_area = parallel(self.fed(area, "taken_lamp") for area in areas if signal in area.signals)
        if for_area is not OPEN and not self.plan.rules[signal].white:
            for_area = CLOSED
        return Head(
            self.fed(signal, "red"),
            yellow.steady,
            yellow.flashing,
            green.steady,
            green.flashing,
            self.fed(signal, "second_yellow"),
            self._numbers.get(signal.name, {}),
            white & ~for_area,
            white & for_area,
        )

    def _off(self, signal: Signal) -> Relay:
        lit = self.fed(signal, "yellow") | self.fed(signal, "green") | self.heads[signal].white
        return self.relay(signal, "off").wire(lit, f"{signal} shows on sight or better")


def any_two(networks: Iterable[Network]) -> Network:
    return parallel(one & other for one, other in combinations(networks, 2))


def _terminal(element: Element, part: str) -> Terminal:
    return Terminal(element.kind, "" if isinstance(element, Post) else element.name, part)


def _fed(output: Output) -> Network:
    return output.steady | output.flashing
