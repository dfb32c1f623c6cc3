import contextlib
import os
import shutil
from functools import partial

from playwright.async_api import async_playwright, expect

from tests.support.processes import eventually
from tests.support.signalk import CURRENT, SERVERS

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.*, EXCLUDE localhost"
SOUND_NEEDS_A_TOUCH = "--autoplay-policy=document-user-activation-required"
PHONE = {"width": 360, "height": 560}
"""What a small phone's browser leaves for the page."""
COUNT_TONES = """
const make = AudioContext.prototype.createOscillator;
window.tones = window.vibrations = 0;
AudioContext.prototype.createOscillator = function () { top.tones++; return make.call(this); };
Navigator.prototype.vibrate = () => ++window.vibrations;
"""
AXE = SERVERS / f"signalk-{CURRENT}/node_modules/axe-core/axe.min.js"
FIND_FAULTS = """async () => (await axe.run({ iframes: false, resultTypes: ['violations'] })).violations
  .filter(each => ['serious', 'critical'].includes(each.impact))
  .flatMap(each => each.nodes.map(node => `${each.id} ${node.target} ${node.any[0]?.message}`))"""
IS_ON_TOP = """button => {
  const box = button.getBoundingClientRect();
  return document.elementFromPoint(box.x + box.width / 2, box.bottom - 4) === button;
}"""

expect.set_options(timeout=60_000)


@contextlib.asynccontextmanager
async def chromium():
    # The whole browser takes ten times as long to start, since it draws its own toolbars.
    program = (
        os.environ.get("CHROMIUM") or shutil.which("chromium-headless-shell") or shutil.which("chromium")
    )
    assert program, "Install chromium-headless-shell, or set CHROMIUM to the path of any Chromium."
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=program, args=[*QUIET, LOOPBACK_ONLY, SOUND_NEEDS_A_TOUCH]
        )
        try:
            yield browser
        finally:
            await browser.close()


async def phone(browser, **options):
    """On plain HTTP, as aboard, so with no Wake Lock. It counts its tones and its vibrations."""
    context = await browser.new_context(viewport=PHONE, is_mobile=True, has_touch=True, **options)
    await context.add_init_script(COUNT_TONES + "delete Navigator.prototype.wakeLock;")
    return await context.new_page()


async def sounds(page):
    before = await page.evaluate("[tones, vibrations]")
    await eventually(lambda: page.evaluate("([t, v]) => tones > t && vibrations > v", before))


async def in_view(page, labels):
    """With no scrolling, and under nothing else."""
    assert await page.evaluate("scrollY") == 0
    for label in labels:
        buttons = page.get_by_role("button", name=label, exact=True)
        await expect(buttons.first).to_be_visible()
        for button in await buttons.all():
            await expect(button).to_be_in_viewport(ratio=1)
            await eventually(partial(button.evaluate, IS_ON_TOP))
