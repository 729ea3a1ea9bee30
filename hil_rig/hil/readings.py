"""How each kind of state is read from the wires. A kind that is not listed here has no wire."""

from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Position
from firmware_py.relay.terminals import Role, Terminal
from hil_rig.hil.looks import (
    FLASH,
    GLANCE,
    NoWire,
    Reader,
    Reading,
    one_lamp,
    steady,
    steady_lamps,
    time_for_an_aspect,
)
from hil_rig.hil.station_readings import STATION_READERS
from hil_rig.hil.terminals import FEED
from hil_rig.hil.trace import Trace, half_a_flash
from hil_rig.plant.plant import Plant

_CODES = (75, 96, 120, 180, 220)
_CODE_LEEWAY = 0.09
_CODE_HALVES = 4
_BETWEEN_ALTERNATING_LAMPS = 100


def reading_of(interlocking: Interlocking, kind: str, name: str) -> Reading:
    if kind not in _READERS:
        raise NoWire(f"no wire shows the state of {kind} {name}".strip())
    return _READERS[kind](interlocking, name)


def _signal(interlocking: Interlocking, name: str) -> Reading:
    shelf = interlocking.rack[interlocking.plan.signals[name]]
    parts = [part for part, each in shelf.outputs.items() if each.role is not Role.INDICATES]
    lamps = {part: shelf.terminal(part) for part in parts if part != "stop_section"}
    extras = {part: part.partition("_")[2] for part in lamps if part.startswith(("number_", "second_"))}
    rates = {
        part: max((feed.rate for feed in shelf.outputs[part].feeds), default=0) or FLASH
        for part in lamps
        if part != "red" and part not in extras
    }

    def read(trace: Trace, plant: Plant) -> str:
        lit = [part for part, lamp in lamps.items() if trace.is_on(lamp)]
        if "red" in lit:
            return " and ".join(lit)
        looks = {part: trace.look(lamps[part], rate) for part, rate in rates.items()}
        shown = [part if look == "on" else f"{part}-{look}" for part, look in looks.items() if look != "off"]
        if not shown and "red" in lamps and trace.was_on(lamps["red"], GLANCE):
            return "changing"
        return "-".join([" and ".join(shown) or "dark", *(extras[part] for part in lit if part in extras)])

    return Reading(list(lamps.values()), read, time_for_an_aspect)


def _button(interlocking: Interlocking, name: str) -> Reading:
    red, yellow = (Terminal("signal", name, f"button_{colour}") for colour in ("red", "yellow"))
    words = {"on": "yellow", "flashing": "yellow-flashing", "off": "dark", "changing": "changing"}

    def read(trace: Trace, plant: Plant) -> str:
        if trace.is_on(red):
            return "red and yellow" if trace.is_on(yellow) else "red"
        return "changing" if trace.was_on(red, GLANCE) else words[trace.look(yellow, FLASH)]

    return Reading([red, yellow], read, time_for_an_aspect)


def _motors(interlocking: Interlocking, name: str) -> dict[Terminal, str]:
    ends = interlocking.plan.ends_named(name)
    return {Terminal("point", end.name, f"motor_{to}"): str(to) for end in ends for to in Position}


def _point(interlocking: Interlocking, name: str) -> Reading:
    if name not in interlocking.plan.points:
        whole = interlocking.plan.point_ends[name].point
        raise NoWire(f"no wire shows point {name} by itself; the desk has lamps for {whole}")
    commanded = steady_lamps("point", "lost", normal_lamp="normal", reverse_lamp="reverse")(
        interlocking, name
    )
    lost, motors = Terminal("point", name, "lost_lamp"), _motors(interlocking, name)

    def read(trace: Trace, plant: Plant) -> str:
        # A whole run can fall within the dark half of the flashing lamp, so a motor's switching counts too.
        is_lost = trace.was_on(lost, GLANCE) or any(trace.age(motor) < GLANCE for motor in motors)
        return "lost" if is_lost else commanded.read(trace, plant)

    return Reading([*commanded.wires, lost, *motors], read, lambda state: GLANCE)


