"""The rig at a large station. whole.py runs the stations' own scenarios in the same way."""

from types import SimpleNamespace

import pytest

from firmware_py.controller.commands import OPERATOR
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.hil import self_test
from hil_rig.hil.gestures import _GESTURES
from hil_rig.hil.looks import NoWire
from hil_rig.hil.needs import _MOVES, needs_of
from hil_rig.hil.readings import _READERS
from hil_rig.hil.speed import faster_layout
from hil_rig.hil.terminals import towards_the_rig
from hil_rig.plant.commands import PLANT
from hil_rig.scenario.script import read_scripts
from tests.hil.desks import pressed
from tests.manual.pages import page


def plan_of(name):
    return load_plan(CONFIG / "layouts" / f"{name}.yaml")


def scenario(write, layout, lines):
    return write("\n".join([f"layout {layout}", *lines.split("; "), ""]), "x.scn")


def test_all_that_has_no_wire_is_in_the_manual():
    racks = (compile_plan(plan_of(name)).rack for name in ("integra", "hand-point", "shunting-areas"))
    lacking = {state.kind for rack in racks for state in rack.states} - _READERS.keys()
    lacking |= {verb.name for verb in OPERATOR} - _GESTURES.keys()
    lacking |= {verb.name for verb in PLANT} - _MOVES.keys()
    listed = page("rig").partition("No wire carries these:")[2].partition("The answer")[0]
    assert [name for name in sorted(lacking) if f"`{name}`" not in listed] == []


@pytest.mark.parametrize(
    ("lines", "given"),
    [
        ("route 2 4 auto; manual 2", "choose aut; push 2; push 4; choose norm; push 2"),
        ("route 4 East", "choose norm; push 4; choose door; exit East"),
        ("route 2 East auto", "choose aut; push 2; choose door; exit East"),
        ("route 4 East stop; cancel 4", "choose norm; push 4; choose stop; exit East; choose herr; push 4"),
        (
            "key 1 reverse; route 2 4 on-sight diesel; expect refused; expect dl-lamp 2 white",
            "key 1 reverse; choose dl; push 2; choose bs; push 2; push 4; choose herr; push 2",
        ),
        (
            "selector 461 o; selector 461 bvlo; selector 461 bvlo; hold db; voltage 461 ns; hold none",
            "selector 461 o; selector 461 bvlo; hold db; hold ns; voltage 461; hold db; hold none",
        ),
    ],
)
def test_an_integra_desk_is_pressed_as_it_needs(write, lines, given):
    assert pressed(scenario(write, "integra", lines)) == given.split("; ")


def test_an_nx_desk_has_no_button_for_stop(write):
    (script,) = read_scripts([scenario(write, "stop-and-door", "route 406 Line stop")])
    with pytest.raises(NoWire, match="only an Integra desk has a button for stop"):
        needs_of(script.steps[0].action, script.rig.controller.interlocking)


def test_the_faster_layout_divides_a_station_s_own_delays(write):
    def faster(name):
        return load_plan(write(faster_layout(CONFIG / "layouts" / f"{name}.yaml", 10)))

    assert [each.release_after for each in faster("hand-point").sidings.values()] == [2500, 3000]
    assert {each.call.after for each in faster("stop-and-door").rules.values() if each.call} == {4700, 3900}


@pytest.mark.parametrize("fails_at", [None, 3])
def test_the_self_test_closes_one_drive_at_a_time_on_a_slow_board(monkeypatch, fails_at):
    clock, spells = [0.0], []
    sends = [each for each in towards_the_rig(compile_plan(plan_of("integra"))) if "drive_" in each.part]

    class SlowPorts:
        drives, sees = dict.fromkeys(sends), {}
        fault = property(lambda self: "it is dead" if len(spells) == fails_at else None)

        def opened(self, listen):
            return monkeypatch.context()

        def changes(self):
            return {}

        def set(self, levels):
            for terminal, is_on in levels.items():
                assert not is_on or all(self.is_confirmed_off(each, 0) for each, _ in spells)
                spells.append((terminal, clock[0])) if is_on else None

        def is_confirmed_off(self, terminal, since):
            return clock[0] > dict(spells)[terminal] + 0.3

    def sleep(seconds):
        clock[0] += seconds + 0.0001

    monkeypatch.setattr(self_test, "time", SimpleNamespace(monotonic=lambda: clock[0], sleep=sleep))
    self_test.SelfTest(SlowPorts(), sends, []).run(patience=0)
    assert [each for each, _ in spells] == sends[:fails_at] != []
