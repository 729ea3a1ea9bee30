"""Faults of wires, contacts, lamps, points and supplies."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from random import Random

from firmware_py.plan.catenary import SUPPLIES, Switch
from firmware_py.plan.model import Plan, PointEnd, Position, Section
from firmware_py.plan.routes import roads_protected_by
from firmware_py.plan.schema import Heading
from firmware_py.relay.terminals import Terminal
from hil_rig.faults.cabinet import Cabinet
from hil_rig.faults.fault import Fault, Unseen, naming
from hil_rig.faults.installation import BACKS, FEED, FRONTS, HEARTBEATS
from hil_rig.faults.judge import Judge
from hil_rig.faults.world import World
from hil_rig.plant.catenary import Failure

_BROKEN = (("open wire or contact", False), ("shorted wire or stuck contact", True))
_BOUNCES_FOR = 1000
_SHORT_LOSS, _LONG_LOSS = 1500, 5000
_FALSE_DROP = 1000
_DIPS = (60, 2000)
_OF_THE_POST = {
    "track_power": "power",
    "stop_button": "emergency stop",
    "gas_button": "gas",
    "gas_restore": "gas",
}


def field_faults(world: World) -> Iterator[Fault]:
    for name, cabinet in world.cabinets.items():
        for terminal in cabinet.wiring.inputs:
            yield from _of_an_input(world, cabinet, terminal, f"{name} {terminal}".strip())
        for terminal in cabinet.wiring.outputs:
            yield from _of_an_output(world, cabinet, terminal)
        for channel, terminal in enumerate(HEARTBEATS):
            yield from _of_a_heartbeat(cabinet, channel, f"{name} {terminal}".strip())
        for kind, is_closed in _BROKEN:
            yield Fault(
                kind, f"{name} {FEED}".strip(), partial(cabinet.held.update, {(FRONTS, FEED): is_closed})
            )
    for end in world.plant.plan.point_ends.values():
        yield from _of_a_point(world, end)
    for switch in world.plant.overhead.blades:
        yield from _of_a_switch(world, switch)
    yield from _dips(world)


def _name_of(terminal: Terminal) -> str:
    kind, name, part = terminal
    if kind == "post":
        return naming(_OF_THE_POST.get(part, "supply"))
    if kind == "signal":
        return naming(f"signal {name}", "lamp")
    return naming(f"{kind.replace('_', ' ')} {name}" if kind != "road" else "key")


def _of_an_input(world: World, cabinet: Cabinet, terminal: Terminal, subject: str) -> Iterator[Fault]:
    def hold(contacts: dict[str, bool], lasting: int | None = None) -> None:
        for board in (FRONTS, BACKS):
            cabinet.held.pop((board, terminal), None)
        cabinet.held |= {(board, terminal): is_closed for board, is_closed in contacts.items()}
        cabinet.refresh(terminal)
        if lasting:
            world.after(lasting, partial(hold, {}))

    def bounce(board: str) -> None:
        random, time, is_closed = Random(subject), 0, cabinet.closed[terminal] != (board == FRONTS)
        while time < _BOUNCES_FOR:
            world.after(time, partial(hold, {board: is_closed}))
            time, is_closed = time + random.choice((10, 20, 30, 50, 90)), not is_closed
        world.after(_BOUNCES_FOR, partial(hold, {}))

    def stands(is_up: bool) -> Callable[[Judge], bool]:
        return lambda judge: cabinet.closed[terminal] == is_up

    fault = partial(Fault, named_by=_name_of(terminal))
    is_a_pair = cabinet.wiring.inputs[terminal].back is not None
    for board, contact in ((FRONTS, subject), (BACKS, f"{subject} back"))[: 1 + is_a_pair]:
        for kind, is_closed in _BROKEN:
            bites = stands(is_closed != (board == FRONTS))
            yield fault(kind, contact, partial(hold, {board: is_closed}), bites=bites, lies_in_wait=True)
        yield fault("bouncing contact", contact, partial(bounce, board), over_after=_BOUNCES_FOR)
    if not is_a_pair:
        return
    up, down = {FRONTS: True, BACKS: False}, {FRONTS: False, BACKS: True}
    stuck = partial(fault, subject=subject, lies_in_wait=True)
    section = world.plant.plan.sections[terminal.name] if terminal.kind == "section" else None
    imitates = _taken_for_a_train(world.plant.plan, section) if section else []
    lasting = next((each for each in imitates if each is not Unseen.IMITATION), None)
    yield stuck("relay stuck down", plant=partial(hold, down), bites=stands(True), unseen=lasting)
    yield stuck("relay stuck up", plant=partial(hold, up), bites=stands(False), unseen=Unseen.DETECTOR)
    if section:
        yield fault(
            "short false occupation",
            subject,
            partial(hold, down, _FALSE_DROP),
            unseen=next((each for each in imitates if each is not Unseen.HIDING), None),
            over_after=_FALSE_DROP,
            bites=stands(True),
        )
        for kind, time, unseen in (("short", _SHORT_LOSS, None), ("long", _LONG_LOSS, Unseen.DETECTOR)):
            lose = partial(hold, up, time)
            yield fault(
                f"{kind} loss of train detection",
                subject,
                lose,
                unseen=unseen,
                over_after=time,
                bites=stands(False),
            )


def _taken_for_a_train(plan: Plan, section: Section) -> list[Unseen]:
    """Where a false occupation reads just as a train does that is given something for being there."""
    ways = (way for each in plan.entrances for way in each.first.ways if not way.next_section)
    rails = [line.rail for line in plan.manual.lines.values()] if plan.manual else []
    guarded = {each for signal in plan.signals.values() for each in roads_protected_by(signal)}
    balanced = ((road, heading) for road in plan.roads if road.has_balance for heading in Heading)
    found = {
        Unseen.IMITATION: any(way.passage.section is section for way in ways) or section in rails,
        Unseen.PASSING: any(stop.beyond is section for each in plan.sections.values() for stop in each.stops),
        Unseen.HIDING: any(
            section in road.approach(to) for road, to in balanced if (road, to) not in guarded
        ),
    }
    return [kind for kind, is_so in found.items() if is_so]


def _of_an_output(world: World, cabinet: Cabinet, load: Terminal) -> Iterator[Fault]:
    def force(is_live: bool) -> None:
        world.forced[load] = is_live
        world.feed([load])

    def weld() -> None:
        world.welded.add(load)
        world.feed([load])

    def is_fed(judge: Judge) -> bool:
        return load in world.plant.wires.live

    is_proved = load._replace(part=f"{load.part}_proof") in cabinet.wiring.inputs
    is_a_drive = load.part.startswith(("motor_", "drive_", "boom_"))
    fault = partial(Fault, subject=str(load), named_by=_name_of(load), lies_in_wait=True)
    yield fault(
        "burnt lamp, or open or earthed output",
        plant=partial(force, False),
        bites=is_fed,
        unseen=None if is_proved or is_a_drive else Unseen.DEAD_LOAD,
    )
    yield fault(
        "output shorted to its supply",
        plant=partial(force, True),
        bites=lambda judge: not is_fed(judge),
        unseen=None
        if is_proved and load._replace(part="red") in cabinet.wiring.outputs
        else Unseen.FALSE_FEED,
    )
    if load.part.startswith("drive_"):
        yield fault("welded contactor of a switch", plant=weld, bites=is_fed, unseen=Unseen.FALSE_FEED)


def _of_a_heartbeat(cabinet: Cabinet, channel: int, subject: str) -> Iterator[Fault]:
    def fit(relay: Callable[[bool], bool]) -> None:
        cabinet.beats[channel] = relay

    beats = cycle((False, True))
    yield Fault("open or shorted heartbeat wire", subject, partial(fit, lambda is_high: False))
    yield Fault("welded heartbeat relay", subject, partial(fit, lambda is_high: next(beats)))


def _of_a_point(world: World, end: PointEnd) -> Iterator[Fault]:
    def is_relied_on(judge: Judge) -> bool:
        return end in judge.authorities.relied_on()

    plant, blades = world.plant, world.plant.blades[end]
    names = "|".join(naming(f"point {name}") for name in (end.name, end.point.name))
    fault = partial(Fault, subject=str(end), named_by=names)
    trail = partial(plant.force, [end], None)
    yield fault("jammed point", plant=blades.jam, bites=lambda judge: bool(blades.motor), lies_in_wait=True)
    yield fault("trailed point", plant=trail, bites=lambda judge: not (blades.motor or is_relied_on(judge)))
    yield fault("point trailed near a train", plant=trail, bites=is_relied_on, unseen=Unseen.TRAILED)
    for position in Position:
        yield fault(
            "welded contactor",
            subject=f"{end} {position}",
            plant=partial(plant.weld, [end], position),
            bites=partial(lambda position, judge: blades.motor is position, position),
            lies_in_wait=True,
        )


def _of_a_switch(world: World, switch: Switch) -> Iterator[Fault]:
    blade = world.plant.overhead.blades[switch]
    failures: tuple[Failure, ...] = ("stuck", "half-way")
    for failure in failures:
        yield Fault(
            "jammed switch",
            f"{switch} {failure}",
            partial(setattr, blade, "failure", failure),
            naming(str(switch)),
            bites=lambda judge: bool(blade.motor),
            lies_in_wait=True,
        )


def _dips(world: World) -> Iterator[Fault]:
    def dip(command: str, lasting: int) -> None:
        world.disturb([*command.split(), "off"])
        world.after(lasting, partial(world.disturb, [*command.split(), "on"]))

    plan = world.plant.plan
    supplies = ["power", "track-power", *(f"crossing-supply {name}" for name in plan.crossings)]
    for command in supplies + [f"supply {each}" for each in SUPPLIES if plan.catenary]:
        for time in _DIPS:
            subject = f"{command} for {time} ms"
            yield Fault(
                "supply dip", subject, partial(dip, command, time), r".*\b(supply|power)\b", over_after=time
            )
