"""A required point is locked and detected like one in the route (station rule 4)."""

from collections import defaultdict

from firmware_py.circuits.site import LETTER, Site
from firmware_py.plan.model import Point, Way
from firmware_py.relay.contacts import CLOSED, Network, series
from firmware_py.relay.rack import aside


def wire(site: Site) -> None:
    """Wired before the points, which ask whether they are required."""
    ways: dict[Point, dict[Way, None]] = defaultdict(dict)
    for way in (way for passage in site.plan.passages for way in passage.ways):
        for point, _ in way.required:
            ways[point][way] = None
    for point, requiring in ways.items():
        free = site[point].WELR.wire(
            series(site.no_route_over(way) for way in requiring),
            f"no route requires {point}",
        )
        free.when_up(aside(free.purpose))


def is_not_required(site: Site, point: Point) -> Network:
    return site[point].WELR.up if "WELR" in site[point] else CLOSED


def flanks_are_closed(site: Site, way: Way) -> Network:
    return series(site[point][f"{LETTER[position]}WCR"].up for point, position in way.required)
