"""Puts the track and the symbols on one sheet, from the bottom layer to the top."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from firmware_py.panel.schematic import overlays, symbols
from firmware_py.panel.schematic.boundaries import draw_boundaries
from firmware_py.panel.schematic.graph import EAST, WEST, Graph, Node
from firmware_py.panel.schematic.manual_block import draw_manual_line
from firmware_py.panel.schematic.pen import Pen, number
from firmware_py.panel.schematic.sizes import LANE_FAR, MARGIN, way_of
from firmware_py.panel.schematic.trackwork import Trackwork
from firmware_py.plan.manual import ManualLine
from firmware_py.plan.model import Plan, Rail, Section


def write_sheet(plan: Plan, graph: Graph) -> Element:
    nodes, trackwork = graph.nodes, Trackwork(graph)
    xs = [x for traces in trackwork.traces.values() for trace in traces for x, _ in trace]
    xs += [node.x + way * node.reach(way) for node in nodes for way in (WEST, EAST)]
    top = LANE_FAR + MARGIN
    width, height = max(xs) - min(xs) + 2 * MARGIN, max(node.y for node in nodes) + 2 * top
    view = f"0 0 {number(width)} {number(height)}"
    style = f"plan {plan.options.desk}"
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "class": style, "viewBox": view})
    pen = Pen(root, MARGIN - min(xs), top)
    for name, road in graph.roads.items():
        symbols.draw_crossing(pen, plan.crossings[name], road)
    overlays.draw_bands(pen.group("bands"), plan, trackwork)
    _draw_sections(pen, plan, nodes, trackwork)
    marks = pen.group("marks")
    if None in trackwork.traces:
        marks.path("undetected", *trackwork.traces[None])
    for joint, sections in trackwork.joints.items():
        if not plan.manual or any(each and each.is_detected for each in sections):
            symbols.draw_joint(marks, *joint)
    for bridge in trackwork.bridges:
        symbols.draw_bridge(marks, *bridge)
    draw_boundaries(pen, plan, trackwork)
    for node in sorted(nodes, key=lambda node: (node.y, node.x)):
        _draw_symbols(pen.at(node.x, node.y), plan, node)
    overlays.draw_lock_sections(pen, plan, trackwork)
    return root


def _draw_sections(pen: Pen, plan: Plan, nodes: list[Node], trackwork: Trackwork) -> None:
    rails: dict[Section | None, list[tuple[int, Rail]]] = defaultdict(list)
    for index, rail in enumerate(plan.rails[::2]):
        rails[rail.section].append((index, rail))
    labels = {node.section: node for node in nodes if node.section}
    for section in plan.sections.values():
        group = pen.element("section", section.name)
        traces = [trace for _, rail in rails[section] for trace in trackwork.traces[rail]]
        group.path("reach", *traces)
        for index, rail in rails[section]:
            group.path("rail", *trackwork.traces[rail]).set("data-rail", str(index))
        group.path("core", *traces)
        symbols.draw_section_name(group.at(labels[section].x, labels[section].y), section)


def _draw_symbols(pen: Pen, plan: Plan, node: Node) -> None:
    if isinstance(node.line, ManualLine):
        draw_manual_line(pen, plan, node.line)
    elif node.line:
        symbols.draw_line(pen, node.line)
    overlays.draw_plates(pen, node.plates)
    for spot in node.spots:
        kind, name = spot.kind, spot.name
        if kind == "signal":
            signal = plan.signals[name]
            lights = [light.name for light in plan.departure_lights.values() if light.signal is signal]
            symbols.draw_signal(pen, signal, lights)
        elif kind == "derailer":
            symbols.draw_derailer(pen, plan.point_ends[name].name)
        elif kind == "limit":
            symbols.draw_limit(pen, name, way_of(plan, spot))
        elif kind == "point" and name in plan.sidings:
            symbols.draw_point(pen, "siding", plan.sidings[name].name, node.leg)
        elif kind == "point":
            end = plan.point_ends[name]
            symbols.draw_point(pen, "point", end.name, node.leg, "point local" if end.point.is_local else "")
        elif kind in ("exit", "buffer"):
            symbols.draw_exit(pen, name, node.outward, is_buffer=kind == "buffer")
