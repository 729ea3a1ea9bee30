"""The PCA9685: sixteen PWM channels on I2C, for dimmed lamps and servos.

A lamp is a pin. A servo is two, worked like a pair of contactors. The pin `dim` dims the lamps.
"""

import struct
import time
from collections.abc import Collection, Mapping, Sequence
from typing import ClassVar

from pydantic import BaseModel

from boards.board import Active, BoardError, Duty, PinError, Pull
from boards.i2c import I2cBoard
from boards.pca9685_settings import CHANNELS, Lamp, Pca9685Settings

_MODE1, _MODE2, _LED0, _PRE_SCALE = 0x00, 0x01, 0x06, 0xFE
_RESTART, _EXTCLK, _AUTO_INCREMENT, _SLEEP = 0x80, 0x40, 0x20, 0x10
# Totem-pole outputs that float while OE is high. By default they would go low, and light active-low lamps.
_OUTPUT_MODE = 0x06
_STEPS = 4096
# 50 Hz and 1017 Hz from the 25 MHz oscillator.
_FOR_SERVOS, _FOR_LAMPS = 121, 5
_MICROSECONDS_A_STEP = (_FOR_SERVOS + 1) / 25
_OSCILLATOR_START = 0.0005
# After a hold-up a servo goes on from where it was, and does not jump to make up the time.
_LONGEST_STEP = 0.1
_DIM, _ENDS = "dim", ("normal", "reverse")
_PLAIN = Lamp()


