"""`seinhuis draw`."""

from xml.etree.ElementTree import fromstring

import pytest

from firmware_py.files.examples import CONFIG, find_example
from firmware_py.panel.schematic import draw
from firmware_py.plan.load import load_plan

# Shapes of the panel that take a click or show a state. All others must be in the drawing.
LEFT_OUT = {
    *("hit", "reach", "core", "gap", "doubt", "pivot", "cut", "key", "timer", "code", "word", "light"),
    *("halo", "lamp", "second", "bar", "number", "auto", "announced", "shoe off", "body", "shackle"),
    *("red", "white", "sign", "stroke", "boom moving", "boom down", "trend"),
}


def shapes(root):
    return [
        each for each in root.iter() if not len(each) and each.get("class") and not each.tag.endswith("}g")
    ]


@pytest.mark.parametrize(
    "example", ["double-line", "junction", "three-posts", "engine-change", "shunting-areas"]
)
def test_it_has_the_panels_shapes_and_needs_nothing_else(seinhuis, example):
    status, printed = seinhuis("draw", example)
    assert status == 0
    root, panel = fromstring(printed), fromstring(draw(load_plan(find_example("layouts", example))))
    kept = [
        each for each in shapes(panel) if not LEFT_OUT & {each.get("class"), each.get("class").split()[0]}
    ]
    title, *drawn = shapes(root)
    assert title.text == root[0].text
    assert [(each.get("class"), each.get("d"), each.text) for each in drawn] == [
        (each.get("class"), each.get("d"), each.text) for each in kept
    ]
    assert all(each.get("fill") or each.get("stroke") for each in drawn)
    assert root.get("viewBox") == f"0 0 {root.get('width')} {root.get('height')}"


def test_names_stay_text_and_the_layout_is_never_replaced(seinhuis, write, tmp_path):
    text = (CONFIG / "layouts" / "first-signal.yaml").read_text().replace("First signal", "'Café <b> & co'")
    layout = write(text)
    assert seinhuis("draw", layout, "-o", tmp_path / "plan.svg") == (0, f"Wrote {tmp_path / 'plan.svg'}.\n")
    assert fromstring((tmp_path / "plan.svg").read_bytes())[0].text == "Café <b> & co"
    assert seinhuis("draw", layout, "-o", layout)[0] == 2
    assert layout.read_text() == text
