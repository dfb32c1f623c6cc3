"""What is published to MQTT, as retained payloads by topic."""

import json
import re
import zlib
from typing import Any

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.status import Status

DISCOVERY = "homeassistant"


def availability_topic(prefix: str) -> str:
    return f"{prefix}/availability"


def status_topic(prefix: str) -> str:
    return f"{prefix}/status"


def alarm_topic(prefix: str, key: str) -> str:
    return f"{prefix}/alarms/{key.replace('.', '/')}"


def alarm_payload(notification: Notification) -> str:
    return json.dumps(
        {
            "state": notification.state,
            "message": notification.message,
            "method": notification.method,
            "fix": notification.fix,
        }
    )


def retained(prefix: str, status: Status) -> dict[str, str]:
    """The alarms first, the most urgent of them first."""
    summary = {
        "status": status.summary,
        "message": status.notifications[0].message if status.notifications else "",
        "radars": {radar_id: radar.state.value for radar_id, radar in status.radars.items()},
        "occupied": {zone_id: zone.occupied_by is not None for zone_id, zone in status.zones.items()},
        "cannot_tell": status.cannot_tell,
        "unknown_zones": [zone_id for zone_id, zone in status.zones.items() if zone.unknown],
    }
    alarms = {alarm_topic(prefix, each.key): alarm_payload(each) for each in status.notifications}
    return alarms | {status_topic(prefix): json.dumps(summary)}


def discovery(prefix: str, boat_name: str | None, status: Status) -> dict[str, str]:
    """Home Assistant's entities, all read from the one status topic."""
    node = _safe_id(prefix)
    shared = {
        "state_topic": status_topic(prefix),
        "availability_topic": availability_topic(prefix),
        "device": {
            "identifiers": [node],
            "name": f"{boat_name} radar monitor" if boat_name else "Radar monitor",
        },
    }

    def entity(
        component: str, key: str, name: str, expression: str, unknown: str = "", **more: Any
    ) -> tuple[str, str]:
        unique_id = f"{node}_{_safe_id(key)}"
        if component == "binary_sensor":
            # Home Assistant shows OFF as "Safe" or "Clear", and None as "Unknown".
            expression = f"'ON' if {expression} else 'None' if {unknown} else 'OFF'"
        settings = {"name": name, "unique_id": unique_id, "value_template": f"{{{{ {expression} }}}}"}
        return f"{DISCOVERY}/{component}/{unique_id}/config", json.dumps(settings | shared | more)

    return dict(
        [
            entity(
                "binary_sensor",
                "alarm",
                "Exposure alarm",
                "value_json.status == 'alarm'",
                "value_json.status == 'unknown' or value_json.get('cannot_tell')",
                device_class="safety",
            ),
            entity("sensor", "status", "Status", "value_json.status"),
            entity("sensor", "message", "Message", "value_json.message"),
            *(
                entity("sensor", f"radar_{key}", each.name, f"value_json.radars['{key}']")
                for key, each in status.radars.items()
            ),
            *(
                entity(
                    "binary_sensor",
                    f"zone_{key}",
                    each.name,
                    f"value_json.occupied['{key}']",
                    f"'{key}' in value_json.get('unknown_zones', [])",
                    device_class="occupancy",
                )
                for key, each in status.zones.items()
            ),
        ]
    )


def _safe_id(text: str) -> str:
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", text)
    return safe if safe == text else f"{safe}_{zlib.crc32(text.encode()):08x}"
