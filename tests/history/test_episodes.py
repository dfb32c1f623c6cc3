import csv
import json
import math
import sqlite3

import pytest

from signalk_radsafe.history import room, store
from signalk_radsafe.history.backlog import Backlog
from signalk_radsafe.history.observer import Observer
from signalk_radsafe.history.reader import everything
from signalk_radsafe.history.records import Episode, Happening, Run
from signalk_radsafe.history.store import LOG_FILE, Store
from signalk_radsafe.monitor.events import Answer, Mark
from signalk_radsafe.monitor.sample import sample
from tests.support.timeline import FAR, INSIDE, RADAR, TOP, Timeline, position

SPEC = {"peak_power_w": 2000, "pulse_us": 1.0, "prf_hz": 600, "gain_dbi": 22, "frequency_ghz": 9.41}
EXAMPLE = {"safe_distance": None, "spec": SPEC, "vertical_beamwidth_deg": 25, "antenna_length_m": 0.46}
NOON = 1_780_315_200  # 2026-06-01T12:00:00Z

# The worked example at 0.6 m, in W/m².
STOPPED = 1.2 * 10**2.2 / (4 * math.pi * 0.6**2)
TURNING = 1.2 / (2 * math.pi * 0.6**2 * math.radians(25))


class Logged(Timeline):
    def __init__(self, radar=EXAMPLE, **sections):
        super().__init__(radar, **sections)
        self.backlog = Backlog()
        self.observer = Observer(self.backlog, lambda subject: sample(self.monitor, subject))

    def feed(self, item):
        for change in super().feed(item):
            self.observer.note(change)
        self.observer.tick(self.monitor.t)

    def expose(self, forward, seconds):
        self.radar("standby")
        self.fix(forward)
        self.radar("transmit")
        self.wait(seconds, lambda: (self.radar("transmit"), self.fix(forward)))
        self.radar("standby")

    def episodes(self):
        return [record for record in self.backlog.take(self.t) if isinstance(record, Episode)]


@pytest.mark.parametrize(
    ("limits", "role", "seconds", "limit", "share"),
    [
        ("icnirp", "passenger", 90, 10, 90 / 1800),
        ("fcc", "sensitive", 90, 10, 90 / 1800),
        ("icnirp-1998", "crew", 90, 50, 90 / 360),
        ("iec", "passenger", 900, 10, 1),
    ],
)
def test_the_means_of_the_worked_example(limits, role, seconds, limit, share):
    line = Logged(limits=limits, people={"guest": {"role": role}})
    line.expose(0.6, seconds)
    (episode,) = line.episodes()
    assert (episode.who, episode.radars, episode.duration_s, episode.closest_m) == (
        "guest",
        "main",
        seconds,
        0.6,
    )
    assert episode.peak == pytest.approx(STOPPED / limit)
    assert episode.mean_stopped == pytest.approx(STOPPED / limit * share)
    assert episode.mean_turning == pytest.approx(TURNING / limit * share)


@pytest.mark.parametrize(
    ("role", "frequency_ghz", "local_limit"),
    [("passenger", 9.41, 36.99), ("crew", 9.41, 184.9), ("passenger", 3.05, 40), ("crew", 3.05, 200)],
)
def test_icnirp_s_local_limit_is_a_mean_over_6_minutes(role, frequency_ghz, local_limit):
    radar = EXAMPLE | {"spec": SPEC | {"frequency_ghz": frequency_ghz}, "safe_distance": {"at_10": 1.2}}
    line = Logged(radar, people={"guest": {"role": role}})
    line.expose(0.5 if role == "crew" else 0.7, 90)
    (episode,) = line.episodes()
    density = episode.peak * episode.limit_w_m2
    assert episode.local_stopped == pytest.approx(density / local_limit * 90 / 360, rel=1e-3)
    assert episode.local_turning / episode.local_stopped == pytest.approx(
        episode.mean_turning / episode.mean_stopped
    )


def written(line, folder):
    Store(folder / LOG_FILE).write(Run("a", NOON, line.t), line.episodes())


