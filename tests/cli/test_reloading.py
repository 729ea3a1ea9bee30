"""Saving the layout under a running `demo`, and under `run`."""

import asyncio
import os
import pty
import re
import sys
from contextlib import asynccontextmanager, suppress

import aiohttp
import pytest
from playwright.async_api import expect

from firmware_py.files.examples import CONFIG
from hil_rig.browser import panel_of
from hil_rig.demo import saves
from tests.panel.test_browser import desk_at

GOOD = (CONFIG / "layouts" / "first-signal.yaml").read_text()
RENAMED = GOOD.replace("signal: 2", "signal: 22")
BROKEN = GOOD.replace("facing", "facng")
SEINHUIS = (sys.executable, "-c", "from firmware_py.cli import main; main()")
COLOUR = re.compile(r"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7])[;m]")


def in_place(path, text):
    path.write_text(text)


def by_rename(path, text):
    (new := path.with_suffix(".new")).write_text(text)
    new.replace(path)


def with_a_backup(path, text):
    path.rename(path.with_suffix(".old"))
    path.write_text(text)


@pytest.mark.parametrize("save", [in_place, by_rename, with_a_backup])
async def test_a_save_is_noticed_once_and_only_when_it_is_whole(write, monkeypatch, save):
    watched = saves.Saves(path := write(GOOD))
    steps = [
        lambda: None,
        lambda: None,
        lambda: save(path, ""),
        lambda: path.write_text(RENAMED),
        *[lambda: None] * 4,
    ]

    async def between_looks(_):
        steps.pop(0)()

    monkeypatch.setattr(saves, "sleep", between_looks)
    await watched.next()
    assert len(steps) == 3
    with pytest.raises(IndexError):
        await watched.next()


@pytest.mark.realtime
@pytest.mark.long
async def test_the_panel_shows_the_errors_and_then_the_new_layout(write):
    path = write(GOOD)
    async with panel_of("demo", str(path), "--no-trains") as address, desk_at(address) as desk:
        problems = desk.page.locator("#problems")
        await desk.shows("signal", "2", "red")
        in_place(path, BROKEN)
        await expect(problems).to_contain_text(f"{path}:8: signal 2: unknown key facng")
        await desk.tap("signal", "2")
        await desk.tap("exit", "East")
        await desk.shows("signal", "2", "green")
        path.unlink()
        await expect(problems).to_contain_text("cannot read this file")
        await desk.shows("signal", "2", "green")
        by_rename(path, RENAMED)
        await desk.shows("signal", "22", "red")
        await expect(problems).to_be_empty()


async def panel_at(address):
    async with aiohttp.ClientSession() as client, client.ws_connect(f"{address}ws") as link:
        await link.send_json({"type": "hello"})
        await link.receive_json()
        return {(kind, name): word for kind, name, word in (await link.receive_json())["changes"]}


class Session:
    def __init__(self, terminal):
        self._terminal, self.shown = terminal, ""

    def read(self):
        with suppress(OSError):
            self.shown += os.read(self._terminal, 65_536).decode(errors="replace")

    def type(self, text):
        os.write(self._terminal, text.encode())

    async def sees(self, word):
        async with asyncio.timeout(60):
            while word not in self.shown:  # noqa: ASYNC110
                await asyncio.sleep(0.05)


@asynccontextmanager
async def in_a_terminal(*arguments, **variables):
    near, far = pty.openpty()
    env = {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", "GPIOZERO_PIN_FACTORY": "mock", "NO_COLOR": ""}
    process = await asyncio.create_subprocess_exec(
        *SEINHUIS, *map(str, arguments), stdin=far, stdout=far, stderr=far, env=os.environ | env | variables
    )
    session, loop = Session(near), asyncio.get_running_loop()
    loop.add_reader(near, session.read)
    try:
        yield session
    finally:
        process.terminate()
        status = await process.wait()
        loop.remove_reader(near)
        os.close(near)
        os.close(far)
    assert status == 0, session.shown


@pytest.mark.realtime
@pytest.mark.parametrize("no_colour", ["1", pytest.param("", marks=pytest.mark.long)])
async def test_the_terminal_outlasts_a_reload_and_heeds_no_color(write, no_colour):
    path = write(GOOD)
    async with in_a_terminal("demo", path, "--no-browser", "--no-trains", NO_COLOR=no_colour) as terminal:
        await terminal.sees("Events")
        by_rename(path, BROKEN)
        await terminal.sees("facng")
        address = re.search(r"http://[\d.:]+/", terminal.shown)[0]
        assert f"{path}:8: signal 2: unknown key facng" in (await panel_at(address))["report", "problems"]
        by_rename(path, RENAMED)
        await terminal.sees("afresh")
        terminal.type("route 22 East\r")
        await terminal.sees("accepted")
        shown = await panel_at(address)
        assert ("signal", "22") in shown
        assert ("report", "problems") not in shown
    assert bool(COLOUR.search(terminal.shown)) == (not no_colour)


@pytest.mark.realtime
@pytest.mark.long
async def test_run_never_reloads(write, tmp_path):
    path = write(GOOD)
    async with in_a_terminal("run", path, "first-signal", "--state", tmp_path) as terminal:
        await terminal.sees("is running")
        by_rename(path, RENAMED)
        terminal.type("release\n")
        await terminal.sees("interlocking released")
        terminal.type("route 2 East\n")
        await terminal.sees("signal 2 green")
