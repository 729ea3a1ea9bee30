"""The proof with trains and neighbours: the relay design, the two older ones, and what it assumes."""

import pytest

from firmware_py.circuits import route_levers
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.proof.abc import Abc
from firmware_py.proof.trains import Trains
from firmware_py.relay.contacts import CLOSED
from firmware_py.safety.traffic import Traffic
from hil_rig.mutation.faults import planted
from hil_rig.proving.command import Proving, Status
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script

LAYOUTS = CONFIG / "layouts"
long = pytest.mark.long


def compiled(path):
    return compile_plan(load_plan(path))


@pytest.fixture
def with_relays(write):
    """The track plan of the two older designs, under the relay design."""
    return write(
        (LAYOUTS / "junction-oldest.yaml").read_text().replace("design: oldest", "design: relays"),
        "relays.yaml",
    )


def accident(interlocking):
    found = Trains(interlocking, interlocking.plan.manual).find_accident(Abc(120))
    return found and found.goal.words


@pytest.mark.parametrize(
    "layout", ["junction", *(pytest.param(f"block-post{s}", marks=long) for s in ("", "s"))]
)
def test_the_relay_design_is_proved(seinhuis, layout):
    status, printed = seinhuis("prove", layout)
    assert status == 0, printed
    assert "every lever can pass a train" in printed
    assert ("every converging train can be piloted" in printed) == (layout == "junction")
    for said in (printed, seinhuis("prove", layout)[1]):
        assert "never two trains in one block, whatever the operator does, provided that" in said


def test_the_relay_design_is_safe_on_the_track_plan_of_the_older_ones(with_relays):
    assert accident(compiled(with_relays)) is None


@pytest.mark.parametrize(("design", "levers", "pilots"), [("oldest", 2, 0), ("improved", 1, 1)])
def test_an_older_design_lets_two_trains_into_one_block(
    seinhuis, tmp_path, with_relays, design, levers, pilots
):
    status, printed = seinhuis("prove", f"junction-{design}", "--output", tmp_path)

    assert status == 1
    assert "UNSAFE: it can happen that two trains are in the block of line from-" in printed
    shortest, as_in_the_book = printed.split("blocks only behind a train")
    assert "insulated rail" not in shortest
    assert as_in_the_book.count("throws lever") == levers
    assert as_in_the_book.count("is piloted") == as_in_the_book.count("unseals") == pilots
    scenarios = sorted(tmp_path.glob("*.scn"))
    assert len(scenarios) == 2
    for scenario in scenarios:
        status, printed = seinhuis("test", scenario)
        assert status == 1
        assert "seen:     two-trains" in printed
        cured = Run(read_script(scenario, lambda layout: compiled(with_relays))).perform()
        assert "the neighbour has not been unblocked" in cured.seen


def without_the_rail_relay(monkeypatch):
    """The book's last word on each half of the junction: relays 7 to 10 without relay 3 or 6."""

    def memory(site, lever):
        k, blocks = site[lever], site[lever.destination].BZR
        k.HSR.wire(site[lever.origin].OSR.up & (k.KR.up | k.HSR.was_up) & blocks.down, "its lever was over")

    monkeypatch.setattr(route_levers, "_memory", memory)


def test_the_memory_without_the_books_rail_relay_lets_two_trains_in(monkeypatch, with_relays):
    without_the_rail_relay(monkeypatch)
    assert "two trains are in the block of line from-" in accident(compiled(with_relays))


@long
def test_that_is_told_and_replayed_on_the_whole_junction(monkeypatch, tmp_path):
    path = LAYOUTS / "junction.yaml"
    without_the_rail_relay(monkeypatch)
    faulty, said = compiled(path), []

    assert Proving(faulty, path, tmp_path, said.append).run(120, use_cache=False) is Status.FAILED

    assert "two trains are in the block" in said[0]
    failure = Run(read_script(tmp_path / "junction-counterexample.scn", lambda layout: faulty)).perform()
    assert "comes free without this post having blocked behind its train" in failure.seen


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("lever.HSR: bridge GSR up", "two trains are in the block of line from-"),
        pytest.param("line.HSPR: stuck up", "two trains are in the block of line", marks=long),
        ("line.VFR: stuck down", "two trains are in the block of line from-"),
        pytest.param("line.BMR: bridge lever.KR down", "two trains are in the block", marks=long),
        pytest.param("section.TLR: stuck up", "a point moves under a train", marks=long),
    ],
)
def test_the_trains_alone_show_a_planted_fault(with_relays, fault, words):
    assert words in accident(planted(compiled(with_relays), fault))


@long
def test_a_fault_that_only_a_property_shows_is_replayed(tmp_path):
    path, said = LAYOUTS / "block-post.yaml", []
    faulty = planted(compiled(path), "lever.GMR: bridge post.STR up")
    assert Proving(faulty, path, tmp_path, said.append).run(120, use_cache=False) is Status.FAILED
    scenario = tmp_path / "block-post-counterexample.scn"
    assert "during an emergency stop" in Run(read_script(scenario, lambda layout: faulty)).perform().seen
    assert Run(read_script(scenario, compiled)).perform() is None


@long
def test_a_post_that_never_frees_its_window_is_not_called_proved(tmp_path):
    path, said = LAYOUTS / "block-post.yaml", []
    faulty = planted(compiled(path), "lever.HSR: stuck down")
    assert Proving(faulty, path, tmp_path, said.append).run(120, use_cache=False) is Status.FAILED
    assert "can never free the window of line from-A" in said[0]


@long
@pytest.mark.parametrize(
    ("assumption", "nothing"),
    [
        ("_assume_of_route", None),
        ("_assume_of_windows", None),
        ("_may_pilot", CLOSED),
        ("_neighbour_ahead", None),
    ],
)
def test_the_proof_needs_each_assumption(monkeypatch, with_relays, assumption, nothing):
    monkeypatch.setattr(Traffic, assumption, lambda *arguments: nothing)
    assert accident(compiled(with_relays))


@long
def test_points_without_contacts_are_proved_too(seinhuis, write, with_relays):
    wiring = """
        format: 1
        boards: {pi: {driver: gpio}}
        heartbeat: none
        post: none
        sections: {c: none}
        signals: {A: none, B: none}
        lines: {from-A: none, from-B: none, to-C: none}
        points:
          1: {motor_normal: pi.11, motor_reverse: pi.12, detection: none, running_time: 2 s}
        """
    status, printed = seinhuis("prove", with_relays, write(wiring, "wiring.yaml"))
    assert status == 0, printed
