"""Compares the two channels on every scan, and latches the first reason not to trust them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from firmware_py.interlocking import Interlocking
from firmware_py.vital.messages import INVERTED, Reply, Request


@dataclass(frozen=True)
class Silence:
    """Stands in for the reply of a channel that gave none."""

    why: str


class Vote:
    """`image` is the relays that both channels agree on. Once tripped, every relay in it is down."""

    def __init__(self, interlocking: Interlocking, trip: str | None = None) -> None:
        self._netlist = interlocking.netlist
        self._violations = interlocking.violations
        self._relay_count = len(self._netlist.relays)
        marks = bytearray(self._relay_count)
        for relay in self._violations:
            marks[relay.index] = 0xFF
        self._violation_bits = int.from_bytes(marks, "little")
        self._sequence = 0
        self._checksums = (0, 0)
        self.image = bytes(self._relay_count)
        self.deadlines: Sequence[int] = ()
        """When each delayed relay will move, or 0 if it is not timing."""
        self.heartbeats = (False, False)
        self.states: Sequence[bytes] = ()
        """What each channel answered in the last scan on which they agreed."""
        self.trip = trip

    def requests(
        self, now: int, inputs: bytes, outputs_confirmed: bool, flips: Mapping[str, int]
    ) -> list[Request]:
        self._sequence += 1
        of_a, of_b = self._checksums
        return [
            Request(self._sequence, now, outputs_confirmed, of_b, flips.get("A", -1), inputs),
            Request(self._sequence, now, outputs_confirmed, of_a, flips.get("B", -1), inputs),
        ]

    def judge(self, a: Reply | Silence, b: Reply | Silence) -> None:
        if self.trip:
            return
        if cause := self._fault_of("A", a) or self._fault_of("B", b):
            self.latch(cause)
            return
        assert isinstance(a, Reply)
        assert isinstance(b, Reply)
        # The very same image, where it can be, since all who follow it then see that at once.
        image = self.image if a.state.startswith(self.image) else a.state[: self._relay_count]
        if cause := self._difference(a, b) or self._violation(image):
            self.latch(cause)
            return
        self.image = image
        self.deadlines = memoryview(a.state)[self._relay_count :].cast("q")
        self.heartbeats, self.states = (a.heartbeat, b.heartbeat), (a.state, b.state)
        self._checksums = (a.checksum, b.checksum)

    def latch(self, cause: str) -> None:
        self.trip = self.trip or cause
        self.image, self.deadlines = bytes(self._relay_count), ()

    def _fault_of(self, channel: str, reply: Reply | Silence) -> str | None:
        if isinstance(reply, Silence):
            return f"channel {channel} {reply.why}"
        if reply.sequence != self._sequence:
            return f"channel {channel} answered scan {reply.sequence} instead of {self._sequence}"
        if reply.digest != self._netlist.digest or len(reply.state) < self._relay_count:
            return f"channel {channel} runs another netlist"
        return None

    def _difference(self, a: Reply, b: Reply) -> str | None:
        # Two states that agreed in the last scan still do.
        state_b = a.state if (a.state, b.state) == self.states else b.state.translate(INVERTED)
        if a.state == state_b and a.checksum_before == b.checksum_before:
            return None
        pairs = zip(self._netlist.relays, a.state, state_b, strict=False)
        where = next((f" on relay {relay.name}" for relay, in_a, in_b in pairs if in_a != in_b), "")
        if a.checksum_before == b.checksum_before:
            return f"the channels differ{where or ' on a timer'}"
        if self._sequence == 1:
            return f"the channels differ{where}: they did not start alike"
        upset = "A" if a.checksum_before != self._checksums[0] else "B"
        return f"the channels differ{where}: channel {upset} was upset between two scans"

    def _violation(self, image: bytes) -> str | None:
        if image == self.image or not int.from_bytes(image, "little") & self._violation_bits:
            return None
        broken = next(relay for relay in self._violations if image[relay.index])
        return f"a safety property is broken: {broken.purpose}"
