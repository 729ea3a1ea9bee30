"""Cuts a divided layout into one plan for each controller.

A part is loaded like any layout, from its own entries. A shared line goes on in it as bare sections up to
an exit, and is then tied to the neighbour who works them.
"""

import json
from collections.abc import Callable, Iterator

from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import BadInput, Place, Report
from firmware_py.plan.model import Block, Boundary, FarEnd, Line, Neighbour, Plan, Section, Signal, Spot
from firmware_py.plan.rails import first_section_ahead
from firmware_py.plan.schema import Heading
from firmware_py.plan.speeds import deciding_end, speeds_of
from firmware_py.plan.territories import Sides, check_boundaries, find_joints, find_owners

_Entries = list[tuple[Spot | None, Node]]
"""Each with the whole plan's entry that it stands for."""


def divide(root: Node, plan: Plan, load: Callable[[Node], Plan]) -> None:
    """Fills `plan.parts`. Raises BadInput."""
    report = Report()
    joints = find_joints(root, plan, report)
    report.raise_errors()
    if not joints:
        return
    owners = find_owners(plan, joints, report)
    report.raise_errors()
    check_boundaries(plan, owners, report)
    report.raise_errors()
    cutter = _Cutter(root, plan, joints, owners)
    for name in dict.fromkeys(owners[section] for section in plan.sections.values()):
        try:
            plan.parts[name] = cutter.part(name, load)
        except BadInput as bad:
            for problem in (each for each in bad.problems if not each.is_warning):
                scope = f"controller {name} knows only its own elements and the sections of its lines"
                report.error(problem.place, f"{problem.cause.partition(';')[0]} ({scope})")
    report.raise_errors()


