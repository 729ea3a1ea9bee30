"""The web server: a page that knows no layout, and a WebSocket that tells it all."""

import asyncio
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from mimetypes import types_map
from pathlib import Path
from typing import Any

from aiohttp import WSCloseCode, web
from pydantic import ValidationError

from firmware_py.controller.states import Change
from firmware_py.drawing.svg import STYLE
from firmware_py.files.problems import BadInput
from firmware_py.panel.access import Access, Right
from firmware_py.panel.block.inspection import BlockInspector
from firmware_py.panel.fittings import fittings
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.messages import Hello
from firmware_py.panel.picture import Picture
from firmware_py.panel.railway import Railway
from firmware_py.panel.railway_inspection import RailwayInspector
from firmware_py.panel.railway_picture import RailwayPicture
from firmware_py.panel.schematic import draw
from firmware_py.panel.subject import Subject
from firmware_py.panel.visitor import Visitor

MOST_VISITORS = 50
_HELLO_WITHIN = 5
_AFTER_A_WRONG_SECRET = 1
_LOOK_EVERY = 0.1
# An input that came during that scan has waited already, so its own scan goes first.
_AFTER_A_SCAN = 0.003
_SEND_BUFFER = 65_536
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class Panel:
    """All slow work is done here, so make it before the scans begin. Raises BadInput."""

    def __init__(self, subject: Subject, access: Access, host: str, port: int) -> None:
        self._subject, self._access = subject, access
        self._drawing = draw(subject.controller.plan)
        self._picture = RailwayPicture(subject) if isinstance(subject, Railway) else Picture(subject)
        self._inspector = RailwayInspector(subject) if isinstance(subject, Railway) else Inspector(subject)
        if subject.controller.plan.manual:
            self._inspector = BlockInspector(subject)
        self._files = {path.name: path.read_bytes() for path in Path(__file__).with_name("static").iterdir()}
        self._files["circuit.css"] = STYLE.encode()
        self._sockets: set[web.WebSocketResponse] = set()
        self._visitors: set[Visitor] = set()
        self._has_news, self._must_look = False, asyncio.Event()
        self._turn = asyncio.Lock()
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            self._listener = socket.create_server((host, port), family=family)
            # Left to itself the kernel would store minutes of old news for a browser that has stalled.
            self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)
        except OSError as error:
            cause = f"the panel cannot listen on {host}, port {port}: {error.strerror}; 0 takes a free port"
            raise BadInput.of_option("--port", cause) from None
        shown = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        self.address = f"http://{shown}:{self._listener.getsockname()[1]}/"

    def close(self) -> None:
        self._listener.close()

    @asynccontextmanager
    async def serving(self) -> AsyncIterator[None]:
        application = web.Application(middlewares=[self._guard], client_max_size=1024)
        application.add_routes([web.get("/ws", self._visit), web.get("/{file:[a-z.]*}", self._file)])
        runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        self._picture.follow(self._subject.states.snapshot())
        self._subject.listeners.append(self._follow)
        pump = asyncio.create_task(self._pump())
        try:
            await web.SockSite(runner, self._listener).start()
            yield
        finally:
            pump.cancel()
            await runner.cleanup()
            with suppress(ValueError):
                self._subject.listeners.remove(self._follow)

    def _follow(self, changes: list[Change]) -> None:
        self._picture.follow(changes)
        self._has_news = True
        self._must_look.set()

    async def _pump(self) -> None:
        """Keys, routes and timers can change with no change of state, so it also looks by itself."""
        loop = asyncio.get_running_loop()
        while True:
            self._has_news = False
            self._must_look.clear()
            self._spread_news()
            alarm = loop.call_later(_LOOK_EVERY, self._must_look.set)
            await self._must_look.wait()
            alarm.cancel()
            if self._has_news:
                await asyncio.sleep(_AFTER_A_SCAN)

    def _spread_news(self) -> None:
        if self._visitors and (changes := self._picture.changes()):
            for visitor in self._visitors:
                visitor.tell(changes)

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        if objection := self._access.objection(
            request.headers.get("Host", ""), request.headers.get("Origin")
        ):
            raise web.HTTPForbidden(text=objection)
        return await handler(request)

    async def _file(self, request: web.Request) -> web.Response:
        name = request.match_info["file"] or "index.html"
        if name not in self._files:
            raise web.HTTPNotFound
        kind = "text/javascript" if name.endswith(".js") else types_map[Path(name).suffix]
        return web.Response(body=self._files[name], content_type=kind, charset="utf-8", headers=_HEADERS)

    async def _visit(self, request: web.Request) -> web.StreamResponse:
        if len(self._sockets) >= MOST_VISITORS:
            raise web.HTTPServiceUnavailable(text=f"the panel has {MOST_VISITORS} visitors already")
        link = web.WebSocketResponse(heartbeat=10, max_msg_size=65_536, compress=False, timeout=1)
        self._sockets.add(link)
        try:
            await link.prepare(request)
            if right := await self._admit(link):
                await self._converse(Visitor(link, right, self._subject, self._inspector), right)
        except* (TimeoutError, ConnectionError):
            # An orderly close would wait for the very browser that has stopped reading.
            if request.transport:
                request.transport.abort()
        finally:
            self._sockets.discard(link)
        return link

    async def _admit(self, link: web.WebSocketResponse) -> Right | None:
        async with asyncio.timeout(_HELLO_WITHIN):
            first = await link.receive()
        with suppress(ValidationError):
            secret = Hello.model_validate_json(first.data if isinstance(first.data, str) else "").secret
            if right := self._access.right_of(secret):
                return right
            await asyncio.sleep(_AFTER_A_WRONG_SECRET if secret else 0)
        await link.close(code=WSCloseCode.POLICY_VIOLATION, message=b"the secret is missing or wrong")
        return None

    async def _converse(self, visitor: Visitor, right: Right) -> None:
        await visitor.send(self._welcome(right))
        self._visitors.add(visitor)
        try:
            self._spread_news()
            visitor.tell(self._picture.whole)
            async with asyncio.TaskGroup() as group:
                informing = group.create_task(visitor.keep_informed(self._turn))
                await visitor.listen()
                informing.cancel()
        finally:
            self._visitors.discard(visitor)

    def _welcome(self, right: Right) -> dict[str, Any]:
        subject, plan = self._subject, self._subject.controller.plan
        return {
            "type": "welcome",
            "title": plan.name,
            "drawing": self._drawing,
            **fittings(subject.controller.interlocking),
            "verbs": subject.verbs if right is Right.OPERATE else [],
            "timeline": subject.timeline,
        }
