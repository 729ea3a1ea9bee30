"""The plainest evaluator: every scan walks every coil. The channels are tested and timed against it."""

import json
import struct
from typing import Any


class TreeWalker:
    def __init__(self, program: bytes) -> None:
        netlist = json.loads(program)
        self._first_coil, self._coils = netlist["inputs"], netlist["coils"]
        self._relays = [0] * (self._first_coil + len(self._coils))
        self._were = self._relays
        self._deadlines = {
            relay: 0 for relay, (_, *delays) in enumerate(self._coils, self._first_coil) if any(delays)
        }

    def scan(self, now: int, inputs: bytes) -> None:
        relays, self._were = self._relays, self._relays.copy()
        relays[: self._first_coil] = inputs
        for relay, (coil, pickup, release) in enumerate(self._coils, self._first_coil):
            is_fed = self._conducts(coil)
            if pickup or release:
                deadline = self._deadlines[relay] or now + (pickup if is_fed else release)
                self._deadlines[relay] = deadline if is_fed != relays[relay] and now < deadline else 0
                if self._deadlines[relay]:
                    continue
            relays[relay] = is_fed

    def _conducts(self, network: list[Any]) -> bool:
        kind = network[0]
        if kind == "series":
            return all(map(self._conducts, network[1:]))
        if kind == "parallel":
            return any(map(self._conducts, network[1:]))
        relays = self._were if kind.startswith("was-") else self._relays
        return bool(relays[network[1]] == kind.endswith("up"))

    def state(self) -> bytes:
        return bytes(self._relays) + struct.pack(f"<{len(self._deadlines)}q", *self._deadlines.values())
