"""The panel in Chromium, against `seinhuis demo` in a process of its own."""

import asyncio
import re
import time
from contextlib import asynccontextmanager, suppress
from urllib.parse import urlsplit

import pytest
from playwright.async_api import expect

from firmware_py.files.examples import CONFIG
from hil_rig.browser import chromium, panel_of

pytestmark = pytest.mark.realtime
expect.set_options(timeout=30_000)

DESKTOP = {"viewport": {"width": 1440, "height": 900}}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}


class Cable:
    """A network between browser and panel, which can hold everything up."""

    def __init__(self, address):
        self._port = urlsplit(address).port
        self.is_whole = asyncio.Event()
        self.is_whole.set()

    async def carry(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
        await asyncio.gather(self._pipe(reader, far_writer), self._pipe(far_reader, writer))

    async def _pipe(self, reader, writer):
        with suppress(ConnectionError):
            while data := await reader.read(65_536):
                await self.is_whole.wait()
                writer.write(data)
        writer.close()


class Desk:
    def __init__(self, page, device):
        self.page, self._has_touch = page, device.get("has_touch")

    def element(self, kind, name):
        return self.page.locator(f'[data-kind="{kind}"][data-name="{name}"]')

    async def tap(self, kind, name):
        element = self.element(kind, name)
        await (element.tap() if self._has_touch else element.click())

    async def press(self, label):
        await self.page.get_by_role("button", name=label, exact=True).click()

    async def find(self, text):
        await self.page.get_by_label("Find an element").fill(text)
        await self.page.keyboard.press("Enter")

    async def shows(self, kind, name, value, attribute="state"):
        await expect(self.element(kind, name)).to_have_attribute(f"data-{attribute}", value)

    async def link_is(self, state):
        await expect(self.page.locator("body")).to_have_attribute("data-link", state)


@asynccontextmanager
async def desk_at(address, device=DESKTOP):
    async with chromium() as browser:
        page, faults = await browser.new_page(**device), []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        await page.goto(address)
        yield Desk(page, device)
        assert faults == []


def short_loop(write):
    text = (CONFIG / "layouts" / "passing-loop.yaml").read_text()
    return str(write(re.sub(r"length: \d+", "length: 90", text) + "timing: {track_pickup: 0.3}\n"))


@pytest.mark.parametrize("device", [DESKTOP, TABLET], ids=["desktop", "tablet"])
async def test_a_route_a_train_a_why_and_a_lost_connection(write, device):
    async with panel_of("demo", short_loop(write), "--no-trains") as address:
        cable = Cable(address)
        proxy = await asyncio.start_server(cable.carry, "127.0.0.1", 0)
        async with desk_at(f"http://127.0.0.1:{proxy.sockets[0].getsockname()[1]}/", device) as desk:
            page = desk.page
            await desk.shows("signal", "2", "red")
            await desk.tap("signal", "2")
            await desk.shows("signal", "10", "yes", "possible")
            await expect(page.locator("[data-possible]")).to_have_count(3)
            await expect(page.locator("#why")).to_contain_text("no route is set from signal 2")
            await expect(page.locator('#circuit [data-relay="2GZR"]')).to_have_attribute("data-live", "no")
            await desk.tap("signal", "8")
            await desk.shows("signal", "2", "yellow")
            await desk.shows("point", "3", "locked", "lock")
            await expect(page.locator('#circuit [data-relay="2GZR"]')).to_have_attribute("data-live", "yes")

            await desk.tap("exit", "West")
            await desk.press("Send a train in")
            await desk.shows("section", "1T", "occupied")
            await desk.shows("signal", "2", "red")
            await desk.tap("signal", "8")
            await desk.shows("exit", "East", "yes", "possible")

            # This route is given just as the network fails, and arrives long afterwards.
            cable.is_whole.clear()
            cut_at = time.monotonic()
            await desk.tap("exit", "East")
            await page.wait_for_function("() => document.body.dataset.link === 'lost'")
            assert time.monotonic() - cut_at < 2
            await expect(page.locator("#panel")).to_have_css("filter", "grayscale(1)")
            await asyncio.sleep(cut_at + 2.5 - time.monotonic())
            cable.is_whole.set()
            await desk.link_is("live")
            await desk.tap("signal", "8")
            await expect(page.locator("#why")).to_contain_text("no route is set from signal 8")
            await desk.tap("exit", "East")
            await desk.shows("signal", "8", "yellow")
        proxy.close()


async def test_the_keyboard_the_modes_the_timer_and_the_faults(write):
    async with panel_of("demo", short_loop(write), "--no-trains") as address, desk_at(address) as desk:
        page = desk.page
        await desk.link_is("live")
        await page.get_by_label("On sight").check()
        for name in ("signal 2", "8"):
            await page.locator("#viewport").focus()
            await page.keyboard.press("/")
            await page.keyboard.type(f"{name}\n")
            await page.keyboard.press("Enter")
        await desk.shows("signal", "2", "yellow-flashing")
        await expect(desk.element("signal", "2")).to_have_attribute("aria-label", "signal 2, yellow-flashing")
        periods = (
            "element => element.getAnimations({subtree: true}).map(each => each.effect.getTiming().duration)"
        )
        assert set(await desk.element("signal", "2").evaluate(periods)) == {60_000 / 75}

        await desk.press("Cancel")
        await expect(desk.element("signal", "2").locator(".timer")).to_have_text("119 s")
        await desk.find("point 5")
        await desk.press("Trail")
        await desk.shows("point", "5", "lost")
        await expect(page.locator("#why")).to_contain_text("has been trailed")
        await desk.find("A12T")
        await desk.press("Fail track circuit")
        await desk.shows("section", "A12T", "occupied")
        await page.keyboard.press("Escape")
        await expect(page.get_by_role("button", name="Release", exact=True)).to_have_count(0)
        await desk.press("Crash the controller")
        await expect(page.locator("#alarms")).to_contain_text("channel A has died")
        await desk.press("Reset")
        await expect(page.locator("#condition")).to_contain_text("then tap Release")
        await desk.press("Release")
        await expect(page.locator("#timers")).to_contain_text("s: release")


async def test_a_secret_and_names_that_look_like_markup(write, monkeypatch):
    monkeypatch.setenv("SEINHUIS_OPERATE_SECRET", "for working the desk")
    name = "<img src=x onerror=fail()>"
    text = (CONFIG / "layouts" / "left-track.yaml").read_text()
    layout = write(text.replace("signal: 8,", f"signal: '{name}',").replace("name: Raam", "name: <b>Raam"))
    async with panel_of("demo", str(layout), "--no-trains") as address, desk_at(address) as desk:
        page = desk.page
        await desk.link_is("locked")
        await expect(page.locator("[data-kind]")).to_have_count(0)
        await page.get_by_label("This panel needs its secret").fill("for working the desk")
        await desk.press("Enter")
        await desk.tap("line", "RkWw")
        await desk.press("◀ West")
        await desk.shows("line", "RkWw", "west")
        await desk.tap("signal", name)
        await desk.tap("line", "RkWw")
        await desk.shows("signal", name, "green")
        for place in ("#why", "#circuit", "#log"):
            await expect(page.locator(place)).to_contain_text(name)
        await expect(page.locator("img, b")).to_have_count(0)


async def test_a_recording_is_scrubbed_with_why_working(write, tmp_path):
    folder = str(tmp_path / "recording")
    demo = panel_of("demo", short_loop(write), "--no-trains", "--record", folder)
    async with demo as address, desk_at(address) as desk:
        for line, aspect in (("route 2 8", "yellow"), ("occupy 1T", "red")):
            await desk.link_is("live")
            await desk.page.get_by_label("Command", exact=True).fill(line)
            await desk.page.keyboard.press("Enter")
            await desk.shows("signal", "2", aspect)
    async with panel_of("replay", folder) as address, desk_at(address) as desk:
        page, slider = desk.page, desk.page.get_by_label("Position in the recording")
        await desk.link_is("live")
        await expect(page.get_by_role("button", name="Release")).to_have_count(0)
        await slider.press("End")
        await desk.shows("section", "1T", "occupied")
        await desk.tap("signal", "2")
        await expect(page.locator("#why")).to_contain_text("section 1T is occupied")
        await page.get_by_role("button", name="route 2 8").click()
        await desk.shows("signal", "2", "yellow")
        await expect(page.locator("#why")).to_contain_text("the route from 2 to 8 is set, locked and clear")
        await desk.press("Play")
        await desk.shows("signal", "2", "red")
        await slider.press("Home")
        await expect(page.locator("#why")).not_to_contain_text("section 1T is occupied")


async def test_the_integra_desk_a_diesel_route_and_the_gas():
    async with panel_of("demo", "integra", "--no-trains") as address, desk_at(address) as desk:
        page = desk.page
        await desk.link_is("live")
        await page.get_by_label("DL", exact=True).click()
        await desk.tap("signal", "2")
        await expect(desk.element("signal", "2").locator(".timer")).to_have_text("DL?")
        await desk.tap("signal", "2")
        await desk.tap("signal", "4")
        await desk.press("Confirm diesel route from 2")
        await desk.shows("signal", "2", "yellow")
        await page.get_by_label("HERR").click()
        await desk.tap("signal", "2")
        await desk.shows("signal", "2", "red")

        await desk.tap("signal", "4")
        await page.get_by_label("STOP", exact=True).click()
        await desk.tap("exit", "East")
        await expect(desk.element("signal", "4").locator(".timer")).to_have_text("STOP")
        await expect(desk.element("group", "461").locator(".word")).to_have_text("earth")
        await desk.press("Gas on")
        await desk.press("Break the seal and cut the gas")
        await expect(page.locator("#alarms")).to_contain_text("gas")
