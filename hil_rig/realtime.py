"""The real runtime, with its two channel processes, on the simulated plant in real time."""

import asyncio
import os
import signal
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from typing import ClassVar

from pydantic import BaseModel

from boards.board import Pull
from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command
from firmware_py.desk.answer import Answer, Refusal
from firmware_py.files.schema import Options
from firmware_py.interlocking import Interlocking
from firmware_py.relay.terminals import Source, Terminal
from firmware_py.runtime.runtime import Runtime
from firmware_py.wiring.model import Fitted, InputWire, Pin, Wiring
from hil_rig.any_pin import AnyPinBoard
from hil_rig.plant.commands import add_plant_states
from hil_rig.plant.lineside import restore_gas
from hil_rig.plant.plant import Plant
from hil_rig.plant.rig import bring_blocks_to_rest, give_release
from hil_rig.virtual import vital_outputs

_PLANT_PERIOD = 0.01
_AT_REST_WITHIN = 30
_HEARTBEATS = ("heartbeat A", "heartbeat B")


class _Harness(AnyPinBoard):
    """A board with a pin for every terminal, named after it."""

    Settings: ClassVar[type[BaseModel]] = Options
    pulls: ClassVar[frozenset[Pull]] = frozenset({"none"})
    bus = address = "plant"
    confirmed_write = "the plant has it"

    def __init__(self, settings: BaseModel) -> None:
        self.inputs: dict[str, bool] = {}
        self.outputs: Mapping[str, bool] = {}

    def probe(self) -> None:
        """It is always there."""

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        self.outputs = outputs

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        self.outputs = outputs
        return self.inputs


class RealTimeRig:
    def __init__(self, interlocking: Interlocking, plant: Plant | None = None, key: bytes = b"") -> None:
        """`plant` and `key` are for one controller of several."""
        rack = interlocking.rack
        outputs = vital_outputs(interlocking)
        self.plant = plant or Plant(interlocking.plan, outputs)
        self._harness = _Harness(Options())
        self._outputs = {str(terminal): terminal for terminal in outputs}
        self._seen: Mapping[str, bool] = {}
        fitted = Fitted("plant", interlocking.plan.post.place, self._harness)
        fitted.off_levels = dict.fromkeys([*self._outputs, *_HEARTBEATS], False)
        field_inputs = [
            terminal
            for terminal, each in rack.inputs.items()
            if each.source is Source.FIELD and each.relay.coil is None
        ]
        wiring = Wiring(
            interlocking,
            [fitted],
            inputs={terminal: InputWire(Pin(fitted, str(terminal), True)) for terminal in field_inputs},
            outputs={terminal: Pin(fitted, name, True) for name, terminal in self._outputs.items()},
            heartbeats=[Pin(fitted, name, True) for name in _HEARTBEATS],
        )
        self.runtime = Runtime(wiring, key=key)
        self.controller = self.runtime.controller
        if plant is None:
            add_plant_states(self.runtime.states, self.plant)

    def at(self, name: str | None) -> "RealTimeRig":
        """The rig of one controller of a divided layout. With None it is this one."""
        return self

    def obey(self, command: Command[Controller], source: str) -> Answer:
        return self.runtime.obey(command, source)

    def set_lag(self, lag: int | None) -> None:
        raise Refusal("this layout is not divided among controllers")

    def kill(self, channel: str) -> None:
        self._signal(channel, signal.SIGTERM)

    def freeze(self, channel: str) -> None:
        if not hasattr(signal, "SIGSTOP"):
            raise Refusal("this system cannot freeze a process")
        self._signal(channel, signal.SIGSTOP)

    def _signal(self, channel: str, number: int) -> None:
        pid = self.runtime.channels.processes[channel].pid
        if pid is None or self.controller.trip:
            raise Refusal(f"channel {channel} is not running")
        os.kill(pid, number)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Starts as a scenario does: at rest and released."""
        self._step()
        async with self.runtime.running(), asyncio.TaskGroup() as group:
            simulation = group.create_task(self._simulate())
            await self._release()
            yield
            simulation.cancel()

    async def _release(self) -> None:
        view, plan = self.controller.desk.view, self.controller.plan
        # On a busy machine the supply can read as lost for a moment, which undoes a release.
        while not (self.controller.trip or view.up(plan.post, "POSPR")):
            await self._give_release()
        for _ in bring_blocks_to_rest(self.controller):
            await self.runtime.settle()
        # A layout may never come to rest, as with a crossing that always warns.
        with suppress(TimeoutError):
            async with asyncio.timeout(_AT_REST_WITHIN):
                await self._come_to_rest()

    async def _give_release(self) -> None:
        """Move the clock on instead of waiting."""
        timing = self.controller.plan.timing
        # A contact is believed only once it has been read for a while.
        await self._until_up("POKR")
        await self.runtime.settle()
        give_release(self.controller)
        await self.runtime.settle()
        for relay, delay in (("POPBSR", timing.power_release), ("POSR", timing.cancel + timing.track_pickup)):
            await self._until_up(relay, "POSR", "POKR")
            await self.runtime.settle()
            await self._hurry_the_booms()
            self.runtime.skip(delay)
        await self._until_up("POSPR", "POKR")

    async def _hurry_the_booms(self) -> None:
        """Booms that are rising when the clock moves on would count as stuck."""
        view = self.controller.desk.view
        crossings = [each for each in view.plan.crossings.values() if each.has_booms]
        while any(view.up(each, "XBMR") for each in crossings):
            for crossing, booms in self.plant.booms.items():
                booms.run(crossing.options.boom_time)
            await self.runtime.next_scan()

    async def _come_to_rest(self) -> None:
        view, plan = self.controller.desk.view, self.controller.plan
        await self.runtime.until(
            lambda: (
                self.controller.trip
                or (view.up(plan.post, "CFBPR") and not any(map(view.is_held, plan.passages)))
            )
        )
        if plan.options.point_heating:
            await self._until_up("GSTER")
            restore_gas(self)
            await self._until_up("GSR")
        await self.runtime.until(
            lambda: (
                self.controller.trip
                or all(view.up(each, "XOR") for each in plan.crossings.values() if each.has_booms)
            )
        )

    async def _until_up(self, *any_of: str) -> None:
        view = self.controller.desk.view
        await self.runtime.until(
            lambda: self.controller.trip or any(view.up(view.plan.post, relay) for relay in any_of)
        )

    async def _simulate(self) -> None:
        while True:
            self._step()
            await asyncio.sleep(_PLANT_PERIOD)

    def _step(self) -> None:
        self.plant.advance(self.runtime.clock.now())
        self.plant.drive(*self._take_outputs())
        self._give_contacts(self.plant.moved_contacts())

    def _take_outputs(self) -> tuple[dict[Terminal, bool], list[bool]]:
        """Those that have changed, and the heartbeats."""
        levels, before = self._harness.outputs, self._seen
        changed = (
            () if levels == before else (name for name in self._outputs if levels[name] != before.get(name))
        )
        beats = [levels.get(name, False) for name in _HEARTBEATS]
        self._seen = levels
        return {self._outputs[name]: levels[name] for name in changed}, beats

    def _give_contacts(self, moved: Mapping[Terminal, bool]) -> None:
        if moved:
            self._harness.inputs = self._harness.inputs | {str(each): level for each, level in moved.items()}
