import asyncio
import json
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from playwright.async_api import expect

from signalk_radsafe.config.load import load
from signalk_radsafe.monitor.events import Dismiss, Mark, Trouble
from tests.support.browser import COUNT_TONES, chromium, in_view
from tests.support.inprocess import Running
from tests.support.processes import Child, eventually
from tests.support.signalk import NODE, SERVERS
from tests.support.timeline import FAR, INSIDE, NEAR, STATE, TOP, position

HOSTILE = '<img src=x onerror="document.title=1">&"\'</svg>'


@pytest.fixture
async def page():
    async with chromium() as browser:
        page, errors = await browser.new_page(viewport={"width": 800, "height": 480}), []
        page.on("pageerror", lambda error: errors.append(error))
        yield page
        assert errors == []


async def press(page, label):
    await page.get_by_role("button", name=label, exact=True).click()


async def says(page, word):
    await expect(page.locator("#summary")).to_have_text(word)


@pytest.mark.parametrize("estimated", [True, False])
async def test_an_estimated_zone_is_shown_as_one(page, tmp_path, estimated):
    radar = {"model": "HALO24"} | ({"safe_distance": None} if estimated else {})
    async with Running(tmp_path, radar, zones={"top": TOP}) as running:
        await page.goto(running.url)
        await expect(page.locator("#radars")).to_contain_text(
            "Safe distance 7.9 m, estimated." if estimated else "Safe distance 3.0 m."
        )
        await expect(page.locator("#closed")).to_have_text(
            "Cannot be shown to be safe" if estimated else "Nobody"
        )
        assert ("a peak power of 50 W" in await page.locator("#estimates").inner_text()) == estimated


async def test_every_state_and_every_button(page, tmp_path):
    people = {"guest": {"lost_after_s": 600}, "mate": {"lost_after_s": 0.1}}
    radar = {"state": {"path": STATE, "max_age_s": 600}}
    async with Running(tmp_path, radar, zones={"top": TOP}, people=people) as running:
        await page.add_init_script(COUNT_TONES)
        await page.goto(running.url)
        await says(page, "CANNOT TELL")
        running.hub.submit(Trouble("signalk"))
        running.send({STATE: "standby"})
        await press(page, "Dismiss tag")
        await expect(page.locator("#headline")).to_have_text("Waiting for guest's tag")
        running.fix(FAR)
        await says(page, "CLEAR")
        await press(page, "Mark occupied")
        await says(page, "CAUTION")
        await press(page, "Mark clear")
        await says(page, "CLEAR")
        assert await page.evaluate("tones") == 0

        running.send({STATE: "transmit"})
        running.fix(NEAR)
        await says(page, "WARNING")
        running.fix(INSIDE)
        await says(page, "ALARM")
        await expect(page.locator("#headline")).to_have_text("Stop radar: guest in beam at top")
        await expect(page.locator("#side .person.inside")).to_be_visible()
        await eventually(lambda: page.evaluate("tones"))
        for button, response in (("Silence 30 s", "silenced"), ("Acknowledge", "acknowledged")):
            await press(page, button)
            await expect(page.locator("#notifications")).to_contain_text(response)
            assert running.active["exposure.guest"].response == response
        await says(page, "ALARM")

        await press(page, "Night")
        await page.reload()
        await expect(page.locator("body")).to_have_class("night")


async def test_the_pin_is_entered_on_the_keypad_once(page, tmp_path):
    await page.set_extra_http_headers({"X-Forwarded-For": "127.0.0.2"})
    async with Running(tmp_path, zones={"top": TOP}) as running:
        await page.goto(running.url)
        await press(page, "Mark occupied")
        pin = json.loads((tmp_path / "web.json").read_text())["pin"]
        for digit in f"{(int(pin) + 1) % 10**6:06}":
            await press(page, digit)
        await expect(page.locator("#prompt")).to_have_text("Wrong PIN.")
        assert "exposure.top" not in running.active
        for key in ["1", "Delete", *pin]:
            await press(page, key)
        await says(page, "ALARM")
        await page.reload()
        await press(page, "Mark clear")
        await eventually(lambda: "exposure.top" not in running.active)


