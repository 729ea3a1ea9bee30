"""The permissions that are no aspects: cab codes, stop sections, lock magnets and departure lights."""

from collections.abc import Iterator

from firmware_py.plan.model import Signal
from firmware_py.relay.terminals import Terminal
from hil_rig.faults.judge.aspects import Lookout, Meaning
from hil_rig.faults.judge.authorities import Authorities
from hil_rig.faults.judge.hazard import Hazard
from hil_rig.faults.judge.signals import speed_at
from hil_rig.plant.cab import coded_speed
from hil_rig.plant.plant import Plant

# Each code stands for the speeds above that of the next slower one (line 13).
_NEEDS_MORE_THAN: dict[float, int] = {140: 130, 130: 80, 80: 60, 60: 40}


def hazards(plant: Plant, lookout: Lookout, authorities: Authorities) -> Iterator[Hazard]:
    plan, live = plant.plan, plant.wires.live
    for light in plan.departure_lights.values():
        is_lit = Terminal(light.kind, light.name, "light") in live
        if is_lit and lookout.aspects[light.signal].meaning is not Meaning.PROCEED:
            yield Hazard("departure light", f"{light} burns, but {light.signal} gives no departure")
    for end, train in authorities.relied_on().items():
        if Terminal("siding", end.name, "magnet") in live:
            yield Hazard("siding", f"siding {end.name} is released ahead of train {train.name}")
    for train in plant.trains.values():
        head = train.rails[-1]
        signal = head.signal or lookout.after(head).end
        if isinstance(signal, Signal) and signal.rear is head.section:
            is_live = Terminal("signal", signal.name, "stop_section") in live
            if is_live and lookout.aspects[signal].meaning <= Meaning.STOP:
                yield Hazard("stop section", f"train {train.name} has power up to {signal}, which is at stop")


def cab_codes(plant: Plant, lookout: Lookout) -> Iterator[tuple[Hazard, int]]:
    """Each with the time of its last pulse (line 12 to 14)."""
    for train in plant.trains.values() if plant.wires.edges else ():
        head = train.rails[-1]
        section = head.section
        if (
            not section
            or not section.line
            or section.line.codes.get(head.heading, {}).get(section) != "signal"
        ):
            continue
        edges = plant.wires.edges[Terminal("section", section.name, "code")]
        if not (coded := coded_speed(edges, plant.now)):
            continue
        stretch = lookout.after(head)
        end, between = (head.signal, []) if head.signal else (stretch.end, stretch.sections)
        is_blocked = plant.detectors.under_trains.intersection(between) - train.sections
        is_warned_later = head.distant or (stretch.distant and not head.signal)
        if is_blocked or not (is_warned_later or speed_at(lookout, end) > _NEEDS_MORE_THAN.get(coded, 140)):
            text = f"train {train.name} has the code for {coded:g} km/h, which the track ahead does not allow"
            yield Hazard("cab code", text), edges[-1]
