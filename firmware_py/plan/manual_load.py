"""Finds the blocks, posts and route levers under Blokstelsel III, and refuses what does not fit."""

from collections.abc import Iterator

from firmware_py.files.document import Node
from firmware_py.files.problems import Place, Report, hint
from firmware_py.plan.lines import Misfit, end_beyond, follow
from firmware_py.plan.manual import Lever, ManualBlock, ManualLine
from firmware_py.plan.model import Buffer, Exit, Leg, Line, Plan, Rail, Section, Signal
from firmware_py.plan.schema import MANUAL, Heading
from firmware_py.plan.signals import place_signals
from firmware_py.plan.tracks import Track

_TOP_KEYS = ("format", "name", "tracks", "points", "lines", "timing", "options")
_ENTRY_KEYS = {
    "section": {"length"},
    "signal": {"facing", "kind"},
    **{kind: set[str]() for kind in ("point", "diamond", "exit", "buffer", "join")},
}
_KEYS = {"points": {"proved"}, "lines": {"sections", "system", "normal", "insulated_rail"}}
_OPTIONS = {"demo", "block_design"}
_MOST_STEPS = 4000


def is_under_manual_block(plan: Plan) -> bool:
    return (
        any(line.system == MANUAL or line.options.insulated_rail for line in plan.lines.values())
        or any(signal.is_manual for signal in plan.signals.values())
        or "block_design" in plan.options.model_fields_set
    )


def lay_manual_block(
    root: Node, plan: Plan, tracks: list[Track], nodes: dict[Line, Node] | None, report: Report
) -> None:
    """Its lines leave `plan.lines`, which keeps those with automatic block."""
    errors_before = report.count
    if nodes is None or not _is_meant(root, plan, nodes, report):
        return
    for place, what in _foreign(root, plan, tracks):
        report.error(place, f"{what} cannot be combined with {MANUAL}")
    if report.count > errors_before or not place_signals(plan, report):
        return
    manual = ManualBlock(plan.options.block_design, root.place_of("options", "block_design"))
    for line, node in nodes.items():
        try:
            manual.lines[line.name] = _lay(plan, line, node, report)
        except Misfit as misfit:
            report.error(node.place_of("sections"), f"{line}: {misfit}")
    for signal in plan.signals.values() if report.count == errors_before else ():
        _add_levers(plan, manual, signal, report)
    if report.count > errors_before:
        return
    crossed = {spot.section for track in plan.tracks for spot in track if spot.kind in ("point", "diamond")}
    for line, node in nodes.items():
        _check_rail(manual, manual.lines[line.name], crossed, node, report)
    for lever in manual.levers.values():
        others = (each for each in manual.levers.values() if each is not lever)
        lever.rivals = [each for each in others if set(each.sections) & set(lever.sections)]
    rails = {line.rail for line in manual.lines.values()}
    for section in plan.sections.values():
        section.line, section.is_detected = None, section in rails
    plan.lines.clear()
    plan.manual = manual
    if plan.is_for_teaching:
        report.warn(manual.place, f"{manual.flaw}; it is for teaching, and run refuses it")


def _is_meant(root: Node, plan: Plan, nodes: dict[Line, Node], report: Report) -> bool:
    if any(line.system == MANUAL for line in nodes):
        return True
    strays = [
        *((each.place, f"{each}: kind: manual") for each in plan.signals.values() if each.is_manual),
        *((each.place, f"{each}: insulated_rail") for each in nodes if each.options.insulated_rail),
    ]
    for place, what in strays or [(root.place_of("options", "block_design"), "options: block_design")]:
        report.error(place, f"{what} needs lines with system: {MANUAL}")
    return False


def _foreign(root: Node, plan: Plan, tracks: list[Track]) -> Iterator[tuple[Place, str]]:
    """All that rests on track circuits, or on routes of the NX kind."""

    def others(node: Node | None, known: set[str] | tuple[str, ...]) -> list[tuple[Place, str]]:
        keys = node.value if node and isinstance(node.value, dict) else {}
        return [(each.place, key) for key, each in keys.items() if key.lower() not in known]

    yield from others(root, _TOP_KEYS)
    yield from ((place, f"options: {key}") for place, key in others(root.get("options"), _OPTIONS))
    if "sealed_release" in plan.timing.model_fields_set:
        yield root.place_of("timing", "sealed_release"), "timing: sealed_release"
    for group, known in _KEYS.items():
        for name, node in root.named(group, Report()).items():
            yield from ((place, f"{group[:-1]} {name}: {key}") for place, key in others(node, known))
    for entry in (entry for track in tracks for entry in track):
        if entry.kind not in _ENTRY_KEYS:
            yield entry.place, str(entry)
        elif entry.kind == "signal" and not (signal := plan.signals[entry.name]).is_manual:
            yield entry.place, f"{entry} needs kind: manual; a {signal.options.kind} signal"
        elif entry.kind != "signal":
            keys = others(entry.node, {entry.kind, *_ENTRY_KEYS[entry.kind]})
            yield from ((place, f"{entry}: {key}") for place, key in keys)
    for line in (each for each in plan.lines.values() if each.system != MANUAL):
        yield line.place, f"{line}: system: {line.system}"


