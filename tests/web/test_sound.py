"""When the page sounds and keeps its screen on. Its clock is the test's."""

import pytest
from playwright.async_api import expect

from signalk_radsafe.monitor.events import Answer, Isolate, Job, Mark, Trouble
from tests.support.browser import COUNT_TONES, PHONE, chromium, in_view
from tests.support.inprocess import Running
from tests.support.processes import eventually
from tests.support.timeline import TOP

WATCH_THE_LOCK = """
window.locks = [];
WakeLock.prototype.request = async () => {
  const lock = { released: false, release() { this.released = true; this.onrelease(); } };
  locks.push(lock);
  return lock;
};
"""


@pytest.fixture
async def page():
    async with chromium() as browser:
        page, errors = await browser.new_page(viewport=PHONE), []
        page.on("pageerror", lambda error: errors.append(error))
        await page.add_init_script(COUNT_TONES + WATCH_THE_LOCK)
        await page.clock.install()
        yield page
        assert errors == []


@pytest.fixture
async def running(tmp_path):
    async with Running(tmp_path, zones={"top": TOP}) as running:
        await eventually(lambda: "fault.signalk" in running.active)
        running.hub.submit(Trouble("signalk"))
        yield running


async def tones_in(page, seconds):
    before = await page.evaluate("tones")
    await page.clock.run_for(seconds * 1000)
    return await page.evaluate("tones") - before


@pytest.mark.parametrize(
    ("events", "summary", "sounds"),
    [
        ([], "CLEAR", False),
        ([Isolate("main", True), Mark("top", True)], "CAUTION", True),
        ([Mark("top", True), Answer("acknowledged", None)], "ALARM", True),
    ],
    ids=["nobody at risk", "a job", "an acknowledged alarm"],
)
async def test_losing_the_monitor_sounds_only_if_someone_depends_on_it(
    page, running, events, summary, sounds
):
    for event in events:
        running.hub.submit(event)
    await page.goto(running.url)
    await expect(page.locator("#summary")).to_have_text(summary)
    await page.locator("#summary").click()
    await expect(page.locator("#sound")).to_be_hidden()
    assert await page.evaluate("[tones, locks.length]") == [0, 1]
    await page.route("**/api/status", lambda route: route.abort())
    await expect(page.locator("#summary")).to_have_text("NO CONNECTION")
    assert bool(await tones_in(page, 5)) == sounds
    if not sounds:
        return
    for button, quiet_s in (("Silence 30 s", 30), ("Acknowledge", 360)):
        await page.get_by_role("button", name=button).click()
        assert await tones_in(page, quiet_s - 20) == 0
        assert await tones_in(page, 21) > 0


async def test_the_screen_is_held_on_again_after_the_phone_lets_go_and_freed_after_the_job(page, running):
    await page.goto(running.url)
    await page.get_by_role("button", name="Going aloft").click()
    await page.get_by_role("button", name="Yes, start the job").click()
    await expect(page.locator("#summary")).to_have_text("CAUTION")
    await page.evaluate("locks[0].release()")
    await eventually(lambda: page.evaluate("locks.length === 2 && !locks[1].released"))
    await page.get_by_role("button", name="I'm down").click()
    await expect(page.locator("#summary")).to_have_text("CLEAR")
    await page.clock.fast_forward(31_000)
    await eventually(lambda: page.evaluate("locks.every(each => each.released)"))


async def test_a_browser_with_no_sound_at_all_says_so(page, running):
    await page.add_init_script("delete window.AudioContext")
    await page.goto(running.url)
    await page.locator("#summary").click()
    await expect(page.locator("#sound")).to_have_text("This browser cannot make a sound.")
    await expect(page.locator("#sound")).to_be_in_viewport(ratio=1)


async def test_a_confirmation_that_is_lost_leaves_the_question_up_and_says_so(page, running):
    await page.goto(running.url)
    await page.route("**/api/aloft", lambda route: route.abort(), times=1)
    await page.get_by_role("button", name="Going aloft").click()
    await page.get_by_role("button", name="Yes, start the job").click()
    await expect(page.get_by_text("The job has NOT started")).to_be_in_viewport(ratio=1)
    await page.route("**/api/status", lambda route: route.abort())
    await expect(page.locator("#summary")).to_have_text("NO CONNECTION")
    assert await tones_in(page, 5)
    await page.unroute_all()
    await page.get_by_role("button", name="Yes, start the job").click()
    await expect(page.locator("#aloft")).to_be_hidden()
    assert "standby.top" in running.active


