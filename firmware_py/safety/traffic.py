"""The trains and the neighbours of a layout under Blokstelsel III, for the proof alone.

They are relays in a rack of their own, and see the posts only at their terminals. What a driver or a
neighbour chooses to do is a free input, as is every button of the operator. A run counts for as long as it
is *possible*: it keeps to the assumptions, which are the same for every design. docs/junction.md lists all
that is taken for granted here.
"""

from dataclasses import dataclass

from firmware_py.plan.manual import Lever, ManualBlock, ManualLine, Window
from firmware_py.plan.model import Element, Plan, Position, Section
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.relay.rack import Rack, Relay
from firmware_py.safety.observer import any_two

TWO_TRAINS = "two trains"


@dataclass(frozen=True)
class Happening:
    relay: Relay
    """Up when it happens in a possible run. Its purpose says what."""
    element: Element
    family: str


class Traffic:
    """Its rack's field inputs are the posts' terminals of the same name, and its desk inputs the choices."""

    def __init__(self, plan: Plan, manual: ManualBlock) -> None:
        self.rack, self._post = Rack(), plan.post
        self.accidents: list[Happening] = []
        self.abilities: list[Happening] = []
        self._ruled_out: list[Network] = []
        self.impossible = self.rack[plan.post].IMPOSSIBLE
        self._first_scan = self.rack[plan.post].STARTED.wire(CLOSED, "the first scan is over").was_down
        for line in manual.lines.values():
            self._block(line)
            self._assume_of_windows(line)
            if line.entry:
                self._neighbour_in_rear(line)
            if line.rail:
                self._insulated_rail(line, line.rail)
            if not line.signal:
                self._neighbour_ahead(line)
        for lever in manual.levers.values():
            self._train(lever)
            self._piloting(lever)
            self._assume_of_route(lever)
            self._judge(lever, can_be_unsealed=manual.holds_routes)
        self.impossible.wire(parallel(self._ruled_out) | self.impossible.was_up, "an assumption is broken")

    def _sees(self, element: Element, part: str) -> Relay:
        return self.rack[element].field_input(f"({part})", part, f"{part} of {element}")

    def _chooses(self, element: Element, what: str) -> Network:
        return self.rack[element].desk_input(f"({what})", what, f"{element}: {what}").up

    def _at_the_start(self, place: ManualLine | Lever) -> Network:
        """A start, also after a trip, may find a train in any block and on any route."""
        return self._first_scan & self._chooses(place, "stands-at-start")

    def has_sent_a_train(self, line: ManualLine) -> Network:
        """Since the post last blocked. No assumption rests on it; it only makes for a better story."""
        return self.rack[line].GONE.up

    def _note(self, found: list[Happening], element: Element, family: str, now: Network, words: str) -> None:
        if now is not OPEN:
            relay = self.rack[element][f"({family} {len(found)})"].wire(now & self.impossible.down, words)
            found.append(Happening(relay, element, family))

    def _block(self, line: ManualLine) -> None:
        """A train is in a block from the signal that admits it until it is off the rail of the next post."""
        block = self.rack[line]
        entering = [self.rack[lever].ENTERS.up for lever in line.levers_in]
        entering += [block.SENDS.up] if line.entry else []
        comes = self._at_the_start(line) | (block.SENDS.up if line.entry else OPEN)
        comes |= parallel(self.rack[lever].RAIL.drops for lever in line.levers_in)
        goes = parallel(self.rack[lever].ENTERS.up for lever in line.levers_out)
        goes |= OPEN if line.signal else self._chooses(line, "arrives")
        block.TRAIN.wire(comes | block.TRAIN.was_up & ~goes, f"a train is on {line}")
        at_a_post = (self.rack[lever].PASSING.up for lever in (*line.levers_in, *line.levers_out))
        places = [block.TRAIN.up, *at_a_post]
        block.OCCUPIED.wire(parallel(places), f"the block of {line} is not empty")
        self._ruled_out.append(self._first_scan & any_two(places))
        second = parallel(entering) & block.OCCUPIED.was_up | any_two(entering)
        self._note(self.accidents, line, TWO_TRAINS, second, f"two trains are in the block of {line}")

    def _neighbour_in_rear(self, line: ManualLine) -> None:
        """He sends one train at most on each unblocking, and blocks when he likes."""
        he = self.rack[line]
        unseals = self._chooses(line, "neighbour-unseals") & he.OCCUPIED.was_down & ~self._first_scan
        freed = self._sees(line, "send_unblock").picks | unseals
        he.WINDOW.wire(
            (freed | he.WINDOW.was_up) & ~self._sees(line, "receive_block").picks, "he is unblocked"
        )
        he.SENDS.wire(self._chooses(line, "sends") & he.CHANCE.was_up, "he sends a train")
        he.CHANCE.wire(
            he.WINDOW.up & (he.WINDOW.was_down | he.CHANCE.was_up & he.SENDS.down), "he may send one"
        )

    def _neighbour_ahead(self, line: ManualLine) -> None:
        """He frees our window only while the block is empty: after the train, or under his own seal."""
        frees = self._sees(line, "receive_unblock").picks & self._sees(line, "block_window").was_down
        self._ruled_out.append(frees & self.rack[line].OCCUPIED.up)

    def _insulated_rail(self, line: ManualLine, rail: Section) -> None:
        """With its supply or its board gone it may drop for nothing, and then stay down for any time."""
        is_fed = self._sees(self._post, "supply").up & self._sees(self._post, "track_power").up
        is_read, clear = self._sees(self._post, "inputs-confirmed").up, self._sees(rail, "clear")
        train = parallel(self.rack[lever].RAIL.up for lever in line.levers_in)
        gone, is_free = self.rack[line].GONE, self._sees(line, "block_window").up
        leaves = parallel(self.rack[lever].RAIL.drops for lever in line.levers_in)
        gone.wire((leaves | gone.was_up) & is_free, "a whole train has gone since the post last blocked")
        self._ruled_out.append(is_fed & (train & clear.up | ~train & clear.drops & is_read))

    def _lay_right(self, lever: Lever) -> Network:
        return series(
            self._sees(end, f"detect_{to}").was_up & self._sees(end, f"detect_{to.other}").was_down
            for point, to in lever.positions.items()
            for end in point.ends
        )

    def _train(self, lever: Lever) -> None:
        """It may wait anywhere. It passes only a signal that is off, and goes as the points lie."""
        train, green = self.rack[lever], self._sees(lever.signal, "green")
        is_ready = self.rack[lever.origin].TRAIN.was_up & self._lay_right(lever)
        train.DRIVES.wire(is_ready & green.was_up & self._chooses(lever, "passes"), "it passes the signal")
        train.PILOTED.wire(is_ready & green.was_down & self._may_pilot(lever), "it is piloted past it")
        train.ENTERS.wire(train.DRIVES.up | train.PILOTED.up, "it enters the route")
        reaches, leaves = self._chooses(lever, "reaches-rail"), self._chooses(lever, "leaves-rail")
        is_short = train.ENTERS.up | self._at_the_start(lever) | train.POINTS.was_up & ~reaches
        train.POINTS.wire(is_short, "it is short of the rail")
        train.RAIL.wire(train.POINTS.was_up & reaches | train.RAIL.was_up & ~leaves, "it is on the rail")
        train.PASSING.wire(train.POINTS.up | train.RAIL.up, "it is passing the post")
        train.SIGNALLED.wire(train.DRIVES.up | train.SIGNALLED.was_up & train.PASSING.up, "by the signal")

    def _may_pilot(self, lever: Lever) -> Network:
        """Rule 5: in place of the other train, whose signal was cleared and whose lever is back."""
        given_up = parallel(
            self.rack[other].OFFERED.was_up & self._sees(other, "over_lamp").was_down
            for other in lever.converging
        )
        return OPEN if given_up is OPEN else given_up & self._chooses(lever, "is-piloted")

    def _piloting(self, lever: Lever) -> None:
        offered, line = self.rack[lever].OFFERED, lever.destination
        clears = self._sees(lever.signal, "green").picks & self._sees(lever, "over_lamp").up
        is_unused = series(self.rack[each].ENTERS.down for each in line.levers_in)
        offered.wire(
            (clears | offered.was_up) & is_unused & self._sees(line, "block_window").up,
            "its signal was cleared, and since then no train has gone and the post has not blocked",
        )

    def _assume_of_route(self, lever: Lever) -> None:
        """A route is unsealed only if no train used it."""
        route = self.rack[lever]
        is_over = self._sees(lever, "over_lamp").up
        route.USED.wire(is_over & (route.PASSING.up | route.USED.was_up), "a train has used the route")
        self._ruled_out.append(self._sees(lever, "ask-unseal").picks & route.USED.up)

    def _assume_of_windows(self, line: ManualLine) -> None:
        """A window is unsealed only if its block is empty."""
        for window in line.windows:
            unseals = self._sees(line, f"ask-unseal-{window}").picks
            self._ruled_out.append(unseals & self.rack[line].OCCUPIED.up)
            is_freed = unseals & self._sees(line, f"{window}_window").picks
            self._note(
                self.abilities, line, "seal", is_freed, f"the {window} window of {line} can be unsealed"
            )

    def _judge(self, lever: Lever, *, can_be_unsealed: bool) -> None:
        train, origin = self.rack[lever], lever.origin
        ends = (end for point in lever.positions for end in point.ends)
        moves = parallel(self._sees(end, f"motor_{to}").up for end in ends for to in Position)
        meets = parallel(self.rack[rival].SIGNALLED.up for rival in lever.rivals)
        for wrong, words in ((moves, "a point moves under"), (meets, "another runs into")):
            words = f"{words} a train that was signalled by {lever}"
            self._note(self.accidents, lever, "at the post", train.SIGNALLED.up & wrong, words)
        frees = (
            self._sees(lever.destination, "block_window").drops
            & self._sees(origin, f"{Window.UNBLOCKING}_window").picks
            & self._sees(origin, f"ask-unseal-{Window.UNBLOCKING}").down
        )
        let_go = self._sees(lever, "held_lamp").drops if can_be_unsealed else OPEN
        is_unsealed = self._sees(lever, "ask-unseal").picks & let_go
        for family, now, words in (
            ("pass", train.SIGNALLED.drops, f"a train can pass by {lever}"),
            ("pass", frees, f"blocking behind a train by {lever} can free the window of {origin}"),
            ("pilot", train.PILOTED.up if lever.converging else OPEN, f"a train can be piloted by {lever}"),
            ("seal", is_unsealed, f"the route of {lever} can be unsealed"),
        ):
            self._note(self.abilities, lever, family, now, words)
