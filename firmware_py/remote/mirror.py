"""A controller's relays and desk, published for as long as a main post calls for them.

A mirror repeats the latest calls, so a main post can tell its age by its own clock.
"""

import asyncio
import hashlib
import time
import zlib
from base64 import b64encode
from collections import deque
from collections.abc import Awaitable, Callable
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from firmware_py.interlocking import Interlocking
from firmware_py.recorder.checked import LATEST
from firmware_py.recorder.desk_notes import DeskWatcher
from firmware_py.runtime.runtime import Runtime

_REPEATED_CALLS = 16
_LONGEST_CALL = 32
_CALL_LASTS = 2.0
_LEAST_PAUSE = 0.1
MOST_ALARMS = 50

_Milliseconds = Annotated[int, Field(ge=0, lt=LATEST)]


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, extra="forbid")


class Build(_Strict):
    """What a wiring file adds to the layout to make the netlist, and the digest of the result."""

    digest: str
    running_times: dict[str, _Milliseconds]
    stall_motors: list[str]


class Mirror(_Strict):
    format: Literal[1] = 1
    calls: list[str]
    build: Build
    now: _Milliseconds
    state: str
    """The image and then the deadlines, deflated and in Base64."""
    trip: str | None
    desk: list[Any]
    alarms: list[str]


def digest_of(interlocking: Interlocking) -> str:
    """The netlist's own digest knows no names."""
    netlist = interlocking.netlist
    names = "\n".join(relay.name for relay in netlist.relays)
    return hashlib.sha256(netlist.digest + names.encode()).hexdigest()


class Mirroring:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._calls: deque[str] = deque(maxlen=_REPEATED_CALLS)
        self._called_at = 0.0
        self._is_called = asyncio.Event()

    def hear(self, call: bytes) -> None:
        if len(call) <= _LONGEST_CALL and call.isalnum():
            self._calls.append(call.decode())
            self._called_at = time.monotonic()
            self._is_called.set()

    async def answer(self, publish: Callable[[str], Awaitable[None]]) -> None:
        """However many call, it publishes no more often."""
        await self._is_called.wait()
        build, published = await asyncio.to_thread(self._build), None
        while await self._is_called.wait():
            # Only after a new scan, so that a controller whose scans have stopped falls silent.
            await self._runtime.next_scan()
            if time.monotonic() - self._called_at > _CALL_LASTS:
                self._is_called.clear()
            elif (latest := (self._calls[-1], self._runtime.controller.image)) != published:
                published = latest
                await publish(self._mirror(build).model_dump_json())
                await asyncio.sleep(_LEAST_PAUSE)

    def _build(self) -> Build:
        wiring = self._runtime.wiring
        drives = wiring.drives.items()
        return Build(
            digest=digest_of(wiring.interlocking),
            running_times={end: drive.running_time for end, drive in drives if drive.running_time},
            stall_motors=[end for end, drive in drives if drive.kind == "stall"],
        )

    def _mirror(self, build: Build) -> Mirror:
        controller = self._runtime.controller
        return Mirror(
            calls=list(self._calls),
            build=build,
            now=controller.scanned_at,
            state=b64encode(zlib.compress(controller.image + bytes(controller.vote.deadlines), 1)).decode(),
            trip=controller.trip,
            desk=DeskWatcher(controller.desk).changes(),
            alarms=self._runtime.alarms.current[:MOST_ALARMS],
        )
