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
    """A track circuit begins here and runs to the next section. The name may recur where it continues."""
    length: Annotated[Metres, Positive] | None = None
    """For warning times and simulated trains."""
    sensors: Annotated[Literal["count", "timed"], Keyword] | None = None
    """Sensors at its ends take the place of a track circuit."""
    clear_after: Delay | None = None
    """With timed sensors: how long after the last one the section clears."""


class ApproachControl(Options):
    section: Name
    """The signal is held back until this section is occupied."""
    aspect: Annotated[Literal["red", "yellow-flashing", "yellow"], Keyword] = "yellow"
    """The most that it shows until then."""


class SignalEntry(Options):
    signal: Name
    """A signal. It stands at a joint, with a section beyond it."""
    facing: Annotated[Heading, Keyword]
    """The way that the trains run which it governs. East is down the list."""
    kind: Annotated[Literal["controlled", "block", "distant", "manual"], Keyword] = "controlled"
    """Block and distant signals work by themselves; a manual one belongs to manual block."""
    modes: Annotated[tuple[Annotated[Mode, Keyword], ...], OneOrMore, AfterValidator(_check_modes)] = (
        Mode.NORMAL,
        Mode.ON_SIGHT,
    )
    """How a route from it may be set."""
    approach: Names = ()
    """Sections. While all are clear, cancelling frees the route at once."""
    announcement: Names = ()
    """Sections, from far to near, in which a train lights the lamp and sounds the buzzer."""
    far_announcement: Names = ()
    """Sections farther off, in which a train strikes the gong."""
    approach_control: ApproachControl | None = None
    """Holds the aspect back over any point in reverse, until the train is near."""
    on_sight_stays: bool = False
    """On sight stays until it is cancelled."""
    on_sight_rate: Literal["75", "180"] = "75"
    """Flashes a minute."""
    fly_shunt: Name | None = None
    """The opposing signal that may show on sight at the same time."""
    double_yellow: Annotated[int, Field(ge=1)] | None = None
    """A number N: show yellow-yellow in place of yellow-N."""
    proved: bool = False
    """Every lamp has a proving input."""
    stop_section: bool = False
    """It cuts the track power in front of it at red."""
    consent: Name | None = None
    """Another post's consent, needed for every route from here."""


class PointEntry(Options):
    point: Name
    """A point. Appears twice: within its normal leg, and as the first or last entry of its reverse leg."""


class DerailerEntry(Options):
    derailer: Name
    """A derailer, worked as a point. Normal is on the rail."""
    with_: Name | None = Field(default=None, alias="with")
    """The point that it is coupled to."""


class LimitEntry(Options):
    limit: Name
    """Routes end here, on a track that goes on."""
    facing: Annotated[Heading, Keyword]
    """The way that the routes run which end here."""


class DiamondEntry(Options):
    diamond: Name
    """A diamond. Appears within the two tracks that cross, in one section."""


class CrossingEntry(Options):
    crossing: Name
    """A road crosses this section. Appears once in each track that it crosses."""
    announce: Annotated[Literal["one-way", "direction", "balance", "route"], Keyword]
    """How the crossing tells an approaching train from one that leaves."""
    west: Names = ()
    """The approach sections on its west side."""
    east: Names = ()
    """The approach sections on its east side."""


class ExitEntry(Options):
    exit: Name
    """The track leaves the layout."""
    clear: bool = False
    """It counts as a signal at green."""
    consent: Name | None = None
    """Another post's consent, needed for every route that ends here."""


class BufferEntry(Options):
    buffer: Name
    """The track ends."""
    consent: Name | None = None
    """Another post's consent, needed for every route that ends here."""


class JoinEntry(Options):
    join: Name
    """Two track ends with this name meet, as in an oval."""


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
    """Over the reverse leg."""
    fouling: Names = ()
    """Sections that begin on one leg, within the point's clearance."""
    siding: bool = False
    """A hand point, locked until it is released."""
    proved: bool = False
    """Back contacts prove that its contactors are not welded."""
    approach: Names = ()
    """Of a siding on a line: the sections that must be clear for its release."""
    routes_to: Names = ()
    """Of a siding in a station: the ends of the routes that also hold it locked."""
    release_after: Delay | None = None
    """Of a siding in a station: the wait after such a route before it can be released."""
    local: bool = False
    """It is worked on the spot, and lies in no route."""
    requests: _ByPosition = Field(default_factory=dict)
    """For each position of this point, the points that move along if they can."""
    requires: _ByPosition = Field(default_factory=dict)
    """For each position of this point, the points that a route moves, locks and checks with it."""
    by_key: bool = False
    """This point's key also moves the points that it requires."""


class StopOptions(Options):
    enters: Name | None = None
    """The time runs from when the train enters this section."""
    leaves: Name | None = None
    """The time runs from when the train has wholly left this section."""
    after: Delay
    """How long until the signal clears."""


