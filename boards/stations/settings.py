"""The settings that every command station has."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict

from boards.values import seconds


class StationSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    recharge: Annotated[float, seconds(0, 5)] = 0.05
    """The rest between two point pulses."""

    confirm_within: Annotated[float, seconds(0.75, 60)] = 1.5
    """How long a changed accessory may wait for its turn and its confirmation."""


Pulse = Annotated[float, seconds(0.02, 0.5)]
