"""The safety properties: an observer, wired from the track graph and the rules alone.

It sees the interlocking only at its terminals, and keeps its own timers and memory.
"""

from importlib import import_module

from firmware_py.plan.model import Plan
from firmware_py.relay.rack import Rack, Relay
from firmware_py.safety import (
    areas,
    aspects,
    blocks,
    codes,
    conflicts,
    crossings,
    departure_lights,
    direction,
    flanks,
    hand_points,
    lamps,
    links,
    locking,
    lost_trains,
    manual_block,
    motors,
    power,
    requests,
    route_rules,
    sensors,
    sidings,
    stops,
    switches,
    traction,
    ways,
)
from firmware_py.safety.announcement import Announcement
from firmware_py.safety.apb import Trains
from firmware_py.safety.arrivals import Arrivals
from firmware_py.safety.chains import Chains
from firmware_py.safety.known import Known
from firmware_py.safety.lines import Lines
from firmware_py.safety.observer import Observer
from firmware_py.safety.wire import Wire

# The families that hand nothing on to another. Each has `watch(known)`.
_FURTHER_FAMILIES = [
    "gas",
]


def wire_properties(plan: Plan, rack: Rack) -> list[Relay]:
    """Each relay returned is up while one property is broken. Its purpose says which, and where."""
    observer = Observer(plan, rack)
    if plan.manual:
        manual_block.watch(observer, plan.manual)
        return observer.violations
    chains = Chains(observer)
    holds = locking.Holds(observer, chains)
    lines = Lines(observer, holds)
    trains = Trains(observer, holds, lines)
    released = power.watch(observer)
    motors.watch(observer)
    locking.watch(observer, holds)
    ways.watch(observer, chains)
    conflicts.watch(observer, chains, holds)
    requests.watch(observer, holds)
    aspects.watch(observer, chains, holds)
    lamps.watch(observer, chains)
    direction.watch(observer, lines, released)
    blocks.watch(observer, chains, lines, trains)
    points_by_hand = hand_points.HandPoints(observer)
    sidings.watch(observer, chains, lines, points_by_hand)
    bridged = crossings.watch(observer, chains, Announcement(observer, holds, lines))
    stopped = stops.watch(observer, holds, lines)
    codes.watch(observer, chains, lines, trains, bridged, stopped)
    links.watch(observer, chains, lines, released, stopped)
    sensors.watch(observer)
    lost_trains.watch(observer, holds)
    route_rules.watch(observer, chains)
    flanks.watch(observer, chains, holds)
    departure_lights.watch(observer, chains)
    shunting = areas.Areas(observer)
    areas.watch(observer, holds, shunting, points_by_hand, released)
    hand_points.watch(observer, holds, shunting.taken, released)
    if plan.catenary:
        wire = Wire(observer, plan.catenary)
        arrivals = Arrivals(observer, chains, holds, wire)
        switches.watch(observer, holds, wire, arrivals, released)
        traction.watch(observer, chains, wire, arrivals)
    known = Known(observer, chains, holds, lines, released)
    for family in _FURTHER_FAMILIES:
        import_module(f"{__name__}.{family}").watch(known)
    return observer.violations
