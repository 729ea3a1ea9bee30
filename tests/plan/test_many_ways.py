"""Crossovers in a row: work is counted in calls, and must grow with the plan and not with its routes."""

import asyncio
import json
import math
import sys
from contextlib import contextmanager

import pytest

from firmware_py.drawing.book import book
from firmware_py.files.problems import BadInput
from firmware_py.interlocking import compile_plan
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.schematic import draw
from firmware_py.panel.subject import Subject
from firmware_py.plan import search
from firmware_py.plan.flanks import about_flanks
from firmware_py.plan.load import load_plan
from firmware_py.plan.routes import check_listable, locking_table, routes_between
from firmware_py.plan.schema import Mode
from hil_rig.bench.routes import crossover_times, crossovers_in_a_row, route_times
from hil_rig.demo.journeys import journeys
from hil_rig.demo.signaller import Signaller
from hil_rig.hil.commissioning import commissioning_tests
from tests.explain.box import Box


@contextmanager
def counting(counts, name, limits):
    """Gives up at the limit, so that a search through every route fails and does not hang."""
    limit, calls = limits.get(name, math.inf), 0

    def count(frame, event, argument):
        nonlocal calls
        calls += 1
        if calls > limit:
            pytest.fail(f"{name}: more than {limit} calls")

    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(None)
    counts[name] = calls


def plain(count):
    return {"format": 1, "tracks": crossovers_in_a_row(count)}


def far_apart(count):
    """The first choice of the search is one that the very first point rules out."""
    layout = plain(count)
    layout["points"] = {"0": {"requires": {"normal": {f"{count - 2}": "reverse"}}}}
    return layout


def with_a_bypass(count):
    """The way that is asked for comes after all the others."""
    layout = plain(count)
    layout["tracks"]["B"][3:3] = [{"point": "901"}]
    layout["tracks"]["B"][-1:-1] = [{"point": "903"}]
    layout["tracks"]["C"] = [{"point": "901"}, {"section": "CT"}, {"point": "905"}, {"point": "903"}]
    layout["tracks"]["D"] = [{"point": "905"}, {"buffer": "D"}]
    layout["routes"] = [{"from": "SB", "to": "EB", "prefer": {"905": "normal"}}]
    return layout


def with_everything(count):
    layout = plain(count)
    tracks = layout["tracks"]
    for row, modes in (("A", ["normal", "on-sight", "auto"]), ("B", ["normal", "on-sight"])):
        tracks[row][1:2] = [{"section": f"W{row}T"}, tracks[row][1] | {"modes": modes, "stop_section": True}]
        tracks[row][-1:-1] = [
            {"crossing": "Road", "announce": "route"},
            {"signal": f"T{row}", "facing": "west", "stop_section": True},
            {"section": f"E{row}T"},
        ]
    tracks["A"][2] |= {"fly_shunt": "TA", "approach_control": {"section": "WAT"}}
    layout["points"] = {f"{n}": {"speed": (40, 60, 80)[n % 3]} for n in range(count)}
    layout["routes"] = [
        {"from": "SB", "to": "EB", "forbidden": True},
        {"from": "TA", "to": "WB", "only": "white"},
    ]
    layout["options"] = {"hold_lost_trains": True}
    return layout


def work_on(path, limits):
    counts = {}
    with counting(counts, "load", limits):
        plan = load_plan(path)
    with counting(counts, "check", limits):
        list(about_flanks(plan, in_full=False))
    with counting(counts, "compile", limits):
        interlocking = compile_plan(plan)
    counts["contacts"] = len(interlocking.netlist.program.split(b"["))
    assert counts["contacts"] <= limits.get("contacts", math.inf)
    with counting(counts, "panel", limits):
        draw(plan)
    with counting(counts, "table", limits):
        assert list(locking_table(plan, most=3))
    box = Box(path)
    desk, signals = box.rig.controller.desk, box.plan.signals
    with counting(counts, "exits", limits):
        inspector = Inspector(Subject(box.rig.controller, box.rig.states))
        assert ["exit", "EB"] in asyncio.run(inspector.exits(signals["SA"], Mode.NORMAL))
    for command in ("key 0 normal", "key 2 reverse", "wait 4"):
        box.give(command)
    with counting(counts, "accept", limits):
        desk.route(signals["SA"], box.plan.exits["EB"])
    box.give("wait 4")
    with counting(counts, "refuse", limits):
        assert ["exit", "EB"] not in asyncio.run(inspector.exits(signals["SB"], Mode.NORMAL))
    with counting(counts, "why", limits):
        assert all(box.explain(each).causes for each in ("signal SA", "signal SB", "lock 4A"))
    with counting(counts, "demo", limits):
        Signaller(box.rig, lambda line: None).step()
    return counts


