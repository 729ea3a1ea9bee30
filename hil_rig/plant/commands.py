"""The commands that work the plant, and those that plant a fault in the controller."""

from collections.abc import Callable
from typing import Any

from pydantic import TypeAdapter, ValidationError

from firmware_py.controller.commands import ON_OFF, POINT_ENDS, POSITION, SECTION, SIGNAL
from firmware_py.controller.language import CommandError, Verb, Word, look_up, name_of, one_of
from firmware_py.controller.states import Gauge, States
from firmware_py.desk.answer import Refusal
from firmware_py.files.names import Named
from firmware_py.files.values import Metres, Speed, milliseconds
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import PointEnd, Section, Signal
from firmware_py.relay.rack import Relay
from firmware_py.relay.terminals import Role, Terminal
from hil_rig.plant.blades import Blades
from hil_rig.plant.catenary_commands import OVERHEAD_LINE, add_wire_states
from hil_rig.plant.lineside import CROSSING, LINESIDE
from hil_rig.plant.neighbour_commands import NEIGHBOURS, add_block_states
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import Rig


def add_plant_states(states: States, plant: Plant) -> None:
    def track(section: Section) -> Gauge:
        words = ("clear", "occupied")
        return Gauge("track", section.name, words, lambda: words[plant.is_occupied(section)])

    # The detectors replace these sets, and never change one that they have made.
    detectors = plant.detectors
    states.add(
        *map(track, plant.plan.sections.values()), basis=lambda: (detectors.by_hand, detectors.under_trains)
    )
    add_wire_states(states, plant)
    add_block_states(states, plant)


def _quantity(label: str, kind: Any) -> Word:
    def read(interlocking: Interlocking, word: str) -> float:
        try:
            value: float = TypeAdapter(kind).validate_python(word)
        except ValidationError as error:
            raise CommandError(str(error.errors()[0]["ctx"]["error"])) from None
        if not 1 <= value <= 1000:
            raise CommandError(f"{label.lower()} must be from 1 to 1000")
        return value

    return Word(label, read, takes_unit=True)


def _each_end(act: Callable[[Blades], None]) -> Callable[[Rig, list[PointEnd]], None]:
    def for_all(rig: Rig, ends: list[PointEnd]) -> None:
        for end in ends:
            act(rig.plant.blades[end])

    return for_all


def _lamp(rig: Rig, signal: Signal, lamp: str, is_burnt: bool) -> None:
    if lamp not in rig.controller.interlocking.rack[signal].outputs:
        raise Refusal(f"{signal} has no lamp {lamp}")
    rig.plant.burn(Terminal("signal", signal.name, lamp), is_burnt)


def _train(rig: Rig, name: str, *rest: Any) -> None:
    rig.plant.add_train(name, *rest)


def _occupy(rig: Rig, sections: tuple[Section, ...], is_occupied: bool) -> None:
    for section in sections:
        if not section.is_detected:
            raise Refusal(f"{section} has no track circuit")
        if section.sensors:
            raise Refusal(f"{section} has no track circuit; operate {section.sensors[0]} or another")
    rig.plant.detectors.operate(sections, is_occupied)


def _turn_back(rig: Rig, name: str) -> None:
    if (train := rig.plant.train_named(name)).speed > 0.5:
        raise Refusal(f"train {name} is still moving")
    train.turn_back()


def _run_away(rig: Rig, name: str) -> None:
    rig.plant.train_named(name).has_a_driver = False


def _flasher(rig: Rig, runs: bool) -> None:
    rig.controller.flasher.stuck_at = None if runs else rig.plant.now


def _flip(rig: Rig, channel: str, relay: Relay) -> None:
    rig.controller.flips[channel] = relay.index


def _force(rig: Rig, relay: Relay, level: bool | None) -> None:
    if level is None:
        rig.controller.forced.pop(relay.index, None)
    else:
        rig.controller.forced[relay.index] = level


def _input_relay(interlocking: Interlocking, word: str) -> Any:
    inputs = interlocking.netlist.relays[: interlocking.netlist.input_count]
    return look_up(Named((relay.name, relay) for relay in inputs), "input relay", word)


def _lag(interlocking: Interlocking, word: str) -> int | None:
    try:
        return None if word.lower() == "off" else 0 if word.lower() == "on" else milliseconds(word)
    except ValueError:
        raise CommandError(f"expected on, off or a time in seconds, not {word}") from None


def _lamp_name(interlocking: Interlocking, word: str) -> Any:
    outputs = interlocking.rack.outputs.items()
    lamps = (
        part
        for (kind, _, part), each in outputs
        if kind == "signal" and each.role is not Role.INDICATES and part != "stop_section"
    )
    return look_up(Named((lamp, lamp) for lamp in lamps), "lamp", word)


