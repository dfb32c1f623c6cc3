"""The manual's recipes for a phone's push and the Pi's speaker, with the real plugins in the real server."""

import asyncio
import json

import pytest
from aiohttp import web

from signalk_radsafe.config.load import load
from signalk_radsafe.setup.doctor.outputs import what_would_ring
from signalk_radsafe.signalk.rest import Rest
from tests.support.processes import eventually, free_port
from tests.support.signalk import CURRENT, OLD, SERVERS
from tests.support.timeline import FAR, INSIDE, NEAR

ALWAYS = {"state": "always"}
PLUGINS = SERVERS / f"signalk-{CURRENT}/node_modules"


async def sound_finding(rig):
    config = load(rig.service.config_file)
    rest = Rest(config.signalk)
    try:
        return await what_would_ring(config, rest)
    finally:
        await rest.close()


@pytest.fixture
async def ntfy():
    """Stands in for an ntfy server."""
    pushed, port = [], free_port()

    async def publish(request):
        pushed.append(await request.json())
        return web.json_response({})

    app = web.Application()
    app.add_routes([web.post("/", publish)])
    runner = web.AppRunner(app)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", port).start()
    yield f"http://127.0.0.1:{port}", pushed
    await runner.cleanup()


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_signalk_ntfy_pushes_the_alarm_and_the_monitor_s_stopping(rig, ntfy, version):
    url, pushed = ntfy
    settings = {
        "enabled": True,
        "servers": [{"id": "main", "name": "Main Server", "url": url, "isDefault": True}],
        "topic": "a-topic",
        "levels": ["warn", "alarm"],
    }
    rig.server.add_plugin(PLUGINS / "signalk-ntfy", "signalk-ntfy", settings)
    await rig.start(ALWAYS)
    assert "signalk-ntfy" in (await sound_finding(rig)).detail
    rig.boat.place(INSIDE)
    alarm = await eventually(
        lambda: [each for each in pushed if each["message"].startswith("Stop radar: guest")]
    )
    assert [(each["topic"], each["priority"]) for each in alarm] == [("a-topic", 4)]
    rig.service.process.terminate()
    await eventually(lambda: any("monitoring has stopped" in each["message"] for each in pushed))


def add_the_player(rig, warnings):
    """With a stand-in for `mpg321`, which notes each file that it is given."""
    played, programs = rig.folder / "played", rig.folder / "bin"
    played.touch()
    programs.mkdir()
    (programs / "mpg321").write_text(f'#!/bin/sh\nbasename "$1" >> "{played}"\n')
    (programs / "mpg321").chmod(0o755)
    rig.server.environment["PATH"] = f"{programs}:/usr/bin:/bin"
    settings = {
        "enableEmergencies": "continuous",
        "enableAlarms": "continuous",
        "enableWarnings": warnings,
        "enableAlerts": "single notice",
        "alarmAudioFile": "builtin_alarm.mp3",
        "warnAudioFile": "builtin_sonar.mp3",
        "alarmAudioPlayer": "mpg321",
    }
    name = "signalk-notification-player"
    rig.server.add_plugin(PLUGINS / name, name, settings)
    return lambda sound: played.read_text().count(sound)


async def test_the_notification_player_repeats_a_warning_and_an_alarm_until_it_is_answered(rig):
    count = add_the_player(rig, "continuous")
    rig.boat.place(FAR)
    await rig.start(ALWAYS)
    rig.boat.place(NEAR)
    await eventually(lambda: count("sonar") >= 3)
    await rig.boat.sees("approach.guest", "warn", sound=True)
    rig.boat.place(INSIDE)
    await eventually(lambda: count("alarm") >= 3)
    alarm = await rig.boat.sees("exposure.guest", "alarm", sound=True)
    await rig.server.call("POST", f"/signalk/v2/api/notifications/{alarm['id']}/acknowledge")
    await rig.boat.sees("exposure.guest", "alarm", sound=False)
    await rig.boat.beats(2)
    before = count("mp3")
    await rig.boat.beats(2)
    assert count("mp3") == before
    assert "signalk-notification-player" in (await sound_finding(rig)).detail


async def test_left_at_single_notice_the_player_silences_a_warning_for_everyone(rig):
    """The manual warns of this."""
    count = add_the_player(rig, "single notice")
    rig.boat.place(NEAR)
    await rig.start(ALWAYS)
    await eventually(lambda: count("sonar"))
    await rig.boat.sees("approach.guest", "warn", sound=False)


@pytest.mark.parametrize("other_plugin", [False, True], ids=["bare", "signalk-to-nmea2000"])
async def test_doctor_says_when_only_an_open_page_would_sound(rig, radsafe, other_plugin):
    if other_plugin:
        rig.server.add_plugin(PLUGINS / "signalk-to-nmea2000", "sk-to-nmea2000")
    await rig.start(ALWAYS)
    doctor = "doctor", rig.service.config_file, "--state-dir", rig.service.folder, "--wait", 1
    status, output = await asyncio.to_thread(radsafe, *doctor)
    assert (status, "WARN  Sound: only a helm page that is open will sound the alarm\n" in output) == (
        0,
        True,
    )
    assert "signalk-ntfy" in output
    rig.service.config_file.write_text(
        json.dumps(json.loads(rig.service.config_file.read_text()) | {"gpio": {"pin": 17}})
    )
    assert (await sound_finding(rig)).verdict == "PASS"
