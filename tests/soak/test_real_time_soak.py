"""The soak on the real clock: what it notices, and how it times the flashes."""

import asyncio
import os
import time
from pathlib import Path

import pytest

from firmware_py.files.examples import find_example
from firmware_py.relay.terminals import Feed
from hil_rig.soak import real_time
from hil_rig.soak.dispatcher import Dispatcher
from hil_rig.soak.findings import Findings
from hil_rig.soak.flashes import judge_edges, lateness
from hil_rig.soak.load import busy_cores

LAYOUT = find_example("layouts", "aki-single-line")


@pytest.mark.parametrize(
    ("at", "in_second_half", "level", "late"),
    [
        (803, False, True, 3),
        (403, False, False, 3),
        (403, True, True, 3),
        (798, False, True, -2),
        (500, False, True, 500),
    ],
)
def test_an_edge_is_timed_from_when_its_level_was_due(at, in_second_half, level, late):
    assert lateness(at, Feed(None, 75, in_second_half), level) == pytest.approx(late)


@pytest.mark.parametrize(
    ("edges", "failure"),
    [
        ([(second, 1 + second % 3) for second in range(3600)], None),
        ([(second, second / 1000) for second in range(3600)], "the flashes drift by 3.3 ms; the limit is 1"),
        ([(second, 1) for second in range(3000)], "the lamps did not flash from the start to the end"),
    ],
)
def test_drift_and_a_flasher_that_stops_are_seen(edges, failure):
    judge_edges(findings := Findings(""), edges, 0, 3600)
    assert findings.failures == [failure] * bool(failure)


def test_the_busy_processes_end_with_their_block():
    def children():
        return set(Path(f"/proc/self/task/{os.getpid()}/children").read_text().split())

    before = children()
    with busy_cores():
        assert len(children() - before) == os.cpu_count()
    assert children() <= before


def planting(monkeypatch, fault):
    """The signaller plants it at his third step, by when the lamps have flashed."""
    steps = iter(range(1000))
    monkeypatch.setattr(Dispatcher, "step", lambda self: next(steps) == 2 and fault(self._rig))


@pytest.mark.realtime
async def test_a_trip_on_the_clock_fails(monkeypatch):
    planting(monkeypatch, lambda rig: rig.kill("A"))
    findings = await real_time.on_the_clock(LAYOUT, 60, seed=1)
    assert "tripped: channel A has died" in findings.failures
    assert findings.figures["messages to the panel's visitor"]
    assert findings.figures["kB recorded"]


@pytest.mark.realtime
async def test_a_stall_that_trips_nothing_fails_too(monkeypatch):
    async def stall(rig):
        await rig.runtime.until(iter((False, True)).__next__)
        time.sleep(0.7)  # noqa: ASYNC251

    planting(monkeypatch, lambda rig: asyncio.ensure_future(stall(rig)))
    findings = await real_time.on_the_clock(LAYOUT, 4.5, seed=1)
    assert any("the heartbeat relays dropped" in each for each in findings.failures)
    assert findings.figures["ms between two scans, at most"] >= 700
    assert findings.figures["flash edges"] >= 2
