"""Whole boats, set up from the screens with no YAML typed."""

import asyncio
import json
import re

import pytest
from playwright.async_api import expect

from signalk_radsafe.config.load import load
from tests.support.gateway import STATE, Gateway
from tests.support.owner import BREAKER, FRIDGE, GATE
from tests.support.plugin import ID, INSTALL_S
from tests.support.processes import eventually
from tests.support.signalk import SERVERS
from tests.support.today import TODAY, walks_into_the_beam

PRESSES_TO_SET_UP, PRESSES_TO_COMMISSION = 28, 20
"""For the flybridge boat in version 0.3, where those were two jobs."""
TAG = "dwm/node/4a1f/uplink/location"


async def passes_the_test_alarm(owner, label, seen_on):
    page = owner.page
    await owner.press(label)
    await eventually(lambda: page.evaluate("window.tones"))
    await expect(page.locator("#results")).to_contain_text("Delivered to the helm page")
    await expect(page.locator("#results")).not_to_contain_text("PASS")
    await owner.look("where-was-it")
    for question, place in (("see", seen_on), ("hear", "A helm page")):
        await owner.click(page.get_by_role("group", name=f"Where did you {question} it?").get_by_label(place))
    await owner.press("Finish the test")
    await expect(page.locator("#results")).to_contain_text("PASS Test alarm")


@pytest.mark.timeout(500)
async def test_a_yacht_from_enabling_the_plugin_to_an_alarm_that_is_heard(rig, plugin, owner):
    server, page = rig.server, owner.page
    server.secure(allow_readonly=True)
    server.add_module("@signalk/freeboard-sk", server.modules / "@signalk/freeboard-sk")
    server.add_admin_pages()
    await server.start()
    await page.goto(f"{server.url}/{ID}/setup/")
    await expect(page.locator("#state")).to_contain_text("Set-up is for admins")
    await owner.look("log-in")
    await owner.log_in(server)
    await page.goto(f"{server.url}/admin/#/apps/configuration/{ID}")

    link = page.get_by_role("link", name="open the set-up")
    assert (await link.bounding_box())["y"] < (
        await page.get_by_text("Never run the monitor").bounding_box()
    )["y"]
    await owner.press("Save Configuration")
    await owner.click(link)
    await expect(page.locator("#state")).to_contain_text("Installing")
    await expect(page.get_by_label("metres or feet")).to_be_visible(timeout=1000 * INSTALL_S)
    await owner.choose("metres or feet", "feet")
    await owner.choose("Is it a sail boat", "sail")
    for label, text in {
        "How long is it, in feet": "38",
        "Which make": "Quantum 2",
        "How far forward": "22",
        "How high is its": "25",
    }.items():
        await owner.type(label, text)
    await expect(page.locator("#preview")).to_contain_text(
        re.compile(r"keep \d+\.\d ft, and crew \d+\.\d ft, by a cautious")
    )
    await expect(page.locator("#preview .notice")).to_be_hidden()
    await owner.look("questions")
    await owner.press("Save and start monitoring")
    await expect(page.get_by_role("button", name="Approve it")).to_be_visible()
    await owner.look("approve")
    await owner.press("Approve it")
    await expect(page.locator("#state")).to_have_text("Monitoring")
    await owner.press("Next: where should it ring?")
    await expect(page.locator("#silent")).to_contain_text("only a helm page that is open will sound")
    await expect(page.get_by_label("Send alarms to the chartplotter")).to_be_hidden()
    await owner.look("ring")
    await passes_the_test_alarm(owner, "Send a test alarm", "A helm page")
    assert (owner.presses <= 12, owner.typed) == (True, 4)
    await owner.look("passed")

    await page.get_by_role("link", name="Open the helm page").click()
    await expect(page.locator("#radars")).to_contain_text(re.compile(r"Safe distance [\d.]+ ft"))
    await page.locator("#zones .row", has_text="aloft").get_by_role("button").click()
    await expect(page.locator("#summary")).to_have_text("ALARM")
    await page.goto(f"{server.url}/@signalk/freeboard-sk/")
    await page.get_by_text("Stop radar: someone aloft").first.wait_for(timeout=45_000)

    await page.context.clear_cookies()
    await page.goto(f"{server.url}/{ID}/")
    await owner.press("Acknowledge")
    await page.locator("#toast").get_by_role("link", name="Log in").click()
    await expect(page.locator("[name=password]")).to_be_visible()
    await rig.boat.sees("exposure.aloft", "alarm", sound=True)


@pytest.fixture
async def flybridge(rig):
    """With a plotter, and a broker on which a tag lies in the cockpit. Its system counts from amidships."""
    bus, broker, tag = Gateway(), rig.broker(), [0.9, -0.3, 1.8]
    rig.children.append(bus)
    await asyncio.gather(bus.start(), broker.start())
    rig.server.join_bus(bus.port, createDevice=True)
    await broker.publish("zigbee2mqtt/bridge/state", {"state": "online"}, retain=True)
    rig.boat.values |= {BREAKER: 1, FRIDGE: 1}

    async def report():
        async with broker.client() as client:
            while True:
                await client.publish(
                    TAG, json.dumps({"position": {"x": tag[0] - 7, "y": -tag[1], "z": tag[2]}})
                )
                await asyncio.sleep(0.1)

    reporting = asyncio.create_task(report())
    yield bus, broker, tag
    while reporting.cancel():
        await asyncio.wait([reporting], timeout=0.1)


