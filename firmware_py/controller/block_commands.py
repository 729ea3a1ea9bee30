"""The commands of a post under Blokstelsel III."""

from firmware_py.controller.controller import Controller
from firmware_py.controller.language import CommandError, Verb, Word, name_of, one_of
from firmware_py.interlocking import Interlocking
from firmware_py.plan.manual import Window

MANUAL_LINE = name_of("LINE", "manual block line", lambda plan: plan.manual.lines if plan.manual else {})
_LEVER = name_of("LEVER", "lever", lambda plan: plan.manual.levers if plan.manual else {})
_IS_CLEARED = one_of({"clear": True, "stop": False})


def _read_is_cleared(interlocking: Interlocking, word: str) -> bool:
    if not interlocking.plan.manual and word.lower() not in ("clear", "stop"):
        raise CommandError("no command sets a colour; route FROM TO clears a signal, and cancel puts it back")
    return bool(_IS_CLEARED.read(interlocking, word))


BLOCK_INSTRUMENT: list[Verb[Controller]] = [
    Verb(
        "unblock",
        [MANUAL_LINE],
        "let the post in rear send one train",
        lambda c, line: c.desk.instrument.unblock(line),
    ),
    Verb(
        "block",
        [MANUAL_LINE],
        "block behind a train that has gone to this line",
        lambda c, line: c.desk.instrument.block(line),
    ),
    Verb(
        "lever",
        [_LEVER, one_of({"over": True, "normal": False})],
        "throw a route lever, or put it back",
        lambda c, lever, is_over: c.desk.instrument.lever(lever, is_over),
    ),
    Verb(
        "signal",
        [name_of("SIGNAL", "signal", lambda plan: plan.signals), Word(_IS_CLEARED.label, _read_is_cleared)],
        "work a manual signal; any other needs a route",
        lambda c, signal, is_cleared: c.desk.instrument.signal(signal, is_cleared),
    ),
    Verb(
        "unseal-route",
        [_LEVER],
        "given twice: free a held route that no train used",
        lambda c, lever: c.desk.instrument.unseal_route(lever),
    ),
    Verb(
        "unseal-window",
        [MANUAL_LINE, one_of({str(window): window for window in Window})],
        "given twice: free a window of an empty block",
        lambda c, line, window: c.desk.instrument.unseal_window(line, window),
    ),
]
