"""Two phones and a plotter, and fingers that slip."""

import asyncio
import random

import pytest
from playwright.async_api import expect

from signalk_radsafe.monitor.events import Isolate, Job, Mark, Trouble
from tests.support.browser import chromium, in_view, phone, sounds
from tests.support.inprocess import Running
from tests.support.processes import eventually
from tests.support.timeline import TOP
from tests.web.test_page import press, says

TAP = """async ({ label, choice, gapMs, name }) => {
  const centre = each => {
    const box = each.getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
  };
  const tap = ([x, y]) => document.elementFromPoint(x, y).dispatchEvent(
    new MouseEvent('click', { bubbles: true, clientX: x, clientY: y }));
  const dialog = [...document.querySelectorAll('[role$=dialog]')].findLast(each => !each.hidden);
  const ready = [...(dialog ?? document).querySelectorAll('button:enabled')].filter(each => each.offsetWidth);
  const wanted = ready.filter(each => each.textContent.match(label));
  const button = (wanted.length ? wanted : label === '.' ? ready : [])[Math.floor(choice * wanted.length)];
  button?.scrollIntoView({ block: 'nearest' });
  if (!button || document.elementFromPoint(...centre(button)) !== button) return null;
  if (name && dialog?.id === 'aloft') document.getElementById('aloft-name').value = name;
  const aimedAt = { label: button.textContent, beside: (dialog ?? button.parentNode).innerText };
  const at = centre(button), start = Date.now();
  tap(at);
  if (gapMs) {
    await new Promise(resolve => setTimeout(resolve, gapMs));
    // On a busy machine the wait can run on into what would be a press of its own.
    if (Date.now() - start < 1900) tap(at);
  }
  return aimedAt;
}"""


@pytest.fixture
async def running(tmp_path):
    async with Running(tmp_path, zones={"top": TOP, "arch": TOP}) as running:
        await eventually(lambda: "fault.signalk" in running.active)
        running.hub.submit(Trouble("signalk"))
        yield running


@pytest.fixture
async def screens(running):
    async with chromium() as browser:
        plotter = await browser.new_page(viewport={"width": 800, "height": 480})
        pages, errors = [await phone(browser), await phone(browser), plotter], []
        for page in pages:
            page.on("pageerror", lambda error: errors.append(error))
            await page.goto(running.url)
        yield pages
        assert errors == []


def aloft(running):
    return [(job.who, job.zone) for job in running.hub.status().jobs]


async def go_aloft(page, zone, name=None):
    await press(page, "Going aloft")
    if name:
        await page.get_by_label("Your name").fill(name)
    await press(page, f"Yes, start the job: {zone}")
    await expect(page.locator("#aloft")).to_be_hidden()


async def tap_twice(page, label, gap_ms):
    tap = {"label": f"^{label}$", "choice": 0, "gapMs": gap_ms}
    await eventually(lambda: page.evaluate(TAP, tap))
    await page.evaluate("() => new Promise(resolve => page.refresh(resolve))")


