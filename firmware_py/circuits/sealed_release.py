"""Frees, after a time, the locking that a failed detector holds. One timer serves all sections."""

from firmware_py.circuits.site import Site
from firmware_py.plan.model import Section
from firmware_py.relay.contacts import CLOSED, Network, parallel, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Role

_PULSE = 300


def _can_be_unsealed(site: Site, section: Section) -> bool:
    is_apb = section.line and section.line.system == "apb"
    return bool(section.passages or section.fouls or is_apb or site.plan.follows_trains_in(section))


def unsealed(site: Site, section: Section) -> Network:
    """Closed for one scan."""
    return site[section].TNSR.up & site.post.NTER.up


def wire(site: Site) -> None:
    post, sections = site.post, [each for each in site.plan.sections.values() if _can_be_unsealed(site, each)]
    if not sections:
        return
    for section in sections:
        track = site[section]
        track.desk_input("TNPB", "ask-unseal", f"the desk asks for a sealed release of {section}")
        track.TNSR.wire(
            track.TPR.down
            & _nothing_comes(site, section)
            & _no_second_train(site, section)
            & (track.TNPB.picks | track.TNSR.was_up & post.NTER.was_down),
            f"a sealed release of {section} is timing",
        )
        track.TNSR.when_down(aside(f"no sealed release of {section} is timing", hides=True))
    post.NPR.wire(parallel(site[each].TNPB.picks for each in sections), "a sealed release is being given")
    post.NTER.wire(post.NPR.down, "the last sealed release has run out", pickup=site.timing.sealed_release)
    post.NTER.when_down(Words("the sealed release is still timing", weight=Weight.BACKGROUND))
    post.NCR.wire(post.NPR.up, "the seal counter is stepped", release=_PULSE)
    post.output("seal_counter", Role.INDICATES, post.NCR.up)


def _no_second_train(site: Site, section: Section) -> Network:
    """The release of one lost train must not cover the next. On a line no route tells that one comes."""
    track = site[section]
    return ~(track.TMR.was_up & track.TR.drops) if site.plan.follows_trains_in(section) else CLOSED


def _nothing_comes(site: Site, section: Section) -> Network:
    feeders = (way for passage in section.passages for way in site.plan.ways_to.get(passage, ()))
    return series(site[passage].ZPR.up for passage in section.passages) & series(
        site[way.passage].SR.was_up | site.turned_away(way) for way in feeders
    )