@pytest.mark.timeout(900)
async def test_a_flybridge_with_two_radars_a_breaker_a_gate_a_tag_and_a_plotter(
    rig, plugin, owner, flybridge
):
    (bus, broker, tag), server, page = flybridge, rig.server, owner.page
    server.secure(allow_readonly=False)
    server.add_admin_pages()
    plugin.enable()
    await server.start()
    await owner.log_in(server)
    await page.goto(f"{server.url}/{ID}/")
    await owner.choose("Is it a sail boat", "flybridge")
    for label, text in {
        "How long is it": "14",
        "Which make": "Furuno 1734C",
        "How far forward": "6",
        "How high is its": "6.5",
    }.items():
        await owner.type(label, text)
    await owner.press("Save and start monitoring")
    await owner.press("Approve it")
    await expect(page.locator("#state")).to_have_text("Monitoring")

    await owner.type("The new radar's name", "Aft radar")
    await owner.press("Add the radar")
    aft = page.get_by_role("group", name="Aft radar")
    await expect(aft).to_contain_text("This is needed.")
    await expect(aft.get_by_label("Make and model")).to_be_in_viewport()
    await owner.look("new-radar")
    for label, text in {
        "Make and model": "B&G 4G",
        "Forward of the stern": "4.5",
        "To starboard": "0",
        "Above the water": "7",
    }.items():
        await owner.type(label, text, aft)
    await expect(page.locator("#preview")).to_contain_text("Aft radar: while the antenna turns")
    await owner.type("The broker's address", broker.url, await owner.open("MQTT broker"))

    async def switch(on):
        rig.boat.values[BREAKER] = on
        await rig.boat.send({BREAKER: on})

    async def gate(shut):
        await broker.publish(GATE, {"contact": shut, "battery": 90, "linkquality": 80 + shut})

    await owner.press("Add its breaker", await owner.open("Furuno 1734C"))
    await owner.answer("then switch it OFF", "done", switch(0))
    await owner.answer("Is everyone clear", "yes")
    await owner.answer("ON. Do not transmit", "done", switch(1))
    await owner.answer("OFF again", "done", switch(0))
    await expect(page.locator(".found b")).to_have_text([BREAKER])
    await owner.press("Use this")
    for _ in range(2):
        await owner.answer("ON. Do not transmit", "done", switch(1))
        await owner.answer("OFF again", "done", switch(0))
    await expect(page.locator(".proof")).to_contain_text("Proved on")

    roof = await owner.open("roof")
    await owner.press("Add a gate", roof)
    await expect(page.locator("#question")).to_contain_text("Is every radar switched OFF")
    await owner.look("search")
    await owner.answer("Is every radar switched OFF", "yes")
    await owner.answer("gate is shut", "done")
    await owner.answer("Open the gate", "done", gate(False))
    await owner.answer("Shut the gate", "done", gate(True))
    await expect(page.locator(".found")).to_contain_text("Zigbee2MQTT")
    await owner.look("found")
    await owner.press("Use this")
    for _ in range(2):
        await owner.answer("Open the gate", "done", gate(False))
        await owner.answer("Shut the gate", "done", gate(True))
    await expect(roof.locator(".proof")).to_contain_text(f"{GATE}Proved on")
    await owner.look("zone", roof)
    await owner.press("The figures are right")
    await owner.press("Add a tag")
    await owner.press("Use this")

    async def hold():
        lengths = re.findall(
            r"([\d.]+) m (?:to )?(forward|starboard|port|up)", await page.inner_text("#question h2")
        )
        tag[:] = (float(metres) * (-1 if way == "port" else 1) for metres, way in lengths)
        await asyncio.sleep(0.3)

    async def walk():
        floor_m = load(plugin.file).zones["foredeck"].box.up[0]
        for step in range(80):
            tag[:] = 10 + min(step % 40, -step % 40) * 0.13, 0, floor_m + 1.2
            await asyncio.sleep(0.1)

    await owner.answer("Is every radar switched OFF", "yes")
    await expect(page.locator("#question h2")).to_be_visible()
    await owner.look("place")
    for words in ("aft and to port", "aft and to starboard", "at its forward end", "in its middle"):
        await owner.answer(words, "done", hold())
    await owner.answer("put the tag on", "done")
    await owner.answer("walk up and down", "done", walk())
    await expect(page.get_by_role("group", name="tag_4a1f").locator(".proof")).to_contain_text("Proved on")
    await expect(page.locator("dialog")).to_be_hidden()
    await owner.type("Name", "Ann", page.get_by_role("group", name="tag_4a1f"))
    await expect(page.get_by_role("group", name="Ann")).to_be_visible()
    await owner.look("person")

    await owner.press("Next: where should it ring?")
    await owner.click(page.get_by_label("Send alarms to the chartplotter"))
    await passes_the_test_alarm(owner, "Save, and send a test alarm", "The chartplotter")
    await bus.carries(STATE, alertType="Alarm", src=100)
    config = load(plugin.file)
    assert (len(config.radars), config.people["tag_4a1f"].name, config.zones["roof"].guessed) == (
        2,
        "Ann",
        False,
    )
    assert config.people["tag_4a1f"].position.frame.origin.forward == pytest.approx(7, abs=0.1)
    assert owner.presses <= PRESSES_TO_SET_UP + PRESSES_TO_COMMISSION
    await gate(False)
    await rig.boat.sees("exposure.roof", "alarm", sound=True)
    await gate(True)
    await rig.boat.beats()
    await server.put("sensors.radsafe.zones.roof.occupied", False)

    # The breaker is then wired backwards.
    helm = await page.context.new_page()
    await helm.goto(f"{server.url}/{ID}/")
    await expect(helm.locator("#summary")).to_have_text("CLEAR")
    await owner.press("Check")
    await owner.press("Commission")
    await owner.answer("then switch it OFF", "done", switch(1))
    await owner.answer("Is everyone clear", "yes")
    await page.reload()
    await owner.answer("ON. Do not transmit", "done", switch(0))
    await owner.look("commissioning")
    await owner.answer("OFF again", "done", switch(1))
    await owner.answer("Is every radar switched OFF", "no")
    await owner.answer("test alarm", "done")
    await expect(page.frame_locator("iframe").locator("#headline")).to_contain_text("TEST ONLY")
    await owner.answer("SEE", "yes")
    await owner.answer("HEAR", "yes")
    await expect(page.locator("#findings")).to_contain_text("mark roof clear")
    await expect(page.locator("#findings")).to_contain_text("Commissioning failed")
    await expect(page.locator(".urgent")).to_be_hidden()
    await expect(helm.locator("#summary")).to_have_text("CANNOT TELL")
    await expect(helm.locator("#headline")).to_contain_text("failed commissioning")
    await owner.look("commissioned")
    before = plugin.file.read_text()
    await owner.press("Apply")
    await expect(helm.locator("#headline")).to_contain_text("not proved yet")
    await owner.press("Close")
    await owner.press("Boat")
    await owner.press("Test it", await owner.open("Furuno 1734C"))
    await owner.answer("then switch it OFF", "done")
    await owner.answer("Is everyone clear", "yes")
    for _ in range(2):
        await owner.answer("ON. Do not transmit", "done", switch(0))
        await owner.answer("OFF again", "done", switch(1))
    await expect(helm.locator("#summary")).to_have_text("CLEAR")
    await expect(helm.locator("#radars .state").first).to_have_text("OFF")
    assert plugin.file.read_text() == before.replace(
        f"{BREAKER}, needs_proof: true", f"{BREAKER}, needs_proof: true, equals: false"
    )


