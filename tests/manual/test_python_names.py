"""The page of public Python names has them all, as the code has them, and no others."""

import ast
import inspect
import re
import tomllib

from boards import board
from hil_rig import emulators
from hil_rig.hil.fixture import Rig
from hil_rig.hil.measures import Flash, TimeToRed
from tests.manual.pages import ROOT, chapter, code_in, column

# Between a chip and its bus.
INTERNAL = {"transfer"}


def spelt(name, member):
    if not (inspect.isfunction(member) or inspect.isclass(member)):
        return name
    return f"{name}({', '.join(each for each in inspect.signature(member).parameters if each != 'self')})"


def members(kind):
    public = {name for name in dir(kind) if not name.startswith("_")} - INTERNAL
    return {name: spelt(name, getattr(kind, name)) for name in public}


def test_the_fixture():
    text = chapter("python", "`seinhuis_rig`")
    assert code_in(*column(text, "Method")) == set(members(Rig).values())
    fields = [re.findall(r"`(\w+)`", cell) for cell in column(text, "Does") if "each with" in cell]
    assert fields == [list(Flash._fields), list(TimeToRed._fields)]


def test_the_emulators():
    text = chapter("python", "`hil_rig.emulators`")
    exported = {name: getattr(emulators, name) for name in emulators.__all__}
    assert code_in(*column(text, "Name")) == {spelt(*each) for each in exported.items()}
    methods = {each for kind in exported.values() if inspect.isclass(kind) for each in members(kind).values()}
    listed = code_in(*column(text, "Is"), *column(text, "Every chip's"))
    assert {each for each in listed if "(" in each} == methods


def test_the_board():
    text = chapter("python", "`boards.board`")
    body = ast.parse(inspect.getsource(board)).body
    defined = {node.name for node in body if isinstance(node, ast.ClassDef | ast.FunctionDef)}
    defined |= {node.targets[0].id for node in body if isinstance(node, ast.Assign)}
    assert code_in(*column(text, "Name")) == {name for name in defined if not name.startswith("_")}
    given = members(board.Board)
    required = {given.pop(name) for name in board.Board.__abstractmethods__ - {"__init__"}}
    required |= board.Board.__annotations__.keys() - given.keys()
    assert list(map(code_in, column(text, "These members of `Board`"))) == [required, set(given.values())]


def test_the_entry_points():
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["entry-points"]
    assert code_in(*column(chapter("python", "Entry points"), "Group")) == groups.keys() - {"pytest11"}
