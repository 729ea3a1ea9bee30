"""Finds the subcommands. Only the one asked for is imported, and it imports what it needs."""

from importlib import import_module
from typing import Annotated, Any

import typer

from firmware_py.cli.help import Command, Group

# As a newcomer needs them, each with its module. One without comes from an entry point.
_COMMANDS = {
    "demo": None,
    "new": "new",
    "check": "commands",
    "draw": "commands",
    "routes": "commands",
    "circuits": "commands",
    "test": None,
    "prove": None,
    "wire": "commissioning",
    "terminals": "commissioning",
    "probe": "commissioning",
    "io": "commissioning",
    "run": "commands",
    "safe": "unattended",
    "unit": "unattended",
    "panel": "panel",
    "monitor": "monitor",
    "replay": "replay",
}


def command_line(asked: str | None = None) -> Any:
    """Click's tree of commands: with only `asked` if that is one, or else with all."""
    # Rich would take longer to import than all the rest, and plain help has no colour to leave out.
    app = typer.Typer(cls=Group, no_args_is_help=True, rich_markup_mode=None)
    app.callback()(_options)
    for name, command in _load(asked).items():
        if isinstance(command, typer.Typer):
            for each in command.registered_commands:
                each.cls = Command
            app.add_typer(command, name=name, cls=Group)
        else:
            app.command(name, cls=Command)(command)
    return typer.main.get_command(app)


def _load(asked: str | None) -> dict[str, Any]:
    if asked == "--version":
        return {}
    if asked and _COMMANDS.get(asked):
        return {asked: _own(asked)}
    from importlib.metadata import entry_points

    added = {entry.name: entry for entry in entry_points(group="seinhuis.commands")}
    own = [name for name, module in _COMMANDS.items() if module or name in added]
    names = [asked] if asked in added else [*own, *sorted(added.keys() - own)]
    return {name: _own(name) if _COMMANDS.get(name) else added[name].load() for name in names}


def _own(name: str) -> Any:
    return getattr(import_module(f"{__package__}.{_COMMANDS[name]}"), name)


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"seinhuis {version('seinhuis')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Dutch relay interlocking for model railways and benches.

    Example: seinhuis demo
    """
