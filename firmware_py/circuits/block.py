"""Block signals, and what a starting signal knows of the line (line rules 1 to 3; block course 2, 5, 6)."""

from firmware_py.circuits import apb
from firmware_py.circuits.crossing_delay import need_not_wait
from firmware_py.circuits.crossing_keys import will_announce
from firmware_py.circuits.direction import is_known
from firmware_py.circuits.lamp_proving import is_lit, is_sound
from firmware_py.circuits.lost_trains import no_train_is_lost
from firmware_py.circuits.sidings import are_secure
from firmware_py.circuits.site import WAY, Site
from firmware_py.plan.model import Block, Departure, Exit, FarEnd, Section, Signal
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, Network, series
from firmware_py.relay.rack import Relay, Weight, Words
from firmware_py.relay.terminals import Role


def wire(site: Site) -> None:
    for line in site.plan.lines.values():
        for departure in line.departures.values():
            _line_relays(site, departure)
    for signal in site.plan.signals.values():
        if signal.block:
            _block_signal(site, signal, signal.block)


def line_relay(site: Site, departure: Departure, function: str) -> Relay:
    """They belong to the book's ghost signal, at the start of the first block."""
    return site[departure.block.line][WAY[departure.block.heading] + function]


def may_run(site: Site, first: Section, heading: Heading) -> Network:
    """The direction is that of a signal before this section."""
    if first.line is None:
        return CLOSED
    if first.line.system == "apb":
        return apb.nothing_opposes(site, first, heading)
    return site[first.line][f"{WAY[heading]}FR"].up


def may_be_approached(site: Site, end: Signal | Exit | None) -> Network:
    if isinstance(end, Departure):
        return line_relay(site, end, "XZR").up
    if isinstance(end, FarEnd):
        return site[end.line].KXZPR.up
    return is_lit(site, end) & is_lit(site, end.distant) if isinstance(end, Signal) else site.consent(end)


def may_be_entered(site: Site, block: Block) -> Network:
    """All that even a movement on sight needs."""
    return (
        are_secure(site, block.sidings)
        & series(will_announce(site, road, block.heading) for road in block.roads)
        & may_be_approached(site, block.end)
    )


def _line_relays(site: Site, departure: Departure) -> None:
    block = departure.block
    line, heading, is_apb = block.line, block.heading, block.line.system == "apb"
    direction = site[line][f"{WAY[heading]}FR"].up
    line_relay(site, departure, "XZR").wire(
        direction
        & (apb.no_train_runs(site, line, heading.opposite) if is_apb else CLOSED)
        & may_be_entered(site, block),
        f"a train may be sent {heading}wards to {line}",
    )
    nothing_opposes = may_run(site, line.in_order(heading)[0], heading) if is_apb else CLOSED
    line_relay(site, departure, "XHR").wire(
        site.clear(block.sections) & is_known(site, line) & nothing_opposes,
        f"the first block of {line} is clear {heading}wards",
    )


def _block_signal(site: Site, signal: Signal, block: Block) -> None:
    s, post = site[signal], site.post
    s.GHR.wire(
        may_run(site, signal.beyond, block.heading)
        & site.clear(block.sections)
        & no_train_is_lost(site, signal.rear)
        & may_be_entered(site, block)
        & need_not_wait(site, signal)
        & post.OCR.up
        & post.STR.up,
        f"the block of {signal} is clear, and the direction is its own",
    )
    s.HR.wire(s.GHR.up & is_sound(site, signal, "yellow"), f"{signal} shows yellow or better")
    s.HGPR.wire(s.HR.up, f"{signal} does not show red")
    s.output("red", Role.PROTECTS, s.HGPR.down, given_up="it is dark at stop")
    s.GHR.when_up(Words(s.GHR.purpose, weight=Weight.BACKGROUND))
    s.HR.when_down(Words(lead=f"{signal} is at stop", hides=True))
