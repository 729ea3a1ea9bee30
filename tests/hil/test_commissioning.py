"""Generated commissioning tests pass on a sound installation, and fail on a miswired one."""

from itertools import combinations

import pytest

from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import locking_table
from hil_rig.hil.commissioning import commissioning_tests
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script
from tests.hil.benches import passes_its_commissioning


@pytest.mark.parametrize(
    "name",
    [
        *("crossover", "aki-single-line", "approach-control", "block-oval"),
        *("consent", "fouling", "sensors", "lost-trains"),
    ],
)
def test_they_pass_in_virtual_time(seinhuis, tmp_path, name):
    passes_its_commissioning(seinhuis, name, tmp_path)
    routes = list(locking_table(load_plan(CONFIG / "layouts" / f"{name}.yaml")))
    assert len(list(tmp_path.glob("route-*.scn"))) == len(routes)


def test_they_catch_every_crossed_pair_and_every_bridged_contact(write):
    interlocking = compile_plan(load_plan(CONFIG / "layouts" / "stub.yaml"))
    paths = [write(text, name) for name, text in commissioning_tests(interlocking, "stub")]

    def is_caught(miswire):
        for path in paths:
            script = read_script(path, lambda _: interlocking)
            plant = script.rig.plant
            plant.moved_contacts = lambda sound=plant.moved_contacts: miswire(sound())
            if Run(script).perform():
                return True
        return False

    def crossed(one, other):
        return lambda moved: {{one: other, other: one}.get(each, each): moved[each] for each in moved}

    def bridged(contact):
        return lambda moved: moved | {contact: True} if contact in moved else moved

    contacts = [each for each in interlocking.rack.inputs if each.part.startswith(("clear", "detect_"))]
    assert len(contacts) == 6
    assert not is_caught(lambda moved: moved)
    assert [pair for pair in combinations(contacts, 2) if not is_caught(crossed(*pair))] == []
    assert [contact for contact in contacts if not is_caught(bridged(contact))] == []
