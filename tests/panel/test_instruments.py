"""The block instruments of Blokstelsel III, in Chromium."""

import asyncio
import re
from contextlib import asynccontextmanager

import pytest
from playwright.async_api import expect

from firmware_py.cli.services import Services
from firmware_py.cli.serving import served
from firmware_py.files.examples import CONFIG
from firmware_py.runtime.service import prepare, serve
from hil_rig.browser import panel_of
from tests.panel.test_browser import DESKTOP, desk_at
from tests.rig.test_block_demo import EXAMPLES
from tests.runtime.conftest import bench  # noqa: F401

pytestmark = pytest.mark.realtime

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
CLASHES = """() => {
  const root = document.getElementById("instruments"), boxOf = (each) => each.getBoundingClientRect();
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), clashes = [];
  const boxes = [...root.querySelectorAll("svg")].map((face) => ["a face", boxOf(face)]);
  while (walker.nextNode()) {
    const text = walker.currentNode, range = document.createRange();
    if (!text.data.trim()) continue;
    range.selectNode(text);
    const box = boxOf(range), frame = boxOf(text.parentElement.closest("button, .cell, .title"));
    if (box.left < frame.left || box.right > Math.min(frame.right, innerWidth)) clashes.push([text.data]);
    for (const [name, other] of boxes) {
      const across = Math.min(box.right, other.right) - Math.max(box.left, other.left);
      const down = Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top);
      if (across > 1 && down > 1) clashes.push([text.data, name]);
    }
    boxes.push([text.data, box]);
  }
  return clashes;
}"""


def shortened(write, name):
    text = (CONFIG / "layouts" / f"{name}.yaml").read_text()
    return str(write(re.sub(r"length: \d\d\d", "length: 100", text) + "timing: {track_pickup: 0.3}\n"))


def knob(desk, label):
    return desk.page.get_by_role("button", name=label, exact=True)


async def tab_to(page, target):
    await expect(target).to_be_visible()
    for _ in range(120):
        if await target.evaluate("element => element === document.activeElement"):
            return
        await page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {target}")


async def test_a_refusal_a_seal_and_the_why_of_every_part():
    async with panel_of("demo", "block-post", "--no-trains") as address, desk_at(address) as desk:
        page = desk.page
        await desk.press("Block: to-B")
        await expect(page.locator("#reply")).to_contain_text("refused: the post ahead has not unblocked to-B")
        await desk.press("Sealed release")
        await expect(page.locator("#reply")).to_contain_text("make sure that the block of to-B is empty")
        await desk.shows("block-window", "to-B", "blocked")
        await desk.press("Sealed release")
        await desk.shows("block-window", "to-B", "free")
        await desk.shows("seals", "", "1")
        await desk.press("Throw: lever P-to-B")
        await expect(desk.element("section", "beyond").locator(".rail")).to_have_attribute(
            "data-route", "held"
        )
        for kind, name, why, relay in (
            ("passing-window", "from-A", "passing-window from-A is free", "from-AVVR"),
            ("signal-lock", "to-B", "no signal has cleared on this unblocking", "to-BHSPR"),
            ("held-route", "P-to-B", "until a whole train has passed", "P-to-BWVR"),
            ("memory", "P-to-B", "memory P-to-B is clear", "P-to-BHSR"),
            ("seals", "", "seals is 1", "NTR"),
            ("signal", "P", "has not been cleared", "PSHR"),
            ("line", "from-A", "unblocking-window from-A is free", "from-AOVR"),
        ):
            await desk.tap(kind, name)
            await expect(page.locator("#why")).to_contain_text(why)
            await expect(page.locator("#circuit")).to_contain_text(relay)
        await desk.find("AP")
        await expect(page.locator("#why")).to_contain_text("section AP has no track circuit")
        await expect(page.locator("#unsafe")).to_be_hidden()


@pytest.mark.long
@pytest.mark.parametrize("hands", ["mouse", "touch", "keyboard"])
async def test_a_newcomer_works_a_train_through_by_the_lit_knobs(write, hands):
    demo = panel_of("demo", shortened(write, "junction"), "--no-trains")
    async with demo as address, desk_at(address, PHONE if hands == "touch" else DESKTOP) as desk:
        page = desk.page

        async def press(target):
            if hands == "keyboard":
                await tab_to(page, target)
                await page.keyboard.press("Enter")
            else:
                await (target.tap() if hands == "touch" else target.click())

        async def press_lit(label):
            await expect(knob(desk, label)).to_have_class("knob due")
            await press(knob(desk, label))

        await press_lit("Unblock: from-A")
        await press(page.locator("#steps button", has_text="the post ahead unblocks to-C"))
        await press(knob(desk, "Neighbour unblocks"))
        for label in ("Reverse: point 2", "Throw: lever A-to-C", "Clear: signal A"):
            await press_lit(label)
        await desk.shows("signal", "A", "green")
        await desk.shows("signal-lock", "to-C", "locked")
        await press(desk.element("passing-window", "from-A"))
        await press(knob(desk, "Neighbour sends"))
        await expect(page.locator("[data-train]")).to_have_count(1)
        await press(knob(desk, "Neighbour blocks"))
        await desk.shows("memory", "A-to-C", "set")
        for label in ("Put back: lever A-to-C", "Block: to-C"):
            await press_lit(label)
        await desk.shows("unblocking-window", "from-A", "free")
        await expect(page.locator("#log .refused")).to_have_count(0)


