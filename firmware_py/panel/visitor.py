"""One browser on its WebSocket. However slow it is, no more is kept for it than one picture."""

import asyncio
import time
from typing import Any

from aiohttp import WSMsgType, web
from pydantic import ValidationError

from firmware_py.controller.language import CommandError, split
from firmware_py.desk.answer import Answer
from firmware_py.panel import messages
from firmware_py.panel.access import Right
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.picture import Table
from firmware_py.panel.subject import Subject
from firmware_py.relay.rack import WiringFault

_BEAT = 0.4
_STALE_AFTER = 2000
_STALLED_AFTER = 5
_A_SECOND, _BURST = 20, 40
_AFTER_ONE_TOO_MANY = 0.01


def _milliseconds() -> int:
    return int(time.monotonic() * 1000)


class Visitor:
    def __init__(
        self, socket: web.WebSocketResponse, right: Right, subject: Subject, inspector: Inspector
    ) -> None:
        self._socket, self._right, self._subject, self._inspector = socket, right, subject, inspector
        self._unsent: Table = {}
        self._wake = asyncio.Event()
        self._since = _milliseconds()
        self._allowance, self._counted_at = float(_BURST), time.monotonic()
        self._selection: messages.Select | None = None
        self._inspected_at = 0.0
        self._shown: dict[str, Any] = {}

    def tell(self, changes: Table) -> None:
        self._unsent |= changes
        self._wake.set()

    async def send(self, message: dict[str, Any]) -> None:
        """Raises TimeoutError if the browser has stopped reading."""
        async with asyncio.timeout(_STALLED_AFTER):
            await self._socket.send_json(message)

    async def keep_informed(self, turn: asyncio.Lock) -> None:
        """A message at least every beat, so that the browser can tell silence from a lost connection."""
        loop = asyncio.get_running_loop()
        while True:
            # One visitor at a time, so that a scan never has to wait for all of them.
            async with turn:
                await asyncio.sleep(0)
            self._wake.clear()
            inspected = await self._inspect()
            changes, self._unsent = self._unsent, {}
            await self.send(
                {
                    "type": "news",
                    "beat": _milliseconds() - self._since,
                    "now": self._subject.controller.scanned_at,
                    "changes": [[*key, word] for key, word in changes.items()],
                    **inspected,
                }
            )
            beat = loop.call_later(_BEAT, self._wake.set)
            await self._wake.wait()
            beat.cancel()

    async def _inspect(self) -> dict[str, Any]:
        asked = self._selection
        try:
            return await self._news_of_the_selection()
        except (CommandError, WiringFault) as lack:
            # A recording may lack a relay or a state that today's circuits have.
            self._selection = None if self._selection is asked else self._selection
            await self.send(
                {"type": "answer", "line": "", "accepted": False, "text": str(Answer(False, str(lack)))}
            )
            return {}

    async def _news_of_the_selection(self) -> dict[str, Any]:
        """What has changed about the selection. `why` is costly, so it is asked once a beat at most."""
        if self._selection is None:
            return {}
        asked, inspector = self._selection, self._inspector
        found = inspector.live_circuit(asked)
        is_another = found["circuit"] != self._shown.get("circuit")
        if is_another or time.monotonic() - self._inspected_at >= 0.9 * _BEAT:
            self._inspected_at = time.monotonic()
            found["why"] = inspector.why(asked.kind, asked.name)
            if asked.mode and asked.kind == "signal":
                entrance = self._subject.controller.plan.signals[asked.name]
                found["exits"] = await inspector.exits(entrance, asked.mode, asked.words)
        if asked is not self._selection:
            return {}
        news = {key: value for key, value in found.items() if self._shown.get(key) != value}
        self._shown |= news
        return {"selected": [asked.kind, asked.name], **news} if news else {}

    async def listen(self) -> None:
        async with asyncio.TaskGroup() as group:
            async for message in self._socket:
                if message.type is WSMsgType.ERROR:
                    return
                if self._subject.answers_slowly:
                    group.create_task(self._answer(message.data))
                else:
                    await self._answer(message.data)
                # Even messages that are waiting already must let a scan in between.
                await asyncio.sleep(_AFTER_ONE_TOO_MANY if self._allowance < 0 else 0)

    async def _answer(self, data: str | bytes) -> None:
        line, answer = await self._take(data)
        if answer:
            await self.send(
                {"type": "answer", "line": line, "accepted": answer.accepted, "text": str(answer)}
            )

    async def _take(self, data: str | bytes) -> tuple[str, Answer | None]:
        now = time.monotonic()
        self._allowance, self._counted_at = (
            min(_BURST, self._allowance + (now - self._counted_at) * _A_SECOND),
            now,
        )
        self._allowance = max(self._allowance - 1, -1)
        if self._allowance < 0:
            return "", Answer(False, f"more than {_A_SECOND} messages a second")
        if len(data) > messages.LONGEST:
            return "", Answer(False, f"a message may be {messages.LONGEST} characters long at most")
        try:
            message = messages.MESSAGE.validate_json(data)
        except ValidationError as error:
            return "", Answer(False, f"that is no message of the panel: {error.errors()[0]['msg']}")
        line = message.line if isinstance(message, messages.Command) else ""
        try:
            return line, await self._act(message)
        except (CommandError, WiringFault) as error:
            return line, Answer(False, str(error))

    async def _act(self, message: messages.Message) -> Answer | None:
        match message:
            case messages.Select(kind=kind):
                self._selection, self._shown, self._inspected_at = None, {}, 0
                if kind:
                    self._inspector.live_circuit(message)
                    self._selection = message
                self._wake.set()
            case messages.Seek(position=position):
                answer, self._inspected_at = self._subject.seek(position), 0
                return None if answer.accepted else answer
            case messages.Command(line=line, beat=beat):
                if self._right is not Right.OPERATE:
                    return Answer(False, "this secret lets you watch, but not operate")
                if not 0 <= _milliseconds() - self._since - beat <= _STALE_AFTER:
                    return Answer(False, "it was given on a picture that is too old; look and give it again")
                if words := split(line):
                    answer, self._inspected_at = await self._subject.carry_out(words), 0
                    return answer
        return None
