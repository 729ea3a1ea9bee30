"""The wires that each line of a scenario needs. What has none is refused before anything runs."""

from collections.abc import Callable, Iterable

from firmware_py.files.problems import Place, Report
from firmware_py.interlocking import Interlocking
from firmware_py.plan.catenary import Switch
from firmware_py.plan.model import Crossing, Element, Plan, PointEnd, Position
from firmware_py.plan.schema import Heading
from firmware_py.relay.terminals import ANSWER_LAMPS, Terminal
from hil_rig.hil.gestures import Gesture, Press, Select, gestures_for
from hil_rig.hil.looks import NoWire
from hil_rig.hil.readings import reading_of
from hil_rig.hil.rig_file import RigFile
from hil_rig.hil.speed import SHORTEST_DURATION, too_short
from hil_rig.hil.terminals import FEED, POWER_CUT, post, switch_wires
from hil_rig.plant.lineside import roads_across
from hil_rig.scenario.script import Action, Disturb, ExpectAnswer, ExpectState, Operate, Step, Wait

Need = tuple[Terminal, ...]
"""Any one of these will do."""


def needs_of(action: Action, interlocking: Interlocking) -> list[Need]:
    """Raises NoWire if no harness could carry it."""
    match action:
        case Wait():
            return []
        case Operate(command):
            return [need for each in gestures_for(command, interlocking.plan) for need in _needs_for(each)]
        case ExpectAnswer():
            wires: Iterable[Terminal] = ANSWER_LAMPS.values()
        case ExpectState(gauge):
            wires = reading_of(interlocking, gauge.kind, gauge.name).wires
        case Disturb(disturbance) if disturbance.verb.name in _MOVES:
            wires = _MOVES[disturbance.verb.name](interlocking.plan, *disturbance.meanings)
        case Disturb(disturbance):
            raise NoWire(f"no wire can do {disturbance.verb.name}")
        case _:
            raise NoWire("no wire carries the answer to this")
    return [(wire,) for wire in wires]


def lack_of(action: Action, interlocking: Interlocking, rig: RigFile) -> str | None:
    try:
        missing = [need for need in needs_of(action, interlocking) if not any(map(rig.has, need))]
    except NoWire as lack:
        return str(lack)
    names = ", ".join(" or ".join(map(str, need)) for need in missing)
    return f"{rig.path} has no wire for {names}" if missing else None


def check_steps(
    steps: Iterable[Step], interlocking: Interlocking, rig: RigFile, speed: float, report: Report
) -> None:
    for step in steps:
        action = step.action
        if lack := lack_of(action, interlocking, rig):
            report.error(step.place, f"{step.text}: {lack}")
        time = action.duration if isinstance(action, Wait) else getattr(action, "lasting", 0)
        if speed > 1 and 0 < time / speed < SHORTEST_DURATION:
            report.error(step.place, f"{step.text}: {too_short('this', time, speed, SHORTEST_DURATION)}")


def check_start(plan: Plan, rig: RigFile, place: Place, report: Report, *, cold: bool) -> None:
    if not cold:
        if needs_release(plan) and not rig.has(post("release")):
            report.error(place, f"a scenario starts released, and {rig.path} has no wire for post release")
    elif not (rig.restart_command or rig.has(POWER_CUT)):
        report.error(place, f"start cold: {rig.path} has no restart; give it a command or a power_cut")
    elif not rig.has(FEED):
        report.error(place, f"start cold: {rig.path} has no heartbeat by which to see the restart")


def needs_release(plan: Plan) -> bool:
    return bool(plan.entrances or plan.points or plan.lines)


def _needs_for(gesture: Gesture) -> list[Need]:
    if isinstance(gesture, Press):
        return [gesture.buttons, *(each.buttons for each in gesture.undone_by)]
    meanwhile = [gesture.only_for.buttons] if isinstance(gesture, Select) and gesture.only_for else []
    return [(gesture.to,) if gesture.to else gesture.contacts, *meanwhile]


