import json

import pytest

from firmware_py.plan.laps import laps_in_running_order
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import locking_table
from tests.yards import random_yard


def table(seinhuis, layout):
    status, printed = seinhuis("routes", layout, "--json")
    assert status == 0, printed
    return json.loads(printed)


def test_the_locking_table_of_the_passing_loop(seinhuis):
    rows = table(seinhuis, "passing-loop")
    assert len(rows) == 8
    assert {
        "from": "2",
        "to": "10",
        "sections": ["3T", "2T"],
        "points": {"3": "reverse"},
        "preferred": True,
    } in rows
    assert "12 4 yes 5T 1T 5 normal" in " ".join(seinhuis("routes", "passing-loop")[1].split())


def test_a_layout_without_signals_has_an_empty_table(seinhuis):
    assert table(seinhuis, "aki-single-line") == []


def test_a_ladder_takes_its_section_from_the_first_point(seinhuis, write):
    layout = write("""
        format: 1
        tracks:
          c: [{point: 5}, {section: CT}, {buffer: C}]
          b: [{point: 3}, {point: 5}, {signal: 4, facing: west}, {section: BT}, {buffer: B}]
          a: [{exit: W}, {signal: 2, facing: east}, {section: 3T}, {point: 3}, {section: AT}, {buffer: A}]
    """)
    rows = {row["to"]: (row["sections"], row["points"]) for row in table(seinhuis, layout)}
    assert rows["C"] == (["3T", "CT"], {"3": "reverse", "5": "reverse"})
    assert rows["W"] == (["3T"], {"5": "normal", "3": "reverse"})


def test_a_section_runs_on_across_a_join_and_the_heading_turns_in_a_loop(seinhuis, write):
    layout = write("""
        format: 1
        tracks:
          back: [{point: 3}, {signal: 6, facing: west}, {section: LT}, {join: J}]
          main: [{exit: W}, {signal: 2, facing: east}, {section: 3T}, {point: 3}, {section: LT}, {join: J}]
    """)
    rows = [(row["from"], row["to"], row["sections"]) for row in table(seinhuis, layout)]
    assert sorted(rows) == [("2", "6", ["3T", "LT"]), ("6", "W", ["3T"])]


def test_a_crossover_passes_the_section_of_the_track_that_it_crosses(seinhuis, write):
    layout = write("""
        format: 1
        tracks:
          a: [{exit: WA}, {signal: 2, facing: east}, {section: AT}, {point: 1A}, {exit: EA}]
          x: [{point: 1A}, {diamond: D}, {point: 1B}]
          b: [{exit: WB}, {section: BT}, {diamond: D}, {exit: EB}]
          c: [{exit: WC}, {section: CT}, {point: 1B}, {exit: EC}]
    """)
    row = next(row for row in table(seinhuis, layout) if row["to"] == "EC")
    assert (row["sections"], row["points"]) == (["AT", "BT", "CT"], {"1A": "reverse", "1B": "reverse"})


def walk(plan):
    """Every route by trying every path along the rails: slow, and shares nothing with the passages."""
    for start in (rail for rail in plan.rails if rail.signal):
        paths = [(start.onward[0].to, [], [])]
        while paths:
            rail, sections, legs = paths.pop()
            if rail.section and sections[-1:] != [rail.section]:
                sections = [*sections, rail.section]
            if end := rail.signal or rail.exit:
                yield start.signal, end, tuple(sections), tuple(legs)
                continue
            for to, leg in rail.onward:
                if not (leg and any(e.point is leg.end.point and p is not leg.position for e, p, _ in legs)):
                    paths.append((to, sections, [*legs, leg] if leg else legs))


@pytest.mark.parametrize("seed", range(40))
def test_the_search_finds_every_route_and_prefers_trailing_points_normal(write, seed):
    plan = load_plan(write(random_yard(seed)))
    found = {
        (r.entrance, r.exit, tuple(r.sections), tuple(r.legs)): first for r, first in locking_table(plan)
    }
    expected = list(walk(plan))
    assert expected
    assert len(found) == len(expected)
    for route in expected:
        rivals = [other for other in expected if other[:2] == route[:2]]
        best = min(rivals, key=lambda r: [leg.position for leg in reversed(r[3]) if not leg.facing])
        assert found[route] == (route == best)


@pytest.mark.parametrize("seed", range(40))
def test_every_route_is_a_path_through_the_laps(write, seed):
    plan = load_plan(write(random_yard(seed)))
    laps = laps_in_running_order(plan)
    for route, _ in locking_table(plan):
        (lap,) = [lap for lap in laps if lap.passage is route.entrance.first]
        for way in route.ways[:-1]:
            assert laps.index(lap.onward[way]) > laps.index(lap)
            lap = lap.onward[way]
