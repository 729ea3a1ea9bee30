"""Where a vehicle can leave each section, whether or not a route leads that way."""

from typing import NamedTuple

from firmware_py.plan.model import Buffer, Leg, Plan, Rail, Section
from firmware_py.plan.rails import first_section_ahead
from firmware_py.plan.schema import Heading


class Joint(NamedTuple):
    heading: Heading
    """Of a vehicle that leaves the section here."""
    beyond: Section | None
    """None at an exit."""
    legs: tuple[Leg, ...]
    """The legs on which the joint lies, on either side of it."""


def joints_of(plan: Plan) -> dict[Section, list[Joint]]:
    joints: dict[Section, list[Joint]] = {section: [] for section in plan.sections.values()}
    for rail in plan.rails:
        if rail.section is None:
            continue
        ahead = first_section_ahead(rail.onward[0].to) if rail.onward else None
        if ahead is None and not _ends_at_a_buffer(rail):
            joints[rail.section].append(Joint(rail.heading, None, _trailed(rail.reversed)))
        elif ahead and ahead.section is not rail.section:
            legs = _trailed(rail.reversed) + _trailed(ahead)
            joints[rail.section].append(Joint(rail.heading, ahead.section, legs))
    return joints


def _ends_at_a_buffer(rail: Rail) -> bool:
    while rail.onward:
        rail = rail.onward[0].to
    return isinstance(rail.exit, Buffer)


def _trailed(start: Rail) -> tuple[Leg, ...]:
    """Up to the first facing point, or the end of the section."""
    legs, seen, rail = [], set(), start
    while len(rail.onward) == 1 and rail.section is start.section and rail not in seen:
        seen.add(rail)
        rail, leg = rail.onward[0]
        # A driver may draw up to a derailer or a local point that does not lie for him.
        if leg and not (leg.end.is_derailer or leg.end.point.is_local):
            legs.append(leg)
    return tuple(legs)
