"""Someone types, drags, saves, leaves and loses the network, in any order."""

import asyncio
import contextlib
import random

import pytest
from playwright.async_api import Error, expect

from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.server.cards import cards
from tests.plugin.test_set_up_screens import middle
from tests.support.browser import PHONE
from tests.support.plugin import ID
from tests.support.timeline import TOP

SAVED = "Everything is saved."
ON_THE_SCREEN = """() => [
  document.getElementById('saved').textContent,
  Object.fromEntries([...document.querySelectorAll('.card .field')].map(field => {
    const input = field.querySelector('input');
    return [field.querySelector('label').textContent, input.type === 'checkbox' ? input.checked : input.value];
  }))
]"""
FIGURES = {"Aft end": (-3, 8), "Forward end": (4, 16), "Floor": (6, 12), "Top": (13, 19)}


class WeakWiFi:
    """It can lose a request, or only its answer."""

    def __init__(self, rng):
        self.rng, self.loses = rng, None

    async def carry(self, route):
        with contextlib.suppress(Error):  # The page may have been reloaded.
            response = None if self.loses == "requests" else await route.fetch()
            await asyncio.sleep(self.rng.choice([0, 0, 0.3]))
            await (route.fulfill(response=response) if response and not self.loses else route.abort())


@pytest.fixture
async def card(rig, plugin, owner):
    plugin.enable()
    plugin.describe(zones={"top": TOP}, hull={"length_m": 12, "beam_m": 4}, units="feet")
    await rig.server.start()
    owner.page.on("dialog", lambda asked: asked.accept())
    await owner.page.goto(f"{rig.server.url}/{ID}/setup/")
    return await owner.open("top")


def in_the_file(plugin):
    return {each.label: each.value for each in cards(read(plugin.file.read_text()))["zones"][0].fields}


async def drag(page, card, by):
    x, y = await middle(card.locator(".side .grips rect"))
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.mouse.move(x + by, y, steps=2)
    await page.mouse.up()


@pytest.mark.timeout(400)
async def test_everything_is_saved_is_shown_only_while_the_file_matches_the_screen(plugin, owner, card):
    page, rng, wifi = owner.page, random.Random(1), WeakWiFi(random.Random(2))
    await page.route("**/plugins/*/setup/*", wifi.carry)

    async def type_a_figure():
        label = rng.choice([*FIGURES])
        await card.get_by_label(label).fill(rng.choice([f"{rng.uniform(*FIGURES[label]):.1f}"] * 6 + ["x"]))

    async def leave_the_field():
        await page.evaluate("document.activeElement.blur()")

    async def press(label):
        await page.locator("#saving button", has_text=label).evaluate_all("found => found[0]?.click()")

    async def reload():
        wifi.loses = None
        await page.reload()
        await owner.open("top")

    async def go_away_and_back():
        for screen in ("File", "Boat"):
            await owner.press(screen)
        await owner.open("top")

    async def lose(what):
        wifi.loses = what

    actions = {
        type_a_figure: 6,
        leave_the_field: 3,
        lambda: card.get_by_label("Keep out").click(): 1,
        lambda: drag(page, card, rng.choice([-12, 12])): 2,
        lambda: press("Save"): 6,
        lambda: press("Discard"): 1,
        reload: 1,
        go_away_and_back: 1,
        lambda: lose(rng.choice(["requests", "answers"])): 1.5,
        lambda: lose(None): 4,
    }
    steps, saved_as = 0, set()
    while steps < 120 or len(saved_as) < 6:
        steps += 1
        await rng.choices([*actions], [*actions.values()])[0]()
        for _ in range(rng.choice([1, 2, 5])):
            before, (status, shown), after = (
                in_the_file(plugin),
                await page.evaluate(ON_THE_SCREEN),
                in_the_file(plugin),
            )
            if status == SAVED:
                assert shown in (before, after), steps
                saved_as.add(str(shown))
            await asyncio.sleep(0.1)