@pytest.mark.parametrize(
    "layout",
    [
        far_apart,
        *(pytest.param(each, marks=pytest.mark.long) for each in (plain, with_a_bypass, with_everything)),
    ],
)
def test_three_times_the_crossovers_are_at_most_five_times_the_work(write, layout):
    """Their routes are 15,000 times as many."""
    small = work_on(write(json.dumps(layout(10))), {})
    large = work_on(write(json.dumps(layout(30))), {name: 5 * calls for name, calls in small.items()})
    assert large["contacts"] < 3.5 * small["contacts"]


@pytest.mark.parametrize("layout", [far_apart, with_a_bypass])
def test_a_way_that_comes_last_is_found_at_once(write, layout):
    with counting({}, "search", {"search": 500_000}):
        plan = load_plan(write(json.dumps(layout(30))))
        route = next(routes_between(plan, plan.signals["SB"], plan.exits["EB"]))
    reversed_over = {point.name for point, position in route.positions.items() if position == "reverse"}
    assert reversed_over == ({"901", "903"} if layout is with_a_bypass else {"1", "28"})


@pytest.mark.long
def test_the_circuits_are_drawn_with_work_that_grows_with_the_plan(write):
    counts = {}
    for count in (10, 30):
        interlocking = compile_plan(load_plan(write(json.dumps(plain(count)))))
        with counting(counts, count, {30: 5 * counts.get(10, 0)}):
            book(interlocking, True)
    assert counts[10] < counts[30]


@pytest.mark.long
@pytest.mark.parametrize("layout", [plain, with_everything])
def test_thirty_are_proved(seinhuis, write, layout):
    status, printed = seinhuis("prove", write(json.dumps(layout(30))))
    assert status == 0, printed


@pytest.mark.long
def test_the_whole_table_is_refused_with_its_cure(seinhuis, write):
    status, printed = seinhuis("routes", write(json.dumps(plain(30))), "--json")
    assert status == 2
    assert "layout.yaml:1: more than 10000 ways lead from SA to E" in printed
    assert "give --most N" in printed


def test_a_listing_has_a_limit(seinhuis, write):
    path = write(json.dumps(plain(30)))
    rows = json.loads(seinhuis("routes", path, "--json", "--most", "2")[1])
    assert [row["preferred"] for row in rows] == [True, False] * 4
    with pytest.raises(BadInput, match="more than 100 ways lead from SA"):
        next(commissioning_tests(compile_plan(load_plan(path)), path.name))
    plan = load_plan(write(json.dumps(plain(2))))
    check_listable(plan, "", limit=2)
    with pytest.raises(BadInput, match="more than 1 ways"):
        check_listable(plan, "", limit=1)


def test_a_plan_that_is_too_tangled_to_search_is_refused(seinhuis, write):
    """Each point of the first half needs its twin in the second to lie alike, and point 0 cannot be had."""
    layout = plain(40)
    layout["points"] = {
        f"{n}": {"requires": {to: {f"{n + 20}": to} for to in ("normal", "reverse")}} for n in range(1, 20)
    }
    layout["points"]["0"] = {
        "requires": {to: {"1": "normal", "21": "reverse"} for to in ("normal", "reverse")}
    }
    status, printed = seinhuis("check", write(json.dumps(layout)))
    assert status == 2
    assert "layout.yaml:1: the ways from SA to E" in printed


def test_the_desk_refuses_what_it_cannot_search(write, monkeypatch):
    box = Box(write(json.dumps(far_apart(6))))
    monkeypatch.setattr(search, "MOST_DEAD_ENDS", 0)
    box.give("route SB EB")
    assert str(box.answer).startswith("refused: the ways from SB to EB contradict themselves")


@pytest.mark.long
def test_paths_that_lead_nowhere_count_against_one_section(seinhuis, write):
    layout = plain(30)
    for row in "AB":
        for entry in layout["tracks"][row]:
            entry |= {"section": "XT"} if "section" in entry else {}
    layout["tracks"]["A"][:2], layout["tracks"]["B"][:2] = [{"point": "99"}], [{"exit": "WB"}]
    main = [
        {"exit": "W"},
        {"signal": "S", "facing": "east"},
        {"section": "XT"},
        {"point": "99"},
        {"exit": "E"},
    ]
    layout["tracks"]["main"], layout["points"] = main, {"99": {"siding": True}}
    with counting({}, "load", {"load": 5_000_000}):
        status, printed = seinhuis("check", write(json.dumps(layout)))
    assert status == 2
    assert "ways lead through section XT" in printed


def test_the_demo_does_not_try_every_journey_to_a_buffer(write):
    layout = plain(30)
    for row in "AB":
        track = layout["tracks"][row]
        track[-1] = {"buffer": f"E{row}"}
        for place in range(len(track) - 5, 2, -4):
            track.insert(place, {"signal": f"S{row}{place}", "facing": "east"})
    plan = load_plan(write(json.dumps(layout)))
    with counting({}, "journeys", {"journeys": 50_000}):
        assert journeys(plan) == []


@pytest.mark.long
def test_the_benchmark_times_hundreds_of_routes():
    accepted, refused = route_times("yard-20")
    assert len(accepted) >= 300
    assert refused
    assert all(each > 0 for each in crossover_times(30))