@pytest.mark.timeout(300)
async def test_no_job_ends_without_its_own_press_or_a_confirmed_question(running, screens):
    meant, ended, withdrawn, starters = [], [], [], {}

    def note(_, item):
        jobs = running.hub.status().jobs
        if isinstance(item, Job) and item.ended:
            ended.extend(job.who for job in jobs if job.id == item.id)
        elif isinstance(item, Mark) and not item.occupied:
            ended.extend(job.who for job in jobs if job.zone == item.zone)
        elif isinstance(item, Isolate) and not item.isolated:
            withdrawn.extend(job.who for job in jobs)

    async def fumble(screen, page):
        rng = random.Random(screen)
        while len(ended) < 12 or len(meant) < 150:
            name = f"P{len(starters):04}"
            starters[name] = screen
            tap = {"choice": rng.random(), "gapMs": rng.choice([0, rng.uniform(100, 1500)]), "name": name}
            label = rng.choice([".", "Going aloft|start the job|there already", "down|End|^Yes|Mark clear"])
            if aimed := await page.evaluate(TAP, tap | {"label": label}):
                meant.append((screen, aimed["label"], aimed["beside"]))
            await asyncio.sleep(rng.uniform(0, 0.3))

    def was_meant(who, labels):
        return any(
            who in beside and label in labels and (label != "I'm down" or screen == starters[who])
            for screen, label, beside in meant
        )

    running.hub.taps.append(note)
    await asyncio.gather(*(fumble(screen, page) for screen, page in enumerate(screens)))
    assert "" not in ended, "a second tap started a job"
    assert [
        who for who in ended if not was_meant(who, ("I'm down", "Yes, end the job", "Yes, mark it clear"))
    ] == []
    assert [who for who in withdrawn if not was_meant(who, ("Yes, withdraw it",))] == []


@pytest.mark.parametrize("gap_ms", [100, 1500])
async def test_a_second_tap_does_nothing(running, screens, gap_ms):
    ann, bo, plotter = screens
    await go_aloft(bo, "arch", "Bo")
    await go_aloft(ann, "top", "Ann")
    await tap_twice(ann, "I'm down", gap_ms)
    await expect(ann.locator("#job .row")).to_have_count(1)
    await expect(ann.locator("#confirm")).to_be_hidden()
    await tap_twice(plotter, "Mark occupied", gap_ms)
    assert (aloft(running), running.active.keys()) == ([("Bo", "arch")], {"standby.top", "standby.arch"})


async def test_one_answer_leaves_the_other_phone_s_question_open(running, screens):
    ann, bo, _ = screens
    await press(bo, "Going aloft")
    await go_aloft(ann, "top", "Ann")
    await expect(bo.locator("#aloft-heading")).to_have_text("The radar is said to be switched off")
    await press(bo, "Yes, start the job: top")
    for page, first in ((ann, "Ann"), (bo, "Someone")):
        await expect(page.locator("#job button")).to_have_text(["I'm down", "End this job"])
        await expect(page.locator("#job b").first).to_have_text(f"{first} is at top")
        await in_view(page, ["I'm down", "Going aloft"])


@pytest.mark.parametrize(
    ("button", "yes"), [("End this job", "Yes, end the job"), ("Mark clear", "Yes, mark it clear")]
)
async def test_ending_someone_else_s_job_names_them_and_their_phone_sounds_until_they_answer(
    running, screens, button, yes
):
    ann, _, plotter = screens
    await go_aloft(ann, "top", "<b>Ann</b>")
    await press(plotter, button)
    await expect(plotter.locator("#question")).to_have_text("Can you see that <b>Ann</b> is down?")
    await press(plotter, yes)
    await says(plotter, "CLEAR")
    await sounds(ann)
    await ann.reload()
    await expect(ann.get_by_text("ended on another screen")).to_be_in_viewport(ratio=1)
    await press(ann, "Yes, start the job: top")
    await expect(ann.locator("#aloft")).to_be_hidden()
    assert aloft(running) == [("<b>Ann</b>", "top")]


async def test_a_question_that_was_left_open_does_not_end_a_job_that_was_started_again(running, screens):
    ann, bo, plotter = screens
    await go_aloft(ann, "top", "Ann")
    for page in (plotter, bo):
        await press(page, "End this job")
    await press(bo, "Yes, end the job")
    await expect(ann.get_by_text("ended on another screen")).to_be_visible()
    await press(ann, "Yes, start the job: top")
    await expect(ann.locator("#aloft")).to_be_hidden()
    async with plotter.expect_response("**/api/end"):
        await press(plotter, "Yes, end the job")
    assert aloft(running) == [("Ann", "top")]


