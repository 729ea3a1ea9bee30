"""Keeps a demo going, and starts it afresh whenever its layout is saved without errors."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

from firmware_py.cli.services import Services
from firmware_py.files.problems import BadInput
from hil_rig.demo.saves import Saves
from hil_rig.demo.stage import Stage

log = logging.getLogger("seinhuis")

_NOT_RELOADED = "The layout was saved with errors, so the last good one keeps running."
_Converse = Callable[[str | None], Awaitable[None]]


class Reloading:
    def __init__(self, layout: Path, build: Callable[[], Stage]) -> None:
        """Raises BadInput."""
        self._layout, self._build = layout, build
        self._saves = Saves(layout)
        self.stage = build()
        self.listeners: list[Callable[[Stage], None]] = []
        """Told of each stage once it runs."""
        self._next: Stage | None = None
        self._between_stages = asyncio.Lock()

    async def answer(self, line: str) -> str:
        """A line that is typed during a reload goes to the new layout."""
        async with self._between_stages:
            return await self.stage.console.answer(line)

    async def run(self, options: Services, converse: _Converse, stop: asyncio.Event) -> None:
        """Until the conversation ends. That is given the panel's address, and outlasts every reload."""

        async def give_up_the_start() -> None:
            await stop.wait()
            limit.reschedule(0)

        async def begin(address: str | None) -> None:
            impatience.cancel()
            await converse(address)

        impatience = asyncio.create_task(give_up_the_start())
        try:
            async with asyncio.timeout(None) as limit:
                await self._run(options, begin)
        except TimeoutError:
            if not limit.expired():
                raise
        finally:
            impatience.cancel()

    async def _run(self, options: Services, converse: _Converse) -> None:
        conversation: asyncio.Future[None] | None = None
        try:
            await self._between_stages.acquire()
            while True:
                async with self.stage.served(options) as address:
                    self._between_stages.release()
                    for listener in self.listeners:
                        listener(self.stage)
                    conversation = conversation or asyncio.ensure_future(converse(address))
                    # Browsers come back to the port that they know.
                    options = replace(options, port=urlsplit(address).port if address else None)
                    await until_one_ends(
                        asyncio.shield(conversation), self.stage.work(), self._load_next(options)
                    )
                    if self._next is None or conversation.done():
                        return
                    await self._between_stages.acquire()
                self.stage, self._next = self._next, None
                log.info("%s was saved, and starts afresh.", self._layout)
                for warning in self.stage.rig.plant.plan.warnings:
                    log.warning("%s", warning)
        finally:
            if conversation and conversation.cancel():
                await asyncio.wait([conversation])

    async def _load_next(self, options: Services) -> None:
        while self._next is None:
            await self._saves.next()
            try:
                # In a thread, since a scan that is held up would trip the layout that runs.
                stage = await asyncio.to_thread(self._build)
                stage.check(options)
            except BadInput as bad:
                self.stage.console.problems = f"{_NOT_RELOADED}\n{bad}"
                log.error("%s", self.stage.console.problems)
            else:
                self._next = stage


async def until_one_ends(*work: Awaitable[object]) -> None:
    async def wait_for(each: Awaitable[object]) -> None:
        await each

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(wait_for(each)) for each in work]
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in tasks:
            task.cancel()
