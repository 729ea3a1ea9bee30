"""The walk holds for any yard and any circuit."""

import asyncio
import json
import re
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from firmware_py import circuits
from firmware_py.runtime.console import Console, log_changes
from tests.explain.box import Box
from tests.lines import random_railway
from tests.rig.shift import SEEDS, LineShift, Shift
from tests.yards import random_yard

RESTRICTIVE = {"signal": "red", "lock": "locked", "crossing": "warning", "line-lock": "locked"}
NOT_PLAIN = re.compile(r"it is not so|nothing on the railway|relay|check\.| is set (normal|reverse)")


@pytest.mark.parametrize("seed", SEEDS)
def test_whatever_restricts_has_a_plain_and_true_cause(write, seed):
    shift = (
        Shift(write(random_yard(seed)), seed) if seed % 2 else LineShift(write(random_railway(seed)), seed)
    )
    plan, states = shift.plan, shift.rig.states
    names = {
        "signal": plan.signals,
        "lock": plan.point_ends,
        "crossing": plan.crossings,
        "line-lock": plan.lines,
    }
    gauges = [states.named("why", [kind, name]) for kind in names for name in names[kind]]
    occupied = 0
    for step in range(75):
        shift.operate() if shift.chance.random() < 0.6 else shift.disturb()
        if step % 25 == 0:
            shift.recover()
        shift.wait(shift.pick([100, 100, 500, 2500, 4000]))
        for gauge in (each for each in gauges if each.read() == RESTRICTIVE[each.kind]):
            explanation, story = states.explain(gauge), "\n".join([*shift.story, states.why(gauge)])
            assert 1 <= len(explanation.causes) <= 7, story
            assert explanation.chain, story
            assert not any(map(NOT_PLAIN.search, explanation.causes)), story
            for name in re.findall(r"section (\S+) is occupied", "\n".join(explanation.causes)):
                assert shift.rig.plant.is_occupied(plan.sections[name]), story
                occupied += 1
    assert occupied


@pytest.mark.parametrize(
    ("layout", "commands"),
    [
        ("demo", "route 2 10; occupy A2T B12T; wait 4; cancel 2"),
        ("double-line", "route 12 Lower; occupy L4T U1T; wait 7"),
        ("apb-crossing", "route 2 Line; occupy 3T AT"),
        ("stop-sections", "occupy 1T"),
        ("sensors", "sensor AT/1T on"),
    ],
)
def test_every_relay_and_state_has_an_answer(layout, commands):
    box = Box(layout, commands)
    interlocking = box.rig.controller.interlocking
    elements = [f"relay {relay.name}" for relay in interlocking.netlist.relays]
    for element in (
        *elements,
        *(f"{state.kind} {state.name}" for state in interlocking.rack.states if state.words),
    ):
        explanation = box.explain(element)
        assert all(explanation.causes), element
        assert explanation.chain, element


def test_a_chain_may_be_longer_than_the_stack_and_is_shown_short(write):
    sections = [{"section": f"{number}T"} for number in range(sys.getrecursionlimit())]
    start = [{"exit": "W"}, {"section": "WT"}, {"signal": "S", "facing": "east"}]
    layout = write(json.dumps({"format": 1, "tracks": {"main": [*start, *sections, {"exit": "E"}]}}))
    last = sections[-1]["section"]
    explanation = Box(layout, f"occupy {last}; route S E").explain("signal S")
    assert explanation.causes == [f"section {last} is occupied"]
    assert len(explanation.chain) < 15


def test_a_new_circuit_is_explained_from_its_purposes(monkeypatch):
    def wire(site):
        track = site[site.plan.sections["1T"]]
        gate = track.field_input("GPR", "gate", "the gate is shut")
        track.TKR.wire(track.TPR.down, "a train has stood for a minute", pickup=60_000)
        track.state("overdue", "off", {"on": track.TKR.up})
        track.state("yard", "closed", {"open": gate.up & track.TPR.up})

    monkeypatch.setattr(circuits, "_CIRCUITS", (*circuits._CIRCUITS, SimpleNamespace(wire=wire)))
    box = Box("passing-loop", "occupy 1T; wait 20")
    assert box.explain("yard 1T").causes == ["it is not so that the gate is shut", "section 1T is occupied"]
    assert box.explain("overdue 1T").causes == [
        "relay 1TKR (a train has stood for a minute) is about to pick up, 40 s to go"
    ]
    box.give("wait 41")
    assert box.explain("overdue 1T").causes == ["section 1T is occupied"]


async def test_the_console_answers():
    box = Box("passing-loop")
    console = Console(box.rig, asyncio.Event())
    assert await console.answer("WHY signal 2") == box.why("signal 2")
    assert await console.answer("why") == "why: expected: why KIND NAME"
    assert "why KIND NAME" in await console.answer("help")
    assert await console.answer("why 12") == "why 12: say what it is first, as in: signal 12"


@pytest.mark.parametrize(
    ("layout", "line", "advice"),
    [
        ("passing-loop", "signal 2 green", "route FROM TO clears a signal"),
        ("passing-loop", "Occupy 1T", "only seinhuis demo plays trains"),
        ("block-post", "signal P green", "expected clear or stop, not green"),
    ],
)
async def test_the_console_tells_a_beginner_what_to_type(layout, line, advice):
    assert advice in await Console(Box(layout).rig, asyncio.Event()).answer(line)


def test_the_log_tells_a_moving_point_from_a_trailed_one(caplog):
    box = Box("passing-loop")
    box.rig.states.changes()
    box.rig.on_change = partial(log_changes, box.rig.controller.desk.view)
    with caplog.at_level("INFO", "seinhuis"):
        box.give("key 3 reverse")
        box.give("trail 5")
    assert {"point 3 lost (it is moving)", "point 5 lost"} <= set(caplog.messages)


async def test_help_is_short_unless_more_is_asked_for():
    console = Console(Box("passing-loop").rig, asyncio.Event())
    everyday, everything = [await console.answer(each) for each in ("help", "help all")]
    assert len(everyday.splitlines()) < 20
    assert ("cut-gas" in everyday, "cut-gas" in everything) == (False, True)
    assert await console.answer("help route") == everyday.splitlines()[0]
    assert "did you mean route" in await console.answer("help rout")
    assert "unblock" in await Console(Box("junction").rig, asyncio.Event()).answer("help")


def test_the_manual_shows_real_output():
    page = (Path(__file__).parents[2] / "docs" / "why.md").read_text(encoding="utf-8")
    assert Box("passing-loop", "occupy 1T; route 2 8").why("signal 2") in page
    assert Box("passing-loop", "route 2 8; cancel 2; wait 46").why("lock 3") in page
