"""A command station as a board. Each driver adds its protocol."""

import time
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import ClassVar, Protocol

from boards.board import Active, Board, BoardError, Duty, PinError, Pull
from boards.stations.accessories import Accessories, Timing
from boards.stations.pins import ADDRESSES, POWER, Pin, check_use, checked, parse

ANSWER_WITHIN = 0.25
# The runtime allows ten seconds for the first opening, and two for closing.
_FIRST_SENDING, _LATER_SENDING, _LAST_SENDING = 4.0, 1.0, 1.25
# To wait for more would make the inputs stale, so a longer queue is spread over the exchanges.
_SENT_AT_ONCE = 2
_READS_AT_ONCE = 50

Clock = Callable[[], float]


class Link(Protocol):
    """The way to the station. Every failure is a BoardError."""

    def open(self) -> None: ...

    def close(self) -> None: ...

    def send(self, data: bytes) -> None: ...

    def receive(self, within: float) -> bytes: ...

    def descriptor(self) -> int | None: ...


class CommandStation(Board):
    pulls: ClassVar[frozenset[Pull]] = frozenset({"none"})
    track_power_pin = POWER

    _kind: ClassVar[str]
    _input_numbers: ClassVar[Mapping[str, range]]
    _output_numbers: ClassVar[Mapping[str, range]] = dict.fromkeys("TAX", ADDRESSES)
    _highest_aspect: ClassVar[int] = 31
    _cure_for_silence: ClassVar[str]

    def __init__(self, title: str, link: Link, timing: Timing, clock: Clock | None) -> None:
        self._title, self._link, self._timing, self._clock = title, link, timing, clock or time.monotonic
        self._accessories = Accessories(self, timing, self._clock)
        self._inputs: Mapping[str, Pull] = {}
        self._outputs: dict[str, Pin] = {}
        self._levels: dict[str, bool] = {}
        """The inputs that are known."""
        self._told: dict[str, bool] = {}
        self._moved: dict[str, bool] = {}
        """Since the last exchange. The next tells this even if it is over, so that no short drop is lost."""
        self._is_open = self._was_open = self._is_only_late = self._has_just_opened = False

    @abstractmethod
    def _greet(self) -> None:
        """Raise BoardError unless the station answers. Changes nothing in it."""

    @abstractmethod
    def _set_up(self, outputs: Mapping[str, bool]) -> None:
        """Define, subscribe and ask, as if the station had just been switched on."""

    @abstractmethod
    def _hear(self, data: bytes) -> None: ...

    @abstractmethod
    def _serve(self, outputs: Mapping[str, bool]) -> None:
        """Write the station's own pins, and ask whatever is due."""

    @abstractmethod
    def _basic_command(self, coil: Pin, is_on: bool) -> bytes: ...

    @abstractmethod
    def _last_gate(self, address: int) -> int | None:
        """The coil of a point that an earlier run may have left on."""

    @abstractmethod
    def send_basic(self, coil: Pin, is_on: bool) -> bool: ...

    @abstractmethod
    def send_aspect(self, aspect: Pin) -> bool: ...

    @property
    def address(self) -> str:
        return "the command station"

    def input_pin(self, name: str, pull: Pull) -> str:
        pin = (
            POWER if name.lower() == POWER else checked(name, self._kind, self._input_numbers, is_input=True)
        )
        if pull not in (self.pulls if str(pin).startswith("V") else ("none",)):
            raise PinError(f"{self._kind} has no pull-{pull} on {pin}. Use pull 'none'.")
        return str(pin)

    def output_pin(self, name: str) -> str:
        pin = checked(name, self._kind, self._output_numbers, is_input=False)
        if pin.choice > self._highest_aspect:
            raise PinError(f"{self._kind} cannot send {pin}. Use an aspect from 0 to {self._highest_aspect}.")
        return str(pin)

    def check_output(self, pin: str, active: Active, duty: Duty, others: Collection[str]) -> None:
        check_use(pin, active, duty, others)

    def suggested_inputs(self) -> Sequence[str]:
        return [f"S{number}" for number in self._input_numbers["S"]]

    def suggested_outputs(self) -> Sequence[str]:
        return [f"A{number}" for number in range(1, 1001)]

    def usual_active(self, pin: str, *, is_input: bool) -> Active:
        return "low" if is_input and pin.startswith("V") else "high"

    def can_be_cut(self, pin: str) -> bool:
        return pin.startswith("V")

    def can_flash(self, pin: str) -> bool:
        return pin.startswith("V")

    def carried_out_within(self, pin: str) -> float:
        return 0 if pin.startswith("V") else self._timing.confirm_within + ANSWER_WITHIN

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        kinds = {pin[0] for pin in (*inputs, *outputs)}
        said = {
            "S": "A sensor that has lost its feed or its wire reports inactive. An ordinary occupancy "
            "detector means clear by that, and no setting can make it safe: only a detector that is "
            "active while its track is clear fails to occupied.",
            "TAX": "The station confirms what was commanded, not what a decoder did. A decoder keeps its "
            "state when the controller dies, and hears nothing while the track has no power.",
            "AX": f"More than {_SENT_AT_ONCE} changes at once, or one during a point's pulse, are queued "
            f"and count as written for up to {self._timing.confirm_within:g} s.",
        }
        return [text for letters, text in said.items() if kinds & set(letters)]

    def probe(self) -> None:
        self.close()
        try:
            self._link.open()
            self._greet()
        finally:
            self.close()

    def open(self, inputs: Mapping[str, Pull], outputs: Mapping[str, bool]) -> None:
        # Setting a sound station up again would only lengthen the queue that was too long.
        is_sound = self._is_only_late and (inputs, outputs.keys()) == (self._inputs, self._outputs.keys())
        self._is_open = self._is_only_late = False
        self._inputs, self._outputs = dict(inputs), {name: pin for name in outputs if (pin := parse(name))}
        self._accessories.hold(self._by_pin(outputs))
        if not is_sound:
            with self._leaving_no_coil_on():
                self._connect(outputs)
        self._is_open = self._was_open = True
        self._has_just_opened = not is_sound

    def exchange(self, outputs: Mapping[str, bool]) -> dict[str, bool]:
        if not self._is_open:
            raise BoardError(f"{self._title} is not open.")
        with self._leaving_no_coil_on():
            self._listen(0)
            self._serve(outputs)
            self._accessories.want(self._by_pin(outputs))
            self._work_accessories()
        levels, self._moved = self._levels | self._moved, {}
        if late := self._accessories.late:
            self._is_open, self._is_only_late = False, True
            raise self._too_late(late)
        self._told = {pin: levels[pin] for pin in self._inputs if pin in self._levels}
        return dict(self._told)

    def news_descriptor(self) -> int | None:
        return self._link.descriptor()

    def close(self) -> None:
        self._finish()
        self._link.close()

    def _finish(self) -> None:
        if self._is_open or self._is_only_late:
            with suppress(BoardError), self._leaving_no_coil_on():
                self._settle(_LAST_SENDING)
        self._switch_coils_off()
        self._accessories.drop_pulses()
        self._is_open = self._was_open = self._is_only_late = False

    def _connect(self, outputs: Mapping[str, bool]) -> None:
        self._link.open()
        self._switch_coils_off()
        self._greet()
        self._forget()
        self._set_up(outputs)
        points = sorted({pin.number for pin in self._outputs.values() if pin.kind == "T"})
        for address in () if self._was_open else points:
            # Not both coils: some decoders move their point on any command, even one that says off.
            if (gate := self._last_gate(address)) is not None:
                self._accessories.owed[Pin("T", address, gate)] = self._clock()
        self._settle(_LATER_SENDING if self._was_open else _FIRST_SENDING)

    def _work_accessories(self) -> None:
        accessories = self._accessories
        if 0 < accessories.backlog <= _SENT_AT_ONCE and not accessories.live:
            for _ in range(accessories.backlog):
                self._wait_and_step()
        else:
            # Opening takes a while, so the first levels may be old, and a pulse cannot be taken back.
            accessories.step(with_pulses=not self._has_just_opened)
        self._has_just_opened = False
        if accessories.late and accessories.live:
            self._wait_and_step()

    def _settle(self, within: float) -> None:
        deadline = self._clock() + within
        while (self._accessories.live or self._accessories.backlog) and self._clock() < deadline:
            self._wait_and_step()

    def _wait_and_step(self) -> None:
        self._pause(self._accessories.ready_at - self._clock())
        self._accessories.step(with_pulses=False)

    @contextmanager
    def _leaving_no_coil_on(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self._is_open = False
            self._switch_coils_off()
            raise

    def _switch_coils_off(self) -> None:
        """Without waiting for an answer, since a station that cannot be heard may still hear."""
        self._accessories.break_off()
        with suppress(BoardError):
            # A pulse begins only when nothing is owed, so its coil is the first.
            for coil in list(self._accessories.owed)[:1]:
                self._link.send(self._basic_command(coil, False))

    def _too_late(self, late: Sequence[Pin]) -> BoardError:
        names = ", ".join(f"X{pin.number}" if pin.kind == "X" else str(pin) for pin in late)
        cure = "If it has too many to send, raise confirm_within; otherwise check it and the wiring file."
        return BoardError(
            f"{self._title} has not confirmed {names} within {self._timing.confirm_within:g} s. "
            + (cure if self._levels.get(POWER) else "Switch the track on.")
        )

    def _by_pin(self, outputs: Mapping[str, bool]) -> dict[Pin, bool]:
        return {pin: outputs[name] for name, pin in self._outputs.items()}

    def _note_sensor(self, pin: str, is_high: bool) -> None:
        if pin in self._inputs:
            self._levels[pin] = is_high
            if self._told.get(pin, is_high) != is_high:
                self._moved[pin] = is_high

    def _note_power(self, has_power: bool) -> None:
        self._levels[POWER] = has_power
        if not has_power:
            self._moved[POWER] = False
        self._accessories.note_power(has_power)

    def _forget(self) -> None:
        """A message may have been lost."""
        self._levels.clear()
        self._told, self._moved = {}, {POWER: False} if POWER in self._moved else {}
        self._accessories.note_power(None)

    def _listen(self, within: float) -> None:
        for _ in range(_READS_AT_ONCE):
            if not (data := self._link.receive(within)):
                return
            self._hear(data)
            within = 0

    def _wait_for(self, is_there: Callable[[], bool], within: float = ANSWER_WITHIN) -> bool:
        deadline = self._clock() + within
        while not is_there():
            left = deadline - self._clock()
            # One more look after the deadline, in case it was this thread that was held up.
            self._listen(max(left, 0))
            if left <= 0:
                return is_there()
        return True

    def _pause(self, seconds: float) -> None:
        self._wait_for(lambda: False, seconds)

    def _silent(self) -> BoardError:
        return BoardError(f"{self._title} does not answer. {self._cure_for_silence}")
