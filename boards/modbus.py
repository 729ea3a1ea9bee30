"""Modbus relay and input boards, on a serial line or on TCP. Their outputs are coils."""

from collections.abc import Collection, Mapping, Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, ReadDiscreteInputsRequest, WriteMultipleCoilsRequest
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest

from boards.board import BoardError
from boards.modbus_links import Link, RtuLink, TcpLink
from boards.numbered import Host, NumberedBoard, Timeout
from boards.serial_line import Baud, Port, SerialBoard, SerialLine
from boards.values import Keyword

_MOST_LINES = 120  # One request reads the modes of all.
_GATEWAY_REFUSALS = (10, 11)


def _maybe_hex(value: object) -> object:
    try:
        return int(value, 16) if isinstance(value, str) and value.lower().startswith("0x") else value
    except ValueError:
        return value


_Address = Annotated[int, Field(ge=0, le=0xFFFF - _MOST_LINES), BeforeValidator(_maybe_hex)]


class _Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    unit: int
    """The board's address."""
    input_count: int = Field(default=8, ge=0, le=_MOST_LINES)
    output_count: int = Field(default=8, ge=0, le=_MOST_LINES)
    first_input: _Address = 0
    """The address of I1, counted from 0."""
    first_output: _Address = 0
    """The address of O1, counted from 0."""
    mode_register: _Address | None = None
    """The first of the holding registers, one a relay, that can tie a relay to its input."""
    timeout: Timeout = 0.05

    @model_validator(mode="after")
    def _has_pins(self) -> Self:
        if not (self.input_count or self.output_count):
            raise ValueError("A board needs 'input_count' or 'output_count' above 0.")
        return self


class ModbusRtuSettings(_Settings):
    port: Port
    """The serial port."""
    unit: int = Field(default=1, ge=1, le=247)
    baud: Baud = 9600
    parity: Annotated[Literal["none", "even", "odd"], Keyword] = "none"
    stop_bits: int = Field(default=1, ge=1, le=2)


class ModbusTcpSettings(_Settings):
    host: Host
    port: int = Field(default=502, ge=1, le=65535)
    unit: int = Field(default=1, ge=0, le=255)


class _Modbus(NumberedBoard):
    confirmed_write = "the coils read back as written"
    _settings: _Settings
    _link: Link
    _written: list[bool] | None = None

    @property
    def address(self) -> str:
        return f"unit {self._settings.unit}"

    def caveats(self, inputs: Collection[str], outputs: Collection[str]) -> Sequence[str]:
        if not outputs:
            return []
        said = ["Its coils read back as commanded, which does not show that a relay's contact has moved."]
        if self._settings.input_count and self._settings.mode_register is None:
            said.append(
                "Some boards let an input work its relay directly, and that is not checked. "
                "On a Waveshare board, set 'mode_register: 0x1000'."
            )
        return said

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        coils, contacts = (self._settings.output_count + 7) // 8, (self._settings.input_count + 7) // 8
        sizes = [11 + coils, 7 + coils] if coils else []
        sizes += [7 + contacts] * self._input_reads(bool(inputs))
        return sum(self._link.wire_time(size) for size in sizes)

    def _hail(self) -> None:
        self._link.open()
        if self._settings.output_count:
            self._read_coils()
        else:
            self._read_inputs()

    def _set_up(self, levels: list[bool]) -> None:
        self._link.open()
        self._written = None
        self._check_modes()
        self._swap(levels)

    def _swap(self, levels: list[bool]) -> Sequence[bool]:
        reads = self._input_reads(bool(self._wired_inputs))
        if levels:
            # No request follows one of its own kind, so that a repeated reply fits none.
            self._set_coils(levels, must_write=levels != self._written or not reads)
        found: Sequence[bool] = []
        for _ in range(reads):
            found = self._read_inputs()
        return found

    def _let_go(self) -> None:
        self._link.close()

    def _input_reads(self, is_wanted: bool) -> int:
        if self._settings.output_count:
            return int(is_wanted)
        # With nothing else to ask between them, the first reply could be the last exchange's again.
        return 1 if self._link.numbers_its_requests else 2

    def _set_coils(self, levels: list[bool], *, must_write: bool) -> None:
        if must_write:
            request = WriteMultipleCoilsRequest(address=self._settings.first_output, bits=list(levels))
            self._ask(request, "'output_count' and 'first_output'")
            self._written = levels
        if pins := self._differing(levels, self._read_coils()):
            raise BoardError(
                f"{self._title} does not hold {pins} as written. It may have reset. "
                "Check its supply, and that no input or other master works its relays."
            )

    def _read_coils(self) -> Sequence[bool]:
        request = ReadCoilsRequest(address=self._settings.first_output, count=self._settings.output_count)
        return self._ask(request, "'output_count' and 'first_output'").bits[: self._settings.output_count]

    def _read_inputs(self) -> Sequence[bool]:
        request = ReadDiscreteInputsRequest(
            address=self._settings.first_input, count=self._settings.input_count
        )
        return self._ask(request, "'input_count' and 'first_input'").bits[: self._settings.input_count]

    def _check_modes(self) -> None:
        first, count = self._settings.mode_register, self._settings.output_count
        if first is None or not count:
            return
        request = ReadHoldingRegistersRequest(address=first, count=count)
        modes = self._ask(request, "'mode_register' and 'output_count'").registers
        if pins := self._differing([False] * count, [mode != 0 for mode in modes]):
            raise BoardError(
                f"{self._title} lets an input work {pins} directly. "
                f"Set its {count} holding registers from {first:#06x} to 0."
            )

    def _ask(self, request: ModbusPDU, keys: str) -> ModbusPDU:
        request.dev_id = self._settings.unit
        reply = self._link.ask(request)
        if not reply.isError():
            return reply
        if reply.exception_code in _GATEWAY_REFUSALS:
            raise BoardError(f"{self._title} does not answer its gateway. Check its supply, and 'unit'.")
        raise BoardError(
            f"{self._title} refuses function {request.function_code} with exception {reply.exception_code}. "
            f"Check {keys} against its manual."
        )


class ModbusRtu(SerialBoard, _Modbus):
    Settings: ClassVar[type[BaseModel]] = ModbusRtuSettings
    _settings: ModbusRtuSettings

    def __init__(self, settings: ModbusRtuSettings) -> None:
        self._settings, self._port = settings, settings.port
        self._fit(f"Modbus {self.address} on {self.bus}", settings.input_count, settings.output_count)
        parity = settings.parity[0].upper()
        line = SerialLine(settings.port, settings.baud, parity=parity, stop_bits=settings.stop_bits)
        self._link = RtuLink(self._title, settings.timeout, line)

    def bus_settings(self) -> Mapping[str, object]:
        return {
            "protocol": "Modbus RTU",
            **self._settings.model_dump(include={"baud", "parity", "stop_bits"}),
        }


class ModbusTcp(_Modbus):
    Settings: ClassVar[type[BaseModel]] = ModbusTcpSettings
    _settings: ModbusTcpSettings

    def __init__(self, settings: ModbusTcpSettings) -> None:
        self._settings = settings
        self._fit(f"Modbus {self.address} at {self.bus}", settings.input_count, settings.output_count)
        self._link = TcpLink(self._title, settings.timeout, settings.host, settings.port)

    @property
    def bus(self) -> str:
        return f"{self._settings.host}:{self._settings.port}"
