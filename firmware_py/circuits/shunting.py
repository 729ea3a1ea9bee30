"""Release for shunting, "Vrijgave Rangeren" (station rules 9 to 11)."""

from firmware_py.circuits.site import LETTER, Site
from firmware_py.plan.model import Passage, Point, Position, Section, Siding
from firmware_py.plan.station import Area
from firmware_py.relay.contacts import CLOSED, OPEN, Network, parallel, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Feed, Role


def wire(site: Site) -> None:
    """Wired before the points and the signals, which ask whether an area has them."""
    areas = site.plan.areas.values()
    for area in areas:
        _offer(site, area)
        _take(site, area)
        _white(site, area)
        _lamps(site, area)
        _words(site, area)
    for point in dict.fromkeys(point for area in areas for point in area.points | area.taken):
        _lock(site, point)
    for point in dict.fromkeys(point for area in areas for point in area.yields_to):
        _key_lamp(site, point)
    for signal in dict.fromkeys(signal for area in areas for signal in area.signals):
        shown = parallel(site[area].VWR.up for area in areas if signal in area.signals)
        white = site[signal].SWR.wire(shown, f"{signal} shows white for shunting")
        white.when_down(Words(only_if=~_free(site, [each for each in areas if signal in each.signals])))
        white.when_down(aside(f"{signal} is not released for shunting"))


def not_released(site: Site, section: Section) -> Network:
    return _free(site, [area for area in site.plan.areas.values() if section in area.sections])


def no_area_locks(site: Site, point: Point) -> Network:
    return site[point].WVLR.up if "WVLR" in site[point] else CLOSED


def is_not_released(site: Site, siding: Siding) -> Network:
    """By the operator, who has no say over the hand points of an area."""
    is_of_an_area = any(siding in area.hand_points for area in site.plan.areas.values())
    return CLOSED if is_of_an_area else site[siding].HZR.down


def is_in_use(site: Site, area: Area) -> Network:
    """The shunter has it, and his switch surely says so."""
    return site[area].VNR.up & site[area].VNPR.up & site[area].VTPR.down


def _free(site: Site, areas: list[Area]) -> Network:
    return series(site[area].VVR.up for area in areas)


def _yielded(site: Site, area: Area, point: Point) -> Network:
    return parallel(site[other].VNR.up for other in area.yields_to.get(point, ()))


def _offer(site: Site, area: Area) -> None:
    v = site[area]
    fouled = [end.section for section in area.sections for end, _ in section.fouls]
    passages = [passage for section in area.sections for passage in section.passages]
    no_route_is_fouled = series(
        site.no_route_over(way)
        for section in dict.fromkeys(each for each in fouled if each not in area.sections)
        for passage in section.passages
        for way in passage.ways
        if not set(way.fouling).isdisjoint(area.sections)
    )
    # A train that has come in whole still holds its track, and is just what the shunter has come for.
    no_movement = series(
        site[passage].ZPR.up & (site[passage].SR.up | site[passage.section].TPR.down) for passage in passages
    ) & series(
        site.no_train_over(way)
        for passage in passages
        for way in site.plan.ways_to.get(passage, ())
        if way.passage.section not in area.sections
    )
    none_runs_on = series(
        site.no_train_over(way)
        for passage in passages
        for way in passage.ways
        if isinstance(way.to, Passage) and (way.legs or way.to.section not in area.sections)
    )
    no_rival = series(site[rival].VVR.was_up & site[rival].VGPB.down for rival in area.rivals)
    v.VFR.wire(
        no_movement & none_runs_on & no_route_is_fouled & no_rival & site.post.POSPR.up,
        f"no route or rival holds {area}",
    )
    v.desk_input("VGPB", "ask-offer", f"the desk offers {area}")
    v.VGR.wire(v.VGPB.up & (v.VGPB.was_down & v.VFR.up | v.VGR.was_up), f"{area} is offered for shunting")


def _take(site: Site, area: Area) -> None:
    v, switch = site[area], f"the shunter's switch of {area}"
    v.field_input("VNPR", "switch_taken", f"{switch} is at shunting", given_up="it can never be taken")
    v.field_input(
        "VTPR",
        "switch_normal",
        f"{switch} is at normal",
        at_rest=True,
        given_up="it always counts as given back",
    )
    v.VTR.wire(
        v.VTPR.up & v.VNPR.down & series(site[siding].WLR.up for siding in area.hand_points),
        f"the shunter has given {area} back",
    )
    v.VNR.wire(
        v.VGR.up & v.VNPR.up & v.VTPR.down | v.VNR.was_up & v.VTR.down, f"the shunter has taken {area}"
    )
    # Until then a movement in the other area could run out through this one.
    others_are_closed = series(
        site[other].VGR.down & site[other].VNR.down | site[point][f"{LETTER[other.points[point]]}WCR"].was_up
        for other in site.plan.areas.values()
        for point, to in other.yields_to.items()
        if area in to
    )
    v.VVR.wire(v.VGR.down & (v.VVR.was_up | v.VTR.up & others_are_closed), f"{area} is the operator's")


