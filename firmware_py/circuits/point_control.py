"""Commanding, driving and detecting points (NX-6 to 9, NX-23; NX course IV)."""

from firmware_py.circuits.flank_protection import is_not_required
from firmware_py.circuits.shunting import no_area_locks
from firmware_py.circuits.site import LETTER, Site
from firmware_py.plan.model import Point, PointEnd, Position
from firmware_py.relay.contacts import CLOSED, Network, parallel, series
from firmware_py.relay.rack import Words, aside
from firmware_py.relay.terminals import Feed, Role

# When a point is turned back, one contactor gets this long to open before the other closes.
CHANGE_OVER = 60


def wire(site: Site) -> None:
    for point in site.plan.points.values():
        _command(site, point)
        for end in point.ends:
            _motor(site, end)
            _detection(site, end)
            if end.is_proved:
                _contactor_proving(site, end)
        _indications(site, point)
        _words(site, point)


def _command(site: Site, point: Point) -> None:
    p, ends = site[point], [site[end] for end in point.ends]
    fouling = {each: None for end in point.ends for sections in end.fouling.values() for each in sections}
    p.WLR.wire(
        series(site[section].TLR.up for section in point.sections)
        & site.clear(fouling if point.is_local else ())
        & is_not_required(site, point)
        & no_area_locks(site, point),
        f"{point} is free",
    )
    p.WKR.wire(
        series(site[end].WKSR.was_down | _home(site, end, earlier=True) for end in point.ends),
        f"{point} has not been trailed",
    )
    # Only the moment of asking counts: a request that meets a lock does nothing later.
    p.WZSR.wire(
        p.WLR.up & p.WKR.up & (p.NR.picks & p.RR.down | p.RR.picks & p.NR.down), f"{point} takes a command"
    )
    no_command_yet = p.NWZR.was_down & p.RWZR.was_down
    for position, this in LETTER.items():
        other = LETTER[position.other]
        asked = p.desk_input(f"{this}R", f"ask-{position}", f"the desk asks for {point} {position}")
        lies_so = series(end[f"{this}WPR"].up & end[f"{other}WPR"].down for end in ends)
        p[f"{this}WZR"].wire(
            p.WZSR.up & asked.up | p.WZSR.down & (p[f"{this}WZR"].was_up | no_command_yet & lies_so),
            f"{point} is commanded {position}",
        )
        p[f"{this}WZPR"].wire(
            parallel(end[f"{this}WMR"].was_up for end in ends)
            | parallel(site[end][f"{this}WCR"].was_up for end in point.ends if end in site.stall_motors),
            f"a {position} contactor of {point} is or was just closed",
            release=CHANGE_OVER,
        )
    p.WTER.wire(
        parallel(end.LSR.was_up for end in ends) & p.WZSR.down,
        f"{point} has run for too long",
        pickup=site.timing.point_timeout,
    )


def _home(site: Site, end: PointEnd, *, earlier: bool = False) -> Network:
    """The blades are home in the commanded position; `earlier` takes the command of the last scan."""
    p, e = site[end.point], site[end]
    normal, reverse = (p.NWZR.was_up, p.RWZR.was_up) if earlier else (p.NWZR.up, p.RWZR.up)
    return normal & e.NWPR.up & e.RWPR.down | reverse & e.RWPR.up & e.NWPR.down


def _motor(site: Site, end: PointEnd) -> None:
    p, e = site[end.point], site[end]
    # Once this has dropped, only a new command picks it up again.
    e.LSR.wire(
        (p.WZSR.up | e.LSR.was_up) & p.WLR.up & p.WTER.down & site.post.OCR.up & ~_home(site, end),
        f"the motor of {end} may run",
    )
    for position, this in LETTER.items():
        may_close = _released(site, end) | e[f"{this}WMR"].was_up
        contactor = e[f"{this}WMR"].wire(
            e.LSR.up & p[f"{this}WZR"].up & p[f"{LETTER[position.other]}WZPR"].down & may_close,
            f"{end} is driven {position}",
        )
        e.output(f"motor_{position}", Role.PERMITS, contactor.up, given_up=f"it cannot be driven {position}")
        if end in site.stall_motors:
            e.output(f"stall_{position}", Role.PERMITS, contactor.up, e[f"{this}WCR"].up)
    e.state("motor", "off", {"normal": e.NWMR.up, "reverse": e.RWMR.up})


def _released(site: Site, end: PointEnd) -> Network:
    return site[end].WMPR.up if end.is_proved else CLOSED


def _contactor_proving(site: Site, end: PointEnd) -> None:
    """The back contacts of both contactors, in series. A welded one keeps them open."""
    e, purpose = site[end], f"both contactors of {end} have dropped"
    e.field_input(
        "WMPR", "contactors_open", purpose, at_rest=True, given_up="a welded contactor is not noticed"
    )
    e.WMPR.when_up(aside(purpose)).when_down(
        aside(f"a contactor of {end} is closed", e.NWMR.up | e.RWMR.up),
        Words(f"a contactor of {end} has not dropped; it may be welded", hides=True),
    )


