"""The demo in a terminal: the live plan, the latest events and a prompt."""

import asyncio
import logging
import shutil
import textwrap
from collections import deque

from prompt_toolkit import Application
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings
from prompt_toolkit.layout import AnyContainer, Dimension, FormattedTextControl, HSplit, Layout, Window
from prompt_toolkit.styles import Style
from prompt_toolkit.widgets import TextArea

from firmware_py.runtime.console import logging_to
from hil_rig.demo.diagram import Diagram
from hil_rig.demo.instrument import UNSAFE, draw_instrument, next_steps
from hil_rig.demo.reloading import Reloading
from hil_rig.demo.stage import Stage

log = logging.getLogger("seinhuis")

_OTHER_ROWS = 7
"""The two bars, the events and the prompt."""
_STYLE = Style.from_dict(
    {
        "bar": "reverse",
        "alarm": "bg:ansired ansiwhite bold",
        "name": "ansicyan",
        "occupied": "ansibrightred",
        "route": "ansibrightgreen",
        "red": "ansibrightred bold",
        "yellow": "ansibrightyellow bold",
        "green": "ansibrightgreen bold",
        "white": "ansiwhite bold",
    }
)


def _wrapped(line: str) -> list[str]:
    return textwrap.wrap(line, shutil.get_terminal_size().columns, subsequent_indent=" " * 9)


class _Events(logging.Handler):
    """The log as a window that follows its end, unless it has been scrolled back."""

    def __init__(self) -> None:
        super().__init__()
        self.window = Window(
            FormattedTextControl(self._text), height=Dimension(min=4, preferred=4, weight=100)
        )
        self._lines: deque[str] = deque(maxlen=1000)
        self._below = 0

    @property
    def _height(self) -> int:
        return self.window.render_info.window_height if self.window.render_info else 10

    def emit(self, record: logging.LogRecord) -> None:
        lines = [part for line in self.format(record).split("\n") for part in _wrapped(line)]
        self._lines += lines
        # Keep what is being read in view, and begin a long answer at its top.
        self.scroll(len(lines) if self._below else len(lines) - self._height)

    def scroll(self, lines_back: int) -> None:
        self._below = max(0, min(self._below + lines_back, len(self._lines) - self._height))

    def follow(self) -> None:
        self._below = 0

    def _text(self) -> str:
        return "\n".join(list(self._lines)[: len(self._lines) - self._below][-self._height :])


class Screen:
    def __init__(self, demo: Reloading, address: str | None) -> None:
        self._demo, self._address = demo, address
        self._events = _Events()
        self._typed: asyncio.Queue[str] = asyncio.Queue()
        self._look_at(demo.stage)
        demo.listeners.append(self._look_at)

    def _look_at(self, stage: Stage) -> None:
        self._rig, self._console = stage.rig, stage.console
        self._diagram = Diagram(stage.rig.controller, stage.rig.runtime.states)

    async def show(self, stop: asyncio.Event) -> None:
        application = self._application(stop)
        with logging_to(self._events):
            async with asyncio.TaskGroup() as group:
                work = (
                    self._converse(),
                    application.run_async(handle_sigint=False, set_exception_handler=False),
                )
                tasks = [group.create_task(each) for each in work]
                await stop.wait()
                for task in tasks:
                    task.cancel()

    async def _converse(self) -> None:
        while True:
            if answer := await self._demo.answer(await self._typed.get()):
                self._events.follow()
                log.info("%s", f"> {answer}" if "\n" not in answer else f"\n{answer}")

    def _application(self, stop: asyncio.Event) -> Application[None]:
        def accept(buffer: Buffer) -> bool:
            self._typed.put_nowait(buffer.text)
            return False

        keys = KeyBindings()
        for key in ("c-c", "c-d"):
            keys.add(key)(lambda event: stop.set())
        keys.add("pageup")(lambda event: self._events.scroll(8))
        keys.add("pagedown")(lambda event: self._events.scroll(-8))
        prompt = TextArea(height=1, prompt="> ", multiline=False, accept_handler=accept)
        rows: list[AnyContainer] = [
            Window(FormattedTextControl(self._title), height=1, style="class:bar"),
            Window(FormattedTextControl(self._plan), dont_extend_height=True),
            Window(FormattedTextControl(self._summary), dont_extend_height=True, wrap_lines=True),
            Window(FormattedTextControl(" Events (PgUp and PgDn scroll)"), height=1, style="class:bar"),
            self._events.window,
            prompt,
        ]
        layout = Layout(HSplit(rows), focused_element=prompt)
        return Application(layout, _STYLE, key_bindings=keys, full_screen=True, refresh_interval=0.1)

    def _title(self) -> StyleAndTextTuples:
        controller = self._rig.controller
        if controller.trip:
            return [("class:alarm", f" TRIPPED: {controller.trip}. Give reset, then release. ")]
        if problems := self._console.problems:
            return [("class:alarm", f" {problems.splitlines()[0]} ")]
        state = self._rig.runtime.states.find(["interlocking"])[0].read()
        state = "running" if state == "released" else state
        advice = "give release" if state == "locked" else "type help; Ctrl-C quits"
        return [("", f" {controller.plan.name}: {state}; {advice}")]

    def _plan(self) -> StyleAndTextTuples:
        if 2 * len(self._rig.plant.plan.tracks) > shutil.get_terminal_size().lines:
            return [("", "The plan is too large for this terminal; the panel shows it.")]
        plant = self._rig.plant
        seen = {rail for train in plant.trains.values() for rail, _, _ in train.spans()}
        text = self._diagram.draw(self._rig.runtime.clock.now(), seen)
        if not plant.plan.manual and not self._fits("".join(each for _, each in text).splitlines()):
            text.insert(0, ("", "Only a part of the plan fits here; the panel shows it whole.\n"))
        if manual := plant.plan.manual:
            warning = [("class:alarm", f"{UNSAFE}\n")] * plant.plan.is_for_teaching
            text = [*warning, *text, *draw_instrument(manual, self._rig.runtime.states)]
        return [*text]

    def _fits(self, plan: list[str]) -> bool:
        columns, lines = shutil.get_terminal_size()
        return (
            max(map(len, plan)) <= columns and len(plan) + self._summary().count("\n") < lines - _OTHER_ROWS
        )

    def _summary(self) -> str:
        plant = self._rig.plant
        panel = [f"Panel:     {self._address}"] if self._address else []
        accidents = (f"ACCIDENT: {incident}" for incident in plant.incidents[-1:])
        if plant.plan.manual:
            return "\n".join([*panel, *accidents, *self._at_the_post()][: self._rows_left()])
        lines = *panel, *self._diagram.summary(), *self._console.trains(), *accidents
        return "\n".join(part for line in lines for part in _wrapped(line))

    def _at_the_post(self) -> list[str]:
        """What matters most comes first, since a small terminal has no room for it all."""
        posts = self._console.posts
        steps = next_steps(self._rig.controller.desk.view, posts.bound() if posts else None)
        return [*steps, *(posts.offers() if posts else ()), *self._console.trains(), *self._diagram.summary()]

    def _rows_left(self) -> int:
        taken = sum(fragment[1].count("\n") for fragment in self._plan()) + 1
        return max(2, shutil.get_terminal_size().lines - taken - _OTHER_ROWS)
