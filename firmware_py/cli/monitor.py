"""`seinhuis monitor`. It imports what it needs, so that `--help` stays quick."""

import sys
from pathlib import Path
from typing import Annotated

import typer

_NOT_FOUND = 1

BrokerUrl = Annotated[
    str, typer.Option("--mqtt", metavar="URL", help="The broker: mqtt://USER@HOST:PORT, or mqtts://.")
]
CaFile = Annotated[
    Path | None,
    typer.Option("--mqtt-ca", metavar="FILE", help="The authority that signed the broker's certificate."),
]
PasswordFile = Annotated[
    Path | None,
    typer.Option(
        "--mqtt-password-file",
        metavar="FILE",
        help="Holds the password. Without it, SEINHUIS_MQTT_PASSWORD does.",
    ),
]


def monitor(
    url: BrokerUrl,
    controllers: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CONTROLLER]...", help="The controllers to show. With none, all of them."),
    ] = None,
    once: Annotated[bool, typer.Option("--once", help="Print every state as plain lines, and exit.")] = False,
    ca_file: CaFile = None,
    password_file: PasswordFile = None,
) -> None:
    """Show controllers as their MQTT broker knows them, until Ctrl-C.

    Example: seinhuis monitor --mqtt mqtt://localhost
    """
    import asyncio
    from contextlib import suppress

    from firmware_py.remote import display
    from firmware_py.remote.settings import Broker, check_name
    from firmware_py.remote.watch import Watch

    names = controllers or []
    for name in names:
        check_name("CONTROLLER", name)
    watch = Watch(Broker(url, ca_file, password_file), names)
    if not once:
        with suppress(KeyboardInterrupt):
            asyncio.run(display.show_table(watch) if sys.stdout.isatty() else display.show_lines(watch))
        return
    asyncio.run(watch.read_once())
    display.print_lines(watch.lines())
    missing = [name for name in names if name not in watch.posts]
    if missing or not watch.posts:
        which = f" {', '.join(missing)}" if missing else ""
        typer.echo(f"the broker knows no controller{which}; start one with --mqtt and --name", err=True)
        raise typer.Exit(_NOT_FOUND)