class RouteRule(Options):
    from_: Annotated[Names, Field(alias="from", min_length=1)]
    """The signals at which the routes begin."""
    to: Names = ()
    """Their ends. Without it, the rule holds for every route from the signal."""
    forbidden: bool = False
    """The route cannot be set."""
    only: Annotated[Literal["normal", "on-sight", "white"], Keyword] | None = None
    """The one way in which it can be set. White is set on sight and shown as white."""
    needs_next: bool = False
    """The signal stays red while the next signal is red."""
    prefer: _Positions = Field(default_factory=dict)
    """The way with these points comes first."""
    stop: StopOptions | None = None
    """Holds the signal, and keeps the road open, while a train calls."""


class DepartureLightOptions(Options):
    signal: Name | None = None
    """The signal that it repeats, if that has another name."""
    only: Annotated[Literal["green", "next"], Keyword] | None = None
    """It needs green, or the next signal at yellow or better too."""
    clear: Names = ()
    """It needs these sections clear."""


class AreaOptions(Options):
    sections: Annotated[Names, Field(min_length=1)]
    """No route may enter these until the area has ended."""
    signals: Names = ()
    """They show white while it is taken."""
    points: _Positions = Field(default_factory=dict)
    """Set and locked so from the offer on."""
    taken: _Positions = Field(default_factory=dict)
    """Set and locked so while the shunter has it."""
    hand_points: Names = ()
    """Sidings that the shunter can unlock."""
    rivals: Names = ()
    """Areas that exclude this one."""


class CrossingOptions(Options):
    kind: Annotated[Literal["aki", "ahob"], Keyword] = "aki"
    """An Aki has flashing lights, and an Ahob half barriers too."""
    speed: Speed | None = None
    """For the warning time, if it is not the line's."""
    extra_width: Metres = 0
    """Of the road, beyond the normal width."""
    crossing_fault: Delay | None = None
    """As under timing, for this crossing."""
    boom_delay: Delay = 5_000
    """From the warning until the booms fall."""
    boom_time: Delay = 12_000
    """How long the booms take."""
    route_alone: Names = ()
    """Signals whose route over the road starts the warning by itself."""
    delays: dict[Name, Delay] = Field(default_factory=dict)
    """For each signal, how long the road is warned before it clears."""
    local_button: Delay | None = None
    """Gives each track a button, and a white lamp that lights after this time."""


_ByHeading = Annotated[dict[Heading, Name], Keywords]


class Division(Options):
    west: Name
    """The western controller's name."""
    east: Name
    """The eastern controller's name."""
    at: Name
    """The first section of the eastern controller."""


class LineOptions(Options):
    sections: Annotated[Names, Field(min_length=1)]
    """All of them, from west to east."""
    system: Annotated[Literal["one-way", "reversible", "apb", "blokstelsel-iii"], Keyword]
    """Its kind of block."""
    insulated_rail: Name | None = None
    """Under manual block: the detected section just before this line."""
    normal: Annotated[Heading, Keyword] | None = None
    """The way that trains normally run. An apb line needs none."""
    speed: Speed | None = None
    """For ATB, and for the warning times of its crossings."""
    atb: bool = False
    """Its sections carry ATB codes."""
    switch_in: _ByHeading = Field(default_factory=dict)
    """For each direction, the section that switches a train's ATB in."""
    switch_out: _ByHeading = Field(default_factory=dict)
    """For each direction, the section that switches a train's ATB out."""
    divided: Division | None = None
    """Shares it between two controllers."""


class Timing(Options):
    """In milliseconds."""

    cancel: Delay = 120_000
    """From cancelling a cleared signal until its route is free."""
    power_release: Delay = 20_000
    """After release, before cancel starts to run."""
    track_pickup: Delay = 2_000
    """A section must be clear this long before it counts as clear."""
    point_timeout: Delay = 12_000
    """A motor stops after this."""
    crossing_fault: Delay = 300_000
    """Unbroken warning until the bells stop and the fault is reported."""
    balance_release: Delay = 2_000
    """The slow release of a balance's direction sticks."""
    balance_timeout: Delay = 300_000
    """A balance that has been out of rest this long warns whatever its sticks say."""
    sealed_release: Delay = 120_000
    """From unseal until the locking is free."""
    scale: Factor = 1
    """Shortens the times for which people wait."""


class LayoutOptions(Options):
    shared_timer: bool = False
    """All signals share one cancellation timer."""
    hold_lost_trains: bool = False
    """A train that vanishes or skips a section holds its locking until the sealed release."""
    desk: Annotated[Literal["nx", "integra"], Keyword] = "nx"
    """The kind of desk."""
    point_heating: Annotated[Literal["gas"], Keyword] | None = None
    """Adds the valve of the point heaters."""
    demo: Name | None = None
    """A scenario that the demo plays."""
    block_design: Annotated[Design, Keyword] = Design.RELAYS
    """Under manual block. The improved and the oldest are unsafe, and for teaching only."""
