"""The `seinhuis` command. Other packages add subcommands through the entry points `seinhuis.commands`."""

import sys
from collections.abc import Callable
from importlib.metadata import entry_points, version
from typing import Annotated

import typer

from firmware_py.cli import commands, commissioning
from firmware_py.cli.monitor import monitor
from firmware_py.cli.panel import panel
from firmware_py.cli.replay import replay
from firmware_py.cli.unattended import safe, unit
from firmware_py.files.problems import BadInput

BAD_INPUT = 2
# As a newcomer needs them. `--help` lists any others after these.
_ORDER = (
    "demo",
    "check",
    "routes",
    "circuits",
    "test",
    "prove",
    "wire",
    "terminals",
    "probe",
    "io",
    "run",
    "safe",
    "unit",
    "panel",
    "monitor",
    "replay",
)


def _version(asked: bool) -> None:
    if asked:
        typer.echo(f"seinhuis {version('seinhuis')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Dutch relay interlocking for model railways and benches. Try: seinhuis demo"""


def main(arguments: list[str] | None = None) -> None:
    app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, add_completion=False)
    app.callback()(_options)
    own = (commands.check, commands.routes, commands.circuits, commands.run, panel, monitor, replay)
    helping = (commissioning.wire, commissioning.terminals, commissioning.probe, commissioning.io)
    found: dict[str, Callable[..., None]] = {each.__name__: each for each in (*own, *helping, safe, unit)}
    found |= {entry.name: entry.load() for entry in entry_points(group="seinhuis.commands")}
    for name in [name for name in _ORDER if name in found] + sorted(found.keys() - _ORDER):
        if isinstance(command := found[name], typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    try:
        app(arguments, prog_name="seinhuis")
    except BadInput as bad:
        typer.echo(bad, err=True)
        sys.exit(BAD_INPUT)
