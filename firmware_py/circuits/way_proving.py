"""Proves the way from each signal to its end (NX-3, 14, 16, 17, 22, crossing rule 8; NX course VI.1).

Two chains run back from the end of the route, as the book's double end feed does. GPR proves all that
a movement on sight needs; HPR adds what yellow needs.
"""

from collections import defaultdict
from functools import partial

from firmware_py.circuits.block import line_relay, may_be_approached
from firmware_py.circuits.catenary_routes import wire_allows
from firmware_py.circuits.crossing_delay import need_not_wait
from firmware_py.circuits.crossing_keys import will_announce
from firmware_py.circuits.flank_protection import flanks_are_closed
from firmware_py.circuits.hand_points import hand_points_are_locked
from firmware_py.circuits.lost_trains import no_train_is_lost
from firmware_py.circuits.route_rules import is_allowed
from firmware_py.circuits.shunting import not_released
from firmware_py.circuits.site import Site
from firmware_py.plan.model import Departure, Exit, Passage, Section, Signal, Way
from firmware_py.plan.routes import ways_from
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.relay.rack import Weight, Words

_Exceptions = dict[tuple[Passage, Passage], Network]


def wire(site: Site) -> None:
    for consent in site.plan.consents.values():
        purpose = f"{consent} is given"
        site[consent].field_input("CR", "given", purpose, at_rest=True, given_up="it always counts as given")
        site[consent].CR.when_down(Words(f"{consent} has not been given"))
    same_route = _same_route(site)
    fly_shunt = _fly_shunting(site)

    def on_sight(passage: Passage, beyond: dict[Way, Network]) -> Network:
        excepted = {
            rival: same_route.get((passage, rival), OPEN) | fly_shunt.get((passage, rival), OPEN)
            for rival in passage.rivals
        }
        # On sight may meet a train where it stands, but not in a section that it is about to enter.
        no_train_is_coming = series(site[rival].SR.up | exception for rival, exception in excepted.items())
        return (
            (site[passage.section].TLR.down if passage.section.point_ends else CLOSED)
            & series(site[rival].ZPR.up | exception for rival, exception in excepted.items())
            & (no_train_is_coming | site[passage.section].TPR.down)
            & _no_route_is_fouled(site, passage.section, "ZPR")
            & not_released(site, passage.section)
            & parallel(_way_on_sight(site, way) & chain for way, chain in beyond.items())
        )

    def yellow(passage: Passage, beyond: dict[Way, Network]) -> Network:
        return (
            site[passage.section].TPR.up
            & series(site[rival].SR.up | same_route.get((passage, rival), OPEN) for rival in passage.rivals)
            & _no_route_is_fouled(site, passage.section, "SR")
            & parallel(
                site.detected(way) & site.clear(way.fouling) & _no_route_in(site, way.fouling, "SR") & chain
                for way, chain in beyond.items()
            )
        )

    signals = site.plan.entrances
    purpose = "the way from here is locked and detected, and no route opposes it"
    locked = site.chain_back("GPR", purpose, signals, on_sight, partial(may_be_approached, site))
    clear = site.chain_back(
        "HPR",
        "the way from here is clear, and no train opposes it",
        signals,
        yellow,
        partial(_first_block_is_clear, site),
    )
    for signal in signals:
        s = site[signal]
        s.GPR.wire(
            locked[signal]
            & site.consent(signal)
            & need_not_wait(site, signal)
            & is_allowed(site, signal)
            & wire_allows(site, signal)
            & site.post.OCR.up
            & site.post.STR.up,
            f"the way from {signal} is proved",
        )
        s.GHR.wire(
            s.GZR.up & s.GPR.up & clear[signal] & no_train_is_lost(site, signal.rear),
            f"the route from {signal} is proved and clear",
        )
        s.GHR.when_up(
            Words(f"the route from {signal.name} is set, locked and clear", weight=Weight.BACKGROUND)
        )


def _first_block_is_clear(site: Site, end: Signal | Exit) -> Network:
    return line_relay(site, end, "XHR").up if isinstance(end, Departure) else CLOSED


def _way_on_sight(site: Site, way: Way) -> Network:
    roads = series(will_announce(site, road, heading) for road, heading in way.roads)
    beside = flanks_are_closed(site, way) & hand_points_are_locked(site, way)
    no_shunting = series(not_released(site, section) for section in way.fouling)
    return site.detected(way) & _no_route_in(site, way.fouling, "ZPR") & roads & beside & no_shunting


def _no_route_in(site: Site, sections: list[Section], function: str) -> Network:
    return series(site[passage][function].up for section in sections for passage in section.passages)


def _no_route_is_fouled(site: Site, section: Section, function: str) -> Network:
    """No route runs over a point that a vehicle in this section would foul."""
    neighbours = dict.fromkeys(end.section for end, _ in section.fouls)
    return series(
        site[passage][function].up | site.turned_away(way)
        for neighbour in neighbours
        for passage in neighbour.passages
        for way in passage.ways
        if section in way.fouling
    )


def _same_route(site: Site) -> _Exceptions:
    """A route that comes through one section twice, as on a figure of eight, is not its own rival."""
    exceptions: _Exceptions = defaultdict(lambda: OPEN)
    for passage in site.plan.passages:
        reached = {way.to for way in ways_from(passage)} if passage.rivals else set()
        if again := [rival for rival in passage.rivals if rival in reached]:
            leads = site.leads_from(passage)
            for rival in again:
                exceptions[passage, rival] |= leads.get(rival, OPEN)
                exceptions[rival, passage] |= leads.get(rival, OPEN)
    return exceptions


def _fly_shunting(site: Site) -> _Exceptions:
    """The two signals of a pair may oppose each other, unless one has been set for more than on sight."""
    pairs = {signal: signal.fly_shunt for signal in site.plan.entrances if signal.fly_shunt}
    leads = {signal: site.leads_from(signal.first) for signal in pairs}
    exceptions: _Exceptions = defaultdict(lambda: OPEN)
    for signal, partner in pairs.items():
        s = site[signal]
        s.GZSR.wire(
            s.GZR.up | s.GZSR.was_up & s.ASR.was_down, f"a normal route from {signal} is set or timing"
        )
        both_on_sight = s.GZSR.down & site[partner].GZSR.down
        for passage, from_signal in leads[signal].items():
            for rival in {way.opposite: None for way in passage.ways}:
                if rival in leads[partner]:
                    exceptions[passage, rival] |= both_on_sight & from_signal & leads[partner][rival]
    return exceptions
