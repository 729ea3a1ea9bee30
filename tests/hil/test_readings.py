"""What the rig reads from the wires is what the controller has decided."""

from collections import Counter

import pytest

from firmware_py.controller.outputs import OutputStage
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.relay.terminals import Terminal
from hil_rig.hil.looks import NoWire
from hil_rig.hil.measures import flashes, times_to_red
from hil_rig.hil.readings import reading_of
from hil_rig.hil.trace import Trace
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_scripts

LOOP = compile_plan(load_plan(CONFIG / "layouts" / "passing-loop.yaml"))
RED, YELLOW, GREEN = (Terminal("signal", "2", lamp) for lamp in ("red", "yellow", "green"))


def states_recognised(path):
    """Runs it in virtual time with no scan skipped, and compares each state that has lasted long enough."""
    (script,) = read_scripts([path])
    rig, trace, since, seen = script.rig, Trace(), {}, Counter()
    interlocking = rig.controller.interlocking
    stage, readings = OutputStage(interlocking.rack.outputs, rig.controller.flasher), {}
    for state in interlocking.rack.states:
        try:
            readings[state.kind, state.name] = state, reading_of(interlocking, state.kind, state.name)
        except NoWire:
            continue
    scan, scans = rig.scan, iter(range(10**9))

    def watched_scan():
        scan()
        trace.now = rig.now
        for terminal in stage.update(rig.controller.image, rig.now):
            trace.record(terminal, stage.levels[terminal])
        is_compared = next(scans) % 7 == 0
        for key, (state, reading) in readings.items():
            word = state.read(rig.controller.image)
            if since.get(key, ("", 0))[0] != word:
                since[key] = word, rig.now
            elif is_compared and rig.now - since[key][1] > reading.time_to_recognise(word) + 20:
                assert reading.read(trace, rig.plant) == word, (key, rig.now)
                seen[state.kind, word] += 1

    start = rig.start_released

    def start_and_watch():
        start()
        rig.scan, rig._next_scan = watched_scan, lambda: (rig.now + 20, 0)

    rig.start_released = start_and_watch
    assert Run(script).perform() is None
    return set(seen)


CASES = {
    "speed-signs": (
        "route 2 4; route 4 East; occupy 1T; clear 1T; route 4 Fast; occupy 1T; clear 1T; route 4 Slow",
        {"signal": "green yellow-8 green-flashing-8 yellow-yellow green-flashing"},
    ),
    "atb-speeds": (
        "occupy ET; route 2 Eighty; occupy PT 2T; clear PT 2T; route 2 Sixty; occupy PT 3T; clear PT 3T; "
        "route 2 Straight",
        {"code": "96 180 220 none", "line": "east"},
    ),
    "stub": (
        "route 2 Stop on-sight; trail 3; crank 3 reverse; power off",
        {"signal": "yellow-flashing", "button": "yellow-flashing red", "point": "lost reverse"},
    ),
    "aki-single-line": ("occupy 1T; clear 1T", {"crossing": "warning open", "bell": "on off"}),
}


@pytest.mark.parametrize("layout", CASES)
def test_every_state_is_recognised_in_time(write, layout):
    lines, states = CASES[layout]
    text = "\nwait 6\n".join([f"layout {layout}", *lines.split("; "), ""])
    wanted = {(kind, word) for kind, words in states.items() for word in words.split()}
    assert wanted - states_recognised(write(text, "x.scn")) == set()


def signal_2(now, **edges):
    trace = Trace()
    trace.now = now
    trace.edges |= {Terminal("signal", "2", lamp): times for lamp, times in edges.items()}
    return reading_of(LOOP, "signal", "2").read(trace, None)


@pytest.mark.parametrize(
    ("now", "edges", "word"),
    [
        (500, {"yellow": [0]}, "yellow-changing"),
        (560, {"yellow": [0]}, "yellow"),
        (900, {"yellow": [0, 400, 800]}, "yellow-flashing"),
        (900, {"yellow": [0, 200, 400, 600, 800]}, "yellow-changing"),
        (1400, {"yellow": [0, 600, 1200]}, "yellow-changing"),
        (1400, {"yellow": [0, 400, 800]}, "yellow"),
        (900, {"yellow": [0], "green": [0]}, "yellow and green"),
        (900, {"red": [0], "green": [0]}, "red and green"),
        (900, {"red": [0, 700]}, "changing"),
        (900, {}, "dark"),
    ],
)
def test_lamps_that_make_no_aspect_are_not_taken_for_one(now, edges, word):
    assert " and ".join(sorted(signal_2(now, **edges).split(" and "))) == " and ".join(
        sorted(word.split(" and "))
    )


def test_rate_and_duty_are_measured_without_the_cut_halves():
    edges = [250, 300, *(start + lit for start in range(750, 4500, 750) for lit in (0, 300)), 4500, 4520]
    (flash,) = flashes({YELLOW: edges, GREEN: [0, 5000]}, LOOP, since=0)
    assert (flash.lamp, flash.rate, flash.duty, flash.periods) == ("signal 2 yellow", 80, 0.4, 4)


def test_the_time_to_red_counts_from_the_last_contact_that_opened():
    track, other = (Terminal("section", name, "clear") for name in ("3T", "A2T"))
    edges = {other: [0, 1900, 1950], track: [0, 2000], RED: [0, 1000, 2043, 3000, 9000]}
    assert times_to_red(edges, LOOP, since=500) == [("section 3T clear", "signal 2 red", 43)]
