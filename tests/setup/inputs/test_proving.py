"""An input that the set-up adds shows no safety until it has passed a test that chance cannot."""

import asyncio
import cmath
import json
import math
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.monitor.events import Isolate, Mark
from signalk_radsafe.setup.editing.mends import mended
from signalk_radsafe.setup.inputs import runs
from tests.support.rehearsal import FILE, Rehearsal, as_an_input
from tests.support.timeline import RADAR, TOP, boat

BREAKER, POWERED, SENSOR = "panel.radar", ("radars", "main", "powered"), ("zones", "top", "occupied_when", 0)
EXAMPLES = Path(__file__).parents[3] / "config"


def with_a_breaker(folder, seed=0, period_s=None, **signal):
    """It reports each change at once or, with a period, only at intervals."""
    text = json.dumps(boat({"state": "always", "powered": {"path": BREAKER} | signal}, zones={"top": TOP}))
    rehearsal, state = Rehearsal(folder, seed, text), [0]

    def switch(is_on):
        state[0] = int(is_on)
        if not period_s:
            rehearsal.send(BREAKER, state[0])

    async def repeat():
        await asyncio.sleep(rehearsal.rng.uniform(0, period_s))
        while True:
            rehearsal.send(BREAKER, state[0])
            await asyncio.sleep(period_s)

    rehearsal.device, rehearsal.traffic, rehearsal.stored = switch, [repeat] * bool(period_s), {BREAKER: 0}
    return rehearsal


def test_a_breaker_that_two_radars_name_and_that_has_failed_must_pass_for_both(tmp_path):
    async def try_both(session):
        for radar in ("aft", "main"):
            await runs.test_an_input(("radars", radar, "powered"), session)

    rehearsal, radar = with_a_breaker(tmp_path), RADAR | {"state": "always", "powered": {"path": BREAKER}}
    rehearsal.text = json.dumps({"radars": {"main": radar, "aft": radar}})
    works, rehearsal.device = rehearsal.device, lambda is_on: works(not is_on)
    assert [each.verdict for each in rehearsal.test(*POWERED)] == ["FAIL"]
    rehearsal.device = works
    (finding,) = rehearsal.test("radars", "aft", "powered")
    assert (finding.verdict, "also main radar's breaker" in finding.fix) == ("WARN", True)
    assert not rehearsal.standings()[POWERED].is_trusted
    rehearsal.run(try_both)
    assert rehearsal.standings()[POWERED].is_trusted


def test_until_it_has_passed_a_breaker_can_show_danger_and_never_safety(tmp_path):
    rehearsal = with_a_breaker(tmp_path, needs_proof=True)
    line = rehearsal.monitor()
    line.send({BREAKER: 0})
    assert (line.status.summary, line.active["fault.commission.radars.main"].message[-17:]) == (
        "unknown",
        "is not proved yet",
    )
    line.feed(Mark("top", True))
    assert line.sounding == {"exposure.top"}
    line.feed(Isolate("main", True))
    assert line.sounding == set()
    line.send({BREAKER: 1})
    assert "exposure.top" in line.sounding

    assert [each.verdict for each in rehearsal.test(*POWERED)] == ["PASS"]
    line = rehearsal.monitor()
    line.feed(Mark("top", True))
    for away_s in (1, None):
        line.send({BREAKER: 0})
        assert (line.keys, line.shown()) == (set(), "off")
        line.restart(away_s)
    assert "fault.commission.radars.main" not in {each.key for each in line.history}


def test_a_proof_holds_only_for_the_meaning_that_was_tested_and_one_that_is_lost_is_none(tmp_path):
    rehearsal = with_a_breaker(tmp_path, needs_proof=True)
    rehearsal.test(*POWERED)
    proved = rehearsal.text
    for keys, is_trusted in (('"max_age_s": 90', True), ('"equals": false', False)):
        rehearsal.text = proved.replace('"needs_proof"', f'{keys}, "needs_proof"')
        assert rehearsal.standings()[POWERED].is_trusted == is_trusted
    rehearsal.text = proved
    (tmp_path / "commissioning.json").unlink()
    assert not rehearsal.standings()[POWERED].is_trusted


