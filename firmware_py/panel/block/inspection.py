"""The why and the circuit of each part of a block instrument."""

from collections.abc import Iterator
from typing import Any

from firmware_py.circuits.block_windows import WINDOW
from firmware_py.controller.language import CommandError, look_up
from firmware_py.controller.states import Gauge
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.messages import Select
from firmware_py.relay.rack import Relay

_OF_A_LINE = {f"{window}-window": f"{letter}VR" for window, letter in WINDOW.items()} | {
    "signal-lock": "HSPR"
}


class BlockInspector(Inspector):
    def relay(self, kind: str, name: str) -> Relay:
        plan, rack = self._interlocking.plan, self._interlocking.rack
        assert plan.manual
        memory = "LCR" if plan.is_for_teaching else "HSR"
        of_a_lever = {"lever": "KR", "held-route": "WVR", "memory": memory}
        if kind == "seals":
            return rack[plan.post].NTR
        if kind == "signal":
            return rack[look_up(plan.signals, kind, name)].SHR
        if kind in of_a_lever:
            shelf, function = rack[look_up(plan.manual.levers, "lever", name)], of_a_lever[kind]
        elif kind == "line" or kind in _OF_A_LINE:
            line = look_up(plan.manual.lines, "line", name)
            shelf, function = rack[line], _OF_A_LINE.get(kind, "OVR" if line.signal else "BVR")
        else:
            return super().relay(kind, name)
        if function not in shelf:
            raise CommandError(f"{name} has no {kind}")
        return shelf[function]

    def live_circuit(self, asked: Select) -> dict[str, Any]:
        section = self._interlocking.plan.sections.get(asked.name) if asked.kind == "section" else None
        if section and not section.is_detected:
            return {"circuit": "", "relays": {}}
        return super().live_circuit(asked)

    def _gauges(self, kind: str, name: str) -> Iterator[Gauge]:
        manual, states = self._interlocking.plan.manual, self._subject.states
        assert manual
        if kind == "line":
            yield from (states.find([f"{each}-window", name])[0] for each in manual.lines[name].windows)
        else:
            yield from super()._gauges("lever" if kind == "held-route" else kind, name)
