"""The `seinhuis` command. Other packages add subcommands through the entry points `seinhuis.commands`."""

import io
import sys

import typer

from firmware_py.cli.catalogue import command_line
from firmware_py.files.problems import BadInput

BAD_INPUT = 2


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name may have letters that the locale lacks.
    words = sys.argv[1:] if arguments is None else arguments
    try:
        command_line(words[0] if words else None).main(arguments, prog_name="seinhuis")
    except BadInput as bad:
        typer.echo(bad, err=True)
        sys.exit(BAD_INPUT)
