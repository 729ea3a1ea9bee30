"""A short tour of any layout, for when there is no terminal to type in."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

from firmware_py.controller.language import quoted
from firmware_py.controller.states import Change
from firmware_py.plan.manual import ManualBlock
from firmware_py.plan.model import Buffer, Plan, Position, Signal
from firmware_py.plan.routes import Route, routes_between
from firmware_py.runtime.console import log_changes
from hil_rig.demo.console import DemoConsole
from hil_rig.demo.instrument import UNSAFE
from hil_rig.demo.journeys import ends_for_trains
from hil_rig.demo.shift import tour_of_the_post
from hil_rig.demo.signaller import Signaller
from hil_rig.demo.story import Story
from hil_rig.demo.traffic import entries, way_in
from hil_rig.realtime import RealTimeRig

log = logging.getLogger("seinhuis")

_MOST_ROUTES = 3
_PACE = 8
_LONGEST_RUN = 30
_LONGEST_SHIFT = 120
_BETWEEN_STEPS = 0.3


async def tour(rig: RealTimeRig, console: DemoConsole, story: Story | None, *, with_trains: bool) -> None:
    plant, runtime, plan = rig.plant, rig.runtime, rig.plant.plan

    async def give(*words: str) -> None:
        log.info("> %s", await console.answer(" ".join(map(quoted, words))))

    def log_motors_and_bells(changes: list[Change]) -> None:
        for change in changes:
            if change.kind in ("motor", "lock", "bell", "booms"):
                log.info("%s", change)

    log.info("A tour of %s: the real controller and its two channels, on a simulated railway.", plan.name)
    log.info("Run seinhuis demo in a terminal to work it yourself.")
    if plan.is_for_teaching:
        log.warning(UNSAFE)
    runtime.listeners += [partial(log_changes, runtime.controller.desk.view), log_motors_and_bells]
    if story:
        log.info("Its own story plays, with trains at %d times life:", _PACE)
        await story.play(_PACE)
        # What its last command did is logged only by the next scan.
        await runtime.settle()
    elif plan.manual and with_trains:
        log.info(
            "The neighbours offer trains, and a simulated signaller works them, at %d times life:", _PACE
        )
        plant.pace = _PACE
        console.is_stuck = not await tour_of_the_post(rig, plan.manual)
    elif plan.manual:
        await _refusals(plan.manual, give)
    elif with_trains and (signaller := Signaller(rig, log.info)).has_work:
        log.info("A simulated signaller sends trains over each line, at %d times life:", _PACE)
        plant.pace = _PACE
        with suppress(TimeoutError):
            async with asyncio.timeout(_LONGEST_SHIFT):
                while not signaller.has_used_every_line:
                    signaller.step()
                    await asyncio.sleep(_BETWEEN_STEPS)
        if not signaller.has_used_every_line:
            log.warning("After %d s, not every line has had its train yet.", _LONGEST_SHIFT)
    else:
        await _one_train(rig, give, with_trains=with_trains)
    for incident in plant.incidents:
        log.error("ACCIDENT: %s", incident)
    log.info("The tour is over.")


async def _refusals(manual: ManualBlock, give: Callable[..., Awaitable[None]]) -> None:
    lever = next(iter(manual.levers.values()))
    log.info("A post unblocks for one train only, and its signal needs a lever and the post ahead:")
    for words in (*[("unblock", lever.origin.name)] * 2, ("signal", lever.signal.name, "clear")):
        await give(*words)


async def _one_train(rig: RealTimeRig, give: Callable[..., Awaitable[None]], *, with_trains: bool) -> None:
    plant, runtime, plan = rig.plant, rig.runtime, rig.plant.plan
    start = next(iter(entries(plan)), None)
    first = way_in(plan, start)[-1].signal if start else None
    journey = _journey(plan, first if first in plan.entrances else None)
    view = rig.controller.desk.view

    async def until(condition: Callable[[], bool]) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(plan.timing.point_timeout / 1000):
                await runtime.until(condition)

    for route in journey:
        # The first route shows the wire being switched. The train is a diesel, and needs no voltage.
        meets_groups = "DLPR" in view.rack[route.entrance]
        is_diesel = meets_groups and route is not journey[0]
        await give("route", route.entrance.name, route.exit.name, *["diesel"] * is_diesel)
        if is_diesel:
            await until(partial(view.up, route.entrance, "DLKR"))
            await give("confirm", route.entrance.name)
        elif meets_groups:
            await until(partial(view.up, route.entrance, "HR"))
    await until(lambda: all(known.is_asked for known in view.routes.values()))
    if journey and (rival := _rival(plan, journey[0])):
        log.info("A route that conflicts is refused, and not remembered:")
        await give("route", rival.entrance.name, rival.exit.name)
    if start and with_trains:
        log.info("Here comes a train, at %d times life so that you need not wait:", _PACE)
        plant.pace = _PACE
        await give("train", "1", start.name)
        with suppress(TimeoutError):
            async with asyncio.timeout(_LONGEST_RUN):
                await runtime.until(lambda: any(train.speed for train in plant.trains.values()))
                await runtime.until(lambda: not any(train.speed for train in plant.trains.values()))
                await asyncio.sleep(plan.timing.track_pickup / 1000 + 0.2)


def _routes_from(plan: Plan, signal: Signal) -> list[Route]:
    preferred = (next(routes_between(plan, signal, end), None) for end in ends_for_trains(plan, signal))
    return [route for route in preferred if route]


def _journey(plan: Plan, signal: Signal | None) -> list[Route]:
    """A few routes one after the other, moving a point where there is a choice."""
    journey: list[Route] = []
    while signal and len(journey) < _MOST_ROUTES:
        used = {section for route in journey for section in route.sections}
        routes = [route for route in _routes_from(plan, signal) if used.isdisjoint(route.sections)]
        if not routes:
            break
        journey.append(
            max(
                routes,
                key=lambda each: (
                    not isinstance(each.exit, Buffer),
                    Position.REVERSE in each.positions.values(),
                ),
            )
        )
        signal = journey[-1].exit if isinstance(journey[-1].exit, Signal) else None
    return journey


def _rival(plan: Plan, route: Route) -> Route | None:
    others = (
        each
        for signal in plan.entrances
        if signal is not route.entrance
        for each in _routes_from(plan, signal)
    )
    return next((each for each in others if route.sections[-1] in each.sections), None)
