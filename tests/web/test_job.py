""" "Going aloft" and "I'm down", as the page offers them and as the monitor takes them."""

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Isolate, Job, Mark
from signalk_radsafe.runtime.buttons import actions
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.web.job import before_a_job, jobs
from signalk_radsafe.web.view import view
from tests.support.timeline import (
    FAR,
    INSIDE,
    RADAR,
    STATE,
    TOP,
    ApiTimeline,
    Timeline,
    boat,
    message,
    position,
)

ALWAYS, BREAKER = {"state": "always"}, {"state": "always", "powered": {"path": "breaker"}}
DECK = {"box": {"forward": [8, 10], "starboard": [-1, 1], "up": [0, 2]}}
ZONES = {"deck": DECK, "top": TOP}


class Helm:
    def __init__(self, radar=None, **sections):
        self.hub = Hub(Config.model_validate(boat(radar, **{"zones": ZONES} | sections)))
        self.changes = []
        self.hub.listen("test", self.changes.append)

    def send(self, values):
        self.hub.submit(SignalKMessage(message(values)))

    @property
    def shown(self):
        return view(self.hub.config, self.hub.status(), "run")

    @property
    def keys(self):
        return {each.key for each in self.hub.active()}

    def press(self, button):
        return actions(self.hub)[button["action"]](button["body"])

    def go_aloft(self, index=0, who="Ann"):
        button = self.shown["before_a_job"]["buttons"][index]
        return self.press(button | {"body": button["body"] | {"job": who, "who": who}})

    def come_down(self, index=0):
        return self.press(self.shown["jobs"][index]["own"])


@pytest.mark.parametrize(
    "radar", [ALWAYS, BREAKER, None], ids=["no report", "silent breaker", "silent state"]
)
def test_where_nothing_reports_one_confirmation_does_both_and_nothing_sounds(radar):
    helm = Helm(radar)
    asked = helm.shown["before_a_job"]
    assert asked["heading"] == "Have you switched the radar off at the breaker?"
    assert (asked["where"], len(asked["buttons"])) == ("The job is at top.", 1)
    assert helm.go_aloft() is None
    assert (helm.keys, helm.shown["remedies"]) == ({"standby.top"}, [])
    assert helm.shown["someone_at_risk"]
    assert helm.come_down() is None
    assert (helm.keys, helm.shown["isolations"], helm.shown["someone_at_risk"]) == (set(), [], False)
    assert not any(each.audible for each in helm.changes)
    assert "no longer" not in helm.shown["radars"][0]["why"]


def test_where_a_breaker_reports_the_page_says_when_it_is_off_and_takes_nobody_s_word():
    helm = Helm(BREAKER)
    helm.send({"breaker": True})
    (radar,) = helm.shown["radars"]
    assert (radar["why"], radar["button"]) == ("Its power is on, so it counts as transmitting.", None)
    assert (helm.shown["before_a_job"]["heading"], helm.shown["before_a_job"]["ready"]) == (
        "Switch the radar off first",
        False,
    )
    helm.send({"breaker": False})
    assert (helm.shown["before_a_job"]["heading"], helm.shown["before_a_job"]["ready"]) == (
        "The radar is off",
        True,
    )
    helm.go_aloft()
    assert (helm.keys, helm.shown["isolations"], helm.shown["someone_at_risk"]) == ({"standby.top"}, [], True)
    helm.send({"breaker": True})
    assert helm.keys == {"exposure.top"}


@pytest.mark.parametrize(
    ("state", "heading", "key"),
    [
        ("transmit", "Switch the radar off first", "exposure.top"),
        ("standby", "Switch the radar off first", "standby.top"),
    ],
)
def test_a_job_can_always_be_started_and_the_monitor_then_says_what_is_so(state, heading, key):
    helm = Helm()
    helm.send({STATE: state})
    assert helm.shown["before_a_job"]["heading"] == heading
    helm.go_aloft()
    assert (helm.keys, helm.shown["isolations"]) == ({key}, [])


