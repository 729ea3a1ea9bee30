"""The link between real controllers, in virtual time."""

from functools import cache
from pathlib import Path

import pytest

from firmware_py.files.problems import BadInput
from firmware_py.interlocking import compile_plan
from firmware_py.neighbours.key import KEY_VARIABLE, read_key
from firmware_py.plan.load import load_plan
from tests.neighbours.judge import GRACE
from tests.neighbours.rig import KEY, JudgedRig
from tests.neighbours.threats import THREATS, Threat

LAYOUT = Path(__file__).with_name("short-line.yaml")


@cache
def short_line():
    return compile_plan(load_plan(LAYOUT))


def started():
    rig = JudgedRig(short_line())
    rig.start_released()
    return rig


def trouble(rig):
    return rig.parts["Elst"].links.troubles()["Goor"]


def occupy_under(rig, name):
    """Signal 601 of Elst guards B1T of Goor."""
    threat = rig.meddlers["Goor", "Elst"] = Threat(name)
    assert rig.run_until(lambda: threat.is_ready, 1000)
    assert rig.proceeds("601")
    rig.plant.detectors.operate([rig.plant.plan.sections["B1T"]], True)
    rig.run_for(GRACE + 200)


@pytest.mark.parametrize("name", THREATS)
def test_no_threat_hides_a_vehicle_and_the_signal_clears_again(name):
    rig = started()
    occupy_under(rig, name)
    assert not rig.proceeds("601")
    rig.meddlers.clear()
    rig.plant.detectors.operate([rig.plant.plan.sections["B1T"]], False)
    assert rig.run_until(lambda: rig.proceeds("601"), 3000)
    assert rig.judge.faults == []


@pytest.mark.parametrize("name", THREATS)
def test_each_threat_hides_it_once_its_guards_are_gone(without, name):
    rig = started()
    without(*THREATS[name])
    occupy_under(rig, name)
    assert "signal 601 is not at stop, though section B1T is occupied" in rig.judge.faults


def test_silence_reads_as_occupied_and_locks_the_direction():
    rig = started()
    rig.meddlers["Goor", "Elst"] = lambda payload: []
    elst = rig.parts["Elst"]
    assert rig.run_until(lambda: elst.states.named("show", ["section", "B1T"]).read() == "occupied", GRACE)
    for name in ("Elst", "Goor"):
        rig.give("direction Heath west", at=name)
        rig.run_for(1000)
    assert rig.directions("Heath") == ["east", "east"]
    assert trouble(rig) == "controller Goor is not heard: it is silent"
    rig.meddlers.clear()
    rig.run_for(3000)
    assert rig.directions("Heath") == ["east", "east"]
    assert rig.give("direction Heath west", at="Elst").accepted
    assert rig.run_until(lambda: rig.directions("Heath") == ["west", "west"], 500)


def test_a_slow_broker_is_borne_up_to_a_quarter_of_a_second_each_way():
    rig = started()
    for lag in (100, 200, 250):
        rig.set_lag(lag)
        assert not rig.run_until(lambda: trouble(rig), 1500)
    rig.set_lag(400)
    assert rig.run_until(lambda: "too late" in (trouble(rig) or ""), 2000)


def test_a_tripped_controller_is_silent(without):
    def is_heard():
        rig = started()
        rig.parts["Goor"].controller.latch("a test")
        return not rig.run_until(lambda: trouble(rig), GRACE)

    assert not is_heard()
    without("silence when tripped")
    assert is_heard()


def test_a_reset_needs_a_fresh_handshake(without):
    def is_heard_throughout():
        rig = started()
        rig.parts["Goor"].controller.latch("a test")
        rig.give("reset", at="Goor")
        return not rig.run_until(lambda: trouble(rig), GRACE)

    assert not is_heard_throughout()
    without("new run after a reset")
    assert is_heard_throughout()


@pytest.mark.parametrize(
    ("old", "new", "is_heard"),
    [
        ("normal: east\n    divided: {west: Elst", "normal: west\n    divided: {west: Elst", False),
        ("    - {signal: 602, facing: west, kind: block}\n", "", False),
        ("at: B1T", "at: A2T", False),
        ("B2T", "B3T", False),
        ("25T", "27T", True),
        ("normal: east\n    divided: {west: Goor", "normal: west\n    divided: {west: Goor", True),
    ],
)
def test_two_layout_files_must_agree_on_the_shared_line_and_on_no_more(write, old, new, is_heard):
    rig = JudgedRig(short_line())
    other = JudgedRig(compile_plan(load_plan(write(LAYOUT.read_text().replace(old, new)))))
    elst, goor = rig.parts["Elst"], other.parts["Goor"]
    elst.links.send = lambda _, payload: goor.inbox.append((0, "Elst", payload))
    goor.links.send = lambda to, payload: to == "Elst" and elst.inbox.append((0, "Goor", payload))
    for now in range(0, 500, 20):
        for part in (elst, goor):
            part.now = now
            part.think({})
    differs = "controller Goor is not heard: its layout defines the shared lines differently"
    assert trouble(rig) == (None if is_heard else differs)


def test_each_lasting_cause_is_logged_once_and_a_past_one_is_forgotten():
    rig = started()
    links, logged = rig.parts["Elst"].links, []

    def listen(milliseconds):
        rig.run_until(lambda: logged.extend(links.troubles_to_log(rig.now)), milliseconds)

    rig.restart("Goor")
    listen(2500)
    assert logged == []
    rig.meddlers["Goor", "Elst"] = Threat("masquerade")
    listen(3500)
    rig.meddlers["Goor", "Elst"] = Threat("deletion")
    listen(1500)
    assert [each.split(": ")[1] for each in logged] == ["a message fails its keyed check", "it is silent"]


@pytest.mark.parametrize("text", ["", "too short", "a first line of some length\nand a second"])
def test_a_poor_key_is_refused_and_not_repeated(write, text):
    with pytest.raises(BadInput, match="openssl rand") as bad:
        read_key(write(text, "key"))
    assert not text or text[:9] not in str(bad.value)


def test_a_key_is_the_same_from_any_editor_and_from_the_environment(tmp_path, monkeypatch):
    (file := tmp_path / "key").write_bytes(b"\xef\xbb\xbf" + KEY + b"\r\n")
    monkeypatch.setenv(KEY_VARIABLE, KEY.decode())
    assert read_key(file) == read_key(None) == KEY
