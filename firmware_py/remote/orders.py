"""Carries out the commands of one connection, in order, and replies to them."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import CommandError, parse, split
from firmware_py.desk.answer import Answer
from firmware_py.remote.gate import Gate, Order, TurnedAway
from firmware_py.remote.settings import GUARDED_VERBS
from firmware_py.runtime.runtime import Runtime

log = logging.getLogger("seinhuis")

Send = Callable[[str], Awaitable[None]]

_MOST_WAITING = 100


def _reply(id: str | None, answer: Answer) -> str:
    return json.dumps({"id": id, "accepted": answer.accepted, "remark": answer.remark})


class Orders:
    def __init__(self, runtime: Runtime, gate: Gate, allowed: frozenset[str]) -> None:
        self._runtime, self._gate, self._allowed = runtime, gate, allowed
        self._admitted: asyncio.Queue[Order] = asyncio.Queue(_MOST_WAITING)
        # Apart, so that a flood loses only refusals, and never the reply to a command that acted.
        self._refusals: asyncio.Queue[str] = asyncio.Queue(_MOST_WAITING)

    def receive(self, payload: bytes, is_retained: bool) -> None:
        try:
            order = self._gate.admit(payload, is_retained)
            if self._admitted.full():
                raise TurnedAway(f"too fast: {_MOST_WAITING} commands are waiting", order.id)
            self._admitted.put_nowait(order)
        except TurnedAway as refusal:
            with suppress(asyncio.QueueFull):
                self._refusals.put_nowait(_reply(refusal.id, Answer(False, str(refusal))))

    async def send_refusals(self, send: Send) -> None:
        while True:
            await send(await self._refusals.get())

    async def carry_out(self, send: Send) -> None:
        while True:
            order = await self._admitted.get()
            try:
                answer = await self._answer(order)
            except (CommandError, TurnedAway) as refusal:
                answer = Answer(False, str(refusal))
            log.info("mqtt: %s: %s", order.command, answer)
            await send(_reply(order.id, answer))

    async def _answer(self, order: Order) -> Answer:
        # It may have waited behind others.
        self._gate.check_fresh(order)
        if not (words := split(order.command)):
            raise CommandError("the command is empty")
        command = parse(OPERATOR, self._runtime.controller.interlocking, words)
        verb = command.verb.name
        # The guard of unseal also covers unseal-route and unseal-window.
        if (guard := verb.partition("-")[0]) in GUARDED_VERBS and guard not in self._allowed:
            return Answer(False, f"{verb} is off; start the controller with --mqtt-allow {guard}")
        return await self._runtime.command(command, "mqtt")
