"""A controller as a main post knows it: never scanned, and set from mirrors that anyone may have written."""

import asyncio
import time
import zlib
from base64 import b64decode
from collections.abc import Mapping

from pydantic import ValidationError

from firmware_py.controller.controller import Controller
from firmware_py.interlocking import Interlocking, compile_plan
from firmware_py.recorder import desk_notes
from firmware_py.recorder.checked import inflated
from firmware_py.relay.rack import WiringFault
from firmware_py.remote.mirror import MOST_ALARMS, Build, Mirror, digest_of
from firmware_py.remote.watch import LONGEST_ALARM, harmless

MIRROR_LIFE = 1.5
"""Seconds from the call that it answers. The page then hears of it within two."""
_BETWEEN_BUILDS = 1.0
_SILENT = "is silent"
_UNREADABLE = "sends what this release cannot read"
_COMPARED = "is being compared with the layout"
_FOREIGN = "runs another layout, or another release"


class Shadow:
    def __init__(self, name: str, interlocking: Interlocking) -> None:
        self.name = name
        self.controller = Controller(interlocking)
        self.alarms: list[str] = []
        self._digest = digest_of(interlocking)
        self._holds_until = 0.0
        self._doubt = f"controller {name} has not been heard yet"
        self._wanted: asyncio.Queue[Build] = asyncio.Queue(1)
        self._foreign: Build | None = None

    @property
    def doubt(self) -> str | None:
        """Why nothing is known of it now."""
        return None if time.monotonic() < self._holds_until else self._doubt

    def forget(self, doubt: str) -> None:
        self._holds_until, self._doubt = 0.0, doubt

    def take(self, payload: bytes, called_at: Mapping[str, float]) -> None:
        try:
            mirror = Mirror.model_validate_json(payload)
        except ValidationError:
            self._doubt = self._says(_UNREADABLE)
            return
        holds_until = max(
            (called_at[each] + MIRROR_LIFE for each in mirror.calls if each in called_at), default=0
        )
        if holds_until < max(self._holds_until, time.monotonic()):
            return
        if mirror.build.digest != self._digest:
            self._ask_for(mirror.build)
            return
        try:
            self._show(mirror)
        except (ValueError, TypeError, LookupError, zlib.error):
            self.forget(self._says(_UNREADABLE))
        else:
            self._holds_until, self._doubt = holds_until, self._says(_SILENT)

    def _says(self, words: str) -> str:
        return f"controller {self.name} {words}"

    def _show(self, mirror: Mirror) -> None:
        controller, view = self.controller, self.controller.desk.view
        relays, timers = len(view.image), 8 * len(view.timers.places)
        state = inflated(b64decode(mirror.state), relays + timers + 1)
        if len(state) not in (relays, relays + timers) or state[:relays].strip(b"\0\1"):
            raise ValueError("the state does not fit the netlist")
        desk_notes.clear(controller.desk)
        for entry in mirror.desk:
            desk_notes.apply(controller.desk, entry)
        vote = controller.vote
        vote.image = view.image = state[:relays]
        vote.deadlines = memoryview(state)[relays:].cast("q") if state[relays:] else ()
        vote.trip = harmless(mirror.trip, LONGEST_ALARM) if mirror.trip else None
        controller.scanned_at = mirror.now
        self.alarms = [harmless(each, LONGEST_ALARM) for each in mirror.alarms[:MOST_ALARMS]]

    def _ask_for(self, build: Build) -> None:
        if build == self._foreign:
            self.forget(self._says(_FOREIGN))
            return
        self.forget(self._says(_COMPARED))
        if self._wanted.empty():
            self._wanted.put_nowait(build)

    async def follow_wiring(self) -> None:
        """Some point drives need other relays, so the netlist is made again as the controller made it."""
        while True:
            build = await self._wanted.get()
            if build.digest == self._digest or build == self._foreign:
                continue
            if controller := await asyncio.to_thread(self._built, build):
                self.controller, self._digest = controller, build.digest
                self.forget(self._says(_COMPARED))
            else:
                self._foreign = build
            await asyncio.sleep(_BETWEEN_BUILDS)

    def _built(self, build: Build) -> Controller | None:
        plan = self.controller.plan
        try:
            running_times = {plan.point_ends[end]: each for end, each in build.running_times.items()}
            interlocking = compile_plan(
                plan, running_times, [plan.point_ends[end] for end in build.stall_motors]
            )
        except (KeyError, WiringFault):
            return None
        return Controller(interlocking) if digest_of(interlocking) == build.digest else None
