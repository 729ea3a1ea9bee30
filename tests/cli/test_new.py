"""`seinhuis new`."""

import json
import re
from pathlib import Path

import pytest

from firmware_py.files.examples import CONFIG

EXAMPLES = sorted(path.stem for path in (CONFIG / "layouts").glob("*.yaml"))
# It has a story, and scenarios that name it by path.
QUICK = ("engine-change",)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("example", ["first-signal", pytest.param("demo", marks=pytest.mark.long)])
def test_what_it_suggests_works_at_once(seinhuis, tmp_path, monkeypatch, example):
    status, printed = seinhuis("new", project := tmp_path / "my railway" / "é", "--example", example)
    assert status == 0
    assert f"cd '{project}'" in printed
    monkeypatch.chdir(project)
    demo, *others = map(str.split, re.findall(r"  seinhuis (.*?) +#", printed))
    assert demo == ["demo", "layout.yaml"]
    assert [words[0] for words in others] == ["check", "draw", "test", "prove"]
    for words in others:
        status, printed = seinhuis(*(each for word in words for each in list(Path().glob(word)) or [word]))
        assert status == 0, printed


def test_the_files_name_their_schemas(seinhuis, tmp_path):
    seinhuis("new", tmp_path)
    for name, key in (("layout", "tracks"), ("wiring", "boards")):
        named = re.match(r"# yaml-language-server: \$schema=(.*)", (tmp_path / f"{name}.yaml").read_text())[1]
        assert key in json.loads((tmp_path / named).read_text())["properties"]


def test_the_scenarios_test_the_projects_own_layout(seinhuis, tmp_path):
    seinhuis("new", tmp_path)
    layout = tmp_path / "layout.yaml"
    layout.write_text(layout.read_text().replace("signal: 2,", "signal: 22,"))
    assert seinhuis("test", tmp_path / "scenarios" / "demo-into-the-loop.scn")[0] == 2


@pytest.mark.parametrize(
    "example", [pytest.param(each, marks=[pytest.mark.long] * (each not in QUICK)) for each in EXAMPLES]
)
def test_every_example_gives_a_project_that_checks_and_tests(seinhuis, tmp_path, example):
    assert seinhuis("new", tmp_path, "--example", example.upper())[0] == 0
    assert seinhuis("check", *sorted(tmp_path.glob("*.yaml")))[0] == 0
    for story in re.findall(r"demo: ([^\s,}]+)", (tmp_path / "layout.yaml").read_text()):
        assert (tmp_path / story).is_file()
    # tests/test_scenarios.py runs the others.
    status, printed = seinhuis(
        "test", min(tmp_path.glob("scenarios/*"), key=lambda path: path.stat().st_size)
    )
    assert status == 0, printed


@pytest.mark.parametrize(
    ("in_the_way", "cause"),
    [("wiring.yaml", "exists and is left alone"), ("scenarios", "no folder"), ("schemas", "no folder")],
)
def test_with_something_in_the_way_nothing_is_written(seinhuis, tmp_path, in_the_way, cause):
    (tmp_path / in_the_way).write_text("mine")
    status, printed = seinhuis("new", tmp_path)
    assert status == 2
    assert printed.startswith(f"{tmp_path / in_the_way}:1: ")
    assert cause in printed
    assert contents(tmp_path) == {tmp_path / in_the_way: b"mine"}


def test_it_does_not_write_through_a_link(seinhuis, tmp_path):
    (tmp_path / "layout.yaml").symlink_to(tmp_path / "elsewhere")
    assert seinhuis("new", tmp_path)[0] == 2
    assert list(contents(tmp_path)) == [tmp_path / "layout.yaml"]


def test_an_unknown_example_gets_the_likely_one_or_the_list(seinhuis, tmp_path):
    assert seinhuis("new", tmp_path / "x", "--example", "venloo") == (
        2,
        "--example: there is no example venloo; did you mean venlo?\n",
    )
    assert ", ".join(EXAMPLES[-2:]) in seinhuis("new", tmp_path / "x", "--example", "?")[1]
    assert contents(tmp_path) == {}
