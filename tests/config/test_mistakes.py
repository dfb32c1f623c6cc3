from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError

HEAD = "radars:\n  main:\n    position: {forward: 6, starboard: 0, up: 4}\n"
GOOD = HEAD + "    model: Furuno 1734C\n"
SPEC = HEAD + "    spec: {peak_power_w: 2000, pulse_us: 1, prf_hz: 600, gain_dbi: 22, frequency_ghz: 9.41}\n"
BOX = "box: {forward: [1, 2], starboard: [-1, 1], up: [3, 5]}"
BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12))
MERGE_BOMB = "a0: &a0 {}\n" + "".join(
    f"a{n}: &a{n} {{<<: [{', '.join([f'*a{n - 1}'] * 9)}]}}\n" for n in range(1, 12)
)

MISTAKES = {
    "too many people": (
        GOOD + "people: {" + ", ".join(f"p{n}: {{}}" for n in range(513)) + "}\n",
        5,
        "too many entries",
    ),
    "misspelt": (GOOD + "    vertical_beamwith_deg: 25\n", 5, "Did you mean 'vertical_beamwidth_deg'?"),
    "misspelt and required": (GOOD.replace("position", "positon"), 3, "Did you mean 'position'?"),
    "misspelt in a union": (
        GOOD + "    state:\n      path: a.b\n      equal: 2\n",
        7,
        "Did you mean 'equals'?",
    ),
    "an event with an age": (
        GOOD + f"zones:\n  top:\n    {BOX}\n    occupied_when: {{topic: a, event: true, max_age_s: 9}}\n",
        8,
        "Remove max_age_s",
    ),
    "duplicate": (GOOD + "    model: Navico BR24\n", 5, "also on line 4"),
    "nan": (HEAD + "    safe_distance: {at_10: .nan}\n", 4, "Expected a number"),
    "infinite": (HEAD + "    safe_distance: {at_10: inf}\n", 4, "not a finite number"),
    "boolean": (HEAD + "    safe_distance: {at_10: true}\n", 4, "Expected a number"),
    "negative": (HEAD + "    safe_distance: {at_10: -2}\n", 4, "negative"),
    "swapped": (HEAD + "    safe_distance:\n      at_10: 0.9\n      at_100: 2.8\n", 6, "swapped"),
    "nil": (HEAD + "    safe_distance: {at_100: 0}\n", 4, "Add at_10"),
    "no zone": (HEAD + "    safe_distance: {at_10: 0}\n", 4, "antenna_length_m"),
    "centimetres": (HEAD + "    safe_distance: {at_10: 280}\n", 4, "in metres"),
    "kind of unit": (HEAD + "    safe_distance: {at_10: 2.8 kW}\n", 4, "is a power, but a length is needed"),
    "unknown unit": (HEAD + "    safe_distance: {at_10: 2 fathoms}\n", 4, "like 7.62 m"),
    "too many inches": (HEAD + "    safe_distance: {at_10: 5' 14}\n", 4, "12 inches"),
    "comma and unit": (HEAD + "    safe_distance: {at_10: 2,8 m}\n", 4, "2,8 m has a decimal comma"),
    "comma and unit, unbraced": (HEAD + "    safe_distance:\n      at_10: 2,8 m\n", 5, "decimal comma"),
    "comma in feet": (HEAD + "    safe_distance: {at_10: 9 ft, 6 in}\n", 4, "A comma splits"),
    "unit on a level": (GOOD + "    state: {path: a, above: 2 A}\n", 5, "Leave out the unit"),
    "fence among prose": (f"Try this:\n```yaml\n{GOOD}```\n", 2, "markdown fence"),
    "inside a fence": (f"```yaml\n{GOOD}limits: icnrip\n```\n", 6, "icnirp, icnirp-1998"),
    "tab": (HEAD + "\tmodel: Furuno 1734C\n", 4, "tab"),
    "comma": (HEAD + "    safe_distance:\n      at_10: 2,8\n", 5, "decimal comma"),
    "comma in braces": (HEAD + "    safe_distance: {at_10: 2,8}\n", 4, "2,8 has a decimal comma"),
    "comma in a pair": (
        GOOD + f"zones:\n  top:\n    {BOX.replace('[1, 2]', '[1,5, 2]')}\n",
        7,
        "decimal comma",
    ),
    "swapped pair": (GOOD + f"zones:\n  top:\n    {BOX.replace('[1, 2]', '[2, 1]')}\n", 7, "Write [1, 2]"),
    "no shape": (GOOD + "zones:\n  top: {keep_out: true}\n", 6, "box or cylinder"),
    "unknown model": (HEAD + "    model: Furuno 1743C\n", 4, "Furuno 1734C"),
    "no strength": (HEAD, 2, "Add model, safe_distance or spec"),
    "kilowatts": (SPEC.replace("2000", "4"), 4, "write 4000"),
    "gain ratio": (SPEC.replace("22", "158"), 4, "22 dBi"),
    "kilohertz": (SPEC.replace("600", "0.6"), 4, "in hertz"),
    "megahertz": (SPEC.replace("9.41", "9410"), 4, "gigahertz"),
    "seconds": (SPEC.replace("pulse_us: 1", "pulse_us: 1e-6"), 4, "microseconds"),
    "nanoseconds": (SPEC.replace("pulse_us: 1", "pulse_us: 800"), 4, "wrong unit"),
    "no gain": (SPEC.replace("gain_dbi: 22, ", ""), 4, "gain is missing"),
    "horizontal beamwidth": (GOOD + "    vertical_beamwidth_deg: 3.9\n", 5, "vertical"),
    "state": (GOOD + "    state: sometimes\n", 5, "Write always"),
    "two tests": (GOOD + "    state: {path: a.b, equals: 1, above: 2}\n", 5, "Keep one test"),
    "limits": (GOOD + "limits: icnrip\n", 5, "icnirp, icnirp-1998"),
    "swapped limits": (GOOD + "limits: {public: 50, occupational: 10}\n", 5, "swapped"),
    "role": (GOOD + "people:\n  ann: {role: captain}\n", 6, "'passenger', 'crew' or 'sensitive'"),
    "id": (GOOD + "people:\n  Ann Lee: {}\n", 6, "Call it Ann_Lee"),
    "shared id": (GOOD + f"zones:\n  top: {{{BOX}}}\npeople:\n  top: {{}}\n", 8, "Rename"),
    "url": (GOOD + "signalk: {url: 'ftp://boat'}\n", 5, "ws://localhost:3000"),
    "two sources": (GOOD + "    powered: {path: a, topic: b}\n", 5, "either path"),
    "wildcard": (GOOD + "    powered: {topic: a/#}\n", 5, "in full"),
    "broker": (GOOD + "    powered: {topic: a, broker: gateway}\n", 5, "mqtt.brokers"),
    "pozyx": (GOOD + "people:\n  ann: {position: {topic: tags, format: pozyx}}\n", 6, "tag:"),
    "unit of a format": (
        GOOD + "people:\n  ann: {position: {topic: t, format: dwm1001, unit: mm}}\n",
        6,
        "does not apply",
    ),
    "interlock": (GOOD + "    state: always\n    interlock: always\n", 6, "Radar API"),
    "feet": (GOOD.replace("up: 4", "up: 24") + "hull: {length_m: 11, beam_m: 3}\n", 3, "not feet"),
    "unclosed": (GOOD.replace("4}", "4"), 3, "brackets"),
    "empty": ("", 1, "'radars' is missing"),
    "not keys": ("hello\n", 1, "Expected a set of keys"),
    "python tag": ("!!python/object/apply:os.getcwd []\n", 1, "Expected a set of keys"),
    "huge": (GOOD + "#" * 200_000, 1, "too large"),
    "deep": ("a: " + "[" * 50_000, 1, "nested"),
    "alias bomb": (BOMB, 1, "aliases"),
    "merge bomb": (MERGE_BOMB, None, "aliases"),
    "alias loop": ("a: &a [*a]\n", 1, "aliases"),
    "binary": (b"\x89PNG\x81\x8d", 1, "not text"),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_gives_line_cause_and_fix(config_file, name):
    content, line, words = MISTAKES[name]
    with pytest.raises(ConfigError) as caught:
        load(config_file(content))
    (problem,) = caught.value.problems
    assert line in (None, problem.line)
    assert words in f"{problem.cause} {problem.fix}"


@pytest.mark.parametrize("command", ["check", "zones", "run"])
def test_every_command_gives_all_mistakes_at_once(config_file, radsafe, command):
    file = config_file(HEAD + "    modle: x\n    safe_distance: {at_10: -1}\nlimits: a\nlimits: b\n")
    status, output = radsafe(command, file)
    assert status == 2
    assert [line.split(": ")[0] for line in output.splitlines()[::2]] == [f"{file}:{n}" for n in (4, 5, 6, 7)]
    assert output.count("Fix:") == 4


def test_a_missing_file(radsafe, tmp_path):
    status, output = radsafe("check", tmp_path / "none.yaml")
    assert (status, "No such file" in output) == (2, True)


def test_errors_hold_no_password_and_no_terminal_codes(config_file, radsafe):
    _, output = radsafe("check", config_file(GOOD + 'signalk: {url: "ws://me:hunter2@boat"}\n"\\e[2J": 1\n'))
    assert output.count("Fix:") == 2
    assert "hunter2" not in output
    assert "\x1b" not in output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(config_file, encoding):
    text = GOOD + "people:\n  jose: {name: José Ø’Neil}  # 25°\n"
    assert load(config_file(text.replace("\n", "\r\n").encode(encoding))) == load(
        config_file(text, "clean.yaml")
    )


def test_words_and_digits_stay_text_and_aliases_work(config_file):
    config = load(
        config_file(
            GOOD + "people:\n  007: &crew {name: No, role: crew}\n  b: {<<: *crew, name: 0x10}\n  c:\n"
        )
    )
    people = {key: (person.name, person.role) for key, person in config.people.items()}
    assert people == {"007": ("No", "crew"), "b": ("0x10", "crew"), "c": (None, "passenger")}


@pytest.mark.parametrize(
    ("written", "url"),
    [
        ("boat:3001", "ws://boat:3001"),
        ("boat", "ws://boat:3000"),
        ("http://boat:3000/admin/#/dashboard", "ws://boat:3000"),
        ("https://boat/", "wss://boat"),
        ("wss://boat/sk/signalk/v1/stream?subscribe=all", "wss://boat/sk"),
    ],
)
def test_server_addresses(config_file, written, url):
    assert load(config_file(f"{GOOD}signalk: {{url: '{written}'}}\n")).signalk.url == url


@pytest.mark.parametrize(
    "file", sorted((Path(__file__).parents[2] / "config").glob("*.yaml")), ids=lambda f: f.name
)
def test_the_examples_are_valid(radsafe, file):
    assert [radsafe(command, file)[0] for command in ("check", "zones")] == [0, 0]