def test_one_that_was_written_by_hand_is_trusted_as_before(tmp_path):
    line = with_a_breaker(tmp_path).monitor()
    line.send({BREAKER: 0})
    assert (line.status.summary, line.shown()) == ("clear", "off")


@pytest.mark.parametrize("period_s", [None, 2, 10, 30])
def test_a_true_breaker_always_passes(tmp_path, period_s):
    for seed in range(10):
        rehearsal = with_a_breaker(tmp_path, seed, period_s)
        assert [each.verdict for each in rehearsal.test(*POWERED)] == ["PASS"], seed


def test_skipping_proves_nothing_and_nobody_is_asked_to_give_a_radar_power_until_all_are_clear(tmp_path):
    rehearsal = with_a_breaker(tmp_path, needs_proof=True)
    rehearsal.answers["Is everyone clear"] = "no"
    assert [each.verdict for each in rehearsal.test(*POWERED)] == ["SKIP"]
    assert (any("ON." in each for each in rehearsal.asked), rehearsal.standings()[POWERED].is_trusted) == (
        False,
        False,
    )


def test_one_that_follows_late_or_stirs_between_fails(tmp_path):
    late = with_a_breaker(tmp_path)
    late.device = lambda is_on: late.later(12, BREAKER, int(is_on))
    assert "did not change until some time after" in late.test(*POWERED)[0].detail

    restless = with_a_breaker(tmp_path)
    restless.answers_s = 0, 0
    restless.device = lambda on: [
        restless.later(*each) for each in ((0, BREAKER, int(on)), (1, BREAKER, 0), (2, BREAKER, int(on)))
    ]
    assert "changed when nobody was asked" in restless.test(*POWERED)[0].detail


def test_what_is_proposed_in_place_of_a_wrong_breaker_must_pass_a_test_of_its_own(tmp_path):
    rehearsal = with_a_breaker(tmp_path)
    rehearsal.device = lambda is_on: (rehearsal.send(BREAKER, 0), rehearsal.send("panel.other", int(is_on)))
    (finding,) = rehearsal.test(*POWERED)
    rehearsal.apply(finding)
    assert (
        load(FILE, rehearsal.text).radars["main"].powered.path,
        rehearsal.standings()[POWERED].is_trusted,
    ) == (
        "panel.other",
        False,
    )
    rehearsal.test(*POWERED)
    assert rehearsal.standings()[POWERED].is_trusted


@pytest.mark.parametrize(
    "keys", [None, {"latch": True}, {"event": True}, {}], ids=["breaker", "gate", "button", "motion"]
)
def test_a_switch_that_changes_by_itself_seldom_passes_even_at_its_luckiest_pace(tmp_path, keys):
    """Before this, it would have had to follow the search too."""
    sensor = {} if keys is None else {"occupied_when": {"path": BREAKER} | keys}
    text = json.dumps(
        boat(
            {"state": "always"} | ({} if sensor else {"powered": {"path": BREAKER}}),
            zones={"top": TOP | sensor},
        )
    )
    passed = 0
    for seed in range(TRIES := 60):
        rehearsal = Rehearsal(tmp_path, seed, text, wait_s=32)

        async def flap(rehearsal=rehearsal, seed=seed):
            for count in range(seed, seed + 1000):
                rehearsal.send(BREAKER, 1 if keys == {"event": True} else count % 2)
                await asyncio.sleep(rehearsal.rng.expovariate(1 / (8, 12, 20)[seed % 3]))

        rehearsal.traffic = [flap]
        passed += rehearsal.test(*(SENSOR if sensor else POWERED))[0].verdict == "PASS"
    print(passed)
    assert passed <= 0.02 * TRIES


