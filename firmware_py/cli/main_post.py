"""Shows a main post on the panel."""

import asyncio
import logging
from collections.abc import Sequence

from firmware_py.cli.services import PanelOptions
from firmware_py.cli.serving import open_panel
from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.controller import Controller
from firmware_py.desk.answer import Answer
from firmware_py.interlocking import Interlocking
from firmware_py.panel.railway import Railway
from firmware_py.remote.main_post import MainPost
from firmware_py.runtime.console import printed_log, stop_on_signals

log = logging.getLogger("seinhuis")


class RemoteRailway(Railway):
    answers_slowly = True

    def __init__(self, whole: Interlocking, post: MainPost) -> None:
        super().__init__(Controller(whole), post.shadows)
        self._post = post
        self.verbs = [verb.name for verb in OPERATOR]
        post.on_news = self.wake

    async def carry_out(self, words: Sequence[str]) -> Answer:
        return await self._post.carry_out(words)


async def serve_main_post(whole: Interlocking, post: MainPost, options: PanelOptions) -> None:
    """Until Ctrl-C."""
    stop, panel = stop_on_signals(), open_panel(RemoteRailway(whole, post), options)
    assert panel
    with printed_log():
        async with panel.serving(), asyncio.TaskGroup() as group:
            log.info("The main post of %s is at %s", whole.plan.name, panel.address)
            calling = group.create_task(post.run())
            await stop.wait()
            calling.cancel()
