"""Runs the simulated world for many seeds, or tells the story of one."""

import argparse
import multiprocessing
import re
import sys
from collections import defaultdict
from functools import partial

from tests.simulation.judge import Broken, Tally, outcome, simulate
from tests.simulation.world import World


def tell(seed, dock_s):
    world = World(seed)
    try:
        simulate(world, dock_s)
    except Broken as broken:
        world.note("BROKEN", *broken.args)
    print(world.service.settings)
    for t, *what in world.story:
        print(f"{t:9.2f}", *what)


def main():
    parser = argparse.ArgumentParser(prog="make simulate ARGS=", description=__doc__)
    parser.add_argument("--seeds", type=int, default=3000)
    parser.add_argument("--dock-hours", type=float, default=0.1, help="for each seed, after its day aboard")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--tell", type=int, metavar="SEED")
    arguments = parser.parse_args()
    dock_s = arguments.dock_hours * 3600
    if arguments.tell is not None:
        return tell(arguments.tell, dock_s)

    total, failures, count = Tally(), defaultdict(list), 0
    with multiprocessing.Pool() as pool:
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
        for seed, result in pool.imap(partial(outcome, dock_s), seeds):
            count += 1
            if isinstance(result, str):
                print(f"Seed {seed}: {result}", flush=True)
                failures[re.sub(r"\b(ann|bob|cy)\b", "someone", result).partition(", and")[0]].append(seed)
            else:
                total.add(result)
    print(
        f"{count} seeds: {total.busy_s / 3600:.0f} h with people aboard, {total.dock_s / 3600:.0f} h at the dock."
    )
    print(f"Safe: {total.exposed_s} s of exposure. Of those, nothing could have known when:")
    for excuse, seconds in total.excused_s.most_common():
        print(f"  {seconds:7} s  {excuse}")
    print(f"Heard: {total.entries} entries. Rule 14: {total.compared_s} s compared.")
    for kind, seeds in failures.items():
        print(f"BROKEN by {len(seeds)} seeds, such as {seeds[0]}: {kind}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
