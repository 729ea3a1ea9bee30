"""`seinhuis rig`. Each subcommand imports what it needs, so that `--help` stays quick."""

import os
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from firmware_py.cli.arguments import Layout, WiringFile, file_or_example
from firmware_py.cli.progress import working
from firmware_py.files.examples import CONFIG, find_example
from firmware_py.files.problems import BadInput, Place

if TYPE_CHECKING:
    from hil_rig.hil.self_test import SelfTest

rig = typer.Typer(no_args_is_help=True)

_Rig = Annotated[str, file_or_example("RIG", "rig", "rigs")]
_Speed = Annotated[float, typer.Option(metavar="FACTOR", help="So many times faster than life.")]
_Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the results here, as JUnit XML.")]
_Vcd = Annotated[Path | None, typer.Option(metavar="FILE", help="Write every wire here, as a waveform.")]
_Relays = Annotated[bool, typer.Option("--relays", help="The rig stands behind real heartbeat relays.")]
_Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="Where to save it.")]
_Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace what is there.")]
_Patience = Annotated[
    float, typer.Option(min=0, metavar="SECONDS", help="How long to wait for the other end.")
]


@rig.callback()
def _end_in_good_order(context: typer.Context) -> None:
    """Test a whole installation from outside, over its wires.

    Example: seinhuis rig bench
    """
    # As Ctrl-C does, so that no output is left on and no emulated controller is left running.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    context.call_on_close(lambda: signal.signal(signal.SIGTERM, before))


@rig.command()
def bench(
    scenarios: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SCENARIO]...", help="All of one layout.", show_default="an example"),
    ] = None,
    driver: Annotated[str, typer.Option(metavar="NAME", help="The controller's boards.")] = "mcp23017",
    speed: _Speed = 10,
    relays: _Relays = False,
    junit: _Junit = None,
    vcd: _Vcd = None,
) -> None:
    """Try the rig with no hardware: a real seinhuis run, on emulated boards.

    Example: seinhuis rig bench --driver modbus-rtu
    """
    from hil_rig.hil.running import Proceedings
    from hil_rig.scenario.script import read_scripts

    scripts = read_scripts(scenarios or [CONFIG / "scenarios" / "rig-tour.scn"])
    proceedings = Proceedings(typer.echo)
    with proceedings.saved(junit, vcd):
        proceedings.on_a_bench(scripts, driver.lower(), speed, relays=relays)
    raise typer.Exit(1 if proceedings.failures else 0)


@rig.command()
def wire(
    layout: Layout,
    wiring: WiringFile,
    boards: Annotated[list[str], typer.Argument(metavar="BOARD...", help="The rig's, as for seinhuis wire.")],
    output: _Output,
    relays: _Relays = False,
    overwrite: _Overwrite = False,
) -> None:
    """Write a rig file that meets every terminal of a wiring.

    Example: seinhuis rig wire first-signal first-signal mcp23017,address=0x20 -o rig.yaml
    """
    from firmware_py.commissioning.board_list import boards_given
    from firmware_py.commissioning.saving import save_text
    from firmware_py.wiring.load import load_wiring
    from hil_rig.hil.layouts import load_for_the_rig
    from hil_rig.hil.rig_writer import rig_text

    wired = load_wiring(find_example("wiring", wiring), load_for_the_rig(find_example("layouts", layout)))
    save_text(
        rig_text(wired, boards_given(boards), relays=relays, power_cut=False), output, overwrite=overwrite
    )
    typer.echo(f"Wrote {output}.")


@rig.command()
def echo(layout: Layout, wiring: WiringFile, relays: _Relays = False, patience: _Patience = 120) -> None:
    """The controller's end of the self-test. It works every output, so take the railway off first.

    Example: seinhuis rig echo first-signal first-signal
    """
    from firmware_py.wiring.load import load_wiring
    from hil_rig.hil.layouts import load_for_the_rig
    from hil_rig.hil.self_test import SelfTest

    wired = load_wiring(find_example("wiring", wiring), load_for_the_rig(find_example("layouts", layout)))
    _self_test(SelfTest.at_the_controller(wired, beats=relays), patience, "controller", "rig self-test")


