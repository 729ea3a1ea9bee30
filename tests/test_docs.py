"""The examples in the manual work, and its tables are complete."""

import re
from pathlib import Path

import pytest

from firmware_py.commissioning.board_list import boards_given, fit
from firmware_py.controller.commands import OPERATOR
from firmware_py.files.examples import CONFIG
from firmware_py.interlocking import compile_plan
from firmware_py.plan import schema
from firmware_py.plan.load import load_plan
from firmware_py.relay.terminals import Source
from firmware_py.wiring.controls import controls_of
from hil_rig.plant.commands import PLANT

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def example(name, language):
    return re.search(f"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_the_examples_work(seinhuis, write):
    assert seinhuis("check", write(example("layout", "yaml")))[0] == 0
    assert seinhuis("check", "first-signal", write(example("wiring", "yaml"), "wiring.yaml"))[0] == 0
    assert seinhuis("check", write(example("lines", "yaml")))[0] == 0
    assert seinhuis("test", write(example("commands", "scenario"), "x.scn"))[0] == 0
    assert seinhuis("test", write(example("controllers", "scenario"), "y.scn"))[0] == 0
    assert seinhuis("check", write(example("junction", "yaml")))[0] == 0
    assert seinhuis("test", write(example("junction", "scenario"), "x.scn"))[0] == 0


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_every_command_and_key_is_described():
    assert [verb.name for verb in (*OPERATOR, *PLANT) if f"`{verb.name}" not in page("commands")] == []
    models = [
        *schema.ENTRIES.values(),
        schema.PointOptions,
        schema.CrossingOptions,
        schema.LineOptions,
        schema.Timing,
        schema.RouteRule,
        schema.StopOptions,
        schema.DepartureLightOptions,
        schema.AreaOptions,
    ]
    text = "".join(map(page, ("layout", "lines", "crossings", "stations", "shunting")))
    keys = [field.alias or key for model in models for key, field in model.model_fields.items()]
    assert [key for key in keys if not re.search(f"[`{{ ]{key}[`:]", text)] == []


def test_every_terminal_and_state_of_the_examples_is_described():
    parts, kinds = set(), set()
    for path in (CONFIG / "layouts").glob("*.yaml"):
        if "yard" not in path.name:
            plan = load_plan(path)
            rack = compile_plan(plan).rack
            inputs = [terminal for terminal, each in rack.inputs.items() if each.source is Source.FIELD]
            parts |= {terminal.part for terminal in (*inputs, *rack.outputs, *controls_of(plan))}
            kinds |= {state.kind for state in rack.states}
    general = {re.sub(r"number_\d+", "number_N", re.sub(".*_proof", "red_proof", part)) for part in parts}
    assert [
        part
        for part in general
        if f"`{part}`" not in page("wiring") + page("overhead-line") + page("integra") + page("junction")
    ] == []
    assert [kind for kind in kinds if f"`{kind}`" not in page("commands")] == []


def test_the_wire_times_are_those_of_the_drivers():
    rows = re.findall(r"^\| `([a-z].*)` \| ([\d.]+) ms \| (.*) \| (.*) \|$", page("speed"), re.MULTILINE)
    assert len(rows) > 10
    for argument, stated, *counts in rows:
        (fitted,) = fit(boards_given([argument])).values()
        board = fitted.board
        time = 1000 * board.exchange_time(board.suggested_inputs()[:16], board.suggested_outputs()[:16])
        assert f"{time:.1f}" == stated, argument
        for count, room in zip(counts, (10, 180), strict=True):
            fitting = int(room / time + 1e-9)
            if count.isdecimal():
                assert fitting == int(count), argument
            else:
                assert fitting >= int(count.replace("Its one", "1").removeprefix("All ")), argument
