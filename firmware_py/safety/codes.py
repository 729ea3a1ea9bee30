"""Line rules 12 to 14: a cab code promises no more than the track ahead gives."""

from collections.abc import Mapping
from functools import cache

from firmware_py.plan.model import Block, Exit, FarEnd, Line, Road, Section, Signal
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel
from firmware_py.safety.apb import Trains
from firmware_py.safety.chains import Chains
from firmware_py.safety.lines import Lines
from firmware_py.safety.observer import Observer, any_two

# By pulses a minute: the km/h that the speed ahead must exceed.
_ABOVE = {96: 130, 120: 80, 180: 60, 220: 40}
_SWITCH_OUT = 75
_SWITCH_IN_WHERE_SLOW = 120


def watch(
    observer: Observer,
    chains: Chains,
    lines: Lines,
    trains: Trains,
    bridged: Mapping[tuple[Road, Heading], Network],
    stopped: Network,
) -> None:
    @cache
    def faster_than(speed: int) -> dict[Signal, Network]:
        return chains.protected(
            f"above-{speed}",
            f"every point allows more than {speed} km/h",
            way=lambda way: OPEN if way.speed and way.speed <= speed else CLOSED,
        )

    def end_allows(block: Block, section: Section, speed: int) -> Network:
        end = block.end
        if isinstance(end, FarEnd):
            return observer.far_end_allows(end, speed // 10 + 1)
        if end is None or isinstance(end, Exit):
            return CLOSED if end and end.counts_as_clear else OPEN
        if end.distant and section not in end.distant.between:
            return CLOSED
        return observer.heads[end].yellow_or_better & faster_than(speed)[end]

    def unhindered(block: Block, section: Section) -> Network:
        ahead = block.sections[block.sections.index(section) + 1 :]
        keys = (road for road in observer.plan.roads if road in block.roads or section in road.sections)
        boundary = block.line.boundary
        is_shared = boundary and (section.name, block.heading) in boundary.hindered
        return lines.secure(block.sidings) & ~(
            (observer.input(block.line, "in-use").down if is_shared else OPEN)
            | observer.occupied(ahead)
            | parallel(map(observer.key_touched, keys))
            | parallel(bridged.get((road, block.heading), OPEN) for each in ahead for road in each.roads)
        )

    def earned(line: Line, section: Section, heading: Heading, rate: int) -> Network:
        mark, speed = line.codes[heading].get(section), line.options.speed or 0
        suits_line = rate in _ABOVE and speed > _ABOVE[rate]
        if mark == "out":
            return CLOSED if rate == _SWITCH_OUT else OPEN
        if mark == "in":
            is_slow = speed <= min(_ABOVE.values())
            return CLOSED if suits_line or (is_slow and rate == _SWITCH_IN_WHERE_SLOW) else OPEN
        block = next((each for each in line.blocks[heading] if section in each.sections), None)
        if mark is None or block is None or not suits_line:
            return OPEN
        return unhindered(block, section) & end_allows(block, section, _ABOVE[rate])

    def runs(line: Line, section: Section, heading: Heading) -> Network:
        if line.system == "apb":
            return trains.runs(section, heading) & ~trains.departed(line, heading.opposite)
        return lines.runs(line, heading) & observer.clear[section].down

    for line in observer.plan.lines.values():
        for section in line.sections if line.codes else ():
            codes = _codes(observer, section)
            observer.forbid(
                section, "two-codes", any_two(codes.values()), f"{section} is given two cab codes at once"
            )
            observer.forbid(
                section,
                "code-uncut",
                parallel(codes.values()) & (stopped | ~observer.supply),
                f"{section} is coded during an emergency stop or a supply failure",
            )
            observer.forbid(
                section,
                "wrong-code",
                parallel(
                    given
                    & ~parallel(
                        runs(line, section, to) & earned(line, section, to, rate) for to in line.codes
                    )
                    for rate, given in codes.items()
                ),
                f"the cab code of {section} promises more than the line ahead gives (line rules 12 to 14)",
            )


def _codes(observer: Observer, section: Section) -> dict[int, Network]:
    codes: dict[int, Network] = {}
    for feed in observer.output(section, "code").feeds:
        codes[feed.rate] = codes.get(feed.rate, OPEN) | feed.contact
    return codes
