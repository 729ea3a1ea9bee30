"""The block instrument as text: the windows in a table, then the levers, then what to do next."""

from collections.abc import Iterator, Sequence

from firmware_py.controller.language import quoted
from firmware_py.controller.states import States
from firmware_py.desk.view import View
from firmware_py.panel.block.advice import advise
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine

Styled = list[tuple[str, str]]
_MARKS = {
    "free": ("class:white", "○ free"),
    "blocked": ("class:red", "● blocked"),
    "locked": ("", "■ locked"),
}
_TITLE = 11
UNSAFE = "UNSAFE, for teaching only: this design can let two trains into one block."


def draw_instrument(manual: ManualBlock, states: States) -> Styled:
    def read(kind: str, name: str) -> str:
        return states.find([kind, name])[0].read()

    def table(lines: list[ManualLine], rows: dict[str, str], width: int) -> Iterator[Styled]:
        widths = [max(len(line.name) + 1, 10) for line in lines]
        names = "".join(line.name.ljust(each) for line, each in zip(lines, widths, strict=True))
        yield [("class:name", " " * width + names)]
        for title, kind in rows.items():
            marks = (_MARKS[read(kind, line.name)] for line in lines)
            cells = [(style, text.ljust(each)) for (style, text), each in zip(marks, widths, strict=True)]
            yield [("", title.ljust(width)), *cells]

    lines = manual.lines.values()
    rear = {"Passing": "passing-window", "Unblocking": "unblocking-window"}
    ahead = {"Block": "block-window", "Signal": "signal-lock"}
    text: Styled = []
    for left, right in zip(
        table([line for line in lines if line.signal], rear, _TITLE),
        table([line for line in lines if line.rail], ahead, 7),
        strict=True,
    ):
        text += [*left, ("", " "), *right, ("", "\n")]
    text.append(("", "Levers:".ljust(_TITLE)))
    for index, name in enumerate(manual.levers):
        state, memory = read("lever", name), " +memory" * (read("memory", name) == "set")
        text += [("", ", " * bool(index)), ("class:route" * (state != "normal"), f"{name} {state}{memory}")]
    return text


def next_steps(view: View, bound: Sequence[Lever] | None) -> Iterator[str]:
    """Short enough for one line each."""
    for index, step in enumerate(advise(view, bound)):
        told = " ".join(map(quoted, step.command)) + " (once the train has passed)" * step.after_the_train
        line = f"{step.line.name}: " if step.line else ""
        yield ("" if index else "Next:").ljust(_TITLE) + line + (f"give {told}" if told else step.text)
