"""A main post's end of the broker: it calls for each controller's mirror, and sends each command once."""

import asyncio
import json
import logging
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import aiomqtt
from pydantic import BaseModel, ConfigDict, ValidationError

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import CommandError, parse, quoted
from firmware_py.controller.railway import addressed, one_answer, split_address
from firmware_py.desk.answer import Answer
from firmware_py.files.problems import BadInput
from firmware_py.interlocking import Interlocking
from firmware_py.remote.connection import Connection, connect, trouble
from firmware_py.remote.gate import LARGEST_COMMAND, LONGEST_ID, TICKET_LIFE, Order
from firmware_py.remote.settings import Broker
from firmware_py.remote.shadow import MIRROR_LIFE, Shadow
from firmware_py.remote.topics import OFFLINE, Topics
from firmware_py.remote.watch import LONGEST_ALARM, harmless

log = logging.getLogger("seinhuis")

_CALL_EVERY = 0.25
_TRY_EVERY = 0.5
# By then its ticket has ended, so a command that is still on its way can do nothing.
_REPLY_WITHIN = TICKET_LIFE + 1


class NoReply(Answer):
    """It may have acted all the same."""

    def __str__(self) -> str:
        return f"no reply: {self.remark}"


class _Reply(BaseModel):
    model_config = ConfigDict(strict=True)

    id: str
    accepted: bool
    remark: str


class MainPost:
    def __init__(self, whole: Interlocking, name: str, broker: Broker) -> None:
        """`name` is that of the one controller of a layout that is not divided."""
        self._whole, self._broker = whole, broker
        self.shadows = {each: Shadow(each, part) for each, part in (whole.parts or {name: whole}).items()}
        self.on_news: Callable[[], None] = lambda: None
        self._connection: Connection | None = None
        self._called_at: dict[str, float] = {}
        self._tickets: dict[str, str] = {}
        self._awaited: dict[tuple[str, str], asyncio.Future[Answer]] = {}
        self._logged: set[str] = set()
        self._readers: dict[str, Callable[[bytes], None]] = {}
        for each, shadow in self.shadows.items():
            topics = Topics(each)
            self._readers |= {
                topics.status: partial(self._read_status, shadow),
                topics.ticket: partial(self._read_ticket, each),
                topics.reply: partial(self._read_reply, each),
                topics.mirror: partial(shadow.take, called_at=self._called_at),
            }

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            for shadow in self.shadows.values():
                group.create_task(shadow.follow_wiring())
            while True:
                try:
                    await self._connect_and_call()
                except* (aiomqtt.MqttError, BadInput) as error:
                    self._forget_all(trouble(self._broker.address, error))
                self._log_doubts()
                await asyncio.sleep(_TRY_EVERY)

    async def _connect_and_call(self) -> None:
        async with connect(self._broker, self._receive) as connection, asyncio.TaskGroup() as group:
            group.create_task(connection.until_lost())
            for shadow in self.shadows.values():
                shadow.forget(f"controller {shadow.name} has not been heard yet")
            await connection.must_listen(*self._readers)
            self._connection, connected_at = connection, time.monotonic()
            while True:
                call = self._new_call()
                for name in self.shadows:
                    await connection.publish(Topics(name).call, call)
                await asyncio.sleep(_CALL_EVERY)
                if time.monotonic() - connected_at > MIRROR_LIFE:
                    self._log_doubts()

    def _new_call(self) -> str:
        call, now = secrets.token_hex(6), time.monotonic()
        for old in [each for each, at in self._called_at.items() if now - at > MIRROR_LIFE]:
            del self._called_at[old]
        self._called_at[call] = now
        return call

    def _forget_all(self, doubt: str) -> None:
        self._connection = None
        self._tickets.clear()
        for shadow in self.shadows.values():
            shadow.forget(doubt)
        self.on_news()

    def _log_doubts(self) -> None:
        doubts = {doubt for shadow in self.shadows.values() if (doubt := shadow.doubt)}
        for doubt in sorted(doubts - self._logged):
            log.warning("%s", doubt)
        if self._logged and not doubts:
            log.info("every controller is heard")
        self._logged = doubts

    def _receive(self, message: aiomqtt.Message) -> None:
        if read := self._readers.get(message.topic.value):
            read(message.payload)
            self.on_news()

    def _read_status(self, shadow: Shadow, payload: bytes) -> None:
        if payload == OFFLINE.encode():
            shadow.forget(f"controller {shadow.name} is offline")

    def _read_ticket(self, name: str, payload: bytes) -> None:
        self._tickets[name] = harmless(payload.decode("ascii", "ignore"), LONGEST_ID)

    def _read_reply(self, name: str, payload: bytes) -> None:
        with suppress(ValidationError):
            reply = _Reply.model_validate_json(payload)
            if (awaited := self._awaited.get((name, reply.id))) and not awaited.done():
                awaited.set_result(Answer(reply.accepted, harmless(reply.remark, LONGEST_ALARM)))

    async def carry_out(self, words: Sequence[str]) -> Answer:
        """Raises CommandError."""
        whole = self._whole
        at, rest = split_address(whole, words)
        command = parse(OPERATOR, whole.parts[at] if at else whole, rest)
        names = [at] if at else list(addressed(whole, command) if whole.parts else self.shadows)
        line = " ".join(map(quoted, rest))
        answers = await asyncio.gather(*(self._send(name, line) for name in names))
        answer = one_answer(dict(zip(names, answers, strict=True)))
        log.info("%s: %s", harmless(" ".join(words)), answer)
        return answer

    async def _send(self, name: str, line: str) -> Answer:
        if (doubt := self.shadows[name].doubt) or self._connection is None:
            return Answer(False, f"it is not sent, since {doubt or 'there is no broker'}")
        # A controller that takes no commands gives no ticket, and its refusal says so.
        order = Order(secrets.token_hex(8), self._tickets.get(name, ""), line)
        if len(payload := json.dumps(order._asdict())) > LARGEST_COMMAND:
            raise CommandError(f"a command is at most {LARGEST_COMMAND} bytes")
        reply = self._awaited[name, order.id] = asyncio.Future()
        try:
            async with asyncio.timeout(_REPLY_WITHIN):
                # With QoS 0 neither the library nor the broker ever sends it again.
                await self._connection.publish(Topics(name).command, payload, qos=0)
                return await reply
        except (TimeoutError, aiomqtt.MqttError):
            return NoReply(False, f"it is not sent again; look whether controller {name} has carried it out")
        finally:
            del self._awaited[name, order.id]
