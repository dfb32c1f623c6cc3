"""Plays captures of real radars to the monitor, with someone in the beam, and checks what it makes of them.

A capture is a `.jsonl.gz` file with a line for each datagram: `t`, `from`, `to` and `hex`. A spoke is cut short, and
has its true size in `spoke_bytes`. None is in this repository; `docs/evidence.md` says where they come from.
"""

import argparse
import asyncio
import gzip
import itertools
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.monitor.events import Mark
from signalk_radsafe.recording.lines import encode
from tests.support import namespace
from tests.support.cable import NEAR_END, Cable
from tests.support.rig import Rig
from tests.support.timeline import TOP, boat

LATEST_ALARM_S = 0.2
"""After the first spoke."""
LATEST_CALM_S = 5
"""After the radar first says so. That allows for a beacon, and for hearing both ranges."""
RADAR, SECTIONS = {"state": {"network": "auto"}}, {"zones": {"top": TOP}}
NOTIFICATIONS = "notifications.radsafe."

# The second at which each radar's status changes, read from its bytes. "Live" includes starting and stopping.
STATUSES = {
    "br24-transmit": {0: "standby", 9.5: "live"},
    "br24-power-on": {43.7: "standby", 102.2: "off"},
    "3g": {0.8: "standby", 5.0: "live", 19.8: "standby"},
    "4g": {0: "standby", 2.3: "live", 51.2: "standby"},
    "halo": {56.3: "standby", 140.1: "live", 161.7: "standby"},
    "halo24-standby": {14.1: "standby"},
    "garmin-xhd": {0.4: "standby", 0.8: "live"},
    "quantum2": {58.3: "standby", 75.5: "live"},
    "raymarine-analogue": {0.1: "standby", 6.3: "live", 23.4: "standby"},
}


def datagram(line):
    payload = bytes.fromhex(line["hex"]).ljust(min(line.get("spoke_bytes", 0), 1400), b"\0")
    return Datagram(line["from"], line["to"], payload.hex(), NEAR_END)


def replayed(lines, folder):
    """Each change of a notification, as its time, its key and whether it is active."""
    config, recording = folder / "boat.yaml", folder / "recording.jsonl"
    config.write_text(json.dumps(boat(RADAR, **SECTIONS)))
    recording.write_text(
        encode(0, Mark("top", True)) + "".join(encode(each["t"], datagram(each)) for each in lines)
    )
    printed = subprocess.check_output(
        [sys.executable, "-m", "signalk_radsafe", "replay", config, recording, "--json"]
    )
    changes = map(json.loads, printed.splitlines())
    return [
        (each["t"], each["path"].removeprefix(NOTIFICATIONS), each["state"] != "normal") for each in changes
    ]


async def played_live(lines, folder, cable):
    """The same, as a client of a real Signal K server saw it."""
    rig, changes, start = Rig(folder), [(0, "exposure.top", True)], None

    def play():
        for line in lines:
            time.sleep(max(start + line["t"] - time.monotonic(), 0))
            cable.send(datagram(line))
        time.sleep(0.5)

    try:
        await rig.start(RADAR, **SECTIONS)
        await rig.server.put("sensors.radsafe.zones.top.occupied", True)
        await rig.boat.sees("exposure.top", "alarm")
        start = time.monotonic()
        await asyncio.to_thread(play)
        return changes + [
            (at - start, path.removeprefix(NOTIFICATIONS), value["state"] != "normal")
            for at, (path, value) in zip(rig.boat.arrivals, rig.boat.history, strict=True)
            if at >= start and path.startswith(NOTIFICATIONS)
        ]
    finally:
        await rig.close()


def states(changes):
    """With someone in the beam, the notifications tell the radar's state. Changes that come together count as one."""
    active, found = set(), []
    for t, key, is_active in changes:
        active = active | {key} if is_active else active - {key}
        state = "live" if "exposure.top" in active else "standby" if "standby.top" in active else "off"
        found = [each for each in found if t - each[0] > 0.02 or each is found[0]] + [(t, state)]
    return [next(run) for _, run in itertools.groupby(found, key=lambda each: each[1])]


def faults_in(name, lines, changes):
    seen, spokes = states(changes), [each["t"] for each in lines if "spoke_bytes" in each]
    yield from {f"it raised {key}" for _, key, is_active in changes if is_active and key.startswith("fault.")}

    def state_at(t):
        return next(state for since, state in reversed(seen) if since <= t)

    if unguarded := [t for t in spokes if "live" not in (state_at(t), state_at(t + LATEST_ALARM_S))]:
        yield f"there was no alarm for {len(unguarded)} spokes, from {unguarded[0]:.1f} s"
    if name not in STATUSES:
        return
    if [state for _, state in seen] != ["live", *STATUSES[name].values()]:
        yield "its states are not those that the radar gave"
        return
    for (t, state), due in zip(seen[1:], STATUSES[name], strict=True):
        if not -0.1 <= t - due <= (LATEST_ALARM_S if state == "live" else LATEST_CALM_S):
            yield f"{state} came at {t:.1f} s, and was due at {due} s"


def report(name, how, lines, changes):
    faults, seen = list(faults_in(name, lines, changes)), states(changes)
    first_spoke = next((each["t"] for each in lines if "spoke_bytes" in each), None)
    told = ", ".join(f"{state} {t:.2f}" for t, state in seen)
    spoke = "" if first_spoke is None else f"; first spoke {first_spoke:.2f}"
    print(f"{'FAIL' if faults else 'ok  '} {name}, {how}: {told}{spoke}", *faults, sep="\n     ", flush=True)
    return not faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--live", metavar="NAME", nargs="*", default=[], help="also play these in real time")
    arguments, passed = parser.parse_args(), []
    namespace.keep_to_loopback()
    files = {
        each.name.removesuffix(".jsonl.gz"): each for each in sorted(arguments.folder.glob("*.jsonl.gz"))
    }
    if not files or set(arguments.live) - files.keys():
        sys.exit(f"{arguments.folder} has these captures: {', '.join(files) or 'none'}.")
    for name, file in files.items():
        with gzip.open(file, "rt") as stream, tempfile.TemporaryDirectory() as folder:
            lines = [json.loads(each) for each in stream]
            passed.append(report(name, "replayed", lines, replayed(lines, Path(folder))))
            if name in arguments.live:
                with namespace.of_its_own(), Cable() as cable:
                    changes = asyncio.run(played_live(lines, Path(folder), cable))
                passed.append(report(name, "live", lines, changes))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
