"""The panel's clients. Browsers have their own computers, so those that only watch give way."""

import asyncio
import os
import sys
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from aiohttp import ClientSession, ClientWebSocketResponse

_INSISTS_FOR = 10


class Client:
    """Reads all that the panel sends, and can give commands."""

    def __init__(self, link: ClientWebSocketResponse) -> None:
        self._link, self._beat = link, 0
        self._answers: asyncio.Queue[str | None] = asyncio.Queue()

    async def listen(self) -> None:
        await self._link.send_json({"type": "hello"})
        while True:
            message = await self._link.receive_json()
            self._beat = message.get("beat", self._beat)
            if message["type"] == "answer":
                self._answers.put_nowait(None if message["accepted"] else message["text"])

    async def refusal_of(self, line: str) -> str | None:
        await asyncio.sleep(0.06)  # The panel takes 20 messages a second.
        await self._link.send_json({"type": "command", "line": line, "beat": self._beat})
        return await self._answers.get()

    async def insist(self, line: str) -> None:
        deadline = time.monotonic() + _INSISTS_FOR
        while refusal := await self.refusal_of(line):
            if time.monotonic() > deadline:
                raise RuntimeError(f"{line}: {refusal}")


@asynccontextmanager
async def watching(address: str, clients: int) -> AsyncIterator[None]:
    """Raises RuntimeError unless all of them stay to the end."""
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-m", __name__, address, str(clients), stdout=asyncio.subprocess.PIPE
    )
    try:
        assert process.stdout
        await process.stdout.readline()
        yield
        if process.returncode is not None:
            raise RuntimeError("the panel dropped a client")
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()


async def _watch(address: str, clients: int) -> None:
    async with ClientSession() as session, asyncio.TaskGroup() as group:
        for _ in range(clients):
            group.create_task(Client(await session.ws_connect(f"{address}ws")).listen())
            await asyncio.sleep(0.1)
        print("All are in.", flush=True)


if __name__ == "__main__":
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    asyncio.run(_watch(sys.argv[1], int(sys.argv[2])))
