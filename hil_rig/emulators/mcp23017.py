"""An MCP23017 and an MCP23S17 at the level of their registers.

The interrupt registers hold their values, but no interrupt is ever raised.
"""

from hil_rig.emulators.chip import Chip

_PORTS = {port: tuple(f"{port}{bit}" for bit in range(8)) for port in "AB"}
PINS = (*_PORTS["A"], *_PORTS["B"])
_KINDS = ("IODIR", "IPOL", "GPINTEN", "DEFVAL", "INTCON", "IOCON", "GPPU", "INTF", "INTCAP", "GPIO", "OLAT")
_PAIRED = {2 * row + side: (kind, port) for row, kind in enumerate(_KINDS) for side, port in enumerate("AB")}
_BANKED = {16 * side + row: (kind, port) for row, kind in enumerate(_KINDS) for side, port in enumerate("AB")}
_BANK, _SEQOP, _HAEN = 0x80, 0x20, 0x08


class Mcp23017Chip(Chip):
    """Pins are named A0 to B7."""

    def __init__(self) -> None:
        super().__init__(PINS)

    def register(self, name: str) -> int:
        """Look at a register by its datasheet name, such as OLATA or IOCON, without using the bus."""
        with self._lock:
            return self._load(name, "A") if name == "IOCON" else self._load(name[:-1], name[-1])

    def _power_on(self) -> None:
        self._registers = {key: 0xFF if key[0] == "IODIR" else 0 for key in _PAIRED.values()}
        self._pointer = 0

    def _take(self, index: int, byte: int) -> bool:
        if index == 0:
            self._pointer = byte
            return True
        if target := self._layout().get(self._pointer):
            self._store(*target, byte)
        self._advance()
        return True

    def _give(self, index: int) -> int:
        source = self._layout().get(self._pointer)
        self._advance()
        return self._load(*source) if source else 0

    def _layout(self) -> dict[int, tuple[str, str]]:
        return _BANKED if self._registers["IOCON", "A"] & _BANK else _PAIRED

    def _advance(self) -> None:
        iocon = self._registers["IOCON", "A"]
        if not iocon & _SEQOP:
            self._pointer = 0 if self._pointer >= max(self._layout()) else self._pointer + 1
        elif not iocon & _BANK:
            # In byte mode the pointer swings between the two registers of a pair.
            self._pointer ^= 1

    def _load(self, kind: str, port: str) -> int:
        if kind != "GPIO":
            return self._registers[kind, port]
        return self._byte_of(_PORTS[port]) ^ self._registers["IPOL", port]

    def _store(self, kind: str, port: str, value: int) -> None:
        if kind == "IOCON":
            # One register at two addresses, without a bit 0.
            self._registers[kind, "A"] = self._registers[kind, "B"] = value & 0xFE
        elif kind not in ("INTF", "INTCAP"):
            key = ("OLAT" if kind == "GPIO" else kind, port)
            if self._registers[key] != value:
                self._registers[key] = value
                self._record()

    def _bit(self, kind: str, pin: str) -> bool:
        return bool(self._registers[kind, pin[0]] >> int(pin[1]) & 1)

    def _output(self, pin: str) -> bool | None:
        return None if self._bit("IODIR", pin) else self._bit("OLAT", pin)

    def _pull(self, pin: str) -> bool | None:
        return self._bit("GPPU", pin) or None


class Mcp23s17Chip(Mcp23017Chip):
    """The same registers on SPI. `address` is what its three address pins are tied to."""

    def __init__(self, address: int = 0) -> None:
        self._address = address
        super().__init__()

    def shift(self, sent: bytes) -> bytes | None:
        with self._lock:
            if len(sent) < 2 or sent[0] >> 4 != 0b0100 or not self._is_called(sent[0] >> 1 & 7):
                return None
            if not sent[0] & 1:
                self.transfer(sent[1:], 0)
                return None
            return self.transfer(sent[1:2], len(sent) - 2)

    def _is_called(self, address: int) -> bool:
        if self._registers["IOCON", "A"] & _HAEN:
            return address == self._address
        # The erratum: A2 counts even while the address pins are disabled.
        return address >= 4 if self._address >= 4 else address == 0