def _lay(plan: Plan, line: Line, node: Node, report: Report) -> ManualLine:
    run = follow(line, [rail for rail in plan.rails if rail.section and rail.section.line is line])
    if line.normal is Heading.WEST:
        run = [rail.reversed for rail in reversed(run)]
    laid = ManualLine(line.name, line.place, line.in_order(line.normal))
    start, end = end_beyond(run[0].reversed), end_beyond(run[-1])
    for signal in (each for each in plan.signals.values() if each.beyond.line is line):
        raise Misfit(f"{signal} leads straight into it; put a section for the insulated rail between them")
    if not _is_exit(end) and not isinstance(end, Signal):
        raise Misfit(f"at its {line.normal} end it needs a manual signal facing {line.normal}, or an exit")
    laid.signal = end if isinstance(end, Signal) else None
    laid.entry = start if isinstance(start, Exit) and _is_exit(start) else None
    place, name = node.place_of("insulated_rail"), line.options.insulated_rail
    if laid.entry and not laid.signal:
        raise Misfit(f"it runs from {start} to {end} past no post; end it at a manual signal")
    if laid.entry and name:
        report.error(place, f"{line} begins at {start}, so its insulated rail is the neighbour's")
    elif name and name not in plan.sections:
        report.error(place, f"{line}: insulated_rail: there is no section {name}{hint(name, plan.sections)}")
    elif name:
        laid.rail = plan.sections[name]
    elif not laid.entry:
        report.error(line.place, f"{line}: insulated_rail is missing; name the section just before the line")
    return laid


def _is_exit(end: Signal | Exit | None) -> bool:
    return isinstance(end, Exit) and not isinstance(end, Buffer)


def _add_levers(plan: Plan, manual: ManualBlock, signal: Signal, report: Report) -> None:
    origin = next((line for line in manual.lines.values() if line.signal is signal), None)
    if origin is None:
        report.error(
            signal.place, f"{signal} must stand at the end of a line; list the track before it as one"
        )
        return
    try:
        for line, sections, legs in _ways(next(rail for rail in plan.rails if rail.signal is signal)):
            to, name = manual.lines[line.name], f"{signal.name}-{line.name}"
            if to is origin:
                raise Misfit(f"leads back into {line}, which ends at it; a ring needs a second post")
            if to.rail is None or sections[-1] is not to.rail:
                raise Misfit(f"reaches {line} from {sections[-1]}, which must then be its insulated_rail")
            if name in manual.levers:
                raise Misfit(f"has a way to {line} whose lever would be a second {name}; allow only one")
            lever = Lever(name, signal.place, signal, origin, to, to.rail, sections, legs)
            manual.levers[name] = lever
            origin.levers_out.append(lever)
            to.levers_in.append(lever)
    except Misfit as misfit:
        report.error(signal.place, f"{signal} {misfit}")


def _ways(before: Rail) -> Iterator[tuple[Line, list[Section], list[Leg]]]:
    """From a signal to each line, the straight way first."""
    paths: list[tuple[list[Rail], list[Leg]]] = [([before.onward[0].to], [])]
    for _ in range(_MOST_STEPS):
        if not paths:
            return
        (*behind, rail), legs = paths.pop()
        if rail.section and (line := rail.section.line):
            if rail.heading is not line.normal:
                raise Misfit(f"leads into {line} against its direction")
            yield line, list(dict.fromkeys(each.section for each in behind if each.section)), legs
        elif rail in behind or rail.signal or rail.exit:
            end = rail.signal or rail.exit or "a circle"
            raise Misfit(f"leads to {end} with no block between; every way from it must reach a line")
        else:
            for to, leg in reversed(rail.onward):
                coupled = (each for each in legs if leg and each.end.point is leg.end.point)
                if not leg or all(each.position is leg.position for each in coupled):
                    paths.append(([*behind, rail, to], [*legs, leg] if leg else legs))
    raise Misfit("has too many ways for one post")


def _check_rail(
    manual: ManualBlock, line: ManualLine, crossed: set[Section | None], node: Node, report: Report
) -> None:
    place, rail = node.place_of("insulated_rail"), line.rail
    if rail is None:
        return
    if not line.levers_in:
        report.error(line.place, f"no signal leads into {line}")
    elif rail in crossed:
        report.error(place, f"{line}: {rail} holds a point or a diamond; the rail must lie beyond them")
    elif any(rail in each.sections for each in manual.levers.values() if each.destination is not line):
        report.error(place, f"{line}: trains to other lines run over {rail} too")
