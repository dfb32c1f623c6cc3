"""A short run of the simulated world. `make simulate` runs a long one."""

import pytest

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.zones.occupancy import Occupancy
from signalk_radsafe.monitor.zones.zones import Zones
from tests.simulation.judge import Broken, simulate
from tests.simulation.world import World

SEEDS = range(40)
RARE = [1011, 1022, 1187, 1243, 1254, 40350, 40475, 50207, 50479, 60402, 70232, 80934, 81025]
RARE += [110102, 110467, 120273, 131086, 131647, 131681, 132505, 160545, 171101]
RARE += [180122, 180214, 180737, 212344, 212445, 221075, 230704, 240230, 260689, 280717]
RARE += [291776, 291787, 301039, 310324, 313004]
"""Each has a coincidence that only one seed in hundreds has."""


@pytest.mark.parametrize("seed", [*SEEDS, *RARE])
def test_the_properties_hold(seed):
    simulate(World(seed), dock_s=300)


@pytest.mark.parametrize(
    ("broken", "part", "method", "stand_in"),
    [
        ("Safe", Zones, "is_reached", lambda *_: False),
        ("Heard", Notification, "sounding", False),
        ("Rule 14", Monitor, "restore", lambda *_: []),
        ("It ends", Occupancy, "mark", lambda zone, *_, **__: setattr(zone.state, "marked", True)),
    ],
)
def test_each_property_can_fail(monkeypatch, broken, part, method, stand_in):
    def outcome(seed):
        try:
            simulate(World(seed), dock_s=300)
        except Broken as error:
            return error.args[0]

    monkeypatch.setattr(part, method, stand_in)
    assert broken in map(outcome, SEEDS)
