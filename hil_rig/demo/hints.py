"""Where a train is, and what to type to get it going."""

import math
from collections.abc import Iterator
from itertools import islice

from firmware_py.controller.language import quoted
from firmware_py.desk.answer import Refusal
from firmware_py.desk.preparation import prepare
from firmware_py.desk.view import View
from firmware_py.plan.model import Signal
from firmware_py.plan.routes import Route
from firmware_py.plan.schema import Mode
from hil_rig.demo.journeys import ends_for_trains
from hil_rig.demo.traffic import section_of
from hil_rig.plant.rig import Rig
from hil_rig.plant.train import Train

_MOST_TRIED, _MOST_OFFERED = 8, 2


def describe(rig: Rig, train: Train) -> str:
    section = section_of(train)
    text = f"train {train.name} in {section}, {train.rails[-1].heading}bound, {train.speed * 3.6:.0f} km/h"
    if math.isfinite(train.cab.km_an_hour):
        text += f" (ATB {train.cab.km_an_hour:.0f})"
    if signal := train.waits_at:
        return f"{text}; {signal} is at stop{_advice(rig, train, signal)}"
    return text


def _advice(rig: Rig, train: Train, signal: Signal) -> str:
    view = rig.controller.desk.view
    if known := view.routes.get(signal):
        other = None if known.mode is Mode.ON_SIGHT else _train_against(rig, train, known.route)
        return (
            f" for train {other.name}, which must come in first. Try: cancel {quoted(signal.name)}"
            if other
            else ""
        )
    tries = list(islice(_routes_that_would_clear(view, signal), _MOST_OFFERED))
    return f". Try: {' or '.join(tries)}" if tries else ""


def _train_against(rig: Rig, train: Train, route: Route) -> Train | None:
    for other in rig.plant.trains.values():
        is_opposed = other.rails[-1].heading is not train.rails[-1].heading
        if is_opposed and other.waits_at and not other.sections.isdisjoint(route.sections):
            return other
    return None


def _routes_that_would_clear(view: View, signal: Signal) -> Iterator[str]:
    for end in ends_for_trains(view.plan, signal)[:_MOST_TRIED]:
        try:
            routes = prepare(view, signal, end, Mode.NORMAL)
        except Refusal:
            continue
        if not any(view.is_occupied(section) for route in routes for section in route.sections):
            yield f"route {quoted(signal.name)} {quoted(end.name)}"
