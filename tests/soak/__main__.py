"""Breaks each part of a boat in turn, while people come and go. Exits 1 unless every alarm was right."""

import argparse
import asyncio
import re
import signal
import sys
import tempfile
import time
from pathlib import Path

from tests.soak.faults import FAULTS, Soak
from tests.support.rig import Rig

MOST_GROWTH_MB = 8
LAST_A_MINUTE = ("fault.input.", "fault.clock")


async def main(arguments):
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        rig = Rig(arguments.keep or Path(scratch))
        soak = Soak(rig, arguments.seed)
        try:
            await soak.start()
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(job) for job in soak.background()]
                done = await soak.inflict(arguments.faults)
                _, shown = await soak.page("status")
                for task in tasks:
                    task.cancel()
            status = await asyncio.to_thread(rig.service.kill, signal.SIGTERM)
        finally:
            await rig.close()
        log = rig.service.log
    judge, longest = soak.judge, max(soak.memory.values(), key=len)
    growth, tracebacks = longest[-1] - longest[0], log.count("Traceback")
    needless = len(re.findall(r"(alarm exposure|warn approach)\.resident", log))
    keys = [each["key"] for each in shown["notifications"]]
    left = [key for key in keys if key.startswith("fault.") and not key.startswith(LAST_A_MINUTE)]
    minutes = (time.monotonic() - started) / 60
    print(f"Seed {arguments.seed}: {done.total()} faults in {minutes:.0f} min: {dict(done)}")
    print(f"Entries: {sum((each.moves + 1) // 2 for each in soak.walkers)}")
    print(f"Alarms missed: {len(judge.missed)} of {len(judge.owed)} owed on an output while a route existed")
    print(f"Alarms stuck: {len(judge.stuck)} of {len(judge.due_to_clear)} due to clear")
    print(f"Alarms and warnings for those who stayed on deck: {needless}")
    print(
        f"Memory: {longest[0]:.1f} MB, then {growth:+.1f} MB over the longest life, of {len(longest)} faults"
    )
    print(f"Tracebacks: {tracebacks}. Faults left at the end: {left}. Exit status: {status}")
    wrong = judge.missed, judge.stuck, needless, tracebacks, left, status, growth > MOST_GROWTH_MB
    return any(wrong) or not (judge.owed and judge.due_to_clear)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--faults", type=int, default=len(FAULTS), help="the default is one of each")
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--keep", metavar="DIR", type=Path, help="keep the logs here")
sys.exit(asyncio.run(main(parser.parse_args())))
