"""Junction rules 1 to 7, as far as a post's own terminals show them. `traffic` adds the trains."""

from firmware_py.plan.manual import Lever, ManualBlock, ManualLine, Window
from firmware_py.plan.model import Element, Signal
from firmware_py.plan.schema import Design
from firmware_py.relay.contacts import CLOSED, Network, parallel, series
from firmware_py.relay.rack import Relay
from firmware_py.safety import motors, power, stops
from firmware_py.safety.observer import Observer


def watch(observer: Observer, manual: ManualBlock) -> None:
    released = power.watch(observer)
    motors.watch(observer)
    stops.watch_emergency_stop(observer)
    post = _Post(observer, manual)
    for lever in manual.levers.values():
        post.watch_lever(lever)
    for line in manual.lines.values():
        if line.signal:
            post.watch_signal(line.signal, line.levers_out, released)
            post.watch_rear(line)
        if line.rail:
            post.watch_ahead(line)


class _Post:
    def __init__(self, observer: Observer, manual: ManualBlock) -> None:
        self._observer, self._manual = observer, manual

    def _free(self, line: ManualLine, window: Window) -> Relay:
        return self._observer.shown(line, f"{window}_window")

    def _over(self, lever: Lever) -> Relay:
        return self._observer.shown(lever, "over_lamp")

    def _pressed(self, element: Element, word: str) -> Network:
        return self._observer.input(element, f"ask-{word}").picks

    def _unblocks(self, line: ManualLine) -> Network:
        pair = (self._free(line, each).drops for each in (Window.UNBLOCKING, Window.PASSING))
        return self._pressed(line, "unblock") & series(pair)

    def _blocks(self, line: ManualLine) -> Network:
        return self._pressed(line, "block") & self._free(line, Window.BLOCK).drops

    def _received(self, line: ManualLine, what: str) -> Network:
        if line.has_neighbour:
            return self._observer.input(line, f"receive_{what}").picks
        return self._blocks(line) if what == "block" else self._unblocks(line)

    def _reaches_rail(self, lever: Lever) -> Network:
        observer = self._observer
        is_read = observer.input(observer.plan.post, "inputs-confirmed").up
        return observer.clear[lever.rail].drops & observer.supply & is_read

    def _watch_window(self, line: ManualLine, window: Window, cause: Network, words: str) -> None:
        observer, unsealed = self._observer, self._pressed(line, f"unseal-{window}")
        known = observer.relay(line, f"{window}-known")
        known.wire(
            unsealed | known.was_up, f"the {window} window of {line} has been unsealed since the start"
        )
        observer.forbid(
            line,
            f"{window}-unfounded",
            self._free(line, window).picks & ~(unsealed | cause & known.up),
            f"the {window} window of {line} comes free without {words}",
        )

    def watch_rear(self, line: ManualLine) -> None:
        observer = self._observer
        observer.forbid(
            line,
            "unblocks-again",
            observer.shown(line, "send_unblock").picks & ~self._unblocks(line),
            f"{line} is unblocked without using up both its windows (junction rule 1)",
        )
        words = "the post in rear having blocked (junction rules 1, 7)"
        self._watch_window(line, Window.PASSING, self._received(line, "block"), words)
        unblocked, window = observer.relay(line, "unblocked"), self._free(line, Window.UNBLOCKING)
        unexpected = self._received(line, "block") & self._free(line, Window.PASSING).was_up
        observer.forbid(
            line,
            "ignores-train",
            unexpected & (window.up | observer.shown(line, "send_unblock").picks),
            f"{line} is or can be unblocked, though a train that was not expected is blocked into it",
        )
        unblocked.wire(
            self._unblocks(line) | unblocked.was_up & window.down & ~unexpected,
            f"{line} was unblocked for one train, and its window has not come free since",
        )
        behind_its_train = parallel(
            self._blocks(lever.destination) & self._came_by(lever, unblocked) for lever in line.levers_out
        )
        words = "this post having blocked behind its train (junction rules 1, 4 to 7)"
        self._watch_window(line, Window.UNBLOCKING, behind_its_train, words)

    def _came_by(self, lever: Lever, unblocked: Relay) -> Network:
        # Rules 4 to 6 are the relay design. The older ones never promised them, and answer to the trains.
        if self._manual.design is not Design.RELAYS:
            return CLOSED
        observer = self._observer
        cleared, came = observer.relay(lever, "cleared"), observer.relay(lever, "came")
        cleared.wire(
            observer.relay(lever, "held").up & (observer.off[lever.signal].up | cleared.was_up),
            f"{lever.signal} has cleared for the route that {lever} holds",
        )
        all_four = unblocked.up & self._over(lever).up & cleared.up & self._reaches_rail(lever)
        came.wire(
            (all_four | came.was_up & unblocked.up) & ~self._blocks(lever.destination),
            f"a train has come by {lever}, and has not been blocked behind",
        )
        return came.was_up

    def watch_ahead(self, line: ManualLine) -> None:
        observer = self._observer
        words = "the post ahead having unblocked it (junction rules 2, 7)"
        self._watch_window(line, Window.BLOCK, self._received(line, "unblock"), words)
        observer.forbid(
            line,
            "blocks-unseen",
            observer.shown(line, "send_block").picks & ~self._blocks(line),
            f"the post ahead is told that {line} is blocked, and it is not (junction rule 1)",
        )
        observer.forbid(
            line,
            "blocks-early",
            self._blocks(line) & parallel(self._over(each).up for each in line.levers_in),
            f"{line} is blocked while a lever towards it is over (junction rule 3)",
        )
        used = observer.relay(line, "used")
        clears = parallel(observer.off[each.signal].picks & self._over(each).up for each in line.levers_in)
        used.wire(
            clears | used.was_up & self._free(line, Window.BLOCK).up,
            f"a signal has cleared on this unblocking of {line}",
        )
        observer.forbid(
            line,
            "clears-twice",
            clears & used.was_up,
            f"a signal clears a second time on one unblocking of {line} (junction rule 2)",
        )

    def watch_signal(self, signal: Signal, levers: list[Lever], released: Relay) -> None:
        observer, off, holds = self._observer, self._observer.off[signal], self._manual.holds_routes

        def is_safe(lever: Lever) -> Network:
            points = series(observer.home(point, to) for point, to in lever.positions.items())
            is_unused = observer.relay(lever, "held").up & observer.clear[lever.rail].up if holds else CLOSED
            return self._over(lever).up & points & is_unused & self._free(lever.destination, Window.BLOCK).up

        for function, network, words in (
            ("malformed", off.up & observer.heads[signal].red, "and red at once"),
            ("unreleased", off.up & released.down, "before the release has run out (NX-15)"),
            (
                "unasked",
                off.picks & ~self._pressed(signal, "clear") | off.up & observer.input(signal, "ask-stop").up,
                "without being cleared, or after being put to stop",
            ),
            (
                "no-route",
                off.up & ~parallel(map(is_safe, levers)),
                "without an unblocking, a held route, its points and a clear rail (junction rules 2, 3)",
            ),
        ):
            observer.forbid(signal, function, network, f"{signal} is off {words}")

    def watch_lever(self, lever: Lever) -> None:
        observer, over = self._observer, self._over(lever)
        observer.forbid(
            lever,
            "conflicts",
            over.up & parallel(self._over(rival).up for rival in lever.rivals),
            f"{lever} is over together with one whose route it meets",
        )
        observer.forbid(
            lever,
            "unlocked",
            over.up & parallel(map(observer.loose, lever.positions)),
            f"{lever} is over while one of its points is free or runs (junction rule 2)",
        )
        if not self._manual.holds_routes:
            return
        held, reached = observer.relay(lever, "held"), observer.relay(lever, "reached")
        reached.wire(
            held.was_up & (self._reaches_rail(lever) | reached.was_up),
            f"a train has reached the rail of {lever}",
        )
        has_passed = reached.was_up & observer.clear[lever.rail].up
        unsealed = self._pressed(lever, "unseal") & observer.off[lever.signal].was_down
        held.wire(over.picks | held.was_up & ~(has_passed | unsealed), f"the route of {lever} must be held")
        observer.forbid(
            lever,
            "let-go",
            held.up & over.down,
            f"{lever} goes back before the whole train has passed the rail, with no seal (junction rule 3)",
        )
