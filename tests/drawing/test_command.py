import json
import re
from pathlib import Path

import pytest

from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from tests.drawing.reader import SVG, Drawing


def layout_with(signal="2", title="Line"):
    track = [{"exit": "W"}, {"section": "1T"}, {"signal": signal, "facing": "east"}, {"section": "2T"}]
    return json.dumps({"format": 1, "name": title, "tracks": {"main": [*track, {"exit": "E"}]}})


def compiled(name):
    return compile_plan(load_plan(find_example("layouts", name)))


@pytest.fixture
def draw(seinhuis):
    def draw(*arguments):
        status, printed = seinhuis("circuits", *arguments)
        assert status == 0, printed
        return Drawing(printed)

    return draw


def test_named_relays_come_in_the_order_asked_and_link_only_to_each_other(draw):
    drawing = draw("passing-loop", "3tpr", "3TR", "3TPR")
    assert [strip.name for strip in drawing.strips] == ["3TPR", "3TR"]
    links = {link.get("data-relay"): link.get("href") for link in drawing.root.iter(f"{SVG}a")}
    assert links == {"3TR": "#" + drawing.circuits["3TR"].group.get("id")}


def test_every_unknown_relay_is_reported_with_a_hint(seinhuis, tmp_path):
    status, printed = seinhuis("circuits", "passing-loop", "2ASSR", "nothing", "--output", tmp_path / "x.svg")
    assert status == 2
    assert "no relay 2ASSR; did you mean 2ASR?" in printed
    assert "no relay nothing" in printed
    assert not (tmp_path / "x.svg").exists()


def test_the_book_holds_every_relay_and_output_once_and_checks_only_on_request(draw):
    rack = compiled("passing-loop").rack
    names = [relay.name for relay in rack.relays] + [str(terminal) for terminal in rack.outputs]
    checks = [name for name in names if name.startswith("check.")]

    def drawn(*more):
        return sorted(strip.name for strip in draw("passing-loop", *more).strips if strip.name)

    assert drawn("--checks") == sorted(names)
    assert drawn() == sorted(set(names) - set(checks))
    assert drawn(checks[0]) == checks[:1]


def test_every_link_of_the_book_leads_to_what_it_names(draw):
    drawing = draw("passing-loop")
    ids = [f"#{each.get('id')}" for each in drawing.root.iter() if each.get("id")]
    assert len(ids) == len(set(ids))
    assert {each.get("href") for each in drawing.root.iter() if each.get("href")} <= set(ids)
    strips = {f"#{strip.group.get('id')}": strip for strip in drawing.strips}
    for strip in drawing.circuits.values():
        for contact in strip.contacts:
            target = strips[contact.element.get("href")]
            assert target.name == contact.element.get("data-relay") == contact.texts[0]
            assert contact.element.get("data-symbol") == contact.symbol
    listed = [strips[link.get("href")].texts[0] for link in strips["#contents"].group.iter(f"{SVG}a")]
    assert listed == [strip.texts[0] for strip in drawing.strips[3:] if not strip.name]
    assert listed[1:9] == [*(f"Signal {n}" for n in (2, 4, 6, 8, 10, 12)), "Point 3", "Point 5"]


def test_the_legend_explains_every_symbol(draw):
    drawing = draw("demo")
    used = {part.symbol for strip in drawing.circuits.values() for part in strip.parts}
    assert used - {part.symbol for part in drawing.strips[1].parts} == {"feed", "return"}


@pytest.mark.parametrize("name", ["<b>&amp;'", "a b#%", "]]>", "Één→", "信号", "long" * 60])
def test_names_stay_text(draw, write, name):
    drawing = draw(write(layout_with(signal=name, title=name)))
    assert f"{name}ASR" in drawing.circuits[f"{name}ASR"].texts
    assert drawing.root.find(f"{SVG}title").text.startswith(name)
    assert all(re.fullmatch(r"[\w.-]*", each.get("id", ""), re.ASCII) for each in drawing.root.iter())
    drawing.assert_tidy()


def test_a_file_name_that_xml_cannot_hold(draw, write):
    assert "a\ufffd.yaml:1" in draw(write(layout_with(), "a\x01.yaml"), "2ASR").circuits["2ASR"].texts


@pytest.mark.parametrize("name", ["out.svg", "out"])
def test_a_drawing_is_saved_and_replaces_an_older_one(seinhuis, tmp_path, name):
    for relay in ("2ASR", "2TPR"):
        assert seinhuis("circuits", "first-signal", relay, "--output", tmp_path / name) == (
            0,
            f"Wrote {tmp_path / name}.\n",
        )
        assert list(Drawing((tmp_path / name).read_bytes()).circuits) == [relay]


def test_no_layout_is_overwritten(seinhuis, write, tmp_path):
    layout, other = write(layout_with(), "odd.svg"), write(layout_with(), "other.yaml")
    (tmp_path / "link.svg").symlink_to(other)
    for target in (layout, other, write(layout_with(), "bare"), tmp_path / "link.svg"):
        status, printed = seinhuis("circuits", layout, "--output", target)
        assert (status, target.read_text()) == (2, layout_with())
        assert "is left alone" in printed


@pytest.mark.parametrize("name", [".", "missing/out.svg", "x" * 300])
def test_a_path_that_cannot_be_written(seinhuis, tmp_path, name):
    status, printed = seinhuis("circuits", "first-signal", "--output", tmp_path / name)
    assert status == 2
    assert "cannot write this file" in printed


def test_help_lists_the_commands_as_a_newcomer_needs_them(seinhuis):
    order = ["demo", "check", "routes", "circuits", "test", "prove", "wire", "run", "monitor"]
    listed = re.findall(r"^  ([a-z]+)  ", seinhuis("--help")[1], re.MULTILINE)
    assert [name for name in listed if name in order] == order


def test_the_example_in_the_manual_shows_a_relay_that_exists():
    drawing = Drawing((Path(__file__).parents[2] / "docs" / "drawings.svg").read_bytes())
    assert drawing.circuits
    assert set(drawing.circuits) <= set(compiled("passing-loop").netlist.by_name)
