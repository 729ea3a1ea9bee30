"""Each check of the soak passes on a sound railway, and fails on one with a planted fault."""

import pytest

from firmware_py import interlocking
from firmware_py.circuits import approach_locking
from firmware_py.circuits.site import Site
from firmware_py.desk.answer import Refusal
from firmware_py.desk.desk import Desk
from firmware_py.files.examples import find_example
from firmware_py.relay.contacts import CLOSED, OPEN
from hil_rig.soak import dispatcher, operations, traffic
from hil_rig.soak.findings import Findings, SoakError
from hil_rig.soak.lookout import check_safe, false_promises
from hil_rig.soak.memory import Memory
from hil_rig.soak.rest import Rest
from hil_rig.soak.shift import Shift

STUB, PLAIN = (find_example("layouts", name) for name in ("stub", "first-signal"))


def test_random_operations_leave_a_sound_railway_sound():
    findings = operations.random_operations(STUB, 25, seed=1, spell=10)
    assert findings.failures == []
    assert findings.figures["operations"] >= 25
    assert findings.figures["times brought to rest"] >= 4


def test_trains_get_through_as_the_clock_outgrows_32_bits():
    findings = traffic.virtual_days(PLAIN, 120 / 86_400, 1000, seed=1, spell=30_000)
    assert findings.failures == []
    assert findings.figures["trains that got through"] >= 1


@pytest.mark.long
@pytest.mark.parametrize(
    ("layout", "seen"), [("double-line", []), ("venlo", ["  electric", "  turned back"])]
)
def test_two_hours_of_varied_traffic(layout, seen):
    findings = traffic.virtual_days(find_example("layouts", layout), 2 / 24, 10_000, seed=1)
    assert findings.failures == []
    assert all(findings.figures[each] for each in ["trains that got through", *seen])


def test_a_signal_that_ignores_the_track_is_unsafe(monkeypatch):
    chain_back = Site.chain_back

    def blind(site, function, *rest):
        chain = chain_back(site, function, *rest)
        return dict.fromkeys(chain, CLOSED) if function == "HPR" else chain

    monkeypatch.setattr(Site, "chain_back", blind)
    monkeypatch.setattr(interlocking, "wire_properties", lambda plan, rack: [])
    shift = Shift(find_example("layouts", "fouling"), 0)
    shift.give("route 2 East")
    shift.wait(2000)
    check_safe(shift.rig)
    shift.give("occupy ET")
    with pytest.raises(SoakError, match="unsafe: signal 2 is clear into section ET"):
        check_safe(shift.rig)


def test_the_controller_gets_its_reaction_time():
    shift = Shift(PLAIN, 0)
    shift.give("route 2 East")
    shift.wait(2000)
    shift.rig.plant.detectors.operate([shift.plan.sections["2T"]], True)
    assert list(false_promises(shift.rig.plant))
    check_safe(shift.rig)


def test_a_trip_ends_the_soak(monkeypatch):
    monkeypatch.setattr(Shift, "disturb", lambda shift: shift.give("flip A 2GHR"))
    [failure] = operations.random_operations(STUB, 40, seed=1, spell=10).failures
    assert failure.startswith("tripped: the channels differ")
    assert "flip A 2GHR" in failure


def test_an_accident_ends_the_soak():
    shift = Shift(find_example("layouts", "fouling"), 0)
    for line in ("key 1 reverse", "train 1 East"):
        shift.give(line)
    shift.wait(30_000)
    with pytest.raises(SoakError, match="unsafe: train 1 runs through point 1"):
        check_safe(shift.rig)


def test_a_cancellation_that_never_runs_out_is_locked_for_good(monkeypatch):
    timing = approach_locking._timing
    monkeypatch.setattr(
        approach_locking, "_timing", lambda site, signal: timing(site, signal) & site.post.POSPR.down
    )
    monkeypatch.setattr(approach_locking, "_nothing_approaches", lambda site, signal: OPEN)
    with pytest.raises(SoakError, match="locked for good: section 2T"):
        Rest(Shift(PLAIN, 0).rig)


def refuse(*_):
    raise Refusal("no")


def test_a_signal_that_no_longer_clears_is_named(monkeypatch):
    rest = Rest(Shift(PLAIN, 0).rig)
    rest.check()
    monkeypatch.setattr(Desk, "route", refuse)
    with pytest.raises(SoakError, match="signal 2 no longer clears"):
        rest.check()


def test_a_train_that_waits_for_ever_ends_the_soak(monkeypatch):
    monkeypatch.setattr(dispatcher.Dispatcher, "_give", lambda *_: False)
    monkeypatch.setattr(dispatcher, "_LONGEST_WAIT", 10_000)
    stuck, none = traffic.virtual_days(PLAIN, 1, 1000, seed=1).failures
    assert stuck.startswith("locked for good: train 1 in")
    assert none == "no train got through"


@pytest.mark.parametrize(
    ("leak", "named"),
    [(lambda: [[] for _ in range(2000)], "Python objects"), (lambda: b"x" * 40_000_000, "resident kB")],
)
def test_a_leak_is_seen(leak, named):
    memory, findings, kept = Memory(), Findings(""), []
    for _ in range(4):
        kept.append(leak())
        memory.sample()
    memory.judge(findings)
    assert any(each.startswith("memory grows") and named in each for each in findings.failures)


def test_a_run_too_short_to_measure_does_not_pass():
    Memory().judge(findings := Findings(""))
    assert "too short" in findings.failures[0]
