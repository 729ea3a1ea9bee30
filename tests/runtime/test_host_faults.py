"""The real runtime on a computer that fails it: a stalled loop, a jumped clock and a full disk."""

import os
import signal
import time
from pathlib import Path

import pytest

pytestmark = [pytest.mark.realtime, pytest.mark.long]


def stall(bench, seconds):
    """Holds the event loop, and returns what signal 2 shows at the end."""
    time.sleep(seconds)
    return bench.signal_2()


@pytest.mark.parametrize(("seconds", "trips"), [(0.9, False), (2.1, True)])
async def test_a_stalled_loop_puts_the_signal_out_and_is_told_of(bench, seconds, trips):
    async with bench.running():
        await bench.release()
        await bench.clear_signal_2()
        assert stall(bench, seconds) == []
        await bench.until(lambda: any("stood still" in each for each in bench.runtime.alarms.current))
        assert bool(bench.runtime.controller.trip) == trips


@pytest.mark.parametrize("seconds", [-5, 3600])
async def test_a_jump_of_the_monotonic_clock_trips(bench, seconds):
    async with bench.running():
        await bench.release()
        await bench.clear_signal_2()
        bench.runtime.clock._start -= seconds
        await bench.until(lambda: bench.signal_2() == ["red"])
        assert "the clock jumped" in bench.runtime.controller.trip


async def test_a_trip_acts_and_is_an_alarm_though_the_disk_cannot_keep_it(bench):
    async with bench.running():
        await bench.release()
        await bench.clear_signal_2()
        (bench.folder / "state" / "layout.trip").symlink_to(Path("/dev/full"))
        os.kill(bench.runtime.channels.processes["A"].pid, signal.SIGKILL)
        await bench.until(lambda: bench.signal_2() == ["red"] and len(bench.runtime.alarms.current) == 2)
        assert "No space left on device" in bench.runtime.alarms.current[1]
