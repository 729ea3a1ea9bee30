"""Whether a road is warned in time, and for as long as a train is on it (crossing 2, 4 and 5)."""

from collections.abc import Iterator

from firmware_py.plan.model import Crossing, Road
from firmware_py.relay.terminals import Terminal
from hil_rig.faults.judge.hazard import Hazard
from hil_rig.plant.plant import Plant
from hil_rig.plant.train import Train

_FORGIVEN = 1000


def least_warning(crossing: Crossing) -> float:
    """In milliseconds."""
    norm = (23 if len(crossing.roads) == 1 else 26) + 0.7 * crossing.options.extra_width
    return 1000 * (norm if crossing.has_booms else norm - 2)


class Roads:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._lamps = {
            crossing: [
                [Terminal("crossing", crossing.name, f"{colour}_{circuit}") for circuit in (1, 2)]
                for colour in ("red", "white")
            ]
            for crossing in plant.plan.crossings.values()
        }
        self.warning: set[Crossing] = set()
        self._spells: dict[Crossing, tuple[int, int]] = {}
        """The start and the end so far of each one's last warning."""
        self._covered: list[tuple[Train, Road]] = []

    def look(self) -> Iterator[Hazard]:
        """Yields the trains that have just reached a road too early."""
        plant, now = self._plant, self._plant.now
        if not self._lamps:
            return
        self.warning = {crossing for crossing in self._lamps if self._warns(crossing)}
        for crossing in self.warning:
            began, last = self._spells.get(crossing, (now, now))
            self._spells[crossing] = began if now - last <= _FORGIVEN else now, now
        before, self._covered = (
            self._covered,
            [
                (train, rail.road)
                for train in plant.trains.values()
                for rail in [*train.rails][:-1]
                if rail.road
            ],
        )
        for train, road in (each for each in self._covered if each not in before):
            began, last = self._spells.get(road.crossing, (now, now))
            warned = now - began if now - last <= _FORGIVEN else 0
            if warned < least_warning(road.crossing) - _FORGIVEN:
                text = f"train {train.name} reaches {road.crossing} after {warned / 1000:.1f} s of warning"
                yield Hazard("road", text)

    def hazards(self) -> Iterator[Hazard]:
        for train, road in self._covered:
            booms = self._plant.booms.get(road.crossing)
            if road.crossing not in self.warning or (booms and not booms.are_down):
                yield Hazard("road", f"{road.crossing} opens with train {train.name} on it")

    def _warns(self, crossing: Crossing) -> bool:
        (reds, whites), wires = self._lamps[crossing], self._plant.wires
        if not wires.live.isdisjoint(reds):
            return True
        return wires.live.isdisjoint(whites) and any(wires.is_lit(red, self._plant.now) for red in reds)
