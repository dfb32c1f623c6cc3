"""Phones and trackers that go wrong, beside a boat at rest."""

import json
import math

import pytest

from signalk_radsafe.intake.messages import MqttMessage
from signalk_radsafe.monitor.events import Dismiss
from signalk_radsafe.recording.redact import Redactor
from tests.support.timeline import Timeline, position

ALARM, FAULT = "exposure.guest", "fault.tag.guest"
SOURCES = {
    "signalk": {"context": "phones.a", "path": "navigation.position"},
    "owntracks": {"topic": "owntracks/a/b", "format": "owntracks"},
}


def north(metres):
    return {"latitude": 50.31234 + metres / 111_195, "longitude": -4.15678}


class Harbour(Timeline):
    def __init__(self, kind):
        people = {"guest": {"position": SOURCES[kind], "lost_after_s": 300}}
        super().__init__({"state": "always"}, people=people, gnss_antenna=position(-6))
        self.kind, self.receivers, self.compasses = kind, {"gps": 0}, {"compass": 0}

    def lie(self, seconds):
        def boat():
            for source, heading in self.compasses.items():
                self.send({"navigation.headingTrue": heading}, **{"$source": source})
            for source, metres in self.receivers.items():
                self.send(
                    {"navigation.position": north(metres + 0.1 * math.sin(self.t))}, **{"$source": source}
                )

        self.wait(seconds, boat)

    def report(self, place, accuracy=None, **more):
        if self.kind == "signalk":
            return self.send({"navigation.position": place | {"accuracy": accuracy}}, context="phones.a")
        location = {"_type": "location", "lat": place["latitude"], "lon": place["longitude"], "acc": accuracy}
        return self.mqtt("owntracks/a/b", location | more)

    def phone(self, metres, reports=3, wander=1, **more):
        for _ in range(reports):
            self.lie(30)
            self.report(north(metres + wander * math.sin(self.t)), **more)


@pytest.fixture(params=SOURCES)
def line(request):
    return Harbour(request.param)


def test_a_phone_alarms_aboard_and_clears_ashore(line):
    line.phone(6)
    assert line.keys == {ALARM}
    line.phone(200)
    assert line.keys == set()


def test_an_old_fix_sent_again_as_new_clears_nothing_and_stays_dismissed(line):
    line.phone(6, 1, wander=0)
    line.phone(900, 12, wander=0)
    assert line.states(ALARM) == ["alarm"]
    assert line.active[FAULT].message == "Check on guest: tag repeats an old position"
    line.feed(Dismiss("guest"))
    line.phone(6, wander=0)
    assert line.keys == set()
    line.phone(6, 1)
    assert line.keys == {ALARM}


def test_fixes_from_before_they_came_aboard_clear_nothing(line):
    for metres in (300, 200, 100, 6, 300, 200, 100):
        line.phone(metres, 1, wander=0)
    assert line.states(ALARM) == ["alarm"]


def test_owntracks_fixes_whose_time_stands_still_clear_nothing():
    line = Harbour("owntracks")
    line.phone(6, 1, tst=1_780_000_000)
    line.phone(200, 5, tst=1_780_000_000)
    assert line.keys == {ALARM}


def test_a_run_of_old_owntracks_fixes_clears_nothing_until_it_shows_a_clock_put_back():
    line = Harbour("owntracks")
    line.phone(6, 1, tst=1_780_000_000)
    for reports in (10, 20):
        assert ALARM in line.keys
        for _ in range(reports):
            line.phone(200, 1, tst=1_779_990_000 + line.t)
    assert line.keys == set()


def meshtastic(place, bits):
    cell = 2 ** (32 - bits)
    return {axis: (round(degrees * 1e7) // cell * cell + cell // 2) * 1e-7 for axis, degrees in place.items()}


@pytest.mark.parametrize(
    "coarsen",
    [
        lambda place: meshtastic(place, 13),
        lambda place: {axis: round(each, 2) for axis, each in place.items()},
    ],
    ids=["meshtastic", "two decimals"],
)
def test_coarsened_fixes_clear_nothing_as_the_boat_passes_from_cell_to_cell(line, coarsen):
    line.phone(6)
    for metres in range(6000, 72_000, 6000):
        line.receivers = {"gps": metres}
        line.lie(30)
        line.report(coarsen(north(metres + 6)))
    assert line.states(ALARM) == ["alarm"]
    assert "coarse" in line.active[FAULT].message


def test_a_fix_coarsened_by_less_is_as_wide_as_its_cell(line):
    line.lie(1)
    line.report(meshtastic(north(6), 18))
    assert line.keys == {ALARM}


def test_a_fix_from_a_mobile_mast_neither_raises_nor_clears(line):
    line.phone(1500)
    line.phone(1400, 1, accuracy=2200)
    line.phone(1500)
    assert line.history == []
    line.phone(6)
    line.phone(9000, accuracy=2200)
    assert line.keys == {ALARM}


@pytest.mark.parametrize("late_s", [2, 60])
def test_without_the_boat_s_position_the_fault_says_so_and_the_fix_is_placed_when_it_comes(line, late_s):
    line.report(north(6))
    line.wait(late_s)
    assert [each.message for each in line.history] == ["Check the boat's GPS: cannot place guest"] * (
        late_s > 10
    )
    line.lie(1)
    assert line.keys == {ALARM}


def test_a_boat_that_loses_its_position_is_never_a_lost_tag(line):
    line.phone(6)
    line.receivers = {}
    line.phone(200, 15)
    assert line.sounding == {ALARM, FAULT}
    assert all("boat" in each.message for each in line.history if each.key == FAULT)


@pytest.mark.parametrize("receivers", [{"good": 0, "bad": 400}, {"bad": 400, "good": 0}])
def test_of_two_receivers_that_disagree_the_dangerous_one_counts_and_a_fault_names_both(line, receivers):
    line.receivers = receivers
    line.phone(6, 6)
    assert line.states(ALARM) == ["alarm"]
    assert line.active["fault.position"].message == "Check boat GPS: bad and good disagree"
    line.phone(-200)
    assert line.keys == {"fault.position"}
    line.receivers = {"good": 0}
    line.phone(-200, 2)
    assert line.keys == set()


def test_two_receivers_at_either_end_of_the_boat_are_no_fault_and_no_speed(line):
    line.receivers = {"stern": 0, "bow": 11}
    line.phone(60)
    assert line.history == []
    assert line.status.people["guest"].uncertainty_m < 9


def test_receivers_that_disagree_are_no_fault_while_nobody_is_placed_by_them(line):
    line.receivers = {"good": 0, "bad": 400}
    line.lie(60)
    assert line.history == []


def test_of_two_compasses_the_dangerous_one_counts(line):
    line.compasses = {"good": 0, "bad": math.pi}
    line.phone(12, 1, wander=0)
    assert line.keys == {ALARM}


def test_owntracks_other_types_are_no_fix_and_a_recording_keeps_only_what_is_read():
    line = Harbour("owntracks")
    line.phone(6, _type="waypoint")
    line.mqtt("owntracks/a/b", {"_type": "lwt", "tst": 1})
    assert line.history == []
    read = {"_type": "location", "lat": 50.1, "lon": -4.5, "acc": 12, "tst": 1_780_000_000}
    message = MqttMessage("owntracks/a/b", json.dumps(read | {"SSID": "home"}))
    assert json.loads(Redactor(line.pipeline.mqtt.topics[message.topic]).redact(message).payload) == read
