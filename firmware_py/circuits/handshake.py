"""The direction of a line that two controllers share (line rules 6, 7 and 9).

The western controller proposes a direction. The eastern one echoes what it has heard, and tells whether it
has followed. The western one gives up its old direction before it proposes, takes the new one only on that
answer, and proposes nothing else until the echo is in. So no delay can make the two disagree.
"""

from firmware_py.circuits.direction import no_departure, wire_requests
from firmware_py.circuits.site import WAY, Site
from firmware_py.plan.model import Boundary, Line
from firmware_py.plan.schema import Heading
from firmware_py.relay.contacts import OPEN, Network, parallel, series
from firmware_py.relay.rack import Words, aside

_ASKS_FOR = 500


def wire(site: Site) -> None:
    for line in site.plan.lines.values():
        if line.boundary and line.system == "reversible":
            wire_requests(site, line)
            (_propose if line.boundary.leads else _answer)(site, line, line.boundary)
            _words(site, line, line.boundary)


def _may_take(site: Site, line: Line, heading: Heading, no_direction: Network) -> Network:
    """A first direction is barred only by what one of the stations may already have sent."""
    f = site[line]
    released = site.post.POSPR.up & f.KPOPR.up
    return f.FLR.up | no_direction & released & no_departure(site, line, heading.opposite)


def _propose(site: Site, line: Line, boundary: Boundary) -> None:
    f, neighbour = site[line], boundary.neighbour
    asked, echoes = {}, []
    for heading, this in WAY.items():
        f.link_input(f"K{this}FPR", f"runs-{heading}", f"{neighbour} has set {line} {heading}")
        echo = f.link_input(f"K{this}FHPR", f"echo-{heading}", f"{neighbour} has heard {heading} proposed")
        far = f.link_input(f"K{this}FAPR", f"wants-{heading}", f"{neighbour} asks for {line} {heading}")
        asked[heading] = f[f"{this}FAR"].up | far.picks
        echoes.append(f[f"{this}FCR"].was_up & echo.up | f[f"{this}FCR"].was_down & echo.down)
    f.FQR.wire(site[neighbour].LKR.up & series(echoes), f"{neighbour} has answered for {line}")
    no_direction = f.EFCR.was_down & f.WFCR.was_down
    for heading, this in WAY.items():
        proposed, follows = f[f"{this}FCR"], f[f"K{this}FPR"].up
        by_itself = no_direction & f.FLR.up if heading is line.normal else OPEN
        f[f"{this}FZR"].wire(
            f.FQR.up
            & proposed.was_down
            & _may_take(site, line, heading, no_direction)
            & (asked[heading] | by_itself)
            & ~asked[heading.opposite],
            f"{line} takes a command for {heading}",
        )
        # A proposal that the neighbour has turned down goes back to what the neighbour has.
        other = WAY[heading.opposite]
        goes_back = f[f"K{other}FPR"].down & no_departure(site, line, heading.opposite)
        stands = f.FQR.down & proposed.was_up | f.FQR.up & follows & (
            proposed.was_up | f[f"{other}FCR"].was_up & goes_back
        )
        proposed.wire(
            f[f"{this}FZR"].up | f[f"{other}FZR"].down & stands,
            f"{heading} is proposed for {line}",
        )
        f.tell(f"propose-{heading}", proposed)
        f[f"{this}FR"].wire(
            proposed.up & (follows | site[neighbour].LKR.down & f[f"{this}FR"].was_up),
            f"{line} is set {heading}",
        )


def _answer(site: Site, line: Line, boundary: Boundary) -> None:
    f, neighbour = site[line], boundary.neighbour
    link, no_direction = site[neighbour].LKR, f.EFR.was_down & f.WFR.was_down
    for heading, this in WAY.items():
        other = WAY[heading.opposite]
        proposed = f.link_input(f"K{this}FCPR", f"propose-{heading}", f"{neighbour} proposes {heading}")
        heard = f[f"{this}FHR"]
        heard.wire(proposed.up | link.down & heard.was_up, f"{heading} was last proposed for {line}")
        # Only the moment of hearing counts: the answer to a proposal never changes from no to yes.
        f[f"{this}FZR"].wire(
            heard.picks & f[f"{other}FHR"].down & _may_take(site, line, heading, no_direction),
            f"{line} takes a command for {heading}",
        )
        direction = f[f"{this}FR"]
        direction.wire(
            f[f"{this}FZR"].up | direction.was_up & f[f"{other}FZR"].down & (f.EFHR.up | f.WFHR.up),
            f"{line} is set {heading}",
        )
        wanted = f[f"{this}FAPR"].wire(
            f[f"{this}FAR"].up & _may_take(site, line, heading, no_direction),
            f"{neighbour} is being asked for {heading}",
            release=_ASKS_FOR,
        )
        for part, relay in (("echo", heard), ("runs", direction), ("wants", wanted)):
            f.tell(f"{part}-{heading}", relay)


def _words(site: Site, line: Line, boundary: Boundary) -> None:
    f, neighbour = site[line], boundary.neighbour
    has_none = f.EFR.down & f.WFR.down
    under_way = parallel(f[f"{this}FCR"].up for this in WAY.values()) if boundary.leads else OPEN
    for this in WAY.values():
        f[f"{this}FR"].when_down(
            Words(
                f"{line} has no direction while {neighbour} is not heard",
                has_none & site[neighbour].LKR.down,
                hides=True,
            ),
            Words(
                f"{line} has no direction until {neighbour} is released", has_none & f.KPOPR.down, hides=True
            ),
            Words(f"{line} waits for the answer of {neighbour}", has_none & under_way, hides=True),
        )
    if boundary.leads:
        f.FQR.when_up(aside(f.FQR.purpose)).when_down(Words(f"{line} waits for the answer of {neighbour}"))
