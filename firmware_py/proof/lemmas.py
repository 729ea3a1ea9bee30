"""Guesses at how the circuits' memory and the observer's are tied together.

With these the central properties follow by induction, at a cost that grows gently with the layout.
No lemma is ever taken on trust: each is proved along with the properties, and one that fails is dropped.
So a wrong or missing lemma makes a proof slower, never wrong.
"""

from collections.abc import Iterator

from firmware_py.circuits.site import WAY, Site
from firmware_py.interlocking import Interlocking
from firmware_py.plan.model import Boundary, Line, Signal
from firmware_py.proof import catenary, crossings, lost_trains, stations
from firmware_py.proof.lemma import Lemma, Observed, commanded, differ, not_ahead
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, parallel
from firmware_py.safety.chains import function_at


def lemmas(interlocking: Interlocking) -> list[Lemma]:
    site = Site(interlocking.plan, interlocking.rack, {})
    found = [
        *_release(interlocking),
        *_flasher(interlocking),
        *_points(interlocking),
        *_passages(interlocking, site),
        *_emergencies(interlocking),
        *_lines(interlocking),
        *crossings.lemmas(interlocking, site),
        *stations.lemmas(interlocking),
        *catenary.lemmas(interlocking),
        *lost_trains.lemmas(interlocking),
    ]
    for signal in interlocking.plan.entrances:
        found += _signal(interlocking, site, signal)
    return [lemma for lemma in found if lemma.network is not OPEN]


def _flasher(interlocking: Interlocking) -> Iterator[Lemma]:
    post, seen = interlocking.rack[interlocking.plan.post], Observed(interlocking, interlocking.plan.post)
    if "flasher-still" not in seen.shelf:
        return
    for stuck, proving in ((post.CR.down, post.CFPR), (post.CR.up, post.CBPR)):
        yield Lemma("flasher", stuck & proving.up & seen["flasher-still"])
        yield from not_ahead("flasher", stuck & proving.up, proving, seen.shelf["flasher-still"])


def _release(interlocking: Interlocking) -> Iterator[Lemma]:
    post, seen = interlocking.rack[interlocking.plan.post], Observed(interlocking, interlocking.plan.post)
    yield Lemma("release", post.POPBSR.up & ~seen["pressed"] | post.POSR.up & ~seen["waited"])
    yield Lemma("release", post.POSPR.up & ~seen["released"])
    yield from not_ahead("release", ~seen["waited"], seen.shelf["waited"], post.POTER)
    yield from not_ahead("release", ~seen["released"], seen.shelf["released"], post.POSPR)


def _points(interlocking: Interlocking) -> Iterator[Lemma]:
    for point in interlocking.plan.points.values():
        p, seen = interlocking.rack[point], Observed(interlocking, point)
        yield Lemma("one command", p.NWZR.up & p.RWZR.up)
        yield Lemma(
            "position", seen["used"] & (seen["reverse"] & p.RWZR.down | ~seen["reverse"] & p.NWZR.down)
        )
        if "runs-on-long" in seen.shelf:
            yield Lemma("time-out", seen["runs-on-long"])
            yield from not_ahead("time-out", CLOSED, p.WTER, seen.shelf["runs-on-long"])
        driven = {"normal": p.NWZR.up, "reverse": p.RWZR.up}
        may_run = parallel(interlocking.rack[end].LSR.up for end in point.ends)
        yield Lemma("pending", may_run & parallel(wzr & ~seen[f"pending-{to}"] for to, wzr in driven.items()))


def _passages(interlocking: Interlocking, site: Site) -> Iterator[Lemma]:
    for lap in site.laps:
        held = Observed(interlocking, lap.passage.section)[function_at(lap, "held")]
        if isinstance(held, Contact):
            # The stick drops one scan after the signal has cleared.
            by_a_train = held.a_scan_ago & site[lap.passage.section].TPR.down
            yield Lemma("held", held & site.on_lap(lap, "SR").up & (by_a_train | site.on_lap(lap, "ZPR").up))
            yield Lemma("held", held & ~parallel(commanded(site, way) for way in lap.passage.ways))


