"""A boat as `init` writes it, with the radar close above a deck."""

import io
import json

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.monitor.events import Mark
from signalk_radsafe.setup.server.first_questions import fill_in
from signalk_radsafe.survey.assess import survey
from signalk_radsafe.web.job import before_a_job
from signalk_radsafe.web.view import view
from tests.support.timeline import Timeline

DOMES = ["Halo20+", "Quantum 2", "Fantom 18x", "DRS4D-NXT", "GMR 18 xHD"]
# The flags, the deck below the radar, and the place from which it is reached.
BOATS = {
    "hardtop": ("--type flybridge --length 13 --forward 5 --roof 4.97 --up 5.17", "flybridge", "roof"),
    "wheelhouse": ("--type motor --length 9 --forward 4.5 --roof 2.69 --up 2.89", "helm", "roof"),
    "stern pole": (
        "--type sail --length 11 --mount pole --forward 0.3 --starboard -1 --up 3.3",
        "cockpit",
        "pole",
    ),
    "arch": ("--type catamaran --length 12 --mount arch --forward 0.8 --up 3.4", "cockpit", "pole"),
}
each_boat = pytest.mark.parametrize(("flags", "deck", "perch"), BOATS.values(), ids=BOATS)
POLE = BOATS["stern pole"][0]


@pytest.fixture
def init(radsafe, tmp_path):
    def run(flags, model="Halo20+", *more):
        file = tmp_path / "boat.yaml"
        status, run.printed = radsafe(
            "init", file, "--force", "--url=localhost:1", "--model", model, *flags.split(), *more
        )
        assert status == 0, run.printed
        return file

    return run


def watched(file):
    config = load(file)
    return Timeline(radars=config.radars, zones=config.zones)


@each_boat
@pytest.mark.parametrize("model", DOMES)
def test_the_deck_is_open_and_quiet_and_a_climb_to_the_antenna_alarms(init, model, flags, deck, perch):
    file = init(flags, model, "--assume-turning=yes")
    zones, line = survey(load(file)).zones, watched(file)
    assert ("passenger" in zones[deck].allowed, zones[perch].allowed) == (True, [])
    forward, starboard, up = line.config.radars["main"].position.point
    box = zones[deck].shape
    below = max(forward, box.forward[0] + 0.1)
    line.feed(Mark(deck, True))
    line.walk(box.forward[1] - 0.1, below, starboard=starboard, up=box.up[0] + 1.2)
    line.stay(below, 20, starboard=starboard, up=box.up[0] + 1.2)
    assert line.history == []
    for step in range(20):
        line.stay(below, 0.2, starboard=starboard, up=box.up[0] + 1.2 + (up - 1.6 - box.up[0]) * step / 19)
    assert "exposure.guest" in line.sounding
    offered = [each["body"]["zone"] for each in before_a_job(line.status)["buttons"]]
    assert set(offered) == {perch, "aloft"} & zones.keys()


def test_without_the_choice_a_stall_is_allowed_for_and_the_verdict_still_leads_with_turning(init, radsafe):
    file = init(POLE)
    assert "assume_turning" not in file.read_text()
    cockpit = survey(load(file)).zones["cockpit"]
    assert (
        cockpit.verdict
        == "Under the limit while the antenna turns (5%). If it stalled while transmitting, up to 614%."
    )
    assert cockpit.who == "Nobody, in case it stalls"
    assert cockpit.mounting_advice == "2.74 m up if turning, 4.36 m up if stalled"
    found = json.loads(radsafe("zones", file, "--json")[1])
    radar = found["radars"]["main"]
    assert (radar["public_m"], radar["turning_public_m"], radar["stopped_public_m"]) == (
        7.865,
        0.675,
        7.865,
    )
    zone = found["zones"]["cockpit"]
    assert [zone["turning_public_percent"], zone["stopped_public_percent"]] == pytest.approx(
        [5, 614], abs=0.5
    )


@pytest.mark.parametrize(("model", "known"), [("Fantom 54", "turning"), ("Furuno 1734C", "stopped")])
def test_a_maker_s_figure_is_known_for_one_case_only(init, radsafe, model, known):
    found = json.loads(radsafe("zones", init(POLE, model), "--json")[1])
    for figures, unit in ((found["radars"]["main"], "m"), (found["zones"]["cockpit"], "percent")):
        cases = {case: figures[f"{case}_public_{unit}"] for case in ("turning", "stopped")}
        assert cases == dict.fromkeys(cases) | {known: figures[f"public_{unit}"]}


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_the_report_the_notice_and_the_helm_page_follow_the_choice(init, radsafe, tmp_path, answer):
    file, turning = init(POLE, "Halo20+", "--assume-turning", answer), answer == "yes"
    radsafe("report", file, "-o", tmp_path / "report.html")
    report, notice = (tmp_path / "report.html").read_text().split('<section class="notice">')
    assert f"figure for a {'turning' if turning else 'stalled'} antenna is enforced" in report
    assert f'class="other-case {"stalled" if turning else "turning"}"' in report
    assert ("picture freezes" in notice, "fine for passengers: cockpit" in notice) == (turning, turning)
    assert ("allows for an antenna that has stopped" in notice) != turning
    assert f"should keep {'7.9' if turning else '15.8'} m" in notice
    line = watched(file)
    shown = view(line.config, line.status, "run")["radars"][0]
    assert (
        shown["zone"] + shown["basis"]
        == f"{'0.7 m while the antenna turns' if turning else '7.9 m'}, estimated"
    )