class Pca9685(I2cBoard):
    Settings: ClassVar[type[BaseModel]] = Pca9685Settings
    pulls: ClassVar[frozenset[Pull]] = frozenset()
    confirmed_write = "the mode, the frequency and every channel in use read back as written"
    chip = "PCA9685"

    def __init__(self, settings: Pca9685Settings) -> None:
        super().__init__(settings)
        self._servos = settings.servos
        self._lamps = {n: settings.lamps.get(n, _PLAIN) for n in CHANNELS if n not in self._servos}
        self._prescale = _FOR_SERVOS if self._servos else _FOR_LAMPS
        self._watched = 0
        """How many channels, from the first, are read back."""
        self._written: list[bytes] = []
        self._pulses: dict[int, float] = {}
        """Of the servos whose position is known."""
        self._running: dict[int, int] = {}
        """The end to which each servo was on its way at the last exchange."""
        self._moved_at = 0.0

    def input_pin(self, name: str, pull: Pull) -> str:
        raise PinError("A PCA9685 has no inputs. Use another board.")

    def output_pin(self, name: str) -> str:
        pin = name.lower()
        if pin in (_DIM, *map(str, self._lamps), *(f"{n}-{end}" for n in self._servos for end in _ENDS)):
            return pin
        channel, _, end = pin.partition("-")
        if channel in map(str, self._servos):
            raise PinError(f"Channel {channel} is a servo. Use {channel}-normal and {channel}-reverse.")
        if channel in map(str, self._lamps) and end in _ENDS:
            raise PinError(f"Channel {channel} is a lamp. Give its end positions under the board's 'servos'.")
        raise PinError(
            f"A PCA9685 has no pin '{name}'. Use 0 to 15, dim, or a servo's end, such as 4-normal."
        )

    def check_output(self, pin: str, active: Active, duty: Duty, others: Collection[str]) -> None:
        if pin.isdecimal() and self._lamps[int(pin)].share(dim=True) == 1:
            return
        # Taken the other way, off would glow or run a servo.
        if active != (own := self.usual_active(pin, is_input=False)):
            raise PinError(
                f"{self._title} has {pin} as active {own}, but the wiring has it the other way. "
                "Leave 'active' and 'common' out there; for a lamp, give 'active' under the board's 'lamps'."
            )
        if duty == "heartbeat" and pin.isdecimal():
            raise PinError(f"Channel {pin} is dimmed, and so would beat by itself. Use an undimmed channel.")
        if duty == "permission" and not pin.isdecimal():
            raise PinError(f"Switching {pin} off moves no servo back and puts no lamp out. Use a lamp's pin.")

    def suggested_inputs(self) -> Sequence[str]:
        return ()

    def suggested_outputs(self) -> Sequence[str]:
        return [str(channel) for channel in self._lamps]

    def usual_active(self, pin: str, *, is_input: bool) -> Active:
        return self._lamps[int(pin)].active if pin.isdecimal() else "high"

    def level_after_reset(self, pin: str) -> bool | None:
        return False

    def can_flash(self, pin: str) -> bool:
        return pin.isdecimal()

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        found = []
        if any(pin.endswith(_ENDS) for pin in outputs):
            found.append("A servo does not report where it is. Only a contact on the blades detects a point.")
        if _DIM in outputs and not any(lamp.dimmed for lamp in self._lamps.values()):
            found.append("The pin dim does nothing until a lamp under 'lamps' has a 'dimmed' level.")
        return found

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        # With one channel changing, as when a servo runs.
        return self._wire_time(5, 1, _LED0 + 4 * _reach(outputs), 1, 1)

    def probe(self) -> None:
        self._connect()
        try:
            self._transfer([_MODE1], 1)
        finally:
            self.close()

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        self._connect()
        try:
            self._set_up(outputs)
        except BoardError:
            self.close()
            raise

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        with self._talking():  # Refuses while the board is not open, before a servo counts as moved.
            self._move_servos(outputs)
        wanted = self._channels(outputs)
        changed = [channel for channel in CHANNELS if wanted[channel] != self._written[channel]]
        if changed:
            # In one transfer, so that they change together. After a reset the chip sleeps through it.
            self._transfer([_LED0 + 4 * changed[0], *b"".join(wanted[changed[0] : changed[-1] + 1])])
            self._written = wanted
        self._confirm(self._watched)
        return {}

    def _set_up(self, outputs: Mapping[str, bool]) -> None:
        (mode,), (prescale,) = self._twice(_MODE1, 1), self._twice(_PRE_SCALE, 1)
        if mode & _EXTCLK:
            raise BoardError(f"{self._title} is set to an external clock. Switch its supply off and on.")
        # Sleep takes every output low, so a chip that is running at the right rate stays awake.
        is_running = not mode & (_SLEEP | _RESTART) and prescale == self._prescale
        self._transfer([_MODE1, _AUTO_INCREMENT | (0 if is_running else _SLEEP)])
        if is_running:
            self._adopt_pulses()
        else:
            self._transfer([_PRE_SCALE, self._prescale])
        self._running, self._watched = {}, _reach(outputs)
        self._written = self._channels(outputs)
        self._transfer([_MODE2, _OUTPUT_MODE])
        self._transfer([_LED0, *b"".join(self._written)])
        if not is_running:
            # Checked before it wakes, since a reset halfway would give the servos a wrong pulse.
            self._confirm(len(CHANNELS), _AUTO_INCREMENT | _SLEEP)
            self._transfer([_MODE1, _AUTO_INCREMENT])
            time.sleep(_OSCILLATOR_START)
            self._transfer([_MODE1, _AUTO_INCREMENT | _RESTART])
        self._confirm(len(CHANNELS))

    def _adopt_pulses(self) -> None:
        """An earlier run may have left a servo held somewhere on its way."""
        for channel, servo in self._servos.items():
            if channel not in self._pulses:
                on, off = struct.unpack("<2H", self._twice(_LED0 + 4 * channel, 4))
                shortest, longest = sorted(map(_steps, (servo.normal, servo.reverse)))
                if on == 0 and shortest <= off <= longest:
                    self._pulses[channel] = off * _MICROSECONDS_A_STEP

    def _move_servos(self, outputs: Mapping[str, bool]) -> None:
        now = time.monotonic()
        elapsed, self._moved_at = min(now - self._moved_at, _LONGEST_STEP), now
        were_running, self._running = self._running, {}
        for channel, servo in self._servos.items():
            normal, reverse = (outputs.get(f"{channel}-{end}", False) for end in _ENDS)
            if normal != reverse:
                end = self._running[channel] = servo.normal if normal else servo.reverse
                # From an unknown position there is no way to travel, and the servo goes at its own speed.
                pulse = self._pulses.get(channel, end)
                step = servo.speed * elapsed if were_running.get(channel) == end else 0
                self._pulses[channel] = min(max(end, pulse - step), pulse + step)

    def _channels(self, outputs: Mapping[str, bool]) -> list[bytes]:
        high_steps = {channel: _steps(self._pulses.get(channel, 0)) for channel in self._servos}
        for channel, lamp in self._lamps.items():
            is_on = outputs.get(str(channel)) == (lamp.active == "high")
            lit = round(_STEPS * lamp.share(dim=outputs.get(_DIM, False))) if is_on else 0
            high_steps[channel] = lit if lamp.active == "high" else _STEPS - lit
        return [_registers(high_steps[channel]) for channel in CHANNELS]

    def _confirm(self, channels: int, mode: int = _AUTO_INCREMENT) -> None:
        found = self._transfer([_MODE1], _LED0 + 4 * channels)
        (prescale,) = self._transfer([_PRE_SCALE], 1)
        # RESTART may be set while it sleeps.
        found_mode = found[_MODE1] & ~_RESTART if mode & _SLEEP else found[_MODE1]
        if found_mode & (_SLEEP | _AUTO_INCREMENT) == _SLEEP:
            raise BoardError(f"{self._title} has reset. Check its supply, and give servos one of their own.")
        expected = (mode, _OUTPUT_MODE, self._prescale, b"".join(self._written[:channels]))
        if (found_mode, found[_MODE2], prescale, found[_LED0:]) != expected:
            raise self._garbled()

    def _twice(self, register: int, size: int) -> bytes:
        first = self._transfer([register], size)
        if self._transfer([register], size) != first:
            raise self._garbled()
        return first

    def _garbled(self) -> BoardError:
        return BoardError(
            f"{self._title} does not read back as written. "
            "Check the bus wiring, and that no other program uses the chip."
        )


def _reach(pins: Collection[str]) -> int:
    return max((int(pin.partition("-")[0]) + 1 for pin in pins if pin != _DIM), default=0)


def _steps(pulse: float) -> int:
    return round(pulse / _MICROSECONDS_A_STEP)


def _registers(high_steps: int) -> bytes:
    """ON and OFF. Counts cannot give a steady level, which takes the bit above them."""
    on, off = {0: (0, _STEPS), _STEPS: (_STEPS, 0)}.get(high_steps, (0, high_steps))
    return struct.pack("<2H", on, off)
