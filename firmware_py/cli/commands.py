"""The controller's own subcommands. Each imports what it needs, so that `--help` stays quick."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from firmware_py.cli.arguments import CONTROLLER, ControllerName, Layout, Output, WiringFile, file_or_example
from firmware_py.cli.progress import working
from firmware_py.cli.services import Services, with_options
from firmware_py.files.examples import find_example
from firmware_py.files.problems import Place, Report, hint

if TYPE_CHECKING:
    from firmware_py.interlocking import Interlocking


def check(
    layout: Layout,
    wiring: Annotated[str | None, file_or_example("[WIRING]", "wiring", "wiring")] = None,
    flanks: Annotated[
        bool, typer.Option("--flanks", help="Also list the open flanks that no required point can close.")
    ] = False,
) -> None:
    """Report every error and warning in a layout, and in its wiring.

    Example: seinhuis check passing-loop
    """
    from firmware_py.interlocking import compile_plan
    from firmware_py.plan.flanks import about_flanks
    from firmware_py.plan.load import load_plan
    from firmware_py.wiring.load import load_wiring

    with working(f"Reading {layout}"):
        plan = load_plan(find_example("layouts", layout))
        remarks = [*plan.warnings, *about_flanks(plan, in_full=flanks)]
    for remark in remarks:
        typer.echo(remark)
    with working(f"Compiling {layout}"):
        wired = load_wiring(find_example("wiring", wiring), plan) if wiring else None
        parts = [wired.interlocking] if wired else list(map(compile_plan, plan.parts.values() or [plan]))
    for notice in wired.notices if wired else ():
        typer.echo(notice)
    for each in parts:
        typer.echo(f"{each.plan.name} is in order: {_contents(each)}.")


def _contents(interlocking: "Interlocking") -> str:
    plan = interlocking.plan
    counts = {
        "section": sum(not section.is_far for section in plan.sections.values()),
        "signal": len(plan.signals),
        "point": len(plan.point_ends),
        "line": len(plan.manual.lines if plan.manual else plan.lines),
        "lever": len(plan.manual.levers) if plan.manual else 0,
        "siding": len(plan.sidings),
        "crossing": len(plan.crossings),
        "software relay": len(interlocking.netlist.relays),
        "neighbour": len(plan.neighbours),
    }
    return ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items() if count)


def draw(layout: Layout, output: Output = None) -> None:
    """Draw the track plan as SVG.

    Example: seinhuis draw passing-loop -o plan.svg
    """
    from firmware_py.panel.schematic.printed import print_plan
    from firmware_py.plan.load import load_plan

    path = find_example("layouts", layout)
    with working(f"Drawing {layout}"):
        drawing = print_plan(load_plan(path))
    _deliver(drawing, output, path)


def _deliver(drawing: bytes, output: Path | None, layout: Path) -> None:
    from firmware_py.drawing.saving import save

    if output is None:
        # As bytes, since the document declares UTF-8 whatever the terminal uses.
        typer.echo(drawing, nl=False)
    else:
        save(drawing, output, layout)
        typer.echo(f"Wrote {output}.")


def routes(
    layout: Layout,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print it as CSV.")] = False,
    most: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, max=10**9, help="List at most N ways between two ends, the best first."
        ),
    ] = None,
) -> None:
    """Print the locking table: every way from each signal to its next end.

    Example: seinhuis routes passing-loop
    """
    from firmware_py.drawing import table
    from firmware_py.plan.load import load_plan
    from firmware_py.plan.routes import check_listable, locking_table

    if as_json and as_csv:
        raise typer.BadParameter("give either --json or --csv, not both")
    render = table.as_json if as_json else table.as_csv if as_csv else table.as_text
    with working(f"Reading {layout}"):
        plan = load_plan(find_example("layouts", layout))
        if most is None:
            check_listable(plan, "give --most N to list the first N of them")
    sys.stdout.writelines(render(table.of_levers(plan.manual) if plan.manual else locking_table(plan, most)))


def circuits(
    layout: Layout,
    relays: Annotated[
        list[str] | None,
        typer.Argument(metavar="[RELAY]...", help="The relays to draw. With none, the whole book."),
    ] = None,
    output: Output = None,
    checks: Annotated[
        bool, typer.Option("--checks", help="Add the check.* relays of the safety properties to the book.")
    ] = False,
    controller: ControllerName = None,
) -> None:
    """Draw the circuits of some relays, or the book of a whole layout, as SVG.

    Example: seinhuis circuits passing-loop 2ASR --output 2ASR.svg
    """
    from firmware_py.drawing.book import book, excerpt
    from firmware_py.drawing.svg import to_svg
    from firmware_py.interlocking import compile_plan
    from firmware_py.plan.load import load_plan

    path = find_example("layouts", layout)
    with working(f"Compiling {layout}"):
        interlocking = compile_plan(load_plan(path).part(controller, CONTROLLER))
    known = interlocking.netlist.by_name
    report = Report()
    for name in relays or ():
        if name not in known:
            report.error(Place(str(path), 1), f"there is no relay {name}{hint(name, known)}")
    report.raise_errors()
    with working(f"Drawing {layout}"):
        named = [known[name] for name in relays or ()]
        drawing = to_svg(excerpt(interlocking, named) if named else book(interlocking, checks))
    _deliver(drawing, output, path)


@with_options(Services)
def run(
    layout: Layout,
    wiring: WiringFile,
    state: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER",
            help="Where a trip and the recordings are kept.",
            show_default="~/.local/state/seinhuis",
        ),
    ] = None,
    link_key_file: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The key of a divided layout. Or set SEINHUIS_LINK_KEY."),
    ] = None,
    *,
    options: Services,
) -> None:
    """Run a layout on real boards, until Ctrl-C.

    Example: seinhuis run first-signal first-signal
    """
    import asyncio

    from firmware_py.cli.serving import served
    from firmware_py.commissioning.last_start import LastStart
    from firmware_py.runtime.console import printed_log
    from firmware_py.runtime.latch import default_state_directory, suffix_of
    from firmware_py.runtime.locks import bus_locks
    from firmware_py.runtime.service import prepare, serve

    with printed_log():
        path, state = find_example("layouts", layout), state or default_state_directory()
        wiring_file = find_example("wiring", wiring)
        runtime = prepare(path, wiring_file, state, link_key_file)
        stem = path.stem + suffix_of(runtime.controller.plan.controller)
        options = replace(options, record=options.record or state / "recordings" / stem)
        with bus_locks(runtime.wiring.boards):
            LastStart(state, path, wiring_file).keep()
            asyncio.run(
                serve(runtime, lambda console: served(runtime.running(), runtime, console, path, options))
            )
