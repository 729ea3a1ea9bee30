"""One message between two controllers: its keyed check, a space, and its content as JSON."""

import hmac
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

_Bits = Annotated[str, Field(pattern="^[01]*$")]


class Doubtful(Exception):
    """A message is not believed. The text says why."""


class Message(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, extra="forbid")

    format: Literal[1] = 1
    sender: str
    receiver: str
    digest: str
    """Of the shared lines' definition."""
    run: str
    """Random, and new at every start and reset of the sender."""
    sequence: int
    answers: tuple[str, int] | None
    """The run and sequence of the latest message that the sender had before it read its inputs."""
    a: _Bits
    b: _Bits
    """The relays as each channel holds them, so these are inverted."""

    def sealed(self, key: bytes) -> bytes:
        content = self.model_dump_json().encode()
        return _check(key, content) + b" " + content


def unseal(payload: bytes, key: bytes) -> Message:
    """Nothing is parsed before the check has passed."""
    check, _, content = payload.partition(b" ")
    if not hmac.compare_digest(check, _check(key, content)):
        raise Doubtful("a message fails its keyed check: it is damaged or forged, or the keys differ")
    try:
        return Message.model_validate_json(content)
    except ValidationError:
        raise Doubtful("a message is in a format that this release does not know") from None


def _check(key: bytes, content: bytes) -> bytes:
    return hmac.digest(key, content, "sha256").hex().encode()
