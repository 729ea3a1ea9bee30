"""The block windows of Blokstelsel III, and their seals (junction rules 1, 4, 6 and 7).

A window's relay is up while it is free. The book's inductor current is a pulse on a wire.
"""

from firmware_py.circuits.route_levers import came_by
from firmware_py.circuits.site import Site
from firmware_py.plan.manual import ManualBlock, ManualLine, Window
from firmware_py.relay.contacts import Network, parallel, series
from firmware_py.relay.rack import Weight, Words, aside
from firmware_py.relay.terminals import Role

WINDOW = {Window.UNBLOCKING: "O", Window.PASSING: "V", Window.BLOCK: "B"}
"""Ontblokvenster, voorbijgangsvenster and blokvenster."""
PULSE = 500
_COUNTER_PULSE = 300


def wire(site: Site, manual: ManualBlock) -> None:
    for line in manual.lines.values():
        for window in line.windows:
            _fittings(site, line, window)
        if line.signal:
            _unblocking(site, line)
            _rear_words(site, line)
        if line.rail:
            _blocking(site, line)
            _ahead_words(site, line)
    _seal_counter(site, manual)


def _fittings(site: Site, line: ManualLine, window: Window) -> None:
    w, this, name = site[line], WINDOW[window], f"the {window} window of {line.name}"
    seal = w.desk_input(f"{this}NPB", f"ask-unseal-{window}", f"the desk breaks the seal of {name}")
    w.output(f"{window}_window", Role.INDICATES, w[f"{this}VR"].up)
    w.state(f"{window}-window", "blocked", {"free": w[f"{this}VR"].up})
    if window is not Window.UNBLOCKING:
        # Nothing tells where the trains are after a start, so until then no neighbour is believed.
        known = w[f"{this}NSR"].wire(seal.picks | w[f"{this}NSR"].was_up, f"{name} is in service")
        cure = f"give unseal-window {line.name} {window} if the block is empty"
        w[f"{this}VR"].when_down(Words(f"{name} is blocked since the start; {cure}", known.down))


def _current(site: Site, line: ManualLine, what: str, own: str) -> Network:
    """Closed for one scan when the post at the other end blocks or unblocks."""
    w = site[line]
    if not line.has_neighbour:
        return w[f"{own}ZR"].up
    purpose, loss = f"the neighbour {what}s {line.name}", "only a seal frees its window"
    return w.field_input(f"{own}LR", f"receive_{what}", purpose, given_up=loss).picks


def _inductor(site: Site, line: ManualLine, what: str, own: str) -> None:
    w = site[line]
    if line.has_neighbour:
        w[f"{own}IR"].wire(w[f"{own}ZR"].up, f"the current that {what}s {line.name} is sent", release=PULSE)
        w.output(f"send_{what}", Role.PERMITS, w[f"{own}IR"].up, given_up="the neighbour is not told")


def _unblocking(site: Site, line: ManualLine) -> None:
    w, rear_blocks = site[line], _current(site, line, "block", "B")
    w.desk_input("OPB", "ask-unblock", f"the desk asks to unblock {line.name}")
    # Seals can free both windows while the post in rear still holds an unblocking. If he then uses it,
    # his blocking finds the passing window free already.
    w.VFR.wire(rear_blocks & w.VVR.was_up, f"{line.name} is blocked behind a train that was not expected")
    w.OMR.wire(w.OVR.was_up & w.VVR.was_up & w.VFR.down, f"{line.name} may be unblocked")
    w.OZR.wire(w.OMR.up & w.OPB.picks, f"{line.name} is being unblocked")
    w.VVR.wire(
        w.OZR.down & (rear_blocks & w.VNSR.up | w.VNPB.picks | w.VVR.was_up),
        f"the passing window of {line.name} is free",
    )
    behind_its_train = parallel(
        site[each.destination].BZR.up & came_by(site, each) for each in line.levers_out
    )
    w.OVR.wire(
        w.OZR.down & w.VFR.down & (behind_its_train & w.OSR.was_up | w.ONPB.picks & w.VVR.up | w.OVR.was_up),
        f"the unblocking window of {line.name} is free",
    )
    w.OSR.wire(w.OZR.up | w.OSR.was_up & w.OVR.down & w.VFR.down, f"{line.name} was unblocked for a train")
    _inductor(site, line, "unblock", "O")


def _blocking(site: Site, line: ManualLine) -> None:
    w, ahead_unblocks = site[line], _current(site, line, "unblock", "O")
    w.desk_input("BPB", "ask-block", f"the desk asks to block {line.name}")
    w.BMR.wire(
        w.BVR.was_up & series(site[lever].KR.down for lever in line.levers_in), f"{line.name} may be blocked"
    )
    w.BZR.wire(w.BMR.up & w.BPB.picks, f"{line.name} is being blocked")
    w.BVR.wire(
        w.BZR.down & (ahead_unblocks & w.BNSR.up | w.BNPB.picks | w.BVR.was_up),
        f"the block window of {line.name} is free",
    )
    _inductor(site, line, "block", "B")


def _seal_counter(site: Site, manual: ManualBlock) -> None:
    post = site.post
    seals = [site[line][f"{WINDOW[each]}NPB"] for line in manual.lines.values() for each in line.windows]
    seals += [site[lever].NPB for lever in manual.levers.values()]
    post.NTR.wire(parallel(seal.picks for seal in seals), "a seal is counted", release=_COUNTER_PULSE)
    post.output("seal_counter", Role.INDICATES, post.NTR.up)


def _rear_words(site: Site, line: ManualLine) -> None:
    w, name = site[line], line.name
    w.VVR.when_down(Words(f"the post in rear has not blocked behind a train on {name}"))
    w.VVR.when_up(
        Words(f"the post in rear has blocked {name}, or the window was unsealed", weight=Weight.ASIDE)
    )
    for lever in line.levers_out:
        cause = f"the train from {name} has not been blocked behind; give block {lever.destination.name}"
        w.OVR.when_down(Words(cause, came_by(site, lever) & w.OSR.up))
    cure = f"give unseal-window {name} unblocking if the block is empty"
    w.OVR.when_down(
        Words(f"{name} was unblocked, and no train from it has passed {line.signal} at clear", w.OSR.up),
        Words(f"nothing tells whether a train is on {name}; {cure}"),
    )
    w.OVR.when_up(aside(f"the last train from {name} was blocked behind, or the window was unsealed"))
    w.VFR.when_down(aside(f"no unexpected train is on {name}", hides=True))


def _ahead_words(site: Site, line: ManualLine) -> None:
    w = site[line]
    w.BVR.when_down(Words(f"the post ahead has not unblocked {line.name}", hides=True))
    w.BVR.when_up(aside(f"the post ahead has unblocked {line.name}, or the window was unsealed"))
