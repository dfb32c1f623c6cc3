"""The statement, as the command writes it and as it prints. With SCREENSHOTS set to a folder, each PDF is saved."""

import asyncio
import json
import os
import re
import sqlite3
from pathlib import Path

from signalk_radsafe.history.store import add_note
from signalk_radsafe.monitor.events import Isolate, Job, Mark
from tests.support.browser import chromium
from tests.support.logbook import DAY, Logbook
from tests.support.timeline import STATE, TOP, boat, position
from tests.survey.test_planning import as_text

FORMATS = Path(__file__).parents[1] / "formats"
BOAT = {"name": "Petrel <b>&", "zones": {"top": TOP | {"name": "the wheelhouse roof"}}}
FAILED = "Commissioning failed (1 passed, 1 failed). PASS Gate: it opened. FAIL Breaker: it never read off"


async def days_aboard(folder, days):
    book = Logbook(folder, **BOAT)
    for day in range(days):
        book.values = {STATE: "standby"}
        await book.start()
        for event in (Isolate("main", True), Job("a", "top", "=Ann <i>")):
            book.press(event)
        await book.wait(240)
        book.press(Job("a", ended=True))
        await book.radar("transmit", 600)
        book.press(Mark("top", True))
        await book.wait(20)
        book.press(Mark("top", False))
        book.configure({"position": position(0, up=4.1 + day / 10)}, **BOAT)
        await book.stop()
        await book.wait(DAY)
    return book


async def report(radsafe, folder, *flags):
    (folder / "boat.yaml").write_text(json.dumps(boat(**BOAT, signalk={"url": "127.0.0.1:1"})))
    status, said = await asyncio.to_thread(
        radsafe, "report", folder / "boat.yaml", "-o", folder / "a.html", *flags
    )
    return (folder / "a.html").read_text() if status == 0 else said


async def test_it_is_one_page_in_front_of_the_survey_and_a_long_list_follows_it(tmp_path, radsafe):
    book = await days_aboard(tmp_path, 8)
    add_note(book.file, "commission", FAILED)
    async with chromium() as browser:
        page = await browser.new_page(viewport={"width": 360, "height": 640})
        for days in (1, 2, 3, 8):
            period = ("--since", "2026-05-30", *(("--until", f"2026-06-0{days}T12:00Z") if days < 8 else ()))
            await page.set_content(await report(radsafe, tmp_path, *period))
            assert await page.evaluate("document.documentElement.scrollWidth") <= 360
            for paper in ("A4", "Letter"):
                pdf = await page.pdf(format=paper)
                if folder := os.environ.get("SCREENSHOTS"):
                    await asyncio.to_thread(Path(f"{folder}/statement-{days}-{paper}.pdf").write_bytes, pdf)
                first, *rest = (" ".join(each.split()) for each in as_text(pdf).split("\f"))
                for words in (
                    "Petrel <b>&",
                    f"Exposures: {days}.",
                    f"Jobs: {days}.",
                    "cannot show",
                    "Signature",
                ):
                    assert words in first, (days, paper)
                is_apart = "listed after this page" in first
                assert (is_apart, rest[0].startswith("Radar exposure survey")) == (days > 1, days == 1)
                assert " ".join([first, *rest]).count("=Ann <i> worked at the wheelhouse roof") == days
    assert "Failed: Breaker: it never read off." in " ".join(rest)


async def test_a_period_with_no_entries_claims_nothing(tmp_path, radsafe):
    await days_aboard(tmp_path, 1)
    text = await report(radsafe, tmp_path, "--since", "2026-07-01", "--until", "2026-07-02")
    text = " ".join(
        re.sub("<[^>]*>", " ", text.partition("<body>")[2].partition("Radar exposure survey")[0]).split()
    )
    assert "Monitored 0 min" in text
    assert "not in the log 48 h" in text
    assert not re.search("(?i)nobody|no one|complian|accepted", text)


async def test_the_last_release_s_log_says_that_transmission_was_not_recorded(tmp_path, radsafe):
    with sqlite3.connect(tmp_path / "log.sqlite") as database:
        database.executescript((FORMATS / "v1/log.sql").read_text())
    text = await report(radsafe, tmp_path, "--since", "2020-01-01")
    assert "Exposures: <b>3</b>" in text
    assert re.search(r"known to transmit</td><td[^>]*>Not recorded", text)
    assert "Transmission was not recorded for 2 s" in text
    assert "Transmission was not recorded" in radsafe("log", "--state-dir", tmp_path)[1]


async def test_what_the_command_refuses(tmp_path, radsafe):
    assert "There is no log" in await report(radsafe, tmp_path, "--since", "7d", "--state-dir", tmp_path)
    await days_aboard(tmp_path, 1)
    assert "boat as it is" in await report(radsafe, tmp_path, "--since", "7d", "--up", "9")
    assert "monitoring statement" not in await report(radsafe, tmp_path)
