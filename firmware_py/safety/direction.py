"""Line rules 5 to 7 and 9: a line has one direction, and is turned only while it is free."""

from firmware_py.plan.model import Line
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import OPEN, Network, parallel
from firmware_py.relay.rack import Relay
from firmware_py.safety.lines import Lines
from firmware_py.safety.observer import Observer


def watch(observer: Observer, lines: Lines, released: Relay) -> None:
    for line in observer.plan.lines.values():
        observer.forbid(
            line,
            "both-directions",
            observer.fed(line, "east_lamp") & observer.fed(line, "west_lamp"),
            f"{line} has both directions at once (line rule 7)",
        )
        if len(line.departures) == len(Heading):
            observer.forbid(
                line,
                "two-departures",
                lines.departing[line, Heading.EAST].up & lines.departing[line, Heading.WEST].up,
                f"routes hold {line} from both ends (line rules 5, 6)",
            )
        if line.system == "reversible" and not line.boundary:
            last = _last_of(observer, line, "ran", {to: lines.runs(line, to) for to in Heading})
            _watch_lock(observer, lines, line, last, released)
            _watch_requests(observer, lines, line, last)


def _watch_lock(
    observer: Observer, lines: Lines, line: Line, last: dict[Heading, Relay], released: Relay
) -> None:
    turned = {to: lines.runs(line, to) & last[to.opposite].was_up for to in Heading}
    locked = lines.is_in_use(line) | released.down
    observer.forbid(
        line,
        "turned-locked",
        parallel(turned[to] & (locked | lines.departing[line, to.opposite].up) for to in Heading),
        f"{line} is turned under a train, a route or an unlocked siding, or before the release (line rule 6)",
    )


def _watch_requests(observer: Observer, lines: Lines, line: Line, last: dict[Heading, Relay]) -> None:
    contacts = {to: observer.input(line, f"switch_{to}") for to in Heading}
    alone = {to: contacts[to].up & contacts[to.opposite].down for to in Heading}
    stood = _last_of(observer, line, "switch-stood", alone)
    turns = {to: alone[to] & stood[to.opposite].was_up for to in Heading}
    left_at = _last_of(observer, line, "switch-turned", turns)
    unasked = []
    for to in Heading:
        request = observer.relay(line, f"request-{to}").wire(
            observer.input(line, f"ask-{to}").picks | turns[to],
            f"{line} is asked to run {to}",
        )
        by_default = lines.once_clear[line] if to is line.normal else OPEN
        first_choice = last[to.opposite].was_down & (by_default | left_at[to].up | left_at[to].was_up)
        unasked.append(last[to].picks & ~(request.up | request.was_up | first_choice))
    observer.forbid(
        line,
        "turned-unasked",
        parallel(unasked),
        f"{line} takes a direction without a fresh request (line rules 7, 9)",
    )


def _last_of(
    observer: Observer, line: Line, function: str, signs: dict[Heading, Network]
) -> dict[Heading, Relay]:
    """Which sign was last given, so that a gap between the two hides no change."""
    last = {to: observer.relay(line, f"{function}-{to}") for to in Heading}
    for to, relay in last.items():
        relay.wire(signs[to] | relay.was_up & ~signs[to.opposite], f"{line} last {function} {to}")
    return last
