"""Reads the `routes` and the `departure_lights` (station rules 2, 5 and 6)."""

from graphlib import CycleError, TopologicalSorter

from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import Report
from firmware_py.files.schema import validate
from firmware_py.plan.model import Exit, Line, Plan, Signal
from firmware_py.plan.references import References
from firmware_py.plan.routes import answers_to, ends_from, routes_between
from firmware_py.plan.schema import DepartureLightOptions, Mode, RouteRule, StopOptions
from firmware_py.plan.station import Call, DepartureLight, End, Rules


def named_ends(plan: Plan) -> Named[Signal | Exit | Line]:
    return Named([*plan.signals.items(), *plan.exits.items(), *plan.lines.items()])


def read_route_rules(root: Node, plan: Plan, report: Report) -> None:
    plan.rules = {signal: Rules() for signal in plan.entrances}
    listed = root.get("routes")
    if listed is None or listed.value == "":
        return
    if not isinstance(listed.value, list):
        report.error(
            listed.place, "routes: expected a list of rules such as - {from: 2, to: 8, only: normal}"
        )
        return
    entrances, ends = Named((signal.name, signal) for signal in plan.entrances), named_ends(plan)
    for node in listed.value:
        if rule := validate(node, RouteRule, report, "routes"):
            _apply(rule, entrances, ends, References(plan, report, "routes", node))
    try:
        TopologicalSorter({signal: rules.needs_next for signal, rules in plan.rules.items()}).prepare()
    except CycleError as cycle:
        names = ", ".join(signal.name for signal in cycle.args[1][1:])
        report.error(listed.place, f"routes: needs_next: signals {names} wait for each other for ever")


def _apply(
    rule: RouteRule, entrances: Named[Signal], all_ends: Named[Signal | Exit | Line], refer: References
) -> None:
    if rule.model_fields_set <= {"from_", "to"}:
        refer.error("from", "say what holds: forbidden, only, needs_next, prefer or stop")
    signals = refer.each("from", rule.from_, "controlled signal", entrances)
    named = refer.each("to", rule.to, "signal, exit, buffer or line", all_ends)
    reached = {signal: ends_from(signal) for signal in signals}
    for each in named:
        if signals and not any(answers_to(end, each) for ends in reached.values() for end in ends):
            refer.error("to", f"no route leads to {each.name} from {' or '.join(s.name for s in signals)}")
    for signal, ends in reached.items():
        ends = [end for end in ends if not rule.to or any(answers_to(end, each) for each in named)]
        if named and not ends:
            refer.error("from", f"no route leads from {signal.name} to {' or '.join(rule.to)}")
        elif ends:
            _restrict(rule, signal, ends, refer)
            _prefer(rule, signal, ends, refer)
            if rule.stop:
                _call(rule.stop, signal, ends, refer)


def _restrict(rule: RouteRule, signal: Signal, ends: list[End], refer: References) -> None:
    rules = refer.plan.rules[signal]
    if rule.only and not signal.allows(Mode.NORMAL if rule.only == "normal" else Mode.ON_SIGHT):
        refer.error("only", f"{signal} does not have the mode for that; add it to its modes")
    if rule.only == "white" and signal.options.proved:
        refer.error("only", f"{signal} has proved lamps, and proving a white lamp is not built")
    if rule.forbidden or rule.only in ("on-sight", "white"):
        rules.never_normal += ends
    if rule.forbidden or rule.only == "normal":
        rules.never_on_sight += ends
    if rule.only == "white":
        rules.white += ends
    for end in ends if rule.needs_next else ():
        if isinstance(end, Signal):
            rules.needs_next.append(end)
        elif rule.to:
            refer.error("needs_next", f"{end.name} is no signal of the station")


def _prefer(rule: RouteRule, signal: Signal, ends: list[End], refer: References) -> None:
    positions = refer.positions("prefer", rule.prefer)
    for end in ends if positions else ():
        refer.plan.rules[signal].prefer[end] = positions
        route = next(routes_between(refer.plan, signal, end), None)
        if route is None or not positions.items() <= route.positions.items():
            refer.error("prefer", f"no route from {signal.name} to {end.name} has the points so")


def _call(stop: StopOptions, signal: Signal, ends: list[End], refer: References) -> None:
    plan = refer.plan
    if (stop.enters is None) == (stop.leaves is None):
        refer.error("stop", "name one section, under either enters or leaves")
    elif plan.rules[signal].call:
        refer.error("stop", f"{signal} has a stop already; list all its ends in one rule")
    elif stop.after <= max((each.delays.get(signal, 0) for each in plan.crossings.values()), default=0):
        refer.error("stop", f"after must be longer than the crossing delay of {signal}, which is part of it")
    else:
        for section in refer.each("stop", [stop.enters or stop.leaves or ""], "section", plan.sections):
            plan.rules[signal].call = Call(ends, section, stop.enters is None, stop.after)


def read_departure_lights(root: Node, plan: Plan, report: Report) -> None:
    entrances = Named((signal.name, signal) for signal in plan.entrances)
    for name, node in root.named("departure_lights", report).items():
        refer = References(plan, report, f"departure light {name}", node)
        if (options := validate(node, DepartureLightOptions, report, str(refer.subject))) is None:
            continue
        clear = refer.each("clear", options.clear, "section", plan.sections)
        for signal in refer.each("signal", [options.signal or name], "controlled signal", entrances):
            plan.departure_lights[name] = DepartureLight(name, node.place, signal, options.only, clear)
