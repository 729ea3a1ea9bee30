"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from firmware_py.cli.completion import examples_in
from firmware_py.files.problems import Place


def file_or_example(metavar: str, noun: str, folder: str) -> Any:
    return typer.Argument(
        metavar=metavar,
        help=f"A {noun} file, or the name of a shipped example.",
        autocompletion=examples_in(folder),
    )


Layout = Annotated[str, file_or_example("LAYOUT", "layout", "layouts")]
WiringFile = Annotated[str, file_or_example("WIRING", "wiring", "wiring")]
ControllerName = Annotated[
    str | None, typer.Option("--controller", metavar="NAME", help="Whose part of a divided layout.")
]
CONTROLLER = Place("--controller", 0)
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Where to save it.", show_default="standard output"),
]
