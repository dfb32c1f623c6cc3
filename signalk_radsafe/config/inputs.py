"""The inputs that commissioning tries, each known by how the file describes it."""

from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.radar import RadarApi, RadarNetwork
from signalk_radsafe.config.schema import Config


def input_keys(config: Config) -> dict[Place, str]:
    """A key changes when what its input reads is edited, and not when its radar or its zone is renamed."""
    keys: dict[Place, str] = {}
    for radar_id, radar in config.radars.items():
        if isinstance(radar.state, RadarApi):
            keys["radars", radar_id, "state"] = f"radar_api {' '.join(radar.state.ids or ['auto'])}"
        if isinstance(radar.state, RadarNetwork):
            keys["radars", radar_id, "state"] = f"network {radar.state.network}"
        for role, signal in radar.signals.items():
            keys["radars", radar_id, role] = f"{role} {signal.key}"
    for zone_id, zone in config.zones.items():
        for index, sensor in enumerate(zone.occupied_when):
            keys["zones", zone_id, "occupied_when", index] = sensor.model_copy(update={"latch": False}).key
    for person_id, person in config.people.items():
        source = person.source(person_id).model_dump_json(exclude_defaults=True)
        keys["people", person_id, "position"] = f"tag {source} {person.accuracy_m}"
    return keys
