"""The desk's part in turning a line, and in sending a train to it (line rules 3, 5 and 7)."""

from firmware_py.circuits.site import WAY
from firmware_py.desk.answer import Refusal
from firmware_py.desk.reasons import reason
from firmware_py.desk.view import View
from firmware_py.plan.model import Boundary, Departure, Element, Line
from firmware_py.plan.schema import Heading


def is_set(view: View, line: Line, heading: Heading) -> bool:
    return view.up(line, f"{WAY[heading]}FR")


def check_reversal(view: View, line: Line, heading: Heading) -> None:
    if line.system != "reversible":
        how = f"is one-way {line.normal}" if line.system == "one-way" else "is taken by a route to it"
        raise Refusal(f"{line} {how}, and has no switch")
    if is_set(view, line, heading.opposite):
        _check_no_route(view, line, heading.opposite)
        if not view.up(line, "FLR"):
            raise Refusal(reason(view, line, "FLR"))
    elif line.boundary:
        _check_first_choice(view, line, line.boundary, heading)
    if line.boundary and line.boundary.leads and not view.up(line, "FQR"):
        raise Refusal(reason(view, line, "FQR"))


def _check_first_choice(view: View, line: Line, boundary: Boundary, heading: Heading) -> None:
    _check_no_route(view, line, heading.opposite)
    needed: list[tuple[Element, str]] = [(view.plan.post, "POSPR"), (line, "KPOPR")]
    needed.append((line, "KXSPR" if heading is boundary.outwards else "KXSR"))
    for element, function in needed:
        if not view.up(element, function):
            raise Refusal(reason(view, element, function))


def check_departure(view: View, departure: Departure, on_sight: bool) -> None:
    line, heading = departure.block.line, departure.block.heading
    other = WAY[heading.opposite]
    if line.system == "apb":
        _check_no_route(view, line, heading.opposite)
        if view.up(line, f"{other}FSR"):
            raise Refusal(reason(view, line, f"{other}FSR"))
        if heading.opposite in line.departures and not view.up(line, f"{other}XSR"):
            raise Refusal(reason(view, line, f"{other}XSR"))
    elif not is_set(view, line, heading):
        raise Refusal(reason(view, line, f"{WAY[heading]}FR"))
    if line.system != "one-way" and not on_sight and not view.up(line, "FKSR"):
        raise Refusal(f"{reason(view, line, 'FKSR')}, so a route to it can only be on sight")


def _check_no_route(view: View, line: Line, heading: Heading) -> None:
    """The netlist does not know of a route that still waits for its points."""
    for known in view.routes.values():
        if known.route.exit is line.departures.get(heading):
            raise Refusal(f"{line} is locked by {known.route}")
