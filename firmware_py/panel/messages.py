"""What a browser may send. Anything else is refused."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from firmware_py.plan.schema import Mode

LONGEST = 2000


class _Message(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Hello(_Message):
    type: Literal["hello"]
    secret: str = ""


class Command(_Message):
    type: Literal["command"]
    line: str
    beat: int
    """Of the last message that the browser had when the command was given."""


class Select(_Message):
    type: Literal["select"]
    kind: str = ""
    name: str = ""
    relay: str = ""
    """Whose circuit to show, if not the element's own."""
    at: str = ""
    """The controller that has this relay, if the element is shared."""
    mode: Mode | None = None
    """Given if a signal is chosen as an entrance."""
    words: frozenset[Literal["stop", "door", "diesel"]] = frozenset()
    """What else is chosen for its route."""


class Seek(_Message):
    type: Literal["seek"]
    position: Annotated[int, Field(ge=0)]


Message = Hello | Command | Select | Seek
MESSAGE: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])
