"""A new project: an example's layout, wiring and scenarios, and the schemas by which an editor knows them."""

import os
import re
from contextlib import ExitStack
from pathlib import Path

from firmware_py.controller.language import quoted
from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import BadInput, Place, Report, hint
from firmware_py.plan.load import load_plan

LAYOUT, WIRING, SCENARIOS = "layout.yaml", "wiring.yaml", "scenarios"
_SCHEMAS = "schemas"
_OWN_LAYOUT = f"layout ../{LAYOUT}"


def project_files(example: str) -> dict[str, str]:
    """The text of each, by its path in the project. Raises BadInput."""
    layouts = {path.stem: path for path in sorted((CONFIG / "layouts").glob("*.yaml"))}
    if (name := example.lower()) not in layouts:
        cure = hint(name, layouts) or f"; choose from {', '.join(layouts)}"
        raise BadInput.of_option("--example", f"there is no example {example}{cure}")
    scenarios = _scenarios_of(name) or {f"{SCENARIOS}/at-rest.scn": _at_rest(layouts[name])}
    # A layout's own story is among its scenarios.
    layout = re.sub(r"\bdemo: ([\w-]+)", rf"demo: {SCENARIOS}/\1.scn", _read(layouts[name]))
    files = {LAYOUT: _with_schema("layout", layout)}
    if (wiring := CONFIG / "wiring" / f"{name}.yaml").is_file():
        files[WIRING] = _with_schema("wiring", _read(wiring))
    schemas = {f"{_SCHEMAS}/{path.name}": _read(path) for path in sorted((CONFIG / "schemas").glob("*.json"))}
    return files | scenarios | schemas


def write_project(files: dict[str, str], folder: Path) -> None:
    """All of them or none. Raises BadInput."""
    report = Report()
    for path in filter(os.path.lexists, (folder / name for name in files)):
        report.error(Place(str(path), 1), "this file exists and is left alone; choose another folder")
    report.raise_errors()
    try:
        with ExitStack() as undo:
            for name, text in files.items():
                _create(folder / name, text, undo)
            undo.pop_all()
    except OSError as error:
        place = Place(str(error.filename or folder), 1)
        cause = "it is no folder" if isinstance(error, NotADirectoryError) else error.strerror
        raise BadInput.at(place, f"cannot write the project here: {cause}") from None


def _create(path: Path, text: str, undo: ExitStack) -> None:
    for folder in reversed(path.parents):
        if not folder.exists():
            folder.mkdir()
            undo.callback(folder.rmdir)
        elif not folder.is_dir():
            raise NotADirectoryError(0, "", str(folder))
    with path.open("x", encoding="utf-8") as file:
        undo.callback(path.unlink)
        file.write(text)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _with_schema(kind: str, text: str) -> str:
    own = re.sub(r"(?m)^# yaml-language-server:.*\n", "", text)
    return f"# yaml-language-server: $schema={_SCHEMAS}/{kind}.json\n{own}"


def _scenarios_of(example: str) -> dict[str, str]:
    line = re.compile(rf"(?m)^layout (\.\./layouts/)?{re.escape(example)}(\.yaml)?$")
    texts = {path.name: _read(path) for path in sorted((CONFIG / "scenarios").glob("*.scn"))}
    return {
        f"{SCENARIOS}/{name}": line.sub(_OWN_LAYOUT, text)
        for name, text in texts.items()
        if line.search(text)
    }


def _at_rest(layout: Path) -> str:
    reds = (f"expect signal {quoted(signal.name)} red" for signal in load_plan(layout).entrances)
    heading = "# No route is set yet. Go on with commands such as: route FROM TO, occupy SECTION, wait 3."
    return "\n".join([heading, _OWN_LAYOUT, "expect controller running", *reds, ""])
