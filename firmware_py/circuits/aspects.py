"""What a signal shows beyond yellow: green, speeds and numbers (NX-16, 18, 19, 22; NX course VI.1, VII.3).

Speeds are in tens of km/h, as the number box shows them. For each speed in the plan there is a
contact that is closed while a route allows *more* than that, so an open wire means the lowest.

Wired after the white lights, and before the circuits that read `site.allows_more_than`.
"""

from collections.abc import Callable

from firmware_py.circuits.block import line_relay, may_run
from firmware_py.circuits.lamp_proving import is_sound
from firmware_py.circuits.signal_control import not_held_at
from firmware_py.circuits.site import Site
from firmware_py.plan.model import Exit, FarEnd, Passage, Signal, Way
from firmware_py.plan.routes import ends_from
from firmware_py.plan.schema import Mode
from firmware_py.plan.speeds import GREEN_FLASHING, deciding_end, speeds_of, tens_of
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, parallel, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Feed, Role

_NO_NEXT_SIGNAL = "the {} ends at an exit or buffer, so yellow is the best it can give"

_Above = dict[int, Network]


def wire(site: Site) -> None:
    entrances = site.plan.entrances
    far_speeds = (end.speeds for end in site.plan.far_ends)
    speeds = sorted(set[int]().union(*map(speeds_of, entrances), *far_speeds))
    by_points = {speed: _chain_of_points(site, speed) for speed in speeds}
    for signal in site.plan.signals.values():
        above = {speed: by_points[speed].get(signal, CLOSED) for speed in speeds}
        site.allows_more_than[signal] = _allowed(site, signal, above, speeds_of(signal))
    by_next = {speed: _chain_of_next_signal(site, speed) for speed in speeds}
    next_is_clear = _chain_of_next_aspect(site)
    for signal in site.plan.signals.values():
        s = site[signal]
        if main := signal.main:
            # Its number stays lit behind the train, until that passes the main signal (line rule 2).
            announces = may_run(site, signal.beyond, signal.heading) & site[main].HR.up
            _show(site, signal, announces, site.allows_more_than[main], site.clear(signal.between))
        elif signal.block:
            end = signal.block.end
            ahead = {speed: allows_more(site, end, speed) for speed in speeds}
            _show(site, signal, s.HR.up & is_clear(site, end), ahead)
        else:
            better = s.HR.up & not_held_at(site, signal, "yellow") & next_is_clear[signal]
            ahead = {speed: by_next[speed][signal] for speed in speeds}
            _show(site, signal, better if signal.allows(Mode.NORMAL) else OPEN, ahead)


def _show(site: Site, signal: Signal, better: Network, ahead: _Above, for_green: Network = CLOSED) -> None:
    """`better` is closed while the next signal allows more than plain yellow."""
    s, own = site[signal], site.allows_more_than[signal]
    words: dict[str, Network] = {"dark": s.EKR.up} if signal.options.proved else {}
    if better is not OPEN:
        words |= _yellow_with_number(site, signal, better, own, ahead, _next_speeds(signal))
        words |= _green(site, signal, better & for_green, own, ahead, speeds_of(signal))
    if signal.is_distant:
        # Yellow is its most restrictive aspect, and burns with every relay down.
        s.output("yellow", Role.PROTECTS, s.DR.down, given_up="it is dark at yellow")
        s.state("signal", "yellow", words)
        return
    s.HER.wire(s.HR.up & (s.DR.down if "DR" in s else CLOSED), f"{signal} shows steady yellow")
    if "DR" not in s:
        s.HER.when_up(Words(_NO_NEXT_SIGNAL.format("block" if signal.block else "route"), see=s.HR.up))
    s.output("yellow", Role.PERMITS, s.HER.up, given_up="it is dark at yellow")
    words["yellow"] = s.HER.up
    if signal.is_controlled:
        flashes = s["GFR" if "GFR" in s else "GR"].up
        on_sight = Feed(flashes, rate=int(signal.options.on_sight_rate))
        s.output("yellow", Role.PERMITS, on_sight, given_up="it is dark at yellow and on sight")
        words["yellow-flashing"] = flashes
    if white := [s[function].up for function in ("GWR", "SWR") if function in s]:
        s.output("white", Role.PERMITS, *white, given_up="it is dark at white")
        words["white"] = parallel(white)
    s.state("signal", "red", words)


def is_clear(site: Site, end: Signal | Exit | None) -> Network:
    end = deciding_end(end)
    if isinstance(end, Signal):
        return CLOSED if end.is_distant else site[end].HR.up
    if end is None or not end.counts_as_clear:
        return OPEN
    return site[end.line].KHPR.up if isinstance(end, FarEnd) else CLOSED


def allows_more(site: Site, end: Signal | Exit | None, speed: int) -> Network:
    end = deciding_end(end)
    if isinstance(end, FarEnd):
        return series(site[end.line][f"KV{lower}PR"].up for lower in end.speeds if lower <= speed)
    return site.allows_more_than[end][speed] if isinstance(end, Signal) else CLOSED


def _ends(signal: Signal) -> list[Signal | Exit | None]:
    if signal.main:
        return [signal.main]
    return [deciding_end(end) for end in ([signal.block.end] if signal.block else ends_from(signal))]


def _next_speeds(signal: Signal) -> set[int]:
    return {speed for end in _ends(signal) for speed in speeds_of(end)}


