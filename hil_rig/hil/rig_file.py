"""The rig file: the rig's own boards, and which of their pins meets which terminal of the controller."""

import shlex
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from firmware_py.files.document import Node, read_document
from firmware_py.files.names import Named
from firmware_py.files.problems import Report, hint
from firmware_py.files.schema import check_format, check_keys, key_hint
from firmware_py.interlocking import Interlocking
from firmware_py.relay.terminals import Terminal
from firmware_py.wiring.model import Fitted, Pin
from firmware_py.wiring.pins import Pins, is_none
from firmware_py.wiring.terminals import GROUPS
from hil_rig.hil.terminals import FEED, HEARTBEATS, POWER_CUT, towards_the_controller, towards_the_rig

_COMMAND = Terminal("restart", "", "command")
_HEARTBEAT_CURE = (
    "write heartbeat: {a: PIN, b: PIN} to watch its pins, {feed: PIN} to watch the supply behind real "
    "relays, or none"
)


@dataclass
class RigFile:
    path: Path
    boards: list[Fitted]
    drives: dict[Terminal, Pin] = field(default_factory=dict)
    sees: dict[Terminal, Pin] = field(default_factory=dict)
    restart_command: list[str] = field(default_factory=list)
    coils: set[str] = field(default_factory=set)
    """The point ends that one pulse throws over."""

    def has(self, terminal: Terminal) -> bool:
        """The feed is also known from the two heartbeat pins."""
        if terminal == FEED and HEARTBEATS[0] in self.sees:
            return True
        return terminal in self.drives or terminal in self.sees


def load_rig_file(path: Path, interlocking: Interlocking) -> RigFile:
    """Touches no pin. Raises BadInput."""
    report = Report()
    root = read_document(path, report)
    check_format(root, report)
    reader = _Reader(path, root, interlocking, report)
    reader.read(root)
    heartbeat = root.get("heartbeat")
    given = set(map(str.lower, heartbeat.value)) if heartbeat and isinstance(heartbeat.value, dict) else None
    if given not in ({"a", "b"}, {"feed"}) and not (heartbeat and is_none(heartbeat)):
        report.error(root.place_of("heartbeat"), _HEARTBEAT_CURE)
    if reader.rig.restart_command and POWER_CUT in reader.rig.drives:
        report.error(root.place_of("restart"), "restart: give either command or power_cut, not both")
    report.raise_errors()
    return reader.rig


class _Reader:
    def __init__(self, path: Path, root: Node, interlocking: Interlocking, report: Report) -> None:
        self._report = report
        self._pins = Pins(root, report)
        self.rig = RigFile(path, list(self._pins.boards.values()))
        driven = [POWER_CUT, *towards_the_controller(interlocking)]
        self._driven = set(driven)
        self._elements: dict[str, Named[dict[str, Terminal]]] = defaultdict(Named)
        drives = (Terminal("point", name, "drive") for name in interlocking.plan.point_ends)
        for terminal in (*driven, *drives, _COMMAND, *towards_the_rig(interlocking), FEED):
            self._elements[terminal.kind].setdefault(terminal.name, {})[terminal.part] = terminal

    def read(self, root: Node) -> None:
        keys = {kind: kind if "" in elements else f"{kind}s" for kind, elements in self._elements.items()}
        keys |= {kind: group for group, kind in GROUPS.items()}
        for name, board in root.named("boards", Report()).items():
            self._refuse_unused(f"board {name}", board)
        check_keys(root, ["format", "boards", *keys.values()], self._report)
        for kind, key in keys.items():
            elements = self._elements[kind]
            if key == kind:
                self._element(kind, elements[""], root.get(key) or Node("", root.place))
                continue
            for name, node in root.named(key, self._report).items():
                if name in elements:
                    self._element(f"{kind} {name}", elements[name], node)
                else:
                    self._report.error(node.place, f"the layout has no {kind} {name}{hint(name, elements)}")

    def _refuse_unused(self, subject: str, board: Node) -> None:
        """What only a wiring file has a use for."""
        if inputs := board.get("inputs"):
            for key in ("on_delay", "off_delay"):
                if delay := inputs.get(key):
                    self._report.error(delay.place, f"{subject}: the rig times what it sees; leave {key} out")
        if (power := board.get("track_power")) and not is_none(power):
            self._report.error(power.place, f"{subject}: the rig does not watch track power; leave it out")

    def _element(self, subject: str, parts: dict[str, Terminal], node: Node) -> None:
        if not isinstance(node.value, dict):
            if node.value != "" and not is_none(node):
                example = f"{{{next(iter(parts))}: PIN}}"
                self._report.error(node.place, f"{subject}: expected its terminals, such as {example}")
            return
        for typed, each in node.value.items():
            if (terminal := parts.get(typed.lower())) is None:
                self._report.error(each.place, f"{subject} has no terminal {typed}{key_hint(typed, parts)}")
            elif terminal == _COMMAND:
                self._command(each)
            elif terminal.part == "drive":
                if str(each.value).lower() != "coil":
                    self._report.error(each.place, f"{terminal}: write coil, or leave it out for a motor")
                self.rig.coils.add(terminal.name)
            elif not is_none(each):
                self._wire(terminal, each)

    def _wire(self, terminal: Terminal, node: Node) -> None:
        if terminal in self._driven:
            if pin := self._pins.output(node, str(terminal)):
                self.rig.drives[terminal] = pin
            return
        # The rig times what it sees, so it has no use for a delay.
        check_keys(node, ["pin", "active", "pull"], self._report, str(terminal))
        if wire := self._pins.input(node, str(terminal), is_button=False):
            self.rig.sees[terminal] = wire.front

    def _command(self, node: Node) -> None:
        try:
            self.rig.restart_command = shlex.split(node.value) if isinstance(node.value, str) else []
        except ValueError as error:
            self._report.error(node.place, f"restart: command: {str(error).lower()}")
            return
        if not self.rig.restart_command:
            self._report.error(node.place, "restart: expected a command such as systemctl restart seinhuis")
