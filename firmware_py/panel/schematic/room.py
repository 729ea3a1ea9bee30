"""Reserves the room that symbols, names and slopes take in the lanes."""

from collections import defaultdict

from firmware_py.panel.schematic import sizes
from firmware_py.panel.schematic.graph import ABOVE, BELOW, EAST, ON_TRACK, WEST, Course, Graph, Node
from firmware_py.panel.schematic.sizes import PADDING, PITCH, WEDGE
from firmware_py.plan.catenary import Group
from firmware_py.plan.manual import ManualLine
from firmware_py.plan.model import Line, Plan
from firmware_py.plan.station import Area

_LANES = (ABOVE, ON_TRACK, BELOW)
_ON_TRACK = {"joint": 12, "bend": 10, "diamond": 20, "join": 12}
_USUAL_METRES = 200
_HALF_LENGTHS = ((1000, 100), (500, 80), (150, 60), (0, 24))


def reserve_room(plan: Plan, graph: Graph) -> None:
    for west, east in graph.slopes:
        side = west.level.side_of(east.level)
        west.take(side, 0, WEDGE)
        east.take(-side, WEDGE, 0)
        west.leg, east.leg = (EAST, side), (WEST, -side)
    labels = {node.section: node for node in graph.nodes if node.section}
    lines: list[Line | ManualLine] = [
        *plan.lines.values(),
        *(plan.manual.lines.values() if plan.manual else ()),
    ]
    for line in lines:
        sections = [section for section in line.sections if not section.roads] or line.sections
        labels[sections[(len(sections) - 1) // 2]].line = line
    for each in [*(plan.catenary.groups.values() if plan.catenary else ()), *plan.areas.values()]:
        assert isinstance(each, Group | Area)
        places = (labels[section] for section in each.sections)
        max(places, key=_fitness_for_plate).plates.append(each)
    for level in sorted(graph.levels, key=lambda level: level.order):
        for node in level.nodes:
            if node.kind == "crossing":
                graph.roads.setdefault(node.spots[0].name.casefold(), []).append(node)
            _reserve(plan, node)
    for name, nodes in graph.roads.items():
        west_reach, east_reach = sizes.crossing_reach(plan.crossings[name])
        nodes[0].take(ABOVE, west_reach + PADDING, east_reach + PADDING)
    for course in graph.courses:
        _keep_lengths(graph, course)
    _clear_stubs(graph)


def _fitness_for_plate(label: Node) -> tuple[int, bool, float]:
    assert label.section
    return -len(label.plates), not label.section.point_ends, label.section.length or 0


def line_up_exits(rows: list[list[Node]]) -> None:
    """Those at one edge all take the room of the longest name."""
    for way, index in ((WEST, 0), (EAST, -1)):
        exits = [row[index] for row in rows if row[index].kind == "exit" and row[index].outward == way]
        longest = max((node.reach(way) for node in exits), default=0)
        for node in exits:
            node.take(ON_TRACK, *((longest, 0) if way == WEST else (0, longest)))


def take_road(node: Node) -> None:
    for lane in _LANES:
        node.take(lane, sizes.ROAD + 12, sizes.ROAD + 12)


def _reserve(plan: Plan, node: Node) -> None:
    def centred(lane: int, reach: int) -> None:
        node.take(lane, reach, reach)

    centred(ON_TRACK, _ON_TRACK.get(node.kind, 1))
    if node.section:
        centred(ABOVE, sizes.section_reach(node.section) + PADDING)
    if node.line:
        centred(BELOW, sizes.line_reach(node.line) + PADDING)
    if node.plates:
        centred(BELOW, sum(map(sizes.plate_reach, node.plates)) + PADDING)
    for spot in node.spots:
        if spot.kind in ("signal", "limit"):
            length = (sizes.signal_length if spot.kind == "signal" else sizes.limit_length)(
                spot.name
            ) + PADDING
            if sizes.way_of(plan, spot) == EAST:
                node.take(BELOW, length, PADDING)
            else:
                node.take(ABOVE, PADDING, length)
        elif spot.kind in ("point", "derailer"):
            for lane in _LANES:
                centred(lane, sizes.point_reach(spot.name) + 2)
        elif spot.kind == "crossing":
            take_road(node)
        elif spot.kind in ("exit", "buffer"):
            length = sizes.exit_length(spot.name) + PADDING
            for lane in _LANES:
                node.take(lane, *((length, 6) if node.outward == WEST else (6, length)))
    if node.kind in ("joint", "join", "bend", "diamond"):
        # Keeps a section's name between its own joints, and clear of a slope's foot.
        centred(ABOVE, 4)
    if node.kind == "join":
        centred(BELOW, 4)


def _keep_lengths(graph: Graph, course: Course) -> None:
    """A long section looks longer than a short one, and has its name about midway."""
    for west, label, east in zip(course.nodes, course.nodes[1:], course.nodes[2:], strict=False):
        if label.section and not label.section.point_ends:
            metres = label.section.length or _USUAL_METRES
            half = next(half for least, half in _HALF_LENGTHS if metres >= least)
            if east.kind != "exit" and west.kind != "exit" and metres >= _USUAL_METRES:
                half = max(half, west.room[ABOVE][1] + label.room[ABOVE][0])
            graph.clearances.append((west, east, 2 * half))


def _clear_stubs(graph: Graph) -> None:
    """End a stub before the next track that leaves on its side, unless that one fits inside it."""
    stubs: dict[Node, Node] = {}
    for course in graph.courses:
        ends = sorted((course.nodes[0], course.nodes[-1]), key=lambda node: node.kind)
        inner = {node.kind for node in course.nodes[1:-1]}
        if [node.kind for node in ends] == ["buffer", "point"] and not inner & {"point", "diamond"}:
            stubs[ends[1]] = ends[0]
    legs: dict[Node, list[tuple[int, Node]]] = defaultdict(list)
    for west, east in graph.slopes:
        legs[west].append((EAST, east))
        legs[east].append((WEST, west))
    for point, buffer in stubs.items():
        way, side = point.leg
        nodes = point.level.nodes[::way]
        for node in nodes[nodes.index(point) + 1 :]:
            lean, far = next(
                (leg for leg in legs[node] if node.level.side_of(leg[1].level) == side), (0, node)
            )
            if not lean or (lean == way and far.level.side_of(buffer.level) == side and far.kind == "bend"):
                continue
            length = buffer.reach(way) + 16
            if lean != way and node in stubs:
                node, length = stubs[node], length + stubs[node].reach(-way)
            else:
                length += 0 if lean == way else PITCH + WEDGE
            graph.clearances.append((buffer, node, length) if way == EAST else (node, buffer, length))
            break