_SECTIONS = SECTION.repeated
_SENSOR = name_of("SENSOR", "sensor", lambda plan: plan.sensors)
_START = name_of("FROM", "signal, exit or buffer", lambda plan: plan.signals, lambda plan: plan.exits)
_CONSENT = name_of("CONSENT", "consent", lambda plan: plan.consents)
_CHANNEL = one_of({"a": "A", "b": "B"})
_LAG = Word("on|off|SECONDS", _lag, takes_unit=True)
_TRAIN = Word("TRAIN", lambda interlocking, word: word)
_LAMP = Word("LAMP", _lamp_name)
_RELAY = Word("RELAY", lambda interlocking, word: look_up(interlocking.netlist.by_name, "relay", word))

PLANT: list[Verb[Rig]] = [
    Verb("occupy", [_SECTIONS], "drop track relays", lambda r, *sections: _occupy(r, sections, True)),
    Verb("clear", [_SECTIONS], "undo occupy", lambda r, *sections: _occupy(r, sections, False)),
    Verb(
        "power", [ON_OFF], "switch the track-circuit supply", lambda r, is_on: r.plant.detectors.supply(is_on)
    ),
    Verb(
        "track-power",
        [ON_OFF],
        "switch the trains' power",
        lambda r, is_on: r.plant.detectors.track_power(is_on),
    ),
    Verb(
        "sensor",
        [_SENSOR, ON_OFF],
        "operate a sensor, or free it",
        lambda r, sensor, is_on: r.plant.detectors.operate([sensor], is_on),
    ),
    Verb(
        "trail",
        [POINT_ENDS],
        "force a point over, as a train would",
        lambda r, ends: r.plant.force(ends, None),
    ),
    Verb(
        "crank", [POINT_ENDS, POSITION], "move a point by hand", lambda r, ends, to: r.plant.force(ends, to)
    ),
    Verb("jam", [POINT_ENDS], "make the blades stop short of the far position", _each_end(Blades.jam)),
    Verb("repair", [POINT_ENDS], "undo jam", _each_end(Blades.repair)),
    Verb(
        "weld",
        [POINT_ENDS, POSITION],
        "make a contactor stay closed once it has closed",
        lambda r, ends, to: r.plant.weld(ends, to),
    ),
    Verb("unweld", [POINT_ENDS], "undo weld", lambda r, ends: r.plant.weld(ends, None)),
    Verb(
        "train",
        [
            _TRAIN,
            _START,
            _quantity("METRES", Metres).optional,
            _quantity("KM/H", Speed).optional,
        ],
        "send a train in from an exit, or put it at a buffer or signal",
        _train,
    ),
    Verb("reverse", [_TRAIN], "let the driver of a standing train change ends", _turn_back),
    Verb("runaway", [_TRAIN], "let a train run for as long as it has power", _run_away),
    Verb("lift", [_TRAIN], "take a train off the track by hand", lambda r, name: r.plant.lift_train(name)),
    Verb("burn", [SIGNAL, _LAMP], "burn out a signal lamp", lambda r, s, lamp: _lamp(r, s, lamp, True)),
    Verb("relamp", [SIGNAL, _LAMP], "undo burn", lambda r, s, lamp: _lamp(r, s, lamp, False)),
    Verb(
        "consent",
        [_CONSENT, ON_OFF],
        "give or withdraw another post's consent",
        lambda r, consent, is_on: r.plant.set(Terminal("consent", consent.name, "given"), is_on),
    ),
    Verb(
        "crossing-supply",
        [CROSSING, ON_OFF],
        "switch a crossing's own supply",
        lambda r, crossing, is_on: r.plant.set(Terminal("crossing", crossing.name, "supply"), is_on),
    ),
    Verb(
        "earth-fault",
        [ON_OFF],
        "make or mend an earth fault",
        lambda r, is_on: r.plant.set(Terminal("post", "", "earth_fault"), is_on),
    ),
    *LINESIDE,
    *OVERHEAD_LINE,
    Verb(
        "broker",
        [_LAG],
        "cut a divided layout's messages off, or let them take so long",
        lambda r, lag: r.set_lag(lag),
    ),
    *NEIGHBOURS,
    Verb("flasher", [ON_OFF], "let the flasher run, or stick where it is", _flasher),
    Verb(
        "force",
        [Word("RELAY", _input_relay), one_of({"up": True, "down": False, "free": None})],
        "hold an input relay, as a faulty desk or contact would",
        _force,
    ),
    Verb("kill", [_CHANNEL], "kill a channel", lambda r, channel: r.kill(channel)),
    Verb("freeze", [_CHANNEL], "make a channel hang", lambda r, channel: r.freeze(channel)),
    Verb("flip", [_CHANNEL, _RELAY], "upset one relay in one channel", _flip),
]

CONTROLLER_FAULTS = ("kill", "freeze", "flip")
AT_ONE_CONTROLLER = (*CONTROLLER_FAULTS, "flasher", "force")
