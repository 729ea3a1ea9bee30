"""Turns a counterexample into a scenario, and checks that the scenario does break a property."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from firmware_py.controller.language import quoted
from firmware_py.interlocking import Interlocking
from firmware_py.proof.abc import Abc, Undecided
from firmware_py.proof.search import Reached, quiet_inputs
from firmware_py.proof.story import Event, Move, Pause, shortest_story
from firmware_py.proof.timing import Scan
from firmware_py.relay.terminals import Terminal
from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_script
from hil_rig.virtual import VirtualRig

_FEW_INPUTS = 120


@dataclass(frozen=True)
class Replay:
    commands: list[str]
    scans: list[Scan]
    """From the cold start to the scan that trips."""
    at_rest: int
    """How many of them only bring the layout to rest."""
    claim: str = "This fails for as long as it can happen that"

    def scenario(self, layout: Path, folder: Path, words: str) -> str:
        name = quoted(os.path.relpath(layout, folder))
        head = [f"# {self.claim} {words}.", f"layout {name}"]
        return "\n".join([*head, *self.commands, "expect controller running for 1", ""])


def replay_on_the_plant(interlocking: Interlocking, abc: Abc, found: Reached) -> Replay | None:
    """None if it takes what a scenario cannot do, such as two changes within one scan."""
    try:
        story = shortest_story(interlocking, abc, found.goal, _movable(interlocking, found))
    except Undecided:
        return None
    if story is None:
        return None
    commands = _commands(interlocking, story)
    rig, scans, start = perform(interlocking, [*commands, "wait 1"])
    if "safety property" not in (rig.controller.trip or ""):
        return None
    if scans[-1].now < start:  # The start alone breaks it.
        return Replay([], scans, 0)
    return Replay(commands, scans, sum(scan.now < start for scan in scans) + 1)


def perform(interlocking: Interlocking, commands: list[str]) -> tuple[VirtualRig, list[Scan], int]:
    """The rig as these lines of a scenario leave it, all its scans, and the time of the first line."""
    with tempfile.TemporaryDirectory(prefix="seinhuis-") as folder:
        path = Path(folder) / "story.scn"
        path.write_text("\n".join([f"layout {path.name}", *commands]), encoding="utf-8")
        script = read_script(path, lambda layout: interlocking)
    scans: list[Scan] = []
    script.rig.on_scan = lambda requests: scans.append(Scan(requests[0].now, requests[0].inputs))
    run = Run(script)
    run.perform()
    return script.rig, scans, run.start


def _movable(interlocking: Interlocking, found: Reached) -> list[int]:
    """Every input of a small layout; of a large one, those of the elements in ABC's counterexample."""
    inputs = interlocking.netlist.relays[: interlocking.netlist.input_count]
    quiet = quiet_inputs(interlocking)
    moved = {
        relay.owner.name
        for scan in found.scans
        for relay in inputs
        if scan.inputs[relay.index] != quiet[relay.index]
    }
    return [relay.index for relay in inputs if len(inputs) <= _FEW_INPUTS or relay.owner.name in moved]


def _commands(interlocking: Interlocking, story: list[Event]) -> list[str]:
    plan, rack = interlocking.plan, interlocking.rack
    terminals = {each.relay.index: terminal for terminal, each in rack.inputs.items()}
    moved = [terminals[event.relay] for event in story if isinstance(event, Move)]

    def force(terminal: Terminal, is_up: bool) -> str:
        relay = rack.inputs[terminal].relay
        level, negation = ("up", "") if is_up else ("down", "not: ")
        return f"force {quoted(relay.name)} {level}  # {negation}{relay.purpose}"

    def command(event: Event) -> str:
        if isinstance(event, Pause):
            return f"wait {event.milliseconds / 1000:g}"
        terminal, on_or_off = terminals[event.relay], "on" if event.is_up else "off"
        match terminal:
            case ("section", name, "clear"):
                return f"{'clear' if event.is_up else 'occupy'} {quoted(name)}"
            case ("post", _, "supply"):
                return f"power {on_or_off}"
            case ("post", _, "flasher"):
                return f"flasher {on_or_off}"
            case ("consent", name, _):
                return f"consent {quoted(name)} {on_or_off}"
        return force(terminal, event.is_up)

    # The story says when contacts move, so the blades of a point that it drives must not move them too.
    driven = [plan.points[name] for kind, name, part in moved if kind == "point" and part.startswith("ask")]
    setting = [f"consent {quoted(name)} on" for name in plan.consents] + [
        force(Terminal("point", end.name, f"detect_{position}"), position == "normal")
        for point in dict.fromkeys(driven)
        for end in point.ends
        for position in ("normal", "reverse")
    ]
    setting += [
        force(Terminal(switch.kind, switch.name, f"detect_{position}"), position == "earth")
        for switch in (plan.catenary.switches if plan.catenary else ())
        for position in switch.positions
    ]
    return [*setting, *map(command, story)]
