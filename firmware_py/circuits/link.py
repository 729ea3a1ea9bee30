"""What the two controllers of a shared line tell each other of their halves (line rules 1 to 3, 6 and 12).

Each statement permits, and reads as not made while the neighbour is not heard. A relay `K…R` is told, and
its repeater `K…PR` stands in the neighbour's rack.
"""

from firmware_py.circuits.aspects import allows_more, is_clear
from firmware_py.circuits.block import may_be_entered
from firmware_py.circuits.direction import no_departure, sidings_are_at_rest
from firmware_py.circuits.sidings import are_secure
from firmware_py.circuits.site import Site
from firmware_py.plan.model import Boundary, FarEnd, Line, Signal
from firmware_py.plan.speeds import deciding_end, speeds_of
from firmware_py.relay.contacts import Network, series
from firmware_py.relay.rack import Words, aside


def wire(site: Site) -> None:
    for neighbour in site.plan.neighbours.values():
        link = site[neighbour].link_input("LKR", "heard", f"{neighbour} is heard")
        link.when_up(aside(link.purpose)).when_down(Words(f"{neighbour} is not heard"))
        site[neighbour].state("link", "down", {"up": link.up})
        for line in neighbour.lines:
            assert line.boundary
            _tell(site, line, line.boundary)
            _hear(site, line, line.boundary)


def _tell(site: Site, line: Line, boundary: Boundary) -> None:
    f, post = site[line], site.post

    def tell(function: str, part: str, network: Network, purpose: str) -> None:
        f.tell(part, f[f"K{function}R"].wire(network, f"{boundary.neighbour} is told that {purpose}"))

    for section in (each for each in line.sections if not each.is_far):
        site[section].tell("clear", site[section].TPR)
    f.tell("released", post.POSPR)
    if line.sidings:
        tell("WL", "sidings-locked", sidings_are_at_rest(site, line), f"the sidings of {line} are locked")
    if boundary.outwards in line.headings:
        tell("XS", "no-departure", no_departure(site, line, boundary.outwards), f"no route leads to {line}")
    if line.options.atb:
        keys = (
            site[road].NLPR.up for road in site.plan.roads if not set(road.sections).isdisjoint(line.sections)
        )
        tell("C", "in-use", are_secure(site, line.sidings) & series(keys), f"nothing on {line} is out of use")
    block = line.blocks[boundary.outwards.opposite][0]
    if block.heading not in line.headings or block.end is None:
        return
    in_order = may_be_entered(site, block) & post.OCR.up & post.STR.up
    tell("XZ", "enterable", in_order, f"it may send a train on {line}")
    if isinstance(block.end, Signal) or block.end.counts_as_clear:
        tell("H", "passable", is_clear(site, block.end), f"{block.end} may be passed")
    for speed in sorted(speeds_of(deciding_end(block.end))):
        above = allows_more(site, block.end, speed)
        tell(f"V{speed}", f"above-{speed}", above, f"{block.end} allows more than {speed}0 km/h")


def _hear(site: Site, line: Line, boundary: Boundary) -> None:
    f, neighbour = site[line], boundary.neighbour
    unheard = Words(only_if=site[neighbour].LKR.down, see=site[neighbour].LKR.up)

    def hear(function: str, part: str, purpose: str, otherwise: str) -> None:
        relay = f.link_input(f"K{function}PR", part, f"{neighbour} tells that {purpose}")
        relay.when_up(aside(relay.purpose)).when_down(unheard, Words(otherwise))

    for section in (each for each in line.sections if each.is_far):
        track = site[section].link_input("TR", "clear", f"{neighbour} tells that {section} is clear")
        track.when_down(unheard, Words(f"{section} is occupied"))
    hear("PO", "released", "it is released", f"{neighbour} has not been released since its start")
    if boundary.has_far_sidings:
        hear("WL", "sidings-locked", "its sidings are locked", f"{neighbour} has a siding unlocked")
    if boundary.outwards.opposite in line.headings:
        hear("XS", "no-departure", f"no route leads to {line}", f"{neighbour} has a route to {line}")
    if line.options.atb:
        hear("C", "in-use", "nothing is out of use", f"{neighbour} has a siding or a crossing out of use")
    end = line.blocks[boundary.outwards][-1].end
    if not isinstance(end, FarEnd):
        return
    hear("XZ", "enterable", f"a train may be sent on {line}", f"{neighbour} cannot take a train on {line}")
    if end.counts_as_clear:
        hear("H", "passable", f"{end.name} may be passed", f"signal {end.name} of {neighbour} is at stop")
    for speed in end.speeds:
        slow = f"signal {end.name} of {neighbour} allows no more than {speed}0 km/h"
        hear(f"V{speed}", f"above-{speed}", f"{end.name} allows more than {speed}0 km/h", slow)
