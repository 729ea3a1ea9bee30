"""The subcommands for systemd. Each imports what it needs, so that `--help` stays quick."""

from pathlib import Path
from typing import Annotated

import typer

from firmware_py.cli.arguments import Layout, WiringFile
from firmware_py.cli.commissioning import loaded, report
from firmware_py.files.examples import CONFIG, find_example
from firmware_py.files.problems import BadInput


def safe(
    layout: Layout,
    wiring: WiringFile,
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="As it was given to run.", show_default="~/.local/state/seinhuis"
        ),
    ] = None,
    edited: Annotated[
        bool, typer.Option("--edited", help="Use the files as they are, and not as run last read them.")
    ] = False,
) -> None:
    """Put the reds on and all else off, on every board that can be reached.

    Example: seinhuis safe first-signal first-bench
    """
    from firmware_py.commissioning.last_start import LastStart
    from firmware_py.commissioning.visits import make_safe
    from firmware_py.runtime.latch import default_state_directory

    files = find_example("layouts", layout), find_example("wiring", wiring)
    start, wired = LastStart(state or default_state_directory(), *files), None
    if start.differs and not edited:
        try:
            wired = loaded(str(start.layout), str(start.wiring))
            typer.echo("The files have changed since the last start, so its copies are used; see --edited.")
        except BadInput as bad:
            typer.echo(f"The last start's copies cannot be used:\n{bad}", err=True)
    report(make_safe(wired or loaded(layout, wiring)), "safe", "NOT MADE SAFE")


def unit() -> None:
    """Print the systemd unit that runs the controller from boot.

    Example: seinhuis unit | sudo tee /etc/systemd/system/seinhuis.service
    """
    typer.echo((CONFIG / "systemd" / "seinhuis.service").read_text(encoding="utf-8"), nl=False)
