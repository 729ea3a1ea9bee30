"""The relay circuits, one module for each circuit of the books. Every vital decision is made here."""

from importlib import import_module
from types import ModuleType

from firmware_py.circuits import block_windows, manual_signals, route_levers
from firmware_py.circuits.site import Site


def _modules(*names: str) -> tuple[ModuleType, ...]:
    return tuple(import_module(f"{__name__}.{name}") for name in names)


# Each has `wire(site)`. The order matters only to a circuit that asks what another has wired, and says so.
_CIRCUITS = _modules(
    "supply",
    "flasher_proving",
    "emergency_stop",
    "track",
    "sensors",
    "lost_trains",
    "flank_protection",
    "shunting",
    "point_control",
    "route_setting",
    "approach_locking",
    "route_locking",
    "sealed_release",
    "handshake",
    "direction",
    "apb",
    "sidings",
    "hand_points",
    "route_rules",
    "catenary",
    "way_proving",
    "signal_control",
    "block",
    "aspects",
    "departure_lights",
    "lamp_proving",
    "stop_sections",
    "cab_codes",
    "link",
    "announcement",
    "crossing_approach",
    "balance",
    "crossing_keys",
    "crossing_delay",
    "booms",
    "crossing",
    "auxiliaries",
    "integra",
    "point_heating",
)
_UNDER_MANUAL_BLOCK = _modules(
    "supply", "flasher_proving", "emergency_stop", "track", "point_control", "auxiliaries"
)


def wire_circuits(site: Site) -> None:
    for circuit in _UNDER_MANUAL_BLOCK if site.plan.manual else _CIRCUITS:
        circuit.wire(site)
    if manual := site.plan.manual:
        for circuit in (block_windows, route_levers, manual_signals):
            circuit.wire(site, manual)
