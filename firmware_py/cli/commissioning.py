"""The subcommands that help with wiring. Each imports what it needs, so that `--help` stays quick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from firmware_py.cli.arguments import CONTROLLER, ControllerName, Layout, Output, WiringFile
from firmware_py.cli.progress import working
from firmware_py.files.examples import find_example

if TYPE_CHECKING:
    from firmware_py.commissioning.visits import Faults
    from firmware_py.wiring.model import Wiring

_BOARD_FAILED = 1
_Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace that file if it exists.")]


def wire(
    layout: Layout,
    boards: Annotated[
        list[str],
        typer.Argument(
            metavar="BOARD...", help="NAME=DRIVER,KEY=VALUE,... (NAME= is optional), or a file with boards."
        ),
    ],
    buttons: Annotated[bool, typer.Option("--buttons", help="Add the desk's buttons and keys.")] = False,
    lamps: Annotated[bool, typer.Option("--lamps", help="Add the desk's lamps and buzzers.")] = False,
    controller: ControllerName = None,
    output: Output = None,
    overwrite: _Overwrite = False,
) -> None:
    """Write a wiring file for a layout and some boards.

    Example: seinhuis wire stub gpio relays=mcp23017,address=0x20,outputs.active=low -o wiring.yaml
    """
    from firmware_py.commissioning.board_list import boards_given
    from firmware_py.commissioning.saving import checked
    from firmware_py.commissioning.writing import Terminals, wiring_text
    from firmware_py.plan.load import load_plan

    with working(f"Wiring {layout}"):
        whole = load_plan(find_example("layouts", layout))
        plan = whole.part(controller, CONTROLLER)
        groups = Terminals(plan)
        wanted = groups.vital.union(groups.buttons if buttons else (), groups.lamps if lamps else ())
        text = wiring_text(plan, boards_given(boards), wanted)
        checked(text, whole)
    _deliver(text, output, overwrite)


def terminals(
    layout: Layout,
    wiring: WiringFile,
    as_csv: Annotated[bool, typer.Option("--csv", help="As CSV.")] = False,
    as_html: Annotated[bool, typer.Option("--html", help="As a page to print.")] = False,
    output: Output = None,
    overwrite: _Overwrite = False,
) -> None:
    """Print what is wired to each pin of each board.

    Example: seinhuis terminals demo demo --html -o terminals.html
    """
    from firmware_py.commissioning import terminal_list

    if as_csv and as_html:
        raise typer.BadParameter("give either --csv or --html, not both")
    suffix = output.suffix.lower() if output else ""
    form = ".csv" if as_csv else ".html" if as_html else suffix
    render = {".csv": terminal_list.as_csv, ".html": terminal_list.as_html}.get(form, terminal_list.as_text)
    _deliver(render(loaded(layout, wiring)), output, overwrite)


def probe(
    files: Annotated[
        list[str],
        typer.Argument(metavar="[LAYOUT] WIRING", help="A wiring file, or a file that has only its boards."),
    ],
) -> None:
    """List the boards of a wiring file that answer. Moves no output.

    Example: seinhuis probe first-bench
    """
    from firmware_py.commissioning import visits

    if len(files) > 2:
        raise typer.BadParameter("give a wiring file, with or without its layout")
    if len(files) == 2:
        loaded(*files)
    report(visits.probe(find_example("wiring", files[-1])), "answers", "DOES NOT ANSWER")


def io(layout: Layout, wiring: WiringFile) -> None:
    """Show all inputs live and work one output at a time, with no interlocking.

    Example: seinhuis io first-signal first-bench
    """
    from firmware_py.commissioning.dialogue import converse

    if not converse(loaded(layout, wiring)):
        raise typer.Exit(_BOARD_FAILED)


def loaded(layout: str, wiring: str) -> "Wiring":
    from firmware_py.plan.load import load_plan
    from firmware_py.wiring.load import load_wiring

    with working(f"Compiling {layout}"):
        return load_wiring(find_example("wiring", wiring), load_plan(find_example("layouts", layout)))


def report(faults: "Faults", good: str, bad: str) -> None:
    from firmware_py.commissioning.terminal_list import aligned, whereabouts

    rows = [(each.name, whereabouts(each), f"{bad}: {why}" if why else good) for each, why in faults.items()]
    typer.echo("\n".join(aligned(rows)))
    if any(faults.values()):
        raise typer.Exit(_BOARD_FAILED)


def _deliver(text: str, output: Path | None, overwrite: bool) -> None:
    from firmware_py.commissioning.saving import save_text

    if output is None:
        # As bytes, since these files are UTF-8 whatever the terminal uses.
        typer.echo(text.encode(), nl=False)
    else:
        save_text(text, output, overwrite=overwrite)
        typer.echo(f"Wrote {output}.")
