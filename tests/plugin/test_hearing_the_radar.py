"""A new owner whose radar is on the network, from the first questions to a job that it interrupts."""

import pytest
from playwright.async_api import expect

from signalk_radsafe.config.load import load
from tests.support.browser import phone, sounds
from tests.support.plugin import ID
from tests.support.processes import eventually
from tests.support.radars import Garmin, Quantum
from tests.support.set_up import AtThePage


@pytest.mark.timeout(300)
async def test_the_set_up_offers_the_radar_and_the_page_sounds_when_it_is_switched_on(
    cable, rig, plugin, owner
):
    server, page, radar = rig.server, owner.page, Quantum()
    server.secure(allow_readonly=True)
    plugin.enable()
    await server.start()
    login = {"username": "admin", "password": "admin"}
    await page.request.post(f"{server.url}/signalk/v1/auth/login", data=login)
    await page.goto(f"{server.url}/{ID}/setup/")
    await expect(page.locator("#questions")).to_contain_text("An Ethernet cable from this computer")
    await owner.choose("Is it a sail boat", "sail")
    await owner.look("no-radar-heard")

    cable.radars = [radar]
    offer = page.get_by_label("A Raymarine Quantum 2 is on this network, in standby. Use it?")
    await expect(offer).to_have_value("yes")
    await expect(page.get_by_label("Which make")).to_have_value("Raymarine Quantum 2")
    for label, text in {"How long is it": "11", "How far forward": "6.5", "How high is its": "7.5"}.items():
        await owner.type(label, text)
    await owner.choose("remind you", "yes")
    await expect(page.locator("#preview")).not_to_contain_text("Examples stand in")
    await owner.look("radar-heard")
    await owner.press("Save and start monitoring")
    await owner.press("Approve it")
    await expect(page.locator("#state")).to_have_text("Monitoring")
    saved = load(plugin.file).radars["main"]
    assert (saved.state.network, saved.remind_when_moored) == ("auto", True)

    helm = AtThePage(await phone(page.context.browser))
    await helm.page.request.post(f"{server.url}/signalk/v1/auth/login", data=login)
    await helm.page.goto(f"{server.url}/{ID}/")
    summary, radars = helm.page.locator("#summary"), helm.page.locator("#radars")
    await expect(radars).to_contain_text("It reports its own state")
    cable.radars = []
    await expect(radars).to_contain_text("It is not heard on the network")
    await helm.press("Going aloft")
    await expect(helm.page.locator("#aloft-detail")).to_contain_text(
        "has a link, and the radar was last heard"
    )
    await helm.photograph("asked")
    await helm.press("Yes, start the job")
    await expect(summary).to_have_text("CAUTION")
    assert await helm.page.evaluate("tones") == 0

    cable.radars = [radar]
    await expect(summary).to_have_text("WARNING")
    await sounds(helm.page)
    await helm.photograph("switched-on")
    assert rig.boat.states("exposure.aloft") == []
    radar.state = "transmit"
    await expect(summary).to_have_text("ALARM")
    await sounds(helm.page)


async def test_an_owner_who_has_a_file_chooses_one_of_two_radars(cable, rig, plugin, owner):
    server, page = rig.server, owner.page
    cable.radars = [ours := Quantum(), Garmin("transmit")]
    plugin.enable()
    plugin.describe({"state": "always", "name": "Dome"})
    await server.start()
    await page.goto(f"{server.url}/{ID}/setup/")
    card = await owner.open("Dome")
    await owner.choose("What reports its state", "network")
    await expect(card).to_contain_text(
        f"A Raymarine Quantum 2 is on this network, in standby. Its id is {ours.id}."
    )
    await owner.type("Which radar on the network", ours.id)
    await owner.look("radar-card", card)
    await owner.save()
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "standby")
