"""Commanding, driving and detecting the switches of groups and lock sections (station rules 12, 13, 16).

The order needs no sequencer. A new command takes away the group's proof, which sends its lock sections to
earth. Only there do they let it run, and only its new proof lets them leave.
"""

from firmware_py.circuits.site import Site
from firmware_py.plan.catenary import SUPPLIES, Catenary, Group, LockSection, Part, Switch, Voltage
from firmware_py.plan.model import Element
from firmware_py.relay.contacts import CLOSED, OPEN, Contact, Network, parallel, series
from firmware_py.relay.rack import Relay, Weight, Words, aside
from firmware_py.relay.terminals import Feed, Role

STAND = {Voltage.NS: "N", Voltage.DB: "D", Voltage.EARTH: "M"}


def wire(site: Site, catenary: Catenary) -> None:
    for switch in catenary.switches:
        _detection(site, switch)
    for group in catenary.groups.values():
        _selector(site, group)
        _command(site, group)
        _motor(site, group)
        _group_words(site, group)
    for lock in catenary.lock_sections.values():
        _lock_section(site, lock)
        _lock_section_words(site, lock)
    for switch in catenary.switches:
        _position_words(site, switch)


def relay_at(site: Site, element: Element, position: Voltage, function: str) -> Relay:
    return site[element][STAND[position] + function]


def has(site: Site, part: Part, supply: Voltage) -> Network:
    if isinstance(part, Group):
        return relay_at(site, part, supply, "CR").up
    return CLOSED if part is supply else OPEN


def lamp(site: Site, element: Element, part: str, *feeds: Contact | Feed) -> None:
    site[element].output(part, Role.INDICATES, *feeds, site.post.BVLTR.up)


def _detection(site: Site, switch: Switch) -> None:
    contacts = {
        position: site[switch].field_input(
            f"{STAND[position]}PR",
            f"detect_{position}",
            f"the {position.in_words} contact of {switch} is closed",
            given_up=f"it never counts as lying at {position.in_words}",
        )
        for position in switch.positions
    }
    for position, contact in contacts.items():
        others = series(each.down for each in contacts.values() if each is not contact)
        lies = relay_at(site, switch, position, "KR")
        lies.wire(contact.up & others, f"{switch} lies at {position.in_words}")
        commanded = relay_at(site, switch, position, "ZR").up if isinstance(switch, Group) else OPEN
        lies.when_down(
            Words(f"two detection contacts of {switch} are closed", contact.up),
            Words(
                f"the switch of {switch} is driven to {position.in_words} and has not arrived",
                relay_at(site, switch, position, "MR").up,
            ),
            Words(f"{switch} should lie at {position.in_words}, and does not", commanded, Weight.BACKGROUND),
            aside(f"{switch} does not lie at {position.in_words}"),
        )
        lamp(site, switch, f"{position}_lamp", lies.up)
    lying = {str(position): relay_at(site, switch, position, "KR").up for position in switch.positions}
    site[switch].state(switch.kind.replace("_", "-"), "lost", lying)


def _drive(site: Site, switch: Switch, position: Voltage, coil: Network) -> None:
    contactor = relay_at(site, switch, position, "MR").wire(
        coil, f"{switch} is driven to {position.in_words}"
    )
    loss = f"it cannot be driven to {position.in_words}"
    site[switch].output(f"drive_{position}", Role.PERMITS, contactor.up, given_up=loss)


def _selector(site: Site, group: Group) -> None:
    g = site[group]
    for relay, position in (("OPR", "O"), ("BPR", "BVLO")):
        purpose = f"the selector of {group} is at {position}"
        g.desk_input(relay, f"ask-{position.lower()}", purpose).when_up(Words(purpose))
        g[relay].when_down(aside(f"the selector of {group} is not at {position}"))
    g.XR.wire(g.OPR.down & g.BPR.down, f"routes may switch {group}").when_up(aside(g.XR.purpose))
    g.BR.wire(g.BPR.up & g.OPR.down & site.post.BVOR.up, f"the switching desk may switch {group}")
    g.BR.when_down(aside(f"the selector of {group} is not at BVLO", g.BPR.down))
    g.state("selector", "nx", {"o": g.OPR.up, "bvlo": g.BPR.up})