class _Cutter:
    def __init__(
        self, root: Node, whole: Plan, joints: dict[Line, Sides], owners: dict[Section, str]
    ) -> None:
        self._root, self._whole, self._joints, self._owners = root, whole, joints, owners
        self._pieces: dict[str, dict[str, _Entries]] = {owner: {} for owner in owners.values()}
        for (name, node), spots in zip(root.named("tracks", Report()).items(), whole.tracks, strict=True):
            assert isinstance(node.value, list)
            for owner, piece in self._cut(list(zip(spots, node.value, strict=True))):
                taken = self._pieces[owner]
                taken[f"{name}/{len(taken) + 1}" if name in taken else name] = piece

    def _cut(self, entries: list[tuple[Spot, Node]]) -> Iterator[tuple[str, _Entries]]:
        divided_at = {east: line for line, (_, east) in self._joints.items()}
        piece: _Entries = []
        for spot, node in entries:
            line = divided_at.get(spot.section) if spot.kind == "section" and spot.section else None
            if line and any(each and each.section is self._joints[line][0] for each, _ in piece):
                west, east = (self._owners[section] for section in self._joints[line])
                # A signal at the boundary belongs to the controller whose section it protects.
                over = [each for each in piece if self._protects(each[0], self._joints[line][1])]
                kept = [each for each in piece if not any(each is other for other in over)]
                yield west, kept + self._far_half(line, east, Heading.EAST)
                piece = self._far_half(line, west, Heading.WEST)[::-1] + over
            piece.append((spot, node))
        yield self._owner_of([spot for spot, _ in piece if spot]), piece

    def _protects(self, spot: Spot | None, section: Section) -> bool:
        if spot is None or spot.kind != "signal":
            return False
        signal = self._whole.signals[spot.name]
        return signal.beyond is section and signal.heading is Heading.EAST

    def _owner_of(self, spots: list[Spot]) -> str:
        rails = (first_section_ahead(rail) for spot in reversed(spots) for rail in spot.rails)
        return next(self._owners[rail.section] for rail in rails if rail and rail.section)

    def _far_half(self, line: Line, neighbour: str, outwards: Heading) -> _Entries:
        far = [section for section in line.in_order(outwards) if self._owners[section] == neighbour]
        entries = [
            _entry(each.place, section=each.name, **({"length": f"{each.length:f}"} if each.length else {}))
            for each in far
        ]
        return [(None, node) for node in (*entries, _entry(line.place, exit=f"{neighbour}/{line.name}"))]

    def part(self, name: str, load: Callable[[Node], Plan]) -> Plan:
        whole, root = self._whole, self._root
        assert isinstance(root.value, dict)
        tracks = {
            track: Node([node for _, node in piece], piece[0][1].place)
            for track, piece in self._pieces[name].items()
        }
        document = {key.lower(): node for key, node in root.value.items()}
        document |= {"tracks": Node(tracks, root.place), **dict(self._own_options(name))}
        if whole.catenary and not self._works(name, _switched(whole)):
            del document["catenary"]
        part = load(Node(document, root.place))
        part.controller, part.post.name = name, f"{whole.name}: {name}"
        part.warnings = [each for each in whole.warnings if each in part.warnings]
        for piece, spots in zip(self._pieces[name].values(), part.tracks, strict=True):
            for (original, _), spot in zip(piece, spots, strict=True):
                part.in_whole |= zip(spot.rails, original.rails if original else (), strict=False)
        for line in (each for each in self._joints if each.name in part.lines):
            self._tie(part, part.lines[line.name], line)
        return part

    def _works(self, name: str, sections: list[Section]) -> bool:
        return any(self._owners[section] == name for section in sections)

    def _own_options(self, name: str) -> Iterator[tuple[str, Node]]:
        whole = self._whole
        sections_of: dict[str, Callable[[str], list[Section]]] = {
            "points": lambda each: [
                end.section for end in whole.ends_named(each) or [whole.sidings[each].end]
            ],
            "crossings": lambda each: [road.section for road in whole.crossings[each].roads],
            "lines": lambda each: whole.lines[each].sections,
            "areas": lambda each: list(whole.areas[each].sections),
            "departure_lights": lambda each: [whole.departure_lights[each].signal.beyond],
        }
        for key, sections in sections_of.items():
            nodes = self._root.named(key, Report()).items()
            yield (
                key,
                Node(
                    {each: node for each, node in nodes if self._works(name, sections(each))},
                    whole.post.place,
                ),
            )
        rules = self._root.get("routes")
        if rules and isinstance(rules.value, list):
            own = [rule for rule in rules.value if self._works(name, _beyond_its_signals(rule, whole))]
            yield "routes", Node(own, rules.place)

    def _tie(self, part: Plan, line: Line, original: Line) -> None:
        west, east = (self._owners[section] for section in self._joints[original])
        name, outwards = (east, Heading.EAST) if part.controller == west else (west, Heading.WEST)
        neighbour = part.neighbours.setdefault(name, Neighbour(name, line.place))
        neighbour.lines.append(line)
        far = [section for section in original.sections if self._owners[section] == name]
        has_far_sidings = any(section.sidings for section in far)
        line.boundary = Boundary(
            neighbour, outwards, _definition(original), has_far_sidings, self._hindered(original, name)
        )
        for section in far:
            part.sections[section.name].is_far = True
        crossing_over = [
            block
            for block in original.blocks[outwards]
            if block.signal is None or self._owners[block.signal.beyond] != name
        ]
        _end_at_the_neighbour(line.blocks[outwards][-1], crossing_over[-1], part.sections)
        for heading, coded in line.codes.items():
            line.codes[heading] = {section: kind for section, kind in coded.items() if not section.is_far}
        for siding in line.sidings:
            known = self._whole.sidings[siding.name]
            siding.approach = [part.sections[section.name] for section in known.approach]
            siding.awaits_departure = known.awaits_departure

    def _hindered(self, line: Line, neighbour: str) -> set[tuple[str, Heading]]:
        roads = [road for road in self._whole.roads if self._owners[road.section] == neighbour]
        return {
            (section.name, heading)
            for heading, blocks in line.blocks.items()
            for block in blocks
            for section in block.sections
            if self._works(neighbour, [siding.end.section for siding in block.sidings])
            or any(road in block.roads or section in road.sections for road in roads)
        }


def _entry(place: Place, **keys: str) -> Node:
    return Node({key: Node(text, place) for key, text in keys.items()}, place)


def _switched(plan: Plan) -> list[Section]:
    groups = plan.catenary.groups.values() if plan.catenary else ()
    return [section for group in groups for section in group.sections]


def _beyond_its_signals(rule: Node, plan: Plan) -> list[Section]:
    names = (rule.get("from") or rule).plain()
    return [plan.signals[name].beyond for name in ([names] if isinstance(names, str) else names)]


def _end_at_the_neighbour(block: Block, original: Block, sections: Named[Section]) -> None:
    block.sections = [sections[section.name] for section in original.sections]
    block.end = None
    if (end := original.end) and block.heading in block.line.headings:
        block.end = FarEnd(
            end.name,
            end.place,
            counts_as_clear=isinstance(end, Signal) or end.counts_as_clear,
            line=block.line,
            speeds=sorted(speeds_of(deciding_end(end))),
        )


def _definition(line: Line) -> str:
    blocks = {
        heading: [
            [[section.name for section in block.sections], block.end and block.end.name] for block in each
        ]
        for heading, each in line.blocks.items()
    }
    return json.dumps([line.name, line.options.model_dump(mode="json"), blocks], sort_keys=True)
