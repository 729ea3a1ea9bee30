"""The conversation with one neighbour. It reads no clock and opens no socket.

A message is believed only if it answers one of ours, and only until `MESSAGE_LIFE` after we sent that.
What it tells was scanned later than that moment, so our own clock bounds its age.
"""

import secrets
from dataclasses import dataclass

from firmware_py.neighbours.message import Doubtful, Message, unseal
from firmware_py.plan.model.shared import MESSAGE_LIFE

_INVERTED = str.maketrans("01", "10")


@dataclass(frozen=True)
class Terms:
    name: str
    neighbour: str
    digest: str
    bits_heard: int


class Peer:
    """One for each start and reset of the controller."""

    def __init__(self, terms: Terms, key: bytes) -> None:
        self._terms, self._key = terms, key
        self._run = secrets.token_hex(8)
        self._sequence = 0
        self._sent_at: dict[int, int] = {}
        self._latest: tuple[str, int] | None = None
        self._answers: tuple[str, int] | None = None
        self._word, self._holds_until = "", 0

    def receive(self, payload: bytes, now: int) -> bool:
        """Returns whether it tells something new. Raises Doubtful."""
        message, before = self._from_the_neighbour(payload), self._believed(now)
        run, sequence = self._latest or ("", 0)
        if message.run == run and message.sequence <= sequence:
            raise Doubtful("a message is repeated or out of order")
        if message.run != run and before is not None:
            raise Doubtful("a message comes from another run")
        if message.run != run:
            # From here on only later answers count, and a run that has ended can give none.
            self._sent_at.clear()
        self._latest = message.run, message.sequence
        own_run, answered = message.answers or ("", 0)
        sent_at = self._sent_at.get(answered) if own_run == self._run else None
        if sent_at is None or now >= sent_at + MESSAGE_LIFE:
            raise Doubtful("its answers come too late, or it does not hear this controller")
        self._word, self._holds_until = message.a, sent_at + MESSAGE_LIFE
        return message.a != before

    def _from_the_neighbour(self, payload: bytes) -> Message:
        message, terms = unseal(payload, self._key), self._terms
        if (message.sender, message.receiver) != (terms.neighbour, terms.name):
            raise Doubtful("a message is from or for another controller")
        if message.digest != terms.digest:
            raise Doubtful("its layout defines the shared lines differently")
        if len(message.a) != terms.bits_heard or message.a != message.b.translate(_INVERTED):
            raise Doubtful("its two channels disagree")
        return message

    def _believed(self, now: int) -> str | None:
        return self._word if now < self._holds_until else None

    def hear(self, now: int) -> str | None:
        """Before a scan reads its inputs: the neighbour's word, if that holds."""
        self._answers = self._latest
        return self._believed(now)

    def tell(self, a: str, b: str, now: int) -> bytes:
        """After that scan."""
        self._sequence += 1
        self._sent_at = {each: at for each, at in self._sent_at.items() if now < at + MESSAGE_LIFE}
        self._sent_at[self._sequence] = now
        terms = self._terms
        return Message(
            sender=terms.name,
            receiver=terms.neighbour,
            digest=terms.digest,
            run=self._run,
            sequence=self._sequence,
            answers=self._answers,
            a=a,
            b=b,
        ).sealed(self._key)
