"""Locks a group under a route or a train, and unlocks it once for an engine change (station rule 14)."""

from firmware_py.circuits.approach_locking import has_cleared
from firmware_py.circuits.catenary_routes import Carried
from firmware_py.circuits.catenary_switches import STAND, lamp
from firmware_py.circuits.site import Site
from firmware_py.plan.catenary import SUPPLIES, Catenary, Group, Voltage
from firmware_py.plan.laps import Lap
from firmware_py.plan.model import Passage, Section, Signal
from firmware_py.relay.contacts import OPEN, Network, parallel, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Role


def wire(site: Site, catenary: Catenary, carried: Carried) -> None:
    for group in catenary.groups.values():
        _routes(site, group, carried)
        _lock(site, group)
        if group.engine_change:
            _engine_change(site, group, carried)


def _is_entry(site: Site, group: Group, passage: Passage) -> bool:
    """The other passages of a group are set and held only along with one of these."""
    feeders = site.plan.ways_to.get(passage, ())
    return bool(passage.signal) or any(way.passage.section not in group.sections for way in feeders)


def _passages(group: Group) -> list[Passage]:
    return [passage for section in group.sections for passage in section.passages]


def _routes(site: Site, group: Group, carried: Carried) -> None:
    g = site[group]
    entries = [passage for passage in _passages(group) if _is_entry(site, group, passage)]
    g.ZPR.wire(series(site[each].ZPR.up for each in entries), f"no route is set or timing into {group}")
    for supply in SUPPLIES:
        bringing = {passage: carried.get((passage, supply), OPEN) for passage in entries}
        all_agree = series(site[passage].ZPR.up | brings for passage, brings in bringing.items())
        g[f"{STAND[supply]}WR"].wire(
            g.ZPR.down & all_agree if any(each is not OPEN for each in bringing.values()) else OPEN,
            f"every route into {group} brings {supply.name}",
        )


def _lock(site: Site, group: Group) -> None:
    g = site[group]
    held = [
        passage
        for passage in _passages(group)
        if _is_entry(site, group, passage) or any(way.fouling for way in passage.ways)
    ]
    is_empty = site.clear(group.sections) & series(site[passage].SR.up for passage in held)
    g.VR.wire(
        is_empty & site.post.POSPR.up | (g.UR.up & g.NTCR.up if group.engine_change else OPEN),
        f"no train holds {group}",
    )
    has_yet_to_switch = parallel(g[f"{STAND[each]}WR"].up & g[f"{STAND[each]}CR"].down for each in SUPPLIES)
    g.LR.wire(g.VR.up & (g.ZPR.up | has_yet_to_switch), f"{group} is free")
    lamp(site, group, "lock_lamp", g.LR.down)
    lamp(site, group, "free_lamp", g.LR.up)
    g.output("locked", Role.INDICATES, g.LR.down)
    unlocked = {"unlocked": g.LR.up & g.UR.up} if group.engine_change else {}
    g.state("group-lock", "locked", {**unlocked, "free": g.LR.up})
    locked = f"{group} is locked"
    if group.engine_change:
        g.VR.when_down(Words(only_if=g.UR.up, subject=locked, see=g.NTCR.up))
        g.LR.when_up(Words(f"{group} is unlocked for an engine change", g.UR.up, Weight.OVERRIDING))
    g.VR.when_up(aside(g.VR.purpose)).when_down(Words(subject=locked, see=is_empty & site.post.POSPR.up))
    g.LR.when_up(aside(f"no train holds {group}, and no route has locked it"))
    g.LR.when_down(Words(only_if=g.VR.down, see=g.VR.up), Words(subject=locked, see=g.ZPR.up))


def _engine_change(site: Site, group: Group, carried: Carried) -> None:
    g, (section,) = site[group], group.sections
    g.NTCR.wire(
        series(_nothing_comes(site, passage) for passage in section.passages),
        f"no train has been let in towards {group}",
    )
    g.EQR.wire(
        parallel(carried.get((passage, supply), OPEN) for passage in section.passages for supply in SUPPLIES),
        f"an electric route is set into {group}",
    )
    # This outlasts the unlocking, so that the signal which ends that stays clear.
    g.ECR.wire(
        (g.UR.was_up & g.NTCR.down & g.EQR.was_up | g.ECR.was_up & g.ZPR.down) & site[section].TPR.down,
        f"the new engine is let in under {group}",
    )
    onward = dict.fromkeys(way.to for passage in section.passages for way in passage.ways)
    has_left = parallel(
        _engine_has_left(site, group, section, signal)
        for signal in onward
        if isinstance(signal, Signal) and signal.is_controlled
    )
    by_the_desk = g.BR.up & parallel(g[f"{STAND[position]}BR"].up for position in Voltage)
    g.UR.wire(
        (has_left | g.UR.was_up) & site[section].TPR.down & site.post.POSPR.up & g.ECR.down & ~by_the_desk,
        f"{group} is unlocked for an engine change",
    )
    g.output("unlocked", Role.INDICATES, g.UR.up)
    g.UR.when_down(aside(f"{group} is not unlocked for an engine change"))
    g.ECR.when_down(aside(f"no new engine is let in under {group}"))


def _nothing_comes(site: Site, passage: Passage) -> Network:
    """The passage's own stick cannot tell, since the train that stands in it holds that."""
    if passage.signal:
        return site[passage.signal].ASR.was_up
    return series(site.no_train_over(way) for way in site.plan.ways_to[passage])


def _signalled(site: Site, lap: Lap) -> Network:
    if lap.passage.signal:
        return site[lap.passage.signal].HGPR.was_up
    relay = site.on_lap(lap, "ZGR")
    if relay.coil is None:
        relay.wire(
            parallel(_signalled(site, feeder) & site.commanded(way) for feeder, way in lap.feeders),
            f"a signal is off into {lap.passage.section}",
        )
    return relay.up


def _engine_has_left(site: Site, group: Group, section: Section, signal: Signal) -> Network:
    g, s, track = site[group], site[signal], site[section]
    towards = dict.fromkeys(way.passage for way in site.plan.ways_to[signal])
    others = (site[each] for each in section.passages if each.heading is not signal.options.facing)
    arrives = (
        track.TPR.was_up
        & parallel(site[passage].SR.down for passage in towards)
        & series(each.SR.up & each.ZPR.up for each in others)
    )
    # While the train's tail holds the way in, only the signal tells of a movement that follows it.
    let_in = g.NTCR.drops | parallel(
        _signalled(site, lap) for lap in site.laps if lap.passage.section is section
    )
    s.EASR.wire(
        track.TPR.down & site.post.POSPR.up & (arrives | s.EASR.was_up & ~let_in & g.UR.was_down),
        f"a train has arrived before {signal}, and still has its engine",
    )
    passes = s.TTPR.picks & has_cleared(site, signal).was_up & site.post.TKR.up
    s.EDSR.wire(s.EASR.up & (passes | s.EDSR.was_up), f"the engine that arrived has passed {signal}")
    return s.EDSR.up & site[signal.first.section].TPR.up
