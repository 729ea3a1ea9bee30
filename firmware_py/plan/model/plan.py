"""The whole layout."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from firmware_py.files.names import Named
from firmware_py.files.problems import BadInput, Place, Problem, hint
from firmware_py.plan.model.elements import (
    Consent,
    Exit,
    Point,
    PointEnd,
    Post,
    Section,
    Sensor,
    Siding,
    Signal,
)
from firmware_py.plan.model.graph import Passage, Rail, Spot, Way
from firmware_py.plan.model.lines import Crossing, Line, Road
from firmware_py.plan.model.shared import FarEnd, Neighbour
from firmware_py.plan.schema import (
    Design,
    LayoutOptions,
    Timing,
)

if TYPE_CHECKING:
    from firmware_py.plan.catenary import Catenary
    from firmware_py.plan.manual import ManualBlock
    from firmware_py.plan.station import Area, DepartureLight, Rules


@dataclass(eq=False, repr=False)
class Plan:
    post: Post
    timing: Timing
    options: LayoutOptions
    sections: Named[Section] = field(default_factory=Named)
    signals: Named[Signal] = field(default_factory=Named)
    points: Named[Point] = field(default_factory=Named)
    point_ends: Named[PointEnd] = field(default_factory=Named)
    exits: Named[Exit] = field(default_factory=Named)
    """Buffers too."""
    crossings: Named[Crossing] = field(default_factory=Named)
    consents: Named[Consent] = field(default_factory=Named)
    lines: Named[Line] = field(default_factory=Named)
    sidings: Named[Siding] = field(default_factory=Named)
    sensors: Named[Sensor] = field(default_factory=Named)
    rules: dict[Signal, "Rules"] = field(default_factory=dict)
    departure_lights: Named["DepartureLight"] = field(default_factory=Named)
    areas: Named["Area"] = field(default_factory=Named)
    tracks: list[list[Spot]] = field(default_factory=list)
    """From the top of the panel to the bottom, each from west to east."""
    rails: list[Rail] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    ways_to: dict[Passage | Signal | Exit, list[Way]] = field(default_factory=dict)
    """The ways that lead to each passage, signal or exit, with the preferred one first."""
    catenary: "Catenary | None" = None
    manual: "ManualBlock | None" = None
    warnings: list[Problem] = field(default_factory=list)
    parts: Named["Plan"] = field(default_factory=Named)
    """If it is divided: what each controller runs. The whole then serves for names, trains and drawing."""
    controller: str | None = None
    """If it is such a part: whose."""
    neighbours: Named[Neighbour] = field(default_factory=Named)
    in_whole: dict[Rail, Rail] = field(default_factory=dict)
    """The whole plan's rail for each of a part's own eastward rails."""

    def part(self, name: str | None, place: Place, form: str = "--controller NAME") -> "Plan":
        """What the controller of this name runs. `place` is where the name is given, or should be."""
        if name is None and not self.parts:
            return self
        if name and name in self.parts:
            return self.parts[name]
        if not self.parts:
            cause = f"{self.name} is not divided among controllers; leave this out"
        elif name is None:
            cause = f"{self.name} is divided; give {form}{hint('', self.parts)}"
        else:
            cause = f"there is no controller {name}{hint(name, self.parts)}"
        raise BadInput.at(place, cause)

    @property
    def name(self) -> str:
        return self.post.name

    @property
    def is_for_teaching(self) -> bool:
        """It has a design that is known to be unsafe."""
        return self.options.block_design is not Design.RELAYS

    @cached_property
    def entrances(self) -> list[Signal]:
        """The controlled signals."""
        return [signal for signal in self.signals.values() if signal.is_controlled]

    @property
    def roads(self) -> list[Road]:
        return [road for crossing in self.crossings.values() for road in crossing.roads]

    @property
    def far_ends(self) -> list[FarEnd]:
        ends = (blocks[-1].end for line in self.lines.values() for blocks in line.blocks.values() if blocks)
        return [end for end in ends if isinstance(end, FarEnd)]

    def follows_trains_in(self, section: Section) -> bool:
        """So that one that vanishes is held. Sensors see a train out, and a neighbour follows its own."""
        return self.options.hold_lost_trains and not (section.sensors or section.is_far)

    def ends_named(self, name: str) -> list[PointEnd]:
        """`3A` names one end and `3` both."""
        if name in self.point_ends:
            return [self.point_ends[name]]
        return self.points[name].ends if name in self.points else []
