"""Gives each element's terminals their pins."""

from collections import defaultdict

from boards.board import Active, Duty
from firmware_py.files.document import Node
from firmware_py.files.names import Named
from firmware_py.files.problems import Place, Report, hint
from firmware_py.files.schema import key_hint
from firmware_py.relay.terminals import Source, Terminal
from firmware_py.wiring.controls import controls_of
from firmware_py.wiring.drives import DRIVE_KEYS
from firmware_py.wiring.followers import SignalHead
from firmware_py.wiring.hazards import judge_input
from firmware_py.wiring.model import Wiring
from firmware_py.wiring.pins import Pins, is_none

GROUPS = {
    f"{kind}s": kind
    for kind in (
        *("section", "sensor", "signal", "point", "siding", "line"),
        *("crossing", "road", "exit", "buffer", "consent"),
        *("area", "departure_light", "group", "lock_section", "lever"),
    )
}
_OPTIONS = {"point": DRIVE_KEYS, "signal": ("common", "aspects", "segments"), "crossing": ("common",)}
_NEVER_GREEN = "; it never shows green, which takes a route to a signal, a line or an exit with clear: true"
_LAMPS = ("red", "yellow", "green", "second_yellow", "number_", "white", "advance_yellow")
_LIT_BY: dict[str, Active] = {"anode": "low", "cathode": "high"}


class Terminals:
    def __init__(self, wiring: Wiring, pins: Pins, report: Report) -> None:
        self._wiring, self._pins, self._report = wiring, pins, report
        rack = wiring.interlocking.rack
        self._inputs = {
            terminal: each
            for terminal, each in rack.inputs.items()
            if each.source is Source.FIELD and each.relay.coil is None
        }
        # A stall motor is wired as `motor_normal` and `motor_reverse`, like any other.
        self._outputs = {key: each for key, each in rack.outputs.items() if not key.part.startswith("stall_")}
        self._controls = controls_of(wiring.interlocking.plan)
        self._elements: dict[str, Named[dict[str, Terminal]]] = defaultdict(Named)
        for terminal in (*self._inputs, *self._outputs, *self._controls):
            self._elements[terminal.kind].setdefault(terminal.name, {})[terminal.part] = terminal
        self._needed = {
            terminal: each.given_up
            for table in (self._inputs, self._outputs)
            for terminal, each in table.items()
            if each.given_up
        }

    def read(self, root: Node) -> None:
        if post := root.get("post"):
            self._element("post", "", post)
        for group, kind in GROUPS.items():
            elements = self._elements[kind]
            for name, node in root.named(group, self._report).items():
                if name in elements:
                    self._element(kind, name, node)
                else:
                    self._report.error(node.place, f"the layout has no {kind} {name}{hint(name, elements)}")
        missing: dict[tuple[str, str], list[str]] = defaultdict(list)
        for terminal in self._needed:
            missing[terminal.kind, terminal.name].append(terminal.part)
        for (kind, name), parts in missing.items():
            place = root.place_of(f"{kind}s", name) if name else root.place_of(kind)
            has_no_contacts = kind == "point" and parts[0].startswith("detect_")
            cure = "detection: none with a running_time" if has_no_contacts else "none"
            subject = f"{kind} {name}".strip()
            self._report.error(place, f"{subject}: {', '.join(parts)} not wired; give a pin, or write {cure}")

    def _element(self, kind: str, name: str, node: Node) -> None:
        subject, parts = f"{kind} {name}".strip(), self._elements[kind][name]
        if is_none(node):
            for terminal in parts.values():
                self._waive(terminal, node.place)
        elif isinstance(node.value, dict):
            options = _OPTIONS.get(kind, ())
            lit_by = self._common(subject, node.get("common")) if "common" in options else None
            if kind == "signal":
                self._replace_lamps(name, node, lit_by)
            for typed, each in node.value.items():
                if typed.lower() in parts:
                    terminal = parts[typed.lower()]
                    self._terminal(terminal, each, lit_by if terminal.part.startswith(_LAMPS) else None)
                elif typed.lower() not in options:
                    cure = key_hint(typed, [*parts, *options])
                    if _needs_proving(kind, typed.lower(), parts):
                        cure = "; it needs proved: true in the layout"
                    elif (kind, typed.lower()) == ("signal", "green"):
                        cure = _NEVER_GREEN
                    self._report.error(each.place, f"{subject} has no terminal {typed}{cure}")
        elif node.value != "":
            example = f"{{{next(iter(parts))}: pi.17}}"
            self._report.error(node.place, f"{subject}: expected its terminals, such as {example}, or none")

    def _common(self, subject: str, node: Node | None) -> Active | None:
        if node is None:
            return None
        if (level := _LIT_BY.get(str(node.plain()).lower())) is None:
            self._report.error(node.place, f"{subject}: common: expected anode or cathode")
        return level

    def _replace_lamps(self, name: str, node: Node, lit_by: Active | None) -> None:
        head = SignalHead(self._wiring, self._pins, self._report, name)
        for key, replaced in (("aspects", _LAMPS), ("segments", ("number_",))):
            if (given := node.get(key)) is None:
                continue
            if key == "aspects":
                head.read_aspects(given)
            elif node.get("aspects"):
                self._report.error(given.place, f"signal {name}: its aspects stand in for its segments too")
            else:
                head.read_segments(given, lit_by)
            for part, terminal in self._elements["signal"][name].items():
                if terminal in self._outputs and part.startswith(replaced):
                    self._needed.pop(terminal, None)
                    if lamp := node.get(part):
                        self._report.error(lamp.place, f"signal {name}: its {key} stand in for {part}")

    def _terminal(self, terminal: Terminal, node: Node, lit_by: Active | None) -> None:
        if is_none(node):
            self._waive(terminal, node.place)
            return
        is_needed = self._needed.pop(terminal, None) is not None
        if output := self._outputs.get(terminal):
            rate = max((feed.rate for feed in output.feeds), default=0)
            duty: Duty | None = "other" if terminal.part.startswith("motor_") else None
            if pin := self._pins.output(node, str(terminal), output.role, rate, lit_by, duty):
                self._wiring.outputs[terminal] = pin
        elif wire := self._pins.input(node, str(terminal), is_button=terminal not in self._inputs):
            (self._wiring.inputs if terminal in self._inputs else self._wiring.controls)[terminal] = wire
            # What is closed at rest, such as a stop button, also restricts by opening.
            if is_needed or (terminal in self._inputs and self._inputs[terminal].at_rest):
                use = self._pins.uses[wire.front.board, wire.front.name]
                judge_input(wire, use, self._wiring, self._report)

    def _waive(self, terminal: Terminal, place: Place) -> None:
        loss = self._needed.pop(terminal, None)
        if loss and terminal.kind == "point" and terminal.part.startswith("detect_"):
            cure = "write detection: none with a running_time"
            self._report.error(place, f"point {terminal.name}: for a point without contacts, {cure}")
        elif loss:
            self._wiring.given_up.append(f"{terminal} is not wired: {loss}")


def _needs_proving(kind: str, typed: str, parts: dict[str, Terminal]) -> bool:
    if kind == "signal":
        return typed.endswith("_proof") and not any(part.endswith("_proof") for part in parts)
    return (kind, typed) == ("point", "contactors_open") and "motor_normal" in parts
