"""The ATB code of each section (line rules 12 to 15; block course, chapter 8)."""

from collections import defaultdict

from firmware_py.circuits import apb
from firmware_py.circuits.aspects import allows_more, is_clear
from firmware_py.circuits.balance import is_not_set_against
from firmware_py.circuits.sidings import are_secure
from firmware_py.circuits.site import WAY, Site
from firmware_py.plan.model import Block, Exit, Line, Section, Signal
from firmware_py.plan.schema import Heading
from firmware_py.plan.speeds import speeds_of
from firmware_py.relay.contacts import CLOSED, OPEN, Network, series
from firmware_py.relay.rack import Weight, Words
from firmware_py.relay.terminals import Feed, Role

_NEEDS_MORE_THAN = {96: 13, 120: 8, 180: 6, 220: 4}
"""Pulses a minute, from the best code down, and the speed in tens of km/h that each must exceed."""
_SWITCH_OUT, _SWITCH_IN_AT_40 = 75, 120

_Codes = dict[int, Network]


def wire(site: Site) -> None:
    coded: dict[Section, _Codes] = defaultdict(dict)
    for line in site.plan.lines.values():
        for heading, sections in line.codes.items():
            for section, kind in sections.items():
                runs = _runs(site, line, section, heading)
                for rate, network in _codes(site, line, section, heading, kind).items():
                    coded[section][rate] = coded[section].get(rate, OPEN) | runs & network
    for section, codes in coded.items():
        _key(site, section, codes)
    for section in site.plan.sections.values() if site.plan.lines else ():
        if section not in coded:
            site[section].state("code", "none", {}, is_summary=True)


def _key(site: Site, section: Section, codes: _Codes) -> None:
    track, post = site[section], site.post
    track.TCR.wire(
        track.TR.down & post.TKR.up & post.STR.up & post.OCR.up, f"a train in {section} can be given a code"
    )
    track.TCR.when_down(Words(f"there is no train in {section}", track.TR.up, hides=True))
    track.TCR.when_up(Words(f"there is a train in {section}", weight=Weight.BACKGROUND))
    relays = {
        rate: track[f"T{rate}CR"].wire(track.TCR.up & network, f"{section} carries code {rate}")
        for rate, network in codes.items()
    }
    feeds = (Feed(relay.up, rate) for rate, relay in relays.items())
    track.output("code", Role.PERMITS, *feeds)
    track.state("code", "none", {str(rate): relay.up for rate, relay in relays.items()})


def _runs(site: Site, line: Line, section: Section, heading: Heading) -> Network:
    if line.system == "apb":
        return apb.stick(site, section, heading).up & apb.no_train_runs(site, line, heading.opposite)
    return site[line][f"{WAY[heading]}FR"].up


def _codes(site: Site, line: Line, section: Section, heading: Heading, kind: str) -> _Codes:
    rates = [rate for rate, tens in _NEEDS_MORE_THAN.items() if (line.options.speed or 0) > 10 * tens]
    if kind != "signal":
        return {_SWITCH_OUT if kind == "out" else next(iter(rates), _SWITCH_IN_AT_40): CLOSED}
    block = next((block for block in line.blocks[heading] if section in block.sections), None)
    if block is None or block.end is None:
        return {}
    ahead = block.sections[block.sections.index(section) + 1 :]
    may_pass, above = _next_signal(site, block.end, ahead)
    if may_pass is OPEN or not rates:
        return {}
    way_is_clear = site[section][f"T{WAY[heading]}CPR"].wire(
        site.clear(ahead) & may_pass & _nothing_is_out_of_use(site, block, section, ahead),
        f"a train may run {heading}wards from {section} past the next signal",
    )
    codes, too_slow_for_better = {}, CLOSED
    for rate in rates:
        allowed = series(contact for tens, contact in above.items() if tens <= _NEEDS_MORE_THAN[rate])
        if too_slow_for_better is not OPEN:
            codes[rate] = way_is_clear.up & allowed & too_slow_for_better
        too_slow_for_better = ~allowed
    return codes


def _next_signal(site: Site, end: Signal | Exit, ahead: list[Section]) -> tuple[Network, dict[int, Network]]:
    """Whether it may be passed, and the speeds that it allows more than."""
    if isinstance(end, Exit):
        return is_clear(site, end), {speed: allows_more(site, end, speed) for speed in sorted(speeds_of(end))}
    if end.distant and end.distant.beyond in ahead:
        return CLOSED, {}
    return site[end].HR.up, site.allows_more_than[end]


def _nothing_is_out_of_use(site: Site, block: Block, section: Section, ahead: list[Section]) -> Network:
    roads = site.plan.roads
    keys = (site[road].NLPR.up for road in roads if road in block.roads or section in road.sections)
    balances = (
        is_not_set_against(site, road, block.heading)
        & (site[road].TSR.down if road.section in ahead else CLOSED)
        for road in roads
        if road.has_balance and not {section, *ahead}.isdisjoint(road.sections)
    )
    boundary = block.line.boundary
    far = (
        site[block.line].KCPR.up
        if boundary and (section.name, block.heading) in boundary.hindered
        else CLOSED
    )
    return are_secure(site, block.sidings) & series(keys) & series(balances) & far
