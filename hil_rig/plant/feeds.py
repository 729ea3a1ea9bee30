"""The heartbeat relays of several controllers that work one plant."""

from collections.abc import Mapping, Sequence

from firmware_py.relay.terminals import Output, Terminal
from hil_rig.plant.plant import Plant
from hil_rig.plant.wires import Wires


class Feeds:
    """Each controller's outputs pass its own pair. The plant's single pair is then kept up."""

    def __init__(self, plant: Plant, outputs: Mapping[str, Mapping[Terminal, Output]]) -> None:
        self._plant = plant
        self._wires = {name: Wires(each) for name, each in outputs.items()}
        self._beat = False
        self._pass_on({terminal: True for wires in self._wires.values() for terminal in wires.live})

    def drive(self, controller: str, changes: Mapping[Terminal, bool], heartbeats: Sequence[bool]) -> None:
        wires = self._wires[controller]
        self._pass_on(
            {each: each in wires.live for each in wires.drive(self._plant.now, changes, heartbeats)}
        )

    def _pass_on(self, changes: Mapping[Terminal, bool]) -> None:
        self._beat = not self._beat
        self._plant.drive(changes, (self._beat, self._beat))
