"""Clients that read all that the panel sends. Browsers have their own computers, so these give way."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from aiohttp import ClientSession, ClientWebSocketResponse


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


async def _read(link: ClientWebSocketResponse) -> None:
    await link.send_json({"type": "hello"})
    while True:
        await link.receive_json()


async def _watch(address: str, clients: int) -> None:
    async with ClientSession() as session, asyncio.TaskGroup() as group:
        for _ in range(clients):
            group.create_task(_read(await session.ws_connect(f"{address}ws")))
            await asyncio.sleep(0.1)
        print("All are in.", flush=True)


if __name__ == "__main__":
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    asyncio.run(_watch(sys.argv[1], int(sys.argv[2])))
