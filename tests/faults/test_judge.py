"""The judge can fail: for each kind of hazard, on a controller with no safety properties and a guard less."""

from dataclasses import replace

import pytest

from firmware_py.interlocking import compile_plan
from firmware_py.runtime.watchman import Watchman
from hil_rig.faults import installation
from hil_rig.faults.campaign import LISTS
from hil_rig.faults.installation import recommended_plan
from hil_rig.faults.journey import Journey
from hil_rig.faults.run import Run
from hil_rig.faults.world import virtual_time
from hil_rig.mutation.faults import faults_of, planted

POINT = "proved-contactors"
CANCELLED = "route 2 East; train A West; wait 4; cancel 2; wait 1"
# The hazard, the layout, the guards that are removed, what is done, and the fault that comes then.
CASES = [
    ("occupied", "passing-loop", ["passage.HPR: bridge section.TPR up"], "train A 8; route 2 8", None),
    ("way", POINT, ["point.NWCR: stuck up"], "route 2 East; wait 2", "point 3: trailed point"),
    ("point", POINT, ["point.WLR: stuck up"], "train A West; route 2 East", None),
    ("next signal", "proved-lamps", ["signal.DR: bridge passage.DPR up"], "route 2 4", None),
    (
        "speed",
        "proved-lamps",
        ["signal.HR: bridge ENR up"],
        "route 4 Slow; wait 5",
        "signal 4 green: output shorted to its supply",
    ),
    ("conflict", "passing-loop", ["signal.GR: stuck up"], "wait 1", None),
    ("direction", "siding", ["line.WFR: stuck up", "signal.HR: stuck up"], "wait 1", None),
    ("siding", "siding", ["siding.NWPR: bridge WLZR down"], "knob 45 on", None),
    ("cab code", "siding", ["section.TECPR: stuck up"], "train A 545 80 140", None),
    ("road", "aki-single-line", ["road.WAR: stuck up"], "train A West 80 100", None),
    ("stop section", "stop-sections", ["signal.SSR: stuck up"], "route 2 8; wait 2; train A 2", None),
    ("departure light", "flank-protection", ["departure_light.VLR: stuck up"], "wait 1", None),
    (
        "wire",
        "change-over",
        ["lock_section.NZR: stuck up", "lock_section.MMR: stuck down"],
        "route 8 4",
        None,
    ),
    (
        "occupied",
        "block-post",
        ["signal.SHR: stuck up"],
        "train A P",
        None,
    ),
]


def hazards(interlocking, layout, steps, fault=None, seconds=32):
    """The kinds that the judge sees once it has found the run wrong-side."""
    with virtual_time():
        run = Run(Journey(layout, [step.split() for step in steps.split(";")], None), interlocking)
        while not (run.crew.is_done or run.judge.wrong_side or run.beat > 300):
            run.go_on()
        if fault:
            next(each for found in LISTS.values() for each in found(run.world) if str(each) == fault).plant()
        for _ in range(5 * seconds):
            if run.judge.wrong_side:
                return {each.kind for each in (run.judge.wrong_side, *run.judge.open)}
            run.go_on()
    return set()


def sound(layout):
    plan = recommended_plan(layout)
    plan.timing = plan.timing.model_copy(update={"cancel": 10_000, "power_release": 100})
    return compile_plan(plan)


def without(layout, guards):
    interlocking = sound(layout)
    for guard in guards:
        assert guard in dict(faults_of(interlocking))
        interlocking = planted(interlocking, guard)
    return replace(interlocking, violations=[])


@pytest.mark.parametrize(
    ("kind", "layout", "guards", "steps", "fault"), CASES, ids=[case[0] for case in CASES]
)
def test_it_finds_the_hazard_of_a_missing_guard(kind, layout, guards, steps, fault):
    assert kind in hazards(without(layout, guards), layout, steps, fault)


@pytest.mark.long
@pytest.mark.parametrize(
    ("kind", "layout", "guards", "steps", "fault"), CASES, ids=[case[0] for case in CASES]
)
def test_it_finds_nothing_with_the_guard(kind, layout, guards, steps, fault):
    assert hazards(sound(layout), layout, steps, fault) == set()


def test_without_back_contacts_a_shorted_wire_hides_a_train(monkeypatch):
    case = POINT, "route 2 East; train A West", "section 3T clear: shorted wire or stuck contact", 15
    assert hazards(sound(POINT), *case) == set()
    monkeypatch.setattr(installation, "_is_a_proof", lambda terminal: True)
    assert "occupied" in hazards(sound(POINT), *case)


def test_without_heartbeat_relays_a_dead_controller_leaves_its_signal_off(monkeypatch):
    case = POINT, "route 2 East; train A West; wait 6", "runtime: stopped process", 7
    assert hazards(sound(POINT), *case) == set()
    monkeypatch.setattr("hil_rig.plant.wires.HEARTBEAT_RELAY_DROPS_AFTER", 10**7)
    assert "occupied" in hazards(sound(POINT), *case)


def test_without_the_watch_on_the_clock_a_jump_frees_a_cancelled_route(monkeypatch):
    case = POINT, CANCELLED, "runtime by 3600000 ms: jumped clock", 8
    assert hazards(sound(POINT), *case) == set()
    monkeypatch.setattr(Watchman, "watch_the_time", lambda self, now: None)
    assert "point" in hazards(sound(POINT), *case)
