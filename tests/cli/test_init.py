import io
import itertools

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.setup.first_file.interview import MOUNTS, TYPES
from signalk_radsafe.setup.first_file.questions import figure
from tests.support.processes import free_port
from tests.support.timeline import Timeline

FLAGS = "--yes --type motor --length 12 --model furuno1734c --forward 5 --up 4"


@pytest.fixture
def init(tmp_path, radsafe, monkeypatch):
    def run(flags="", typed=()):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in typed)))
        return radsafe("init", tmp_path / "boat.yaml", "--url", f"127.0.0.1:{free_port()}", *flags.split())

    return run


def test_an_owner_who_thinks_in_feet_and_slips_twice(init, tmp_path):
    typed = [
        "ft",
        'Sea "Pie": #1',
        "sailboat",
        "400000",
        "40",
        "",
        "other",
        "lots",
        "2,8",
        "",
        "25",
        "",
        "23",
        "24' 6\"",
        "",
    ]
    status, output = init(typed=typed)
    config = load(tmp_path / "boat.yaml")
    radar = config.radars["main"]
    assert (status, config.name, config.hull.length_m) == (0, 'Sea "Pie": #1', 12.19)
    assert (radar.position.point, radar.safe_distance.at_10, radar.state) == ((7.01, 0, 7.47), 2.8, "always")
    assert config.zones["aloft"].keep_out
    assert all(words in output for words in ("Give a number from", "9.2 ft", "Nobody (keep-out)"))


def described(init, tmp_path, *answers):
    """The radar that comes of these answers about it."""
    status, output = init(
        "--units m --name x --type motor --length 12 --beam 4 --mount mast --forward 5 --state always",
        [*answers, "6"],
    )
    assert status == 0, output
    radar = load(tmp_path / "boat.yaml").radars["main"]
    assert radar.position.up == 6
    return radar, " ".join(output.split())


@pytest.mark.parametrize(
    ("answers", "metres", "words"),
    [
        (["halo 24", "", ""], 7.87, "We take this to be a solid-state dome"),
        (["halo 24", "", "25"], 5.56, "cautious estimate"),
        (["halo 24", "1.9", ""], 1.9, "replace the estimate"),
        (["gmr18xhd", ""], 3.89, "a duty cycle of 0.0015"),
        (["DRS4W", "", "4", "4 kW"], 6.09, "For kilowatts, write the unit"),
        (["HALO 3", "", "", "25", "3", "3 ft"], 6.81, "Give its unit too: 3 ft or 3 m"),
        (["DRS12A", "", "12", "12kW", "1.8"], 18.13, "Give its unit too: 12 W or 12 kW"),
        (['Acme: "X" #1', "neither", "dome", "", ""], 7.87, "the strongest kind of dome"),
        (["Acme", "array", "", "6 kW", "4 ft"], 10.54, "a magnetron open array"),
        (["Furuno 1743C", "dome", "", ""], 7.87, "though we know the Furuno 1734C"),
        (["", "other", "", "dome", ""], 7.87, "Type the name that is on the radar"),
    ],
)
def test_no_radar_stops_its_owner(init, tmp_path, answers, metres, words):
    radar, output = described(init, tmp_path, *answers)
    assert radar.antenna().distance(10).metres == pytest.approx(metres, abs=0.01)
    assert words in output


def test_the_file_shows_where_the_handbook_s_distance_goes(init, tmp_path):
    described(init, tmp_path, "Quantum 2", "", "")
    file = tmp_path / "boat.yaml"
    file.write_text(file.read_text().replace("#safe_distance", "safe_distance").replace("METRES", "1.5"))
    assert load(file).radars["main"].antenna().distance(10) == (1.5, "safe_distance")


@pytest.mark.parametrize(
    ("kind", "mount", "size"), list(itertools.product(TYPES, MOUNTS, [(3, 0, 1), (12, 5, 4), (150, 150, 60)]))
)
def test_every_kind_of_boat_gets_a_valid_file(init, kind, mount, size):
    status, output = init(
        "--yes --type {} --mount {} --length {} --forward {} --up {} --beam 2 --at-10 2 --units m".format(
            kind, mount, *size
        )
    )
    assert status == 0, output


@pytest.mark.parametrize(
    ("kind", "foot"), [("sail", "coachroof"), ("motor", "coachroof"), ("flybridge", "flybridge")]
)
def test_someone_at_the_mast_s_foot_is_not_aloft_and_a_climber_is(init, tmp_path, kind, foot):
    init(f"--yes --type {kind} --mount mast --length 12 --forward 6 --up 9 --at-10 2")
    config = load(tmp_path / "boat.yaml")
    line, floor = (
        Timeline(**config.model_dump(include={"radars", "zones"}, exclude_unset=True)),
        config.zones[foot].box.up[0],
    )
    line.stay(6.3, 10, up=floor + 1.2)
    assert line.history == []
    line.stay(6.3, 1, up=floor + 2.4)
    assert "keep-out" in line.active["exposure.guest"].message


def test_it_never_overwrites_unasked_and_keeps_a_copy_when_asked(init, tmp_path):
    file = tmp_path / "boat.yaml"
    file.write_text("mine")
    assert init(FLAGS)[0] == init(typed=[""])[0] == 2
    assert file.read_text() == "mine"
    assert init(f"{FLAGS} --force")[0] == 0
    assert (tmp_path / "boat.yaml.old-1").read_text() == "mine"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (FLAGS.replace(" --up 4", ""), "Give --up"),
        (f"{FLAGS} --model Acme", "Give --antenna"),
        (f"{FLAGS} --model Magnum", "Give --peak-power-w"),
        (f"{FLAGS} --model Magnum --peak-power-w 4kW", "Give --antenna-length-m"),
        (f"{FLAGS} --mayara-url ftp://x", "--mayara-url"),
        (f"{FLAGS} --forward 13", "--forward: '13'"),
        (f"{FLAGS} --length 42", "Give --units"),
        (f"{FLAGS} --vertical-beamwidth-deg 22ft", "degrees"),
    ],
)
def test_a_script_is_told_which_flag_is_wrong_and_nothing_is_written(init, tmp_path, flags, words):
    status, output = init(flags)
    assert (status, words in output, (tmp_path / "boat.yaml").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("text", "unit", "metres"),
    [("3.5", "metres", 3.5), ("10 ft", "metres", 3.048), ("3 m", "feet", 3), ("10", "feet", 3.048)],
)
def test_a_length_may_name_its_unit(text, unit, metres):
    assert figure(0, 100, unit)(text) == metres


def test_the_file_s_own_advice_works(init, tmp_path):
    init(FLAGS)
    file = tmp_path / "boat.yaml"
    file.write_text(file.read_text().replace("#web", "web"))
    assert load(file).web.address == ("0.0.0.0", 8090)


def test_it_says_that_only_an_open_page_would_sound_and_what_to_add(init):
    _, output = init(FLAGS)
    assert "only a helm page that is open will sound the alarm, unless the server has a plugin" in output
    assert "signalk-ntfy" in output
