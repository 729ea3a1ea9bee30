"""The first minute of a demo: its start, its first train, and the hints."""

import asyncio
from functools import partial

import pytest

from firmware_py.cli.services import Services
from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from hil_rig import realtime
from hil_rig.demo import traffic
from hil_rig.demo.hints import describe
from hil_rig.demo.reloading import Reloading
from hil_rig.demo.stage import Stage
from tests.explain.box import Box


@pytest.mark.realtime
async def test_booms_are_not_stuck_by_a_start_that_outruns_the_plant(monkeypatch):
    monkeypatch.setattr(realtime, "_PLANT_PERIOD", 0.2)
    monkeypatch.setattr(realtime, "_AT_REST_WITHIN", 10)
    rig = realtime.RealTimeRig(compile_plan(load_plan(find_example("layouts", "double-line"))))
    async with rig.running():
        assert rig.runtime.states.find(["crossing", "5.4"])[0].read() == "open"


@pytest.mark.realtime
async def test_a_start_that_does_not_end_can_be_stopped(monkeypatch):
    layout, stop, conversations = find_example("layouts", "first-signal"), asyncio.Event(), []

    async def never_end(rig):
        stop.set()
        await asyncio.Future()

    monkeypatch.setattr(realtime.RealTimeRig, "_release", never_end)
    demo = Reloading(layout, partial(Stage, layout, stop, with_trains=False))
    await asyncio.wait_for(demo.run(Services(), conversations.append, stop), 60)
    assert conversations == []
    assert [each.pid for each in demo.stage.rig.runtime.channels.processes.values()] == [None, None]


async def test_the_first_train_has_the_railway_to_itself(monkeypatch):
    box, next_turn = Box("demo"), asyncio.sleep

    async def pass_time(seconds):
        box.give(f"wait {seconds}")
        await next_turn(0)

    async def trains_after(seconds):
        for _ in range(seconds):
            await next_turn(0)
        return list(box.rig.plant.trains)

    monkeypatch.setattr(traffic.asyncio, "sleep", pass_time)
    sending = asyncio.create_task(traffic.send_trains(box.rig))
    assert await trains_after(100) == ["1"]
    box.rig.plant.lift_train("1")
    assert await trains_after(100) == ["2", "3"]
    sending.cancel()


def test_the_hints_lead_out_of_a_standoff():
    box = Box("demo", "train 1 West; route 2 10; wait 30; train 2 East; wait 150; route 10 East; wait 5")

    def hints():
        return [describe(box.rig, train).partition("; ")[2] for train in box.rig.plant.trains.values()]

    assert hints() == [
        "signal 10 is at stop for train 2, which must come in first. Try: cancel 10",
        "signal 12 is at stop",
    ]
    box.give("cancel 10")
    assert hints() == ["signal 10 is at stop", "signal 12 is at stop. Try: route 12 4"]
    box.give("route 12 4")
    box.give("wait 150")
    assert hints()[0] == "signal 10 is at stop. Try: route 10 East"
