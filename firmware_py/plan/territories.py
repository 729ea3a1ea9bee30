"""Finds which controller of a divided layout works each section, and refuses what cannot be divided."""

from collections import defaultdict
from itertools import pairwise

from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import Report
from firmware_py.plan.model import Line, Plan, Section
from firmware_py.plan.model.shared import MESSAGE_LIFE
from firmware_py.plan.rails import first_section_ahead

Sides = tuple[Section, Section]
"""The sections west and east of a boundary."""

# A train must be seen beyond a boundary before the section that it has left counts as clear.
_LEAST_PICKUP = MESSAGE_LIFE + 200


def find_joints(root: Node, plan: Plan, report: Report) -> dict[Line, Sides]:
    joints = {}
    for name, node in root.named("lines", report).items():
        line = plan.lines[name]
        if (division := line.options.divided) is None:
            continue
        by_east = Named((east.name, (west, east)) for west, east in pairwise(line.sections))
        if line.system not in ("one-way", "reversible"):
            cause = f"only a one-way or reversible line can be divided, and this one is {line.system}"
        elif line.is_ring:
            cause = "a line that closes on itself cannot be divided"
        elif division.west.casefold() == division.east.casefold():
            cause = "name two different controllers"
        elif not by_east:
            cause = "each controller needs a section of it; split its section in two"
        elif division.at not in by_east:
            cause = f"at: name the first section of {division.east}, which is one of {', '.join(by_east)}"
        elif not _follow_each_other(plan, *by_east[division.at]):
            cause = f"at: a join lies before {division.at}; divide it within one track"
        else:
            joints[line] = by_east[division.at]
            continue
        report.error(node.place_of("divided"), f"{line}: divided: {cause}")
    if joints and plan.timing.track_pickup < _LEAST_PICKUP:
        cause = f"a divided layout needs {_LEAST_PICKUP / 1000:g} s or more, to bridge a message's delay"
        report.error(root.place_of("timing", "track_pickup"), f"timing: track_pickup: {cause}")
    return joints


def _follow_each_other(plan: Plan, west: Section, east: Section) -> bool:
    return any(
        (west, east) in pairwise(spot.section for spot in track if spot.kind == "section")
        for track in plan.tracks
    )


def find_owners(plan: Plan, joints: dict[Line, Sides], report: Report) -> dict[Section, str]:
    """A controller works all that can be reached from its side of a boundary."""
    beside, owners, spelt = _beside(plan, joints), dict[Section, str](), Named[str]()
    for line, joint in joints.items():
        assert line.options.divided
        for first, typed in zip(joint, (line.options.divided.west, line.options.divided.east), strict=True):
            name = spelt.setdefault(typed, typed)
            if owners.get(first, name) != name:
                cause = f"{first} would be worked by both {name} and {owners[first]}"
                report.error(line.place, f"{line}: divided: {cause}; divide every line between the two")
            waiting = [first]
            while waiting:
                if (section := waiting.pop()) not in owners:
                    owners[section] = name
                    waiting += beside[section]
    for section in [each for each in plan.sections.values() if each not in owners][:1]:
        report.error(section.place, f"{section} has no controller, since no divided line leads to it")
    return owners


def _beside(plan: Plan, joints: dict[Line, Sides]) -> dict[Section, list[Section]]:
    pairs = [
        (rail.section, ahead.section)
        for rail in plan.rails
        for link in rail.onward
        if (ahead := first_section_ahead(link.to))
    ]
    pairs += (pair for point in plan.points.values() for pair in pairwise(point.sections))
    for crossing in plan.crossings.values():
        pairs += pairwise(road.section for road in crossing.roads)
    beside, boundaries = defaultdict(list), set(map(frozenset, joints.values()))
    for one, other in pairs:
        if one and other and frozenset((one, other)) not in boundaries:
            beside[one].append(other)
            beside[other].append(one)
    return beside


def check_boundaries(plan: Plan, owners: dict[Section, str], report: Report) -> None:
    """These need more than a message can tell, or need it sooner."""
    for signal in plan.signals.values():
        owner = owners[signal.beyond]
        if signal.main and owners[signal.main.beyond] != owner:
            report.error(
                signal.place,
                f"a boundary parts {signal} from its main {signal.main}; divide the line elsewhere",
            )
        if signal.options.stop_section and signal.rear and owners[signal.rear] != owner:
            report.error(
                signal.place, f"a boundary parts {signal} from its stop section; divide the line elsewhere"
            )
    for road in (each for each in plan.roads if each.has_balance):
        shared = [each.line for each in road.sections if each.line and each.line.options.divided]
        if any(owners[each] != owners[road.section] for each in road.sections):
            cause = "a balance cannot reach across a boundary"
        elif any(line.options.atb for line in shared):
            cause = "a balance cannot reach into a divided line with ATB"
        else:
            continue
        report.error(road.place, f"{road.crossing}: {cause}; announce by direction or by route")
