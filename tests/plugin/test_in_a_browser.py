import asyncio
import json
import os
import re

import pytest
from playwright.async_api import expect

from tests.support.browser import chromium, phone, sounds
from tests.support.owner import BREAKER
from tests.support.plugin import ID, INSTALL_S
from tests.support.processes import eventually, free_port
from tests.support.signalk import SERVERS
from tests.support.today import TODAY, walks_into_the_beam

expect.set_options(timeout=30_000)


@pytest.fixture
async def page():
    async with chromium() as browser:
        context = await browser.new_context(viewport={"width": 1280, "height": 800})
        page, errors = await context.new_page(), []
        page.on("pageerror", lambda error: ID in page.url and errors.append(error))
        yield page
        assert errors == []


async def press(page, label):
    await page.get_by_role("button", name=label, exact=True).click()


async def look(page, name):
    """Nothing overflows a phone. With SCREENSHOTS set to a folder, each screen is saved there."""
    for width, height in ((390, 760), (1280, 800)):
        await page.set_viewport_size({"width": width, "height": height})
        if folder := os.environ.get("SCREENSHOTS"):
            await page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)
        assert await page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.timeout(400)
async def test_from_enabling_the_plugin_to_an_alarm_on_the_chart_with_no_terminal(rig, plugin, page):
    server = rig.server
    server.secure(allow_readonly=True)
    server.add_module("@signalk/freeboard-sk", server.modules / "@signalk/freeboard-sk")
    server.add_admin_pages()
    known = [
        {"path": "", "value": {"name": "Pelican"}},
        {"path": "design.length", "value": {"overall": 12.19}},
    ]
    server.know(known)
    await server.start()

    await page.goto(f"{server.url}/{ID}/setup/")
    await expect(page.locator("#state")).to_contain_text("Set-up is for admins")
    await look(page, "0-log-in")
    await page.goto(f"{server.url}/admin/#/login")
    await page.locator("[name=username]").fill("admin")
    await page.locator("[name=password]").fill("admin")
    await page.get_by_role("button", name="Login").click()
    await expect(page.locator("[name=password]")).to_be_hidden()
    await page.goto(f"{server.url}/admin/#/apps/configuration/{ID}")
    await page.get_by_role("button", name="Save Configuration").click()

    await page.goto(f"{server.url}/admin/#/webapps")
    await page.reload()
    await page.get_by_text("Radar safety").click()
    await expect(page.locator("#lost")).to_contain_text("Installing")
    await look(page, "1-installing")
    await page.get_by_role("link", name="Open the set-up").click()
    await expect(page.get_by_label("What is the boat called")).to_have_value(
        "Pelican", timeout=1000 * INSTALL_S
    )

    await page.get_by_label("metres or feet").select_option("feet")
    await expect(page.get_by_label("How long is it, in feet")).to_have_value("39.99")
    await page.get_by_label("Which make and model").fill("Simrad HALO24")
    await press(page, "Save and start monitoring")
    await expect(page.locator("#questions")).to_contain_text("We take this to be a solid-state dome")
    await look(page, "2-form-unfinished")
    await page.get_by_label("Is it a sail boat").select_option("sail")
    await page.get_by_label("Which make and model").fill("navico 9174 4kw")
    await page.get_by_label("How far forward").fill("23")
    for height, verdict in (("11", "coachroof: Nobody"), ("24' 6\"", "coachroof: Anyone")):
        await page.get_by_label("How high is its centre").fill(height)
        await expect(page.locator("#preview")).to_contain_text(verdict)
    await expect(page.locator("#preview .notice")).to_be_hidden()
    await look(page, "3-form")
    await press(page, "Save and start monitoring")
    await expect(page.get_by_label("radsafe.yaml")).to_have_value(re.compile("up: 7.47"))

    approve = page.get_by_role("link", name="Approve it")
    await expect(approve).to_be_visible()
    await look(page, "4-approve")
    async with page.expect_popup() as opened:
        await approve.click()
    admin = await opened.value
    await admin.get_by_text("radsafe radar monitor").click()
    await admin.locator("[name=expiration]").fill("NEVER")
    await admin.get_by_role("button", name="Approve").click()
    await expect(page.locator("#state")).to_have_text("Monitoring")

    await page.get_by_role("link", name="Helm page").click()
    await expect(page.locator("#summary")).to_have_text("CLEAR")
    await page.locator("#zones .row", has_text="aloft").get_by_role("button").click()
    await expect(page.locator("#summary")).to_have_text("ALARM")
    await look(page, "5-helm")
    await page.goto(f"{server.url}/@signalk/freeboard-sk/")
    await page.get_by_text("Stop radar: someone aloft").first.wait_for(timeout=45_000)

    await page.context.clear_cookies()
    await page.goto(f"{server.url}/{ID}/")
    await press(page, "Acknowledge")
    await page.locator("#toast").get_by_role("link", name="Log in").click()
    await expect(page.locator("[name=password]")).to_be_visible()
    await rig.boat.sees("exposure.aloft", "alarm", sound=True)


@pytest.mark.timeout(400)
async def test_each_of_today_s_domes_goes_from_the_form_to_an_alarm(rig, plugin, page):
    plugin.enable()
    await rig.server.start()
    for name, metres in TODAY.items():
        await page.goto(f"{rig.server.url}/{ID}/setup/")
        await press(page, "1. Describe")
        await page.get_by_label("Is it a sail boat").select_option("sail")
        for label, text in {
            "How long": "12",
            "Which make": name,
            "How far forward": "7",
            "How high is its": "9",
        }.items():
            await page.get_by_label(label).fill(text)
        await expect(page.locator("#preview")).to_contain_text("by a cautious estimate")
        await look(page, "10-estimate")
        await press(page, "Save and start monitoring")
        await expect(page.get_by_label("radsafe.yaml")).to_have_value(re.compile(re.escape(name)))
        await walks_into_the_beam(rig.boat, metres)


