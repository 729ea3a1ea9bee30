"""Plants one fault in a run, and follows it until nothing new can come of it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from firmware_py.controller.language import CommandError
from hil_rig.faults.fault import Fault
from hil_rig.faults.judge import REACTION_TIME
from hil_rig.faults.outlook import FEED, Element, outlook, withheld
from hil_rig.faults.run import Record, Run
from hil_rig.faults.world import BEAT

_SAME_SPEED = 1.5
# In beats.
_RESTRICTS_AFTER = REACTION_TIME // BEAT
_LEAST, _LONGEST = 15, 225
_GIVEN_UP_AFTER = 40


class Verdict(StrEnum):
    HARMLESS = "harmless"
    RESTRICTIVE = "restrictive"
    UNEXPLAINED = "unexplained"
    """Restrictive, with no alarm and no `why` that names it."""
    WRONG_SIDE = "wrong-side"
    CRASH = "crash"


class Outcome(NamedTuple):
    verdict: Verdict
    detail: str = ""
    hazard: str = ""
    has_alarm: bool = False
    reaction: int = 0
    """Milliseconds for which the plant permitted too much."""


class Trial:
    def __init__(self, run: Run, fault: Fault, sound: Record) -> None:
        self._run, self._fault, self._sound = run, fault, sound
        self._planted = self._still_since = run.beat
        self._lasted: Counter[Element] = Counter()
        self._restricted = self._named = ""
        self._is_on_time = True
        self._causes: dict[str, None] = {}

    def follow(self) -> Outcome:
        run, judge = self._run, self._run.judge
        self._fault.plant()
        judge.longest, run.wary_until = 0, 0 if self._fault.is_upset else run.world.now + REACTION_TIME
        while not (judge.wrong_side or self._is_over()):
            run.go_on()
            self._compare()
            self._ask()
        run.listen()
        has_alarm = bool(run.alarms)
        if judge.wrong_side:
            return Outcome(Verdict.WRONG_SIDE, judge.wrong_side.text, judge.wrong_side.kind, has_alarm)
        if not self._restricted:
            return Outcome(Verdict.HARMLESS, "", "", has_alarm, judge.longest)
        if told := next(iter(run.alarms), self._named):
            return Outcome(Verdict.RESTRICTIVE, told, "", has_alarm, judge.longest)
        heard = "; ".join(list(self._causes)[:5])
        return Outcome(Verdict.UNEXPLAINED, f"{self._restricted} is held; {heard}", "", False, judge.longest)

    def _compare(self) -> None:
        """What is first withheld once the trains are off their times may be the trains' doing."""
        run, trains = self._run, self._run.world.plant.trains
        beat = min(run.beat, len(self._sound.outlooks) - 1)
        speeds = [
            (trains[name].speed, own) for name, own in self._sound.speeds[beat].items() if name in trains
        ]
        self._is_on_time &= beat == run.beat and all(abs(one - other) < _SAME_SPEED for one, other in speeds)
        missing = withheld(self._sound.outlooks[beat], outlook(run.world, run.judge))
        if not (self._is_on_time or self._restricted):
            missing = filter(self._lasted.get, missing)
        self._lasted = Counter({element: self._lasted[element] + 1 for element in missing})
        if self._lasted and not self._restricted and beat == run.beat:
            element, beats = self._lasted.most_common(1)[0]
            self._restricted = " ".join(element) if beats > _RESTRICTS_AFTER else ""
        if self._fault.is_upset and _has_tripped(run):
            self._restricted = FEED
        if any(train.speed for train in run.world.plant.trains.values()):
            self._still_since = run.beat

    def _ask(self) -> None:
        """As an operator would: after what is held, and then after the interlocking as a whole."""
        run, is_due = self._run, self._run.beat % _RESTRICTS_AFTER == 0
        if not run.alarms and (self._lasted or is_due):
            run.listen()
        if not (run.alarms or self._named):
            asked = [element for element, beats in self._lasted.items() if beats <= 6 or beats % 15 == 0]
            asked += [("interlocking", "")] if self._restricted and is_due else []
            causes = [*_why(run, asked), *run.crew.refusals]
            self._named = next((cause for cause in causes if re.match(self._fault.named_by, cause)), "")
            self._causes |= dict.fromkeys(causes)

    def _is_over(self) -> bool:
        run, fault, sound = self._run, self._fault, self._sound
        beat, last = run.beat, len(sound.outlooks) - 1
        since = beat - self._planted
        if run.judge.open and since < 2 * _LONGEST:
            return False
        if since >= _LONGEST or (fault.is_upset and _has_tripped(run)):
            return True
        has_passed = fault.over_after is None or (since - 1) * BEAT > fault.over_after
        if since < _LEAST or not has_passed or (self._restricted and not (run.alarms or self._named)):
            return False
        if fault.over_after and beat <= last and run.fingerprint() == sound.fingerprints[beat]:
            return True
        is_behind = beat > last or run.crew.taken < sound.steps_taken[beat]
        return run.crew.is_done or (is_behind and beat - self._still_since > _GIVEN_UP_AFTER)


def _has_tripped(run: Run) -> bool:
    """With its heartbeat relays down it stays so until a reset, which the trials of killed channels give."""
    cabinets = run.world.cabinets.values()
    return any(each.controller.trip and not each.relays.heartbeat_relays_are_up for each in cabinets)


def _why(run: Run, elements: Iterable[Element]) -> Iterator[str]:
    """What each controller that works them answers."""
    for kind, name in elements:
        for cabinet in (each for each in run.world.cabinets.values() if each.is_scanning):
            for asked in (kind, "lock") if kind == "point" else (kind,):
                try:
                    gauge = cabinet.states.find([asked, name])[0]
                except CommandError:
                    continue
                yield from (f"{gauge}: {cause}" for cause in cabinet.states.explain(gauge).causes)