async def test_a_button_that_appears_or_moves_is_dead_for_a_moment(page, running):
    await page.goto(running.url)
    await expect(page.get_by_role("button", name="Going aloft")).to_be_enabled()
    await page.evaluate("""() => new MutationObserver(() => {
      const buttons = [...document.querySelectorAll('#acknowledge, #job button, #going-aloft')];
      if (buttons.length === 3) window.atFirst ??= buttons.map(each => each.disabled);
    }).observe(document.body, { childList: true, subtree: true })""")
    running.hub.submit(Job("a", "top"))
    await expect(page.get_by_role("button", name="End this job")).to_be_enabled()
    assert await page.evaluate("atFirst") == [True] * 3


async def start_a_job(page, running):
    await page.goto(running.url)
    await page.get_by_role("button", name="Going aloft").click()
    await page.get_by_role("button", name="Yes, start the job").first.click()


async def test_a_lost_confirmation_is_not_hidden_by_someone_else_s_job_or_by_an_alarm(page, tmp_path):
    async with Running(tmp_path, zones={"top": TOP, "arch": TOP}) as running:
        await page.route("**/api/aloft", lambda route: route.abort(), times=1)
        await start_a_job(page, running)
        failure = page.get_by_text("The job has NOT started")
        await expect(failure).to_be_visible()
        running.hub.submit(Mark("arch", True))
        await expect(page.locator("#summary")).to_have_text("ALARM")
        await in_view(page, ["Acknowledge"])
        running.hub.submit(Isolate("main", True))
        await expect(failure).to_be_visible()
        await expect(page.locator("#aloft-heading")).to_have_text("The radar is said to be switched off")
        await page.get_by_role("button", name="Yes, start the job: top").click()
        await expect(page.locator("#aloft")).to_be_hidden()
        assert "standby.top" in running.active


@pytest.mark.parametrize("elsewhere", [True, False])
async def test_a_page_tells_of_its_job_s_end_only_if_another_ended_it(page, running, elsewhere):
    await start_a_job(page, running)
    await expect(page.locator("#aloft")).to_be_hidden()
    await page.reload()
    await page.locator("#summary").click()
    await expect(page.locator("#sound")).to_be_hidden()
    if elsewhere:
        running.hub.submit(Mark("top", False))
        await expect(page.get_by_text("ended on another screen")).to_be_in_viewport(ratio=1)
    else:
        await page.get_by_role("button", name="I'm down").click(trial=True)
        await page.evaluate(
            "document.querySelector('#job button').click(); page.act('silence', {occurrences: []})"
        )
        await expect(page.locator("#summary")).to_have_text("CLEAR")
        await expect(page.locator("#aloft")).to_be_hidden()
    await page.clock.run_for(2000)
    assert bool(await page.evaluate("tones")) == elsewhere


@pytest.mark.parametrize("monitor", ["this version", "0.2"])
async def test_a_job_is_remembered_through_a_reload_while_the_monitor_is_lost(page, running, monitor):
    for event in (Isolate("main", True), Mark("top", True)):
        running.hub.submit(event)
    if monitor == "0.2":
        status = await (await page.request.get(f"{running.url}/api/status")).json()
        status["words"] = status.pop("isolations")
        del status["someone_at_risk"], status["jobs"], status["before_a_job"]
        await page.route("**/api/status", lambda route: route.fulfill(json=status))
    await page.goto(running.url)
    await expect(page.get_by_role("button", name="Withdraw")).to_be_visible()
    await page.route("**/api/status", lambda route: route.abort())
    await page.reload()
    await page.locator("#summary").click()
    await expect(page.locator("#sound")).to_be_hidden()
    assert await tones_in(page, 5)
    assert await page.evaluate("locks.length") == 1


