"""The direction of a line, its lock and its switch (line rules 5 to 9; block course 2.5 and 3)."""

from firmware_py.circuits.site import WAY, Site
from firmware_py.plan.model import Boundary, Line
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, OPEN, Network, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Feed, Role

_SWITCH_AT_REST = 2000


def wire(site: Site) -> None:
    for line in site.plan.lines.values():
        _lock(site, line)
        if line.system == "reversible" and not line.boundary:
            _reversible(site, line)
        for heading in Heading if line.system == "one-way" else ():
            fixed = CLOSED if heading is line.normal else OPEN
            site[line][f"{WAY[heading]}FR"].wire(fixed, f"{line} is set {heading}")
        _indications(site, line)


def no_departure(site: Site, line: Line, heading: Heading) -> Network:
    if line.boundary and heading is not line.boundary.outwards:
        return site[line].KXSPR.up if heading in line.headings else CLOSED
    return site[line][f"{WAY[heading]}XSR"].up if heading in line.departures else CLOSED


def sidings_are_at_rest(site: Site, line: Line) -> Network:
    return series(site[each].WLR.up & site[each].WLZR.was_down & site[each].OTR.down for each in line.sidings)


def is_known(site: Site, line: Line) -> Network:
    """No train can be on it from before the start, running against the direction."""
    return CLOSED if line.system == "one-way" else site[line].FKSR.up


def _lock(site: Site, line: Line) -> None:
    f = site[line]
    for heading, departure in line.departures.items():
        ways = site.plan.ways_to[departure]
        free = f[f"{WAY[heading]}XSR"].wire(
            series(site.no_route_over(way) for way in ways),
            f"no route leads {heading}wards to {line}",
        )
        free.when_up(aside(free.purpose)).when_down(Words(subject=f"{line} is locked"))
    f.FTPR.wire(site.clear(line.sections), f"{line} is clear")
    if line.system != "one-way":
        # The neighbour's restart is a start too, and takes the direction away.
        no_restart = f.EFR.up | f.WFR.up if line.boundary else CLOSED
        f.FKSR.wire(f.FTPR.up | f.FKSR.was_up & no_restart, f"{line} has been clear since the start")
        f.FKSR.when_up(aside(f.FKSR.purpose))
        f.FKSR.when_down(Words(f"{line} has not been clear since the start", see=f.FTPR.up))
    f.FLR.wire(
        f.FTPR.up
        & site.post.POSPR.up
        & series(no_departure(site, line, heading) for heading in Heading)
        & (
            _both_halves_are_at_rest(site, line, line.boundary)
            if line.boundary
            else sidings_are_at_rest(site, line)
        ),
        f"the direction of {line} is free",
    )
    f.FLR.when_up(aside(f"no train, route or siding locks {line}"))


def _both_halves_are_at_rest(site: Site, line: Line, boundary: Boundary) -> Network:
    f = site[line]
    return (
        f.KPOPR.up
        & (f.KWLR.up if line.sidings else CLOSED)
        & (f.KWLPR.up if boundary.has_far_sidings else CLOSED)
    )


def wire_requests(site: Site, line: Line) -> None:
    """Only the moment of asking counts: a request that meets the lock does nothing later."""
    f = site[line]
    turned = _switch(site, line, f.EFR.was_down & f.WFR.was_down)
    for heading, this in WAY.items():
        button = f.desk_input(f"{this}FPB", f"ask-{heading}", f"the desk asks for {line} {heading}")
        f[f"{this}FAR"].wire(button.picks | turned[heading], f"{line} is being asked for {heading}")


def _reversible(site: Site, line: Line) -> None:
    f = site[line]
    no_direction = f.EFR.was_down & f.WFR.was_down
    wire_requests(site, line)
    for heading, this in WAY.items():
        asked = f[f"{this}FAR"]
        f[f"{this}FZR"].wire(
            (f.FLR.up | no_direction) & asked.up & f[f"{WAY[heading.opposite]}FAR"].down,
            f"{line} takes a command for {heading}",
        )
        by_itself = no_direction & f.FTPR.up if heading is line.normal else OPEN
        f[f"{this}FR"].wire(
            f[f"{this}FZR"].up | f[f"{WAY[heading.opposite]}FZR"].down & (f[f"{this}FR"].was_up | by_itself),
            f"{line} is set {heading}",
        )


def _switch(site: Site, line: Line, no_direction: Network) -> dict[Heading, Network]:
    """For each direction, contacts that close for a moment when the real switch asks for it."""
    f = site[line]
    for heading, this in WAY.items():
        other = f[f"{WAY[heading.opposite]}FLPR"]
        contact = f.field_input(f"{this}FLPR", f"switch_{heading}", f"the switch of {line} is at {heading}")
        # Contacts that only come alive, at the start or with their board, are no turn of the switch.
        f[f"{this}FLSR"].wire(
            contact.up & other.down | f[f"{this}FLSR"].was_up & (contact.up | other.down),
            f"the switch of {line} was last at {heading}",
        )
        f[f"{this}FLTR"].wire(
            f[f"{this}FLSR"].up & f[f"{WAY[heading.opposite]}FLSR"].was_up,
            f"the switch of {line} is being turned to {heading}",
        )
    turns = f.EFLTR.up | f.WFLTR.up
    # With no direction the switch may have to be turned away and back, so it counts once it rests.
    f.FLSR.wire(
        no_direction & (turns | f.FLSR.was_up),
        f"the switch of {line} has been turned to choose a first direction",
    )
    f.FLTER.wire(f.FLSR.up & ~turns, "that switch has come to rest", pickup=_SWITCH_AT_REST)
    f.FKR.wire(f.EFLPR.up & f.EFR.down | f.WFLPR.up & f.WFR.down, f"the switch disagrees with {line}")
    f.FKR.when_up(Words(f"{f.FKR.purpose}; turn it back")).when_down(aside(f"the switch agrees with {line}"))
    f.output("switch_lamp", Role.INDICATES, Feed(f.FKR.up, rate=75))
    f.state("switch-lamp", "off", {"flashing": f.FKR.up})
    return {
        way: f[f"{this}FLTR"].up & ~no_direction | f.FLTER.up & f[f"{this}FLSR"].up
        for way, this in WAY.items()
    }


def _indications(site: Site, line: Line) -> None:
    f = site[line]
    f.output("lock_lamp", Role.INDICATES, f.FLR.down)
    f.state("line", "none", {"east": f.EFR.up, "west": f.WFR.up})
    f.state("line-lock", "locked", {"free": f.FLR.up})
    for heading, this in WAY.items():
        relay, other = f[f"{this}FR"], f[f"{WAY[heading.opposite]}FR"]
        f.output(f"{heading}_lamp", Role.INDICATES, relay.up)
        how = {"one-way": "is one-way", "reversible": "is set", "apb": "is taken"}[line.system]
        cure = "; give it one" * (line.system == "reversible")
        relay.when_down(
            Words(f"{line} {how} {heading.opposite}", other.up, hides=True),
            Words(f"{line} has no direction{cure}", hides=True),
        )
        if line.system != "apb":
            relay.when_up(Words(f"{line} {how} {heading}", weight=Weight.BACKGROUND))
