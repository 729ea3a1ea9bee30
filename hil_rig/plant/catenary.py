"""The overhead line: its switches, its two supplies, and what a pantograph meets."""

from collections.abc import Callable, Iterable
from typing import Literal

from firmware_py.plan.catenary import SUPPLIES, Catenary, Group, LockSection, Part, Switch, Voltage
from firmware_py.plan.model import Section
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.train import Train

Failure = Literal["stuck", "half-way"]

STROKE = 2000
_PLACE = {Voltage.NS: -STROKE, Voltage.EARTH: 0, Voltage.DB: STROKE}
_AT = {place: position for position, place in _PLACE.items()}
_SHORT_BY = 300


class Blade:
    """A motor switch with earth in the middle. Without current it stays where it is."""

    def __init__(self) -> None:
        self.motor: Voltage | None = None
        self.failure: Failure | None = None
        self._travel = 0

    @property
    def position(self) -> Voltage | None:
        return _AT.get(self._travel)

    @property
    def time_to_go(self) -> int:
        if self.motor is None or self.failure == "stuck":
            return 0
        return max(0, abs(_PLACE[self.motor] - self._travel) - (_SHORT_BY if self.failure else 0))

    def run(self, milliseconds: int) -> None:
        if self.motor and (step := min(milliseconds, self.time_to_go)):
            way = 1 if _PLACE[self.motor] > self._travel else -1
            self._travel += step * way
            # It passes earth too quickly for the contact to close.
            if self._travel == 0 and self.motor is not Voltage.EARTH:
                self._travel += way

    def crank(self, position: Voltage) -> None:
        self._travel = _PLACE[position]


class Overhead:
    def __init__(
        self, catenary: Catenary, set_contact: Callable[[Terminal, bool], None], report: Callable[[str], None]
    ) -> None:
        self._catenary, self._set, self._report = catenary, set_contact, report
        self.blades = {switch: Blade() for switch in catenary.switches}
        self._drives = {
            switch: {Terminal(switch.kind, switch.name, f"drive_{each}"): each for each in Voltage}
            for switch in self.blades
        }
        self._any_drive = {terminal for drives in self._drives.values() for terminal in drives}
        self._is_driven = False
        self._is_known_sound = False
        """The lock sections were, and no switch or supply has changed since."""
        self._live: set[Voltage] = set()
        self._pantographs: dict[Train, Section | None] = {}
        for switch in self.blades:
            self._detect(switch)
        for supply in SUPPLIES:
            self.supply(supply, True)

    def supply(self, supply: Voltage, is_on: bool) -> None:
        self._live = self._live | {supply} if is_on else self._live - {supply}
        self._is_known_sound = False
        self._set(Terminal("post", "", f"{supply}_off"), not is_on)

    def crank(self, switch: Switch, position: Voltage) -> None:
        self.blades[switch].crank(position)
        self._detect(switch)

    def voltage(self, part: Part | LockSection | None) -> Voltage | None:
        """None while it is dead."""
        if part is None or isinstance(part, Voltage):
            return part
        position = self.blades[part].position
        return position if position in self._live else None

    def above(self, section: Section | None) -> Voltage | None:
        return self.voltage(self._catenary.above.get(section) if section else None)

    def can_run(self, train: Train) -> bool:
        if train.engine_at is None:
            return False
        if train.supply is None:
            return True
        section = train.engine_section
        return section is None or self.above(section) is train.supply

    def running_times(self) -> list[int]:
        return [blade.time_to_go for blade in self.blades.values()] if self._is_driven else []

    def drive(self, live: set[Terminal]) -> None:
        was_driven, self._is_driven = self._is_driven, not self._any_drive.isdisjoint(live)
        for switch, blade in self.blades.items() if was_driven or self._is_driven else ():
            fed = [each for terminal, each in self._drives[switch].items() if terminal in live]
            if len(fed) > 1:
                self._report(f"the switch of {switch} is driven two ways at once")
            blade.motor = fed[0] if len(fed) == 1 else None

    def advance(self, milliseconds: int, trains: Iterable[Train]) -> None:
        if not self._catenary.above:
            return
        before = self._pantographs
        self._pantographs = {train: train.engine_section for train in trains if train.supply}
        for switch, blade in self.blades.items() if self._is_driven else ():
            if milliseconds and blade.time_to_go:
                blade.run(milliseconds)
                self._detect(switch)
                self._judge_stroke(switch)
        if not self._is_known_sound:
            self._is_known_sound = True
            for lock in self._catenary.lock_sections.values():
                if fault := self._fault_of(lock):
                    self._is_known_sound = False
                    self._report(fault)
        for train, section in self._pantographs.items():
            self._judge_pantograph(train, before.get(train), section)

    def _detect(self, switch: Switch) -> None:
        lies, self._is_known_sound = self.blades[switch].position, False
        for position in switch.positions:
            self._set(Terminal(switch.kind, switch.name, f"detect_{position}"), lies is position)

    def _judge_stroke(self, switch: Switch) -> None:
        for train, section in self._pantographs.items() if self._live else ():
            if isinstance(switch, Group) and section in switch.sections:
                self._report(f"{switch} switches above the engine of train {train.name}")

    def _fault_of(self, lock: LockSection) -> str | None:
        if own := self.voltage(lock):
            if not {own, None}.issuperset(map(self.voltage, lock.sides)):
                return f"the two supplies meet at {lock}"
            if any(self.blades[group].position is not own for group in lock.groups):
                return f"{lock} is live between unequal parts"
        return None

    def _judge_pantograph(self, train: Train, before: Section | None, section: Section | None) -> None:
        voltage = self.above(section)
        if voltage and self.above(before) not in (voltage, None):
            self._report(f"the two supplies meet through the pantograph of train {train.name}")
        if voltage not in (train.supply, None):
            self._report(f"train {train.name} is under the wrong voltage in {section}")