def test_a_radar_that_stirs_ends_a_sensor_s_test_with_a_warning(tmp_path):
    rehearsal = with_a_breaker(tmp_path)
    rehearsal.device = lambda in_use: rehearsal.send("a/gate", "ON" if in_use else "OFF")
    rehearsal.traffic = [lambda: send_later(rehearsal, 50, BREAKER, 1)]
    (finding,) = rehearsal.add("gate")
    assert ("cut short" in finding.detail, rehearsal.warnings[0][:5]) == (True, "STOP.")
    assert not rehearsal.standings()[SENSOR].is_trusted


async def send_later(rehearsal, seconds, *report):
    await asyncio.sleep(seconds)
    rehearsal.send(*report)


def with_a_tag(folder, follows=True):
    """Its system's axes are turned, and its origin is on deck, forward."""
    rehearsal = Rehearsal(folder, text=json.dumps(boat({"state": "always"}, zones=DECKS)))

    def sent(forward, starboard, up):
        level = (complex(forward, -starboard) - 5) * cmath.rect(1, math.pi / 2)
        return {"position": {"x": level.real, "y": level.imag, "z": up - 1}}

    async def report():
        while True:
            at = rehearsal.at if follows and rehearsal.at else (-8, 1, 1)
            rehearsal.send(TAG, sent(*(rehearsal.rng.gauss(each, 0.05) for each in at)))
            await asyncio.sleep(0.5)

    rehearsal.traffic, rehearsal.sent = [report], sent
    return rehearsal


TAG = "dwm/node/4a1f/uplink/location"
DECKS = {
    "cockpit": {"box": {"forward": [-9, -6], "starboard": [-1.6, 1.6], "up": [0.5, 2.5]}},
    "foredeck": {"box": {"forward": [4, 7], "starboard": [-1, 1], "up": [1, 3]}},
}


def test_a_tag_is_placed_as_it_is_added(tmp_path):
    rehearsal = with_a_tag(tmp_path)
    placed, _worn = rehearsal.add("tag")
    assert (placed.verdict, rehearsal.monitor().status.summary) == ("PASS", "unknown")
    rehearsal.apply(placed)
    line = rehearsal.monitor()
    for at, summary in (((-8, 0, 1.7), "clear"), ((0.6, 0, 4), "alarm")):
        line.wait(5, lambda at=at: line.feed(as_an_input(TAG, rehearsal.sent(*at))), 0.5)
        assert line.status.summary == summary


def test_another_tag_than_the_one_that_was_carried_is_not_proved(tmp_path):
    rehearsal = with_a_tag(tmp_path, follows=False)
    (finding,) = rehearsal.add("tag")
    line = rehearsal.monitor()
    line.wait(5, lambda: line.feed(as_an_input(TAG, rehearsal.sent(-8, 1, 1))), 0.5)
    assert (finding.detail, line.status.summary) == ("it did not move", "unknown")


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.yaml")), ids=lambda each: each.stem)
def test_trying_a_mend_changes_nothing_else(file):
    config = load(file)
    assert mended(config, {("name",): "Other"}).model_dump() == config.model_dump() | {"name": "Other"}


def test_an_input_that_is_added_again_does_not_keep_its_earlier_pass(tmp_path):
    def adding():
        rehearsal = Rehearsal(tmp_path)
        rehearsal.device = lambda is_on: rehearsal.send(BREAKER, int(is_on))
        return rehearsal

    first, second = adding(), adding()
    assert [each.verdict for each in first.add("breaker")] == ["PASS"]
    switch = second.device

    def leaves_before_the_test(is_on):
        if second.text == first.text:
            raise asyncio.CancelledError
        switch(is_on)

    second.device = leaves_before_the_test
    with pytest.raises(asyncio.CancelledError):
        second.add("breaker")
    assert second.standings()[POWERED].words.startswith("Not proved yet")
