"""Loads a layout file, in stages that each add their problems to one report."""

from pathlib import Path
from typing import TypeVar

from firmware_py.files.collector import no_collections
from firmware_py.files.document import Node, read_document
from firmware_py.files.problems import BadInput, Report
from firmware_py.files.schema import Options, check_format, check_keys, validate
from firmware_py.plan.advice import advise
from firmware_py.plan.areas import read_areas
from firmware_py.plan.catenary_load import read_catenary
from firmware_py.plan.codes import place_codes
from firmware_py.plan.elements import Elements
from firmware_py.plan.fouling import place_fouling
from firmware_py.plan.hand_points import place_hand_points
from firmware_py.plan.lines import lay_lines, read_lines
from firmware_py.plan.manual_load import is_under_manual_block, lay_manual_block
from firmware_py.plan.model import Plan, Post, Spot
from firmware_py.plan.options import apply_crossing_options, apply_point_options, scale_delays
from firmware_py.plan.parts import divide
from firmware_py.plan.passages import find_passages
from firmware_py.plan.pieces import warn_of_pieces
from firmware_py.plan.rails import lay_rails
from firmware_py.plan.roads import place_roads
from firmware_py.plan.route_rules import read_departure_lights, read_route_rules
from firmware_py.plan.schema import LayoutOptions, Timing
from firmware_py.plan.sectioning import assign_sections
from firmware_py.plan.sensors import place_sensors, read_sensor_options
from firmware_py.plan.signals import place_signals
from firmware_py.plan.tracks import Track, read_tracks

KEYS = [
    "format",
    "name",
    "tracks",
    "points",
    "crossings",
    "lines",
    "routes",
    "departure_lights",
    "areas",
    "catenary",
    "timing",
    "options",
]
_Settings = TypeVar("_Settings", bound=Options)


@no_collections()
def load_plan(path: Path) -> Plan:
    """The track graph of a layout file, or BadInput with all its errors."""
    report = Report()
    root = read_document(path, report)
    if root.get("boards") and not root.get("tracks"):
        raise BadInput.at(
            root.place, "this is a wiring file, and a layout is needed here: LAYOUT comes before WIRING"
        )
    plan = _build(root, path, report)
    if not plan.manual:  # Its loader refuses `divided`.
        divide(root, plan, lambda part: _build(part, path, Report()))
    return plan


def _build(root: Node, path: Path, report: Report) -> Plan:
    check_format(root, report)
    check_keys(root, KEYS, report)
    plan = Plan(
        Post(_title(root, path, report), root.place),
        _settings(root, "timing", Timing, report),
        _settings(root, "options", LayoutOptions, report),
    )
    tracks = read_tracks(root, report)
    elements = Elements(plan, tracks, assign_sections(tracks, report), report)
    fouling, sidings = apply_point_options(root, plan, elements, report)
    crossing_nodes = apply_crossing_options(root, plan, report)
    line_nodes = read_lines(root, plan, elements, report)
    with_sensors = read_sensor_options(plan, elements, report)
    if _can_be_laid(tracks, elements):
        runs = lay_rails(tracks, elements)
        plan.tracks = [
            [Spot(at.kind, at.name, elements.section_at.get(at), runs.get(at, [])) for at in each]
            for each in tracks
        ]
        plan.rails = [each for run in runs.values() for rail in run for each in (rail, rail.reversed)]
        warn_of_pieces(runs, report)
        place_fouling(plan, fouling, report)
        place_sensors(plan, with_sensors)
        # Each of these stages needs the one before it to be whole.
        if is_under_manual_block(plan):
            lay_manual_block(root, plan, tracks, line_nodes, report)
        elif place_signals(plan, report) and line_nodes is not None and lay_lines(plan, line_nodes, report):
            place_codes(plan, line_nodes, report)
            find_passages(plan, report)
            place_roads(plan, crossing_nodes, report)
            read_route_rules(root, plan, report)
            place_hand_points(plan, sidings, report)
            read_departure_lights(root, plan, report)
            read_areas(root, plan, report)
            plan.catenary = read_catenary(root, plan, report)
    report.raise_errors()
    advise(plan, report)
    scale_delays(plan)
    plan.warnings = report.problems
    return plan


def _title(root: Node, path: Path, report: Report) -> str:
    title = root.get("name")
    if title and not isinstance(title.value, str):
        report.error(title.place, "name: expected a title")
    return title.value if title and isinstance(title.value, str) and title.value else path.stem


def _settings(root: Node, key: str, model: type[_Settings], report: Report) -> _Settings:
    node = root.get(key)
    return (node and validate(node, model, report, key)) or model()


def _can_be_laid(tracks: list[Track], elements: Elements) -> bool:
    """Whether the tracks hang together. If not, the report already says why."""
    return all(
        len(track) > 1
        and (entry.kind not in ("point", "diamond", "join") or entry.twin)
        and (entry.kind not in ("point", "diamond", "crossing") or entry in elements.section_at)
        and (entry.kind != "derailer" or entry in elements.of)
        and (entry.kind not in ("exit", "buffer", "join") or entry.is_at_end)
        and (entry.kind in ("exit", "buffer", "join", "point") or not entry.is_at_end)
        and (entry.kind != "signal" or entry.is_sound)
        for track in tracks
        for entry in track
    )
