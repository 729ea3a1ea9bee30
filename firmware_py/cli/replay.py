"""`seinhuis replay`. It imports what it needs when it runs, so that `--help` stays quick."""

import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from firmware_py.cli.progress import working
from firmware_py.cli.services import PanelOptions, refuse_without, with_options
from firmware_py.files.problems import BadInput

if TYPE_CHECKING:
    from firmware_py.recorder.playback import Playback

_MISMATCH = 1


@with_options(PanelOptions)
def replay(
    recording: Annotated[
        Path, typer.Argument(metavar="RECORDING", help="A recorder's folder, or the segment to begin with.")
    ],
    vcd: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every relay and output here, as a waveform.")
    ] = None,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a scenario here, with the layout beside it.")
    ] = None,
    start: Annotated[float, typer.Option("--from", metavar="SECONDS", help="Where to begin.")] = 0,
    end: Annotated[
        float | None, typer.Option("--to", metavar="SECONDS", help="Where to end.", show_default="the end")
    ] = None,
    *,
    options: PanelOptions,
) -> None:
    """Play a recording: print what happened and check it against its checksums, or show it on the panel.

    Example: seinhuis replay ~/.local/state/seinhuis/recordings/passing-loop --from 60 --vcd trip.vcd
    """
    import asyncio

    from firmware_py.cli.scrubbing import scrub
    from firmware_py.recorder.exports import check_free, created, layout_beside
    from firmware_py.recorder.listing import listing
    from firmware_py.recorder.playback import Playback
    from firmware_py.recorder.scenario_export import write_scenario
    from firmware_py.recorder.vcd_export import write_vcd

    if options.port is None:
        refuse_without("--port", options, PanelOptions())
    check_free([*([vcd] if vcd else []), *([scenario, layout_beside(scenario)] if scenario else [])])
    with working(f"Reading {recording}"):
        playback = Playback(recording)
    first, last = _span(start, end, playback.duration)
    typer.echo(_heading(playback))
    if options.port is None:
        sys.stdout.writelines(f"{line}\n" for line in listing(playback, first, last))
    if vcd:
        with created(vcd) as file, working(f"Writing {vcd}"):
            write_vcd(file, playback, first, last)
        typer.echo(f"Wrote {vcd}.")
    if scenario and playback.controller.plan.neighbours:
        raise BadInput.of_option("--scenario", "a scenario cannot tell what the neighbours said; use --vcd")
    if scenario:
        layout = layout_beside(scenario)
        with created(layout) as layout_file, created(scenario) as file, working(f"Writing {scenario}"):
            layout_file.write(playback.layout)
            kept, lost = write_scenario(file, playback, layout.name, first, last)
        typer.echo(f"Wrote {scenario} and {layout}: {kept} expectations, and {lost} not as recorded.")
    for other in playback.others:
        typer.echo(f"Another netlist was recorded here too: seinhuis replay {other}")
    if options.port is None:
        _judge(playback, last)
    else:
        asyncio.run(scrub(playback, first, options))


def _span(start: float, end: float | None, duration: int) -> tuple[int, int]:
    if not 0 <= start <= duration / 1000:
        raise typer.BadParameter(
            f"the recording lasts from 0 to {duration / 1000:.3f} s", param_hint="--from"
        )
    if end is not None and (math.isnan(end) or end < start):
        raise typer.BadParameter("it cannot be before --from", param_hint="--to")
    return round(start * 1000), duration if end is None else round(min(end * 1000, duration))


def _heading(playback: "Playback") -> str:
    count = len(playback.segments)
    return (
        f"{playback.controller.plan.name}: {playback.duration / 1000:.3f} s in {count} "
        f"segment{'s' * (count != 1)}, from {playback.wall_time(0):%Y-%m-%d %H:%M:%S %z}"
    )


def _judge(playback: "Playback", last: int) -> None:
    with working("Checking the recording"):
        playback.check_up_to(last)
    failed = sorted(position for position, agrees in playback.checked.items() if not agrees)
    if failed:
        typer.echo(
            f"MISMATCH: {len(failed)} of {len(playback.checked)} checksums differ from the recorded ones. "
            f"The first covers the scans up to {failed[0] / 1000:.3f} s."
        )
        for problem in playback.problems:
            typer.echo(problem, err=True)
        raise typer.Exit(_MISMATCH)
    count = len(playback.checked)
    typer.echo(f"The replay agrees with the recording at {count} checksum{'s' * (count != 1)}.")
    if playback.problems:
        raise BadInput(playback.problems)
