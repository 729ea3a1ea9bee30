"""Every property can fail: each case is a story with one blank, filled in to break it and to just keep it."""

from tests.safety import (
    crossing_stories,
    junction_stories,
    large_station_stories,
    line_stories,
    lost_train_stories,
    model_stories,
    overhead_stories,
    station_stories,
)
from tests.safety.bench import LAYOUTS, RELEASED, Bench, each_case, stand_in
from tests.safety.station_stories import FREE, ROUTE

CASES = station_stories.CASES | line_stories.CASES | crossing_stories.CASES | model_stories.CASES
CASES |= (
    large_station_stories.CASES | overhead_stories.CASES | junction_stories.CASES | lost_train_stories.CASES
)


@each_case(CASES)
def test_property_is_raised_by_its_fault_and_not_by_a_near_miss(layout, name, story, wrong, right):
    assert name in Bench(layout).play(f"{RELEASED}; {story.format(wrong)}")
    assert Bench(layout).play(f"{RELEASED}; {story.format(right)}") == set()


@each_case(line_stories.AT_THE_START)
def test_a_line_that_is_occupied_at_the_start(layout, name, story, wrong, right):
    assert name in Bench(layout).play(f"-DT.clear {RELEASED}; {story.format(wrong)}")
    assert Bench(layout).play(f"-DT.clear {RELEASED}; {story.format(right)}") == set()


def test_a_start_is_a_supply_failure():
    assert Bench("station").play(f"10 {FREE} {ROUTE}") >= {"point.3.unreleased", "signal.2.unreleased"}


def test_every_property_has_a_case():
    layouts = {*CASES, *(path.stem for path in LAYOUTS.glob("*.yaml"))}
    wired = {relay.name for layout in layouts for relay in stand_in(layout)[2]}
    shown = {name for properties in CASES.values() for name in properties}
    assert {name.rpartition(".")[2] for name in wired} == {name.rpartition(".")[2] for name in shown}


def test_each_violation_names_its_element():
    for layout in CASES:
        for relay in stand_in(layout)[2]:
            assert relay.owner.name.replace("_", " ", 1).replace(".", " ", 1) in relay.purpose
