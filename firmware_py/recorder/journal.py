"""Turns scans and commands into batches of entries. It runs in the event loop, and touches no file."""

import time
from collections.abc import Callable
from typing import Any

from firmware_py.controller.controller import Controller
from firmware_py.controller.language import quoted
from firmware_py.controller.outputs import moved
from firmware_py.desk.answer import Answer
from firmware_py.recorder.desk_notes import DeskWatcher
from firmware_py.recorder.frames import Batch, folded
from firmware_py.recorder.writer import Writer
from firmware_py.vital.messages import Request

BATCH_PERIOD = 5_000
STATE_PERIOD = 60_000
_MOST_ENTRIES = 2_000
_LONGEST_TEXT = 1_000
_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Journal:
    def __init__(self, controller: Controller, clock: Callable[[], int], writer: Writer) -> None:
        self.writer = writer
        self._controller = controller
        self._clock = clock
        self._vote, self._trip = controller.vote, controller.trip
        self._commands: list[list[Any]] = []
        self._checksum: int | None = None
        self._state = self._inputs = b""
        self._state_at = 0
        self._desk = DeskWatcher(controller.desk)
        self._batch = Batch(-1, 0, clock(), 0)
        self._begin_batch(with_state=True)
        self._event("start", self._batch.end)
        self._next_batch()

    def command(self, source: str, words: tuple[str, ...], answer: Answer) -> None:
        """It may come while the channels are at work, so it gets the time of the scan that ends next."""
        texts = source, " ".join(map(quoted, words)), answer.remark
        self._commands.append([answer.accepted, *(text[:_LONGEST_TEXT] for text in texts)])

    def scan(self, request: Request | None) -> None:
        now = max(request.now if request else self._clock(), self._batch.end)
        is_reset = self._controller.vote is not self._vote
        if is_reset:
            self._note_trip(now)
        self._note_commands(now)
        if is_reset:
            self._event("reset", now)
            self._vote, self._trip = self._controller.vote, None
        if request:
            self._note_scan(now, request.inputs)
        has_tripped = self._note_trip(now)
        if changes := self._desk.changes():
            self._add("desk", now, changes)
        self._close_if_due(now, has_tripped)

    def stop(self) -> None:
        now = max(self._clock(), self._batch.end)
        self._note_commands(now)
        self._note_trip(now)
        self._event("stop", now)
        self._check()
        self.writer.give(self._batch)

    def _note_commands(self, now: int) -> None:
        commands, self._commands = self._commands, []
        for command in commands:
            self._event("command", now, *command)

    def _note_trip(self, now: int) -> bool:
        """Returns whether there is a new one."""
        if self._trip or not self._vote.trip:
            return False
        self._trip = self._vote.trip
        self._event("trip", now, self._trip[:_LONGEST_TEXT])
        return True

    def _note_scan(self, now: int, inputs: bytes) -> None:
        changed, self._inputs = moved(self._inputs, inputs), inputs
        if self._vote.trip:
            # The vote keeps no state that it does not trust, so there is nothing to check this scan by.
            self._check()
            self._add("unvoted", now, changed)
            return
        if changed:
            self._add("scan", now, changed)
        else:
            self._batch.entries.append(now - self._batch.end)
            self._batch.end = now
        state = self._vote.states[0]
        if state != self._state or self._checksum is None:
            self._checksum, self._state = folded(self._checksum or 0, now, state), state

    def _add(self, kind: str, now: int, *details: Any) -> None:
        self._batch.entries.append([kind, now - self._batch.end, *details])
        self._batch.end = now

    def _event(self, kind: str, now: int, *details: Any) -> None:
        if kind in ("trip", "reset"):
            self._check()
            self._inputs = bytes(len(self._inputs))
        self._batch.has_events = True
        self._add(kind, now, *details)

    def _check(self) -> None:
        if self._checksum is not None:
            self._add("check", self._batch.end, self._checksum)
            self._checksum = None

    def _close_if_due(self, now: int, has_tripped: bool) -> None:
        batch = self._batch
        # While nothing is scanned there is nothing to write, but for a sign of life now and then.
        period = BATCH_PERIOD if batch.entries or self.writer.wants_state else STATE_PERIOD
        if has_tripped or now - batch.start >= period or len(batch.entries) >= _MOST_ENTRIES:
            self._check()
            batch.end = now
            self._next_batch()

    def _next_batch(self) -> None:
        self.writer.give(self._batch)
        self._begin_batch(self.writer.wants_state or self._batch.end - self._state_at >= STATE_PERIOD)

    def _begin_batch(self, with_state: bool) -> None:
        controller, now = self._controller, self._batch.end
        self._batch = Batch(self._batch.serial + 1, now, now, max(time.time_ns() // 1_000_000, 0), with_state)
        if with_state:
            image, deadlines = controller.image, controller.vote.deadlines
            self._state_at = now
            self._inputs = image[: controller.interlocking.netlist.input_count]
            self._desk = DeskWatcher(controller.desk)
            self._add(
                "state",
                now,
                controller.trip and controller.trip[:_LONGEST_TEXT],
                controller.scanned_at,
                image.translate(_DIGITS).decode(),
                list(deadlines),
                self._desk.changes(),
            )
