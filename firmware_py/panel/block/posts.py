"""Sorts the windows, levers and handles of a layout into the instruments of its posts."""

from typing import Any

from firmware_py.plan.manual import Lever, ManualBlock
from firmware_py.plan.model import Plan


def instruments(plan: Plan) -> dict[str, Any] | None:
    """All that the page needs to build them."""
    if (manual := plan.manual) is None:
        return None
    lines = manual.lines.values()
    return {
        "unsafe": str(manual.design) if plan.is_for_teaching else "",
        "holdsRoutes": manual.holds_routes,
        "posts": [_instrument(levers) for levers in posts(manual)],
        "rear": {line.name: line.entry.name for line in lines if line.entry},
        "ahead": [line.name for line in lines if line.has_neighbour and line.rail],
        "rails": [line.rail.name for line in lines if line.rail],
    }


def posts(manual: ManualBlock) -> list[list[Lever]]:
    """The plan names no posts. Levers that share track or a point must be in one person's hands."""
    found: list[list[Lever]] = []
    for lever in manual.levers.values():
        joined = [post for post in found if any(_belong_together(lever, other) for other in post)]
        found = [post for post in found if post not in joined]
        found.append([*(other for post in joined for other in post), lever])
    return sorted((sorted(post, key=_name) for post in found), key=lambda post: _name(post[0]))


def _belong_together(one: Lever, other: Lever) -> bool:
    return other in one.rivals or one.signal is other.signal or bool(one.positions.keys() & other.positions)


def _name(lever: Lever) -> str:
    return lever.name.casefold()


def _instrument(levers: list[Lever]) -> dict[str, Any]:
    points = {point for lever in levers for point in lever.positions}
    return {
        "origins": list(dict.fromkeys(lever.origin.name for lever in levers)),
        "destinations": sorted({lever.destination.name for lever in levers}),
        "levers": {lever.name: [lever.signal.name, lever.destination.name] for lever in levers},
        "signals": list(dict.fromkeys(lever.signal.name for lever in levers)),
        # The picture knows a coupled point only by its ends.
        "points": sorted([point.name, point.ends[0].name] for point in points),
    }
