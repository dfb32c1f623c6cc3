"""Every state of the page, by day and by night, at three sizes. With SCREENSHOTS set to a folder, each is saved."""

import os

import pytest
from playwright.async_api import expect

from signalk_radsafe.monitor.events import Drill, Isolate, Job, Mark, Trouble
from tests.support.browser import AXE, FIND_FAULTS, PHONE, chromium, in_view
from tests.support.inprocess import Running
from tests.support.processes import eventually
from tests.support.timeline import STATE, position
from tests.web.test_page import cruiser, press, says

SIZES = {"phone": PHONE, "plotter": {"width": 800, "height": 480}, "laptop": {"width": 1280, "height": 800}}
TURN_SOUND_ON = "This page cannot sound yet. Touch here to turn its sound on."
REFUSAL = {"error": "Only a user who may write can do that.", "link": {"label": "Log in", "href": "#"}}
ANSWERS = ["Acknowledge", "Silence 30 s"]


async def more_patient(route):
    """axe can hold the page up for longer than it waits for the monitor."""
    script = await (await route.fetch()).text()
    assert "STALE_MS = 2300" in script
    await route.fulfill(
        body=script.replace("STALE_MS = 2300", "STALE_MS = 8000"), content_type="text/javascript"
    )


@pytest.fixture
async def page():
    async with chromium() as browser:
        page = await browser.new_page()
        await page.add_init_script(path=AXE)
        await page.route("**/page.js", more_patient)
        yield page


async def look(page, name, buttons=()):
    """`buttons` must be on the first screen."""
    for size, viewport in SIZES.items():
        await page.set_viewport_size(viewport)
        await page.evaluate(
            "() => new Promise(resolve => { scrollTo(0, 0); requestAnimationFrame(resolve) })"
        )
        await expect(page.locator("[disabled]:visible")).to_have_count(0)
        for theme in ("day", "night"):
            await page.evaluate("theme => { document.body.className = theme }", theme)
            if folder := os.environ.get("SCREENSHOTS"):
                await page.screenshot(path=f"{folder}/helm-{name}-{size}-{theme}.png")
            assert await page.evaluate(FIND_FAULTS) == [], (name, size, theme)
        assert await page.evaluate("document.documentElement.scrollWidth") == viewport["width"]
        assert await page.locator("#summary").evaluate("each => each.scrollWidth <= each.clientWidth")
        await in_view(page, buttons)


async def opened(page, running):
    await eventually(lambda: "fault.signalk" in running.active)
    running.hub.submit(Trouble("signalk"))
    await page.goto(running.url)


def boat(radar, **more):
    settings = cruiser(**more)
    settings["radars"]["main"] |= radar
    return settings


async def test_a_job_on_a_boat_with_no_extra_hardware(page, tmp_path):
    async with Running(tmp_path, **cruiser()) as running:
        await opened(page, running)
        await says(page, "CLEAR")
        await look(page, "clear", ["Going aloft"])
        await press(page, "Going aloft")
        await look(page, "question", ["Yes, start the job", "Cancel"])
        await press(page, "Yes, start the job")
        await expect(page.locator("#aloft")).to_be_hidden()
        await says(page, "CAUTION")
        await look(page, "job", ["I'm down", "Going aloft", "Withdraw"])
        await press(page, "Withdraw")
        await look(page, "withdraw", ["Yes, withdraw it", "Cancel"])
        await press(page, "Yes, withdraw it")
        await says(page, "ALARM")
        await look(page, "alarm", [*ANSWERS, "I have switched the radar off", "I'm down"])
        await press(page, "Going aloft")
        await look(page, "question-in-an-alarm", ANSWERS)
        await press(page, "Cancel")
        await page.locator("#remedies button").click()
        await look(page, "confirm", ["Yes, it is off", "Cancel"])
        await press(page, "Cancel")
        await page.route("**/api/status", lambda route: route.abort())
        await says(page, "NO CONNECTION")
        await expect(page.locator("#silence")).to_be_visible()
        await look(page, "lost", ANSWERS)


