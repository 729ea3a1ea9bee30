"""Keeps a section occupied when its train vanishes, until the sealed release (`hold_lost_trains`).

A train that skips a section vanishes from the one before it, so one circuit serves for both.
"""

from firmware_py.circuits.site import LETTER, WAY, Site
from firmware_py.plan.joints import Joint, joints_of
from firmware_py.plan.model import Leg, Position, Section
from firmware_py.plan.schema import Heading, Mode
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.relay.rack import Words, aside
from firmware_py.relay.terminals import Role

_Joints = dict[Section, list[Joint]]


def wire(site: Site) -> None:
    plan, post = site.plan, site.post
    if not plan.options.hold_lost_trains:
        return
    # Track relays neither drop nor pick up together with their supply.
    post.TKPR.wire(post.TKR.up, "the track relays have settled", pickup=site.timing.track_pickup)
    joints = joints_of(plan)
    for section in plan.sections.values():
        track = site[section]
        track.TDR.wire(track.TR.up & post.POR.up, f"{section} reads clear", pickup=site.timing.track_pickup)
        if plan.follows_trains_in(section):
            _follow(site, joints, section)
            _hold(site, section)


def no_train_is_lost(site: Site, section: Section | None) -> Network:
    return site[section].TMR.down if section and site.plan.follows_trains_in(section) else CLOSED


def _follow(site: Site, joints: _Joints, section: Section) -> None:
    track = site[section]
    stays = series(
        ~_may_leave(site, joints, section, joint, number) for number, joint in enumerate(joints[section], 1)
    )
    # A siding need have no detection, and a detector loses a train that has no power.
    stays &= series(site[siding].WLR.up for siding in section.sidings)
    stays &= series(site[signal].SSR.was_up for signal in section.stops)
    track.TASR.wire(
        site.post.TKPR.up & (track.TR.down | track.TASR.was_up & track.TDR.was_down & stays),
        f"a train was seen in {section}, and has not been seen to leave",
    )


def _hold(site: Site, section: Section) -> None:
    track = site[section]
    # A scan late, since the sealed release itself waits on the repeater that this holds down.
    is_unsealed = track.TNSR.was_up & site.post.NTER.was_up
    track.TMR.wire(
        track.TASR.up & track.TDR.up | track.TMR.was_up & ~is_unsealed, f"a train has vanished from {section}"
    )
    track.output("lost_lamp", Role.INDICATES, track.TMR.up)
    track.state("lost-train", "off", {"on": track.TMR.up})
    lost = f"a train has vanished from {section}, or skipped the next section"
    track.TMR.when_up(
        Words(f"{lost}; the sealed release is timing", track.TNSR.up, timers=(site.post.NTER,)),
        Words(f"{lost}; find it, then give unseal {section.name}"),
    )
    track.TMR.when_down(aside(f"no train has vanished from {section}"))


def _may_leave(site: Site, joints: _Joints, section: Section, joint: Joint, number: int) -> Network:
    if joint.beyond is None:
        takes_it = ~_must_run_on(site, joints, section, joint.heading.opposite)
    else:
        takes_it = site[joint.beyond].TR.down & ~_is_followed(site, joints, section, joint, number)
    return _lies_open(site, joint) & takes_it


def _must_run_on(site: Site, joints: _Joints, section: Section, inwards: Heading) -> Network:
    """An exit does not account for a train that has only just come in by it, if that train is expected."""
    track = site[section]
    is_expected = _direction(site, section, inwards) | parallel(
        site[signal][request].up
        for signal in site.plan.entrances
        if signal.rear is section and signal.options.facing is inwards
        for mode, request in ((Mode.NORMAL, "GLPR"), (Mode.ON_SIGHT, "GGLPR"))
        if signal.allows(mode)
    )
    if is_expected is OPEN:
        return OPEN
    if "TBSR" not in track:
        track.TBSR.wire(
            (track.TDR.drops | track.TBSR.was_up) & ~_train_beyond(site, joints[section]),
            f"the train in {section} came from outside, and has reached no other section",
        )
    return track.TBSR.up & is_expected


def _is_followed(site: Site, joints: _Joints, section: Section, joint: Joint, number: int) -> Network:
    """A second train that closes up on a line does not account for the first."""
    assert joint.beyond
    farther = [each for each in joints[joint.beyond] if each.heading is joint.heading]
    comes = _direction(site, joint.beyond, joint.heading.opposite) & _train_beyond(site, farther)
    if comes is OPEN:
        return OPEN
    track, rear = site[section], site[joint.beyond]
    stick = track[f"TF{number}SR"]
    return stick.wire(
        track.TASR.was_up & rear.TDR.down & (rear.TDR.was_up & comes | stick.was_up),
        f"the train in {joint.beyond} follows the one in {section}",
    ).up


def _train_beyond(site: Site, joints: list[Joint]) -> Network:
    return parallel(_lies_open(site, each) & site[each.beyond].TDR.down for each in joints if each.beyond)


def _direction(site: Site, section: Section, heading: Heading) -> Network:
    return site[section.line][f"{WAY[heading]}FR"].was_up if section.line else OPEN


def _lies_open(site: Site, joint: Joint) -> Network:
    return series(_may_lie(site, leg) for leg in joint.legs)


def _may_lie(site: Site, leg: Leg) -> Network:
    """The blades decide, not the command: a train also follows a point that was cranked or trailed."""
    if siding := site.plan.sidings.get(leg.end.name):
        return site[siding].WLR.down if leg.position is Position.REVERSE else CLOSED
    end = site[leg.end]
    return end[f"{LETTER[leg.position.other]}WPR"].was_down | end[f"{LETTER[leg.position]}WPR"].was_up
