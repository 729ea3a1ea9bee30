"""Compiles a plan: its circuits and its safety properties, in one netlist."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from firmware_py.circuits import wire_circuits
from firmware_py.circuits.site import Site
from firmware_py.files.collector import no_collections
from firmware_py.files.names import Named
from firmware_py.plan.model import Plan, PointEnd
from firmware_py.relay.netlist import Netlist
from firmware_py.relay.rack import Rack, Relay
from firmware_py.safety import wire_properties


@dataclass(frozen=True)
class Interlocking:
    plan: Plan
    rack: Rack
    netlist: Netlist
    violations: list[Relay]
    """Each is up while one safety property is broken. Its purpose says which."""
    parts: Named["Interlocking"] = field(default_factory=Named)
    """Of a divided layout: what each controller runs. Its own netlist then only gives names a meaning."""


@no_collections()
def compile_plan(
    plan: Plan, running_times: Mapping[PointEnd, int] | None = None, stall_motors: Collection[PointEnd] = ()
) -> Interlocking:
    """`running_times` names the points that have no detection contacts, with their milliseconds."""
    rack = Rack()
    wire_circuits(Site(plan, rack, running_times or {}, stall_motors))
    violations = wire_properties(plan, rack)
    parts = Named((name, compile_plan(part)) for name, part in plan.parts.items())
    return Interlocking(plan, rack, Netlist(rack), violations, parts)
