"""One panel for several controllers: the main post over a real broker, a part's own panel, and the demo."""

import asyncio
import re

import pytest
from playwright.async_api import expect

from hil_rig.browser import panel_of
from tests.neighbours.railway import LAYOUT, running_railway
from tests.panel.test_browser import desk_at
from tests.remote.broker import Mosquitto

pytestmark = pytest.mark.realtime


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    with running_railway(tmp_path_factory.mktemp("railway")) as railway:
        yield railway
        assert railway.judge.faults == []


def tile(desk, controller):
    return desk.page.locator("#board button", has_text=controller)


async def give(desk, line, answer):
    await desk.page.get_by_placeholder("Command").fill(line)
    await desk.page.keyboard.press("Enter")
    await expect(desk.page.locator("#log li").first).to_have_text(re.compile(f"^{line}: .*{answer}"))


async def test_the_main_post_works_every_controller_and_shows_nothing_of_a_silent_one(railway):
    await asyncio.to_thread(railway.turn, "east")
    goor = railway.posts["Goor"]
    async with (
        panel_of("panel", str(LAYOUT), "--mqtt", railway.broker.url) as address,
        desk_at(address) as desk,
    ):
        for signal, end in (("2", ("line", "Heath")), ("22", ("exit", "East"))):
            await desk.shows("signal", signal, "red")
            await desk.tap("signal", signal)
            await desk.shows(*end, "yes", "possible")
            await desk.tap(*end)
            await desk.shows("signal", signal, re.compile("green|yellow"))
            await asyncio.to_thread(railway.until, lambda: railway.proceeds(signal))  # noqa: B023
        await give(desk, "route 2 12", "a route ends at a shared line")
        railway.occupy("B1T")
        await desk.shows("section", "B1T", "occupied")
        await desk.tap("signal", "601")
        await expect(desk.page.locator("#why")).to_contain_text(re.compile("Elst: signal 601 is red.*B1T"))
        railway.occupy("B1T", False)

        # Frozen, it neither says goodbye nor loses its connection.
        goor.freeze()
        await desk.shows("signal", "12", "unknown")
        await desk.shows("section", "13T", "unknown")
        await desk.shows("signal", "601", "red")
        await give(desk, "route 12 Forest", "not sent, since controller Goor is silent")
        goor.end(kill=True)
        goor.launch()
        await expect(tile(desk, "Goor")).to_contain_text("locked")
        await tile(desk, "Goor").click()
        await desk.page.locator("#actions").get_by_role("button", name="Release").click()
        await expect(tile(desk, "Goor")).to_contain_text("released")
        await desk.shows("signal", "12", "red")

        railway.broker.kill()
        await desk.shows("signal", "22", "unknown")
        await expect(desk.page.locator("#alarms")).to_contain_text("out of reach")
        railway.broker.launch()
        await desk.shows("signal", "22", re.compile("green|yellow"))


@pytest.mark.long
async def test_a_controllers_own_panel_ends_with_its_shared_lines(railway):
    holten = railway.posts["Holten"]
    address = next(found[0] for line in holten.log if (found := re.search(r"http://\S+", line)))
    async with desk_at(address) as desk:
        await desk.shows("boundary", "Forest", "up")
        await desk.shows("section", "C2T", "yes", "beyond")
        await desk.shows("signal", "24", "red")
        await expect(desk.element("signal", "2")).to_have_count(0)


@pytest.mark.long
async def test_the_main_post_of_one_controller_that_takes_no_commands(tmp_path):
    broker = Mosquitto(tmp_path)
    broker.launch()
    try:
        async with (
            panel_of("demo", "passing-loop", "--no-trains", "--mqtt", broker.url),
            panel_of("panel", "passing-loop", "--mqtt", broker.url) as address,
            panel_of("panel", "oval", "--mqtt", broker.url, "--name", "passing-loop") as wrong,
        ):
            async with desk_at(address) as desk:
                await desk.shows("signal", "2", "red")
                await give(desk, "route 2 10", "commands are off")
            async with desk_at(wrong) as desk:
                await expect(desk.page.locator("#alarms")).to_contain_text("runs another layout")
    finally:
        broker.kill()


async def test_the_demo_runs_every_controller_and_its_broker_can_fail():
    async with panel_of("demo", "three-posts", "--no-trains") as address, desk_at(address) as desk:
        await give(desk, "route 2 Heath", "accepted")
        await desk.shows("signal", "2", "green")
        await tile(desk, "Goor").click()
        await desk.press("Broker off")
        await desk.shows("boundary", "Heath", "down")
        await desk.shows("signal", "2", "red")
        await desk.press("Broker on")
        await desk.shows("boundary", "Heath", "up")
        await desk.press("Crash the controller")
        await expect(tile(desk, "Goor")).to_contain_text("tripped")
        await desk.shows("signal", "601", "red")
        await expect(tile(desk, "Elst")).to_contain_text("released")
