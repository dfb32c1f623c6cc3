from playwright.async_api import expect

from tests.support.browser import chromium, in_view, phone, sounds
from tests.support.owner import BREAKER
from tests.support.plugin import ID
from tests.support.processes import eventually
from tests.support.timeline import TOP

KEEPS_THE_SCREEN_ON = """() => {
  const video = document.querySelector('video');
  return !video.paused && !video.muted && video.videoWidth > 0 && video.srcObject.getAudioTracks().length > 0;
}"""


async def tap(page, label):
    button = page.get_by_role("button", name=label, exact=True)
    await expect(button).to_be_visible()
    await in_view(page, [label])
    await button.tap()


async def test_a_whole_job_through_the_plugin_on_a_secured_server(rig, plugin):
    server = rig.server
    server.secure(allow_readonly=False)
    plugin.enable()
    plugin.describe({"state": "always", "powered": {"path": BREAKER}}, zones={"hardtop": TOP})
    rig.boat.values[BREAKER] = 0
    await server.start()
    await server.approve()
    await rig.boat.beats()
    async with chromium() as browser:
        page, errors = await phone(browser), []
        page.on("pageerror", lambda error: errors.append(error))
        login = {"username": "readwrite", "password": "readwrite"}
        await page.request.post(f"{server.url}/signalk/v1/auth/login", data=login)
        await page.goto(f"{server.url}/{ID}/")
        summary = page.locator("#summary")
        await expect(summary).to_have_text("CLEAR")

        await tap(page, "Going aloft")
        await expect(page.locator("#aloft-heading")).to_have_text("The radar is off")
        await tap(page, "Start the job")
        await expect(page.locator("#job")).to_contain_text("Someone is at hardtop")
        await eventually(lambda: page.evaluate(KEEPS_THE_SCREEN_ON))
        await expect(page.locator("#sound")).to_be_hidden()
        assert await page.evaluate("tones") == 0

        rig.boat.values[BREAKER] = 1
        await expect(summary).to_have_text("ALARM")
        await sounds(page)
        await in_view(page, ["Acknowledge", "Silence 30 s", "I'm down"])
        rig.boat.values[BREAKER] = 0
        await expect(page.locator("#headline")).to_have_text("Leave the radar off: someone at hardtop")

        server.kill()
        await expect(summary).to_have_text("NO CONNECTION")
        await sounds(page)
        await tap(page, "Acknowledge")

        await eventually(lambda: not plugin.processes())
        await server.start()
        await tap(page, "I'm down")
        await expect(summary).to_have_text("CLEAR")
        await eventually(lambda: rig.boat.latest.get("sensors.radsafe.zones.hardtop.occupied") is False)
        assert errors == []


async def test_a_guest_is_told_to_log_in_and_is_brought_back(rig, plugin):
    server = rig.server
    server.secure(allow_readonly=True)
    server.add_admin_pages()
    plugin.enable()
    plugin.describe({"state": "always"}, zones={"hardtop": TOP})
    await server.start()
    await server.approve()
    async with chromium() as browser:
        page = await phone(browser)
        await page.goto(f"{server.url}/{ID}/")
        await tap(page, "Going aloft")
        await tap(page, "Yes, start the job")
        await expect(page.locator("#aloft-failed")).to_have_text(
            "The job has NOT started. Log in first.Log in"
        )
        await page.get_by_role("link", name="Log in").tap()
        for field in ("username", "password"):
            await page.locator(f"[name={field}]").fill("readwrite")
        await page.keyboard.press("Enter")
        await expect(page.locator("#aloft-failed")).to_have_text("The job has NOT started. Press again.")
        await tap(page, "Yes, start the job")
        await expect(page.locator("#job")).to_contain_text("Someone is at hardtop")
