import csv
import io
import sqlite3

import pytest
from playwright.async_api import expect

from signalk_radsafe.history.records import Run, Span
from signalk_radsafe.history.store import LOG_FILE, Store
from signalk_radsafe.monitor.events import Job, Mark
from signalk_radsafe.web.log_routes import PAGE
from tests.support.browser import chromium, phone, sounds
from tests.support.inprocess import Running
from tests.support.logbook import JUNE
from tests.support.processes import eventually
from tests.survey.test_statement import BOAT, days_aboard
from tests.web.test_access import ZONES, device, post
from tests.web.test_page import press, says
from tests.web.test_states import look, opened, page  # noqa: F401

ROUTES = ("log", "log/entries.csv", "log/statement")


async def get(session, running, route, **request):
    async with session.get(f"{running.url}/api/{route}", **request) as response:
        return response.status, await response.text()


def many_jobs(folder, count):
    jobs = [
        Span(n, n * 60, "job", "top", who=f"Rigger {n}", place="top", finished=True)
        for n in range(1, count + 1)
    ]
    Store(folder / LOG_FILE).write(Run("a", JUNE, count * 60), jobs)


async def test_reading_it_needs_the_pin_and_our_own_address(tmp_path, radsafe):
    async with Running(tmp_path, zones=ZONES) as running, device("127.0.0.2") as phone, device() as local:
        running.hub.submit(Job("a", "top", "Ann"))
        await eventually(lambda: (tmp_path / "web.json").exists())
        for route in ROUTES:
            assert (await get(phone, running, route))[0] == 401
            assert (await get(local, running, route, headers={"Host": "rebound.example"}))[0] == 403
            assert (await get(local, running, route, headers={"Via": "1.1 proxy"}))[0] == 401
        await post(phone, running, "pin", json={"pin": radsafe("pin", "--state-dir", tmp_path)[1].strip()})
        for route in ROUTES:
            status, text = await get(phone, running, route)
            assert (status, "Ann" in text) == (200, True)


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("since=June", 400),
        ("since=2026-06-02&until=2026-06-01", 400),
        ("until=9999-12-31", 400),
        ("since=0001-01-01", 400),
        ("since=0001-01-01&zone=Pacific/Auckland", 400),
        ("since=99999999w", 400),
        ("zone=../../etc/passwd&kinds=');DROP TABLE runs;--", 200),
        ("since=2030-01-01", 200),
        ("until=2001-01-01", 200),
    ],
)
async def test_odd_requests(tmp_path, query, status):
    async with Running(tmp_path) as running, device() as session:
        assert [(await get(session, running, f"{route}?{query}"))[0] for route in ROUTES] == [status] * 3
        assert (await get(session, running, "log?page=-1"))[0] == 400


async def test_a_download_that_has_stalled_does_not_keep_the_log_from_being_written(tmp_path):
    many_jobs(tmp_path, 30_000)
    async with Running(tmp_path) as running, device() as session:
        download = await session.get(f"{running.url}/api/log/entries.csv?kinds=job")
        start = await download.content.readline()
        with sqlite3.connect(tmp_path / LOG_FILE, timeout=20) as database:
            database.execute("BEGIN EXCLUSIVE")
        text = (start + await download.content.read()).decode("utf-8-sig")
    assert [row["who"] for row in csv.DictReader(io.StringIO(text))] == [
        f"Rigger {n}" for n in range(1, 30_001)
    ]


async def test_how_it_looks(page, tmp_path):  # noqa: F811
    await days_aboard(tmp_path, 3)
    async with Running(tmp_path, **BOAT, units="feet") as running:
        await opened(page, running)
        await says(page, "CLEAR")
        await press(page, "Log")
        entries = page.locator("#log-entries .row")
        await expect(entries).to_have_count(6)
        await expect(entries.nth(0)).to_contain_text("Exposure: 3 Jun 2026")
        await expect(entries.nth(1)).to_contain_text("=Ann <i> worked at the wheelhouse roof")
        await expect(page.locator("#sound")).to_be_hidden()
        await look(page, "log", ["Close"])
        await page.get_by_label("What to show").select_option("Changes to the boat's file")
        await expect(entries.last).to_contain_text("antenna height from 13.12 ft to 13.45 ft")
        await page.get_by_label("What to show").select_option("Everything")
        await page.get_by_label("To", exact=True).fill("2026-06-01")
        await expect(entries.first).to_contain_text("Unmonitored: 1 Jun 2026")
        await look(page, "log-everything", ["Close"])


async def test_on_a_phone_with_the_pin_in_its_own_time_zone_until_an_alarm_needs_the_screen(
    tmp_path, radsafe
):
    many_jobs(tmp_path, PAGE + 5)
    async with Running(tmp_path, zones=ZONES) as running, chromium() as browser:
        screen = await phone(browser, timezone_id="Pacific/Auckland", extra_http_headers={"Via": "1.1 proxy"})
        await opened(screen, running)
        await press(screen, "Log")
        await expect(screen.locator("#prompt")).to_contain_text("needs the PIN")
        await eventually(lambda: (tmp_path / "web.json").exists())
        for digit in radsafe("pin", "--state-dir", tmp_path)[1].strip():
            await press(screen, digit)
        entries = screen.locator("#log-entries .row")
        await expect(entries).to_have_count(PAGE)
        await expect(entries.first).to_contain_text("Job: 1 Jun 2026, 12:55")
        await press(screen, "Older")
        await expect(entries.locator("b")).to_have_text(
            [f"Rigger {n} worked at top" for n in (5, 4, 3, 2, 1)]
        )

        async with screen.expect_download() as download:
            await screen.get_by_role("link", name="Download as CSV").click()
        assert (await (await download.value).path()).read_text().count("Rigger") == PAGE + 5
        async with screen.expect_popup() as popup:
            await screen.get_by_role("link", name="Statement to print").click()
        statement = await popup.value
        await expect(statement.locator(".facts")).to_contain_text("1 Jun 2026, 12:00 NZST to")
        await expect(statement.locator(".signing")).to_have_css("display", "flex")
        await statement.close()

        running.hub.submit(Mark("top", True))
        await expect(screen.locator("#log")).to_be_hidden()
        await sounds(screen)
