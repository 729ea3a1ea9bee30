"""`seinhuis panel`. It imports what it needs when it runs, so that `--help` stays quick."""

from dataclasses import replace
from typing import Annotated

import typer

from firmware_py.cli.arguments import Layout
from firmware_py.cli.monitor import BrokerUrl, CaFile, PasswordFile
from firmware_py.cli.services import PanelOptions, with_options
from firmware_py.files.examples import find_example
from firmware_py.files.problems import BadInput


@with_options(PanelOptions)
def panel(
    layout: Layout,
    url: BrokerUrl,
    name: Annotated[
        str | None,
        typer.Option(
            metavar="CONTROLLER",
            help="If the layout is not divided: its controller's name in topics.",
            show_default="the layout file's",
        ),
    ] = None,
    ca_file: CaFile = None,
    password_file: PasswordFile = None,
    *,
    options: PanelOptions,
) -> None:
    """Show and work a whole railway on one panel, through its controllers' broker, until Ctrl-C.

    Example: seinhuis panel three-posts --mqtt mqtt://localhost --port 8080
    """
    import asyncio

    from firmware_py.cli.main_post import serve_main_post
    from firmware_py.interlocking import compile_plan
    from firmware_py.plan.load import load_plan
    from firmware_py.remote.main_post import MainPost
    from firmware_py.remote.settings import Broker, check_name

    path, broker = find_example("layouts", layout), Broker(url, ca_file, password_file)
    whole = compile_plan(load_plan(path))
    if manual := whole.plan.manual:
        raise BadInput.at(manual.place, "a main post does not work manual block; use run with --port")
    if name is not None and whole.parts:
        raise BadInput.of_option("--name", "the layout names its controllers; leave this out")
    name = path.stem if name is None else name
    for each in whole.parts or [name]:
        check_name("--name", each)
    asyncio.run(
        serve_main_post(whole, MainPost(whole, name, broker), replace(options, port=options.port or 0))
    )