def _signal(interlocking: Interlocking, site: Site, signal: Signal) -> Iterator[Lemma]:
    s, seen = site[signal], Observed(interlocking, signal)
    promised = seen["promised"]
    yield Lemma("promised", promised & s.ASR.up)
    yield Lemma("given up", promised & s.GZR.down & s.GGZR.down & ~seen["given-up"])
    timer = site.post.CANTER if interlocking.plan.options.shared_timer else s.TER
    yield from not_ahead("cancelled", promised & s.GZR.down & s.GGZR.down, seen.shelf["run-out"], timer)
    stood = parallel(
        commanded(site, way) & seen[f"stood-in.{(way.next_section or way.passage.section).name}"]
        for way in signal.first.ways
    )
    yield Lemma("blind", promised & stood & (s.GZR.up | s.GGZR.up & s.GLSR.down & s.GTSR.down))
    if "GZSR" in s:
        yield Lemma("fly-shunting", promised & seen["normal-route"] & s.GZSR.down)
    yield Lemma("spent", seen["spent"] & (s.GZR.up | s.GGZR.up))
    yield Lemma("entered", (seen["entered"] | seen["first-empty"]) & s.GLSR.up)


def _emergencies(interlocking: Interlocking) -> Iterator[Lemma]:
    post, seen = interlocking.rack[interlocking.plan.post], Observed(interlocking, interlocking.plan.post)
    yield Lemma("stop", seen["stopped"] & post.STSR.down)
    if "NTER" in post:
        yield Lemma("seal", post.NTER.up & ~seen["seal-run-out"])
        yield from not_ahead("seal", ~seen["seal-run-out"], seen.shelf["seal-run-out"], post.NTER)
    for section in interlocking.plan.sections.values():
        track, seen = interlocking.rack[section], Observed(interlocking, section)
        if section.passages:
            yield Lemma("unsealed", track.TNSR.up & ~seen["unsealed"])
        if "nothing-stranded" in seen.shelf:
            yield Lemma("stranded", track.TVSR.up & ~seen["nothing-stranded"])
            yield Lemma("stranded", track.TPR.up & ~(seen["reads-clear"] & seen["nothing-stranded"]))
            yield from not_ahead("stranded", ~seen["reads-clear"], seen.shelf["reads-clear"], track.TPR)


def _lines(interlocking: Interlocking) -> Iterator[Lemma]:
    for line in interlocking.plan.lines.values():
        f, seen = interlocking.rack[line], Observed(interlocking, line)
        yield Lemma("one direction", f.EFR.up & f.WFR.up)
        if line.boundary and line.system == "reversible":
            yield from _shared(interlocking, line, line.boundary)
            continue
        for heading, this in WAY.items():
            yield Lemma("departing", seen[f"departing-{heading}"] & f[f"{this}FR"].down)
            if line.system == "reversible":
                yield Lemma("ran", differ(seen[f"ran-{heading}"], f[f"{this}FR"].up))
                yield Lemma("switch", differ(seen[f"switch-stood-{heading}"], f[f"{this}FLSR"].up))
                yield Lemma("turned", f.FLSR.up & f[f"{this}FLSR"].up & ~seen[f"switch-turned-{heading}"])
            for section in line.sections if line.system == "apb" else ():
                track, noted = interlocking.rack[section], Observed(interlocking, section)
                yield Lemma("may run", track[f"T{this}FSR"].up & ~noted[f"may-run-{heading}"])
                is_held = track[f"T{this}FTR"].up & f[f"{this}FR"].up
                yield Lemma("departed", noted[f"departed-{heading}"] & ~is_held)
                yield Lemma("departed", track.TNSR.up & ~noted["direction-unsealed"])
        if line.system == "reversible":
            yield Lemma("switch", f.EFLSR.up & f.WFLSR.up)
            yield Lemma("turned", f.FLSR.up & f.EFLSR.down & f.WFLSR.down)
            yield Lemma("once clear", f.FKSR.up & ~seen["once-clear"])


def _shared(interlocking: Interlocking, line: Line, boundary: Boundary) -> Iterator[Lemma]:
    f, seen = interlocking.rack[line], Observed(interlocking, line)
    given = {heading: f[this + ("FCR" if boundary.leads else "FR")] for heading, this in WAY.items()}
    yield Lemma("shared", seen[f"departing-{boundary.outwards}"] & given[boundary.outwards.opposite].up)
    yield Lemma("once clear", f.FKSR.up & ~seen["once-clear"])
