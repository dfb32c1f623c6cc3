"""The quick test that spares most fixes the full one must never change what is announced."""

import math
import random

import pytest

from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.geometry import Body, Point
from signalk_radsafe.physics.lobe import Lobe
from tests.support.timeline import Timeline, message, position

ZONES = {
    "deck": {"box": {"forward": [-6, 6], "starboard": [-2, 2], "up": [0, 2]}},
    "top": {"box": {"forward": [-3, -1], "starboard": [-1, 1], "up": [2.2, 4.2]}},
    "aloft": {"cylinder": {"forward": 7, "starboard": 0, "radius": 1, "up": [3, 9]}, "keep_out": True},
}


def test_the_ceiling_is_never_below_the_exposure():
    rng = random.Random(1)
    for _ in range(300):
        lobe = Lobe(
            rng.uniform(0.3, 9),
            rng.uniform(0, 1),
            rng.choice([None, rng.uniform(5, 60)]),
            rng.uniform(5, 30),
            rng.uniform(0, 40),
        )
        beam = Beam(Point(0, 0, 4), lobe)
        for _ in range(50):
            forward, feet, spread, stretch = (
                rng.uniform(0, 14),
                rng.uniform(-6, 12),
                rng.random(),
                rng.random(),
            )
            exposure = beam.exposure_around(Body(forward, 0, feet - stretch, feet + 2 + stretch), spread)
            assert beam.ceiling(Body(forward, 0, feet, feet + 2), spread, stretch) >= exposure * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_a_wanderer_is_announced_the_same_without_it(seed, monkeypatch):
    def wander():
        rng, timeline = (
            random.Random(seed),
            Timeline({"state": "always", "vertical_beamwidth_deg": 25}, zones=ZONES),
        )
        changes, noise = [], (0, 0.03, 0.15)[seed % 3]
        for step in range(3000):
            t = step / (10 if seed < 3 else 2)
            at = (11 * math.sin(t / 5), 3 * math.sin(t / 7), 3 + 3.5 * math.sin(t / 9))
            fix = position(*(rng.gauss(each, noise) for each in at))
            changes += timeline.pipeline.feed(t, SignalKMessage(message({"crew.guest.position": fix})))
        return changes

    quick = wander()
    monkeypatch.setattr(WatchedPerson, "_is_plainly_clear", lambda *_: False)
    assert len(quick) > 20
    assert quick == wander()
