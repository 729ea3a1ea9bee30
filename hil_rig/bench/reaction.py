"""The running controller from outside: at rest, from an input to red beside the floor, and its flashing."""

import asyncio
import random
import socket
import sys
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from itertools import count, cycle
from typing import NamedTuple

from aiohttp import ClientSession

from firmware_py.plan.model import Section, Signal
from firmware_py.plan.routes import Route, ends_from, straight_route
from firmware_py.relay.terminals import Terminal
from firmware_py.vital.channel import Channel
from firmware_py.vital.messages import LENGTH, Request
from hil_rig.bench import audience, floor
from hil_rig.bench.audience import Client
from hil_rig.bench.board import PINS, WRITTEN_AT
from hil_rig.bench.installation import Installation, installed, socket_pair
from hil_rig.usage import cpu_ms, family, resident_megabytes

_PROBES, _CLIENTS, _ROUTES_AT_ONCE = 10, 20, 4
_AT_REST_FOR, _BETWEEN_SAMPLES, _WITHIN = 10, 0.03, 10


class Probe:
    """A signal with a route, and the last section of that route."""

    def __init__(self, installation: Installation, signal: Signal, section: Section) -> None:
        self._installation, self._section = installation, section
        self.is_clear, self._is_red = asyncio.Event(), asyncio.Event()
        self._red_at = 0.0
        installation.watchers[Terminal("signal", signal.name, "red")] = self._see

    def _see(self, is_red: bool, written: float) -> None:
        self._red_at = written
        (self._is_red if is_red else self.is_clear).set()
        (self.is_clear if is_red else self._is_red).clear()

    async def milliseconds_to_red(self) -> float:
        detectors = self._installation.plant.detectors
        async with asyncio.timeout(_WITHIN):
            await self.is_clear.wait()
            detectors.operate([self._section], True)
            changed = self._installation.report()
            await self._is_red.wait()
        detectors.operate([self._section], False)
        return (self._red_at - changed) * 1000


class Flashes:
    """The edges of one flashing lamp, from now on."""

    def __init__(self, clock_began: float, half_a_period: float) -> None:
        self._zero, self._half, self._since = clock_began, half_a_period, time.monotonic()
        self.delays: list[float] = []
        """How long after its time each was written."""

    def see(self, is_on: bool, written: float) -> None:
        self.delays.append((written - self._zero - (0 if is_on else self._half)) % (2 * self._half) * 1000)

    @property
    def missed(self) -> int:
        """The very last may still be on its way."""
        return max(0, int((time.monotonic() - self._since) / self._half) - 1 - len(self.delays))


class Measured(NamedTuple):
    """Times are milliseconds."""

    boards: int
    seconds_to_start: float
    share_of_a_core: float
    megabytes: float
    floor: list[float]
    quiet: list[float]
    busy: list[float]
    routes_set: int
    flash_delays: list[float]
    flashes_missed: int


async def measure(layout: str, quiet_samples: int, busy_samples: int, *, boards_report: bool) -> Measured:
    chance = random.Random(1)
    async with AsyncExitStack() as stack:
        installation = await stack.enter_async_context(installed(layout, boards_report=boards_report))
        bare = await stack.enter_async_context(_floor(installation))
        session = await stack.enter_async_context(ClientSession())
        group = await stack.enter_async_context(asyncio.TaskGroup())
        operator = Client(await session.ws_connect(f"{installation.address}ws"))
        stack.callback(group.create_task(operator.listen()).cancel)
        await asyncio.sleep(0.1)
        await operator.insist("release")
        await asyncio.sleep(3)
        share, megabytes = await _at_rest(installation)
        entrances = installation.plan.entrances
        *straight, last = filter(None, (straight_route(each) for each in entrances if each.heading == "east"))
        probes = cycle([await _probe(installation, operator, each) for each in straight[:_PROBES]])
        flashing = await _flash(installation, operator, last)
        floors, quiet, busy, routes = [], [], [], count()
        for _ in range(quiet_samples):
            await asyncio.sleep(chance.uniform(0, 2 * _BETWEEN_SAMPLES))
            floors.append(await _through(bare))
            await asyncio.sleep(chance.uniform(0, 2 * _BETWEEN_SAMPLES))
            quiet.append(await next(probes).milliseconds_to_red())
        await stack.enter_async_context(audience.watching(installation.address, _CLIENTS - 1))
        taken = [route.entrance for route in (*straight[:_PROBES], last)]
        others = [each for each in entrances if each not in taken]
        stack.callback(group.create_task(_set_routes(operator, others, routes)).cancel)
        for _ in range(busy_samples):
            await asyncio.sleep(chance.uniform(0, 4 * _BETWEEN_SAMPLES))
            busy.append(await next(probes).milliseconds_to_red())
        flashes = flashing.delays.copy(), flashing.missed
    boards, start = len(installation.wiring.boards), installation.seconds_to_start
    return Measured(boards, start, share, megabytes, floors, quiet, busy, next(routes), *flashes)


async def _at_rest(installation: Installation) -> tuple[float, float]:
    processes = family(installation.process.pid)
    began, before = time.monotonic(), cpu_ms(*processes)
    await asyncio.sleep(_AT_REST_FOR)
    return (cpu_ms(*processes) - before) / 1000 / (time.monotonic() - began), resident_megabytes(*processes)


async def _probe(installation: Installation, operator: Client, route: Route) -> Probe:
    probe = Probe(installation, route.entrance, route.sections[-1])
    await operator.insist(f"route {route.entrance.name} {route.exit.name}")
    return probe


async def _flash(installation: Installation, operator: Client, route: Route) -> Flashes:
    """Sets it to on sight."""
    lamp = Terminal("signal", route.entrance.name, "yellow")
    half = 30 / max(feed.rate for feed in installation.wiring.interlocking.rack.outputs[lamp].feeds)
    await operator.insist(f"route {route.entrance.name} {route.exit.name} on-sight")
    await asyncio.sleep(3)
    flashes = Flashes(installation.clock_began, half)
    installation.watchers[lamp] = flashes.see
    return flashes


async def _set_routes(operator: Client, signals: list[Signal], accepted: "count[int]") -> None:
    chance, standing = random.Random(2), deque[Signal]()
    while True:
        signal = chance.choice(signals)
        if not await operator.refusal_of(f"route {signal.name} {chance.choice(ends_from(signal)).name}"):
            next(accepted)
            standing.append(signal)
        if len(standing) > _ROUTES_AT_ONCE:
            await operator.refusal_of(f"cancel {standing.popleft().name}")


@asynccontextmanager
async def _floor(installation: Installation) -> AsyncIterator[socket.socket]:
    netlist = installation.wiring.interlocking.netlist
    request = Request(1, 0, True, 0, -1, bytes(netlist.input_count))
    messages = request.pack(), Channel("B", netlist.program).scan(request).pack()
    ours, theirs = socket_pair()
    with ours, theirs:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", floor.__name__, str(theirs.fileno())),
            *(str(LENGTH.size + len(each)) for each in messages),
            pass_fds=[theirs.fileno()],
        )
        try:
            yield ours
        finally:
            process.kill()
            await process.wait()


async def _through(bare: socket.socket) -> float:
    sent = time.monotonic()
    bare.send(bytes(PINS))
    reply = await asyncio.get_running_loop().sock_recv(bare, WRITTEN_AT.size + PINS)
    written: float = WRITTEN_AT.unpack_from(reply)[0]
    return (written - sent) * 1000
