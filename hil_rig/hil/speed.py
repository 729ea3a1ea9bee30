"""One factor speeds up the controller's timers, the plant and a scenario's durations."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, get_type_hints

import yaml

from firmware_py.files.document import Node, read_document
from firmware_py.files.problems import BadInput, Report
from firmware_py.files.schema import Options
from firmware_py.files.values import Delay, Name, milliseconds
from firmware_py.plan.model import Plan
from firmware_py.plan.schema import CrossingOptions, PointOptions, SectionEntry, StopOptions, Timing
from hil_rig.hil.layouts import load_for_the_rig
from hil_rig.plant.blades import RUNNING_TIME
from hil_rig.plant.catenary import STROKE

SHORTEST_DURATION = 50
"""Of a `wait` or a `for`: a few polls of a bus."""
_SHORTEST_TIMER = 100
_SHORTEST_RUN = 150


def check_speed(plan: Plan, speed: float) -> None:
    """Raises BadInput if a time of the layout would become too short to tell from the buses' delays."""
    if not speed >= 1:
        raise BadInput.of_option("--speed", f"must be 1 or more, not {speed:g}")
    times = [(name, time, _SHORTEST_TIMER) for name, time in _timers(plan)]
    times += [("the run of a point", RUNNING_TIME, _SHORTEST_RUN)] if plan.points else []
    times += [("the stroke of a switch", STROKE, _SHORTEST_RUN)] if plan.catenary else []
    name, time, shortest = min(times, key=lambda each: each[1] / each[2])
    if speed > 1 and time / speed < shortest:
        raise BadInput.of_option("--speed", too_short(name, time, speed, shortest))


def too_short(what: str, time: int, speed: float, shortest: int) -> str:
    most = max(1, time * 10 // shortest / 10)
    return (
        f"at speed {speed:g} {what} would take {time / speed:.0f} ms, too short to tell; use {most:g} or less"
    )


def faster_layout(path: Path, speed: float) -> str:
    """The text of a copy with every delay divided, the default ones included. Raises BadInput."""
    plan = load_for_the_rig(path)
    check_speed(plan, speed)
    root = read_document(path, Report())
    _divide(_mapping(root, "timing"), Timing, speed)
    for name, crossing in plan.crossings.items():
        unused = () if crossing.has_booms else ("boom_delay", "boom_time")
        _divide(_mapping(_mapping(root, "crossings"), name), CrossingOptions, speed, unused)
    for track in root.named("tracks", Report()).values():
        for entry in track.value if isinstance(track.value, list) else ():
            if entry.get("section"):
                _divide(entry, SectionEntry, speed)
    for point in root.named("points", Report()).values():
        if point.get("release_after"):
            _divide(point, PointOptions, speed)
    rules = root.get("routes")
    for rule in rules.value if rules and isinstance(rules.value, list) else ():
        if stop := rule.get("stop"):
            _divide(stop, StopOptions, speed)
    remark = f"# {path.name} with its delays divided by {speed:g}. For the rig only.\n"
    layout: str = yaml.safe_dump(
        root.plain(), sort_keys=False, width=110, allow_unicode=True, default_flow_style=None
    )
    return remark + layout


def _delay_keys(model: type[Options]) -> list[str]:
    hints = get_type_hints(model, include_extras=True)
    return [key for key in model.model_fields if hints[key] in (Delay, Delay | None, dict[Name, Delay])]


def _timers(plan: Plan) -> Iterator[tuple[str, int]]:
    for options in (plan.timing, *(crossing.options for crossing in plan.crossings.values())):
        for key in _delay_keys(type(options)):
            value: Any = getattr(options, key)
            yield from (
                (key, each) for each in (value.values() if isinstance(value, dict) else [value]) if each
            )
    yield from (("clear_after", each.clear_after) for each in plan.sections.values() if each.clear_after)
    yield from (("release_after", each.release_after) for each in plan.sidings.values() if each.release_after)
    yield from (("after", rules.call.after) for rules in plan.rules.values() if rules.call)


def _mapping(parent: Node, key: str) -> Node:
    assert isinstance(parent.value, dict)
    node = parent.get(key) or parent.value.setdefault(key, Node({}, parent.place))
    node.value = node.value or {}
    return node


def _divide(node: Node, model: type[Options], speed: float, unused: Collection[str] = ()) -> None:
    def divided(time: int) -> Node:
        return Node(f"{round(time / speed)} ms", node.place)

    # New nodes throughout, since a YAML alias may share the old ones and they would be divided twice.
    assert isinstance(node.value, dict)
    node.value = {key.lower(): each for key, each in node.value.items()}
    for key in _delay_keys(model):
        given, default = node.value.get(key), model.model_fields[key].default
        if given and isinstance(given.value, dict):
            each_divided = {name: divided(milliseconds(each.value)) for name, each in given.value.items()}
            node.value[key] = Node(each_divided, node.place)
        elif given or (isinstance(default, int) and key not in unused):
            node.value[key] = divided(milliseconds(given.value) if given else default)
