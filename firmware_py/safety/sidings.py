"""Line rules 10 and 11: no train is signalled over an unlocked siding, nor one unlocked before a train."""

from firmware_py.plan.model import Line, Siding
from firmware_py.relay.contacts import CLOSED, series
from firmware_py.safety.chains import Chains
from firmware_py.safety.hand_points import HandPoints, in_use
from firmware_py.safety.lines import Lines
from firmware_py.safety.observer import Observer


def watch(observer: Observer, chains: Chains, lines: Lines, hand_points: HandPoints) -> None:
    if not observer.plan.sidings:
        return
    secure = chains.protected(
        "secure",
        "the sidings are locked",
        way=lambda way: series(hand_points.secure[siding] for siding in way.sidings),
        block=lambda block: lines.secure(block.sidings),
    )
    for signal, off in observer.off.items():
        observer.forbid(
            signal,
            "over-siding",
            off.up & ~secure[signal],
            f"{signal} is off over a siding that is not locked (line rule 10, station rule 7)",
        )
    for line in observer.plan.lines.values():
        for siding in line.sidings:
            _watch_magnet(observer, lines, line, siding)


def _watch_magnet(observer: Observer, lines: Lines, line: Line, siding: Siding) -> None:
    is_apb = line.system == "apb"
    normal = ~lines.runs(line, line.normal.opposite) if is_apb else lines.runs(line, line.normal)
    no_route = lines.nothing_departs(line)
    nothing_near = ~observer.occupied(siding.approach) & (no_route if siding.awaits_departure else CLOSED)
    allowed = (
        observer.input(siding, "knob").up & normal & (nothing_near | observer.input(siding, "overlay").up)
    )
    magnet = observer.shown(siding, "magnet")
    observer.forbid(
        siding,
        "unlocked",
        magnet.up & ~(allowed | in_use(observer, siding)),
        f"{siding} can be unlocked unasked, against the direction or before a train (line rule 11)",
    )
