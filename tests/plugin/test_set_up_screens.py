"""The set-up's screens, on a file that was written by hand."""

import asyncio
import json
import re

import pytest
from playwright.async_api import expect

from signalk_radsafe.config.load import load
from tests.support.browser import phone, sounds
from tests.support.owner import BREAKER
from tests.support.plugin import ID, ROOT
from tests.support.processes import eventually
from tests.support.set_up import AtThePage

HOSTILE = '<img src=x onerror="document.title=1">'


@pytest.fixture
async def written(rig, plugin, owner):
    text = f"""# My own note
signalk: {{url: '{rig.server.url}'}}
web: {{listen: '127.0.0.1:{rig.web_port}'}}
mqtt: {{url: '127.0.0.1:1', publish: false}}
hull: {{length_m: 12, beam_m: 4}}
radars:
  main:
    position: {{forward: 6, starboard: 0, up: 4}}
    model: Navico 9174 4kW
    state: always
    powered: {{path: {BREAKER}}}
zones:
  top:
    name: '{HOSTILE}'
    box: {{forward: [5, 7], starboard: [-1, 1], up: [3, 5]}}  # by eye
  deck: {{box: {{forward: [0, 2], starboard: [-1, 1], up: [0, 2]}}, occupied_when: {{path: gate}}}}
"""
    plugin.enable()
    plugin.file.write_text(text)
    rig.boat.values |= {BREAKER: 0, "gate": 0}
    await rig.server.start()
    await rig.boat.beats(1)
    await owner.page.goto(f"{rig.server.url}/{ID}/setup/")
    return text


async def middle(locator):
    await locator.evaluate("each => each.scrollIntoView({ block: 'center' })")
    box = await locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


async def test_a_zone_is_dragged_by_mouse_and_by_touch_and_its_verdict_follows(rig, plugin, owner, written):
    page, monitor = owner.page, plugin.monitor
    await expect(page.get_by_text("The sensor at deck can never raise the alarm")).to_be_visible()
    await owner.press("Save")
    card = await owner.open(HOSTILE)
    assert (plugin.file.read_text(), await page.locator("img").count()) == (written, 0)
    await expect(card.locator(".heading .verdict")).to_have_text("Who may be here: Nobody")

    x, y = await middle(card.locator(".side .grips rect"))
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.mouse.move(x + 215, y, steps=3)
    await page.mouse.up()
    await expect(card.locator(".heading .verdict")).to_contain_text("Passengers and crew")
    await expect(page.get_by_text("Nothing can raise the alarm")).to_be_visible()
    await owner.press("Discard")
    await expect(card.get_by_label("Aft end")).to_have_value("5 m")

    await page.set_viewport_size({"width": 390, "height": 760})
    x, y = await middle(card.locator(".plan .reach[data-sides='right bottom']"))
    touch = await page.context.new_cdp_session(page)
    for kind, by in (("touchStart", 0), ("touchMove", 15), ("touchMove", 30), ("touchEnd", None)):
        points = [] if by is None else [{"x": x + by, "y": y + by}]
        await touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    await expect(card.get_by_label("Forward end")).not_to_have_value("7 m")
    await owner.type("Floor", "3.2", card)
    await owner.save()
    box = load(plugin.file).zones["top"].box
    assert (box.forward[0], box.starboard[0], box.up) == (5, -1, (3.2, 5))
    assert box.forward[1] - 7 == pytest.approx(box.starboard[1] - 1) == pytest.approx(1.2, abs=0.3)
    differing = [
        new
        for old, new in zip(written.split("\n"), plugin.file.read_text().split("\n"), strict=True)
        if old != new
    ]
    assert ([each.endswith("# by eye") for each in differing], plugin.monitor) == ([True], monitor)


async def test_the_editor_shows_help_and_mistakes_and_an_earlier_version_is_restored(
    rig, plugin, owner, written
):
    page = owner.page
    await owner.press("File")
    editor = page.get_by_role("textbox", name="radsafe.yaml")
    await editor.locator(".tok-propertyName", has_text="powered").click()
    await expect(page.locator("#key-help")).to_contain_text("A signal from its breaker")
    await editor.fill(written.replace("up: 4", "up: 4 kW") + "<img src=x>: 1\n")
    await expect(page.locator(".cm-lintRange-error")).not_to_have_count(0)
    await expect(page.locator("#problems button")).to_contain_text(
        ["Line 8:", "Line 17: Unknown key '<img src=x>'"]
    )
    await owner.press("Save")
    await expect(page.locator("#saving")).to_contain_text("Not saved, and the old file is still in force")
    await owner.look("mistakes")
    await owner.press("Boat")
    await expect((await owner.open("Navico 9174 4kW")).get_by_label("Above the water")).to_have_attribute(
        "aria-invalid", "true"
    )
    assert plugin.file.read_text() == written

    await owner.press("File")
    better = written + "  arch: {box: {forward: [5, 7], starboard: [-1, 1], up: [3, 5]}}\n"
    await editor.fill(better)
    await expect(page.locator("#preview")).to_contain_text("arch: Over the limit")
    await expect(page.locator("#saving")).not_to_contain_text("the old file is still in force")
    await owner.save()
    await eventually(lambda: "sensors.radsafe.zones.arch.occupied" in rig.boat.latest)
    await page.get_by_text("Earlier versions").click()
    await editor.fill(better + "name: Unsaved\n")
    await owner.press("Look at version 1")
    await expect(page.locator(".differences del")).to_have_text([f"-{better.splitlines()[-1]}"])
    await owner.look("file")
    page.once("dialog", lambda asked: asked.dismiss())
    await owner.press("Restore version 1")
    await expect(editor).to_contain_text("Unsaved")
    page.once("dialog", lambda asked: asked.accept())
    await owner.press("Restore version 1")
    await expect(editor).not_to_contain_text("arch")
    assert (plugin.file.read_text(), plugin.file.with_name("radsafe.yaml.old-2").read_text()) == (
        written,
        better,
    )