def test_a_radar_that_still_reports_after_its_breaker_is_off_is_not_yet_shown_as_off():
    line = ApiTimeline({"powered": {"path": "breaker"}}, zones=ZONES)
    line.wait(10, lambda: (line.send({"breaker": True}), line.poll(a=2)))
    line.wait(10, lambda: (line.send({"breaker": False}), line.poll(a=2)))
    assert before_a_job(line.status)["heading"] == "Wait for the radar to stop"
    line.wait(70, lambda: (line.send({"breaker": False}), line.poll(a=0)))
    assert before_a_job(line.status)["heading"] == "The radar is off"


def test_a_radar_that_comes_to_life_under_the_question_is_refused_and_the_zone_is_still_marked():
    helm = Helm(BREAKER)
    (button,) = helm.shown["before_a_job"]["buttons"]
    helm.send({"breaker": True})
    assert "It is not off" in helm.press(button)
    assert helm.keys == {"exposure.top"}


def test_the_owner_speaks_only_for_the_radars_that_the_question_names():
    helm = Helm(radars={"fore": RADAR | BREAKER, "aft": RADAR | ALWAYS})
    helm.send({"breaker": True})
    assert helm.shown["before_a_job"]["buttons"][0]["body"]["switched_off"] == []
    helm.send({"breaker": False})
    assert helm.shown["before_a_job"]["heading"] == "Have you switched aft radar off at the breaker?"
    helm.go_aloft()
    assert [each["button"]["body"]["radar"] for each in helm.shown["isolations"]] == ["aft"]


def test_it_asks_for_the_radar_to_be_off_even_if_no_zone_is_in_the_beam():
    for zones, offered in (({"deck": DECK}, 1), ({}, 0)):
        asked = Helm(ALWAYS, zones=zones).shown["before_a_job"]
        assert ("at the breaker?" in asked["heading"], len(asked["buttons"])) == (True, offered)


def test_only_places_that_a_beam_reaches_or_that_are_keep_out_are_offered():
    helm = Helm(ALWAYS, zones=ZONES | {"mast": DECK | {"keep_out": True}})
    assert [each["body"]["zone"] for each in helm.shown["before_a_job"]["buttons"]] == ["top", "mast"]


def test_one_person_coming_down_leaves_the_other_s_mark_and_the_radar_said_off():
    helm = Helm(ALWAYS, zones=ZONES | {"arch": TOP})
    helm.go_aloft()
    helm.hub.submit(Mark("arch", True))
    helm.come_down()
    assert helm.keys == {"standby.arch"}
    helm.press(*helm.shown["remedies"])
    assert (helm.keys, helm.shown["isolations"]) == (set(), [])


@pytest.mark.parametrize("section", ["zones", "isolations"])
def test_a_question_names_those_at_risk_and_its_answer_does_not_cover_a_later_job(section):
    helm = Helm(ALWAYS)

    def button():
        row = helm.shown[section][0]
        return row.get("clear") or row["button"]

    helm.go_aloft()
    earlier = button()
    helm.go_aloft(who="Bo")
    assert "just started a job" in helm.press(earlier)
    assert (helm.keys, len(helm.shown["jobs"])) == ({"standby.top"}, 2)
    assert "Ann is at top and Bo is at top" in button()["confirm"]["detail"]
    assert helm.press(button()) is None
    assert helm.keys == ({"exposure.top"} if section == "isolations" else set())


def test_a_marked_zone_is_no_green_clear_with_the_breaker_off():
    helm = Helm(BREAKER)
    helm.hub.submit(Isolate("main", True))
    helm.hub.submit(Isolate("main", False))
    helm.send({"breaker": False})
    helm.hub.submit(Mark("top", True))
    shown = helm.shown
    assert (shown["summary"], shown["headline"]) == ("caution", "Leave the radar off: someone at top")
    assert shown["radars"][0]["why"] == "Its power is off."


