"""The keys of the layout file."""

from enum import StrEnum
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from firmware_py.files.schema import Options
from firmware_py.files.values import (
    Delay,
    Factor,
    Keyword,
    Keywords,
    Metres,
    Name,
    Names,
    OneOrMore,
    Positive,
    Speed,
)


class Heading(StrEnum):
    EAST = "east"
    WEST = "west"

    @property
    def opposite(self) -> "Heading":
        return Heading.WEST if self is Heading.EAST else Heading.EAST


class Mode(StrEnum):
    NORMAL = "normal"
    ON_SIGHT = "on-sight"
    AUTO = "auto"


class Design(StrEnum):
    """Of a post under Blokstelsel III. The two mechanical ones are unsafe, and for teaching only."""

    RELAYS = "relays"
    IMPROVED = "improved"
    OLDEST = "oldest"


MANUAL = "blokstelsel-iii"


def _check_modes(modes: tuple[Mode, ...]) -> tuple[Mode, ...]:
    if not modes:
        raise ValueError("give at least one of normal, on-sight and auto")
    if Mode.AUTO in modes and Mode.NORMAL not in modes:
        raise ValueError("auto needs normal as well")
    return modes


class SectionEntry(Options):
    section: Name
    length: Annotated[Metres, Positive] | None = None
    sensors: Annotated[Literal["count", "timed"], Keyword] | None = None
    clear_after: Delay | None = None


class ApproachControl(Options):
    section: Name
    aspect: Annotated[Literal["red", "yellow-flashing", "yellow"], Keyword] = "yellow"


class SignalEntry(Options):
    signal: Name
    facing: Annotated[Heading, Keyword]
    kind: Annotated[Literal["controlled", "block", "distant", "manual"], Keyword] = "controlled"
    modes: Annotated[tuple[Annotated[Mode, Keyword], ...], OneOrMore, AfterValidator(_check_modes)] = (
        Mode.NORMAL,
        Mode.ON_SIGHT,
    )
    approach: Names = ()
    announcement: Names = ()
    far_announcement: Names = ()
    approach_control: ApproachControl | None = None
    on_sight_stays: bool = False
    on_sight_rate: Literal["75", "180"] = "75"
    fly_shunt: Name | None = None
    double_yellow: Annotated[int, Field(ge=1)] | None = None
    proved: bool = False
    stop_section: bool = False
    consent: Name | None = None


class PointEntry(Options):
    point: Name


class DerailerEntry(Options):
    derailer: Name
    with_: Name | None = Field(default=None, alias="with")


class LimitEntry(Options):
    limit: Name
    facing: Annotated[Heading, Keyword]


class DiamondEntry(Options):
    diamond: Name


class CrossingEntry(Options):
    crossing: Name
    announce: Annotated[Literal["one-way", "direction", "balance", "route"], Keyword]
    west: Names = ()
    east: Names = ()


class ExitEntry(Options):
    exit: Name
    clear: bool = False
    consent: Name | None = None


class BufferEntry(Options):
    buffer: Name
    consent: Name | None = None


class JoinEntry(Options):
    join: Name


ENTRIES: dict[str, type[Options]] = {
    "section": SectionEntry,
    "signal": SignalEntry,
    "point": PointEntry,
    "derailer": DerailerEntry,
    "diamond": DiamondEntry,
    "crossing": CrossingEntry,
    "exit": ExitEntry,
    "buffer": BufferEntry,
    "limit": LimitEntry,
    "join": JoinEntry,
}

_Position = Annotated[Literal["normal", "reverse"], Keyword]
_Positions = dict[Name, _Position]
_ByPosition = Annotated[dict[_Position, _Positions], Keywords]


class PointOptions(Options):
    speed: Annotated[Speed, Field(ge=10)] | None = None
    fouling: Names = ()
    siding: bool = False
    proved: bool = False
    approach: Names = ()
    routes_to: Names = ()
    release_after: Delay | None = None
    local: bool = False
    requests: _ByPosition = Field(default_factory=dict)
    requires: _ByPosition = Field(default_factory=dict)
    by_key: bool = False


class StopOptions(Options):
    enters: Name | None = None
    leaves: Name | None = None
    after: Delay


class RouteRule(Options):
    from_: Annotated[Names, Field(alias="from", min_length=1)]
    to: Names = ()
    forbidden: bool = False
    only: Annotated[Literal["normal", "on-sight", "white"], Keyword] | None = None
    needs_next: bool = False
    prefer: _Positions = Field(default_factory=dict)
    stop: StopOptions | None = None


class DepartureLightOptions(Options):
    signal: Name | None = None
    only: Annotated[Literal["green", "next"], Keyword] | None = None
    clear: Names = ()


class AreaOptions(Options):
    sections: Annotated[Names, Field(min_length=1)]
    signals: Names = ()
    points: _Positions = Field(default_factory=dict)
    taken: _Positions = Field(default_factory=dict)
    hand_points: Names = ()
    rivals: Names = ()


class CrossingOptions(Options):
    kind: Annotated[Literal["aki", "ahob"], Keyword] = "aki"
    speed: Speed | None = None
    extra_width: Metres = 0
    crossing_fault: Delay | None = None
    boom_delay: Delay = 5_000
    boom_time: Delay = 12_000
    route_alone: Names = ()
    delays: dict[Name, Delay] = Field(default_factory=dict)
    local_button: Delay | None = None


_ByHeading = Annotated[dict[Heading, Name], Keywords]


class Division(Options):
    west: Name
    east: Name
    at: Name


class LineOptions(Options):
    sections: Annotated[Names, Field(min_length=1)]
    system: Annotated[Literal["one-way", "reversible", "apb", "blokstelsel-iii"], Keyword]
    insulated_rail: Name | None = None
    normal: Annotated[Heading, Keyword] | None = None
    speed: Speed | None = None
    atb: bool = False
    switch_in: _ByHeading = Field(default_factory=dict)
    switch_out: _ByHeading = Field(default_factory=dict)
    divided: Division | None = None


class Timing(Options):
    """In milliseconds."""

    cancel: Delay = 120_000
    power_release: Delay = 20_000
    track_pickup: Delay = 2_000
    point_timeout: Delay = 12_000
    crossing_fault: Delay = 300_000
    balance_release: Delay = 2_000
    balance_timeout: Delay = 300_000
    sealed_release: Delay = 120_000
    scale: Factor = 1


class LayoutOptions(Options):
    shared_timer: bool = False
    desk: Annotated[Literal["nx", "integra"], Keyword] = "nx"
    point_heating: Annotated[Literal["gas"], Keyword] | None = None
    demo: Name | None = None
    block_design: Annotated[Design, Keyword] = Design.RELAYS
