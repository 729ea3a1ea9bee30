"""The signals of a post under Blokstelsel III, and their once-only lock (junction rule 2)."""

from firmware_py.circuits.site import LETTER, Site
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine
from firmware_py.plan.model import Signal
from firmware_py.relay.contacts import CLOSED, parallel, series
from firmware_py.relay.rack import Words, aside
from firmware_py.relay.terminals import Role


def wire(site: Site, manual: ManualBlock) -> None:
    for line in manual.lines.values():
        if line.signal:
            _signal(site, line.signal, line.levers_out)
        if line.rail:
            _lock(site, line)
    for lever in manual.levers.values():
        _route(site, manual, lever)


def _signal(site: Site, signal: Signal, levers: list[Lever]) -> None:
    s = site[signal]
    s.desk_input("SPB", "ask-clear", f"the desk asks to clear {signal}")
    s.desk_input("SNPB", "ask-stop", f"the desk puts {signal} to stop")
    s.SHR.wire(parallel(site[lever].GZR.up for lever in levers), f"{signal} shows green")
    s.output("red", Role.PROTECTS, s.SHR.down, given_up="it is dark at stop")
    s.output("green", Role.PERMITS, s.SHR.up, given_up="it is dark at green")
    s.state("signal", "red", {"green": s.SHR.up})


def _route(site: Site, manual: ManualBlock, lever: Lever) -> None:
    k, s, line, post = site[lever], site[lever.signal], site[lever.destination], site.post
    points = series(site[point][f"{LETTER[to]}WCR"].up for point, to in lever.positions.items())
    rail = site[lever.rail].TPR.up if manual.holds_routes else CLOSED
    k.GMR.wire(
        k.KR.up
        & (k.WVR.down & rail if manual.holds_routes else CLOSED)
        & points
        & line.BVR.up
        & (line.HSPR.was_up | k.GZR.was_up)
        & post.POSPR.up
        & post.OCR.up
        & post.STR.up,
        f"{lever.signal} may show green for {lever}",
    )
    k.GZR.wire(
        k.GMR.up & (s.SPB.picks | k.GZR.was_up) & s.SNPB.down, f"{lever.signal} is cleared for {lever}"
    )
    k.GZR.when_up(Words(k.GZR.purpose))
    k.GZR.when_down(
        Words(f"{lever.signal} has not been cleared; give signal {lever.signal.name} clear", k.GMR.up),
        Words(see=line.HSPR.up & rail & points, only_if=k.KR.up & line.BVR.up & line.HSPR.down),
        Words(see=k.GMR.up),
    )


def _lock(site: Site, line: ManualLine) -> None:
    """The "handelsper". Signals that converge share one."""
    w = site[line]
    w.HSPR.wire(
        w.BVR.up & (w.BVR.was_down | w.HSPR.was_up) & series(site[each].GZR.down for each in line.levers_in),
        f"a signal may clear once towards {line.name}",
    )
    w.output("signal_lock_lamp", Role.INDICATES, w.HSPR.down)
    w.state("signal-lock", "locked", {"free": w.HSPR.up})
    w.HSPR.when_up(aside(f"no signal has cleared on this unblocking of {line.name}"))
    w.HSPR.when_down(
        Words(f"a signal has cleared once already on this unblocking of {line.name}", w.BVR.up),
        Words(see=w.BVR.up),
    )
