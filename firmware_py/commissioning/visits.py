"""One short visit to every board: to hear whether it answers, or to make its outputs safe."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from firmware_py.commissioning.board_list import boards_in, fit
from firmware_py.commissioning.leads import safe_levels
from firmware_py.files.problems import BadInput
from firmware_py.runtime.buses import cause_of
from firmware_py.runtime.locks import bus_locks
from firmware_py.wiring.model import Fitted, Wiring
from firmware_py.wiring.speed import POLL_PERIOD

_SECONDS_A_BOARD = 10
_TRIES = 3

Faults = dict[Fitted, str | None]


def probe(wiring_file: Path) -> Faults:
    """Moves no output. Raises BadInput, also if a bus is in use."""
    boards = list(fit(boards_in(wiring_file)).values())
    with bus_locks(boards):
        return _by_bus(boards, lambda fitted: _fault_in(fitted.board.probe))


def make_safe(wiring: Wiring) -> Faults:
    levels = safe_levels(wiring)

    def write(fitted: Fitted) -> None:
        # Straight to the safe level, so that a red that burns does not blink.
        fitted.board.open(fitted.inputs, levels[fitted])
        fitted.board.exchange(levels[fitted])
        carried_out = time.monotonic() + _lag(fitted)
        while time.monotonic() < carried_out:
            time.sleep(POLL_PERIOD)
            fitted.board.exchange(levels[fitted])

    def visit(fitted: Fitted) -> str | None:
        try:
            with bus_locks([fitted]):
                for _ in range(_TRIES):
                    if not (fault := _fault_in(lambda: write(fitted))):
                        break
                fitted.board.close()
                return fault
        except BadInput as busy:
            return busy.problems[0].cause.removeprefix(f"board {fitted.name}: ")

    return _by_bus([fitted for fitted in wiring.boards if fitted.off_levels], visit)


def _lag(fitted: Fitted) -> float:
    """A command station confirms at once, and says only later that it could not send."""
    return max(map(fitted.board.carried_out_within, fitted.off_levels), default=0)


def _fault_in(action: Callable[[], object]) -> str | None:
    try:
        action()
    except Exception as error:  # One driver's bug must not keep the other boards from their turn.
        return cause_of(error)
    return None


def _by_bus(boards: Sequence[Fitted], visit: Callable[[Fitted], str | None]) -> Faults:
    """A thread for each bus, so that one that hangs holds up no other."""
    faults: Faults = dict.fromkeys(boards, "its bus hangs")
    buses: dict[str, list[Fitted]] = defaultdict(list)
    for fitted in boards:
        buses[fitted.board.bus].append(fitted)

    def serve(on_bus: list[Fitted]) -> None:
        for fitted in on_bus:
            faults[fitted] = visit(fitted)

    threads = [threading.Thread(target=serve, args=[each], daemon=True) for each in buses.values()]
    longest = _SECONDS_A_BOARD + max(map(_lag, boards), default=0)
    deadline = time.monotonic() + longest * max(map(len, buses.values()), default=0)
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return dict(faults)
