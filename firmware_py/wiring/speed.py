"""How long each bus takes, and whether that is fast enough for its load. Times are seconds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from firmware_py.controller.controller import SCAN_PERIOD
from firmware_py.files.problems import Report
from firmware_py.wiring.model import Fitted, Use, Wiring

POLL_PERIOD = 0.01
STALE_AFTER = 0.25
# A heartbeat relay that counts only rising edges needs two edges in its 0.5 s. A beat comes every 60 ms.
_SLOWEST_FOR_A_HEARTBEAT = 0.25 - 0.06
# How often each half of a flash must be written. A train times the halves of a code.
_WRITES_A_FLASH, _WRITES_A_CODE = 2, 4


@dataclass(frozen=True)
class Pace:
    period: float
    """From one exchange with a board to its next."""
    latency: float
    """From a decision until the scan knows that it was written, at worst."""


def paces(boards: Sequence[Fitted]) -> dict[str, Pace]:
    times: dict[str, list[float]] = defaultdict(list)
    for fitted in boards:
        times[fitted.board.bus].append(fitted.board.exchange_time(fitted.inputs, fitted.off_levels))
    return {
        bus: Pace(POLL_PERIOD + sum(each), POLL_PERIOD + sum(each) + max(each) + SCAN_PERIOD / 1000)
        for bus, each in times.items()
    }


def judge_speed(wiring: Wiring, report: Report) -> None:
    uses: dict[str, list[Use]] = defaultdict(list)
    for use in wiring.uses:
        uses[use.pin.board.board.bus].append(use)
    for bus, pace in paces(wiring.boards).items():
        boards = [fitted for fitted in wiring.boards if fitted.board.bus == bus]
        names = ", ".join(fitted.name for fitted in boards)
        slow = f"{bus} is too slow: a round of {names} takes {pace.period * 1000:.0f} ms"
        cure = "raise its baud or clock, or move"
        if pace.latency > STALE_AFTER:
            late = f"so a board's news can be {pace.latency * 1000:.0f} ms old, and 250 ms counts as lost"
            report.error(boards[0].place, f"{slow}, {late}; {cure} boards to another bus")
        neediest = min(uses[bus], key=lambda use: _longest_period(use, wiring), default=None)
        if neediest and pace.period > (longest := _longest_period(neediest, wiring)):
            need = f"and {neediest.purpose} needs {longest * 1000:.0f} ms or less"
            report.error(neediest.place, f"{slow}, {need}; {cure} that pin to a faster bus")


def _longest_period(use: Use, wiring: Wiring) -> float:
    if use.pin in wiring.heartbeats:
        return _SLOWEST_FOR_A_HEARTBEAT
    writes = _WRITES_A_CODE if use.purpose.endswith(" code") else _WRITES_A_FLASH
    return 30 / use.rate / writes if use.rate else float("inf")
