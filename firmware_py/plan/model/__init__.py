"""The track graph. Elements compare by identity, and do not change once the plan is loaded."""

from firmware_py.plan.model.elements import (
    Buffer,
    Consent,
    Element,
    Exit,
    Point,
    PointEnd,
    Position,
    Post,
    Section,
    Sensor,
    Siding,
    Signal,
)
from firmware_py.plan.model.graph import Leg, Link, Passage, Rail, Spot, Way
from firmware_py.plan.model.lines import Block, Crossing, Departure, Line, Road
from firmware_py.plan.model.plan import Plan
from firmware_py.plan.model.shared import Boundary, FarEnd, Neighbour

__all__ = [
    "Block",
    "Boundary",
    "Buffer",
    "Consent",
    "Crossing",
    "Departure",
    "Element",
    "Exit",
    "FarEnd",
    "Leg",
    "Line",
    "Link",
    "Neighbour",
    "Passage",
    "Plan",
    "Point",
    "PointEnd",
    "Position",
    "Post",
    "Rail",
    "Road",
    "Section",
    "Sensor",
    "Siding",
    "Signal",
    "Spot",
    "Way",
]
