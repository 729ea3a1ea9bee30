"""The screw terminals of an emulated board whose lines are numbered: I1 upwards, and O1 upwards."""

from collections.abc import Iterable

from hil_rig.emulators.chip import Level


class Terminals:
    def __init__(self, inputs: int, outputs: int) -> None:
        self.inputs = [False] * inputs
        self.histories: list[list[Level]] = [["low"] for _ in range(outputs)]

    @property
    def outputs(self) -> list[bool]:
        return [history[-1] == "high" for history in self.histories]

    def put(self, levels: Iterable[bool], first: int = 0) -> None:
        for history, high in zip(self.histories[first:], levels, strict=False):
            level: Level = "high" if high else "low"
            if history[-1] != level:
                history.append(level)

    def drop(self) -> None:
        self.put([False] * len(self.histories))


def packed(bits: list[bool]) -> bytes:
    """The first line is bit 0 of the first byte."""
    return sum(bit << place for place, bit in enumerate(bits)).to_bytes((len(bits) + 7) // 8, "little")


def unpacked(data: bytes) -> list[bool]:
    return [bool(byte >> place & 1) for byte in data for place in range(8)]