@pytest.mark.parametrize("width", [320, 800])
async def test_a_hostile_name_is_text_and_nothing_overflows(page, tmp_path, width):
    named = {"name": HOSTILE}
    await page.set_viewport_size({"width": width, "height": 480})
    async with Running(
        tmp_path, named, **named, zones={"top": TOP | named}, people={"guest": named}
    ) as running:
        running.fix(INSIDE)
        running.fix(INSIDE, who=HOSTILE)
        await page.goto(running.url)
        await expect(page.locator("#people")).to_contain_text(HOSTILE)
        await expect(page.locator("#plan")).to_contain_text("<img src=x")
        assert await page.locator("img").count() == 0
        assert await page.evaluate("document.documentElement.scrollWidth") == width


async def test_a_service_that_hangs_is_no_connection_within_three_seconds(page, tmp_path):
    async with Running(tmp_path) as running:
        await eventually(lambda: "fault.signalk" in running.active)
        running.hub.submit(Trouble("signalk"))
        running.fix(FAR)
        await page.clock.install()
        await page.goto(running.url)
        await says(page, "CLEAR")
        hung = asyncio.Event()
        await page.route("**/api/status", lambda route: hung.set())
        await hung.wait()
        await page.clock.fast_forward(2500)
        assert await page.locator("#summary").inner_text() == "NO CONNECTION"
        await expect(page.locator("#instrument")).to_be_hidden()
        await page.unroute_all(behavior="ignoreErrors")
        await says(page, "CLEAR")
    await says(page, "NO CONNECTION")


async def test_a_visitor_to_the_demo_can_drag_a_person_into_the_beam(page, tmp_path):
    demo = Child(tmp_path, "demo")
    demo.spawn(sys.executable, "-u", "-m", "signalk_radsafe", "demo", "--stay")
    try:
        await eventually(lambda: "standby" in demo.log)
        await page.goto(re.search(r"http://\S+", demo.log)[0])
        # The story switches the radar once. Only after that is it known what a press will do.
        state = page.locator("#radars .state")
        await expect(state).to_have_text("TRANSMITTING")
        for then in ("STANDBY", "TRANSMITTING"):
            await press(page, "Switch radar")
            await expect(state).to_have_text(then)
        await eventually(lambda: "Your turn" in demo.log)

        # The drag's first request is held up, as on a busy network. No later one may overtake it.
        released, moves = asyncio.Event(), []
        page.on("request", lambda request: request.url.endswith("demo-move") and moves.append(request))

        async def held_up(route):
            await released.wait()
            await route.continue_()

        await page.route("**/api/demo-move", held_up, times=1)
        centre = """s => { const b = document.querySelector(s).getBoundingClientRect();
                           return [b.x + b.width / 2, b.y + b.height / 2] }"""
        await page.mouse.move(*await page.evaluate(centre, "#side [data-person=skipper] .uncertainty"))
        await page.mouse.down()
        await page.mouse.move(*await page.evaluate(centre, "#side .antenna"), steps=3)
        await page.mouse.up()
        await page.evaluate("fetch('api/status').then(() => null)")
        assert len(moves) == 1
        released.set()
        await expect(page.locator("#notifications")).to_contain_text("Stop radar: Skipper")
    finally:
        demo.kill()


