"""The recommended wiring of any layout, on stand-in boards.

Lamps and contactors are proved. Each field relay has its front contact on one board and its back contact on
another. The outputs have a third board, and the heartbeats the Pi's own pins.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

from pydantic import BaseModel

from boards.board import BoardError, Pull
from firmware_py.files.document import read_document
from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import Report
from firmware_py.interlocking import Interlocking
from firmware_py.plan.load import load_plan
from firmware_py.plan.model import Plan
from firmware_py.relay.terminals import Role, Source, Terminal
from firmware_py.wiring.model import Drive, Fitted, InputWire, Pin, Use, Wiring
from firmware_py.wiring.pins import InputDefaults
from hil_rig.any_pin import AnyPinBoard

BOARDS = FRONTS, BACKS, OUTPUTS, PI = "fronts", "backs", "outputs", "pi"
HEARTBEATS = [Terminal("heartbeat", channel, "") for channel in "AB"]
FEED = Terminal("heartbeat", "", "feed")
# The judge cannot hear.
_UNWIRED = ("bell", "striker")


class StandIn(AnyPinBoard):
    """It has every pin, and fails as the drivers' contract says that a board does."""

    Settings = BaseModel
    pulls: ClassVar[frozenset[Pull]] = frozenset({"up"})

    def __init__(self, name: str) -> None:
        self._name = name
        self.inputs: dict[str, bool] = {}
        self.outputs: Mapping[str, bool] = {}
        self.answer: dict[str, bool] | None = None
        """What it reports in place of its inputs."""
        self.failures = 0.0
        """How many exchanges are still to fail."""

    @property
    def bus(self) -> str:
        return self._name

    @property
    def address(self) -> str:
        return self._name

    def probe(self) -> None:
        if self.failures:
            self.failures -= 1
            raise BoardError("it does not confirm")

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        self.exchange(outputs)

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        self.probe()
        self.outputs = outputs
        return dict(self.inputs if self.answer is None else self.answer)


def recommended_plan(layout: str) -> Plan:
    """An example layout that holds lost trains, with its delays unscaled and all proved that can be."""
    path = CONFIG / "layouts" / f"{layout}.yaml"
    plan, text = load_plan(path), read_document(path, Report()).plain()
    white = {signal for area in plan.areas.values() for signal in area.signals}
    white |= {signal for signal, rules in plan.rules.items() if rules.white}
    for entry in (entry for track in text["tracks"].values() for entry in track if "signal" in entry):
        signal = plan.signals[entry["signal"]]
        if not (signal.is_manual or signal in white):
            entry["proved"] = True
    for name in plan.points:
        text.setdefault("points", {}).setdefault(name, {})["proved"] = True
    if not plan.manual:
        text.setdefault("options", {})["hold_lost_trains"] = True
    text.get("timing", {}).pop("scale", None)
    with TemporaryDirectory() as folder:
        (path := Path(folder, path.name)).write_text(json.dumps(text, indent=1), encoding="utf-8")
        return load_plan(path)


def recommended_wiring(interlocking: Interlocking) -> Wiring:
    """Each pin bears the name of its terminal. Contacts close to ground, and outputs are on while high."""
    plan, rack = interlocking.plan, interlocking.rack
    place = plan.post.place
    boards = {name: Fitted(name, place, StandIn(name)) for name in BOARDS}
    wiring = Wiring(interlocking, list(boards.values()))

    def pin(board: str, terminal: Terminal, role: Role | None = None) -> Pin:
        is_input = board in (FRONTS, BACKS)
        made = Pin(boards[board], str(terminal), active_high=not is_input)
        if is_input:
            made.board.inputs[made.name] = "up"
        else:
            made.board.off_levels[made.name] = False
        wiring.uses.append(Use(made, made.name, place, is_input, role))
        return made

    for terminal, each in rack.inputs.items():
        if each.source is Source.FIELD and each.relay.coil is None:
            back = None if _is_a_proof(terminal) else pin(BACKS, terminal)
            wiring.inputs[terminal] = InputWire(pin(FRONTS, terminal), back, InputDefaults().on_delay)
    for terminal, output in rack.outputs.items():
        if output.role is not Role.INDICATES and terminal.part not in _UNWIRED:
            wiring.outputs[terminal] = pin(OUTPUTS, terminal, output.role)
    wiring.heartbeats = [pin(PI, each) for each in HEARTBEATS]
    wiring.heartbeat_feed = InputWire(pin(FRONTS, FEED))
    wiring.drives = {name: Drive("contactors", place) for name in plan.point_ends}
    return wiring


def _is_a_proof(terminal: Terminal) -> bool:
    """A lamp's current sensor has no back contact, and that of the contactors is made of them."""
    return terminal.part.endswith("_proof") or terminal.part == "contactors_open"
