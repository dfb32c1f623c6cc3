from signalk_radsafe.monitor.events import Answer, Mark
from tests.support.timeline import FAR, INSIDE, RADAR, TOP, ApiTimeline, Timeline

ALWAYS = {"state": "always"}


def test_the_same_file_changes_nothing():
    sections = {"zones": {"top": TOP}, "people": {"lost": {}}}
    line = Timeline(**sections)
    line.radar("transmit")
    line.fix(INSIDE, who="lost")
    line.feed(Mark("top", True))
    line.stay(INSIDE, 11)
    line.feed(Answer("silenced"))
    assert line.reload(**sections) == []
    line.stay(INSIDE, 30)
    assert line.sounding == {"exposure.guest", "exposure.lost", "exposure.top", "fault.tag.lost"}


def test_an_alarm_outlives_a_renamed_radar_and_a_person_struck_off_the_list():
    line = Timeline(ALWAYS, people={"guest": {}, "ashore": {}})
    line.stay(INSIDE, 11)
    line.reload(radars={"renamed": RADAR | ALWAYS})
    assert line.keys == {"exposure.guest"}
    line.stay(FAR, 4)
    assert line.keys == set()


def test_an_id_may_pass_from_a_zone_to_a_person_and_back():
    line = Timeline(ALWAYS, zones={"guest": TOP})
    line.feed(Mark("guest", True))
    line.reload(ALWAYS, people={"guest": {}})
    line.fix(INSIDE)
    assert line.keys == {"exposure.guest", "fault.zone.guest"}
    line.reload(ALWAYS, zones={"guest": TOP})
    assert line.active["exposure.guest"].message == "Stop radar: someone in beam at guest"
    line.feed(Mark("guest", False))
    assert line.keys == {"exposure.guest-tag"}


def test_a_reload_does_not_delay_a_clear():
    line = Timeline(ALWAYS)
    line.fix(INSIDE)
    line.stay(FAR, 2)
    line.reload(ALWAYS)
    line.stay(FAR, 1)
    assert line.keys == set()


def test_a_reload_forgets_neither_a_dead_sensor_nor_a_breaker_that_lies():
    radar = {"state": {"radar_api": "auto"}, "powered": {"path": "breaker"}}
    zones = {"top": TOP | {"occupied_when": {"path": "motion", "max_age_s": 10}}}
    line = ApiTimeline(radar, zones=zones)
    line.send({"motion": False})
    line.wait(50, lambda: (line.send({"breaker": False}), line.poll(a=2), line.fix(INSIDE)))
    assert line.keys == {"exposure.guest", "fault.radar.main", "fault.sensor.top"}
    assert line.reload(radar, zones=zones) == []
