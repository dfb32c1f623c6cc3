import asyncio

from playwright.async_api import expect

from tests.support.browser import chromium
from tests.support.timeline import position
from tests.support.watch import FLOOR, HARDTOP, RADAR, ZONES, errors, measured, route


async def test_a_watch_on_the_flybridge_through_the_real_server_with_the_page_open(rig):
    await rig.start(RADAR, zones=ZONES, people={"guest": {"lost_after_s": 600}})
    # A busy machine can stall this test's sending, and a tag that falls silent is believed at once.
    # So the bursts, which the timelines cover, are left out.
    noise = errors(1, bursts=False)

    async def go(*legs):
        for at in measured(route(*legs), noise):
            await rig.boat.send({"crew.guest.position": position(*at)})
            await asyncio.sleep(0.1)

    async with chromium() as browser:
        page = await browser.new_page()
        await page.goto(f"http://127.0.0.1:{rig.web_port}")
        summary = page.locator("#summary")
        await go((4, 1, FLOOR, 2), (6.5, 0, FLOOR, 3), (6.5, 0, FLOOR, 3))
        await expect(summary).to_have_text("CLEAR", timeout=30_000)
        assert rig.boat.states("approach.guest") == rig.boat.states("exposure.guest") == []
        await go((6.5, 0, FLOOR, 0), (6.5, 0, HARDTOP, 5))
        await expect(summary).to_have_text("ALARM", timeout=30_000)
        await rig.boat.sees("exposure.guest", "alarm", sound=True)
        await go((6.5, 0, HARDTOP, 0), (6.5, 0, FLOOR, 4), (6.5, 0, FLOOR, 5))
        await expect(summary).to_have_text("CLEAR", timeout=30_000)
        await rig.boat.sees("exposure.guest", "normal")