def _lock(interlocking: Interlocking, name: str) -> Reading:
    point = interlocking.plan.ends_named(name)[0].point
    return steady_lamps("point", "free", lock_lamp="locked")(interlocking, point.name)


def _crossing(interlocking: Interlocking, name: str) -> Reading:
    reds, whites = (
        [Terminal("crossing", name, f"{hue}_{each}") for each in (1, 2)] for hue in ("red", "white")
    )
    whites = [lamp for lamp in whites if lamp in interlocking.rack.outputs]

    def read(trace: Trace, plant: Plant) -> str:
        if any(map(trace.is_on, reds)):
            return "warning and open" if any(map(trace.is_on, whites)) else "warning"
        if any(map(trace.is_on, whites)):
            return "open"
        latest = min((*reds, *whites), key=trace.age)
        if trace.age(latest) < _BETWEEN_ALTERNATING_LAMPS:
            return "warning" if latest in reds else "open"
        return "dark" if whites else "open"

    gap = 0 if whites else _BETWEEN_ALTERNATING_LAMPS
    return Reading([*reds, *whites], read, lambda state: gap if state == "open" else 0)


def _code(interlocking: Interlocking, name: str) -> Reading:
    wire = Terminal("section", name, "code")
    if wire not in interlocking.rack.outputs:
        raise NoWire(f"section {name} has no ATB, so no wire carries its code")

    def read(trace: Trace, plant: Plant) -> str:
        if trace.age(wire) >= GLANCE:
            return "steady" if trace.is_on(wire) else "none"
        mean = sum(trace.last_halves(wire, _CODE_HALVES)) / _CODE_HALVES
        fitting = (str(rate) for rate in _CODES if abs(mean / half_a_flash(rate) - 1) < _CODE_LEEWAY)
        return next(fitting, "changing")

    def time_to_recognise(state: str) -> int:
        return GLANCE if state == "none" else round((_CODE_HALVES + 1) * half_a_flash(int(state)))

    return Reading([wire], read, time_to_recognise)


def _track(interlocking: Interlocking, name: str) -> Reading:
    section = interlocking.plan.sections[name]
    return Reading([], lambda trace, plant: "occupied" if plant.is_occupied(section) else "clear")


def _controller(interlocking: Interlocking, name: str) -> Reading:
    return steady({FEED: "running"}, "tripped")


_READERS: dict[str, Reader] = {
    "signal": _signal,
    "button": _button,
    "point": _point,
    "motor": lambda interlocking, name: steady(_motors(interlocking, name), "off"),
    "lock": _lock,
    "track": _track,
    "section": steady_lamps("section", "clear", lamp="occupied"),
    "lost-train": steady_lamps("section", "off", lost_lamp="on"),
    "crossing": _crossing,
    "bell": steady_lamps("crossing", "off", bell="on"),
    "crossing-fault": steady_lamps("crossing", "off", fault_lamp="on"),
    "local-lamp": steady_lamps("road", "off", local_lamp="on"),
    "magnet": steady_lamps("siding", "off", magnet="on"),
    "line": steady_lamps("line", "none", east_lamp="east", west_lamp="west"),
    "line-lock": steady_lamps("line", "free", lock_lamp="locked"),
    "switch-lamp": one_lamp("line", "switch_lamp"),
    "code": _code,
    "stop-section": steady_lamps("signal", "cut", stop_section="live"),
    "announcement": steady_lamps("signal", "off", announcement_lamp="on"),
    "release-lamp": steady_lamps("post", "off", release_lamp="on"),
    "earth-fault": steady_lamps("post", "off", earth_lamp="on"),
    "stop": steady_lamps("post", "off", stop_lamp="on"),
    "brightness": steady_lamps("post", "day", dim="night"),
    "controller": _controller,
    **STATION_READERS,
}
