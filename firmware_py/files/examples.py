"""Finds the examples that ship with the package."""

import os
from pathlib import Path

from firmware_py.files.problems import BadInput, Place, hint

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the folder inside the package; in a checkout it lies beside it.
CONFIG = _PACKAGE / "config" if (_PACKAGE / "config").is_dir() else _PACKAGE.parent / "config"


def find_example(folder: str, name: str, beside: Path = Path()) -> Path:
    """The file of this name if there is one, else the shipped example."""
    path = beside / name
    examples = {each.stem: each for each in sorted((CONFIG / folder).glob("*.yaml"))}
    # Path.is_file raises for a name that is too long.
    if os.path.isfile(path) or path.suffix or len(Path(name).parts) > 1:  # noqa: PTH113
        return path
    if name.lower() not in examples:
        raise BadInput.at(Place(str(path), 1), f"no such file or example{hint(name, examples)}")
    return examples[name.lower()]