@pytest.mark.long
async def test_a_double_click_does_not_spend_the_signals_one_clearing():
    async with panel_of("demo", "block-post", "--no-trains") as address, desk_at(address) as desk:
        await desk.tap("block-window", "to-B")
        await desk.press("Neighbour unblocks")
        await desk.press("Throw: lever P-to-B")
        await expect(knob(desk, "Clear: signal P")).to_have_class("knob due")
        await desk.press("Clear: signal P")
        await knob(desk, "To stop: signal P").dispatch_event("click", {"detail": 2})
        await desk.press("Unblock: from-A")
        await desk.shows("unblocking-window", "from-A", "blocked")
        await desk.shows("signal", "P", "green")


@pytest.mark.long
async def test_the_simulated_signaller_stops_at_the_first_press_and_the_neighbours_go_on(write):
    async with panel_of("demo", shortened(write, "junction")) as address, desk_at(address) as desk:
        page = desk.page
        await desk.shows("unblocking-window", "from-A", "blocked")
        await expect(page.locator("#story")).to_contain_text("A simulated signaller")
        await desk.press("Unblock: from-B")
        await expect(page.locator("#story")).to_be_empty()
        await desk.shows("passing-window", "from-B", "blocked")
        await desk.shows("passing-window", "from-B", "free")
        await desk.shows("block-window", "to-A", "free")
        await desk.shows("lever", "B-to-A", "normal")


@pytest.mark.long
@pytest.mark.parametrize("name", EXAMPLES)
async def test_no_label_overlaps_and_only_a_teaching_design_says_it_is_unsafe(name):
    async with panel_of("demo", name, "--no-trains") as address:
        for device in (DESKTOP, PHONE):
            async with desk_at(address, device) as desk:
                await desk.shows("passing-window", "from-A", "free")
                assert await desk.page.evaluate(CLASHES) == []
                width = await desk.page.evaluate("document.documentElement.scrollWidth")
                assert width <= device["viewport"]["width"]
                is_for_teaching = name in ("junction-oldest", "junction-improved")
                assert (
                    await desk.page.get_by_text("UNSAFE, for teaching only").is_visible() == is_for_teaching
                )


@pytest.mark.long
async def test_a_recording_shows_the_instrument_without_knobs(tmp_path):
    folder = str(tmp_path / "recording")
    demo = panel_of("demo", "junction", "--no-trains", "--record", folder)
    async with demo as address, desk_at(address) as desk:
        await desk.press("Throw: lever A-to-B")
        await desk.shows("lever", "A-to-B", "held")
        for _ in range(2):
            await desk.press("Sealed release")
        await desk.shows("lever", "A-to-B", "over")
    async with panel_of("replay", folder) as address, desk_at(address) as desk:
        page = desk.page
        await desk.link_is("live")
        await page.get_by_label("Position in the recording").press("End")
        await desk.shows("seals", "", "1")
        await page.get_by_role("button", name="lever A-to-B over", exact=False).last.click()
        await desk.shows("lever", "A-to-B", "held")
        await desk.shows("seals", "", "0")
        await desk.tap("held-route", "A-to-B")
        await expect(page.locator("#why")).to_contain_text("until a whole train has passed")
        await expect(page.locator(".knob")).to_have_count(0)


@pytest.mark.long
async def test_under_run_the_panel_leads_from_the_start_to_a_green_lamp(bench):  # noqa: F811
    quick = "timing: {cancel: 0.1, power_release: 0.05, track_pickup: 0.1}\n"
    bench.layout.write_text((CONFIG / "layouts" / "block-post.yaml").read_text() + quick)
    runtime = prepare(bench.layout, CONFIG / "wiring" / "block-post.yaml", bench.folder / "state")
    address = asyncio.Future()

    @asynccontextmanager
    async def running(console):
        async with served(runtime.running(), runtime, console, bench.layout, Services(port=0)) as found:
            address.set_result(found)
            yield

    bench.runtime, bench.service = runtime, asyncio.create_task(serve(runtime, running))
    try:
        async with desk_at(await asyncio.wait_for(address, 30)) as desk:
            page = desk.page
            await expect(page.locator("#steps")).to_contain_text("Give release")
            await desk.press("Release")
            await expect(page.locator("#condition")).to_have_text("Running")
            for window in ("passing", "unblocking", "block"):
                await page.locator("#steps button", has_text=f"unseal its {window} window").click()
                await expect(page.locator(".plant")).to_have_count(0)
                for _ in range(2):
                    await desk.press("Sealed release")
            await desk.shows("seals", "", "3")
            for label in ("Unblock: from-A", "Throw: lever P-to-B", "Clear: signal P"):
                await expect(knob(desk, label)).to_have_class("knob due")
                await desk.press(label)
            await bench.until(lambda: bench.signal_2() == ["green"])
    finally:
        bench.service.cancel()
        await asyncio.wait([bench.service])
