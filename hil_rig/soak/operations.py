"""Random commands, in turn with random faults and with trains."""

import time
from pathlib import Path

from firmware_py.plan.load import load_plan
from hil_rig.soak.findings import Findings, SoakError
from hil_rig.soak.lookout import check_safe
from hil_rig.soak.memory import Memory
from hil_rig.soak.rest import Rest
from hil_rig.soak.shift import LineShift, Shift

_LAST_COMMANDS = 30


class _Watched(Shift):
    def wait(self, milliseconds: int) -> None:
        super().wait(milliseconds)
        check_safe(self.rig)
        del self.story[:-_LAST_COMMANDS]


class _WatchedLine(_Watched, LineShift):
    pass


def _with_faults(shift: Shift, steps: int) -> int:
    """No train runs, since no controller can save one from a point that is cranked under it."""
    count = 0
    for step in range(steps):
        before = shift.given
        shift.operate() if shift.chance.random() < 0.6 else shift.disturb()
        count += shift.given - before
        if step % 25 == 24:
            shift.recover()
        shift.wait(shift.pick([0, 20, 100, 100, 500, 2500, 4000]))
    return count


def _with_trains(shift: Shift, steps: int) -> int:
    before = shift.given
    shift.traffic(steps)
    return shift.given - before


def random_operations(layout: Path, count: int, seed: int, spell: int = 250) -> Findings:
    """After every spell of so many steps the railway must come to rest, and its signals must clear."""
    findings, started = Findings(f"random operations on {layout.stem}, seed {seed}"), time.process_time()
    shift, memory = (_WatchedLine if load_plan(layout).lines else _Watched)(layout, seed), Memory()
    done = rests = 0
    try:
        rest = Rest(shift.rig)
        while done < count:
            for work in (_with_faults, _with_trains):
                done += work(shift, spell)
                rest.check()
                rests += 1
                memory.sample()
    except SoakError as error:
        findings.failures.append(f"{error}, after: {'; '.join(shift.story)}")
    findings.figures |= {
        "operations": done,
        "changes of state": shift.seen.total(),
        "times brought to rest": rests,
        "virtual hours": shift.rig.now / 3_600_000,
        "CPU seconds": time.process_time() - started,
    }
    if not findings.failures:
        memory.judge(findings)
    return findings
