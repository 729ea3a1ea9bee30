"""The examples in the manual work, and its tables are complete."""

import csv
import re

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
from tests.manual.pages import PAGES, anchors, blocks, column, page, prose
from tests.manual.reader import SLOW, Reader


def readings():
    for name in PAGES:
        if any(blocks(name)):
            yield pytest.param(name, False, id=name)
        if re.search(SLOW, page(name)):
            yield pytest.param(name, True, id=f"{name}-slow", marks=pytest.mark.long)


@pytest.mark.parametrize(("name", "is_patient"), list(readings()))
def test_the_examples_work(name, is_patient, seinhuis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reader = Reader(name, seinhuis, monkeypatch, is_patient=is_patient)
    for block in blocks(name):
        try:
            reader.follow(block)
        except Exception as error:
            error.add_note(f"in the example at {PAGES[name]}:{block.line}")
            raise


@pytest.mark.parametrize("name", PAGES)
def test_every_link_leads_somewhere(name):
    def is_sound(file, anchor):
        target = PAGES[name].parent / file if file else PAGES[name]
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(PAGES[name]))
    assert [link for link in links if not is_sound(*link)] == []


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if f"](docs/{name}.md) |" not in page("README")] == ["README"]


def test_the_breadboard_is_that_of_the_example(seinhuis):
    rows = zip(
        *(column(page("tutorial"), each) for each in ("Its name in Seinhuis", "GPIO", "Header pin")),
        strict=True,
    )
    listed = csv.DictReader(seinhuis("terminals", "first-signal", "first-signal", "--csv")[1].splitlines())
    assert set(rows) == {(f"`{row['terminal']}`", row["pin"][4:], row["header"]) for row in listed}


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


def test_every_terminal_state_and_property_of_the_examples_is_described():
    parts, kinds, properties = set(), set(), set()
    for path in (CONFIG / "layouts").glob("*.yaml"):
        if "yard" not in path.name:
            plan = load_plan(path)
            interlocking = compile_plan(plan)
            rack = interlocking.rack
            properties |= {relay.name.rpartition(".")[2] for relay in interlocking.violations}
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
    assert [name for name in properties if not re.search(f"[.`]{name}`", page("safety"))] == []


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
