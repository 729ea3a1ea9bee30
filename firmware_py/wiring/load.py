"""Loads a wiring file against a plan. Every vital terminal must be wired, or waived in so many words."""

from pathlib import Path

from firmware_py.files.collector import no_collections
from firmware_py.files.document import Node, read_document
from firmware_py.files.problems import BadInput, Report
from firmware_py.files.schema import check_format, check_keys
from firmware_py.interlocking import compile_plan
from firmware_py.plan.model import Plan
from firmware_py.wiring.clashes import find_clashes
from firmware_py.wiring.drives import judge_drives, read_drives
from firmware_py.wiring.followers import read_states
from firmware_py.wiring.hazards import judge_outputs
from firmware_py.wiring.model import Wiring
from firmware_py.wiring.pins import Pins, is_none
from firmware_py.wiring.speed import judge_speed
from firmware_py.wiring.terminals import GROUPS, Terminals

KEYS = ["format", "controller", "boards", "heartbeat", "supplies", "post", *GROUPS, "states"]


@no_collections()
def load_wiring(path: Path, plan: Plan) -> Wiring:
    """Also compiles the plan, since some point drives need other relays. Raises BadInput."""
    report = Report()
    root = read_document(path, report)
    if root.get("tracks") and not root.get("boards"):
        raise BadInput.at(root.place, "this is a layout, and a wiring file is needed here")
    check_format(root, report)
    check_keys(root, KEYS, report)
    named = root.get("controller")
    plan = plan.part(str(named.plain()) if named else None, root.place_of("controller"), "controller: NAME")
    drives = read_drives(root, plan, report)
    running_times = {end: drive.running_time for end, drive in drives.items() if drive.running_time}
    stall_motors = [end for end, drive in drives.items() if drive.kind == "stall"]
    wiring = Wiring(compile_plan(plan, running_times, stall_motors))
    wiring.drives = {end.name: drive for end, drive in drives.items()}
    pins = Pins(root, report)
    wiring.boards = list(pins.boards.values())
    _heartbeats(root, pins, wiring, report)
    Terminals(wiring, pins, report).read(root)
    read_states(root, pins, wiring, report)
    _track_power(root, pins, wiring, report)
    wiring.uses = list(pins.uses.values())
    find_clashes(wiring.boards, wiring.uses, report)
    judge_outputs(wiring, report)
    judge_speed(wiring, report)
    judge_drives(wiring, report)
    report.raise_errors()
    wiring.caveats = [
        f"board {fitted.name}: {caveat}"
        for fitted in wiring.boards
        for caveat in fitted.board.caveats(fitted.inputs, fitted.off_levels)
    ]
    return wiring


def _heartbeats(root: Node, pins: Pins, wiring: Wiring, report: Report) -> None:
    node = root.get("heartbeat")
    if is_none(node):
        wiring.given_up.append(
            "no heartbeat relays: if the controller dies or hangs, lamps and motors stay as they are"
        )
        return
    channels = [node.get(channel) for channel in "ab"] if node else []
    if node is None or not all(channels):
        cause = "give each channel a pin, as in heartbeat: {a: pi.20, b: pi.21}, or write heartbeat: none"
        report.error(root.place_of("heartbeat"), cause)
        return
    check_keys(node, ["a", "b", "feed"], report, "heartbeat")
    found = (
        pins.output(each, f"heartbeat {name}", duty="heartbeat")
        for name, each in zip("ab", channels, strict=True)
        if each
    )
    wiring.heartbeats = [pin for pin in found if pin]
    if (feed := node.get("feed")) and not is_none(feed):
        wiring.heartbeat_feed = pins.input(feed, "heartbeat feed", is_button=False)


def _track_power(root: Node, pins: Pins, wiring: Wiring, report: Report) -> None:
    nodes = root.named("boards", Report())
    for fitted in wiring.boards:
        node, subject = nodes[fitted.name].get("track_power"), f"board {fitted.name}"
        if node is None:
            wiring.track_power += filter(None, [pins.track_power(fitted)])
        elif fitted.board.track_power_pin is None:
            report.error(node.place, f"{subject} does not report track power; leave track_power out")
        elif is_none(node):
            wiring.given_up.append(
                f"the track power of {subject} is not watched: without it, a current detector sees no train"
            )
        else:
            report.error(node.place, f"{subject}: track_power can only be none; leave it out to watch it")