@rig.command("self-test")
def self_test(layout: Layout, rig_file: _Rig, patience: _Patience = 120) -> None:
    """Find open, crossed and shorted wires, with seinhuis rig echo at the other end.

    Example: seinhuis rig self-test first-signal first-signal
    """
    from firmware_py.interlocking import compile_plan
    from hil_rig.hil.layouts import load_for_the_rig
    from hil_rig.hil.rig_file import load_rig_file
    from hil_rig.hil.self_test import SelfTest

    interlocking = compile_plan(load_for_the_rig(find_example("layouts", layout)))
    loaded = load_rig_file(find_example("rigs", rig_file), interlocking)
    _self_test(SelfTest.at_the_rig(loaded, interlocking), patience, "rig", "rig echo")


def _self_test(test: "SelfTest", patience: float, end: str, other: str) -> None:
    typer.echo(f"Calling; start seinhuis {other} at the other end. Then it takes {test.seconds:.0f} s.")
    with working("Testing the wires"):
        faults = test.run(patience)
    verdict = "has faults" if faults else "is sound"
    typer.echo("\n".join([*faults, f"What leads to the {end} {verdict}. The other end judges the rest."]))
    raise typer.Exit(1 if faults else 0)


@rig.command()
def faster(layout: Layout, speed: _Speed, output: _Output, overwrite: _Overwrite = False) -> None:
    """Write the copy of a layout that the controller runs while the rig has this --speed.

    Example: seinhuis rig faster passing-loop --speed 10 -o fast.yaml
    """
    from firmware_py.commissioning.saving import save_text
    from hil_rig.hil.speed import faster_layout

    path = find_example("layouts", layout)
    text = faster_layout(path, speed)
    if output.exists() and output.samefile(path):
        raise BadInput.at(Place(str(output), 1), "this is the layout itself; name another file")
    save_text(text, output, overwrite=overwrite)
    typer.echo(f"Wrote {output}.")


@rig.command()
def commission(
    layout: Layout,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="For the scenarios.")],
    overwrite: _Overwrite = False,
) -> None:
    """Write scenarios that set each route and break each of its conditions in turn.

    Example: seinhuis rig commission passing-loop -o commissioning
    """
    from firmware_py.commissioning.saving import save_text
    from firmware_py.interlocking import compile_plan
    from hil_rig.hil.commissioning import commissioning_tests
    from hil_rig.hil.layouts import load_for_the_rig

    path = find_example("layouts", layout)
    interlocking = compile_plan(load_for_the_rig(path))
    named = os.path.relpath(path.resolve(), output.resolve()) if path == Path(layout) else layout
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput.at(Place(str(output), 1), f"cannot make this folder: {error.strerror}") from None
    count = 0
    with working(f"Writing scenarios in {output}"):
        for name, text in commissioning_tests(interlocking, named):
            save_text(text, output / name, overwrite=overwrite)
            count += 1
    typer.echo(f"Wrote {count} scenario{'s' * (count != 1)} in {output}.")


@rig.command("test")
def run_scenarios(
    rig_file: _Rig,
    scenarios: Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help="All of one layout.")],
    speed: _Speed = 1,
    junit: _Junit = None,
    vcd: _Vcd = None,
) -> None:
    """Run scenarios in real time, against a controller at the other end of the wires.

    Example: seinhuis rig test rig.yaml commissioning/*.scn --junit results.xml
    """
    from hil_rig.hil.running import Proceedings
    from hil_rig.hil.session import Session
    from hil_rig.scenario.script import read_scripts

    scripts = read_scripts(scenarios)
    session = Session(scripts[0].layout, find_example("rigs", rig_file), speed)
    session.check(scripts)
    proceedings = Proceedings(typer.echo)
    with proceedings.saved(junit, vcd):
        proceedings.perform(session, scripts)
    raise typer.Exit(1 if proceedings.failures else 0)