def _chain_of_next_aspect(site: Site) -> dict[Signal, Network]:
    def through(passage: Passage, beyond: dict[Way, Network]) -> Network:
        return parallel(site.detected(way) & chain for way, chain in beyond.items())

    line_relays: dict[Signal | Exit, Network] = {
        departure: line_relay(site, departure, "XDR").wire(clear, f"the first signal of {line} is not red").up
        for line in site.plan.lines.values()
        for departure in line.departures.values()
        if isinstance(clear := is_clear(site, departure), Contact)
    }
    return site.chain_back(
        "DPR",
        "the next signal shows yellow or better",
        site.plan.entrances,
        through,
        lambda end: line_relays.get(end, is_clear(site, end)),
        Words(_NO_NEXT_SIGNAL.format("route"), hides=True, is_last_resort=True),
        Words("what comes next counts as clear", weight=Weight.BACKGROUND, is_last_resort=True),
    )


def _unless_turned_away(
    site: Site, allows: Callable[[Way], bool] = lambda way: True
) -> Callable[[Passage, dict[Way, Network]], Network]:
    return lambda passage, beyond: series(
        site.turned_away(way) | (chain if allows(way) else OPEN) for way, chain in beyond.items()
    )


def _chain_of_points(site: Site, speed: int) -> dict[Signal, Network]:
    coil = _unless_turned_away(site, lambda way: (tens := tens_of(way)) is None or tens > speed)
    purpose = f"the points from here allow more than {speed}0 km/h"
    slow = Words(f"a point in the route allows no more than {speed}0 km/h", hides=True)
    return site.chain_back(
        f"V{speed}PR",
        purpose,
        site.plan.entrances,
        coil,
        lambda end: CLOSED,
        slow,
        aside(purpose, hides=True),
    )


def _chain_of_next_signal(site: Site, speed: int) -> dict[Signal, Network]:
    purpose = f"the next signal's route allows more than {speed}0 km/h"
    return site.chain_back(
        f"VA{speed}PR",
        purpose,
        site.plan.entrances,
        _unless_turned_away(site),
        lambda end: allows_more(site, end, speed),
        Words(f"the next signal allows no more than {speed}0 km/h", hides=True),
        aside(purpose, hides=True),
    )


def _exactly(speed: int, above: _Above) -> Network:
    return ~above[speed] & series(contact for lower, contact in above.items() if lower < speed)


def _allowed(site: Site, signal: Signal, above: _Above, speeds: set[int]) -> _Above:
    """Without its number, flashing green means 40, and the signal in rear must know that."""
    numbers_work = series(
        is_sound(site, signal, f"number_{speed}") | ~_exactly(speed, above)
        for speed in sorted(speeds)
        if speed > GREEN_FLASHING and _can_show_green(signal)
    )
    return {
        speed: contact & numbers_work if speed >= GREEN_FLASHING else contact
        for speed, contact in above.items()
    }


def _can_show_green(signal: Signal) -> bool:
    ends = filter(None, _ends(signal))
    return signal.allows(Mode.NORMAL) and any(isinstance(end, Signal) or end.counts_as_clear for end in ends)


def _yellow_with_number(
    site: Site, signal: Signal, better: Network, own: _Above, ahead: _Above, next_speeds: set[int]
) -> dict[str, Network]:
    s, words = site[signal], dict[str, Network]()
    for speed in sorted(next_speeds):
        is_double = speed == signal.options.double_yellow
        part, function = ("second_yellow", "HDR") if is_double else (f"number_{speed}", f"GA{speed}R")
        lamp = s[function].wire(
            better & _exactly(speed, ahead) & own[speed] & is_sound(site, signal, part),
            f"{signal} orders braking to {speed}0 km/h",
        )
        s.output(part, Role.PERMITS, lamp.up)
        words["yellow-yellow" if is_double else f"yellow-{speed}"] = lamp.up
    return words


def _green(
    site: Site, signal: Signal, better: Network, own: _Above, ahead: _Above, speeds: set[int]
) -> dict[str, Network]:
    s, words = site[signal], dict[str, Network]()
    full_speed = series(own.values())
    # Below 40, flashing green without its number would promise too much.
    may_flash = site.post.CFBPR.up & series(
        is_sound(site, signal, f"number_{speed}") | ~_exactly(speed, own)
        for speed in sorted(speeds)
        if speed < GREEN_FLASHING
    )
    next_is_no_slower = series(ahead[speed] | ~own[speed] for speed in own)
    s.DR.wire(
        better & next_is_no_slower & (full_speed | may_flash) & is_sound(site, signal, "green"),
        f"{signal} shows green",
    )
    s.DR.when_down(Words(hides=True))
    given_up = "it is dark at green"
    if not speeds:
        s.output("green", Role.PERMITS, s.DR.up, given_up=given_up)
        return {"green": s.DR.up}
    s.DER.wire(s.DR.up & full_speed, f"{signal} shows steady green")
    s.DFR.wire(s.DR.up & ~full_speed, f"{signal} shows flashing green")
    s.output("green", Role.PERMITS, s.DER.up, Feed(s.DFR.up, rate=75), given_up=given_up)
    for speed in sorted(speeds - {GREEN_FLASHING}):
        lamp = s[f"G{speed}R"].wire(s.DR.up & _exactly(speed, own), f"{signal} allows {speed}0 km/h")
        given_up_below = "flashing green will promise 40 km/h" if speed < GREEN_FLASHING else None
        s.output(f"number_{speed}", Role.PERMITS, lamp.up, given_up=given_up_below)
        words[f"green-flashing-{speed}"] = lamp.up
    return words | {"green-flashing": s.DFR.up, "green": s.DER.up}