def test_init_asks_only_where_a_deck_depends_on_it_and_offers_no_answer(init, monkeypatch):
    def asked(flags, typed, model="Halo20+"):
        keyboard = io.StringIO(typed)
        keyboard.isatty = lambda: True
        monkeypatch.setattr("sys.stdin", keyboard)
        answers = "--units metres --name Tern --beam 3.5 --at-10= --peak-power-w= --state always"
        is_turning = load(init(f"{flags} {answers}", model)).radars["main"].assume_turning
        return " ".join(init.printed.split()).count("Many radars stop transmitting"), is_turning

    assert asked(POLE, "\nyes\n") == (2, True)
    assert asked(POLE, "no\n") == (1, False)
    assert asked("--type sail --length 11 --mount mast --forward 6 --starboard 0 --up 9", "yes\n") == (
        0,
        False,
    )


def test_the_first_questions_preselect_nothing_and_offer_nothing_that_follows_from_an_example():
    def fields(**typed):
        form, _ = fill_in({"type": "flybridge", "model": "Halo24"} | typed, SignalK(), {})
        return {each["key"]: each for each in form["fields"]}, form["complete"]

    found, _ = fields(length="13")
    assert (found["roof"]["default"], found["starboard"]["default"]) == ("", "0.00")
    assert "assume_turning" not in found
    answers = {"length": "13", "forward": "5", "up": "5.5"}
    found, complete = fields(**answers)
    assert (found["roof"]["default"], found["assume_turning"]["default"], complete) == ("5.00", "", False)
    assert fields(**answers, assume_turning="no")[1]


def test_a_maker_s_distance_with_no_beamwidth_is_a_fan_in_a_new_file_and_a_ball_in_an_old_one(init, radsafe):
    file = init("--type sail --length 11 --forward 6 --up 5.5", "Furuno 1734C")
    assert survey(load(file)).zones["coachroof"].who == "Anyone"
    assert "assumed to be 30°" in init.printed
    file.write_text("".join(each for each in file.open() if "vertical_beamwidth" not in each))
    assert "passenger" not in survey(load(file)).zones["coachroof"].allowed
    assert "To be rid of that" in radsafe("check", file)[1]


def test_an_assumed_beamwidth_never_lowers_the_gain(radsafe, config_file):
    def public_m(**keys):
        radar = {"position": {"forward": 0, "starboard": 0, "up": 4}, "model": "Halo24"} | keys
        return survey(load(config_file(json.dumps({"radars": {"main": radar}})))).keep_m

    assumed = public_m(vertical_beamwidth_deg=30, vertical_beamwidth_assumed=True)
    assert assumed == public_m() > public_m(vertical_beamwidth_deg=30)


def test_an_open_array_just_above_heads_leaves_the_deck_open_and_says_what_it_skipped(init, radsafe):
    file = init("--type flybridge --length 13 --forward 5 --roof 5.1 --up 5.37", "GMR 1236 xHD3")
    assert survey(load(file)).zones["flybridge"].verdict == "Under the limit (4%)."
    assert "(4%, without the pulse rule)" in radsafe("zones", file, "--limits=icnirp-1998")[1]
    beside = radsafe("zones", file, "--up=4", "--forward=2.5")[1]
    assert "The antenna sweeps through it. Under the limit (46%)." in beside


def test_a_mast_gets_no_advice_on_the_antenna_s_height(init):
    file = init(POLE)
    file.write_text(file.read_text().replace("keep_out: true", "keep_out: false"))
    assert survey(load(file)).zones["aloft"].mounting_advice == "-"


def test_a_flag_adds_to_the_file_s_radar_and_a_model_replaces_it(init, radsafe, tmp_path):
    file = init(POLE)

    def tried(*flags):
        return json.loads(radsafe("zones", file, "--json", *flags)[1])

    assert tried("--peak-power-w=25")["radars"]["main"]["public_m"] == pytest.approx(
        7.865 / 2**0.5, abs=0.001
    )
    assert tried("--at-10=1")["zones"]["cockpit"]["public_percent"] < 20, "it is still a dome, and not a ball"
    assert tried("--assume-turning")["radars"]["main"]["public_m"] == 0.675
    assert tried("--model=Furuno 1734C")["radars"]["main"]["public_m"] == 4
    assert "passenger" in tried("--forward=-12")["zones"]["cockpit"]["allowed"]
    assert "passenger" in tried("--starboard=12")["zones"]["cockpit"]["allowed"]
    assert radsafe("report", file, "--up=25ft", "-o", tmp_path / "report.html")[0] == 0
    assert all(each in (tmp_path / "report.html").read_text() for each in ("7.62 m up", "Do not post it"))
