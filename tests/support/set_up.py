"""An owner at the set-up pages, who counts their presses and what they type."""

import os

from playwright.async_api import expect

from tests.support.browser import AXE, FIND_FAULTS


class AtThePage:
    def __init__(self, page):
        self.page, self.presses, self.typed = page, 0, 0

    async def click(self, locator):
        self.presses += 1
        await locator.click()

    async def press(self, label, within=None):
        await self.click((within or self.page).get_by_role("button", name=label, exact=True))

    async def choose(self, label, option):
        self.presses += 1
        await self.page.get_by_label(label).select_option(option)

    async def type(self, label, text, within=None):
        self.typed += 1
        field = (within or self.page).get_by_label(label)
        await field.fill(text)
        await field.blur()

    async def open(self, title):
        card = self.page.get_by_role("group", name=title, exact=True)
        if await card.locator(".heading").get_attribute("aria-expanded") == "false":
            await self.click(card.locator(".heading"))
        return card

    async def answer(self, words, choice, first=None):
        """`first` is what they do before they answer."""
        question = self.page.locator("#question h2", has_text=words)
        await expect(question).to_be_visible()
        if first:
            await first
        await self.press(choice, self.page.locator("#question"))
        await expect(question).to_be_hidden()

    async def save(self):
        await expect(self.page.locator("#saved")).to_have_text("Not saved yet.")
        await self.press("Save")
        await expect(self.page.locator("#saved")).to_have_text("Everything is saved.")

    async def log_in(self, server):
        await self.page.goto(f"{server.url}/admin/#/login")
        await self.page.locator("[name=username]").fill("admin")
        await self.page.locator("[name=password]").fill("admin")
        await self.page.get_by_role("button", name="Login").click()
        await expect(self.page.locator("[name=password]")).to_be_hidden()

    async def photograph(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            await self.page.screenshot(path=f"{folder}/{name}.png")

    async def look(self, name, part=None):
        """Nothing overflows a phone, and axe finds no serious fault. SCREENSHOTS may name a folder to save it in."""
        page = self.page
        if not await page.evaluate("'axe' in window"):
            await page.evaluate(AXE.read_text())
        for width, height, theme in ((390, 760, "night"), (390, 760, "day"), (1280, 800, "day")):
            await page.set_viewport_size({"width": width, "height": height})
            await page.evaluate("theme => { document.documentElement.className = theme }", theme)
            if folder := os.environ.get("SCREENSHOTS"):
                is_modal = await page.locator("dialog").count()
                await page.screenshot(path=f"{folder}/{name}-{width}-{theme}.png", full_page=not is_modal)
                if part:
                    await part.screenshot(
                        path=f"{folder}/{name}-part-{width}-{theme}.png", style="#saving {display: none}"
                    )
            assert await page.evaluate("document.documentElement.scrollWidth") <= width
            assert await page.evaluate(FIND_FAULTS) == [], (name, width, theme)
