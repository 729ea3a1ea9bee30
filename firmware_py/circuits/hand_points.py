"""A station's hand point, released by the operator or with its shunting area (station rules 7 and 10)."""

from firmware_py.circuits.shunting import is_in_use, is_not_released
from firmware_py.circuits.sidings import feed_magnets, prove_locks
from firmware_py.circuits.site import Site
from firmware_py.plan.model import Siding, Way
from firmware_py.plan.station import Area
from firmware_py.relay.contacts import Network, parallel, series
from firmware_py.relay.rack import Words, aside
from firmware_py.relay.terminals import Role


def wire(site: Site) -> None:
    for siding in site.plan.sidings.values():
        if siding.end.section.line is None:
            prove_locks(site, siding)
            areas = _areas(site, siding)
            released = parallel(is_in_use(site, area) for area in areas) if areas else _release(site, siding)
            feed_magnets(site, siding, released)


def hand_points_are_locked(site: Site, way: Way) -> Network:
    return series(site[siding].NWPR.up & is_not_released(site, siding) for siding in way.sidings)


def _areas(site: Site, siding: Siding) -> list[Area]:
    return [area for area in site.plan.areas.values() if siding in area.hand_points]


def _release(site: Site, siding: Siding) -> Network:
    h, own = site[siding], siding.end.section
    h.desk_input("HZPB", "ask-unlock", f"the desk releases {siding}")
    no_route = series(site[way.passage].ZPR.up | site.turned_away(way) for way in siding.ways)
    h.HTER.wire(no_route, f"no route has led to {siding} of late", pickup=siding.release_after)
    no_train_comes = series(site.no_train_over(way) for way in siding.ways if way.passage.section is own)
    h.HFR.wire(
        h.HTER.up & (no_train_comes | site[own].TPR.down) & site.post.POSPR.up, f"{siding} can be released"
    )
    h.HZR.wire(h.HZPB.up & (h.HZPB.was_down & h.HFR.up | h.HZR.was_up), f"{siding} is released")
    h.output("barred_lamp", Role.INDICATES, h.HFR.down)
    h.state("unlocking", "barred", {"released": h.HZR.up, "free": h.HFR.up})
    h.HTER.when_down(
        Words(f"a route has only just left off leading to {siding}", no_route),
        Words(subject=f"{siding} is held"),
    )
    h.HFR.when_up(aside(h.HFR.purpose))
    h.HZR.when_up(Words(f"{h.HZR.purpose}; give lock {siding.name}"))
    h.HZR.when_down(
        Words(f"{siding} is not released; give unlock {siding.name}", h.HFR.up), Words(see=h.HFR.up)
    )
    return h.HZR.up
