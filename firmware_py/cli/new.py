"""`seinhuis new`. It imports what it needs when it runs, so that `--help` stays quick."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from firmware_py.cli.completion import examples_in


def new(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="It is made if it does not exist.")],
    example: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="The shipped layout to start from.", autocompletion=examples_in("layouts")
        ),
    ] = "demo",
) -> None:
    """Start a project from an example. Overwrites nothing.

    Example: seinhuis new my-railway --example passing-loop
    """
    from firmware_py.commissioning.project import LAYOUT, SCENARIOS, WIRING, project_files, write_project

    files = project_files(example)
    write_project(files, folder)
    wired = f" {WIRING}" * (WIRING in files)
    steps = {
        f"demo {LAYOUT}": "run it; saving the layout reloads it",
        f"check {LAYOUT}{wired}": "find the mistakes",
        f"draw {LAYOUT} -o plan.svg": "draw the track plan",
        f"test {SCENARIOS}/*.scn": "run the scenarios",
        f"prove {LAYOUT}": "prove it safe",
    }
    typer.echo(f"Started {folder} from the example {example}. Next:\n\n  cd {shlex.quote(str(folder))}")
    for command, purpose in steps.items():
        typer.echo(f"  seinhuis {command:<{max(map(len, steps))}}  # {purpose}")
