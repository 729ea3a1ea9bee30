"""Warnings about a plan that works, but probably not as its author meant."""

from collections.abc import Iterator

from firmware_py.files.problems import Report
from firmware_py.plan.model import Buffer, Line, Plan, Signal
from firmware_py.plan.rails import straight_on
from firmware_py.plan.routes import ends_from, is_against_one_way, routes_between, ways_from
from firmware_py.plan.warning_times import about_approach, about_installation

_SHORTER_THAN_A_WAGON = 5


def advise(plan: Plan, report: Report) -> None:
    for section in plan.sections.values():
        if section.length and section.length < _SHORTER_THAN_A_WAGON:
            cure = "give the metres of the real railway: in H0, 87 times those of the model"
            report.warn(section.place, f"{section} is only {section.length:g} m long; {cure}")
    for signal in plan.signals.values():
        if is_against_one_way(signal):
            report.warn(signal.place, f"{signal} faces against a one-way line, so its aspect never changes")
        for cause in _about_entrance(plan, signal) if signal.is_controlled else ():
            report.warn(signal.place, f"{signal} {cause}")
        if (buffer := _buffer_right_behind(plan, signal)) is not None:
            cure = "add a section there, or a train on that track is not seen"
            report.warn(signal.place, f"no section lies between {signal} and buffer {buffer.name}; {cure}")
    for cause in _about_the_whole(plan) if plan.entrances else ():
        report.warn(plan.entrances[0].place, f"{cause}; is a signal missing, or facing the wrong way?")
    for line in plan.lines.values():
        for signal in _unpaired(line) if line.system == "apb" else ():
            cause = "a train that turns back beyond it can meet the train that follows"
            report.warn(signal.place, f"{signal} has no opposing signal at its joint: {cause}")
    for rail in plan.rails:
        if rail.road:
            for cause in about_approach(rail.road, rail):
                report.warn(rail.road.place, f"{rail.road.crossing}: {cause}")
    for crossing in plan.crossings.values():
        for cause in about_installation(crossing):
            report.warn(crossing.place, f"{crossing}: {cause}")


def _buffer_right_behind(plan: Plan, signal: Signal) -> Buffer | None:
    if signal.rear or not signal.is_controlled:
        return None
    before = next(rail for rail in plan.rails if rail.signal is signal)
    return next((rail.exit for rail in straight_on(before.reversed) if isinstance(rail.exit, Buffer)), None)


def _about_the_whole(plan: Plan) -> Iterator[str]:
    ways_in = [rail.reversed for rail in plan.rails if rail.exit and not isinstance(rail.exit, Buffer)]
    if not ways_in:
        return
    if all(isinstance(end, Buffer | Signal) for signal in plan.entrances for end in ends_from(signal)):
        yield "no route leads to an exit, so no train can leave"
    reached = set(ways_in)
    for rail in ways_in:
        if rail.signal:
            return
        ways_in += (to for to, _ in rail.onward if to not in reached)
        reached.update(to for to, _ in rail.onward)
    yield "no signal faces a train that comes from an exit, so no route leads in"


def _about_entrance(plan: Plan, signal: Signal) -> Iterator[str]:
    is_for_shunting = any(signal in area.signals for area in plan.areas.values())
    if not is_for_shunting and not any(
        next(routes_between(plan, signal, end), None) for end in ends_from(signal)
    ):
        yield "has no route: every way beyond it comes back over a point that lies the other way"
    if signal.approach and signal.rear and signal.rear not in signal.approach:
        yield f"leaves {signal.rear} out of its approach: cancelling frees the route with a train there"
    if partner := signal.fly_shunt:
        opposed = {way.opposite for way in ways_from(partner.first)}
        if not any(way.passage in opposed for way in ways_from(signal.first)):
            yield f"has no route against {partner}, so fly_shunt does nothing"


def _unpaired(line: Line) -> list[Signal]:
    signals = [block.signal for blocks in line.blocks.values() for block in blocks if block.signal]
    joints = {(signal.rear, signal.beyond) for signal in signals}
    return [each for each in signals if each.rear in line.sections and (each.beyond, each.rear) not in joints]
