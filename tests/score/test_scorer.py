"""The scorer itself, on a made-up data set."""

import random

import pytest

from tests.score import dataset, report, watchers
from tests.score.__main__ import main
from tests.score.boat import Boat, Radar
from tests.score.route import Route, Waypoint
from tests.score.scenes import ROWS, Row, Scene
from tests.score.tag import Outages, Tag
from tests.score.tally import Tally, Truth
from tests.score.watchers import Announcement, Level

BALL = Boat((Radar((0, 0, 4), reach_m=2, beamwidth_deg=None),))
NO_ERRORS = [(step / 10, (0, 0, 0)) for step in range(400)]
SCENES = {scene.name: scene for row in ROWS for scene in row.scenes}


def write_track(file, step_s, position):
    rows = [(1.7e18 + n * step_s * 1e9, *position(n * step_s)) for n in range(round(30 / step_s))]
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("timestamp,x,y,z\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))


@pytest.fixture
def folder(tmp_path):
    """Half a minute's straight walk past the anchors, by a tag that reads 0.1 m to one side and 0.2 m high."""
    for recording in dataset.RECORDINGS:
        write_track(tmp_path / recording / "trajectory.csv", 0.125, lambda t: (0.8 * t - 10, 0, 0))
        write_track(tmp_path / recording / "LS.csv", 0.1, lambda t: (0.8 * t - 10, 0.1, 1.2))
    return tmp_path


def in_and_out():
    """At ease for 10 s, in the ball from 13 s to 20 s, and at ease again from 23 s to 33 s."""
    route = Route(1.8, [Waypoint(0, 5, 0, 3, at_ease=True)])
    route.stay(10)
    route.at_ease = False
    route.move(1, (1, 0))
    route.stay(5)
    route.move(1, (5, 0))
    route.at_ease = True
    route.stay(10)
    return route


def tally_of(*announcements):
    return Truth(BALL, in_and_out(), shortest_entry_s=2).tally(
        [Announcement(*each) for each in announcements]
    )


def test_the_data_set_s_layout_is_read(folder):
    data = dataset.read(folder)
    assert [round(walk[-1].t) for walk in data.walks] == [30] * 4
    assert [round(stretch[-1].t) for stretch in data.near_the_anchors] == [15] * 4
    for sample in data.walks[0]:
        assert sample.error == pytest.approx((0, 0.1, 0.2), abs=1e-3)


def test_a_walk_is_cut_where_its_truth_is_unsound(folder):
    truth = folder / dataset.RECORDINGS[0] / "trajectory.csv"
    write_track(truth, 0.125, lambda t: (0.8 * t - 10, 0, 3 if 20 < t < 22 else 0))
    assert [round(walk[-1].t) for walk in dataset.read(folder).walks] == [20, 30, 30, 30]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [(None, "Cannot read"), ("a,b\n1,2\n", "columns timestamp, x, y and z"), ("", "hold no walk")],
)
def test_a_wrong_folder_is_refused_with_the_reason(folder, capsys, content, complaint):
    for file in list(folder.glob("**/LS.csv")):
        file.unlink() if content is None else file.write_text(content)
    with pytest.raises(SystemExit) as stopped:
        main([str(folder)])
    said = capsys.readouterr().err
    assert (stopped.value.code, complaint in said, "zenodo" in said) == (2, True, True)


def test_a_monitor_that_never_alarms_misses_everything():
    tally = tally_of((11, Level.WARNING, True))
    assert (tally.entries, tally.missed, tally.delays_s) == (1, 1, [])


def test_a_monitor_that_always_alarms_misses_nothing_and_is_needless_throughout():
    tally = tally_of((0, Level.ALARM, True))
    assert (tally.missed, tally.delays_s, tally.needless_sounds) == (0, [0], 1)
    assert (tally.needless_share, tally.at_ease_s) == pytest.approx((1, 20), abs=0.1)


@pytest.mark.parametrize(("alarm_at", "late", "missed"), [(14, 0, 0), (20.5, 1, 0), (21.5, 0, 1)])
def test_an_alarm_is_in_time_or_late_or_no_use(alarm_at, late, missed):
    tally = tally_of((alarm_at, Level.ALARM, True), (22, Level.QUIET, False))
    assert (tally.late, tally.missed, tally.unwarned, tally.needless_sounds) == (late, missed, 1, 0)
    assert tally.delays_s == pytest.approx([] if missed else [alarm_at - 13], abs=0.06)


@pytest.mark.parametrize("watcher", [watchers.monitor, watchers.threshold])
def test_with_a_perfect_tag_both_watchers_are_prompt_and_quiet(watcher):
    route = in_and_out()
    tally = Truth(BALL, route, 2).tally(watcher(BALL, Tag().reports(route, NO_ERRORS, random.Random(1))))
    assert (tally.entries, tally.missed, tally.alarms, tally.needless_sounds) == (1, 0, 1, 0)
    assert tally.longest_delay_s <= 0.15


def test_a_tag_reports_as_it_is_worn_and_as_its_link_allows():
    def reports(**tag):
        return Tag(**tag).reports(in_and_out(), NO_ERRORS, random.Random(1))

    assert [len(reports(reports_a_second=rate)) for rate in (10, 2)] == [330, 66]
    assert reports(worn_at_m=(0.9,), reads_low_m=0.5)[0].position == (5, 0, 3.4)
    assert len(reports(outages=Outages(2, (1, 2), delivers_late=False))) < 300
    times = [each.t for each in reports(outages=Outages(2, (1, 2), delivers_late=True))]
    assert (len(times), times == sorted(times), len(set(times)) < 300) == (330, True, True)


@pytest.mark.parametrize("name", SCENES)
def test_every_scene_takes_someone_into_the_beam(folder, name):
    scene, data = SCENES[name], dataset.read(folder)
    routes = (scene.movement.make(scene.boat, data, random.Random(seed))[0] for seed in range(10))
    assert any(Truth(scene.boat, route, scene.shortest_entry_s).entries for route in routes)


def test_a_figure_that_cannot_be_worked_out_meets_no_target():
    assert report.missed_targets(Row("Empty", [], {"delay_95_s": 2}), Tally())


@pytest.mark.parametrize(("reads_low_m", "status"), [(0, 0), (5, 1)], ids=["met", "missed"])
def test_the_exit_status_says_whether_each_target_was_met(folder, capsys, reads_low_m, status):
    scene = Scene("short", tag=Tag(reads_low_m=reads_low_m, reports_a_second=2), people=1)
    assert main([str(folder), "--seeds", "1"], [Row("Short", [scene], {"missed": 0})]) == status
    assert ("MISSED TARGET. Short: missed" in capsys.readouterr().out) == bool(status)