async def test_the_form_offers_what_mayara_has_found_and_takes_an_unknown_radar(rig, plugin, page):
    plugin.enable()
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    await rig.server.start()
    radars = {"nav": {"power": 1, "modelName": "HALO", "antennaHeight": 4.2}}
    await rig.server.call("POST", "/plugins/radar-provider/rig", {"radars": radars})
    await page.goto(f"{rig.server.url}/{ID}/setup/")
    await expect(page.get_by_label("Which make")).to_have_value("HALO")
    await expect(page.get_by_label("How high is its centre")).to_have_value("4.20")
    await page.get_by_label("Is it a dome").select_option("open array")
    await page.get_by_label("peak power").fill("25")
    await expect(page.locator("#questions")).to_contain_text("25 W or 25 kW")
    await page.get_by_label("peak power").fill("25 W")
    await page.get_by_label("from tip to tip").fill("3 ft")
    await expect(page.locator("#preview")).to_contain_text("passengers keep 6.9 m")
    await look(page, "11-open-array")


async def test_the_editor_and_the_tests(rig, plugin, page):
    plugin.enable()
    port = free_port()
    good = (
        f"# My own note\nsignalk: {{url: '{rig.server.url}'}}\nweb: {{listen: '127.0.0.1:{port}'}}\n"
        "radars:\n  main:\n    position: {forward: 6, starboard: 0, up: 4}\n    model: Navico 9174 4kW\n"
        "    state: always\n    powered: {path: electrical.switches.bank.0.4.state}\n"
    )
    plugin.file.write_text(good)
    rig.boat.values |= {BREAKER: 0, "electrical.switches.bank.0.4.state": 0}
    await rig.server.start()
    await rig.boat.beats(1)
    await page.goto(f"{rig.server.url}/{ID}/setup/")
    editor, monitor = page.get_by_label("radsafe.yaml"), plugin.monitor
    await expect(editor).to_have_value(good)

    await editor.fill(good.replace("up: 4", "up: 4 kW") + "<img src=x>: 1\n")
    await expect(page.locator("#numbers .wrong")).to_have_text(["6", "10"])
    await expect(page.locator("#problems")).to_contain_text("Unknown key '<img src=x>'")
    await press(page, "Save")
    await expect(page.locator("#saved")).to_contain_text("Not saved, and the old file is still in force")
    await look(page, "6-mistakes")
    assert plugin.file.read_text() == good
    better = good + "zones:\n  top: {box: {forward: [5, 7], starboard: [-1, 1], up: [3, 5]}}\n"
    await editor.fill(better)
    await expect(page.locator("#preview")).to_contain_text("top: Nobody")
    await press(page, "Save")
    await eventually(lambda: "sensors.radsafe.zones.top.occupied" in rig.boat.latest)
    kept = plugin.file.with_name("radsafe.yaml.old-1").read_text()
    assert (plugin.file.read_text(), kept, plugin.monitor) == (better, good, monitor)

    await press(page, "3. Test")
    results = page.locator("#results")
    await press(page, "Check the links")
    await expect(results).to_contain_text("PASS Writes")
    await look(page, "7-doctor")
    await expect(page.locator("#silent")).to_contain_text("only a helm page that is open will sound")
    await press(page, "Send a test alarm")
    await expect(results).to_contain_text("Delivered to Signal K")
    await expect(results).not_to_contain_text(re.compile("PASS|Delivered to the helm page"))
    await look(page, "7-test-alarm")
    await press(page, "Finish the test")
    await expect(results).to_contain_text("FAIL Test alarm: nobody heard it")

    helms = [await phone(page.context.browser) for _ in range(2)]
    for helm, url in zip(helms, (f"{rig.server.url}/{ID}/", f"http://127.0.0.1:{port}"), strict=True):
        await helm.goto(url)
        await helm.locator("#summary").tap()
    await press(page, "Send a test alarm")
    await asyncio.gather(*map(sounds, helms))
    for question in ("see", "hear"):
        await (
            page.get_by_role("group", name=f"Where did you {question} it?")
            .get_by_label("A helm page")
            .check()
        )
    await press(page, "Finish the test")
    await expect(results).to_contain_text("PASS Test alarm: you saw it on a helm page")
    await expect(results).to_contain_text("nothing will sound while that page is closed")
    await look(page, "7-test-alarm-passed")
    await press(page, "Show the PIN")
    await expect(results).to_contain_text(json.loads((plugin.folder / "web.json").read_text())["pin"])
    await press(page, "Get the report")
    async with page.expect_popup() as opened:
        await page.get_by_role("link", name="Open it, to print").click()
    await expect((await opened.value).locator(".notice")).to_contain_text("do not go here: top")

    await press(page, "Commission")
    steps = [
        ("OFF", 0, "done"),
        ("everyone clear", 0, "yes"),
        ("STANDBY", 1, "done"),
        ("TRANSMIT", 1, "done"),
    ]
    for words, breaker, answer in [*steps, ("then switch it OFF", 0, "done"), ("test alarm", 0, "skip")]:
        await expect(page.locator("#question h2")).to_contain_text(words)
        rig.boat.values[BREAKER] = breaker
        if answer == "yes":
            await page.reload()
            await press(page, "3. Test")
            await look(page, "8-question")
        await press(page, answer)
        await expect(page.locator("#question h2", has_text=words)).to_be_hidden()
    await expect(results).to_contain_text("Commissioning failed")
    await expect(results.locator("pre").last).to_contain_text(f"powered: {{path: {BREAKER}}}")
    await look(page, "9-commissioned")