async def test_a_question_that_comes_out_from_under_another_is_dead_for_a_moment(running, screens):
    ann, _, _ = screens
    await go_aloft(ann, "top", "Ann")
    running.hub.submit(Job("b", "arch", "Bo"))
    await press(ann, "End this job")
    await expect(ann.locator("#yes")).to_be_enabled()
    running.hub.submit(Mark("top", False))
    await expect(ann.get_by_text("ended on another screen")).to_be_visible()
    await expect(ann.locator("[disabled]:visible")).to_have_count(0)
    uncover = """async () => {
      document.getElementById('aloft-cancel').click();
      await Promise.resolve();
      return document.getElementById('yes').disabled;
    }"""
    assert await ann.evaluate(uncover)


async def test_a_button_that_was_under_the_banner_is_dead_to_a_second_tap(running, screens):
    ann, _, _ = screens
    await go_aloft(ann, "top", "Ann")
    running.hub.submit(Isolate("main", False))
    await expect(ann.locator("#acknowledge")).to_be_visible()
    await expect(ann.locator("[disabled]:visible")).to_have_count(0)
    tap_above_it = """async () => {
      const down = document.querySelector('#job button'), silence = document.getElementById('silence');
      scrollBy(0, down.getBoundingClientRect().y - silence.getBoundingClientRect().y);
      const box = down.getBoundingClientRect(), at = { clientX: box.x + box.width / 2, clientY: box.y + 20 };
      const hit = document.elementFromPoint(at.clientX, at.clientY);
      hit.dispatchEvent(new MouseEvent('click', { bubbles: true, ...at }));
      return [hit === silence, down.disabled];
    }"""
    assert await ann.evaluate(tap_above_it) == [True, True]


async def test_a_second_place_that_is_pressed_while_the_job_starts_is_no_second_job(running, screens):
    ann, _, _ = screens
    await press(ann, "Going aloft")
    await expect(ann.locator("#aloft-places button:enabled")).to_have_count(2)
    await ann.locator("#aloft-places button").evaluate_all("all => all.forEach(each => each.click())")
    await expect(ann.locator("#aloft")).to_be_hidden()
    await press(ann, "Going aloft")
    assert aloft(running) == [("", "top")]


async def test_a_screen_that_two_people_share_asks_before_it_ends_either_job(running, screens):
    *_, plotter = screens
    await go_aloft(plotter, "top", "Ann")
    await go_aloft(plotter, "arch")
    assert aloft(running) == [("Ann", "top"), ("", "arch")]
    for left in (2, 1):
        await expect(plotter.locator("#job button")).to_have_text(["End this job"] * left)
        await plotter.locator("#job button").first.click()
        await press(plotter, "Yes, end the job")
    await says(plotter, "CLEAR")
    await press(plotter, "Going aloft")
    await expect(plotter.locator("#aloft-failed")).to_be_hidden()
    await expect(plotter.get_by_label("Your name")).to_have_value("Ann")


async def test_jobs_do_not_make_a_plotter_s_drawings_smaller(running, screens):
    *_, plotter = screens
    await says(plotter, "CLEAR")
    before = await plotter.locator("#views").bounding_box()
    for event in (Isolate("main", True), Job("a", "top"), Job("b", "arch")):
        running.hub.submit(event)
    await expect(plotter.locator("#job .row")).to_have_count(2)
    assert await plotter.locator("#views").bounding_box() == before


async def test_a_question_keeps_the_keyboard_and_escape_closes_it(screens):
    *_, page = screens
    await press(page, "Going aloft")
    await expect(page.locator("#aloft button:enabled")).to_have_count(3)
    stops = []
    for key in ["Tab"] * 5 + ["Shift+Tab"] * 2:
        await page.keyboard.press(key)
        stops.append(await page.evaluate("document.activeElement.textContent.slice(-4)"))
    assert stops == [" top", "arch", "", "ncel", " top", "ncel", ""]
    await page.keyboard.press("Escape")
    await expect(page.locator("#aloft")).to_be_hidden()
