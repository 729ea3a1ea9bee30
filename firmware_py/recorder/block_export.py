"""The commands by which an exported scenario works the block instrument, where the recording has none."""

from collections.abc import Iterator

from firmware_py.circuits.block_windows import WINDOW
from firmware_py.controller.language import quoted
from firmware_py.desk.view import View
from firmware_py.interlocking import Interlocking
from firmware_py.plan.manual import ManualBlock, ManualLine, Window


def _unseal(line: ManualLine, window: Window) -> list[str]:
    return [f"unseal-window {quoted(line.name)} {window}"] * 2


def block_presses(interlocking: Interlocking) -> dict[int, list[str]]:
    """By input: the buttons with which the demo brings its windows to rest."""
    manual, presses = interlocking.plan.manual, dict[int, list[str]]()
    for line in manual.lines.values() if manual else ():
        shelf = interlocking.rack[line]
        presses |= {shelf[f"{WINDOW[window]}NPB"].index: _unseal(line, window) for window in line.windows}
        presses |= {shelf.BPB.index: [f"block {quoted(line.name)}"]} if line.rail else {}
    return presses


def block_set_up(manual: ManualBlock, recorded: View, rehearsed: View) -> Iterator[str]:
    """From a cold start to the recorded windows, levers and signals. Give each before taking the next."""

    def is_free(view: View, line: ManualLine, window: Window) -> bool:
        return window in line.windows and view.up(line, f"{WINDOW[window]}VR")

    lines = manual.lines.values()
    for line in (each for each in lines if each.rail and recorded.up(each, "BNSR")):
        yield from (*_unseal(line, Window.BLOCK), f"block {quoted(line.name)}")
    for line in (each for each in lines if each.signal and recorded.up(each, "OSR")):
        yield from (*_unseal(line, Window.PASSING), *_unseal(line, Window.UNBLOCKING))
        yield f"unblock {quoted(line.name)}"
        if is_free(rehearsed, line, Window.BLOCK) and not is_free(recorded, line, Window.BLOCK):
            yield f"block {quoted(line.name)}"
    for line in lines:
        for window in Window:
            if is_free(recorded, line, window) and not is_free(rehearsed, line, window):
                yield from _unseal(line, window)
    for lever in (each for each in manual.levers.values() if recorded.up(each, "KR")):
        yield f"lever {quoted(lever.name)} over"
        if recorded.up(lever, "GZR"):
            yield f"signal {quoted(lever.signal.name)} clear"