async def test_nobody_is_sent_to_a_gate_while_the_radar_has_power(rig, owner, written):
    page = owner.page
    await owner.press("Add a gate", await owner.open(HOSTILE))
    await owner.answer("Is every radar switched OFF", "yes")
    await expect(page.locator("#question")).to_contain_text("gate is shut")
    rig.boat.values[BREAKER] = 1
    await expect(page.locator("dialog")).to_contain_text("Get everyone clear")
    await expect(page.locator("#question")).to_be_hidden()
    await owner.look("cut-short")
    await owner.press("Close")
    await owner.press("I have read this")
    await owner.press("Add a tag")
    await expect(page.locator("dialog")).to_contain_text("No MQTT broker answered at 127.0.0.1:1")


async def test_a_running_test_shows_on_every_screen_and_its_warning_outlasts_a_restart(
    rig, plugin, owner, written
):
    page, other = owner.page, AtThePage(await phone(owner.page.context.browser))
    await owner.press("Test it", await owner.open("deck"))
    await owner.answer("Is every radar switched OFF", "yes")
    await other.page.goto(page.url)
    for screen in ("Ringing", "File", "Check"):
        await other.press(screen)
        await expect(other.page.locator("#running")).to_contain_text(
            "deck's sensor is under way on another screen"
        )
    await other.look("another-screen")
    async with other.page.expect_event("dialog") as asked:
        await other.press("Commission")
    assert "someone may be at the radar" in (await asked.value).message
    await (await asked.value).dismiss()
    await owner.answer("nobody is near the sensor", "done")

    await plugin.restart_the_server()
    await other.page.reload()
    for each in (page, other.page):
        await expect(each.locator(".urgent")).to_contain_text("STOP. A test was cut short")
    await other.look("stop")
    await other.press("I have read this")
    await expect(page.locator(".urgent")).to_be_hidden()


async def test_whoever_is_at_the_radar_is_warned_if_the_network_hangs_or_another_screen_takes_over(
    owner, written
):
    page, other = owner.page, AtThePage(await phone(owner.page.context.browser))
    await owner.press("Test it", await owner.open("deck"))
    await owner.answer("Is every radar switched OFF", "yes")
    await page.route("**/setup/follow", lambda _: None)
    await expect(page.locator(".urgent")).to_contain_text("STOP. This page has lost the server")
    await page.unroute_all(behavior="ignoreErrors")
    await expect(page.locator("#question")).to_contain_text("nobody is near the sensor")

    other.page.on("dialog", lambda asked: asked.accept())
    await other.page.goto(page.url)
    await other.press("Test it", await other.open("Navico 9174 4kW"))
    await other.press("I have read this")
    await expect(other.page.locator(".urgent")).to_be_hidden()
    await expect(page.locator("#running")).to_contain_text("breaker is under way on another screen")
    await page.reload()
    await expect(page.locator(".urgent")).to_contain_text("STOP. A test was cut short")


async def test_the_checks_and_a_test_alarm_on_every_open_page(rig, plugin, owner, written):
    page, results = owner.page, owner.page.locator("#results")
    await owner.press("Check")
    await owner.press("Check the links")
    await expect(results).to_contain_text("PASS Writes")
    await owner.look("doctor")
    await owner.press("Show the PIN")
    await expect(results).to_contain_text(json.loads((plugin.folder / "web.json").read_text())["pin"])
    await owner.press("Get the report")
    async with page.expect_popup() as opened:
        await page.get_by_role("link", name="Open it, to print").click()
    await expect((await opened.value).locator(".notice")).to_contain_text("do not go here: <img")

    helms = [await phone(page.context.browser) for _ in range(2)]
    for helm, url in zip(helms, (f"{rig.server.url}/{ID}/", f"http://127.0.0.1:{rig.web_port}"), strict=True):
        await helm.goto(url)
        await helm.locator("#summary").tap()
    await owner.press("Ringing")
    await owner.press("Send a test alarm")
    await asyncio.gather(*map(sounds, helms))
    await owner.press("Finish the test")
    await expect(results).to_contain_text("FAIL Test alarm: nobody heard it")
    async with page.expect_popup() as opened:
        await results.get_by_role("link", name="The manual").click()
    await expect((await opened.value).locator("h1")).to_have_text("Making sure that it is heard")
    await owner.press("Night")
    await page.get_by_role("link", name="Helm page").click()
    await expect(page.locator("body")).to_have_class("night")


def test_every_link_into_the_packed_manual_leads_somewhere(plugin):
    manual = plugin.package / "public/manual"
    sources = "".join(each.read_text() for each in (ROOT / "deploy/signalk-plugin/setup").iterdir())
    links = re.findall(r'page="([\w-]+\.html[^"$]*)"', sources)
    links += [f"ringing.html#{each}" for each in re.findall(r'ByAPlugin.* page="([\w-]+)"', sources)]
    for page in manual.glob("*.html"):
        links += [
            page.name * each.startswith("#") + each
            for each in re.findall(r'(?:href|src)="(?!http)([^"]+)"', page.read_text())
        ]
    assert len(links) > 100
    for link in links:
        file, _, anchor = link.partition("#")
        assert (manual / file).exists(), link
        assert not anchor or f'id="{anchor}"' in (manual / file).read_text(), link
