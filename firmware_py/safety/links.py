"""A controller tells its neighbour nothing that is not so, and permits nothing that it has not been told."""

from firmware_py.plan.model import Block, Boundary, Exit, FarEnd, Line
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import CLOSED, Network, parallel, series
from firmware_py.relay.rack import Relay
from firmware_py.safety.chains import Chains
from firmware_py.safety.lines import Lines
from firmware_py.safety.observer import Observer


def watch(observer: Observer, chains: Chains, lines: Lines, released: Relay, stopped: Network) -> None:
    if not observer.plan.neighbours:
        return

    def is_offered(block: Block) -> Network:
        return observer.input(block.line, "enterable").up if isinstance(block.end, FarEnd) else CLOSED

    offered = chains.protected("offered", "the neighbour can take a train", block=is_offered)
    for signal, off in observer.off.items():
        wrong = f"{signal} is off into the block of a neighbour that has not offered it"
        observer.forbid(signal, "not-offered", off.up & ~offered[signal], wrong)
    for line in observer.plan.lines.values():
        if boundary := line.boundary:
            _watch_statements(observer, lines, line, boundary, released.up, stopped)
            if line.system == "reversible":
                _watch_handshake(observer, lines, line, boundary, released.up)


def _watch_statements(
    observer: Observer, lines: Lines, line: Line, boundary: Boundary, released: Network, stopped: Network
) -> None:
    block = line.blocks[boundary.outwards.opposite][0]
    consent = block.end.consent if isinstance(block.end, Exit) else None
    roads = [road for road in observer.plan.roads if set(road.sections) & set(line.sections)]
    truths = {
        "released": released,
        "no-departure": lines.departing[line, boundary.outwards].down,
        "sidings-locked": series(map(lines.at_rest, line.sidings)),
        "in-use": lines.secure(line.sidings) & ~parallel(map(observer.key_touched, roads)),
        "enterable": lines.secure(block.sidings)
        & ~parallel(map(observer.key_touched, block.roads))
        & (observer.input(consent, "given").up if consent else CLOSED)
        & observer.input(observer.plan.post, "outputs-confirmed").up
        & ~stopped,
    }
    for part, truth in truths.items():
        wrong = f"{boundary.neighbour} is told '{part}' of {line}, which is not so"
        observer.forbid(line, f"told-{part}", observer.told(line, part) & ~truth, wrong)
    for section in line.sections:
        wrong = f"{boundary.neighbour} is told that {section} is clear, which it is not"
        observer.forbid(
            section, "told-clear", observer.told(section, "clear") & observer.clear[section].down, wrong
        )


def _watch_handshake(
    observer: Observer, lines: Lines, line: Line, boundary: Boundary, released: Network
) -> None:
    """Each end by itself, whatever the other says. `proof.handshake` takes the two together."""
    heard, word = observer.input(boundary.neighbour, "heard"), "propose" if boundary.leads else "runs"
    runs = {to: observer.shown(line, f"{to}_lamp") for to in Heading}
    given = {
        to: observer.relay(line, f"given-{to}").wire(observer.told(line, f"{word}-{to}"), f"{to} is told")
        for to in Heading
    }
    locked = lines.is_in_use(line) | ~released | lines.far_end_locks(line)
    turned, early, alone = [], [], []
    for to in Heading:
        agreed = observer.input(line, f"{'runs' if boundary.leads else 'propose'}-{to}").up
        anew = given[to].picks & (~agreed if boundary.leads else CLOSED)
        turned.append(anew & given[to.opposite].was_up & locked)
        early.append(anew & ~released)
        alone.append(runs[to].picks & ~(agreed & given[to].up))
    inwards = boundary.outwards.opposite
    says_nothing = heard.down & ~parallel(
        observer.input(line, f"{part}-{to}").up
        for to in Heading
        for part in (("runs", "echo") if boundary.leads else ("propose",))
    )
    for function, network, wrong in (
        ("turned-locked", parallel(turned), "is turned under a train, a route or an unlocked siding"),
        ("turned-early", parallel(early), "takes a direction before the release"),
        ("turned-alone", parallel(alone), f"takes a direction without {boundary.neighbour}"),
        (
            "turned-unheard",
            says_nothing & parallel(each.picks | each.drops for each in runs.values()),
            f"changes its direction while {boundary.neighbour} is not heard",
        ),
        (
            "sent-unset",
            lines.departing[line, boundary.outwards].picks & runs[boundary.outwards].down,
            "is given a train without its direction",
        ),
        (
            "given-away",
            lines.departing[line, boundary.outwards].up & (given[inwards].up | runs[inwards].up),
            f"is given to {boundary.neighbour} while a route leads to it",
        ),
    ):
        observer.forbid(line, function, network, f"{line} {wrong} (line rules 6, 9)")
