"""Shows that nothing is locked for good: all comes to rest, and every signal clears again."""

from collections.abc import Iterator

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse
from firmware_py.plan.model import Departure, Exit, Position, Signal
from hil_rig.demo.journeys import ends_for_trains
from hil_rig.plant.commands import PLANT
from hil_rig.plant.rig import give_release
from hil_rig.soak.findings import SoakError
from hil_rig.soak.lookout import check_safe, check_unharmed
from hil_rig.virtual import VirtualRig

_STEP, _AT_REST_WITHIN, _CLEARS_WITHIN = 2000, 600_000, 90_000


class Rest:
    """Make it on a railway at rest. The routes that clear then must clear at every later check."""

    def __init__(self, rig: VirtualRig) -> None:
        self._rig, self._plan, self._view = rig, rig.plant.plan, rig.controller.desk.view
        wanted = {
            each: ends[0] for each in self._plan.entrances if (ends := ends_for_trains(self._plan, each))
        }
        never = self._not_clearing(wanted)
        self.routes = {signal: end for signal, end in wanted.items() if signal not in never}
        if not self.routes:
            raise SoakError("no signal clears at the start")

    def check(self) -> None:
        self._mend()
        self._come_to_rest()
        if stuck := self._not_clearing(self.routes):
            gauge, _ = self._rig.states.find(["signal", stuck[0].name])
            raise SoakError(f"{stuck[0]} no longer clears: {self._rig.states.why(gauge)}")

    def _give(self, *words: str) -> bool:
        accepted = self._rig.obey(parse(OPERATOR, self._rig.controller.interlocking, words), "soak").accepted
        if accepted:
            self._rig.run_for(100)
        return accepted

    def _mend(self) -> None:
        """What a technician does: takes the trains off, and undoes every fault."""
        rig, plant = self._rig, self._rig.plant
        for words in list(self._repairs()):
            parse(PLANT, rig.controller.interlocking, words).act(rig)
        plant.detectors.operate(list(plant.detectors.by_hand), False)
        for point in list(self._view.keys):
            self._give("key", point.name, "centre")
        rig.run_for(2 * _STEP)
        for point in self._plan.points.values():
            commanded = [each for each in Position if self._view.is_commanded(point, each)]
            plant.force(point.ends, commanded[0] if commanded else Position.NORMAL)
        rig.run_for(_STEP)
        give_release(rig.controller)
        self._give("resume")

    def _repairs(self) -> Iterator[list[str]]:
        plan, plant = self._plan, self._rig.plant
        yield from (["lift", name] for name in plant.trains)
        yield from ([what, "on"] for what in ("power", "track-power", "flasher"))
        yield from (["repair", name] for name in plan.point_ends)
        yield from (["relamp", lamp.name, lamp.part] for lamp in plant.wires.burnt)
        yield from (["keyswitch", road.crossing.name, road.track, "off"] for road in plan.roads)
        yield from (["hand-switch", name, "off"] for name in plan.crossings)
        yield from (["jam-booms", crossing.name, "off"] for crossing in plant.booms)
        for name in plan.sidings:
            yield from (["restore", name, "point"], ["restore", name, "derailer"], ["knob", name, "off"])

    def _come_to_rest(self) -> None:
        for signal in list(self._view.routes):
            self._give("cancel", signal.name)
        for _ in range(_AT_REST_WITHIN // _STEP):
            self._rig.run_for(_STEP)
            check_unharmed(self._rig)
            if not any(self._locks()):
                return
        raise SoakError(f"locked for good: {', '.join(dict.fromkeys(self._locks()))}")

    def _locks(self) -> Iterator[str]:
        plan, view = self._plan, self._view
        yield from ["the interlocking"] * (not view.up(plan.post, "POSPR"))
        yield from (str(each.section) for each in plan.passages if view.is_held(each))
        yield from (str(each) for each in plan.points.values() if not view.is_movable(each))
        yield from (str(each) for each in plan.lines.values() if not view.up(each, "FLR"))

    def _not_clearing(self, routes: dict[Signal, Signal | Exit]) -> list[Signal]:
        """Sets as many at once as the desk takes, round after round."""
        left, failed = dict(routes), []
        while batch := [signal for signal, end in left.items() if self._set(signal, end)]:
            red = self._still_red(batch)
            # One route of a batch may keep another at red, so only the first has had its fair try.
            failed += batch[:1] * (batch[0] in red)
            left = {signal: end for signal, end in left.items() if signal not in batch or signal in red}
            left.pop(batch[0], None)
            self._come_to_rest()
        return [*failed, *left]

    def _set(self, signal: Signal, end: Signal | Exit) -> bool:
        if isinstance(end, Departure) and end.block.line.system == "reversible":
            self._give("direction", end.block.line.name, end.block.heading)
        diesel = ["diesel"] * ("DLPR" in self._view.rack[signal])
        return self._give("route", signal.name, end.name, *diesel)

    def _still_red(self, signals: list[Signal]) -> list[Signal]:
        for _ in range(_CLEARS_WITHIN // _STEP):
            self._rig.run_for(_STEP)
            check_safe(self._rig)
            if not (signals := [each for each in signals if not self._rig.plant.permitted_speed(each)]):
                break
            for signal in signals:
                self._give("confirm", signal.name)
        return signals
