"""The track that each train has been given, and so may rely on (NX-10, NX-12)."""

from collections.abc import Iterator
from dataclasses import dataclass

from firmware_py.plan.model import Leg, PointEnd, Rail, Section, Signal
from hil_rig.faults.judge.aspects import Lookout, Meaning, Stretch
from hil_rig.faults.judge.hazard import Hazard
from hil_rig.plant.plant import Plant
from hil_rig.plant.train import Train

_EMERGENCY_BRAKING = 2.0


@dataclass
class Grant:
    """A train has passed this signal off, or has seen it off from too near to stop."""

    signal: Signal
    stretch: Stretch
    is_on_sight: bool
    is_entered: bool = False


class Authorities:
    def __init__(self, plant: Plant, lookout: Lookout) -> None:
        self._plant, self._lookout = plant, lookout
        self.grants: dict[Train, list[Grant]] = {}
        self.changes = 0
        """Counts each change of where the trains are, and of what they were given."""
        self._places: object = None
        self._homes = lookout.homes

    def look(self) -> None:
        trains = self._plant.trains.values()
        self.grants = {train: self._renewed(train) for train in trains}
        places = [
            (train.rails[0], train.rails[-1], train.speed > 0, [each.signal for each in grants])
            for train, grants in self.grants.items()
        ]
        if places != self._places:
            self._places, self.changes = places, self.changes + 1

    def ahead(self, train: Train, grant: Grant) -> list[Rail]:
        rails, head = grant.stretch.rails, train.rails[-1]
        return rails[rails.index(head) + 1 :] if head in rails else rails

    def sections_ahead(self, train: Train, grant: Grant) -> set[Section]:
        return {rail.section for rail in self.ahead(train, grant) if rail.section} - train.sections

    def relied_on(self) -> dict[PointEnd, Train]:
        """The points under a train, those ahead of it on its way, and those that guard its flank."""
        ends: dict[PointEnd, Train] = {}
        for train, grants in self.grants.items():
            for grant in grants:
                ahead = self.sections_ahead(train, grant)
                legs = [leg for leg in grant.stretch.legs if leg.end.section in ahead]
                ends |= {end: train for leg in legs for end in _with_its_guards(leg)}
            ends |= {end: train for section in train.sections for end in section.point_ends}
        return ends

    def accidents(self) -> Iterator[Hazard]:
        """Blades that a motor has just taken from home. No reaction time helps the train then."""
        before, self._homes = self._homes, self._lookout.homes
        if before is self._homes:
            return
        for end, train in self.relied_on().items():
            if before[end] and not self._homes[end] and self._plant.blades[end].motor:
                yield Hazard("point", f"{end} is driven under or ahead of train {train.name}")

    def _renewed(self, train: Train) -> list[Grant]:
        head, grants = train.rails[-1], []
        for grant in self.grants.get(train, ()):
            is_within = head in grant.stretch.rails
            if is_within or (not grant.is_entered and train.speed > 0):
                grant.is_entered = is_within
                grants.append(grant)
        if (signal := self._next_signal(train)) and all(each.signal is not signal for each in grants):
            aspect = self._lookout.aspects[signal]
            # In a shunting area the driver looks at the points himself.
            is_shunting = aspect.is_white and any(
                signal in each.signals for each in self._plant.plan.areas.values()
            )
            if aspect.meaning >= Meaning.ON_SIGHT and not is_shunting:
                grants.append(Grant(signal, self._lookout.beyond(signal), aspect.meaning is Meaning.ON_SIGHT))
        return grants

    def _next_signal(self, train: Train) -> Signal | None:
        """If the train is too near to stop before it, or will be at the next look."""
        reach, head = train.speed**2 / (2 * _EMERGENCY_BRAKING) + train.speed / 4, train.rails[-1]
        reach -= head.length - train.head
        if reach <= 0 or head.signal:
            return head.signal if reach > 0 else None
        for rail in self._lookout.after(head).rails:
            if (reach := reach - rail.length) <= 0:
                break
            if rail.signal:
                return rail.signal
        return None


def _with_its_guards(leg: Leg) -> list[PointEnd]:
    return [leg.end, *(end for point in leg.end.requires.get(leg.position, {}) for end in point.ends)]
