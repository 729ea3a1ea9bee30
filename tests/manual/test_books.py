"""The table of the books' chapters names what exists, and leaves no circuit out."""

from firmware_py.files.examples import CONFIG
from tests.manual.pages import ROOT, code_in, column, page

PACKAGE = ROOT / "firmware_py"


def test_the_modules_exist_and_every_circuit_is_named():
    named = code_in(*column(page("books"), "Modules"))
    circuits = {path.stem for path in (PACKAGE / "circuits").glob("[!_]*.py")}
    assert {name for name in named if "." not in name} == circuits
    assert [
        name for name in named - circuits if not (PACKAGE / f"{name.replace('.', '/')}.py").is_file()
    ] == []


def test_the_scenarios_exist():
    patterns = code_in(*column(page("books"), "Scenarios"))
    assert len(patterns) > 50
    assert [each for each in patterns if not any((CONFIG / "scenarios").glob(f"{each}.scn"))] == []


def test_a_chapter_has_a_module_or_says_that_it_is_not_built():
    text = page("books").partition("## In no book")[0]
    rows = zip(*(column(text, heading) for heading in ("Chapter", "Modules", "Not built")), strict=True)
    assert [chapter for chapter, modules, unbuilt in rows if not modules and not unbuilt] == []
