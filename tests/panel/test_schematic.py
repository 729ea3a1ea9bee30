"""The track diagram, measured from its SVG alone."""

import json
import math
import random
import re
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, count, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree.ElementTree import fromstring

import pytest

from firmware_py.drawing.lettering import cells
from firmware_py.panel.schematic import draw
from firmware_py.plan.load import load_plan
from tests.lines import random_railway
from tests.rig.shift import SEEDS
from tests.yards import random_yard

ROOT = Path(__file__).parents[2]
EXAMPLES = {path.stem: path for path in sorted((ROOT / "config/layouts").glob("*.yaml"))}
HOSTILE = "<b>&'"
LONGEST = {"timer": "120 s", "number": "13", "code": "220", "word": "earth"}
NOTES = {"timer", "number", "code", "auto", "key"}


def random_tangle(seed):
    """Tracks that leave any other anywhere, also backwards, and cross and join as they like."""
    chance, numbers = random.Random(seed), count(1)
    tracks, loose = [], []

    def section():
        return [{"section": f"{next(numbers)}T"}]

    def insert(track, entries):
        track.insert(chance.randint(1, len(track) - 1), entries)

    def end():
        name = f"N{next(numbers)}"
        if tracks and chance.random() < 0.6:
            insert(chance.choice(tracks), [*section(), {"point": name}])
            return [{"point": name}]
        loose.append({chance.choice(["exit", "buffer"]): name})
        return [loose[-1]]

    for _ in range(chance.randint(2, 5)):
        signal = {"signal": f"S{next(numbers)}", "facing": chance.choice(["east", "west"])}
        west, east = end(), end()
        is_bare = "point" in west[0] and "point" in east[0] and chance.random() < 0.6
        tracks.append([west, east] if is_bare else [west + section(), [signal, *section()], east])
    for _ in range(chance.randint(0, 2)):
        entries = [*section(), {"diamond": f"D{next(numbers)}"}]
        for track in chance.choices(tracks, k=2):
            insert(track, entries)
    if chance.random() < 0.5:
        for entry in chance.sample(loose, 2):
            entry.clear()
            entry["join"] = "J"
    chance.shuffle(tracks)
    flat = {f"t{row}": [entry for part in track for entry in part] for row, track in enumerate(tracks)}
    return json.dumps({"format": 1, "tracks": flat})


def hostile_names(_):
    text = (ROOT / "config/layouts/demo.yaml").read_text()
    for name in ("West", "A2T", "14.3"):
        text = text.replace(name, json.dumps(f"{HOSTILE}{name}"))
    return text.replace("signal: 8", f"signal: {json.dumps(HOSTILE + '信号')}")


MAKERS = {"yard": random_yard, "railway": random_railway, "tangle": random_tangle, "hostile": hostile_names}
RANDOM = [f"{kind}:{seed}" for kind in ("yard", "railway", "tangle") for seed in SEEDS]
SHIPPED = [pytest.param(name, marks=[pytest.mark.long] * (name == "yard-1000")) for name in EXAMPLES]
every_layout = pytest.mark.parametrize("layout", [*SHIPPED, *RANDOM, "hostile:0"])


@cache
def drawn(layout):
    if layout in EXAMPLES:
        plan = load_plan(EXAMPLES[layout])
    else:
        kind, seed = layout.split(":")
        with TemporaryDirectory() as folder:
            path = Path(folder) / "layout.yaml"
            path.write_text(MAKERS[kind](int(seed)), encoding="utf-8")
            plan = load_plan(path)
    return plan, fromstring(draw(plan))


class Box(NamedTuple):
    west: float
    top: float
    east: float
    bottom: float

    @classmethod
    def around(cls, points):
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    def overlaps(self, other):
        across = self.west < other.east and other.west < self.east
        return across and self.top < other.bottom and other.top < self.bottom

    def holds(self, x, y):
        return self.west <= x <= self.east and self.top <= y <= self.bottom


def styled(parent, *styles):
    return [each for each in parent.iter() if set(styles) & set(each.get("class").split())]


def elements(svg, *kinds):
    return [each for each in svg.iter() if each.get("data-kind") in kinds]


def traces(path):
    lines = path.get("d").replace("Z", "").split("M")[1:]
    return [[tuple(map(float, point.split())) for point in line.split("L")] for line in lines]


def segments(parent, *styles):
    return [pair for path in styled(parent, *styles) for trace in traces(path) for pair in pairwise(trace)]


def box_of(shape, in_section=False):
    def measure(*names):
        return (float(shape.get(name)) for name in names)

    match shape.tag.split("}")[1]:
        case "path":
            return Box.around(point for trace in traces(shape) for point in trace)
        case "rect":
            x, y, width, height = measure("x", "y", "width", "height")
            return Box(x, y, x + width, y + height)
        case "circle":
            x, y, radius = measure("cx", "cy", "r")
            return Box(x - radius, y - radius, x + radius, y + radius)
    x, y = measure("x", "y")
    style = shape.get("class").split()[0]
    size = 11 if in_section or style in NOTES else 13
    width = cells(shape.text or LONGEST[style]) * size * 0.603
    x -= width * {"start": 0, "middle": 0.5, "end": 1}[shape.get("text-anchor")]
    return Box(x, y - 0.8 * size, x + width, y + 0.2 * size)