def _wanted(site: Site, point: Point, position: Position) -> Network:
    return parallel(
        (site[area].VVR.down & ~_yielded(site, area, point) if area.points.get(point) is position else OPEN)
        | (site[area].VNR.up if area.taken.get(point) is position else OPEN)
        for area in site.plan.areas.values()
    )


def _lock(site: Site, point: Point) -> None:
    """It is free to run to where an area wants it, and locked from then on."""
    p = site[point]
    p.WVLR.wire(
        ~parallel(
            _wanted(site, point, position)
            & (p[f"{this}WCR"].was_up | p.WVLR.was_down & p[f"{this}WZR"].was_up)
            for position, this in LETTER.items()
        ),
        f"no shunting area locks {point}",
    )
    p.WVLR.when_up(aside(p.WVLR.purpose)).when_down(
        *(
            Words(f"{point} is locked by {area}, which is released for shunting", site[area].VVR.down)
            for area in site.plan.areas.values()
            if point in area.points | area.taken
        )
    )


def _white(site: Site, area: Area) -> None:
    v, post = site[area], site.post
    hand_points = [
        each for section in area.sections for each in section.sidings if each not in area.hand_points
    ]
    # An area's lock takes hold only where the point is wanted, so any detection is the right one.
    v.VBR.wire(
        series(site[point].WVLR.down & site[point].WCKR.up for point in area.points | area.taken)
        & series(site[each].NWPR.up & is_not_released(site, each) for each in hand_points),
        f"the points of {area} are locked and detected",
    )
    v.VWR.wire(
        is_in_use(site, area)
        & v.VBR.up
        & series(site[other].VNR.down | site[other].VBR.up for other in area.combines_with)
        & post.POSPR.up
        & post.OCR.up
        & post.STR.up,
        f"the signals of {area} show white",
    )


def _lamps(site: Site, area: Area) -> None:
    v = site[area]
    v.desk_input("VKPB", "keyed", f"a key stands against {area}")
    points_can_follow = series(
        site[point][f"{LETTER[position]}WZR"].up | _yielded(site, area, point) | site[point].WLR.up
        for point, position in area.points.items()
    )
    v.VAR.wire(v.VFR.up & points_can_follow & v.VKPB.down, f"{area} can be offered")
    v.VYKR.wire(v.VVR.up & v.VAR.down, f"the lamp of {area} is yellow")
    v.VGKR.wire(v.VGR.up & v.VNR.up, f"the lamp of {area} is green")
    v.VFKR.wire(v.VVR.down & v.VGKR.down, f"the lamp of {area} flashes green")
    v.output("yellow_lamp", Role.INDICATES, v.VYKR.up)
    v.output("green_lamp", Role.INDICATES, v.VGKR.up, Feed(v.VFKR.up, rate=75))
    v.output("offer_lamp", Role.INDICATES, v.VGR.up)
    v.output("taken_lamp", Role.INDICATES, v.VNR.up)
    v.state(
        "area", "barred", {"taken": v.VGKR.up, "offered": v.VGR.up, "withdrawn": v.VVR.down, "free": v.VAR.up}
    )


def _key_lamp(site: Site, point: Point) -> None:
    p = site[point]
    users = [area for area in site.plan.areas.values() if point in area.points | area.taken]
    p.desk_input("WSPB", "cut-key", f"the key of {point} was turned while it was cut out")
    p.WSKR.wire(~_free(site, users) & p.WSPB.down, f"the key of {point} is cut out")
    p.output("key_lamp", Role.INDICATES, p.WSKR.up, Feed(p.WSPB.up, rate=75))
    p.state("key-lamp", "off", {"flashing": p.WSPB.up, "on": p.WSKR.up})
    p.WSPB.when_up(Words(f"{p.WSPB.purpose}; put it at centre")).when_down(
        aside(f"the key of {point} has not been turned meanwhile")
    )


def _words(site: Site, area: Area) -> None:
    v = site[area]
    v.VVR.when_up(aside(f"{area} is not released for shunting"))
    v.VVR.when_down(
        Words(f"{area} is released for shunting", v.VGR.up),
        Words(f"the shunter has not given {area} back", v.VTPR.down | v.VNPR.up),
    )
    v.VGR.when_up(Words(v.VGR.purpose))
    v.VGR.when_down(Words(f"{area} is not offered; give offer {area.name}", weight=Weight.BACKGROUND))
    v.VGPB.when_up(Words(f"{area} is released for shunting")).when_down(aside(f"{area} is not offered"))
    v.VNR.when_up(Words(v.VNR.purpose)).when_down(Words(f"the shunter has not taken {area}"))
    v.VKPB.when_up(Words(v.VKPB.purpose)).when_down(aside(f"no key stands against {area}"))
    v.VFR.when_up(aside(v.VFR.purpose))
    v.VNPR.when_down(Words(f"the shunter's switch of {area} is not at shunting"))
    v.VTPR.when_up(Words(v.VTPR.purpose)).when_down(Words(f"the shunter's switch of {area} is not at normal"))
