"""A seed's choice of radars and devices, and the file that describes them."""

from tests.simulation.devices import Gate, Presence, Reporter
from tests.simulation.radars import Cable, Listing, Mayara, Radar
from tests.simulation.tags import Tag

MOUNTS = {"main": (0, "top"), "upper": (3, "top"), "aft": (-9, "arch")}
"""How far forward each radar is, and the place that is in its beam."""
DECK = {"box": {"forward": [-10, 12], "starboard": [-2, 2], "up": [1, 3]}}
TOP = {"box": {"forward": [0.5, 2.5], "starboard": [-1, 1], "up": [4.8, 6.8]}}
ARCH = {"box": {"forward": [-8.5, -6.5], "starboard": [-1, 1], "up": [4.8, 6.8]}}
LADDER = {"box": {"forward": [1, 2], "starboard": [-0.5, 0.5], "up": [3.4, 5.2]}, "keep_out": True}


def fit_out(world):
    rng = world.rng
    names = rng.choice([["main"], ["main"], ["main", "upper"], ["main", "aft"], list(MOUNTS)])
    world.radars = [Radar(world, name, MOUNTS[name][1]) for name in names]
    radars = {each.name: _radar(world, each) for each in world.radars}
    if any(each["state"] == {"radar_api": "auto"} for each in radars.values()):
        for radar in world.radars:  # mayara lists every radar, however the file follows it.
            radar.listing = radar.listing or Listing(world, radar)
    world.mayara = Mayara(world) if any(each.listing for each in world.radars) else None
    sensors = [each for each in (_gate(world), _presence(world)) if each]
    zones = {
        "deck": DECK,
        "top": TOP | {"occupied_when": sensors, "hold_s": 10, "keep_out": rng.random() < 0.2},
    }
    zones |= {"arch": ARCH} if "aft" in radars else {}
    zones |= {"ladder": LADDER} if rng.random() < 0.4 else {}
    return {"radars": radars, "zones": zones, "people": _people(world), "mqtt": {"url": "mqtt://boat"}}


def _radar(world, radar):
    return {
        "position": {"forward": MOUNTS[radar.name][0], "starboard": 0, "up": 6},
        "safe_distance": {"at_10": 3},
        "vertical_beamwidth_deg": 25,
        "state": _state(world, radar),
    } | _breaker(world, radar)


def _people(world):
    rng, people = world.rng, {}
    share, carrier = rng.choice([0, 0, 0.35, 1]), rng.choice(world.carriers)
    period_s = rng.choice([0.1, 0.25, 0.25, 0.5, 1, 1, 1, 1])
    for person in world.people:
        if rng.random() < share:
            person.tag = Tag(world, person, carrier, period_s, carrier is world.broker or rng.random() < 0.6)
            world.tags.append(person.tag)
            people |= {person.name: person.tag.settings} if person.tag.listed else {}
    return people


def _add(world, device):
    world.reporters.append(device)
    return device


def _state(world, radar):
    rng, kind = world.rng, world.rng.choice(["always", "api", "api", "network", "word", "shunt"])
    if kind == "always":
        return kind
    if kind == "api":
        radar.listing = radar.source = Listing(world, radar)
        radar.is_guessed = rng.random() < 0.7
        return {"radar_api": "auto" if radar.is_guessed else radar.listing.id}
    if kind == "network":
        radar.source = Cable(world, radar)
        world.cables.append(radar.source)
        return {"network": "auto" if len(world.radars) == 1 else radar.source.id}

    def amperes(transmits):
        return round((4 if transmits else 0 if radar.state == "off" else 1) + rng.gauss(0, 0.02), 2)

    def word(transmits):
        return "transmit" if transmits else "off" if radar.state == "off" else "standby"

    words, period_s = amperes if kind == "shunt" else word, rng.choice([2, 10])
    device = Reporter(
        world, world.server, f"{radar.name}.state", lambda: radar.state == "transmit", words, period_s, 60
    )
    radar.source = _add(world, device)
    return device.signal | ({"above": 2.5} if kind == "shunt" else {})


def _breaker(world, radar):
    def has_power():
        return radar.state != "off"

    match world.rng.choice([None, "bank", "relay"]):
        case "bank":
            device = Reporter(world, world.server, f"{radar.name}.breaker", has_power, int, 10, 60)
        case "relay":
            device = Reporter(
                world, world.broker, f"{radar.name}/relay", has_power, _on_or_off, has_will=True
            )
        case _:
            return {}
    radar.breaker = _add(world, device)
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
        return any(person.inside and person.goal == "top" for person in world.people)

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
