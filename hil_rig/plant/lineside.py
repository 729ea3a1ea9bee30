"""The commands for what people work by hand along the line: switches, keys, buttons and sidings."""

from firmware_py.controller.commands import AREA, HEADING, LINE, ON_OFF, SIDING
from firmware_py.controller.language import Command, CommandError, Verb, Word, name_of, one_of
from firmware_py.desk.answer import Refusal
from firmware_py.files.problems import hint
from firmware_py.plan.model import Crossing, Line, Position, Road, Siding
from firmware_py.plan.schema import Heading
from firmware_py.plan.station import Area
from firmware_py.relay.terminals import Terminal
from hil_rig.plant.rig import Rig

_PRESSED_FOR, _HELD_FOR = 80, 500


def roads_across(crossing: Crossing, track: str) -> list[Road]:
    """A line's name may stand for its track."""
    names = {
        road: [road.track, *([road.section.line.name] if road.section.line else [])]
        for road in crossing.roads
    }
    roads = [road for road in crossing.roads if track.casefold() in map(str.casefold, names[road])]
    if not roads:
        known = [road.track for road in crossing.roads]
        raise CommandError(f"{crossing} does not cross a track {track}{hint(track, known)}")
    return roads


def _check_track(command: Command[Rig]) -> None:
    roads_across(*command.meanings[:2])


def _key_switch(rig: Rig, crossing: Crossing, track: str, is_turned: bool) -> None:
    for road in roads_across(crossing, track):
        rig.plant.set(Terminal("road", road.name, "key_normal"), not is_turned)
        rig.plant.set(Terminal("road", road.name, "key_turned"), is_turned)


def _local_button(rig: Rig, crossing: Crossing, track: str, button: str) -> None:
    if not crossing.options.local_button:
        raise Refusal(f"{crossing} has no local_button")
    for road in roads_across(crossing, track):
        rig.plant.press(Terminal("road", road.name, button), _PRESSED_FOR)


def _switch(rig: Rig, line: Line, to: Heading) -> None:
    if line.system != "reversible":
        raise Refusal(f"{line} has no switch")
    for heading in Heading:
        rig.plant.set(Terminal("line", line.name, f"switch_{heading}"), heading is to)


def _shunter(rig: Rig, area: Area, takes_it: bool) -> None:
    rig.plant.set(Terminal("area", area.name, "switch_taken"), takes_it)
    rig.plant.set(Terminal("area", area.name, "switch_normal"), not takes_it)


def _jam_booms(rig: Rig, crossing: Crossing, is_jammed: bool) -> None:
    if not crossing.has_booms:
        raise Refusal(f"{crossing} has no booms")
    rig.plant.booms[crossing].is_jammed = is_jammed


def _take(rig: Rig, siding: Siding, part: str) -> None:
    if Terminal("siding", siding.name, "magnet") not in rig.plant.wires.live:
        raise Refusal(f"the lock magnets of {siding} are not fed")
    _lay(rig, siding, part, is_home=False)


def _lay(rig: Rig, siding: Siding, part: str, *, is_home: bool = True) -> None:
    rig.plant.set(Terminal("siding", siding.name, f"{part}_locked"), is_home)
    if part == "point":
        rig.plant.force([siding.end], Position.NORMAL if is_home else Position.REVERSE)
    else:
        rig.plant.set(Terminal("siding", siding.name, "derailer_home"), is_home)


def _gas_contact(rig: Rig, part: str) -> Terminal:
    if not rig.plant.plan.options.point_heating:
        raise Refusal("this layout has no gas point heating")
    return Terminal("post", "", part)


def restore_gas(rig: Rig) -> None:
    rig.plant.press(_gas_contact(rig, "gas_restore"), _HELD_FOR)


CROSSING = name_of("CROSSING", "crossing", lambda plan: plan.crossings)
_TRACK = Word("TRACK", lambda interlocking, word: word)
_PART = one_of({"point": "point", "derailer": "derailer"})
_BUTTON = one_of({"close": "close_button", "open": "open_button"})

LINESIDE: list[Verb[Rig]] = [
    Verb("switch", [LINE, HEADING], "turn a line's real direction switch", _switch),
    Verb("keyswitch", [CROSSING, _TRACK, ON_OFF], "turn the key switch for works", _key_switch, _check_track),
    Verb(
        "local", [CROSSING, _TRACK, _BUTTON], "press a crossing's local button", _local_button, _check_track
    ),
    Verb(
        "hand-switch",
        [CROSSING, ON_OFF],
        "hold a crossing warning",
        lambda r, crossing, is_on: r.plant.set(Terminal("crossing", crossing.name, "hand_normal"), not is_on),
    ),
    Verb("jam-booms", [CROSSING, ON_OFF], "make the booms stick where they are", _jam_booms),
    Verb(
        "knob",
        [SIDING, ON_OFF],
        "ask for the locks of a siding",
        lambda r, siding, is_on: r.plant.set(Terminal("siding", siding.name, "knob"), is_on),
    ),
    Verb("shunter", [AREA, ON_OFF], "turn the shunter's switch of an area", _shunter),
    Verb("take", [SIDING, _PART], "take its lock and throw it over", _take),
    Verb("restore", [SIDING, _PART], "put it home and lock it", _lay),
    Verb(
        "overlay",
        [SIDING, ON_OFF],
        "operate a siding's overlay track circuit",
        lambda r, siding, is_on: r.plant.detectors.operate([siding], is_on),
    ),
    Verb(
        "gas-button",
        [ON_OFF],
        "press the sealed gas button, or let it go",
        lambda r, is_on: r.plant.set(_gas_contact(r, "gas_button"), not is_on),
    ),
    Verb("restore-gas", [], "restore the point heaters' gas on the spot", restore_gas),
    Verb(
        "stop-button",
        [ON_OFF],
        "press the emergency stop, or let it go",
        lambda r, is_on: r.plant.set(Terminal("post", "", "stop_button"), not is_on),
    ),
]
