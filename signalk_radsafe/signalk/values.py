"""The live values that are published under `sensors.radsafe.`."""

from collections.abc import Iterator
from typing import Any

from signalk_radsafe.intake.deltas import Json, delta
from signalk_radsafe.intake.paths import HEARTBEAT, SENSORS
from signalk_radsafe.monitor.status import Status

REFRESH_S = 10
"""A server can be set to blank a path that goes quiet."""

META: dict[str, Json] = {
    "heartbeat": {"units": "s", "description": "Time since the radar monitor started"},
    "status": {"description": "clear, caution, warning, alarm or unknown"},
    "malformedMessages": {"description": "How many messages were skipped as malformed"},
    "press": {"description": "Takes the buttons of the radar monitor's web app", "supportsPut": True},
    "state": {"description": "off, standby, transmit or unknown"},
    "transmitting": {"description": "Whether the radar transmits, or may"},
    "isolated": {"description": "Whether someone's word that it is switched off holds", "supportsPut": True},
    "publicDistance": {"units": "m", "description": "Radius of the zone for the public, in the beam's plane"},
    "occupationalDistance": {"units": "m", "description": "Radius of the zone for crew, in the beam's plane"},
    "occupied": {"description": "Whether someone is in the zone", "supportsPut": True},
    "lost": {"description": "Whether the person's tag is lost; put false to dismiss it", "supportsPut": True},
    "clearance": {"units": "m", "description": "From the person's body to their zone; negative inside"},
}


class Values:
    """For one connection."""

    def __init__(self) -> None:
        self._sent: Json = {}
        self._refreshed_at = 0.0

    def changes(self, status: Status, malformed: int) -> Json:
        """A delta of all that differs from what was last sent."""
        now = {SENSORS + path: value for path, value in _values(status, malformed)}
        refresh = status.t - self._refreshed_at >= REFRESH_S
        if refresh:
            self._refreshed_at = status.t
        changed = {
            path: value
            for path, value in now.items()
            if refresh or path == HEARTBEAT or self._sent.get(path, ...) != value
        }
        message = delta(changed | dict.fromkeys(self._sent.keys() - now.keys()))
        if new := [
            {"path": path, "value": META[path.rpartition(".")[2]]} for path in now if path not in self._sent
        ]:
            message["updates"].insert(0, {"meta": new})
        self._sent = now
        return message


def heartbeat(status: Status) -> float:
    return round(status.t, 2)


def _values(status: Status, malformed: int) -> Iterator[tuple[str, Any]]:
    yield "heartbeat", heartbeat(status)
    yield "status", status.summary
    yield "malformedMessages", malformed
    yield "press", ""  # The server forwards a PUT only to a client that has published its path.
    for radar_id, radar in status.radars.items():
        yield f"radars.{radar_id}.state", radar.state.value
        yield f"radars.{radar_id}.transmitting", radar.state.live
        yield f"radars.{radar_id}.isolated", radar.isolation is not None
        yield f"radars.{radar_id}.publicDistance", round(radar.public.lobe.reach_m, 3)
        yield f"radars.{radar_id}.occupationalDistance", round(radar.occupational.lobe.reach_m, 3)
    for zone_id, zone in status.zones.items():
        yield f"zones.{zone_id}.occupied", zone.occupied_by is not None
    for person_id, person in status.people.items():
        yield f"people.{person_id}.lost", person.lost
        yield (
            f"people.{person_id}.clearance",
            None if person.clearance_m is None else round(person.clearance_m, 2),
        )
