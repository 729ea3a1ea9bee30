from functools import cache
from pathlib import Path

import pytest

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script

ACCEPTANCE = sorted((Path(__file__).parent / "acceptance").glob("*.scn"))
OWN = sorted((CONFIG / "scenarios").glob("*.scn"))
RULES = [
    *(f"nx-{n:02}" for n in range(1, 26)),
    *(f"crossing-{n:02}" for n in range(1, 13)),
    *(f"line-{n:02}" for n in range(1, 16)),
    *(f"station-{n:02}" for n in range(1, 18)),
    *(f"junction-{n:02}" for n in range(1, 9)),
]


@cache
def compiled(layout):
    return compile_plan(load_plan(layout))


@pytest.mark.parametrize("scenario", ACCEPTANCE, ids=lambda path: path.stem)
def test_acceptance_scenario_passes(seinhuis, scenario):
    status, printed = seinhuis("test", scenario)
    assert status == 0, printed


def case(path):
    is_long = path.stem.startswith("venlo-") and path.stem != "venlo-overhead-line"
    return pytest.param(path, id=path.stem, marks=[pytest.mark.long] * is_long)


@pytest.mark.parametrize("scenario", list(map(case, OWN)))
def test_scenario_passes(scenario):
    assert "expect " in scenario.read_text(encoding="utf-8")
    failure = Run(read_script(scenario, compiled)).perform()
    assert failure is None, str(failure)


def test_a_folder_stands_for_its_scenarios(seinhuis, tmp_path):
    assert seinhuis("test", tmp_path)[0] == 2
    for name, aspect in (("one.scn", "red"), ("two.scn", "green"), ("notes.txt", "none")):
        (tmp_path / name).write_text(f"layout first-signal\nexpect signal 2 {aspect}\n")
    status, printed = seinhuis("test", tmp_path)
    assert (status, "1 passed, 1 failed" in printed) == (1, True)


def test_the_acceptance_scenarios_are_all_there():
    assert len(ACCEPTANCE) == 10


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_has_a_scenario(rule):
    assert any(path.name.startswith(f"{rule}-") for path in OWN)
