"""What each key of the file means, by the section that has it. Editors show these."""

_AXES = {
    "forward": "How far forward of the origin. The origin is usually the middle of the stern, at the waterline.",
    "starboard": "How far to starboard of the origin. Port is negative.",
    "up": "How far above the origin.",
}
_CA_FILE = "A file with a PEM certificate to trust."
_NEEDS_PROOF = (
    "It is not trusted until it has passed its test. The set-up writes this for each input that it adds."
)
_SPAN_UP = "From the floor to above the head of someone who stands on it."

DESCRIPTIONS: dict[str, dict[str, str]] = {
    "Config": {
        "name": "The boat's name.",
        "signalk": "How to reach the Signal K server.",
        "mayara": "Reads the radar's state from mayara itself, and not through the server.",
        "units": "How lengths are shown. A bare number in this file, JSON, Signal K and the log stay in metres.",
        "limits": "The exposure limits: icnirp, icnirp-1998, fcc, iec, or your own two levels.",
        "radars": "Up to 8 radars, each under an id of your choice.",
        "zones": "Up to 64 parts of the boat where people go, each under an id of your choice.",
        "people": "Up to 512 people who wear a tag, each under an id of your choice.",
        "gnss_antenna": "Where the boat's own GPS antenna is, for placing a latitude and longitude aboard.",
        "hull": "The boat's size, for the drawings and to catch a wrong unit.",
        "mqtt": "The MQTT broker, for sensors and tags that use one.",
        "web": "Where the monitor serves its own helm page.",
        "nmea2000": "Sends alarms to the chartplotter.",
        "gpio": "A buzzer or a lamp on one of the Pi's pins.",
    },
    "SignalK": {"url": "The server's address.", "ca_file": _CA_FILE},
    "Mayara": {"url": "mayara's address. A bare host gets port 6502.", "ca_file": _CA_FILE},
    "CustomLimits": {
        "public": "The limit for passengers, in W/m².",
        "occupational": "The limit for informed crew, in W/m².",
    },
    "Position": _AXES,
    "Hull": {
        "length_m": "The boat's length.",
        "beam_m": "The boat's width.",
        "freeboard_m": "The height of the deck above the water.",
        "stern_forward": "Where the stern is, if the origin is not there.",
        "waterline_up": "Where the waterline is, if the origin is not there.",
    },
    "Radar": {
        "name": "What messages call this radar.",
        "position": "Where the centre of its antenna is.",
        "model": "Its make and model. If it is not recognised, add 'dome' or 'open array' to the name.",
        "safe_distance": "The distances that its handbook gives. They replace an estimate.",
        "spec": "Figures from its brochure or handbook, from which its safe distance is calculated.",
        "antenna_length_m": "The antenna's length from tip to tip.",
        "vertical_beamwidth_deg": "How tall its beam is, in degrees, from the handbook.",
        "vertical_beamwidth_assumed": "Says that vertical_beamwidth_deg is a cautious guess, and not the handbook's.",
        "assume_turning": "Enforces the figure for a turning antenna, and not for a stalled one, where both are known.",
        "sidelobe_db": "The most by which the beam weakens above and below, in decibels.",
        "self_levelling": "How far a gimballed mount swings to each side.",
        "state": "How its state is known: always, a signal, network: auto, or by default radar_api: auto.",
        "powered": "A signal from its breaker. When that reads false, the radar is off.",
        "interlock": "When the monitor may put it in standby.",
        "remind_when_moored": "Sounds when it is known to have transmitted for 10 minutes with the boat moored.",
    },
    "RadarNetwork": {"network": "auto, or the id by which this radar is heard on the boat's Ethernet."},
    "RadarApi": {"radar_api": "auto, or the id or ids by which mayara knows this radar."},
    "SelfLevelling": {
        "roll_deg": "The swing to port or starboard, in degrees.",
        "pitch_deg": "The swing fore or aft, in degrees.",
    },
    "SafeDistance": {
        f"at_{level}": f"The handbook's distance to {level} W/m². Write 0 where it says nil."
        for level in (10, 50, 100)
    },
    "RadarSpec": {
        "transmitter": "The kind of transmitter. With the power and the length, it gives an estimate.",
        "peak_power_w": "The power in the brochure, such as 25 W or 4 kW.",
        "pulse_us": "The length of its longest pulse, in microseconds. It goes with prf_hz.",
        "prf_hz": "How many of those pulses it sends each second.",
        "modes": "Each pulse length with its rate, if it has several.",
        "duty_cycle": "The share of the time for which it sends, such as 0.1 or 10%.",
        "mean_power_w": "The mean power, in place of the figures for its pulses.",
        "gain_dbi": "The antenna's gain. Without it, give both beamwidths.",
        "horizontal_beamwidth_deg": "How wide its beam is, in degrees.",
        "vertical_beamwidth_deg": "How tall its beam is, in degrees.",
        "frequency_ghz": "Its frequency. Without it, 9.41 GHz is assumed.",
    },
    "PulseMode": {
        "pulse_us": "The length of a pulse, in microseconds.",
        "prf_hz": "How many it sends each second.",
        "ranges_nm": "The shortest and the longest range on which it is used.",
    },
    "Zone": {
        "name": "What messages call this zone.",
        "box": "The space that bodies take up there, as a box.",
        "cylinder": "The space that bodies take up there, as an upright cylinder, such as round a mast.",
        "guessed": "Its figures were guessed from the boat's size. Remove this once you have measured them.",
        "keep_out": "Nobody may be there while a radar transmits, even if no beam reaches it.",
        "occupied_when": "Up to 16 signals that show someone there. Any one is enough.",
        "hold_s": "For how long its sensors must show nobody before it is clear.",
    },
    "BoxShape": {
        "forward": "Its aft end and its forward end.",
        "starboard": "Its port side and its starboard side. Port is negative.",
        "up": _SPAN_UP,
    },
    "CylinderShape": _AXES | {"radius": "How far it reaches from its middle.", "up": _SPAN_UP},
    "Person": {
        "name": "What messages call this person.",
        "role": "Crew who know the risk have a higher limit. Sensitive people keep twice as far as passengers.",
        "height_m": "How tall they are.",
        "tag_height_m": "How far above their feet they wear the tag. Without it, 1.2 m is assumed.",
        "position": "Where their tag's reports arrive. On Signal K, each is {forward, starboard, up} or "
        "{latitude, longitude}, with an optional accuracy in metres. Without up, any height is assumed.",
        "accuracy_m": "How wrong a report may be. The safe distance is lengthened by this.",
        "lost_after_s": "For how long the tag may be silent before it counts as lost.",
    },
    "Source": {
        "path": "A Signal K path, as the server's Data Browser shows it.",
        "topic": "An MQTT topic with no wildcard, in place of a path.",
        "broker": "The name of the topic's broker, if it is not the default one.",
    },
    "PositionSource": {
        "context": "The Signal K context of the path, if it is not the boat's own.",
        "format": "The kind of report that arrives on the topic.",
        "tag": "Picks this person's tag from a topic that carries several.",
        "fields": "Where each figure is in a report.",
        "unit": "The unit in which the tag's system reports.",
        "frame": "How the tag system's axes lie on the boat. Without it, x is forward, y to port and z up.",
        "has_height": "If false, the person counts as being at any height.",
        "needs_proof": _NEEDS_PROOF,
    },
    "Fields": {axis: f"Where {axis} is in a report, such as pos.{axis}." for axis in "xyz"}
    | {"tag": "Where the tag's id is in a report."},
    "Frame": {
        "origin": "Where the tag system's 0, 0, 0 is on the boat.",
        "rotation_deg": "How far its x axis is turned from the bow towards port.",
        "mirrored": "True if its y axis points to starboard, before it is turned.",
    },
    "Signal": {
        "field": "The part of the value to read, such as contact, sensors.0.state or events[id=2].name.",
        "equals": "It is true for this word or number.",
        "above": "It is true for a number above this, in the device's own unit.",
        "below": "It is true for a number below this.",
        "true_for": "Up to 32 words or numbers that mean true.",
        "false_for": "Up to 32 that mean false. Once words are listed, only these are false.",
        "max_age_s": "After this long with no report it is unknown. For a radar that is 60 s unless you say.",
        "source": "The only Signal K source that counts.",
    },
    "DeviceSignal": {
        "available": "Up to 4 signals that say whether the device is alive. They also know online and offline.",
        "needs_proof": _NEEDS_PROOF,
    },
    "Sensor": {
        "latch": "Keeps a zone occupied until someone marks it clear, as a gate needs.",
        "event": "For a button, or any device with no 'off'. Each match keeps a zone occupied, and sounds.",
        "counter": "The field that numbers its events. An event with the same number as the last is a repeat.",
    },
    "Broker": {
        "url": "The broker's address, such as mqtt://localhost:1883. Use mqtts:// for TLS.",
        "username": "The user name to log in with.",
        "password": "The password.",
        "password_env": "The environment variable that holds the password.",
        "password_file": "The file that holds the password.",
        "ca_file": _CA_FILE,
        "cert_file": "A file with a client certificate.",
        "key_file": "A file with that certificate's key, not encrypted.",
    },
    "Mqtt": {
        "brokers": "Up to 8 more brokers, by name, each with the keys above.",
        "publish": "Whether to publish the status and the alarms. That is on once url is given.",
        "prefix": "The start of the topics that are published.",
        "home_assistant": "Whether Home Assistant is told of those topics.",
    },
    "Web": {
        "listen": "Its address. With 0.0.0.0:8090, every device aboard can open it.",
        "hosts": "More names by which the page may be opened.",
        "tiles": "Offers the page as a tile on a chartplotter.",
    },
    "Tiles": {
        "address": "The Pi's address on the chartplotter's network.",
        "navico": "For Simrad, B&G and Lowrance.",
        "garmin": "For Garmin.",
    },
    "Nmea2000": {
        "gateway": "signalk, for the gateway that the server holds; or one such as socketcan://can0."
    },
    "Gpio": {
        "pin": "The pin's BCM number.",
        "active_high": "False for one that is on when the pin is low.",
        "lamp": "True stays lit through an alarm that has been answered.",
    },
}