async def test_what_was_typed_outlasts_a_drop_in_the_network_a_refusal_and_a_reload(plugin, owner, card):
    page, wifi, status = owner.page, WeakWiFi(random.Random(1)), owner.page.locator("#saved")
    await page.route("**/plugins/*/setup/*", wifi.carry)
    await owner.type("Aft end", "20", card)
    await expect(card).to_contain_text("Now type 'Forward end'.")
    await expect(card.locator("[aria-invalid=true]")).to_have_count(0)
    wifi.loses = "requests"
    await owner.type("Forward end", "24", card)
    await expect(card).to_contain_text("does not answer")
    await card.get_by_label("Top").fill("tall")
    wifi.loses = None
    await page.reload()
    await owner.open("top")
    await owner.press("Save")
    await expect(card).to_contain_text("Give a number from")
    await expect(card.get_by_label("Top")).to_have_value("tall")
    await owner.look("refused", card)

    await owner.type("Top", "18", card)
    await expect(card.get_by_label("Top")).to_have_value("18 ft")
    await page.route("**/setup/save", lose_the_answer, times=1)
    await owner.press("Save")
    await expect(status).to_have_text(SAVED)
    assert [in_the_file(plugin)[each] for each in ("Aft end", "Forward end", "Top")] == [
        "20 ft",
        "24 ft",
        "18 ft",
    ]

    await card.get_by_label("Aft end").fill("21")
    await drag(page, card, -40)
    await owner.save()
    assert float(in_the_file(plugin)["Aft end"][:-3]) < 20
    await expect(card.get_by_label("Aft end")).to_have_value(in_the_file(plugin)["Aft end"])

    plugin.file.write_text(plugin.file.read_text().replace("18 ft", "17 ft"))
    await expect(card.get_by_label("Top")).to_have_value("17 ft")


async def test_no_half_answer_or_reload_loses_an_edit_and_a_restore_needs_no_answer(plugin, owner, card):
    page, status, top = owner.page, owner.page.locator("#saved"), card.get_by_label("Top")
    first = plugin.file.read_text()
    await page.set_viewport_size(PHONE)
    save = page.get_by_role("button", name="Save", exact=True)
    across = (await save.bounding_box())["x"]
    await owner.type("Top", "tall", card)
    await owner.press("Save")
    await expect(page.locator("#saving")).to_contain_text("the old file is still in force")
    assert (await save.bounding_box())["x"] == across
    await owner.press("Discard")
    await expect(page.locator("#saving")).to_have_text(f"{SAVED}Save")

    await page.route("**/setup/check", lambda route: route.fulfill(body='{"text": "'), times=1)
    await owner.type("Top", "18", card)
    await expect(top).to_have_value("18 ft")
    await owner.save()

    await owner.press("File")
    await page.get_by_text("Earlier versions").click()
    await owner.press("Look at version 1")
    await page.route("**/setup/restore", lose_the_answer, times=1)
    await owner.press("Restore version 1")
    await expect(page.get_by_role("button", name="Look at version 2")).to_be_visible()
    await expect(status).to_have_text(SAVED)
    assert plugin.file.read_text() == first

    await owner.press("Boat")
    await owner.open("top")
    await top.fill("19")
    await page.reload()
    await owner.open("top")
    await expect(top).to_have_value("19 ft")
    plugin.file.write_text(f"{first}\n# Theirs\n")
    await page.reload()
    await owner.open("top")
    await expect(page.locator("#saving")).to_contain_text("changed elsewhere")
    await expect(top).to_have_value("19 ft")
    await owner.press("Save")
    await expect(page.locator("#saving [role=alert]")).to_contain_text("since you opened it")


async def lose_the_answer(route):
    await route.fetch()
    await route.abort()


async def test_the_first_answers_outlast_a_reload_and_one_radar_s_distance_is_not_kept_for_another(
    rig, plugin, owner
):
    plugin.enable()
    await rig.server.start()
    page = owner.page
    await page.goto(f"{rig.server.url}/{ID}/setup/")
    for label, text in {"How long is it": "12", "Which make": "HALO24", "distance to 10 W": "0.5"}.items():
        await owner.type(label, text)
    await page.reload()
    await expect(page.get_by_label("distance to 10 W")).to_have_value("0.5")
    await owner.type("Which make", "Quantum 2")
    await expect(page.get_by_label("distance to 10 W")).to_have_value("")
    await expect(page.get_by_label("How long is it")).to_have_value("12")
