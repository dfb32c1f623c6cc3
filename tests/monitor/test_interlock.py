import pytest

from tests.support.timeline import FAR, INSIDE, NEAR, RADAR, ApiTimeline, position

ON = {"interlock": "always"}


def commands(line):
    waiting = line.monitor.interlock.commands
    return [waiting.popleft().api_id for _ in range(len(waiting))]


def run(line, seconds, forward=INSIDE, **radars):
    line.wait(seconds, lambda: (line.poll(**radars), line.fix(forward)))
    return commands(line)


def test_it_is_off_by_default_and_a_warning_does_not_trip_it():
    assert run(ApiTimeline(), 20, a=2) == run(ApiTimeline(ON), 20, NEAR, a=2) == []


def test_the_second_range_is_commanded_only_once_the_first_is_seen_to_have_stopped():
    line = ApiTimeline(ON)
    assert run(line, 20, navA=2, navB=2) == ["navA"] * 3
    assert run(line, 1, navA=1, navB=2) == []
    assert run(line, 1, navA=1, navB=2) == ["navB"]


def test_the_second_range_is_read_back_too():
    line = ApiTimeline(ON)
    assert run(line, 1, navA=2, navB=2) == ["navA"]
    line.poll(navA=2, navB=2)
    line.wait(0.1)
    line.send({"radars.navA.controls.power": {"value": 1}})
    assert commands(line) == []
    assert run(line, 10, navA=1, navB=1) == []


@pytest.mark.parametrize("before", [{"navA": 1, "navB": 1}, {}], ids=["standby", "unlisted"])
def test_the_first_range_goes_first_even_if_the_second_is_heard_to_start_before_it(before):
    line = ApiTimeline(ON)
    run(line, 3, **before)
    for api_id in ("navB", "navA"):
        line.wait(0.002)
        line.send({f"radars.{api_id}.controls.power": {"value": 2}})
    assert commands(line) == ["navA"]


def test_the_second_range_alone_is_commanded_at_the_next_poll():
    line = ApiTimeline(ON)
    assert [run(line, 1, navA=1, navB=2) for _ in range(2)] == [[], ["navB"]]


def test_the_second_range_is_left_alone_while_the_first_does_not_answer():
    assert run(ApiTimeline(ON), 10, navA={}, navB=2) == []


def test_each_antenna_is_commanded_at_once_and_a_cached_transmit_commands_nothing():
    assert run(ApiTimeline(ON), 1, navA=2, navB=1, aft=2) == ["navA", "aft"]
    line = ApiTimeline(ON)
    line.send({"radars.nav.controls.power": {"value": 2}}, cached=True)
    line.fix(INSIDE)
    assert ("in beam" in line.active["exposure.guest"].message, commands(line)) == (True, [])


def test_it_stops_the_range_that_transmits_and_tells_the_helm_why():
    line = ApiTimeline(ON)
    assert run(line, 1, navA=2, navB=1) == ["navA"]
    assert "interlock.main" not in line.keys, "nothing has been read back yet"
    assert run(line, 30, navA=1, navB=1) == []
    assert line.sounding == {"interlock.main"}
    assert line.active["interlock.main"].message == "Keep a lookout: main radar stopped for guest"
    assert run(line, 30, FAR, navA=1, navB=1) == []
    assert line.keys == {"interlock.main"}
    run(line, 1, FAR, navA=2, navB=1)
    assert line.keys == set()


def test_a_radar_has_two_seconds_to_obey_before_it_is_told_again():
    line = ApiTimeline(ON)
    run(line, 100, FAR, a=2)
    line.stay(INSIDE, 0.2)
    assert [run(line, 1, a=2) for _ in range(4)] == [["a"], ["a"], [], ["a"]]


def test_a_radar_that_goes_on_gets_three_tries_and_a_fault_within_ten_seconds():
    line = ApiTimeline(ON)
    assert run(line, 10, a=2) == ["a"] * 3
    assert "fault.interlock.main" in line.sounding
    assert run(line, 600, a=2) == []
    run(line, 1, a=1)
    assert "fault.interlock.main" not in line.keys


@pytest.mark.parametrize("radars", [{"a": 0}, {"a": 4}, {}, {"a": {"power": 1, "timedIdle": 1}}])
def test_it_never_commands_a_radar_that_is_not_seen_to_transmit(radars):
    line = ApiTimeline(ON)
    run(line, 1, FAR, a=2)
    assert run(line, 11, **radars) == []
    assert "fault.interlock.main" in line.keys


def test_it_leaves_alone_a_range_that_is_off_and_a_radar_that_is_not_responsible():
    aft = RADAR | ON | {"position": position(-30), "state": {"radar_api": "aft"}}
    line = ApiTimeline(radars={"main": RADAR | ON | {"state": {"radar_api": "navA"}}, "aft": aft})
    assert run(line, 1, navA=2, navB=0, aft=2) == ["navA"]


@pytest.mark.parametrize(
    ("speed", "age", "acts"),
    [(0.5, 0, True), (0.52, 0, False), (None, 0, False), (0, 6, False), (-1, 0, False)],
)
def test_stationary_acts_only_on_a_known_speed_under_a_knot(speed, age, acts):
    line = ApiTimeline({"interlock": "stationary"})
    line.send({"navigation.speedOverGround": speed})
    line.wait(age)
    assert run(line, 1, a=2) == ["a"] * acts


def test_it_does_not_fight_the_helm_until_the_zone_has_been_empty():
    line = ApiTimeline(ON)
    assert [run(line, 1, a=power) for power in (2, 1, 2, 1, 2)] == [["a"], [], ["a"], [], []]
    assert run(line, 600, a=2) == []
    assert line.sounding == {"exposure.guest", "fault.interlock.main"}
    run(line, 10, FAR, a=2)
    assert run(line, 1, a=2) == ["a"]


def test_someone_at_another_radar_neither_trips_it_nor_makes_it_give_way():
    aft = RADAR | {"position": position(-30), "state": {"radar_api": "aft"}}
    line = ApiTimeline(radars={"main": RADAR | ON | {"state": {"radar_api": "nav"}}, "aft": aft})
    line.fix(-29, who="rigger")
    line.restart()
    for _ in range(3):
        assert run(line, 10, FAR, nav=2, aft=1) == []
        assert run(line, 1, nav=2, aft=1) == ["nav"]
        run(line, 10, FAR, nav=1, aft=1)