def test_the_page_says_for_how_long_each_has_been_up():
    line = Timeline(ALWAYS, zones=ZONES)
    line.feed(Job("a", "top", "Ann"))
    line.wait(3900)
    line.feed(Job("b", "top"))
    assert [(each["title"], each["detail"]) for each in jobs(line.status)] == [
        ("Ann is at top", "For 1 h 5 min."),
        ("Someone is at top", "For under a minute."),
    ]


@pytest.mark.parametrize(("forward", "still_said_off"), [(INSIDE, True), (FAR, False)])
def test_coming_down_raises_no_alarm_for_a_tag_that_is_still_there(forward, still_said_off):
    helm = Helm(ALWAYS)
    helm.go_aloft()
    helm.send({"crew.guest.position": position(forward)})
    assert helm.come_down() is None
    assert bool(helm.shown["isolations"]) == still_said_off
    assert not any(each.audible for each in helm.changes)


def test_a_sensor_that_still_shows_someone_outranks_i_m_down():
    helm = Helm(ALWAYS, zones={"top": TOP | {"occupied_when": [{"path": "motion"}]}})
    helm.go_aloft()
    helm.send({"motion": True})
    assert "a sensor still shows someone" in helm.come_down()
    assert helm.keys == {"standby.top"}


@pytest.mark.parametrize(
    "body",
    [
        {},
        {"zone": "nowhere"},
        *({"zone": "top"} | each for each in ({"switched_off": "main"}, {"who": 1}, {"job": "x" * 129})),
    ],
)
def test_a_bad_request_changes_nothing(body):
    helm = Helm(ALWAYS)
    assert helm.press({"action": "aloft", "body": {"switched_off": ["main"]} | body})
    assert (helm.keys, helm.shown["isolations"]) == (set(), [])


def test_a_radar_that_is_already_said_off_is_not_asked_about_again():
    helm = Helm(ALWAYS)
    helm.hub.submit(Isolate("main", True))
    assert helm.shown["before_a_job"]["heading"] == "The radar is said to be switched off"


def test_a_sensor_that_loses_its_power_with_the_radar_raises_no_alarm_but_one_that_shows_transmit_does():
    line = Timeline(zones=ZONES)
    line.radar(False)
    (button,) = before_a_job(line.status)["buttons"]
    assert button["body"]["switched_off"] == ["main"]
    assert "may not notice" in before_a_job(line.status)["detail"]
    line.feed(Isolate("main", True))
    line.feed(Mark("top", True))
    line.wait(600)
    assert line.keys == {"standby.top"}
    line.radar(True)
    assert line.sounding == {"exposure.top"}


def test_a_radar_that_goes_on_reporting_standby_is_never_shown_as_off():
    line = Timeline({"powered": {"path": "breaker"}}, zones=ZONES)
    line.wait(600, lambda: line.send({"breaker": False, STATE: "standby"}))
    assert not before_a_job(line.status)["ready"]


def test_a_radar_in_standby_is_named_before_one_that_nothing_reports():
    helm = Helm(radars={"fore": RADAR, "aft": RADAR | ALWAYS})
    helm.send({STATE: "standby"})
    asked = helm.shown["before_a_job"]
    assert (asked["heading"], asked["buttons"][0]["label"]) == (
        "Switch fore radar off first",
        "Someone is there already",
    )


def test_coming_down_raises_no_alarm_for_a_tag_at_one_radar_while_another_transmits():
    distant = RADAR | {"position": position(-40)}
    helm = Helm(radars={"fore": RADAR | ALWAYS, "aft": distant})
    helm.hub.submit(Isolate("fore", True))
    helm.hub.submit(Job("a", "top"))
    helm.send({STATE: "transmit", "crew.guest.position": position(INSIDE)})
    helm.come_down()
    assert helm.keys == {"standby.guest"}
