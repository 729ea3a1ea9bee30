"""The least that Python could do: on a report, pass bytes to two processes and back, and write a pin."""

import asyncio
import os
import socket
import sys
import time

from hil_rig.bench.board import PINS, WRITTEN_AT

_ECHO = """
import os, sys
reply = bytes(int(sys.argv[1]))
while os.read(0, 1 << 20):
    os.write(1, reply)
"""


async def _serve(board: socket.socket, request: bytes, reply_size: int) -> None:
    pipe = asyncio.subprocess.PIPE
    echoes = [
        await asyncio.create_subprocess_exec(
            sys.executable, "-c", _ECHO, str(reply_size), stdin=pipe, stdout=pipe
        )
        for _ in range(2)
    ]
    pipes = [(echo.stdin, echo.stdout) for echo in echoes if echo.stdin and echo.stdout]
    board.setblocking(False)
    while levels := await asyncio.get_running_loop().sock_recv(board, PINS):
        for to, _ in pipes:
            to.write(request)
        for _, back in pipes:
            await back.readexactly(reply_size)
        os.write(board.fileno(), WRITTEN_AT.pack(time.monotonic()) + levels)


if __name__ == "__main__":
    descriptor, request_size, reply_size = map(int, sys.argv[1:])
    asyncio.run(_serve(socket.socket(fileno=descriptor), bytes(request_size), reply_size))