async def test_the_owner_says_that_the_radar_is_switched_off(page, tmp_path):
    await page.set_extra_http_headers({"X-Forwarded-For": "127.0.0.2"})
    radar = {"state": "always", "powered": {"path": "breaker"}}
    async with Running(tmp_path, radar, zones={"top": TOP}) as running:
        running.hub.submit(Mark("top", True))
        await page.goto(running.url)
        for answer in ("Cancel", "Yes, it is off"):
            await page.locator("#remedies").get_by_text("I have switched the radar off").click()
            await expect(page.locator("#question")).to_contain_text("at its breaker")
            await press(page, answer)
        await expect(page.locator("#keypad")).to_be_visible()
        assert running.active["exposure.top"].sounding
        for digit in json.loads((tmp_path / "web.json").read_text())["pin"]:
            await press(page, digit)
        await expect(page.locator("#headline")).to_have_text("Do not transmit: someone at top")
        await expect(page.locator("#in-force")).to_contain_text("in 8 h at the latest")
        await press(page, "Mark clear")
        await expect(page.locator("#in-force")).to_contain_text("Lapses in 5 min")
        await press(page, "Withdraw")
        await expect(page.locator("#radars")).to_contain_text("It was withdrawn")

        await press(page, "I have switched the radar off")
        running.send({"breaker": True})
        await press(page, "Yes, it is off")
        await expect(page.locator("#toast")).to_have_text("It is not off: breaker shows that it has power.")
        await expect(page.locator("#in-force")).to_be_empty()


def cruiser(**more):
    settings = load(Path(__file__).parents[2] / "config/flybridge-cruiser.yaml").model_dump(
        exclude_unset=True
    )
    settings["radars"]["main"]["state"] = "always"
    return {key: settings[key] for key in ("hull", "radars", "zones")} | more


async def test_a_small_plotter_needs_no_scrolling(page, tmp_path):
    async with Running(tmp_path, **cruiser(people={"ann": {"lost_after_s": 0.1}})) as running:
        await eventually(lambda: {"fault.signalk", "fault.tag.ann"} <= running.active.keys())
        running.hub.submit(Trouble("signalk"))
        running.hub.submit(Dismiss("ann"))
        await page.goto(running.url)
        await says(page, "CLEAR")
        await in_view(page, ["Going aloft"])
        running.hub.submit(Mark("hardtop", True))
        running.send({"crew.ann.position": position(5, up=6)})
        for number in range(5):
            running.hub.submit(Trouble(f"other{number}", "Check something else", "It takes up room."))
        await expect(page.locator("#remedies button")).to_have_count(3)
        needed = ["I have switched the radar off", "Mark hardtop clear", "Dismiss ann's tag"]
        await in_view(page, ["Acknowledge", "Silence 30 s", *needed])


async def test_the_plan_colours_each_place_by_its_own_verdict(page, tmp_path):
    async with Running(tmp_path, **cruiser()) as running:
        await page.goto(running.url)
        await expect(page.locator("#plan .zone")).to_have_count(4)
        fills = "s => [...document.querySelectorAll(s)].map(each => getComputedStyle(each).fill)"
        # From the lowest floor up. The flybridge is inside the ring, and safely under the beam.
        cockpit, foredeck, flybridge, hardtop = await page.evaluate(fills, "#plan .zone")
        assert cockpit == foredeck == flybridge != hardtop
        assert await page.evaluate(fills, "#plan .beam") == ["none", "none"]


def parses_as_es5(source):
    acorn = SERVERS / "signalk-2.38.0/node_modules/acorn/bin/acorn"
    return (
        subprocess.run(
            [NODE, acorn, "--ecma5", "--silent"], input=source, text=True, capture_output=True
        ).returncode
        == 0
    )


def test_the_scripts_are_es5_and_nothing_comes_from_the_internet():
    static = {file.name: file for file in files("signalk_radsafe.web").joinpath("static").iterdir()}
    html, css = static["index.html"].read_text(), static["page.css"].read_text()
    scripts = re.findall(r'<script src="(.*?)"', html)
    assert len(scripts) == html.count("<script") == 11
    assert all(parses_as_es5(static[name].read_text()) for name in scripts)
    assert not parses_as_es5("let a = () => 1")
    assert not re.search(r"https?:|var\(--|display: grid|\bgap:", html + css)
