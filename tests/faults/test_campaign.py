"""A seeded sample of the campaign, what it covers, and that it can be resumed."""

import os
import sys
from pathlib import Path

import pytest

from firmware_py import circuits
from firmware_py.interlocking import compile_plan
from firmware_py.relay.rack import Relay
from firmware_py.runtime.alarms import Alarms
from hil_rig.faults.__main__ import fingerprint, main
from hil_rig.faults.campaign import Scope, read_results, try_journey
from hil_rig.faults.installation import recommended_plan
from hil_rig.faults.journey import Journey, journeys
from hil_rig.faults.run import Run, Unsound, record
from hil_rig.faults.trial import Verdict
from hil_rig.faults.world import virtual_time

# The children of a fork only compute, and write one line.
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
SHORT = Journey("proved-contactors", [["route", "2", "East"], ["wait", "5"]], None)


@pytest.mark.parametrize("layout", ["passing-loop", "apb-crossing", "block-post"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("SEINHUIS_SEEDS", 2)) // 2))
def test_no_fault_of_a_sample_is_wrong_side_or_unexplained(layout, seed, tmp_path):
    results = try_journey(journeys()[layout], Scope(1, seed, sample=6), tmp_path / "results")
    assert [each for each in results if each.fails] == []
    assert {each.list for each in results if each.outcome.verdict is Verdict.RESTRICTIVE} >= {"controller"}
    assert len(results) >= 15


@pytest.mark.parametrize(
    ("layout", "fault"),
    [
        ("change-over", "group 461 detect_db: relay stuck down"),
        ("junction", "point 1 contactors_open: open wire"),
        ("junction", "section a clear: relay stuck down"),
        ("block-post", "section rail clear: short false occupation"),
    ],
)
def test_why_looks_past_what_a_fault_has_dropped(layout, fault, tmp_path):
    results = try_journey(journeys()[layout], Scope(only=fault), tmp_path / "results")
    verdicts = {each.outcome.verdict for each in results}
    assert (Verdict.RESTRICTIVE in verdicts, Verdict.UNEXPLAINED in verdicts) == (True, False)


@pytest.mark.long
@pytest.mark.parametrize("layout", journeys())
def test_each_journey_is_sound_without_a_fault(layout):
    with virtual_time():
        assert len(record(Run(journeys()[layout], compile_plan(recommended_plan(layout))), []).moments) > 10


def test_a_journey_that_is_refused_stops_the_campaign(tmp_path):
    journey = Journey(SHORT.layout, [["route", "2", "East"], ["route", "2", "Branch"]], None)
    with pytest.raises(Unsound, match="route 2 Branch"):
        try_journey(journey, Scope(), tmp_path / "results")


def test_the_small_layouts_hold_every_circuit(monkeypatch):
    """A module counts if it is on the stack while a relay is wired."""
    used, wire = set(), Relay.wire

    def traced(*arguments, **named):
        frame = sys._getframe()
        while frame := frame.f_back:
            used.add(frame.f_code.co_filename)
        return wire(*arguments, **named)

    monkeypatch.setattr(Relay, "wire", traced)
    for layout in (name for name, journey in journeys().items() if not journey.sample):
        compile_plan(recommended_plan(layout))
    left = {path.stem for path in Path(circuits.__file__).parent.glob("*.py") if str(path) not in used}
    assert left == {"mechanical_junction"}


def test_a_stopped_run_goes_on_where_it_was(tmp_path):
    path, scope = tmp_path / "results", Scope(2, only="killed process")
    whole = try_journey(SHORT, scope, path)
    *kept, last = path.read_text().split("\n")[:-1]
    kept[1] = kept[1].replace('["restrictive", "', '["restrictive", "kept: ')
    path.write_text("\n".join([*kept, last[:-9]]))
    again = try_journey(SHORT, scope, path)
    assert [each.key for each in again] == [each.key for each in whole]
    assert len(read_results(path)) == len(whole) == 6
    assert sum(each.outcome.detail.startswith("kept: ") for each in again) == 1


def test_a_change_of_code_or_layout_gives_new_results(tmp_path):
    seen = set()
    for name, text in (("a.py", "1"), ("a.py", "2"), ("b.yaml", ""), ("a.pyc", "")):
        (tmp_path / name).write_text(text)
        seen.add(fingerprint(tmp_path))
    assert len(seen) == 3


def test_a_restriction_that_nothing_names_fails_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(journeys(), SHORT.layout, SHORT)
    arguments = [SHORT.layout, "--only", "heartbeat A: open", "--moments", "1", "--jobs", "1", "--results"]
    assert main([*arguments, str(tmp_path / "sound")]) == 0
    monkeypatch.setattr(Alarms, "set", lambda *arguments: None)
    assert main([*arguments, str(tmp_path / "silent")]) == 1
    assert "UNEXPLAINED proved-contactors, heartbeat A" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["nowhere"], "no journey on nowhere"), (["--moments", "0"], "a whole number")]
)
def test_bad_options_are_refused(arguments, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert cause in capsys.readouterr().err
