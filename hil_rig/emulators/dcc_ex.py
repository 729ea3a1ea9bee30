"""A DCC-EX command station on its serial port, after the native commands of CommandStation-EX 5."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from hil_rig.emulators.chip import Level
from hil_rig.emulators.dcc_decoders import Decoders

_UART_BUFFER = 64
_SCAN = 0.02
_PULSE = 0.1


@dataclass
class _Sensor:
    vpin: int
    pull_up: bool
    defined_at: float
    is_active: bool = False


class DccExStation:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self.decoders = Decoders(clock)
        self.outside: dict[int, bool] = {}
        """The level at which something holds a vpin."""
        self.history: dict[int, list[Level]] = defaultdict(lambda: ["floating"])
        self.saved_sensors: dict[int, int] = {}
        """The vpin of each sensor that it defines by itself when it starts."""
        self.prog_has_power = False
        self.reset()

    def reset(self, boot_time: float = 0) -> None:
        """Forgets every definition, and says nothing. The track comes back as it was, as with AUTOSTART."""
        self._awake_at = self._clock() + boot_time
        self._sensors = {key: _Sensor(vpin, True, self._awake_at) for key, vpin in self.saved_sensors.items()}
        self._outputs: dict[int, tuple[int, int]] = {}
        self._off_packets: dict[tuple[int, int], float] = {}
        self._command: str | None = None
        self._said: list[str] = []
        self.decoders.forget()
        for vpin in self.history:
            self._write(vpin, "floating")

    def set_power(self, is_on: bool) -> None:
        self.decoders.has_power = is_on
        self._report_power()

    def hear(self, data: bytes) -> bytes:
        if self._clock() < self._awake_at:
            return b""
        self._scan()
        for letter in data[:_UART_BUFFER].decode("latin-1"):
            if letter == "<":
                self._command = ""
            elif letter == ">" and self._command is not None:
                self._obey(self._command)
                self._command = None
            elif self._command is not None:
                self._command = (self._command + letter)[:_UART_BUFFER]
        said, self._said = self._said, []
        return "".join(f"<{each}>\n" for each in said).encode()

    def _scan(self) -> None:
        now = self._clock()
        for key, sensor in self._sensors.items():
            is_active = not self.outside.get(sensor.vpin, sensor.pull_up)
            if is_active != sensor.is_active and now >= sensor.defined_at + _SCAN:
                sensor.is_active = is_active
                self._report_sensor(key)
        for coil in [coil for coil, due in self._off_packets.items() if now >= due]:
            del self._off_packets[coil]
            self.decoders.basic(*coil, is_on=False)

    def _obey(self, command: str) -> None:
        try:
            numbers = [int(word) for word in command[1:].split()]
        except ValueError:
            command, numbers = "", []
        match command[:1], numbers:
            case _ if any(abs(number) > 32767 for number in numbers):
                self._said.append("X")
            case "#", []:
                self._said.append("# 50")
            case "s", []:
                self._said.append("iDCC-EX V-5.6.0 / MEGA / STANDARD_MOTOR_SHIELD G-emulated")
                self._report_power()
                for key in self._sensors:
                    self._report_sensor(key)
            case "S", [key, vpin, pull_up]:
                self._sensors[key] = _Sensor(vpin, bool(pull_up), self._clock())
                self._said.append("O")
            case "Z", [key, vpin, flags] if 0 <= flags <= 7:
                self._outputs[key] = vpin, flags & 1
                self._activate(key, flags & 6 == 6)
                self._said.append("O")
            case "Z", [key, state] if key in self._outputs:
                self._activate(key, state > 0)
                self._said.append(f"Y {key} {state}")
            case "a", [board, port, 0 | 1 as gate, *half] if board in range(512) and port in range(4):
                coil = 4 * (board - 1) + port + 1, gate
                self.decoders.basic(*coil, is_on=half != [0])
                if not half:
                    self._off_packets[coil] = self._clock() + _PULSE
            case "A", [address, aspect] if 0 <= address <= 2044 and 0 <= aspect <= 31:
                self.decoders.extended(address, aspect)
            case _:
                self._said.append("X")

    def _activate(self, key: int, is_active: bool) -> None:
        vpin, inverts = self._outputs[key]
        self._write(vpin, "high" if is_active ^ inverts else "low")

    def _write(self, vpin: int, level: Level) -> None:
        if self.history[vpin][-1] != level:
            self.history[vpin].append(level)

    def _report_sensor(self, key: int) -> None:
        self._said.append(f"{'Q' if self._sensors[key].is_active else 'q'} {key}")

    def _report_power(self) -> None:
        main, prog = self.decoders.has_power, self.prog_has_power
        self._said += [f"p{main:d} A", f"p{prog:d} B"]
        self._said += [f"p1 {name}" for name, is_on in (("MAIN", main), ("PROG", prog)) if is_on]
        if main == prog:
            self._said.append(f"p{main:d}")
