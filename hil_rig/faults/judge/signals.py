"""What an aspect tells a driver, against what is so (NX-14 to NX-22, line 1 to 10, station 4 and 10)."""

import math
from collections.abc import Iterator

from firmware_py.plan.model import Exit, Line, Position, Rail, Section, Signal
from firmware_py.plan.schema import Heading
from firmware_py.relay.terminals import Terminal
from hil_rig.faults.judge.aspects import Aspect, Lookout, Meaning, Stretch
from hil_rig.faults.judge.authorities import Authorities
from hil_rig.faults.judge.hazard import Hazard
from hil_rig.plant.plant import Plant


def hazards(plant: Plant, lookout: Lookout, authorities: Authorities) -> Iterator[Hazard]:
    off = {signal: aspect for signal, aspect in lookout.aspects.items() if aspect.meaning > Meaning.STOP}
    areas = [
        area
        for area in plant.plan.areas.values()
        if area.signals and all(lookout.aspects[signal].is_white for signal in area.signals)
    ]
    shunting = {signal for area in areas for signal in area.signals}
    for area in areas:
        for point, position in (area.points | area.taken).items():
            if point not in area.yields_to and any(lookout.homes[end] is not position for end in point.ends):
                yield Hazard("way", f"{area} is white, and {point} does not close it")
    routes = {
        signal: lookout.beyond(signal) for signal in off if not signal.is_distant and signal not in shunting
    }
    for signal, aspect in off.items():
        found = _promises(plant, lookout, signal, aspect)
        if stretch := routes.get(signal):
            if stretch.rails != lookout.cleared_over[signal]:
                found.append(("way", "a point has moved since it cleared"))
            found += _points(plant, lookout, stretch)
            found += _occupation(plant, signal, aspect, stretch)
            found += _rivals(signal, routes, off)
            found += _trains_against(plant, authorities, signal, stretch)
            found += [
                ("conflict", f"{each} is taken") for each in areas if {*each.sections} & {*stretch.sections}
            ]
        yield from (Hazard(kind, f"{signal} is off, but {text}") for kind, text in found)


def _points(plant: Plant, lookout: Lookout, stretch: Stretch) -> Iterator[tuple[str, str]]:
    if stretch.barred_by:
        yield "way", f"{stretch.barred_by} does not lie for it"
    for end, position, _ in stretch.legs:
        is_released = Terminal("siding", end.name, "magnet") in plant.wires.live
        if end.name in plant.plan.sidings and (position is Position.REVERSE or is_released):
            yield "siding", f"siding {end.name} is not locked"
        for point, needed in end.requires.get(position, {}).items():
            if any(lookout.homes[each] is not needed for each in point.ends):
                yield "way", f"{point} does not guard its flank"


def _occupation(plant: Plant, signal: Signal, aspect: Aspect, stretch: Stretch) -> Iterator[tuple[str, str]]:
    fouling = [each for leg in stretch.legs for each in leg.end.fouling.get(leg.position, ())]
    needed: list[Section] = [*stretch.sections, *fouling] if aspect.meaning is Meaning.PROCEED else []
    if signal.is_manual and plant.plan.manual:
        # Its own train puts it back only at the insulated rail.
        blocks = {section for line in plant.plan.manual.lines.values() for section in line.sections}
        needed = [section for section in needed if section in blocks]
    for section in needed:
        if section in plant.detectors.under_trains:
            yield "occupied", f"a train is in {section}"


def _promises(plant: Plant, lookout: Lookout, signal: Signal, aspect: Aspect) -> list[tuple[str, str]]:
    stretch = lookout.beyond(signal)
    end, found = stretch.end, []
    if signal.is_manual or aspect.meaning is not Meaning.PROCEED:
        return []
    if aspect.speed > stretch.speed:
        found.append(("speed", f"its points allow only {stretch.speed:g} km/h"))
    if signal.is_distant:
        if aspect.speed and plant.detectors.under_trains.intersection(stretch.sections):
            found.append(("occupied", "a train is between it and its main signal"))
    elif isinstance(end, Signal) and lookout.aspects[end].meaning is Meaning.DARK:
        found.append(("next signal", f"{end} is dark"))
    # A distant in its block does the warning.
    warned = not signal.is_distant and stretch.distant and lookout.aspects[stretch.distant].meaning
    if not warned and aspect.promise > (allowed := speed_at(lookout, end)):
        found.append(
            ("speed", f"{end} allows {allowed:g} km/h") if allowed else ("next signal", f"{end} is at stop")
        )
    return found


def speed_at(lookout: Lookout, end: Signal | Exit | None) -> float:
    """In km/h. On sight counts as stop."""
    if isinstance(end, Signal):
        return lookout.beyond(end).speed if lookout.aspects[end].meaning is Meaning.PROCEED else 0
    return math.inf if end and end.counts_as_clear else 0


def _rivals(
    signal: Signal, routes: dict[Signal, Stretch], off: dict[Signal, Aspect]
) -> Iterator[tuple[str, str]]:
    stretch = routes[signal]
    for other, theirs in routes.items():
        lines = _lines(stretch.rails)
        against = [
            line for line, heading in _lines(theirs.rails).items() if lines.get(line, heading) != heading
        ]
        # At rest, the block signals of an APB line are clear both ways.
        is_at_rest = any(line.system == "apb" for line in against) and not (
            signal.is_controlled and other.is_controlled
        )
        fly_shunt = (
            signal.fly_shunt is other and off[signal].meaning is off[other].meaning is Meaning.ON_SIGHT
        )
        if other is signal or is_at_rest or fly_shunt:
            continue
        if against:
            yield "direction", f"{other} leads into {against[0]} the other way"
        elif not set(stretch.sections).isdisjoint(theirs.sections):
            yield "conflict", f"{other} leads over the same track"


def _trains_against(
    plant: Plant, authorities: Authorities, signal: Signal, stretch: Stretch
) -> Iterator[tuple[str, str]]:
    lines = _lines(stretch.rails)
    for train, grants in authorities.grants.items():
        for grant in (each for each in grants if each.signal is not signal):
            if not authorities.sections_ahead(train, grant).isdisjoint(stretch.sections):
                yield "conflict", f"train {train.name} has been let into the same track"
        coming = [train.rails[-1], *(rail for each in grants for rail in authorities.ahead(train, each))]
        for rail in coming if train.speed else ():
            line = rail.section and rail.section.line
            if line and lines.get(line, rail.heading) != rail.heading:
                order = line.in_order(lines[line])
                first = next(order.index(each) for each in stretch.sections if each.line is line)
                if rail.section in order[first:]:
                    yield "direction", f"train {train.name} comes the other way on {line}"


def _lines(rails: list[Rail]) -> dict[Line, Heading]:
    return {rail.section.line: rail.heading for rail in rails if rail.section and rail.section.line}
