"""A checked wiring."""

from dataclasses import dataclass, field
from typing import Literal

from boards.board import Board, Pull
from firmware_py.files.problems import Place
from firmware_py.interlocking import Interlocking
from firmware_py.plan.catenary import Switch
from firmware_py.relay.terminals import Role, Terminal


@dataclass(eq=False)
class Fitted:
    """A board with the pins that the wiring uses."""

    name: str
    place: Place
    board: Board
    inputs: dict[str, Pull] = field(default_factory=dict)
    off_levels: dict[str, bool] = field(default_factory=dict)


@dataclass(frozen=True)
class Pin:
    board: Fitted
    name: str
    active_high: bool

    def __str__(self) -> str:
        return f"{self.board.name}.{self.name}"


@dataclass(frozen=True)
class InputWire:
    front: Pin
    back: Pin | None = None
    """The same relay's back contact, which must say the opposite."""
    on_delay: int = 0
    off_delay: int = 0


@dataclass(frozen=True)
class Use:
    """What one pin is for, and the line that says so."""

    pin: Pin
    purpose: str
    place: Place
    is_input: bool
    role: Role | None = None
    """None for an input or a heartbeat."""
    rate: int = 0
    """The fastest that it flashes, a minute."""
    accepts: tuple[str, ...] = ()
    """The hazards that the wiring file waives."""


@dataclass(frozen=True)
class Follower:
    """An output that is on in some states of an element: an aspect, a segment or a frog."""

    pin: Pin
    element: tuple[str, ...]
    """As `expect` names it."""
    states: frozenset[str]
    role: Role


@dataclass(frozen=True)
class Supply:
    name: str
    recharge: int


@dataclass(frozen=True)
class Drive:
    """What moves one point end. Its pins are the outputs `motor_normal` and `motor_reverse`."""

    kind: Literal["contactors", "stall", "coil"]
    place: Place
    running_time: int | None = None
    """Only if it has no contacts."""
    pulse: int = 0
    supply: Supply | None = None


@dataclass
class Wiring:
    interlocking: Interlocking
    boards: list[Fitted] = field(default_factory=list)
    inputs: dict[Terminal, InputWire] = field(default_factory=dict)
    controls: dict[Terminal, InputWire] = field(default_factory=dict)
    """The desk's buttons and switches."""
    outputs: dict[Terminal, Pin] = field(default_factory=dict)
    heartbeats: list[Pin] = field(default_factory=list)
    """Channel A's and channel B's, or none."""
    heartbeat_feed: InputWire | None = None
    """On while the supply behind both heartbeat relays is live."""
    given_up: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    """What the boards' protocols cannot tell."""
    track_power: list[InputWire] = field(default_factory=list)
    """The command stations' reports, in series with the post's `track_power`."""
    followers: list[Follower] = field(default_factory=list)
    drives: dict[str, Drive] = field(default_factory=dict)
    """By the name of the point end."""
    uses: list[Use] = field(default_factory=list)
    """Every pin in use, once."""

    @property
    def notices(self) -> list[str]:
        """What `check` and every start say."""
        return [*(f"given up: {loss}" for loss in self.given_up), *(f"note: {each}" for each in self.caveats)]

    def permissive_pins(self, fitted: Fitted) -> list[str]:
        return [use.pin.name for use in self.uses if use.pin.board is fitted and use.role is Role.PERMITS]

    def motor_pins(self, end: str) -> dict[Terminal, Pin]:
        terminals = (Terminal("point", end, f"motor_{position}") for position in ("normal", "reverse"))
        return {terminal: self.outputs[terminal] for terminal in terminals if terminal in self.outputs}

    def switch_pins(self) -> dict[Switch, dict[Terminal, Pin]]:
        """The drives of each switch of the overhead line."""
        catenary = self.interlocking.plan.catenary
        drives = {
            switch: [Terminal(switch.kind, switch.name, f"drive_{each}") for each in switch.positions]
            for switch in (catenary.switches if catenary else ())
        }
        return {
            switch: {each: self.outputs[each] for each in terminals if each in self.outputs}
            for switch, terminals in drives.items()
        }