def labels(svg):
    return [
        (box_of(text, group.get("data-kind") == "section"), text)
        for group in svg
        for text in group.findall("{*}text")
        if text.get("class") != "key reverse"
    ]


def overlapping(boxes):
    """The pairs of things whose boxes overlap."""
    near = defaultdict(list)
    for box, thing in boxes:
        for column in range(int(box.west // 100), int(box.east // 100) + 1):
            for row in range(int(box.top // 100), int(box.bottom // 100) + 1):
                near[column, row].append((box, thing))
    pairs = (pair for found in near.values() for pair in combinations(found, 2))
    return [(one, other) for (box, one), (other_box, other) in pairs if box.overlaps(other_box)]


def rail_boxes(svg, half=4):
    """A slope is covered by small squares."""
    for (x, y), (to_x, to_y) in segments(svg, "rail", "undetected"):
        if y == to_y:
            yield Box(min(x, to_x), y - half, max(x, to_x), y + half)
            continue
        steps = math.ceil(abs(to_x - x) / 6)
        for step in range(steps + 1):
            at_x, at_y = x + (to_x - x) * step / steps, y + (to_y - y) * step / steps
            yield Box(at_x - 3, at_y - 3, at_x + 3, at_y + 3)


def row_of(svg, name):
    (group,) = (each for each in elements(svg, "section") if each.get("data-name") == name)
    return box_of(styled(group, "name")[0]).top


@every_layout
def test_every_element_appears_once(layout):
    plan, svg = drawn(layout)
    tables = {
        "section": plan.sections,
        "signal": plan.signals,
        "point": plan.point_ends,
        "siding": plan.sidings,
        "crossing": plan.crossings,
        "line": plan.manual.lines if plan.manual else plan.lines,
        "exit": plan.exits,
        "boundary": [name for name, line in plan.lines.items() if line.options.divided],
        "area": plan.areas,
        "group": plan.catenary.groups if plan.catenary else {},
        "lock-section": plan.catenary.lock_sections if plan.catenary else {},
    }
    found = Counter(
        (each.get("data-kind"), each.get("data-name")) for each in svg.iterfind(".//*[@data-kind]")
    )
    assert found == Counter((kind, name) for kind, table in tables.items() for name in table)
    rails = [
        (int(path.get("data-rail")), group.get("data-name"))
        for group in elements(svg, "section")
        for path in styled(group, "rail")
        if path.get("d")
    ]
    assert sorted(rails) == [(n, rail.section.name) for n, rail in enumerate(plan.rails[::2]) if rail.section]
    assert all(styled(each, "pad") for each in elements(svg, "lock-section"))
    assert all(len(styled(each, "timer")) == 1 for each in elements(svg, "signal", "point", "crossing"))


@every_layout
def test_track_is_level_or_at_one_angle_and_on_the_sheet(layout):
    _, svg = drawn(layout)
    sheet = Box(*map(float, svg.get("viewBox").split()))
    for (x, y), (to_x, to_y) in segments(svg, "rail", "undetected"):
        assert y == to_y or abs(to_y - y) == pytest.approx(abs(to_x - x), abs=0.21)
        assert sheet.holds(x, y)
    assert all(sheet.holds(*box[:2]) and sheet.holds(*box[2:]) for box, _ in labels(svg))


@every_layout
def test_connected_rails_meet(layout):
    plan, svg = drawn(layout)
    ends = {}
    for path in styled(svg, "rail"):
        rail = plan.rails[2 * int(path.get("data-rail"))]
        ends[rail] = ends[rail.reversed] = {trace[index] for trace in traces(path) for index in (0, -1)}

    def beyond(rail):
        for to, _ in rail.onward:
            yield from [to] if to.section else beyond(to)

    for rail in ends:
        assert all(ends[rail] & ends[other] for other in beyond(rail))


@every_layout
def test_no_label_overlaps_another_or_a_rail_or_a_symbol(layout):
    _, svg = drawn(layout)
    styles = ("head", "second", "nose", "announced", "arrow", "body", "road", "socket", "sign", "pivot")
    symbols = [box_of(shape) for shape in styled(svg, *styles)]
    symbols += [Box.around(segment) for segment in segments(svg, "mast", "joint", "bridge")]
    others = [(box, None) for box in (*symbols, *rail_boxes(svg))]
    clashes = [text for text, _ in overlapping([*labels(svg), *others]) if text is not None]
    assert [text.text or text.attrib for text in clashes] == []


@every_layout
def test_hit_shapes_are_apart_and_cover_the_centre(layout):
    _, svg = drawn(layout)
    hits = [(box_of(hit), group.get("data-name")) for group in svg for hit in styled(group, "hit")]
    assert overlapping(hits) == []
    for group in elements(svg, "signal", "point", "exit", "line"):
        boxes = [box_of(shape) for shape in group.iter() if not len(shape)]
        whole = Box.around(corner for box in boxes for corner in (box[:2], box[2:]))
        hit = box_of(styled(group, "hit")[0])
        assert hit.holds((whole.west + whole.east) / 2, (whole.top + whole.bottom) / 2)
        assert min(hit.east - hit.west, hit.bottom - hit.top) >= 32


@every_layout
def test_no_two_rails_lie_on_each_other(layout):
    _, svg = drawn(layout)
    lines = defaultdict(list)
    for (x, y), (to_x, to_y) in segments(svg, "rail"):
        slope = round((to_y - y) / (to_x - x))
        lines[slope, round(y - slope * x)].append(sorted((x, to_x)))
    for spans in lines.values():
        assert all(west[1] <= east[0] for west, east in pairwise(sorted(spans)))


def test_hostile_names_stay_text():
    _, svg = drawn("hostile:0")
    assert {each.tag.split("}")[1] for each in svg.iter()} == {"svg", "g", "path", "rect", "circle", "text"}
    assert sum(HOSTILE in (text.text or "") for _, text in labels(svg)) == 4
    assert not any("style" in each.attrib for each in svg.iter())


def test_a_signal_stands_on_the_drivers_right():
    _, svg = drawn("demo")
    heads = {each.get("data-name"): box_of(styled(each, "head")[0]) for each in elements(svg, "signal")}
    track = next(box_of(styled(each, "pivot")[0]) for each in elements(svg, "point"))
    assert heads["4"].bottom < track.top < track.bottom < heads["8"].top


def test_a_crossover_takes_no_row_and_tracks_keep_their_order():
    _, svg = drawn("yard-20")
    steps = {
        round(lower - upper) for upper, lower in pairwise(row_of(svg, f"W{row}T") for row in range(1, 7))
    }
    assert len(steps) == 1
    assert steps.pop() > 0
    assert all(len(trace) == 2 for path in styled(svg, "rail") for trace in traces(path))


def test_a_branch_runs_straight_over_the_diamond_of_a_double_junction(tmp_path):
    path = tmp_path / "junction.yaml"
    path.write_text("""
format: 1
tracks:
  up: [exit: A, section: 1T, point: 1, exit: B]
  down: [exit: C, section: 3T, point: 3, diamond: X, exit: D]
  outer: [point: 1, section: 3T, diamond: X, section: ET, exit: E]
  inner: [point: 3, section: FT, exit: F]
""")
    svg = fromstring(draw(load_plan(path)))
    assert row_of(svg, "1T") < row_of(svg, "3T") < row_of(svg, "ET") < row_of(svg, "FT")
    assert not styled(svg, "bridge")


def test_the_listed_order_holds_even_where_it_takes_a_bridge(write):
    text = """
        format: 1
        tracks:
          stub: [point: 5, section: ST, exit: S]
          second: [point: 3, section: AT, exit: A]
          first: [point: 1, section: BT, exit: B]
          main: [exit: West, section: CT, point: 1, point: 3, exit: C]
          other: [exit: D, section: DT, point: 5, exit: E]
    """
    svg = fromstring(draw(load_plan(write(text))))
    rows = [row_of(svg, name) for name in ("ST", "AT", "BT", "CT", "DT")]
    assert rows == sorted(rows)
    assert styled(svg, "bridge")


def test_stubs_that_do_not_overlap_share_a_row():
    plan, svg = drawn("yard:2")
    stubs = [name for name in plan.sections if name.startswith("Z")]
    assert len({row_of(svg, name) for name in stubs}) < len(stubs)


def test_a_road_over_two_tracks_is_one_road():
    assert len(styled(drawn("aki-double-track")[1], "road")) == 1


def test_only_tracks_that_cross_without_a_diamond_get_a_bridge():
    assert not any(styled(drawn(layout)[1], "bridge") for layout in EXAMPLES)
    assert any(styled(drawn(layout)[1], "bridge") for layout in RANDOM)


@pytest.mark.parametrize("sheet", ["plan.css", "station.css"])
def test_every_rule_of_the_stylesheet_is_scoped(sheet):
    css = (ROOT / "firmware_py/panel/static" / sheet).read_text()
    css = re.sub(r"/\*.*?\*/|@keyframes.*?\n}|\((?:[^()]|\([^()]*\))*\)", "", css, flags=re.DOTALL)
    selectors = [each for rule in re.findall(r"([^{}]+){", css) for each in rule.split(",")]
    assert all(selector.strip().startswith(".plan") for selector in selectors)