@pytest.mark.timeout(400)
async def test_each_of_today_s_domes_goes_from_the_form_to_an_alarm(rig, plugin, owner):
    plugin.enable()
    await rig.server.start()
    page = owner.page
    for name, metres in TODAY.items():
        plugin.file.unlink(missing_ok=True)
        await page.goto(f"{rig.server.url}/{ID}/setup/")
        await owner.choose("Is it a sail boat", "sail")
        for label, text in {
            "How long": "12",
            "Which make": name,
            "How far forward": "7",
            "How high is its": "9",
        }.items():
            await owner.type(label, text)
        await expect(page.locator("#preview")).to_contain_text("by a cautious estimate")
        await owner.press("Save and start monitoring")
        await expect(page.locator("#saved")).to_have_text("Everything is saved.")
        assert name in plugin.file.read_text()
        await walks_into_the_beam(rig.boat, metres)


async def test_the_form_offers_what_is_known_and_takes_an_unknown_radar(rig, plugin, owner):
    plugin.enable()
    rig.server.know(
        [{"path": "", "value": {"name": "Pelican"}}, {"path": "design.length", "value": {"overall": 12.19}}]
    )
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    await rig.server.start()
    radars, page = {"nav": {"power": 1, "modelName": "HALO", "antennaHeight": 4.2}}, owner.page
    await rig.server.call("POST", "/plugins/radar-provider/rig", {"radars": radars})
    await page.goto(f"{rig.server.url}/{ID}/setup/")
    offered = {
        "What is the boat called": "Pelican",
        "How long is it": "12.19",
        "Which make": "HALO",
        "How high is its": "4.20",
    }
    for label, value in offered.items():
        await expect(page.get_by_label(label)).to_have_value(value)
    await owner.choose("Is it a dome", "open array")
    await owner.type("peak power", "25")
    await expect(page.locator("#questions")).to_contain_text("25 W or 25 kW")
    await owner.type("peak power", "25 W")
    await owner.type("from tip to tip", "3 ft")
    await expect(page.locator("#preview")).to_contain_text("passengers keep 6.9 m")
    await owner.press("Save and start monitoring")
    await expect(page.get_by_label("Is it a sail boat")).to_be_focused()
    await owner.look("unfinished")
