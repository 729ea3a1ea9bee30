"""Route levers, their holding, and the memory of where a train came from (junction rules 2 to 5 and 7)."""

from firmware_py.circuits import mechanical_junction
from firmware_py.circuits.site import LETTER, Site
from firmware_py.plan.manual import Lever, ManualBlock
from firmware_py.relay.contacts import CLOSED, Network, series
from firmware_py.relay.rack import Words, aside
from firmware_py.relay.terminals import Role


def wire(site: Site, manual: ManualBlock) -> None:
    for lever in manual.levers.values():
        k = site[lever]
        k.desk_input("NPB", "ask-unseal", f"the desk breaks the seal of {lever}")
        _lever(site, manual, lever)
        if manual.holds_routes:
            _holding(site, lever)
        held = {"held": k.KR.up & k.WVR.down} if manual.holds_routes else {}
        k.state("lever", "normal", {**held, "over": k.KR.up})
        if site.plan.is_for_teaching:
            mechanical_junction.wire_ruler(site, lever)
        else:
            _memory(site, lever)
    for section in (each for each in site.plan.sections.values() if each.point_ends):
        levers = (site[each].KR.down for each in manual.levers.values() if section in each.sections)
        site[section].TLR.wire(site.post.POSPR.up & series(levers), f"the points in {section} are free")
        site[section].TLR.when_up(aside(f"no lever locks the points in {section}"))


def came_by(site: Site, lever: Lever) -> Network:
    """Blocking now is blocking behind a train that came by this lever."""
    return mechanical_junction.chosen(site, lever) if site.plan.is_for_teaching else site[lever].HSR.was_up


def _lever(site: Site, manual: ManualBlock, lever: Lever) -> None:
    k = site[lever]
    k.desk_input("KOPB", "ask-over", f"the desk asks for {lever} over")
    k.desk_input("KNPB", "ask-normal", f"the desk asks for {lever} normal")
    # The lever locks the points, so it can only go by how they lay a scan ago.
    points = series(site[point][f"{LETTER[to]}WCR"].was_up for point, to in lever.positions.items())
    k.KOMR.wire(
        site.post.POSPR.up
        & series(site[rival].KR.was_down & site[rival].KOPB.down for rival in lever.rivals)
        & points
        & (site[lever.rail].TPR.up if manual.holds_routes else CLOSED)
        & mechanical_junction.allows(site, lever),
        f"{lever} may be thrown",
    )
    k.KNMR.wire(k.WVR.was_up if manual.holds_routes else k.GZR.was_down, f"{lever} may be put back")
    k.KR.wire(k.KOMR.up & k.KOPB.picks | k.KR.was_up & ~(k.KNMR.up & k.KNPB.picks), f"{lever} is over")
    k.output("over_lamp", Role.INDICATES, k.KR.up)
    siblings = series(site[each].KR.down for each in lever.origin.levers_out)
    k.KR.when_up(Words(f"{lever} is over", agent=str(lever)))
    k.KR.when_down(
        Words(f"{lever} is normal", siblings & k.KOMR.down, hides=True, see=k.KOMR.up),
        Words(f"{lever} is normal", siblings, hides=True),
        aside(f"{lever} is normal", hides=True),
    )


def _holding(site: Site, lever: Lever) -> None:
    """The book's direct-current window ("wisselstraatvasthouding")."""
    k, rail = site[lever], site[lever.rail]
    # A dead supply or a lost board drops the rail's relay too, and is no train.
    k.ISR.wire(
        k.WVR.was_down & (rail.TPR.drops & site.post.TKR.up | k.ISR.was_up),
        f"a train by {lever} has reached the insulated rail",
    )
    has_passed, unsealed = k.ISR.was_up & rail.TPR.up, k.NPB.picks & k.GZR.was_down
    k.WVR.wire(
        k.KR.down | k.KR.was_up & (has_passed | unsealed | k.WVR.was_up), f"the route of {lever} is not held"
    )
    k.output("held_lamp", Role.INDICATES, k.WVR.down)
    k.WVR.when_down(Words(f"{lever} is held until a whole train has passed {lever.rail}"))
    k.WVR.when_up(
        Words(f"the route of {lever} has been used or unsealed; put the lever back", k.KR.up),
        aside(f"{lever} is normal"),
    )


def _memory(site: Site, lever: Lever) -> None:
    """The book's relays 7 to 10 ("herkomst")."""
    k, unblocked = site[lever], site[lever.origin].OSR
    k.GSR.wire(k.WVR.down & (k.GZR.up | k.GSR.was_up), f"{lever.signal} was cleared for {lever}")
    k.HSR.wire(
        unblocked.up & (k.KR.up & k.GSR.up & k.ISR.picks | k.HSR.was_up) & site[lever.destination].BZR.down,
        f"a train has come by {lever}, and has not been blocked behind",
    )
    k.state("memory", "clear", {"set": k.HSR.up})
    k.HSR.when_up(Words(k.HSR.purpose))
    k.HSR.when_down(Words(f"no unblocked and signalled train has come by {lever} since the last blocking"))