@pytest.mark.parametrize(
    ("limits", "seconds", "whole_body", "local", "words"),
    [
        ("icnirp", 360, 74, 100, "100% of the 6 min local limit"),
        ("icnirp", 1800, 370, 100, "370% of the 30 min limit"),
        ("icnirp-1998", 360, 370, None, "370% of the 6 min limit"),
    ],
)
def test_the_worse_of_the_two_limits_is_reported(tmp_path, log, limits, seconds, whole_body, local, words):
    line = Logged({}, limits=limits)
    line.expose(3 / math.sqrt(3.7), seconds)  # 37 W/m²
    written(line, tmp_path)
    (entry,) = json.loads(log("--json"))
    assert entry["estimated_mean_stopped_percent"] == whole_body
    assert entry["estimated_local_stopped_percent"] == (local and pytest.approx(local, abs=0.1))
    assert entry["estimated_worst_percent"] == pytest.approx(max(whole_body, local or 0), abs=0.1)
    assert (entry["worst_point_of_zone"], entry["assumed"]) == (False, None)
    assert words in everything(tmp_path / LOG_FILE)[0].estimates()
    assert ("workers in the EU" in log()) == (limits == "icnirp")


def test_a_marked_zone_s_figure_is_said_to_be_nobody_s_dose(tmp_path, log):
    line = Logged({"state": "always"}, zones={"top": {"box": TOP["box"] | {"forward": [-1, 1]}}})
    line.feed(Mark("top", True))
    line.wait(60, lambda: line.fix(FAR))
    written(line, tmp_path)
    (entry,) = everything(tmp_path / LOG_FILE)
    assert (entry.estimated_peak_percent, entry.worst_point_of_zone) == (90_000, True)
    first, *rest = entry.estimates().split(". ")
    assert first == "Nobody's place in the zone is known, so neither is their dose"
    assert "worst point" in rest[0]
    assert "0000%" not in log()


def test_an_estimated_radar_is_logged_as_one_until_the_maker_s_figure_replaces_it(tmp_path, log):
    line = Logged({"safe_distance": None, "model": "HALO24"})
    line.expose(2, 10)
    written(line, tmp_path)
    (entry,) = everything(tmp_path / LOG_FILE)
    assert entry.estimated_peak_percent == pytest.approx(100 * (7.87 / 2) ** 2, rel=0.01)
    assert "cautious estimate" in entry.estimates()
    assert all(words in " ".join(log().split()) for words in ("a peak power of 50 W", "distance to 10 W/m²"))

    line = Logged({"model": "HALO24"})
    line.expose(2, 10)
    (episode,) = line.episodes()
    assert (episode.peak, episode.assumed) == (pytest.approx((3 / 2) ** 2), None)


@pytest.mark.parametrize(("pause", "counted"), [(100, 120), (270, 90), (400, 60)])
def test_entries_within_one_averaging_time_add_up(pause, counted):
    line = Logged(limits="iec")
    line.expose(0.6, 60)
    line.wait(pause)
    line.expose(0.6, 60)
    assert line.episodes()[1].mean_stopped == pytest.approx(STOPPED / 10 * counted / 360)


@pytest.mark.parametrize(("radar", "forward"), [({}, INSIDE), (EXAMPLE, 0.3)])
def test_a_turning_mean_is_not_made_up(radar, forward):
    line = Logged(radar)
    line.expose(forward, 10)
    (episode,) = line.episodes()
    assert episode.mean_turning is None
    assert episode.mean_stopped > 0


def test_figures_that_assume_rotation_give_the_turning_mean():
    line = Logged({"safe_distance": None, "model": "Garmin Fantom 254"}, limits="iec")
    line.expose(0.7, 36)
    (episode,) = line.episodes()
    assert episode.mean_turning == pytest.approx((0.85 / 0.7) ** 2 / 10)
    assert episode.mean_stopped == pytest.approx(episode.mean_turning * 18**2)


def test_a_marked_zone_under_an_unknown_radar_with_its_answer():
    line = Logged({}, zones={"top": {"box": {"forward": [2, 3], "starboard": [-1, 1], "up": [3, 5]}}})
    line.feed(Mark("top", True))
    line.feed(Answer("acknowledged"))
    line.wait(4, lambda: line.fix(FAR))
    episode, answer = line.backlog.take(line.t)
    assert (answer.kind, answer.subject) == ("acknowledged", "top")
    assert (episode.closest_m, episode.peak, episode.uncertain, episode.finished) == (
        2,
        pytest.approx(2.25),
        True,
        False,
    )


