"""Says from the plant and the plan whether the railway permits too much. It never sees a relay."""

from collections.abc import Iterator

from hil_rig.faults.judge import lineside, signals
from hil_rig.faults.judge.aspects import Lookout
from hil_rig.faults.judge.authorities import Authorities
from hil_rig.faults.judge.hazard import Hazard
from hil_rig.faults.judge.roads import Roads
from hil_rig.plant.plant import Plant

REACTION_TIME = 1000
_TOLD_BY_THE_PLANT = {
    "supplies meet": "wire",
    "wrong voltage": "wire",
    "unequal parts": "wire",
    "switches above": "wire",
    "driven two ways": "wire",
    "contactors": "point",
    "moves with": "point",
    "reaches": "road",
}


class Judge:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.lookout = Lookout(plant)
        self.authorities = Authorities(plant, self.lookout)
        self.roads = Roads(plant)
        self.wrong_side: Hazard | None = None
        """The first hazard that outlasted the reaction time, or the first accident."""
        self.longest = 0
        """The longest that a hazard has lasted."""
        self.open: dict[Hazard, int] = {}
        """The present hazards, each with the last time at which it was not yet so."""
        self._looked_at = plant.now
        self._scene: object = None
        self._of_signals: list[Hazard] = []

    def look(self) -> None:
        plant, before, self._looked_at = self._plant, self._looked_at, self._plant.now
        self.lookout.look()
        self.authorities.look()
        accidents = [*self.authorities.accidents(), *self.roads.look()]
        seen = dict.fromkeys((*self._judge_signals(), *self.roads.hazards()), plant.now)
        seen.update(lineside.cab_codes(plant, self.lookout))
        self.open = {hazard: self.open.get(hazard, before) for hazard in seen}
        for hazard, since in self.open.items():
            self.longest = max(self.longest, seen[hazard] - since)
            if seen[hazard] - since > REACTION_TIME:
                accidents.append(hazard)
        self.wrong_side = self.wrong_side or next(iter(accidents), None) or next(self._incidents(), None)

    def _judge_signals(self) -> list[Hazard]:
        plant, lookout, authorities = self._plant, self.lookout, self.authorities
        if (scene := (lookout.changes, authorities.changes)) != self._scene:
            self._scene = scene
            self._of_signals = [
                *signals.hazards(plant, lookout, authorities),
                *lineside.hazards(plant, lookout, authorities),
            ]
        return self._of_signals

    def _incidents(self) -> Iterator[Hazard]:
        for incident in self._plant.incidents:
            kinds = (kind for words, kind in _TOLD_BY_THE_PLANT.items() if words in incident)
            yield Hazard(next(kinds, "collision"), incident)
