"""What each channel of a PCA9685 drives, as the wiring file says it."""

from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from boards.board import Active
from boards.i2c import I2cSettings, address_in
from boards.values import Keyword, percentage

CHANNELS = range(16)


def _channel(value: object) -> int:
    if str(value) not in map(str, CHANNELS):
        raise ValueError(f"A PCA9685 has the channels 0 to 15, not '{value}'.")
    return int(str(value))


_Channel = Annotated[int, BeforeValidator(_channel)]
_Percent = Annotated[float, Field(ge=0.1, le=100), BeforeValidator(percentage)]
_Pulse = Annotated[int, Field(ge=500, le=2500)]


class _Load(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _ignore_case(cls, given: object) -> object:
        return {key.lower(): value for key, value in given.items()} if isinstance(given, dict) else given


class Lamp(_Load):
    active: Annotated[Active, Keyword] = "high"
    """Low for a lamp between the pin and the supply."""
    brightness: _Percent = 100
    """Per cent of the time that the lamp burns when it is on."""
    dimmed: _Percent | None = None
    """While the pin `dim` is on. Without it, the lamp does not dim."""

    @model_validator(mode="after")
    def _dims_down(self) -> Self:
        if self.dimmed is not None and self.dimmed > self.brightness:
            raise ValueError(f"'dimmed' must not be above the brightness, {self.brightness:g}.")
        return self

    def share(self, *, dim: bool) -> float:
        """For how much of the time it burns when it is on."""
        return (self.dimmed if dim and self.dimmed else self.brightness) / 100


class Servo(_Load):
    normal: _Pulse
    """The pulse at this end, in microseconds."""
    reverse: _Pulse
    """The pulse at this end, in microseconds."""
    speed: float = Field(default=300, ge=10, le=100_000)
    """Microseconds of pulse a second."""

    @model_validator(mode="after")
    def _has_travel(self) -> Self:
        if self.normal == self.reverse:
            raise ValueError("'normal' and 'reverse' must differ.")
        return self


class Pca9685Settings(I2cSettings):
    # Every chip answers to 0x70 after a reset, and 0x78 and up are reserved.
    address: Annotated[int, address_in("A PCA9685", range(0x40, 0x70), range(0x71, 0x78))]
    lamps: dict[_Channel, Lamp] = Field(default_factory=dict)
    """A channel that is in neither list is a lamp with the defaults."""
    servos: dict[_Channel, Servo] = Field(default_factory=dict)
    """By channel."""

    @model_validator(mode="after")
    def _one_load_a_channel(self) -> Self:
        if both := self.lamps.keys() & self.servos.keys():
            raise ValueError(f"Channel {min(both)} is under both 'lamps' and 'servos'. Take it out of one.")
        return self
