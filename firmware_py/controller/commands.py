"""The operator's commands. The console, scenarios and real buttons all give these."""

from dataclasses import replace

from firmware_py.circuits.integra import CHOICES
from firmware_py.controller.block_commands import BLOCK_INSTRUMENT
from firmware_py.controller.catenary_commands import SWITCHING_DESK
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command, CommandError, Verb, Word, look_up, name_of, one_of
from firmware_py.desk.answer import Answer, Refusal
from firmware_py.files.names import Named
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Element, Exit, Line, PointEnd, Position, Signal
from firmware_py.plan.schema import Heading, Mode


def _point_ends(interlocking: Interlocking, word: str) -> list[PointEnd]:
    plan = interlocking.plan
    ends: list[PointEnd] = plan.ends_named(word) or look_up(Named([*plan.points.items()]), "point", word)
    return ends


def _buzzing(interlocking: Interlocking, word: str) -> list[Element]:
    """A signal and a crossing may bear one name."""
    plan = interlocking.plan
    named: list[Element] = [table[word] for table in (plan.signals, plan.crossings) if word in table]
    return named or look_up(
        Named([*plan.signals.items(), *plan.crossings.items()]), "signal or crossing", word
    )


SIGNAL = name_of("SIGNAL", "signal", lambda plan: plan.signals)
END = name_of(
    "NAME",
    "signal, exit, buffer or line",
    lambda plan: plan.signals,
    lambda plan: plan.exits,
    lambda plan: plan.lines,
)
LINE = name_of("LINE", "line", lambda plan: plan.lines)
SECTION = name_of("SECTION", "section", lambda plan: plan.sections)
HEADING = one_of({str(heading): heading for heading in Heading})
POINT_ENDS = Word("POINT", _point_ends)
ON_OFF = one_of({"on": True, "off": False})
AREA = name_of("AREA", "area", lambda plan: plan.areas)
SIDING = name_of("SIDING", "siding", lambda plan: plan.sidings)
POSITION = one_of({str(position): position for position in Position})
_MODES = {"on-sight": Mode.ON_SIGHT, "auto": Mode.AUTO}
_HOW = one_of({word: word for word in (*_MODES, "stop", "door", "diesel")})
_KEY = one_of({"normal": Position.NORMAL, "reverse": Position.REVERSE, "centre": None})
_TURN = one_of({"down": Mode.ON_SIGHT, "up": Mode.AUTO, "back": None})


def _route(controller: Controller, entrance: Signal, exit: Signal | Exit | Line, *words: str) -> str | None:
    mode = next((_MODES[word] for word in words if word in _MODES), Mode.NORMAL)
    return controller.desk.route(entrance, exit, mode, [word for word in words if word not in _MODES])


def _check_route(command: Command[Controller]) -> None:
    for pair in (tuple(_MODES), ("stop", "door")):
        if sum(word in pair for word in command.meanings[2:]) > 1:
            raise CommandError(f"give only one of {' and '.join(pair)}")


OPERATOR: list[Verb[Controller]] = [
    Verb(
        "route",
        [Word("FROM", SIGNAL.read), Word("TO", END.read), replace(_HOW, is_optional=True, repeats=True)],
        "set a route",
        _route,
        _check_route,
    ),
    Verb("cancel", [SIGNAL], "put a signal to red and give up its route", lambda c, s: c.desk.cancel(s)),
    Verb("manual", [SIGNAL], "end automatic working and keep the route", lambda c, s: c.desk.manual(s)),
    Verb("key", [POINT_ENDS, _KEY], "turn a point's key", lambda c, ends, to: c.desk.key(ends[0].point, to)),
    Verb(
        "throw",
        [POINT_ENDS, POSITION],
        "press a local point's button",
        lambda c, ends, to: c.desk.throw(ends[0].point, to),
    ),
    Verb("unlock", [SIDING], "release a station's hand point", lambda c, s: c.desk.shunting.unlock(s)),
    Verb("lock", [SIDING], "take that back", lambda c, s: c.desk.shunting.lock(s)),
    Verb("offer", [AREA], "offer an area for shunting", lambda c, area: c.desk.shunting.offer(area)),
    Verb("withdraw", [AREA], "take that back", lambda c, area: c.desk.shunting.withdraw(area)),
    Verb("release", [], "free the points after a start or a supply failure", lambda c: c.desk.release()),
    Verb("direction", [LINE, HEADING], "turn a line", lambda c, line, to: c.desk.direction(line, to)),
    Verb("stop", [], "put every main signal to red, and cut the stop sections", lambda c: c.desk.stop()),
    Verb("resume", [], "lift the emergency stop", lambda c: c.desk.resume()),
    Verb(
        "vacant",
        [SECTION.repeated],
        "declare that a section with sensors or a stop section is empty",
        lambda c, *sections: c.desk.vacant(*sections),
    ),
    Verb("unseal", [SECTION], "given twice: free what a failed section holds", lambda c, s: c.desk.unseal(s)),
    Verb("reset", [], "end a trip, as a cold start", Controller.reset),
    Verb(
        "push",
        [END],
        "push a button: first the entrance, then the exit",
        lambda c, end: c.desk.buttons.push(end),
    ),
    Verb("exit", [END], "push a button that is only an exit", lambda c, end: c.desk.buttons.push_exit(end)),
    Verb(
        "turn",
        [SIGNAL, _TURN],
        "turn an entrance button: down is on sight, up is automatic",
        lambda c, signal, mode: c.desk.buttons.turn(signal, mode),
    ),
    Verb(
        "acknowledge",
        [Word("NAME", _buzzing).optional],
        "silence the buzzers, or that of one signal or crossing",
        lambda c, elements=(): c.desk.acknowledge(*elements),
    ),
    Verb("dim", [ON_OFF], "dim the signals for the night", lambda c, is_night: c.desk.dim(is_night)),
    Verb(
        "earth",
        [one_of({"test": "GDTPB", "reset": "GDRPB"})],
        "test or reset the earth-fault alarm",
        lambda c, button: c.desk.press(c.plan.post, button),
    ),
    Verb(
        "choose",
        [one_of({choice: choice for choice in CHOICES})],
        "press a choice button of an Integra desk",
        lambda c, choice: c.desk.buttons.choose(choice),
    ),
    Verb(
        "supply-switch",
        [one_of({"normaal": False, "storing": True})],
        "turn the switch of the supply alarm",
        lambda c, is_at_storing: c.desk.supply_switch(is_at_storing),
    ),
    Verb("cut-gas", [], "shut off the point heaters' gas", lambda c: c.desk.cut_gas()),
    *SWITCHING_DESK,
    *BLOCK_INSTRUMENT,
]

_WORK_WHILE_TRIPPED = ("reset", "supply-switch", "key", "dim", "stop", "selector", "hold", "lamp-test")


def tripped(controller: Controller) -> str:
    return f"the controller has tripped ({controller.trip}); give reset"


def obey(controller: Controller, command: Command[Controller]) -> Answer:
    if controller.trip and command.verb.name not in _WORK_WHILE_TRIPPED:
        return Answer(False, tripped(controller))
    controller.desk.view.read_timers(controller.vote.deadlines, controller.scanned_at)
    try:
        return Answer(True, command.act(controller) or "")
    except Refusal as refusal:
        return Answer(False, str(refusal))
