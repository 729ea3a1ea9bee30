"""Reads the `lines`, checks them against the rails, and divides them into blocks."""

from itertools import groupby, takewhile

from firmware_py.files.document import Node
from firmware_py.files.problems import Report
from firmware_py.files.schema import validate
from firmware_py.plan.elements import Elements
from firmware_py.plan.model import Block, Buffer, Exit, Line, Plan, Position, Rail, Section, Siding, Signal
from firmware_py.plan.rails import straight_on
from firmware_py.plan.schema import Heading, LineOptions


class Misfit(Exception):
    """The line does not lie as its options say."""


def read_lines(root: Node, plan: Plan, elements: Elements, report: Report) -> dict[Line, Node] | None:
    """None if one of them is too faulty to be laid."""
    nodes, errors_before = {}, report.count
    for name, node in root.named("lines", report).items():
        if (options := validate(node, LineOptions, report, f"line {name}")) is None:
            continue
        sections = elements.sections_named(options.sections, f"line {name}", node, "sections")
        line = plan.lines[name] = Line(name, node.place, options, sections, options.normal or Heading.EAST)
        nodes[line] = node
        if namesake := plan.signals.get(name) or plan.exits.get(name):
            report.error(
                node.place, f"{line}: a route may end at either, so it cannot be named as {namesake}"
            )
        if options.normal is None and options.system != "apb":
            report.error(node.place, f"{line}: normal is missing; give east or west")
        for section in sections:
            if section.line:
                report.error(node.place_of("sections"), f"{line}: {section} is in {section.line} already")
            section.line = line
    return nodes if report.count == errors_before else None


def lay_lines(plan: Plan, nodes: dict[Line, Node], report: Report) -> bool:
    """Returns whether all went well."""
    errors_before = report.count
    on_lines = [siding for siding in plan.sidings.values() if siding.end.section.line]
    spurs = {rail for siding in on_lines for rail in _spur(plan, siding, report)}
    rails_of: dict[Line | None, list[Rail]] = {}
    for rail in plan.rails:
        if rail.section and rail not in spurs:
            rails_of.setdefault(rail.section.line, []).append(rail)
    signal_into = {(each.beyond, each.heading): each for each in plan.signals.values() if not each.is_distant}
    for line, node in nodes.items():
        try:
            run = follow(line, rails_of[line])
            for heading, last in ((Heading.EAST, run[-1]), (Heading.WEST, run[0].reversed)):
                line.blocks[heading] = _blocks(line, heading, signal_into, end_beyond(last))
            for siding in line.sidings:
                _approach(siding, line)
        except Misfit as misfit:
            report.error(node.place_of("sections"), f"{line}: {misfit}")
    for signal in plan.signals.values():
        if signal.options.kind == "block" and signal.beyond.line is None:
            cause = f"{signal} is a block signal, but {signal.beyond} is in no line; list it under lines"
            report.error(signal.place, cause)
    return report.count == errors_before


def _spur(plan: Plan, siding: Siding, report: Report) -> list[Rail]:
    """The rails of its reverse leg that lie in the line's section, in both directions."""
    section = siding.end.section
    links = (link for rail in plan.rails for link in rail.onward if link.leg and link.leg.end is siding.end)
    start = next(to for to, leg in links if leg and leg.facing and leg.position is Position.REVERSE)
    rails = list(takewhile(lambda rail: not rail.onward or not rail.onward[0].leg, straight_on(start)))
    if not (rails and isinstance(rails[-1].exit, Buffer)) or any(rail.reversed.signal for rail in rails):
        cause = f"{siding} must be one plain track up to a buffer, with no main signal that leads out of it"
        report.error(siding.place, cause)
    elif all(rail.section in (section, None) for rail in rails):
        cause = f"a wagon in {siding} would occupy {section}; put a section entry in its track"
        report.error(siding.place, cause)
    return [each for rail in (start, *rails) if rail.section is section for each in (rail, rail.reversed)]


def follow(line: Line, own: list[Rail]) -> list[Rail]:
    """Its rails that have a section, eastwards."""
    if ends := [end for section in line.sections for end in section.point_ends]:
        raise Misfit(f"{ends[0]} lies in it; end the line before that, or give the point siding: true")
    first = line.sections[0]
    inside = next(rail for rail in own if rail.section is first and rail.heading is Heading.WEST)
    back = takewhile(lambda rail: rail.section in (first, None), straight_on(inside))
    start = [rail for rail in back if rail.section][-1].reversed
    onward = list(takewhile(lambda rail: not rail.section or rail.section.line is line, straight_on(start)))
    run = [rail for rail in onward if rail.section]
    found = [section for section, _ in groupby(rail.section for rail in run)]
    if any(rail.heading is not Heading.EAST for rail in run):
        raise Misfit("it turns round at a join; a line runs from west to east")
    for place, section in enumerate(line.sections):
        if found[place : place + 1] != [section]:
            raise Misfit(
                f"{section} does not follow {line.sections[place - 1]} eastwards; "
                "list every section, from west to east"
            )
    if len(found) > len(line.sections) or len(own) > 2 * len(run):
        raise Misfit("one of its sections also lies on another track; a line is one plain track")
    line.is_ring = any(to is start for to, _ in onward[-1].onward)
    return run


def end_beyond(last: Rail) -> Signal | Exit | None:
    joint = takewhile(lambda rail: rail is last or rail.section is None, straight_on(last))
    return next((end for rail in joint if (end := rail.signal or rail.exit)), None)


def _blocks(
    line: Line,
    heading: Heading,
    signal_into: dict[tuple[Section, Heading], Signal],
    end: Signal | Exit | None,
) -> list[Block]:
    blocks = [Block(line, heading, None, [], None)]
    for place, section in enumerate(line.in_order(heading)):
        signal = signal_into.get((section, heading))
        if signal and not signal.is_controlled:
            blocks[-1].end = signal
            signal.block = Block(line, heading, signal, [], None)
            blocks.append(signal.block)
        elif signal and (place or line.is_ring):
            raise Misfit(f"{signal} stands within it; give it kind: block, or end the line there")
        blocks[-1].sections.append(section)
    if line.is_ring:
        blocks[-1].sections += list(blocks[0].sections)
        blocks[-1].end = blocks[0].end
        return blocks[1:]
    if heading in line.headings and (end is None or (isinstance(end, Signal) and not end.is_controlled)):
        raise Misfit(
            f"trains would run on beyond {blocks[-1].sections[-1]}; "
            f"at its {heading} end it needs a controlled signal facing {heading}, an exit or a buffer"
        )
    blocks[-1].end = end
    return blocks


def _approach(siding: Siding, line: Line) -> None:
    """By default its own block as far as the siding, and the block before, whose signal would drop."""
    own, blocks = siding.end.section, line.blocks[line.normal]
    place = next((place for place, block in enumerate(blocks) if own in block.sections), None)
    siding.awaits_departure = line.system == "apb" or (place is not None and place < 2)
    if siding.approach:
        siding.approach = list(dict.fromkeys([*siding.approach, own]))
    elif place is None or line.system == "apb":
        siding.approach = line.sections
    else:
        before = blocks[place - 1].sections if place or line.is_ring else []
        sections = blocks[place].sections
        siding.approach = list(dict.fromkeys([*before, *sections[: sections.index(own) + 1]]))