def _command(site: Site, group: Group) -> None:
    g = site[group]
    for position, this in STAND.items():
        to = position.in_words
        asked = g.desk_input(f"{this}BR", f"ask-{position}", f"the switching desk asks for {group} at {to}")
        by_a_route = g[f"{this}WR"].up & g.VR.up & g.XR.up if position in SUPPLIES else OPEN
        takes = g[f"{this}TR"].wire(by_a_route | asked.up & g.BR.up, f"{group} takes a command to {to}")
        command, lies = g[f"{this}ZR"], g[f"{this}KR"]
        others = [STAND[other] for other in Voltage if other is not position]
        found_so = lies.up & series(g[f"{other}ZR"].was_down for other in others)
        command.wire(
            (takes.up | command.was_up | found_so) & series(g[f"{other}TR"].down for other in others),
            f"{group} is commanded to {to}",
        )
        g[f"{this}CR"].wire(command.up & lies.up, f"{group} is proved at {to}")
        g.output(f"{position}_lamp", Role.INDICATES, Feed(command.up, rate=75))


def _motor(site: Site, group: Group) -> None:
    g = site[group]
    g.LSR.wire(
        series(relay_at(site, group, position, "CR").down for position in Voltage)
        & series(site[lock].MKR.up for lock in group.lock_sections)
        & (g.LR.up & g.XR.up | g.BR.up)
        & site.post.OCR.up,
        f"the switch of {group} may run",
    )
    for position in Voltage:
        _drive(site, group, position, g.LSR.up & relay_at(site, group, position, "ZR").up)


def _lock_section(site: Site, lock: LockSection) -> None:
    s = site[lock]
    for supply in lock.supplies:
        equal = relay_at(site, lock, supply, "ZR").wire(
            series(has(site, side, supply) for side in lock.sides), f"both sides of {lock} have {supply.name}"
        )
        _drive(site, lock, supply, equal.up & relay_at(site, lock, supply, "KR").down & site.post.OCR.up)
    unequal = series(relay_at(site, lock, supply, "ZR").down for supply in lock.supplies)
    # Without its board it cannot follow its sides to their supply, and must not stay at the other.
    is_stranded = site.post.OCR.down & parallel(
        relay_at(site, lock, supply, "KR").up & relay_at(site, lock, supply, "ZR").down
        for supply in (lock.supplies if len(lock.supplies) > 1 else ())
    )
    _drive(site, lock, Voltage.EARTH, (unequal | is_stranded) & s.MKR.down)
    if any(section.passages for section in lock.sections):
        s.CR.wire(
            parallel(
                relay_at(site, lock, supply, "ZR").up & relay_at(site, lock, supply, "KR").up
                for supply in lock.supplies
            ),
            f"{lock} joins two parts with one voltage",
        )


def _position_words(site: Site, switch: Switch) -> None:
    """A lock section at earth also tells which group it waits for."""
    for group in switch.groups if isinstance(switch, LockSection) else ():
        earthed = site[switch].MKR
        for supply in SUPPLIES:
            command, proved = (relay_at(site, group, supply, function) for function in ("ZR", "CR"))
            earthed.when_up(Words(earthed.purpose, command.up & proved.down, Weight.ASIDE, see=proved.up))
    for position in switch.positions:
        lies = relay_at(site, switch, position, "KR")
        lies.when_up(aside(lies.purpose))


def _group_words(site: Site, group: Group) -> None:
    g = site[group]
    for position, this in STAND.items():
        command, lies = g[f"{this}ZR"], g[f"{this}KR"]
        waits = [
            Words(only_if=command.up & g[f"{this}PR"].up, see=lies.up),
            Words(only_if=command.up, see=lies.up & g.LSR.up),
        ]
        if position in SUPPLIES:
            waits.append(Words(only_if=g[f"{this}WR"].up, see=g.VR.up & g.XR.up))
        not_asked = aside(f"{group} is not commanded to {position.in_words}")
        g[f"{this}CR"].when_down(*waits, not_asked).when_up(aside(f"{group} is at {position.in_words}"))


def _lock_section_words(site: Site, lock: LockSection) -> None:
    if "CR" not in site[lock]:
        return
    words = []
    for supply in lock.supplies:
        equal, lies = (relay_at(site, lock, supply, function) for function in ("ZR", "KR"))
        words.append(Words(only_if=equal.up, see=lies.up))
    for group in lock.groups:
        for supply in SUPPLIES:
            wanted, proved = (relay_at(site, group, supply, function) for function in ("WR", "CR"))
            words.append(Words(only_if=wanted.up & proved.down, see=proved.up))
    west, east = (
        side if isinstance(side, Group) else f"the {side.name} wire above {section.name}"
        for side, section in zip(lock.sides, lock.sections, strict=True)
    )
    site[lock].CR.when_down(*words, Words(f"{west} and {east} do not have the same voltage"))
    site[lock].CR.when_up(aside(f"{lock} is live"))