async def test_a_job_with_a_breaker_and_several_places(page, tmp_path):
    settings = boat({"powered": {"path": "breaker", "max_age_s": 3600}})
    for name in ("mast", "radar arch"):
        settings["zones"][name.replace(" ", "_")] = settings["zones"]["hardtop"] | {"name": name}
    async with Running(tmp_path, **settings) as running:
        await opened(page, running)
        running.send({"breaker": True})
        await press(page, "Going aloft")
        await expect(page.locator("#aloft-heading")).to_have_text("Switch the radar off first")
        await look(page, "switch-off-first", ["Cancel"])
        running.send({"breaker": False})
        await expect(page.locator("#aloft-heading")).to_have_text("The radar is off")
        await look(
            page, "it-is-off", [f"Start the job: {each}" for each in ("hardtop", "mast", "radar arch")]
        )
        await press(page, "Start the job: mast")
        running.hub.submit(Job("b", "hardtop", "Bo"))
        await expect(page.locator("#job button")).to_have_count(2)
        await expect(page.locator("#aloft")).to_be_hidden()
        await look(page, "two-jobs", ["I'm down", "End this job", "Going aloft"])
        await press(page, "End this job")
        await look(page, "end-another", ["Yes, end the job", "Cancel"])
        await press(page, "Cancel")
        running.hub.submit(Mark("mast", False))
        await expect(page.locator("#aloft-failed")).to_contain_text("ended on another screen")
        await look(page, "ended-elsewhere", ["Start the job: mast", "I am not aloft"])
        await press(page, "I am not aloft")


async def test_people_and_faults(page, tmp_path):
    radar = {"state": {"path": STATE, "max_age_s": 3600}}
    people = {"ann": {"name": "Ann", "lost_after_s": 3600}}
    async with Running(tmp_path, **boat(radar, people=people)) as running:
        await opened(page, running)
        await says(page, "CANNOT TELL")
        await page.locator("#summary").click()
        await look(page, "cannot-tell", ["Going aloft"])
        running.send({STATE: "transmit"})
        antenna = running.hub.config.radars["main"].position
        reach_m = running.hub.status().radars["main"].public.lobe.reach_m
        for forward, word in ((reach_m + 0.4, "WARNING"), (reach_m - 1, "ALARM")):
            running.send({"crew.ann.position": position(antenna.forward + forward, up=antenna.up)})
            await says(page, word)
            await look(page, f"tag-{word.lower()}", ANSWERS)
        running.send({STATE: "standby"})
        running.hub.submit(Trouble("gpio", "Check the buzzer: cannot use GPIO 17", "Join the gpio group."))
        await says(page, "CAUTION")
        await expect(page.locator("#episodes .row")).to_have_count(1)
        await look(page, "standby")
        running.hub.submit(Drill(on=True))
        await says(page, "ALARM")
        await look(page, "test-alarm")


async def test_the_keypad_and_a_refusal(page, tmp_path):
    await page.set_extra_http_headers({"X-Forwarded-For": "127.0.0.2"})
    async with Running(tmp_path, **cruiser()) as running:
        await opened(page, running)
        running.hub.submit(Isolate("main", True))
        await press(page, "Withdraw")
        await expect(page.locator("#keypad")).to_be_visible()
        await look(page, "keypad", ["1", "Delete"])
        await press(page, "Cancel")
        await page.route("**/api/withdraw", lambda route: route.fulfill(status=403, json=REFUSAL))
        await press(page, "Withdraw")
        await expect(page.get_by_role("link", name="Log in")).to_be_visible()
        await look(page, "refusal")


async def test_a_page_that_has_not_been_touched_says_that_it_cannot_sound(page, tmp_path):
    # Every question that a test puts to a page counts as a touch, so this browser is made to wait for a real one.
    await page.add_init_script("""
      const Real = AudioContext;
      window.AudioContext = function () { const audio = new Real(); audio.suspend(); return audio; };
    """)
    async with Running(tmp_path, **cruiser()) as running:
        running.hub.submit(Mark("hardtop", True))
        await opened(page, running)
        await says(page, "ALARM")
        await look(page, "cannot-sound", [TURN_SOUND_ON, *ANSWERS, "Mark hardtop clear"])
        await press(page, TURN_SOUND_ON)
        await expect(page.locator("#sound")).to_be_hidden()


async def test_the_check_finds_text_that_is_too_dim(page, tmp_path):
    async with Running(tmp_path, **cruiser()) as running:
        await opened(page, running)
        await page.locator("#headline").evaluate("each => { each.style.color = '#0a6a3c' }")
        await says(page, "CLEAR")
        assert any("color-contrast #headline" in each for each in await page.evaluate(FIND_FAULTS))
