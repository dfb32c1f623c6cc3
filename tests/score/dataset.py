"""Reads the public UWB data set: walks whose true positions are known, and so the tag's errors."""

import bisect
import csv
import math
from pathlib import Path
from typing import NamedTuple

SOURCE = "the Comprehensive outdoor UWB dataset (DOI 10.5281/zenodo.15226105)"
RECORDINGS = [
    Path("Dynamic_measurements/LOS", name)
    for name in ("Trajectory_A/Case_1", "Trajectory_A/Case_2", "Trajectory_B/Case_3", "Trajectory_B/Case_4")
]
MEASURED_FILE, TRUTH_FILE = "LS.csv", "trajectory.csv"

ANCHORS = (1.6, 0)
CARRIED_AT_M = 1.0
"""The truth gives the ground's height, and the tag was this far above it."""
LEVEL_GROUND_M = 0.5
"""The ground was flat, so a true height beyond this is an error of the truth itself."""
TRUTH_GAP_S = 0.5
BREAK_S = 1.0


class DataSetError(Exception):
    pass


class Sample(NamedTuple):
    t: float
    true: tuple[float, float, float]
    error: tuple[float, float, float]
    """Measured minus true."""


class DataSet(NamedTuple):
    """Each is a list of unbroken stretches of samples, whose times start at 0."""

    walks: list[list[Sample]]
    near_the_anchors: list[list[Sample]]
    """As close to them as a tag would be on a boat."""


def read(folder):
    recordings = [_samples(folder / recording) for recording in RECORDINGS]
    data = DataSet(
        walks=_stretches(recordings, within_m=15, shortest_s=15),
        near_the_anchors=_stretches(recordings, within_m=6, shortest_s=5),
    )
    if not data.walks or not data.near_the_anchors:
        raise DataSetError(f"The files in {folder} hold no walk that stays near the anchors for long enough.")
    return data


def _rows(file):
    """Each row's time in seconds, and its position."""
    try:
        with file.open(newline="", encoding="utf-8") as stream:
            return [
                (float(row["timestamp"]) / 1e9, tuple(float(row[axis]) for axis in "xyz"))
                for row in csv.DictReader(stream)
            ]
    except OSError as error:
        raise DataSetError(f"Cannot read {file}: {error.strerror}.") from None
    except (KeyError, TypeError, ValueError, csv.Error):
        raise DataSetError(f"{file} does not have numbers in the columns timestamp, x, y and z.") from None


def _samples(recording):
    """Each measured position that has a sound truth just before and after it."""
    fixes = _rows(recording / MEASURED_FILE)
    truth = [(t, at) for t, at in _rows(recording / TRUTH_FILE) if abs(at[2]) <= LEVEL_GROUND_M]
    samples = []
    for t, measured in fixes:
        following = bisect.bisect(truth, t, key=lambda row: row[0])
        if not 0 < following < len(truth):
            continue
        (start, before), (end, after) = truth[following - 1], truth[following]
        if end - start >= TRUTH_GAP_S:
            continue
        x, y, ground = (a + (b - a) * (t - start) / (end - start) for a, b in zip(before, after, strict=True))
        true = x, y, ground + CARRIED_AT_M
        samples.append(Sample(t, true, tuple(a - b for a, b in zip(measured, true, strict=True))))
    return samples


def _stretches(recordings, within_m, shortest_s):
    stretches = []
    for samples in recordings:
        last_t = -math.inf
        for sample in samples:
            if math.dist(sample.true[:2], ANCHORS) >= within_m:
                continue
            if sample.t - last_t > BREAK_S:
                stretches.append([])
                start = sample.t
            stretches[-1].append(sample._replace(t=sample.t - start))
            last_t = sample.t
    return [stretch for stretch in stretches if stretch[-1].t >= shortest_s]
