"""The track supply and the release after it has failed (NX-15; NX course VIII.1)."""

from firmware_py.circuits.site import Site
from firmware_py.relay.rack import Weight, Words
from firmware_py.relay.terminals import Role


def wire(site: Site) -> None:
    post, timing = site.post, site.timing
    post.field_input(
        "SPOR",
        "supply",
        "the track circuits have their supply",
        at_rest=True,
        given_up="a failure of the track supply looks like a train, and can free a route"
        if site.plan.entrances or site.plan.manual
        else None,
    )
    post.field_input("TPOR", "track_power", "the trains have their power", at_rest=True)
    # A current detector sees nothing without track power.
    post.POR.wire(post.SPOR.up & post.TPOR.up, "the track circuits can see a train")
    post.runtime_input("ICR", "inputs-confirmed", "every track circuit was freshly read")
    post.runtime_input("OCR", "outputs-confirmed", "every vital output was freshly written")
    post.desk_input("POPBR", "release", "the release button is pressed")

    # A dead supply or a lost board drops many track relays at once, just as a train would.
    post.TKR.wire(post.POR.up & post.ICR.up, "a track relay that drops means a vehicle")

    post.POPBSR.wire(
        post.POR.up & post.POSR.was_down & (post.POPBR.picks | post.POPBSR.was_up),
        "release was pressed with the supply on",
    )
    post.POTER.wire(post.POPBSR.up, "the first part of the release has run out", pickup=timing.power_release)
    post.POSR.wire(
        post.POR.up & (post.POTER.up | post.POSR.was_up), "the supply has not failed since the release"
    )
    post.POSPR.wire(post.POSR.up, "every movement has had time to stop since then", pickup=timing.cancel)

    post.POKR.wire(post.POR.up & post.POSR.down & post.POPBSR.down, "pressing release will work")
    post.output("release_lamp", Role.INDICATES, post.POKR.up)
    post.output("supply_lamp", Role.INDICATES, post.POR.down)
    post.state("release-lamp", "off", {"on": post.POKR.up})
    post.state(
        "interlocking", "locked", {"released": post.POSPR.up, "releasing": post.POSR.up | post.POPBSR.up}
    )
    _words(site)


def _words(site: Site) -> None:
    post, first = site.post, Weight.OVERRIDING
    post.POR.when_down(
        Words("the track supply is off", post.SPOR.down, first, hides=True),
        Words("the track power is off", weight=first, hides=True),
    )
    post.ICR.when_down(Words("a board with track inputs does not answer"))
    post.OCR.when_down(Words("a board with vital outputs does not answer"))
    locked = "everything is locked since the start or a supply failure; give release"
    timing, timers = "the release is still timing", (post.POTER, post.POSPR)
    for relay in (post.POSR, post.POSPR):
        relay.when_down(Words(locked, post.POKR.up, first), Words(timing, post.POR.up, first, timers=timers))
    for relay in (post.POPBSR, post.POSR):
        relay.when_up(Words(timing, post.POSPR.down, first, timers=timers))
    for relay in (post.POSR, post.POSPR):
        relay.when_up(Words("the points are released already", weight=Weight.ASIDE, hides=relay is post.POSR))
    post.POKR.when_up(Words(locked))
