"""Notices a signal lamp that is fed but draws no current, or the reverse (NX-22). Wired after the lamps."""

from firmware_py.circuits.site import Site
from firmware_py.plan.model import Signal
from firmware_py.relay.contacts import CLOSED, Network, series
from firmware_py.relay.rack import Words, aside

_LONGER_THAN_HALF_A_FLASH = 700
_LAMPS = ("red", "yellow", "second_yellow", "green", "number")


def is_sound(site: Site, signal: Signal, part: str) -> Network:
    if not signal.options.proved:
        return CLOSED
    # No aspect clears without yellow, and only red outweighs a lamp that cannot be put out.
    return site[signal][f"ECR({part})"].up & (site[signal].ENR.up if part == "yellow" else CLOSED)


def is_lit(site: Site, signal: Signal | None) -> Network:
    return site[signal].EKR.down if signal and signal.options.proved else CLOSED


def wire(site: Site) -> None:
    for signal in site.plan.signals.values():
        if signal.options.proved:
            _prove(site, signal)


def _prove(site: Site, signal: Signal) -> None:
    s, lowest = site[signal], "yellow" if signal.is_distant else "red"
    at_rest = site[signal.main].HR.was_down if signal.main else s.GHR.was_down
    no_route = at_rest & (s.GGZR.was_down if signal.is_controlled else CLOSED)
    obey = []
    for part, output in s.outputs.items():
        if not part.startswith(_LAMPS):
            continue
        current = s.field_input(
            f"ER({part})",
            f"{part}_proof",
            f"current flows in the {part} lamp of {signal}",
            at_rest=True,
            given_up="a failure of this lamp is not noticed",
        )
        sound = s[f"ECR({part})"]
        unlit = series(~feed.contact.a_scan_ago for feed in output.feeds)
        # A failed lamp is tried again only for the next train, or the aspect would flicker.
        may_be_tried = CLOSED if part == lowest else sound.was_up | no_route
        sound.wire(
            current.up | unlit & may_be_tried,
            f"the {part} lamp of {signal} has not failed",
            release=_LONGER_THAN_HALF_A_FLASH,
        )
        lamp = f"the {part.replace('_', ' ')} lamp of {signal}"
        sound.when_up(aside(f"{lamp} works")).when_down(Words(f"{lamp} has failed"))
        if not signal.is_distant:
            obey.append(_goes_out(site, signal, part, no_route))
    if obey:
        s.ENR.wire(series(obey), f"no lamp of {signal} burns by itself").when_up(aside(s.ENR.purpose))
    shows_lowest = s.DR.was_down if signal.is_distant else s.HGPR.was_down
    s.EKR.wire(s[f"ECR({lowest})"].down & shows_lowest, f"{signal} is dark")
    s.EKR.when_up(Words(lead=f"{signal} is dark", see=s[f"ECR({lowest})"].up)).when_down(
        aside(f"{signal} is not dark")
    )


def _goes_out(site: Site, signal: Signal, part: str, no_route: Network) -> Network:
    s, lamp = site[signal], f"the {part.replace('_', ' ')} lamp of {signal}"
    current, seen_out = s[f"ER({part})"], s[f"EOR({part})"]
    # A proving input that has no wire reads as on for ever.
    seen_out.wire(current.down | seen_out.was_up, f"{lamp} has been seen without current")
    not_steady = series(~feed.contact.a_scan_ago for feed in s.outputs[part].feeds if not feed.rate)
    stray = s[f"EFR({part})"].wire(
        current.up & seen_out.up & not_steady, f"{lamp} has a false feed", pickup=_LONGER_THAN_HALF_A_FLASH
    )
    obeys = s[f"ENR({part})"]
    obeys.wire(stray.down & (obeys.was_up | no_route), f"{lamp} has not burnt by itself during this route")
    obeys.when_up(aside(obeys.purpose)).when_down(Words(f"{lamp} has burnt while it was switched off"))
    return obeys.up
