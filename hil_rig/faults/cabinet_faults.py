"""Faults of the boards, of the controller itself, and of the link between controllers."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from random import Random

from firmware_py.explain.moment import delayed_relays
from firmware_py.runtime.channels import DEAD, LATE
from firmware_py.runtime.watchman import LONGEST_GAP
from firmware_py.vital.channel import CHANNELS
from firmware_py.vital.vote import Silence
from hil_rig.faults.cabinet import Cabinet
from hil_rig.faults.fault import Fault, naming
from hil_rig.faults.installation import BACKS, BOARDS, FRONTS
from hil_rig.faults.world import BEAT, World

# As the service's unit has them.
_WATCHDOG, _RESTARTS_AFTER = 3000, 5000
_ATTENDED_AFTER = 4000


def board_faults(world: World) -> Iterator[Fault]:
    for name, cabinet in world.cabinets.items():
        for board in BOARDS:
            yield from _of_a_board(world, cabinet, board, f"{name} board {board}".strip())
        if name:
            yield from _of_a_link(world, name)


def controller_faults(world: World) -> Iterator[Fault]:
    for name, cabinet in world.cabinets.items():
        for channel in CHANNELS:
            yield from _of_a_channel(world, cabinet, channel, f"{name} channel {channel}".strip())
        yield from _of_the_runtime(world, cabinet, f"{name} runtime".strip())


def _of_a_board(world: World, cabinet: Cabinet, name: str, subject: str) -> Iterator[Fault]:
    board = cabinet.boards[name]

    def fail(times: float, *, goes_off: bool = False, lasting: int = 0) -> None:
        board.failures = times
        if goes_off:
            board.outputs = dict.fromkeys(board.outputs, False)
        if lasting:
            world.after(lasting, partial(fail, 0))

    def answer(levels: dict[str, bool] | None) -> None:
        board.answer = levels

    def garble(lasting: int) -> None:
        random = Random(world.now)
        for time in range(0, lasting, 20):
            world.after(time, partial(answer, {pin: random.random() < 0.5 for pin in board.inputs}))
        world.after(lasting, partial(answer, None))

    def fail_every_other() -> None:
        fail(1)
        world.after(40, fail_every_other)

    fault = partial(Fault, subject=subject)
    yield fault("absent board", plant=partial(fail, math.inf, goes_off=True))
    yield fault(
        "board absent for 1 s", plant=partial(fail, math.inf, goes_off=True, lasting=1000), over_after=1000
    )
    yield fault("reset board", plant=partial(fail, 1, goes_off=True), over_after=100)
    yield fault("frozen board, silent", plant=partial(fail, math.inf))
    yield fault("corrupt exchanges, found out", plant=fail_every_other)
    for time in (100, 200):
        yield Fault("late board", f"{subject} by {time} ms", partial(cabinet.late.update, {name: time}))
    if name in (FRONTS, BACKS):
        yield fault("frozen board, still answering", plant=lambda: answer(dict(board.inputs)))
        for time in (20, 1000):
            yield Fault(
                "corrupt reads, believed", f"{subject} for {time} ms", partial(garble, time), over_after=time
            )


def _of_a_link(world: World, name: str) -> Iterator[Fault]:
    def carry(lags: tuple[int, ...], *, garbles: bool = False) -> None:
        def carrier(sender: str, sent: bytes) -> Iterable[tuple[int, bytes]]:
            if sender != name:
                return [(0, sent)]
            return [(lag, sent.replace(b"0", b"1", 1) if garbles else sent) for lag in lags]

        world.carrier = carrier

    fault = partial(Fault, subject=f"messages of {name}", named_by=naming(f"controller {name}"))
    yield fault("link cut", plant=partial(carry, ()))
    yield fault("link corrupt", plant=partial(carry, (0,), garbles=True))
    yield fault("link repeats old messages", plant=partial(carry, (0, 700)))
    for lag in (300, 1000):
        yield fault("link late", subject=f"messages of {name} by {lag} ms", plant=partial(carry, (lag,)))


def _attend(world: World, cabinet: Cabinet) -> None:
    """The operator brings the controller back as soon as he can, wherever the trains are."""
    if cabinet.controller.trip:
        cabinet.controller.reset()
    world.after(1000, lambda: cabinet.controller.desk.press(cabinet.controller.plan.post, "POPBR"))


def _of_a_channel(world: World, cabinet: Cabinet, channel: str, subject: str) -> Iterator[Fault]:
    def silence(how: Silence) -> None:
        cabinet.channels[channel] = how
        world.after(_ATTENDED_AFTER, partial(_attend, world, cabinet))

    def hang() -> None:
        """The scan waits for the answer first."""
        cabinet.is_scanning = False
        world.after(250, partial(setattr, cabinet, "is_scanning", True))
        silence(LATE)

    def flip(index: int) -> None:
        cabinet.controller.flips[channel] = index

    yield Fault("killed process", subject, partial(silence, DEAD))
    yield Fault("stopped process", subject, hang)
    netlist = cabinet.wiring.interlocking.netlist
    for relay in netlist.relays:
        yield Fault("flipped relay", f"{subject} {relay.name}", partial(flip, relay.index), is_upset=True)
    for relay, place in delayed_relays(netlist).items():
        index = len(netlist.relays) + place
        yield Fault("flipped timer", f"{subject} {relay.name}", partial(flip, index), is_upset=True)


def _of_the_runtime(world: World, cabinet: Cabinet, subject: str) -> Iterator[Fault]:
    def restart() -> None:
        cabinet.start()
        world.after(_ATTENDED_AFTER, partial(_attend, world, cabinet))

    def die(restarts_after: int) -> None:
        cabinet.is_scanning = cabinet.is_serving = False
        world.after(restarts_after, restart)

    def stall(lasting: int, *, with_its_buses: bool) -> None:
        cabinet.is_scanning, cabinet.is_serving = False, not with_its_buses
        world.after(lasting, lambda: vars(cabinet).update(is_scanning=True, is_serving=True))

    def stop_flasher() -> None:
        cabinet.controller.flasher.stuck_at = world.now

    fault = partial(Fault, subject=subject, named_by=naming("start"))
    yield fault("killed process", plant=partial(die, _RESTARTS_AFTER))
    yield fault("stopped process", plant=partial(die, _WATCHDOG + _RESTARTS_AFTER))
    yield fault("restart", plant=partial(die, 300))
    yield Fault("stopped flasher", subject, stop_flasher, naming("flasher"))
    for time in (300, 1500, 2500):
        for kind, with_its_buses in (("stalled loop", False), ("process paused", True)):
            plant = partial(stall, time, with_its_buses=with_its_buses)
            yield Fault(kind, f"{subject} for {time} ms", plant, over_after=time)
    for time in (-3_600_000, -1000, LONGEST_GAP - BEAT, 10_000, 3_600_000):
        yield Fault("jumped clock", f"{subject} by {time} ms", partial(setattr, cabinet, "clock_error", time))