def episode(number, who="Ann", start_s=10):
    return Episode(
        number, start_s, who.lower(), who, "top", 10, 1800, "main", 30, 1.5, 4, 0.07, None, finished=True
    )


@pytest.fixture
def log(tmp_path, radsafe):
    return lambda *flags: radsafe("log", "--state-dir", tmp_path, *flags)[1]


def test_the_command_and_its_filters(tmp_path, log):
    assert "There is no log" in log()
    file = Store(tmp_path / LOG_FILE)
    file.write(Run("a", NOON, 100), [episode(1), Happening(2, 15, "acknowledged", "ann", "Stop radar")])
    file.write(Run("b", NOON + 86400, 100), [episode(1, "=cmd()|[/b]")])

    def kinds(*flags):
        return [each["kind"] for each in json.loads(log("--json", *flags))]

    assert kinds() == ["exposure", "acknowledged", "unmonitored", "exposure"]
    assert kinds("--person", "ANN") == ["exposure", "acknowledged"]
    assert kinds("--since", "2026-06-02T00:00+00:00") == ["unmonitored", "exposure"]
    assert kinds("--until", "2026-06-01T12:00:12+00:00") == ["exposure"]
    assert kinds("--since", "2026-05-31", "--until", "2026-06-03")[-1] == "exposure"
    assert "ends before it starts" in log("--since", "2026-06-03", "--until", "2026-06-01")
    assert "'June' is not a time" in log("--until", "June")
    assert kinds("--person", "' OR 1=1 --") == []
    first, _, gap, last = csv.DictReader(log("--csv").splitlines())
    assert (first["start"], first["estimated_peak_percent"]) == ("2026-06-01T12:00:10+00:00", "400.0")
    assert (gap["duration_s"], last["who"]) == ("86300.0", "'=cmd()|[/b]")
    assert all(words in log() for words in ("Estimated peak 400%", "=cmd()|[/b] was at", "not measurements"))


def test_setting_the_clock_corrects_the_run_s_times_and_no_duration(tmp_path, log):
    file = Store(tmp_path / LOG_FILE)
    file.write(Run("a", 0, 50), [episode(1)])
    file.write(Run("a", NOON, 60), [])
    (entry,) = json.loads(log("--json"))
    assert (entry["start"], entry["duration_s"]) == ("2026-06-01T12:00:10+00:00", 30)


def test_the_size_is_capped_and_a_chattering_fault_pushes_out_no_episode(tmp_path, log, monkeypatch):
    monkeypatch.setattr(room, "MOST_BYTES", 200_000)
    file = Store(tmp_path / LOG_FILE)
    file.write(Run("a", NOON, 0), [episode(0)])
    for batch in range(60):
        file.write(
            Run("a", NOON, batch),
            [Happening(batch * 100 + n, 20, "fault", "x", "y" * 60) for n in range(1, 100)],
        )
    assert file.file.stat().st_size <= 200_000
    assert json.loads(log("--json"))[0]["who"] == "Ann"


def test_a_later_release_s_log_is_left_alone(tmp_path, log):
    with sqlite3.connect(tmp_path / LOG_FILE) as database:
        database.execute("PRAGMA user_version = 2")
    before = (tmp_path / LOG_FILE).read_bytes()
    with pytest.raises(store.NewerLog):
        Store(tmp_path / LOG_FILE).write(Run("a", 0, 0), [])
    assert (tmp_path / LOG_FILE).read_bytes() == before
    assert "later release" in log()


def test_a_change_of_limit_starts_a_new_episode():
    line = Logged({"state": "always"}, people={"guest": {"role": "crew"}})
    line.stay(1, 2)
    line.pipeline.reconfigure(line.config.model_copy(update={"people": {}}))
    line.monitor = line.pipeline.monitor
    line.stay(1, 2)
    assert [(each.limit_w_m2, round(each.peak, 1)) for each in line.episodes()] == [(50, 1.8), (10, 9)]


def test_another_radar_s_estimate_does_not_make_light_of_a_dose():
    distant = {"position": position(40), "model": "B&G 4G", "state": "always"}
    line = Timeline(radars={"main": RADAR | {"state": "always"}, "aux": distant})
    line.send({"crew.guest.position": position(INSIDE)})
    assert sample(line.pipeline.monitor, "guest").assumed == ""
