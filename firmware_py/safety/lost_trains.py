"""A train leaves a section only by a way out. One that vanishes is held until the sealed release."""

from firmware_py.plan.joints import Joint, joints_of
from firmware_py.plan.model import Leg, Position, Section
from firmware_py.plan.schema import Heading, Mode
from firmware_py.relay.contacts import OPEN, Network, parallel, series
from firmware_py.relay.rack import Relay
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Observer


def watch(observer: Observer, holds: Holds) -> None:
    plan = observer.plan
    if not plan.options.hold_lost_trains:
        return
    trains = _Trains(observer)
    for section in filter(plan.follows_trains_in, plan.sections.values()):
        lost = _lost(observer, holds, section, trains.vanishes(section)).up
        # With its lamp lit a section is occupied for every other property, and holds what a train would.
        observer.forbid(
            section,
            "train-forgotten",
            lost & ~observer.fed(section, "lamp"),
            f"{section} counts as clear although a train has vanished from it",
        )
        observer.forbid(
            section,
            "loss-untold",
            lost & ~observer.fed(section, "lost_lamp"),
            f"no alarm tells that a train has vanished from {section}",
        )
    for signal in observer.off:
        if signal.rear and plan.follows_trains_in(signal.rear):
            observer.forbid(
                signal,
                "after-lost-train",
                observer.relay(signal.rear, "lost").up & observer.off_normally(signal),
                f"{signal} is off, other than on sight, although a lost train may have passed it",
            )


def _lost(observer: Observer, holds: Holds, section: Section, vanishes: Network) -> Relay:
    lost, unsealed = observer.relay(section, "lost"), observer.relay(section, "loss-unsealed")
    unsealed.wire(
        observer.clear[section].down
        & ~(lost.was_up & observer.input(section, "clear").drops)
        & (observer.input(section, "ask-unseal").picks | unsealed.was_up),
        f"{section} has been unsealed, and no other train has come into it since",
    )
    return lost.wire(
        vanishes | lost.was_up & ~(unsealed.was_up & holds.seal_run_out.a_scan_ago),
        f"a train has vanished from {section}, which has not been unsealed since",
    )


class _Trains:
    def __init__(self, observer: Observer) -> None:
        self._observer, self._joints = observer, joints_of(observer.plan)
        post = observer.plan.post
        working = observer.relay(post, "detectors-working").wire(
            observer.supply & observer.input(post, "inputs-confirmed").up,
            "the detectors are supplied and read",
        )
        self._believed = observer.relay(post, "detectors-believed").wire(
            working.up, "the detectors have had time to settle", pickup=observer.plan.timing.track_pickup
        )

    def vanishes(self, section: Section) -> Network:
        """It has read clear for `track_pickup`, and in that time no way out could have taken its train."""
        observer = self._observer
        inside, reads_clear = observer.relay(section, "holds-a-train"), observer.reads_clear[section]
        ways_out = [
            *(self._takes(section, joint, n) for n, joint in enumerate(self._joints[section], start=1)),
            *(~observer.locked_normal(siding) for siding in section.sidings),
            *(observer.shown(signal, "stop_section").was_down for signal in section.stops),
        ]
        inside.wire(
            self._believed.up
            & (self._is_seen(section) | inside.was_up & reads_clear.was_down & ~parallel(ways_out)),
            f"a train was seen in {section}, and has had no way out since",
        )
        return inside.up & reads_clear.up

    def _takes(self, section: Section, joint: Joint, number: int) -> Network:
        if joint.beyond is None:
            return self._is_open(joint) & ~self._is_awaited(section, joint.heading.opposite)
        return self._is_open(joint) & self._is_seen(joint.beyond) & ~self._follower(section, joint, number)

    def _is_awaited(self, section: Section, heading: Heading) -> Network:
        """The train came from outside, has reached no other section, and is meant to run on."""
        observer = self._observer
        signals = (s for s in observer.plan.entrances if s.rear is section and s.options.facing is heading)
        meant = self._line_runs(section, heading) | parallel(
            observer.asked(signal, Mode.NORMAL, Mode.ON_SIGHT) for signal in signals
        )
        if meant is OPEN:
            return OPEN
        came_in = observer.relay(section, "came-in")
        if came_in.coil is None:
            came_in.wire(
                (observer.reads_clear[section].drops | came_in.was_up)
                & ~self._next_to(self._joints[section]),
                f"the train in {section} came from outside, and has reached no other section",
            )
        return came_in.up & meant

    def _follower(self, section: Section, joint: Joint, number: int) -> Network:
        """On a line, what runs into the section behind a train is another train."""
        observer, rear = self._observer, joint.beyond
        assert rear
        behind = self._next_to([each for each in self._joints[rear] if each.heading is joint.heading])
        comes = self._line_runs(rear, joint.heading.opposite) & behind
        if comes is OPEN:
            return OPEN
        follower, reads_clear = observer.relay(section, f"followed.{number}"), observer.reads_clear[rear]
        return follower.wire(
            observer.relay(section, "holds-a-train").was_up
            & reads_clear.down
            & (reads_clear.was_up & comes | follower.was_up),
            f"another train has followed the one in {section} into {rear}",
        ).up

    def _next_to(self, joints: list[Joint]) -> Network:
        return parallel(
            self._is_open(joint) & self._observer.reads_clear[joint.beyond].down
            for joint in joints
            if joint.beyond
        )

    def _is_seen(self, section: Section) -> Network:
        return self._observer.input(section, "clear").down

    def _line_runs(self, section: Section, heading: Heading) -> Network:
        return self._observer.shown(section.line, f"{heading}_lamp").was_up if section.line else OPEN

    def _is_open(self, joint: Joint) -> Network:
        return series(~self._lies_against(leg) for leg in joint.legs)

    def _lies_against(self, leg: Leg) -> Network:
        observer, end = self._observer, leg.end
        if siding := observer.plan.sidings.get(end.name):
            return observer.locked_normal(siding) if leg.position is Position.REVERSE else OPEN
        this, other = (observer.input(end, f"detect_{each}") for each in (leg.position, leg.position.other))
        return other.was_up & this.was_down
