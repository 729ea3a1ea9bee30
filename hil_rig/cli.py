"""The rig's subcommands. Each imports what it needs, so that `--help` stays quick."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from firmware_py.cli.arguments import Layout, file_or_example
from firmware_py.cli.progress import working
from firmware_py.cli.services import Services, with_options
from firmware_py.files.examples import find_example
from firmware_py.files.problems import BadInput, Place


def run_scenarios(
    scenarios: Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help="Scenario files (.scn).")],
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every change of state here, as JSON Lines.")
    ] = None,
) -> None:
    """Run scenarios through the controller and both channels, in virtual time.

    Example: seinhuis test scenarios/*.scn
    """
    from hil_rig.scenario.runner import Run
    from hil_rig.scenario.script import read_scripts

    if trace and trace.suffix.lower() in (".scn", ".yaml", ".yml"):
        raise BadInput.at(Place(str(trace), 1), "--trace would overwrite this; name a .jsonl file")
    with working("Reading the scenarios"):
        scripts = read_scripts(scenarios)
    failed = 0
    with ExitStack() as stack:
        try:
            file = stack.enter_context(trace.open("w", encoding="utf-8")) if trace else None
        except OSError as error:
            raise BadInput.at(Place(str(trace), 1), f"cannot write the trace: {error.strerror}") from None
        for number, script in enumerate(scripts, 1):
            with working(f"{number} of {len(scripts)}: {script.path}") as say:
                run = Run(script, file, say)
                failure = run.perform()
            failed += failure is not None
            typer.echo(f"FAILED {failure}" if failure else f"ok     {script.path} ({run.seconds:g} s)")
    typer.echo(f"{len(scripts) - failed} passed, {failed} failed")
    raise typer.Exit(1 if failed else 0)


@with_options(Services)
def demo(
    layout: Annotated[str, file_or_example("[LAYOUT]", "layout", "layouts")] = "demo",
    trains: Annotated[bool, typer.Option(help="Send trains in by themselves.")] = True,
    browser: Annotated[bool, typer.Option(help="From a terminal, open the panel in a browser.")] = True,
    *,
    options: Services,
) -> None:
    """Run the real controller on a simulated railway.

    With no terminal, and neither --port nor --mqtt, it plays a short tour.

    Example: seinhuis demo passing-loop
    """
    import asyncio

    from hil_rig.demo import play

    path = find_example("layouts", layout)
    raise typer.Exit(asyncio.run(play(path, options, with_trains=trains, with_browser=browser)))


def prove(
    layout: Layout,
    wiring: Annotated[
        str | None, typer.Argument(metavar="[WIRING]", help="Needed only if it has points without contacts.")
    ] = None,
    timeout: Annotated[float, typer.Option(min=0, metavar="SECONDS", help="Then it is undecided.")] = 1800,
    cache: Annotated[bool, typer.Option(help="Remember the result, and use a remembered one.")] = True,
    output: Annotated[
        Path, typer.Option(metavar="FOLDER", help="For a counterexample's scenario and waveform.")
    ] = Path(),
) -> None:
    """Prove the safety properties over every reachable state.

    Example: seinhuis prove passing-loop
    """
    from firmware_py.interlocking import compile_plan
    from firmware_py.plan.load import load_plan
    from firmware_py.proof.abc import NoAbc
    from firmware_py.wiring.load import load_wiring
    from hil_rig.proving.command import Proving, Status
    from hil_rig.proving.railway import prove_railway

    path = find_example("layouts", layout)
    with working(f"Compiling {layout}"):
        plan = load_plan(path)
        interlocking = (
            load_wiring(find_example("wiring", wiring), plan).interlocking if wiring else compile_plan(plan)
        )
    try:
        with working(f"Proving {layout}") as say:
            if interlocking.parts:
                status = prove_railway(interlocking, path, output, say, timeout, use_cache=cache)
            else:
                status = Proving(interlocking, path, output, say).run(timeout, use_cache=cache)
    except NoAbc as missing:
        typer.echo(f"{plan.name} is UNDECIDED. {missing}")
        status = Status.UNDECIDED
    raise typer.Exit(status)