def _parts(elements: Iterable[Element], *parts: str) -> list[Terminal]:
    return [Terminal(element.kind, element.name, part) for element in elements for part in parts]


def _own(*parts: str) -> Callable[..., list[Terminal]]:
    return lambda plan, element, *rest: _parts([element], *parts)


def _of_the_post(part: str) -> Callable[..., list[Terminal]]:
    return lambda plan, *rest: [post(part)]


def _circuits(plan: Plan, *sections: Element) -> list[Terminal]:
    return _parts(sections, "clear")


def _detection(plan: Plan, ends: list[Element], *rest: object) -> list[Terminal]:
    return _parts(ends, *(f"detect_{position}" for position in Position))


def _contactors(plan: Plan, ends: list[PointEnd], *rest: object) -> list[Terminal]:
    motors = _parts(ends, *(f"motor_{position}" for position in Position))
    return [
        *_detection(plan, [*ends]),
        *motors,
        *_parts((end for end in ends if end.is_proved), "contactors_open"),
    ]


def _switch(plan: Plan, switch: Switch, *rest: object) -> list[Terminal]:
    return switch_wires(switch)


def _electric_trains(plan: Plan, *rest: object) -> list[Terminal]:
    switches = plan.catenary.switches if plan.catenary else []
    return [*_trains(plan), *(wire for switch in switches for wire in switch_wires(switch))]


def _trains(plan: Plan, *rest: object) -> list[Terminal]:
    circuits = (section for section in plan.sections.values() if not section.sensors)
    reds = (signal for signal in plan.signals.values() if not signal.is_distant)
    return [*_parts(circuits, "clear"), *_parts(plan.sensors.values(), "free"), *_parts(reds, "red")]


def _lamp(plan: Plan, signal: Element, lamp: str) -> list[Terminal]:
    return _parts([signal], lamp, *[f"{lamp}_proof"] * plan.signals[signal.name].options.proved)


def _siding_lock(plan: Plan, siding: Element, part: str) -> list[Terminal]:
    return _parts([siding], "magnet", f"{part}_home", f"{part}_locked")


def _on_the_track(crossing: Crossing, track: str, *parts: str) -> list[Terminal]:
    return _parts(roads_across(crossing, track), *parts)


# The contacts that each plant command moves, from the plan and the command's words.
_MOVES: dict[str, Callable[..., list[Terminal]]] = {
    "occupy": _circuits,
    "clear": _circuits,
    "trail": _detection,
    "crank": _detection,
    "jam": _detection,
    "repair": _detection,
    "weld": _contactors,
    "unweld": _contactors,
    "train": _trains,
    "reverse": _trains,
    "runaway": _trains,
    "lift": _trains,
    "uncouple": _trains,
    "couple": _trains,
    "traction": _electric_trains,
    "fail-switch": _switch,
    "crank-switch": _switch,
    "supply": lambda plan, supply, _: [post(f"{supply}_off")],
    "shunter": _own("switch_taken", "switch_normal"),
    "gas-button": _of_the_post("gas_button"),
    "restore-gas": _of_the_post("gas_restore"),
    "burn": _lamp,
    "relamp": _lamp,
    "take": _siding_lock,
    "restore": _siding_lock,
    "power": _of_the_post("supply"),
    "track-power": _of_the_post("track_power"),
    "earth-fault": _of_the_post("earth_fault"),
    "stop-button": _of_the_post("stop_button"),
    "sensor": _own("free"),
    "consent": _own("given"),
    "crossing-supply": _own("supply"),
    "hand-switch": _own("hand_normal"),
    "jam-booms": _own("boom_up", "boom_down"),
    "switch": _own(*(f"switch_{heading}" for heading in Heading)),
    "knob": _own("knob"),
    "overlay": _own("overlay"),
    "keyswitch": lambda plan, crossing, track, _: _on_the_track(crossing, track, "key_normal", "key_turned"),
    "local": lambda plan, crossing, track, button: _on_the_track(crossing, track, button),
}
