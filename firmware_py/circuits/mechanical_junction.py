"""The book's two older junctions, as relays. Both are UNSAFE (junction rule 8), and `run` refuses them."""

from firmware_py.circuits.site import Site
from firmware_py.plan.manual import Lever
from firmware_py.plan.schema import Design
from firmware_py.relay.contacts import CLOSED, Network, series
from firmware_py.relay.rack import Words


def wire_ruler(site: Site, lever: Lever) -> None:
    """The "liniaalcontact" stays as the last lever left it, whether or not a train came that way."""
    k = site[lever]
    k.LCR.wire(
        k.KR.up | k.LCR.was_up & series(site[other].KR.down for other in lever.converging),
        f"{lever} was the last to be thrown towards {lever.destination.name}",
    )
    k.state("memory", "clear", {"set": k.LCR.up})
    k.LCR.when_up(Words(k.LCR.purpose)).when_down(Words(f"{lever} was not the last to be thrown"))
    if site.plan.options.block_design is Design.IMPROVED:
        k.LSPR.wire(
            k.KR.up | k.LSPR.was_up & site[lever.destination].BZR.down,
            f"{lever} has been thrown, and the post has not blocked since",
        ).when_up(Words(k.LSPR.purpose))


def chosen(site: Site, lever: Lever) -> Network:
    """The blocking current goes through this lever's window, once a signal has been worked."""
    return site[lever].LCR.was_up & site[lever.destination].HSPR.was_down


def allows(site: Site, lever: Lever) -> Network:
    """Ruler 18 of the improved design: one lever for each unblocking."""
    if site.plan.options.block_design is not Design.IMPROVED:
        return CLOSED
    line = lever.destination
    return site[line].BVR.was_up & series(site[each].LSPR.was_down for each in line.levers_in)
