"""Plays scenes to the monitor and the threshold, on every core."""

import multiprocessing
import random
from functools import partial
from typing import NamedTuple

from tests.score import watchers
from tests.score.tally import Tally, Truth


class Score(NamedTuple):
    monitor: Tally
    threshold: Tally


def total(scores):
    return Score(*(sum(tallies, Tally()) for tallies in zip(*scores, strict=True)))


def play_one_person(data, scene, seed, person):
    rng = random.Random(f"{scene.name} {seed} {person}")
    route, errors = scene.movement.make(scene.boat, data, rng)
    reports = scene.tag.reports(route, errors, rng)
    truth = Truth(scene.boat, route, scene.shortest_entry_s)
    return Score(
        monitor=truth.tally(watchers.monitor(scene.boat, reports)),
        threshold=truth.tally(watchers.threshold(scene.boat, reports)),
    )


def play(data, rows, seeds):
    """Yields each row with its score, as soon as that is known. A scene in two rows is played once."""
    played = {}
    with multiprocessing.Pool() as pool:
        for row in rows:
            for scene in row.scenes:
                if scene.name not in played:
                    people = [(seed, person) for seed in seeds for person in range(scene.people)]
                    played[scene.name] = total(pool.starmap(partial(play_one_person, data, scene), people))
            yield row, total(played[scene.name] for scene in row.scenes)