def _detection(site: Site, end: PointEnd) -> None:
    p, e = site[end.point], site[end]
    for position, this in LETTER.items():
        other = LETTER[position.other]
        purpose = f"the blades of {end} are home {position}"
        blades = e.field_input(
            f"{this}WPR", f"detect_{position}", purpose, given_up="its blades are not seen"
        )
        if end in site.running_times:
            _running_time_for_detection(site, end, position)
        # The locking follows the command of the last scan, so detection must not run ahead of that.
        commanded = p[f"{this}WZR"].up & p[f"{this}WZR"].was_up
        e[f"{this}WCR"].wire(
            blades.up & e[f"{other}WPR"].down & commanded & e.LSR.down & _released(site, end),
            f"{end} is detected {position}",
        )
    e.WKSR.wire(
        _home(site, end) | e.WKSR.was_up & p.WZSR.down, f"{end} has come to rest since its last command"
    )
    e.state("point", "lost", {"normal": e.NWCR.up, "reverse": e.RWCR.up})
    e.state("lock", "locked", {"free": p.WLR.up})


def _running_time_for_detection(site: Site, end: PointEnd, position: Position) -> None:
    """A point without contacts counts as home once it has been driven for its whole running time."""
    e, this, other = site[end], LETTER[position], LETTER[position.other]
    timer = e[f"{this}WTER"].wire(
        e[f"{this}WMR"].was_up & site.post.OCR.up,
        f"{end} has been driven {position} in full",
        pickup=site.running_times[end],
    )
    blades = e[f"{this}WPR"]
    blades.wire((timer.up | blades.was_up) & e[f"{other}WMR"].was_down, f"{end} is taken to lie {position}")


def _indications(site: Site, point: Point) -> None:
    p, ends = site[point], [site[end] for end in point.ends]
    if len(ends) > 1:
        for position, this in LETTER.items():
            detected = series(end[f"{this}WCR"].up for end in ends)
            p[f"{this}WCR"].wire(detected, f"every end of {point} is detected {position}")
        motors = {
            position: parallel(end[f"{this}WMR"].up for end in ends) for position, this in LETTER.items()
        }
        p.state("motor", "off", {str(position): each for position, each in motors.items()}, is_summary=True)
        p.state("point", "lost", {"normal": p.NWCR.up, "reverse": p.RWCR.up}, is_summary=True)
        p.state("lock", "locked", {"free": p.WLR.up}, is_summary=True)
    p.WCKR.wire(p.NWCR.up | p.RWCR.up, f"{point} is detected")
    p.output("normal_lamp", Role.INDICATES, p.NWZR.up)
    p.output("reverse_lamp", Role.INDICATES, p.RWZR.up)
    p.output("lock_lamp", Role.INDICATES, p.WLR.down)
    p.output("lost_lamp", Role.INDICATES, Feed(p.WCKR.down, rate=75))


def _words(site: Site, point: Point) -> None:
    p = site[point]
    p.WLR.when_down(Words(subject=f"{point} is locked"))
    is_free = f"no route holds {point}, and no vehicle stands on it"
    p.WLR.when_up(aside(f"no lever locks {point}" if site.plan.manual else is_free))
    for position, this in LETTER.items():
        command, other = p[f"{this}WZR"], p[f"{LETTER[position.other]}WZR"]
        # A way that the points do not lead is no cause of anything.
        lies_otherwise = aside(f"{point} is set {position.other}", other.up, hides=True)
        command.when_up(aside(f"{point} is set {position}", hides=True))
        command.when_down(
            lies_otherwise,
            Words(f"{point} was not home at the start; key it or set a route over it", hides=True),
        )
        p.WKR.when_down(Words(f"{point} has been trailed; crank it back to {position}", command.up))
        if len(point.ends) > 1:
            p[f"{this}WCR"].when_down(lies_otherwise)
        for end in point.ends:
            e = site[end]
            e[f"{this}WCR"].when_down(lies_otherwise)
            e[f"{this}WCR"].when_up(aside(f"{end} is set {position}, and its blades are home"))
            e.LSR.when_up(Words(f"{end} is running to {position}", command.up, hides=True))
            stopped = f"{end} has stopped short of {position}; give its key or route again"
            e.LSR.when_down(
                aside(f"{end} is home {position}", command.up & _home(site, end), hides=True),
                Words(stopped, command.up & e.WKSR.down, is_last_resort=True),
            )
            e[f"{this}WPR"].when_down(
                Words(f"{end} has been trailed; crank it back to {position}", command.up & e.WKSR.up),
                Words(stopped, command.up & e.LSR.down),
                aside(f"the blades of {end} are not home {position}"),
            )
            e[f"{this}WPR"].when_up(
                Words(f"both detection contacts of {end} are closed", e[f"{LETTER[position.other]}WPR"].up),
                aside(f"the blades of {end} are home {position}"),
            )
