"""A seed's choice of devices, and the file that describes them."""

from tests.simulation.devices import Gate, Presence, RadarApi, Reporter, Tag

RADAR = {
    "position": {"forward": 0, "starboard": 0, "up": 6},
    "safe_distance": {"at_10": 3},
    "vertical_beamwidth_deg": 25,
}
DECK = {"box": {"forward": [-2, 12], "starboard": [-2, 2], "up": [1, 3]}}
TOP = {"box": {"forward": [0.5, 2.5], "starboard": [-1, 1], "up": [4.8, 6.8]}}


def fit_out(world):
    radar = RADAR | {"state": _state(world)} | _breaker(world)
    sensors = [each for each in (_gate(world), _presence(world)) if each]
    people = {}
    for person in world.people:
        if world.rng.random() < 0.35:
            carrier = world.rng.choice(world.carriers)
            person.tag = Tag(world, person, carrier, carrier is world.broker or world.rng.random() < 0.6)
            world.tags.append(person.tag)
            people |= {person.name: person.tag.settings} if person.tag.listed else {}
    zones = {"deck": DECK, "top": TOP | {"occupied_when": sensors, "hold_s": 10}}
    return {"radars": {"main": radar}, "zones": zones, "people": people, "mqtt": {"url": "mqtt://boat"}}


def _add(world, device):
    world.reporters.append(device)
    return device


def _state(world):
    rng, kind = world.rng, world.rng.choice(["always", "api", "api", "word", "shunt"])
    if kind == "always":
        return kind
    if kind == "api":
        world.api = world.state_source = RadarApi(world)
        return {"radar_api": "auto"}

    def amperes(transmits):
        return round((4 if transmits else 0 if world.radar == "off" else 1) + rng.gauss(0, 0.02), 2)

    words = (
        amperes
        if kind == "shunt"
        else lambda transmits: "transmit" if transmits else "off" if world.radar == "off" else "standby"
    )
    device = Reporter(
        world, world.server, "state", lambda: world.radar == "transmit", words, rng.choice([2, 10]), 60
    )
    world.state_source = _add(world, device)
    return device.signal | ({"above": 2.5} if kind == "shunt" else {})


def _breaker(world):
    def has_power():
        return world.radar != "off"

    match world.rng.choice([None, "bank", "relay"]):
        case "bank":
            device = Reporter(world, world.server, "breaker", has_power, int, 10, 60)
        case "relay":
            device = Reporter(world, world.broker, "relay", has_power, _on_or_off, has_will=True)
        case _:
            return {}
    world.breaker = _add(world, device)
    return {"powered": device.signal}


def _gate(world):
    rng = world.rng
    if (kind := rng.choice([None, "gate", "gate", "button"])) is None:
        return None
    more = {"keeps": kind == "gate" and rng.random() < 0.7, "has_will": rng.random() < 0.6}
    world.gate = _add(world, Gate(world, world.broker, kind, lambda: world.gate_is_open, _on_or_off, **more))
    world.gate.is_button = kind == "button"
    return world.gate.signal | {"event" if kind == "button" else "latch": True}


def _presence(world):
    def someone_is_there():
        return any(person.inside for person in world.people)

    settings = {}
    match world.rng.choice([None, None, "repeats", "changes", "mqtt"]):
        case "repeats":
            device = Presence(world, world.server, "motion", someone_is_there, bool, 10, 60)
            settings = {"max_age_s": 60}
        case "changes":
            device = Presence(world, world.server, "motion", someone_is_there, bool)
        case "mqtt":
            keeps = world.rng.random() < 0.7
            device = Presence(
                world, world.broker, "mmwave", someone_is_there, _on_or_off, has_will=True, keeps=keeps
            )
        case _:
            return None
    world.presence = _add(world, device)
    return device.signal | settings


def _on_or_off(truth):
    return "ON" if truth else "OFF"
