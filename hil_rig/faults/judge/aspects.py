"""What a driver makes of a signal's lamps, and the track that lies beyond it."""

import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from firmware_py.plan.model import Exit, Leg, PointEnd, Position, Rail, Section, Signal
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.plant import Plant

# Longer than either half of a flash.
_GLANCE = 550
_LONG_AGO = -(10**9)


class Meaning(IntEnum):
    DARK = 0
    STOP = 1
    ON_SIGHT = 2
    PROCEED = 3


class Aspect(NamedTuple):
    meaning: Meaning
    promise: float = 0
    """The km/h at which the next signal may be passed."""
    speed: float = 0
    """The km/h that it vouches for on the way there. A yellow leaves that to the driver."""
    is_white: bool = False


@dataclass
class Stretch:
    """From a signal to the next, as the blades lie."""

    rails: list[Rail] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    end: Signal | Exit | None = None
    distant: Signal | None = None
    barred_by: PointEnd | None = None

    @property
    def speed(self) -> float:
        reversed_over = (leg.end.speed for leg in self.legs if leg.position is Position.REVERSE)
        return min(filter(None, reversed_over), default=math.inf)


class Lookout:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self.aspects = dict.fromkeys(plant.plan.signals.values(), Aspect(Meaning.DARK))
        self.homes = {end: blades.home for end, blades in plant.blades.items()}
        self.cleared_over: dict[Signal, list[Rail]] = {}
        """For each signal that is off: the way on which it came off."""
        self.changes = 0
        """Counts each change of an aspect, a point or another steady load."""
        self._rails = {
            each: rail for rail in plant.plan.rails for each in (rail.signal, rail.distant) if each
        }
        self._stretches: dict[Rail, Stretch] = {}
        self._live: set[Terminal] = set()
        self._edges: dict[Terminal, tuple[int, int]] = {}
        self._lamps: dict[Signal, set[Terminal]] = {signal: set() for signal in self.aspects}
        self._watched: dict[Signal, int] = {}

    def look(self) -> None:
        plant, now = self._plant, self._plant.now
        if plant.wires.live != self._live:
            self._note_edges(plant.wires.live ^ self._live)
            self._live = set(plant.wires.live)
        if (homes := {end: blades.home for end, blades in plant.blades.items()}) != self.homes:
            self.homes, self._stretches, self.changes = homes, {}, self.changes + 1
        for signal, last_edge in list(self._watched.items()):
            if (aspect := self._read(signal)) != self.aspects[signal]:
                self.aspects[signal], self.changes = aspect, self.changes + 1
                if aspect.meaning > Meaning.STOP:
                    self.cleared_over.setdefault(signal, self.beyond(signal).rails)
                else:
                    self.cleared_over.pop(signal, None)
            if now - last_edge > _GLANCE:
                del self._watched[signal]

    def beyond(self, signal: Signal) -> Stretch:
        return self.after(self._rails[signal])

    def after(self, start: Rail) -> Stretch:
        if start in self._stretches:
            return self._stretches[start]
        stretch, rail = self._stretches.setdefault(start, Stretch()), start
        while rail.onward and not stretch.end and rail not in stretch.rails[:-1]:
            lying = [link for link in rail.onward if not link.leg or self._plant.lies(link.leg)]
            if not lying or lying[0].turns_into_a_siding:
                stretch.barred_by = next(leg.end for _, leg in rail.onward if leg)
                break
            rail, leg = lying[0]
            stretch.rails.append(rail)
            stretch.legs += [leg] if leg else []
            stretch.end, stretch.distant = rail.signal or rail.exit, stretch.distant or rail.distant
        stretch.sections = list(dict.fromkeys(rail.section for rail in stretch.rails if rail.section))
        return stretch

    def _note_edges(self, switched: set[Terminal]) -> None:
        now = self._plant.now
        for load in switched:
            if load.kind == "signal" and load.part != "stop_section":
                signal = self._plant.plan.signals[load.name]
                self._edges[load] = self._edges.get(load, (_LONG_AGO, _LONG_AGO))[1], now
                self._lamps[signal].add(load)
                self._watched[signal] = now
            elif load.kind not in ("crossing", "section"):
                self.changes += 1

    def _read(self, signal: Signal) -> Aspect:
        """Lamps that make no aspect together count as the most restrictive that they could mean."""
        now = self._plant.now
        edges = {lamp.part: self._edges[lamp] for lamp in self._lamps[signal]}
        flashing = {
            part for part, (first, last) in edges.items() if max(last - first, now - last) <= _GLANCE
        } & {"yellow", "green"}
        lit = {lamp.part for lamp in self._lamps[signal] & self._live} | flashing
        numbers = [10 * int(part.partition("_")[2]) for part in lit if part.startswith("number_")]
        if "second_yellow" in lit and signal.options.double_yellow:
            numbers.append(10 * signal.options.double_yellow)
        if "red" in lit:
            return Aspect(Meaning.STOP)
        if "white" in lit or "yellow" in flashing:
            return Aspect(Meaning.ON_SIGHT, is_white="white" in lit)
        if "yellow" in lit:
            return Aspect(Meaning.PROCEED, min(numbers, default=0))
        if "green" in flashing:
            return Aspect(Meaning.PROCEED, min(numbers, default=40), min(numbers, default=40))
        if "green" in lit:
            return Aspect(Meaning.PROCEED, math.inf, math.inf)
        return Aspect(Meaning.DARK)
