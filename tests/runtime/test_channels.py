"""A channel's process, with messages that are larger than an ordinary pipe."""

import asyncio
import json
import os
import signal
import time
from pathlib import Path

import pytest

from firmware_py.runtime.channels import ANSWER_WITHIN, DEAD, LATE, ChannelProcess
from firmware_py.vital.messages import Request

RELAYS = 200_000
REQUEST = Request(1, 0, True, 0, -1, bytes(RELAYS)).pack()


@pytest.fixture
async def channel():
    process = ChannelProcess("B")
    assert await process.start(json.dumps({"inputs": RELAYS, "coils": []}).encode()) is None
    yield process
    await process.stop()


def written_by(process):
    return int(Path(f"/proc/{process.pid}/io").read_text().split()[3])


async def test_a_reply_that_came_in_time_counts_though_the_controller_was_held_up(channel):
    before, limit = written_by(channel), time.monotonic() + 20
    await channel.send(REQUEST, limit)
    while written_by(channel) < before + RELAYS:
        assert time.monotonic() < limit, "the reply does not fit in the pipe"
        await asyncio.sleep(0.01)
    os.kill(channel.pid, signal.SIGSTOP)
    reply = await channel.answer(time.monotonic() - 2 * ANSWER_WITHIN)
    assert len(reply.state) == RELAYS


@pytest.mark.parametrize(("blow", "silence"), [(signal.SIGSTOP, LATE), (signal.SIGKILL, DEAD)])
async def test_a_channel_that_does_not_read_cannot_hold_the_controller(channel, blow, silence):
    os.kill(channel.pid, blow)
    await channel.send(REQUEST * 2, time.monotonic() + ANSWER_WITHIN)
    assert await channel.answer(time.monotonic() + 20 * (silence is DEAD)) is silence
