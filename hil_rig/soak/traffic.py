"""Days of traffic in virtual time."""

import time
from pathlib import Path

from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.soak.dispatcher import Dispatcher
from hil_rig.soak.findings import Findings, SoakError
from hil_rig.soak.lookout import check_safe
from hil_rig.soak.memory import Memory
from hil_rig.soak.rest import Rest
from hil_rig.virtual import VirtualRig

_HOUR, _STEP = 3_600_000, 2000
_DAY = 24 * _HOUR
# Milliseconds outgrow 32 bits after 49.7 days. The first train meets that moment.
_FIRST_TRAIN = 2**32 - 30_000


def _run(rig: VirtualRig, dispatcher: Dispatcher) -> None:
    dispatcher.step()
    rig.run_for(_STEP)
    check_safe(rig)


def _close_down(rig: VirtualRig, dispatcher: Dispatcher, rest: Rest) -> None:
    dispatcher.is_sending = False
    while rig.plant.trains:
        _run(rig, dispatcher)
    dispatcher.step()
    rest.check()
    dispatcher.is_sending = True


def virtual_days(layout: Path, days: float, seconds: float, seed: int, spell: int = _HOUR // 6) -> Findings:
    """Until the days or the seconds on the clock are over. It comes to rest daily, and at the end."""
    findings = Findings(f"traffic on {layout.stem}, seed {seed}")
    started, started_cpu = time.monotonic(), time.process_time()
    rig = VirtualRig(compile_plan(load_plan(layout)))
    rig.start_released()
    dispatcher, memory = Dispatcher(rig, seed), Memory()
    in_service = rests = 0
    try:
        rest = Rest(rig)
        # An idle controller is not hurt by a jump of its clock, once its flasher is seen to move again.
        rig.now = _FIRST_TRAIN - 5 * _STEP
        rig.scan()
        rig.run_for(5 * _STEP)
        is_over = False
        while not is_over:
            for _ in range(spell // _STEP):
                _run(rig, dispatcher)
            memory.sample()
            in_service += spell
            is_over = in_service >= days * _DAY or time.monotonic() - started >= seconds
            if is_over or in_service % _DAY < spell:
                _close_down(rig, dispatcher, rest)
                rests += 1
        findings.figures["signals that cleared again at each rest"] = len(rest.routes)
        memory.judge(findings)
    except SoakError as error:
        findings.failures.append(f"{error}, at {rig.now} ms")
    if not dispatcher.counts["trains that got through"]:
        findings.failures.append("no train got through")
    findings.figures = {
        "virtual days of traffic": in_service / _DAY,
        **dispatcher.figures,
        "times brought to rest": rests,
        **findings.figures,
        "seconds on the clock": time.monotonic() - started,
        "CPU seconds": time.process_time() - started_cpu,
    }
    return findings
