"""Proves a divided layout: each controller's part, and the handshake of each shared line."""

import time
from collections.abc import Callable
from pathlib import Path

from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Line
from firmware_py.proof.abc import Undecided
from firmware_py.proof.handshake import lines_with_a_handshake, prove_handshake
from hil_rig.proving.command import Proving, Status


def prove_railway(
    whole: Interlocking,
    layout: Path,
    folder: Path,
    say: Callable[[str], None],
    seconds: float,
    *,
    use_cache: bool,
) -> Status:
    """Raises NoAbc."""
    end = time.monotonic() + seconds
    found = {
        Proving(part, layout, folder, say).run(max(end - time.monotonic(), 0), use_cache=use_cache)
        for part in whole.parts.values()
    }
    found |= {_handshake(whole, line, say) for line in lines_with_a_handshake(whole)}
    return next(status for status in (Status.FAILED, Status.UNDECIDED, Status.PROVED) if status in found)


def _handshake(whole: Interlocking, line: Line, say: Callable[[str], None]) -> Status:
    try:
        finding = prove_handshake(whole, line)
    except Undecided as doubt:
        say(f"{whole.plan.name} is UNDECIDED: {doubt}.")
        return Status.UNDECIDED
    if finding.wrong:
        say(f"{line.place}: the handshake of {line} FAILS: {finding.wrong}.")
        for event in finding.story:
            say(f"  {event}")
        return Status.FAILED
    say(
        f"The handshake of {line} is proved over all {finding.states:,} states, with messages delayed, lost "
        "and repeated and either end restarting: never two opposing departures."
    )
    return Status.PROVED