async def test_an_answer_that_is_refused_quiets_this_page_for_that_alarm_alone(page, running):
    running.hub.submit(Mark("top", True))
    await page.route("**/api/acknowledge", lambda route: route.fulfill(status=403, json={"error": "Log in."}))
    await page.goto(running.url)
    await page.get_by_role("button", name="Acknowledge").click()
    await expect(page.locator("#toast")).to_have_text("Log in.")
    assert await tones_in(page, 2) == 0
    before = await page.evaluate("tones")
    for occupied in (False, True):
        running.hub.submit(Mark("top", occupied))
    await eventually(lambda: page.evaluate(f"tones > {before}"))


async def test_an_alarm_closes_a_question_that_would_cover_it(page, running):
    await page.goto(running.url)
    await page.get_by_role("button", name="I have switched the radar off").click()
    await expect(page.locator("#confirm")).to_be_visible()
    running.hub.submit(Mark("top", True))
    await expect(page.locator("#confirm")).to_be_hidden()


async def test_the_question_comes_back_after_a_gap_in_the_network(page, running):
    await page.goto(running.url)
    await page.get_by_role("button", name="Going aloft").click()
    await page.route("**/api/status", lambda route: route.abort())
    await expect(page.locator("#aloft")).to_be_hidden()
    await page.unroute_all()
    await expect(page.locator("#aloft")).to_be_visible()


async def test_a_job_can_be_done_with_a_monitor_of_version_0_3(page, running):
    async def as_it_was(route):
        status = await (await route.fetch()).json()
        down = {"label": "I'm down", "action": "down", "body": {"zone": "top"}}
        status["job"] = {"title": "Someone is at top", "buttons": [down]} if status.pop("jobs") else None
        await route.fulfill(json=status)

    await page.route("**/api/status", as_it_was)
    await page.route(
        "**/api/aloft", lambda route: route.continue_(post_data={"zone": "top", "switched_off": ["main"]})
    )
    await start_a_job(page, running)
    await page.get_by_role("button", name="I'm down").click()
    await expect(page.locator("#summary")).to_have_text("CLEAR")
    await expect(page.locator("#aloft")).to_be_hidden()
    await page.unroute_all(behavior="ignoreErrors")


async def test_answers_that_come_late_do_not_lose_the_connection(page, running):
    """The page's clock stands still, and each answer is handed over 1.1 s after it was asked for."""
    status = await (await page.request.get(f"{running.url}/api/status")).text()
    await page.add_init_script(
        f"window.throughTheServer = (route, body, done) => setTimeout(() => done(200, {status}), 1100)"
    )
    await page.goto(running.url)
    await expect(page.locator("#summary")).to_have_text("CLEAR")
    await page.clock.pause_at(await page.evaluate("Date.now() / 1000 + 30"))
    await page.clock.run_for(5000)
    await page.evaluate("window.seen = new Set(); page.listeners.push(() => seen.add(page.online))")
    await page.clock.run_for(20_000)
    assert await page.evaluate("[...seen]") == [True]


@pytest.mark.parametrize("cure", ["suspend", "a new context", None])
async def test_sound_whose_clock_stands_still_is_mended_or_owned_up_to(page, running, cure):
    await page.add_init_script(f"""
      const cure = "{cure}";
      window.stalled = false;
      window.AudioContext = class extends AudioContext {{
        constructor() {{ super(); if (cure === 'a new context') stalled = false; }}
        get currentTime() {{ return stalled ? 1 : super.currentTime; }}
        suspend() {{ if (cure === 'suspend') stalled = false; return super.suspend(); }}
      }};
    """)
    await page.goto(running.url)
    await page.locator("#summary").click()
    await expect(page.locator("#sound")).to_be_hidden()
    await page.evaluate("stalled = true")
    if cure:
        await eventually(lambda: page.evaluate("!stalled && page.speaker.works()"))
    else:
        await expect(page.locator("#sound")).to_contain_text("cannot sound")


async def test_a_wake_lock_that_was_refused_is_asked_for_again_at_the_next_touch(page, running):
    await page.add_init_script("""
      const give = WakeLock.prototype.request;
      window.asked = 0;
      WakeLock.prototype.request = () => asked++ ? give() : Promise.reject(new Error());
    """)
    await page.goto(running.url)
    for asked in (1, 2):
        await page.locator("#summary").click()
        assert await page.evaluate("[asked, locks.length]") == [asked, asked - 1]
