"""The Signal K paths that the service reads and writes."""

import re

SELF = "vessels.self"
SOURCE = "radsafe"

NOTIFICATIONS = "notifications.radsafe."
SENSORS = "sensors.radsafe."
HEARTBEAT = SENSORS + "heartbeat"
PRESS = SENSORS + "press"
BUS = SENSORS + "nmea2000"

ATTITUDE = "navigation.attitude"
POSITION = "navigation.position"
HEADING_TRUE = "navigation.headingTrue"
HEADING_MAGNETIC = "navigation.headingMagnetic"
VARIATION = "navigation.magneticVariation"
COURSE = "navigation.courseOverGroundTrue"
SPEED = "navigation.speedOverGround"
NAVIGATION_STATE = "navigation.state"
ANCHOR = "navigation.anchor.position"

CREW_POSITIONS = "crew.*.position"
CREW_POSITION = re.compile(r"crew\.(.+)\.position")

RADAR_CONTROLS = ("timedIdle", "range", "power")
RADAR_CONTROL = re.compile(rf"radars\.(.{{1,64}})\.controls\.({'|'.join(RADAR_CONTROLS)})")
