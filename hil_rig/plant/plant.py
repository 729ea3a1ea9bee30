"""Track circuits, points, lamps and trains, between the controller's output and input wires."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from firmware_py.desk.answer import Refusal
from firmware_py.plan.catenary import Catenary
from firmware_py.plan.model import (
    Buffer,
    Element,
    Exit,
    Leg,
    Link,
    Plan,
    PointEnd,
    Position,
    Rail,
    Section,
    Signal,
)
from firmware_py.plan.rails import first_section_ahead
from firmware_py.relay.terminals import Output, Terminal
from hil_rig.plant import accidents
from hil_rig.plant.blades import Blades
from hil_rig.plant.booms import Booms
from hil_rig.plant.catenary import Overhead
from hil_rig.plant.detectors import Detectors
from hil_rig.plant.neighbours import Neighbours
from hil_rig.plant.train import ON_SIGHT, Train
from hil_rig.plant.wires import Wires

_LONGEST_STRIDE = 0.1


class Plant:
    def __init__(self, plan: Plan, outputs: Mapping[Terminal, Output]) -> None:
        self.plan = plan
        self.now = 0
        self.wires = Wires(outputs)
        self.blades = {end: Blades() for end in plan.point_ends.values()}
        self.blades |= {siding.end: Blades() for siding in plan.sidings.values()}
        self.booms = {crossing: Booms(crossing) for crossing in plan.crossings.values() if crossing.has_booms}
        self.trains: dict[str, Train] = {}
        self.pace = 1.0
        """How many times faster than the clock the trains run."""
        self.incidents: list[str] = []
        """What must never happen, judged from the plant alone."""
        self.contacts: dict[Terminal, bool] = {}
        self._unread: dict[Terminal, bool] = {}
        self._pressed_until: dict[Terminal, int] = {}
        self._running: set[PointEnd] = set()
        self._sticky: dict[PointEnd, Position] = {}
        self._welded: dict[PointEnd, Position] = {}
        self._lamps = {
            signal: [Terminal("signal", signal.name, each) for each in ("red", "yellow", "green", "white")]
            for signal in plan.signals.values()
        }
        self._proofs = {
            lamp: Terminal("signal", lamp.name, f"{lamp.part}_proof")
            for lamp in outputs
            if lamp.kind == "signal" and plan.signals[lamp.name].options.proved
        }
        self._numbers: dict[str, list[Terminal]] = {}
        for terminal in outputs:
            if terminal.part.startswith("number_"):
                self._numbers.setdefault(terminal.name, []).append(terminal)
        self.detectors = Detectors(plan, self.wires, self.set)
        self.overhead = Overhead(plan.catenary or Catenary(), self.set, self.incidents.append)
        self.neighbours = Neighbours(self)
        self._detect(self.blades)
        self._prove_lamps(outputs)
        self._run_booms(0)
        for terminal, is_closed in _at_rest(plan):
            self.set(terminal, is_closed)

    def press(self, button: Terminal, milliseconds: int) -> None:
        self._pressed_until[button] = self.now + milliseconds
        self.set(button, True)

    def set(self, terminal: Terminal, is_closed: bool) -> None:
        if self.contacts.get(terminal) != is_closed:
            self.contacts[terminal] = self._unread[terminal] = is_closed

    def moved_contacts(self) -> dict[Terminal, bool]:
        """The contacts that have moved since the last call."""
        moved, self._unread = self._unread, {}
        return moved

    @property
    def has_moved_contacts(self) -> bool:
        return bool(self._unread)

    def drive(self, changes: Mapping[Terminal, bool], heartbeats: Sequence[bool]) -> None:
        switched = self.wires.drive(self.now, changes, heartbeats)
        if not switched:
            return
        self._prove_lamps(switched)
        self.overhead.drive(self.wires.live)
        self.neighbours.hear(switched)
        for booms in self.booms.values():
            booms.drive(self.wires.live)
        for name in {terminal.name for terminal in switched if terminal.part.startswith("motor_")}:
            self._switch_motor(self.plan.point_ends[name])

    def weld(self, ends: Iterable[PointEnd], position: Position | None) -> None:
        """That contactor stays closed once it has closed. None frees it."""
        for end in ends:
            self._sticky.pop(end, None)
            self._welded.pop(end, None)
            if position:
                self._sticky[end] = position
            self._switch_motor(end)

    def _switch_motor(self, end: PointEnd) -> None:
        live = [each for each in Position if Terminal("point", end.name, f"motor_{each}") in self.wires.live]
        if self._sticky.get(end) in live:
            self._welded[end] = self._sticky[end]
        fed = [each for each in Position if each in live or each is self._welded.get(end)]
        if len(fed) > 1:
            self.incidents.append(f"both contactors of {end} are closed")
        self.blades[end].motor = fed[0] if len(fed) == 1 else None
        self._running = self._running | {end} if fed else self._running - {end}
        if end.is_proved:
            self.set(Terminal("point", end.name, "contactors_open"), not fed)

    def advance(self, now: int) -> None:
        elapsed, self.now = now - self.now, now
        for end in self._running:
            if elapsed and end.section in self.detectors.under_trains and self.blades[end].time_to_go:
                self.incidents.append(f"{end} moves with a train in {end.section}")
            self.blades[end].run(elapsed)
        if self._running:
            self._detect(self._running)
        if self.booms:
            self._run_booms(elapsed)
        for button, until in list(self._pressed_until.items()):
            if until <= now:
                del self._pressed_until[button]
                self.set(button, False)
        if self.trains:
            seconds = elapsed / 1000 * self.pace
            strides = math.ceil(seconds / _LONGEST_STRIDE)
            for _ in range(strides):
                for train in self.trains.values():
                    train.run(seconds / strides)
            if len(self.trains) > 1:
                self.incidents += accidents.collisions(self.trains.values())
            self.trains = {name: train for name, train in self.trains.items() if not train.has_left}
            self.detectors.find(self.trains.values())
            self.neighbours.judge()
        self.overhead.advance(elapsed, self.trains.values())

    def next_arrival(self) -> int | None:
        """When the next running point or boom comes to rest."""
        times = self.overhead.running_times()
        for end in self._running:
            times.append(self.blades[end].time_to_go)
        for booms in self.booms.values():
            times.append(booms.time_to_go)
        return self.now + min(filter(None, times)) if any(times) else None

    def is_occupied(self, section: Section) -> bool:
        return section in self.detectors.by_hand or section in self.detectors.under_trains

    def force(self, ends: Iterable[PointEnd], position: Position | None) -> None:
        """Crank to a position, or with None trail to the other one."""
        for end in ends:
            if position:
                self.blades[end].crank(position)
            else:
                self.blades[end].trail()
        self._detect(ends)

    def burn(self, lamp: Terminal, is_burnt: bool) -> None:
        self.wires.burnt = self.wires.burnt | {lamp} if is_burnt else self.wires.burnt - {lamp}
        self._prove_lamps(self.wires.refresh(self.now, [lamp]))

    def add_train(
        self,
        name: str,
        start: Signal | Exit,
        length: float = 80,
        km_an_hour: float = 80,
        *,
        is_admitted: bool = False,
    ) -> Train:
        """It runs in from an exit, or stands at a buffer or before a signal. An admitted one runs blind."""
        if name.casefold() in self.trains:
            raise Refusal(f"train {name} is on the layout already")
        rail = next(rail for rail in self.plan.rails if start in (rail.signal, rail.distant, rail.exit))
        train = Train(
            name, self, [rail if isinstance(start, Signal) else rail.reversed], length, km_an_hour / 3.6
        )
        if isinstance(start, Signal | Buffer):
            self._stand(train, rail)
            if isinstance(start, Buffer):
                train.turn_back()
        else:
            train.speed = train.look_ahead()[0]
        first = first_section_ahead(train.rails[-1])
        about_to_enter = {first.section} if first and first.section else set()
        if not is_admitted and (taken := (train.sections or about_to_enter) & self.detectors.under_trains):
            raise Refusal(f"there is a train in {min(taken, key=str)}")
        self.trains[name.casefold()] = train
        self.detectors.find(self.trains.values())
        return train

    def train_named(self, name: str) -> Train:
        if name.casefold() not in self.trains:
            raise Refusal(f"train {name} is not on the layout")
        return self.trains[name.casefold()]

    def lift_train(self, name: str) -> None:
        del self.trains[self.train_named(name).name.casefold()]
        self.detectors.find(self.trains.values())

    def _stand(self, train: Train, head_rail: Rail) -> None:
        """Put the head at the end of a rail, and the rest back along the points as they lie."""
        train.rails[-1], train.head = head_rail, head_rail.length
        while sum(rail.length for rail in train.rails) < train.length:
            back = [link for link in train.rails[0].reversed.onward if not link.leg or self.lies(link.leg)]
            if not back or back[0].to.reversed in train.rails:
                break
            train.rails.appendleft(back[0].to.reversed)

    def lies(self, leg: Leg) -> bool:
        return self.blades[leg.end].home is leg.position

    def permitted_speed(self, signal: Signal) -> float:
        """In metres a second, from the lamps alone. A dark signal means stop."""
        wires, now = self.wires, self.now
        red, yellow, green, white = self._lamps[signal]
        if red in wires.live:
            return 0
        if wires.is_steady(green, now) or wires.is_steady(yellow, now):
            return math.inf
        if wires.is_lit(green, now):
            lit = [lamp for lamp in self._numbers.get(signal.name, ()) if lamp in wires.live]
            return max(ON_SIGHT + 0.01, (int(lit[0].part.partition("_")[2]) if lit else 4) * 10 / 3.6)
        return ON_SIGHT if white in wires.live or wires.is_lit(yellow, now) else 0

    def next_vehicle(self, train: Train, rail: Rail, beyond: float) -> float | None:
        """How far along a rail a driver on sight sees another train."""
        seen: list[float] = []
        for other in self.trains.values():
            if other is not train and rail.section in other.sections:
                seen += (near for near, far in other.stretches_of(rail) if far >= beyond)
        return min(seen) if seen else None

    def train_passes(self, train: Train, rail: Rail, link: Link) -> None:
        self.incidents += accidents.at_the_end_of_a_rail(self, train, rail, link)
        if link.leg and not self.lies(link.leg):
            self.force([link.leg.end], link.leg.position)

    def _run_booms(self, milliseconds: int) -> None:
        for booms in self.booms.values():
            booms.run(milliseconds)
            for terminal, is_closed in booms.contacts().items():
                self.set(terminal, is_closed)

    def _detect(self, ends: Iterable[PointEnd]) -> None:
        for end in ends:
            if end.name in self.plan.sidings:
                self.set(Terminal("siding", end.name, "point_home"), self.blades[end].home is Position.NORMAL)
                continue
            for position in Position:
                self.set(Terminal("point", end.name, f"detect_{position}"), self.blades[end].home is position)

    def _prove_lamps(self, terminals: Iterable[Terminal]) -> None:
        for lamp in terminals:
            if proof := self._proofs.get(lamp):
                self.set(proof, lamp in self.wires.live)


def _at_rest(plan: Plan) -> Iterator[tuple[Terminal, bool]]:
    """The contacts that only a person moves."""
    parts: list[tuple[Iterable[Element], list[str], list[str]]] = [
        (plan.consents.values(), [], ["given"]),
        ([end for end in plan.point_ends.values() if end.is_proved], ["contactors_open"], []),
        (plan.crossings.values(), ["supply", "hand_normal"], []),
        (plan.roads, ["key_normal"], ["key_turned", "close_button", "open_button"]),
        (plan.sidings.values(), ["point_locked", "derailer_home", "derailer_locked"], ["knob"]),
        (plan.lines.values(), [], ["switch_east", "switch_west"]),
        (plan.areas.values(), ["switch_normal"], ["switch_taken"]),
    ]
    yield Terminal("post", "", "earth_fault"), False
    yield Terminal("post", "", "stop_button"), True
    if plan.options.point_heating:
        yield Terminal("post", "", "gas_button"), True
        yield Terminal("post", "", "gas_restore"), False
    for elements, closed, opened in parts:
        for element in elements:
            yield from (
                (Terminal(element.kind, element.name, part), part in closed) for part in closed + opened
            )
