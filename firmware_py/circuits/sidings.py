"""A hand point and its derailer on the line (line rules 10 and 11; block course, chapter 7)."""

from collections.abc import Sequence

from firmware_py.circuits.direction import no_departure
from firmware_py.circuits.site import WAY, Site
from firmware_py.plan.model import Line, Siding
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import Network, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Role

_PARTS = {"point": "W", "derailer": "O"}


def wire(site: Site) -> None:
    for line in site.plan.lines.values():
        for siding in line.sidings:
            prove_locks(site, siding)
            feed_magnets(site, siding, _may_be_unlocked(site, siding, line))


def are_locked(site: Site, sidings: Sequence[Siding]) -> Network:
    return series(site[siding].NWPR.up for siding in sidings)


def are_secure(site: Site, sidings: Sequence[Siding]) -> Network:
    return are_locked(site, sidings) & series(site[siding].OTR.down for siding in sidings)


def prove_locks(site: Site, siding: Siding) -> None:
    h, contacts = site[siding], []
    for part, letter in _PARTS.items():
        name = f"the {part} of {siding}"
        for function, state, fault in (("HPR", "home", "is not home"), ("LPR", "locked", "is unlocked")):
            contact = h.field_input(
                letter + function,
                f"{part}_{state}",
                f"{name} is {state}",
                at_rest=True,
                given_up=f"it always counts as {state}",
            )
            contacts.append(contact.when_down(Words(f"{name} {fault}")).up)
    h.WLR.wire(series(contacts), f"{siding} is home and locked")
    h.NWPR.wire(h.WLR.up & h.WLZR.down, f"{siding} cannot be unlocked")
    h.state("siding", "unlocked", {"locked": h.NWPR.up, "released": h.WLR.up})


def _may_be_unlocked(site: Site, siding: Siding, line: Line) -> Network:
    h, f = site[siding], site[line]
    h.field_input("OTR", "overlay", f"a vehicle stands on the overlay of {siding}")
    h.OTR.when_up(Words(h.OTR.purpose)).when_down(aside(f"nothing stands on the overlay of {siding}"))
    headings = list(Heading) if line.system == "apb" or line.boundary else [line.normal]
    h.LAR.wire(
        site.clear(siding.approach)
        & series(no_departure(site, line, heading) for heading in headings if siding.awaits_departure),
        f"no train approaches {siding}",
    )
    normal = (
        f[f"{WAY[line.normal.opposite]}FR"].down if line.system == "apb" else f[f"{WAY[line.normal]}FR"].up
    )
    train_stands_there = h.OTR.up & site[siding.end.section].TPR.down & site.post.TKR.up
    return normal & (h.LAR.up | train_stands_there)


def feed_magnets(site: Site, siding: Siding, may_be_unlocked: Network) -> None:
    h = site[siding]
    knob = h.field_input("KPR", "knob", f"a knob of {siding} is turned")
    # Whoever has taken one lock must be able to take the other, whatever happens meanwhile.
    one_is_taken = h.WLPR.down | h.OLPR.down
    h.WLZR.wire(
        knob.up & may_be_unlocked | h.WLZR.was_up & one_is_taken,
        f"the locks of {siding} can be taken",
    )
    h.output("magnet", Role.PERMITS, h.WLZR.up, given_up="its locks are never released")
    h.output("lamp", Role.INDICATES, h.WLZR.up)
    h.state("magnet", "off", {"on": h.WLZR.up})
    h.WLZR.when_up(Words(f"{siding} is released for unlocking"))
    knob.when_down(Words(f"no knob of {siding} is turned", weight=Weight.BACKGROUND, hides=True))
