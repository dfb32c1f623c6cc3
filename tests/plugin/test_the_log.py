import asyncio

import pytest
from playwright.async_api import expect

from tests.support.browser import chromium, phone
from tests.support.plugin import ID
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import TOP

LOG = "/signalk/v1/api/radsafe/log"
ROUTES = (LOG, f"{LOG}/entries.csv", f"{LOG}/statement")
VESSEL = [{"path": "", "value": {"mmsi": "235000001", "communication": {"callsignVhf": "MXYZ9"}}}]


async def start(rig, plugin):
    rig.server.know(VESSEL)
    plugin.enable()
    plugin.describe(zones={"top": TOP})
    await rig.server.start()


async def start_a_job(rig):
    await rig.boat.beats()
    await rig.server.put(
        "sensors.radsafe.press", {"action": "aloft", "zone": "top", "job": "a", "who": "Ann"}
    )
    await rig.boat.sees("exposure.top", "alarm")


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_a_secured_server_that_lets_anyone_read_still_asks_for_a_login(rig, plugin, radsafe, tmp_path):
    rig.server.secure(allow_readonly=True)
    await start(rig, plugin)
    await rig.server.approve()
    await start_a_job(rig)
    reader = await rig.server.log_in("readonly")
    for route in ROUTES:
        assert (await plugin.request("GET", route, headers={}))[0] == 401
        assert (await plugin.request("GET", route, headers=reader | {"Origin": "http://127.0.0.2"}))[0] == 403
        status, text = await plugin.request("GET", route, headers=reader)
        assert (status, "Ann" in text) == (200, True)
    await asyncio.to_thread(radsafe, "report", plugin.file, "--since", "1d", "-o", tmp_path / "a.html")
    for statement in (text, (tmp_path / "a.html").read_text()):
        assert all(each in statement for each in ("235000001", "MXYZ9"))

    async with chromium() as browser:
        page = await phone(browser)
        await page.goto(f"{rig.server.url}/{ID}/")
        await page.get_by_role("button", name="Log", exact=True).click()
        await expect(page.locator("#log-notes").get_by_role("link", name="Log in")).to_be_visible()


async def test_on_a_server_with_no_security(rig, plugin):
    await start(rig, plugin)
    await start_a_job(rig)
    async with chromium() as browser:
        page = await phone(browser)
        await page.goto(f"{rig.server.url}/{ID}/")
        await page.get_by_role("button", name="Log", exact=True).click()
        await expect(page.locator("#log-entries")).to_contain_text("Ann worked at top")
        async with page.expect_popup() as popup:
            await page.get_by_role("link", name="Statement to print").click()
        await expect((await popup.value).locator(".signing")).to_have_css("display", "flex")
