"""NX-16 and 18 to 20: a signal shows one aspect, and no better one than its route gives."""

from collections.abc import Callable
from functools import cache

from firmware_py.plan.model import Exit, FarEnd, Position, Signal
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel
from firmware_py.safety.chains import Chains
from firmware_py.safety.locking import Holds
from firmware_py.safety.observer import Head, Observer, any_two

_FLASHER_STILL = 1000
# Speeds are in whole tens of km/h.
_GREEN_FLASHING = 4


def watch(observer: Observer, chains: Chains, holds: Holds) -> None:
    for signal, head in observer.heads.items():
        observer.forbid(
            signal, "malformed", _malformed(signal, head), f"the lamps of {signal} make no aspect"
        )
    _watch_flasher(observer)
    _watch_speeds(observer, chains)
    _watch_approach_control(observer, chains, holds)


def _malformed(signal: Signal, head: Head) -> Network:
    colours = [head.red, head.yellow, head.yellow_flashing, head.green, head.green_flashing]
    colours.append(head.white | head.shunting)
    return (
        ~parallel(colours)
        | any_two(colours)
        | (OPEN if signal.is_controlled else head.yellow_flashing)
        | any_two([head.second_yellow, *head.numbers.values()])
        | head.second_yellow & ~(head.yellow if signal.options.double_yellow else OPEN)
        | parallel(head.numbers.values()) & ~(head.yellow | head.green_flashing)
    )


def _watch_flasher(observer: Observer) -> None:
    flasher = observer.input(observer.plan.post, "flasher")
    still = observer.relay(observer.plan.post, "flasher-still").wire(
        ~(flasher.picks | flasher.drops), "the flasher stands still", pickup=_FLASHER_STILL
    )
    for signal, head in observer.heads.items():
        observer.forbid(
            signal,
            "frozen",
            still.up & (head.yellow_flashing | head.green_flashing),
            f"a flashing aspect of {signal} is fed while the flasher stands still (NX-18)",
        )


def _watch_speeds(observer: Observer, chains: Chains) -> None:
    speeds = {int(end.speed // 10) for end in observer.plan.point_ends.values() if end.speed}
    speeds |= {speed for end in observer.plan.far_ends for speed in end.speeds}
    unlimited = max(speeds | {_GREEN_FLASHING}) + 1

    def step(tens: int) -> int:
        """Speeds that no point tells apart share their chains."""
        return min(each for each in (*speeds, _GREEN_FLASHING, unlimited) if each >= min(tens, unlimited))

    @cache
    def route_allows(tens: int) -> dict[Signal, Network]:
        return dict.fromkeys(observer.heads, CLOSED) | chains.throughout(
            f"allows-{tens}",
            lambda way: OPEN if way.speed and way.speed // 10 < tens else CLOSED,
            f"no point is slower than {tens}0 km/h",
        )

    def passable(main: Signal, tens: int) -> Network:
        head = observer.heads[main]
        # Plain flashing green says 40, also where it stands in for a failed number.
        says_less = _plain_green_flashing(head) if tens > _GREEN_FLASHING else OPEN
        return head.yellow_or_better & route_allows(tens)[main] & ~says_less

    def needs_no_warning(end: Signal | Exit, tens: int) -> Network:
        if isinstance(end, FarEnd):
            return observer.far_end_allows(end, tens)
        if isinstance(end, Exit):
            return CLOSED if end.counts_as_clear else OPEN
        return CLOSED if end.distant else passable(end, tens)

    @cache
    def end_allows(tens: int) -> dict[Signal, Network]:
        purpose = f"the end may be passed at {tens}0 km/h"
        mains = chains.at_end(f"end-allows-{tens}", lambda end: needs_no_warning(end, tens), purpose)
        return mains | {signal: passable(signal.main, tens) for signal in observer.heads if signal.main}

    _watch_what_is_told(observer, sorted({*speeds, _GREEN_FLASHING, unlimited}), needs_no_warning)

    for signal, head in observer.heads.items():
        # Each aspect, with the speed that it allows over this route and at the next signal.
        promises = [
            (head.green, unlimited, unlimited),
            (_plain_green_flashing(head), _GREEN_FLASHING, _GREEN_FLASHING),
            *((head.green_flashing & lamp, tens, tens) for tens, lamp in head.numbers.items()),
            *((head.yellow & lamp, tens + 1, tens) for tens, lamp in head.numbers.items()),
        ]
        if tens := signal.options.double_yellow:
            promises.append((head.second_yellow, tens + 1, tens))
        observer.forbid(
            signal,
            "too-fast",
            parallel(
                shown & ~(route_allows(step(here))[signal] & end_allows(step(there))[signal])
                for shown, here, there in promises
                if shown is not OPEN
            ),
            f"{signal} promises more than its points and the next signal allow (NX-16, NX-19)",
        )


def _watch_what_is_told(
    observer: Observer, steps: list[int], needs_no_warning: Callable[[Signal | Exit, int], Network]
) -> None:
    """The neighbour takes a speed that is never told to be no restriction."""
    for line in observer.plan.lines.values():
        if not (line.boundary and (end := line.blocks[line.boundary.outwards.opposite][0].end)):
            continue
        too_much, told = [], observer.told(line, "passable")
        for tens in steps:
            too_much.append(told & ~needs_no_warning(end, tens) if told is not OPEN else OPEN)
            told &= CLOSED if (above := observer.told(line, f"above-{tens}")) is OPEN else above
        wrong = f"{line.boundary.neighbour} is told more than {end} allows (NX-16, NX-19)"
        observer.forbid(line, "told-too-fast", parallel(too_much), wrong)


def _plain_green_flashing(head: Head) -> Network:
    return head.green_flashing & ~parallel(head.numbers.values())


def _watch_approach_control(observer: Observer, chains: Chains, holds: Holds) -> None:
    if not any(signal.approach_control for signal in observer.heads):
        return
    straight = chains.throughout(
        "straight",
        lambda way: OPEN if any(leg.position is Position.REVERSE for leg in way.legs) else CLOSED,
        "every point lies normal",
    )
    for signal, head in observer.heads.items():
        section, control = signal.approach_control, signal.options.approach_control
        if section is None or control is None:
            continue
        near = observer.relay(signal, "train-near")
        passed = holds.two_track[signal].up & holds.promised[signal].drops
        near.wire(
            observer.clear[section].down | near.was_up & observer.asked(signal) & ~passed,
            f"{section} has been occupied since {signal} was asked for this train",
        )
        better = {
            "red": observer.off_normally(signal),
            "yellow-flashing": head.yellow_or_better,
            "yellow": head.green | head.green_flashing | head.second_yellow | parallel(head.numbers.values()),
        }[control.aspect]
        observer.forbid(
            signal,
            "uncontrolled",
            better & near.down & ~straight[signal],
            f"{signal} shows better than {control.aspect} to diverge before {section} is occupied (NX-20)",
        )
