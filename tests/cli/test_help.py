"""Each command's help, its example, and its row in the manual."""

import re
import shlex
from pathlib import Path

import pytest

from firmware_py.files.examples import find_example
from tests.cli.commands import ALL, COMMANDS

PAGE = (Path(__file__).parents[2] / "docs" / "cli.md").read_text(encoding="utf-8")
FOLDERS = {"layout": "layouts", "wiring": "wiring", "example": "layouts"}
# The others need boards, a broker or a recording, take long, or run until they are stopped.
RUN = ["new", "check", "draw", "routes", "circuits", "test", "wire", "terminals", "unit"]
RUN += ["rig wire", "rig faster", "rig commission"]


def example_of(words):
    """As the shell would pass it on, without the program's name."""
    typed = shlex.split(ALL[words].epilog.partition("|")[0])
    assert " ".join(typed).startswith(words)
    return [str(each) for word in typed[1:] for each in ("*" in word and sorted(Path().glob(word))) or [word]]


@pytest.mark.parametrize("words", ALL)
def test_help_ends_with_an_example_that_parses(seinhuis, monkeypatch, words):
    monkeypatch.setenv("FORCE_COLOR", "1")
    status, printed = seinhuis(*words.split()[1:], "--help")
    assert status == 0
    assert printed.endswith(f"\nExample:\n  {ALL[words].epilog}\n")
    assert not re.search("\x1b|<str>|<Path>", printed)
    called, rest = "seinhuis", example_of(words)
    while called not in COMMANDS:
        called += f" {rest.pop(0)}"
    given = COMMANDS[called].make_context(called, rest).params
    for name, folder in FOLDERS.items():
        assert not given.get(name) or find_example(folder, given[name]).is_file()


def test_the_examples_run_in_a_new_project(seinhuis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert seinhuis("new", ".", "--example", "first-signal")[0] == 0
    Path("wiring.yaml").unlink()
    for name in RUN:
        status, printed = seinhuis(*example_of(f"seinhuis {name}"))
        assert status == 0, printed


def test_a_misspelt_command_gets_the_likely_one(seinhuis):
    status, printed = seinhuis("chek", "demo")
    assert status == 2
    assert "'check'" in printed


def rows():
    cells = (line.split("|")[1:] for line in PAGE.splitlines() if line.startswith("| [`"))
    return {re.search("`(.*)`", row[0])[1]: row for row in cells}


def options(command, group=None):
    return {
        name
        for each in command.params
        if each.param_type_name == "option" and each.rich_help_panel == group
        for name in (each.secondary_opts or each.opts)
        if name.startswith("--")
    }


def test_the_manual_lists_every_command_with_its_arguments_and_options():
    expected = {}
    for words, command in COMMANDS.items():
        usage = " ".join([*words.split()[1:], *command.collect_usage_pieces(None)[1:]])
        groups = {each.rich_help_panel.lower() for each in command.params if each.rich_help_panel}
        expected[usage] = options(command) | groups
    listed = {usage: set(re.findall(r"(?:--)?\w[\w-]*", row[2].lower())) for usage, row in rows().items()}
    assert list(listed.items()) == list(expected.items())
    for group in ("Panel", "MQTT", "Recorder"):
        (row,) = re.findall(rf"(?m)^\| \[{group}\].*", PAGE)
        assert set(re.findall(r"--[\w-]+", row)) == options(COMMANDS["seinhuis run"], group)


@pytest.mark.parametrize("words", COMMANDS)
def test_bad_input_ends_with_status_2(seinhuis, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    assert seinhuis(*words.split()[1:], "--no-such-option")[0] == 2
    if "layout" in (each.name for each in COMMANDS[words].params):
        typed = example_of(words)
        typed[words.count(" ")] = "missing.yaml"
        status, printed = seinhuis(*typed)
        assert (status, printed.partition(" ")[0]) == (2, "missing.yaml:1:")
