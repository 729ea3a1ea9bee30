"""One real runtime for each controller of a divided layout, on one simulated plant in real time."""

import asyncio
import secrets
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial

from firmware_py.controller.controller import Controller
from firmware_py.controller.language import Command
from firmware_py.controller.railway import WholeStates, addressed, one_answer
from firmware_py.controller.states import Change
from firmware_py.desk.answer import Answer
from firmware_py.files.names import Named
from firmware_py.interlocking import Interlocking
from firmware_py.runtime.runtime import Clock, Runtime
from firmware_py.wiring.model import Wiring
from hil_rig.plant.commands import add_plant_states
from hil_rig.plant.feeds import Feeds
from hil_rig.plant.plant import Plant
from hil_rig.realtime import RealTimeRig
from hil_rig.virtual import vital_outputs
from hil_rig.whole_view import WholeView

_HANDSHAKE_WITHIN = 10


class _PartRig(RealTimeRig):
    """One controller of the several, with a clock of its own."""

    def __init__(self, interlocking: Interlocking, plant: Plant, key: bytes) -> None:
        super().__init__(interlocking, plant, key)
        self.lag: int | None = 0
        """Milliseconds that messages take to reach it. With None it has no broker."""

    def set_lag(self, lag: int | None) -> None:
        self.lag = lag


class _WholeRuntime(Runtime):
    """It never scans. It tells of the controllers' scans, and passes commands on to them."""

    def __init__(self, wiring: Wiring, clock: Clock, parts: dict[str, Runtime]) -> None:
        super().__init__(wiring, clock=clock)
        self._parts = parts
        self.states = WholeStates(self.controller, {name: part.states for name, part in parts.items()})
        self._view = WholeView(self.controller, [part.controller for part in parts.values()])
        for part in parts.values():
            part.listeners.append(self._follow_changes)
            part.scan_listeners.append(self._follow_scan)
            part.command_listeners.append(self._follow_command)

    def _follow_changes(self, _: list[Change]) -> None:
        if changes := self.states.changes():
            self._tell(self.listeners, changes)

    def _follow_scan(self, _: object) -> None:
        trips = (f"{name}: {trip}" for name, part in self._parts.items() if (trip := part.controller.trip))
        self.controller.vote.trip = next(trips, None)
        self._view.follow_desks()
        self._scanned.set()
        self._scanned.clear()

    def _follow_command(self, source: str, words: tuple[str, ...], answer: Answer) -> None:
        self._view.follow_desks()
        self._tell(self.command_listeners, source, words, answer)

    def obey(self, command: Command[Controller], source: str) -> Answer:
        commands = addressed(self.controller.interlocking, command)
        return one_answer({name: self._parts[name].obey(each, source) for name, each in commands.items()})

    async def command(self, command: Command[Controller], source: str = "console") -> Answer:
        commands = addressed(self.controller.interlocking, command)
        answers = await asyncio.gather(
            *(self._parts[name].command(commands[name], source) for name in commands)
        )
        return one_answer(dict(zip(commands, answers, strict=True)))


class DividedRealTimeRig(RealTimeRig):
    """The links are the real ones. Only their messages are carried in memory."""

    def __init__(self, interlocking: Interlocking) -> None:
        super().__init__(interlocking)
        key, parts = secrets.token_bytes(32), interlocking.parts
        self.parts = Named((name, _PartRig(part, self.plant, key)) for name, part in parts.items())
        runtimes = {name: part.runtime for name, part in self.parts.items()}
        self.runtime = _WholeRuntime(self.runtime.wiring, self.runtime.clock, runtimes)
        self.controller = self.runtime.controller
        add_plant_states(self.runtime.states, self.plant)
        self._feeds = Feeds(self.plant, {name: vital_outputs(part) for name, part in parts.items()})
        for name, runtime in runtimes.items():
            runtime.links.send = partial(self._carry, name)

    def _carry(self, sender: str, receiver: str, payload: bytes) -> None:
        part = self.parts[receiver]
        if part.lag is not None and self.parts[sender].lag is not None:
            asyncio.get_running_loop().call_later(part.lag / 1000, part.runtime.receive, sender, payload)

    def at(self, name: str | None) -> RealTimeRig:
        return self.parts[name] if name else self

    def set_lag(self, lag: int | None) -> None:
        for part in self.parts.values():
            part.set_lag(lag)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        self._step()
        async with AsyncExitStack() as stack:
            group = await stack.enter_async_context(asyncio.TaskGroup())
            stack.callback(group.create_task(self._simulate()).cancel)
            for part in self.parts.values():
                await stack.enter_async_context(part.runtime.running())
            await asyncio.gather(*(part._release() for part in self.parts.values()))
            with suppress(TimeoutError):
                async with asyncio.timeout(_HANDSHAKE_WITHIN):
                    await self.runtime.until(lambda: self.controller.trip or self._have_agreed())
            yield

    def _have_agreed(self) -> bool:
        shared = (
            (part.controller.desk.view, line)
            for part in self.parts.values()
            for neighbour in part.controller.plan.neighbours.values()
            for line in neighbour.lines
        )
        return all(
            view.up(line, "KPOPR")
            and (line.system == "one-way" or view.up(line, "EFR") or view.up(line, "WFR"))
            for view, line in shared
        )

    def _step(self) -> None:
        self.plant.advance(self.runtime.clock.now())
        for name, part in self.parts.items():
            self._feeds.drive(name, *part._take_outputs())
        moved = self.plant.moved_contacts()
        for part in self.parts.values():
            part._give_contacts(moved)


def real_time_rig_for(interlocking: Interlocking) -> RealTimeRig:
    return DividedRealTimeRig(interlocking) if interlocking.parts else RealTimeRig(interlocking)
