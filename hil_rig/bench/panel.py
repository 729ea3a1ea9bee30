"""How long a change on the railway takes to show on 20 panels, one of them in a real browser."""

import asyncio
import time
from contextlib import AsyncExitStack

from aiohttp import ClientSession, ClientWebSocketResponse

from firmware_py.files.examples import find_example
from firmware_py.plan.load import load_plan
from hil_rig.browser import chromium, panel_of

_SOCKETS, _CHANGES = 19, 60
_BETWEEN_CHANGES = 0.15
# The frame after the one in which the attribute changed is the first that has been painted.
_WHEN_PAINTED = """name => {
  const element = document.querySelector(`[data-kind=section][data-name="${name}"]`);
  window.painted = new Promise(resolve => new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
  }).observe(element, {attributeFilter: ["data-state"]}));
}"""


class _Client:
    def __init__(self, socket: ClientWebSocketResponse) -> None:
        self.socket, self.beat = socket, 0

    async def sees(self, change: list[str]) -> float:
        while True:
            news = await self.socket.receive_json()
            self.beat = news.get("beat", self.beat)
            if change in news.get("changes", ()):
                return time.time()


async def delays(layout: str) -> tuple[list[float], list[float]]:
    """Milliseconds from sending `occupy`: until the last socket has the change, and until it is painted."""
    sections = list(load_plan(find_example("layouts", layout)).sections)[:_CHANGES]
    async with AsyncExitStack() as stack:
        address = await stack.enter_async_context(panel_of("demo", layout, "--no-trains"))
        page = await (await stack.enter_async_context(chromium())).new_page()
        await page.goto(address)
        await page.wait_for_selector("[data-link=live]")
        session = await stack.enter_async_context(ClientSession())
        clients = [_Client(await session.ws_connect(f"{address}ws")) for _ in range(_SOCKETS)]
        for client in clients:
            await client.socket.send_json({"type": "hello"})
            await client.sees(["controller", "", "running"])
        received, painted = [], []
        for name in sections:
            await page.evaluate(_WHEN_PAINTED, name)
            await asyncio.sleep(_BETWEEN_CHANGES)
            sent = time.time()
            await clients[0].socket.send_json(
                {"type": "command", "line": f"occupy {name}", "beat": clients[0].beat}
            )
            times = await asyncio.gather(*(client.sees(["section", name, "occupied"]) for client in clients))
            received.append((max(times) - sent) * 1000)
            painted.append(await page.evaluate("window.painted") - sent * 1000)
    return received, painted
