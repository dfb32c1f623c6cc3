"""Scores the monitor on a real tag's errors, beside a plain threshold. Exits 1 if it misses a target."""

import argparse
import sys
from pathlib import Path

from tests.score import dataset, report
from tests.score.play import play
from tests.score.scenes import ROWS

WHICH_FOLDER = f"the folder of {dataset.SOURCE} that holds Dynamic_measurements"


def main(argv=None, rows=ROWS):
    parser = argparse.ArgumentParser(prog="python -m tests.score", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path, help=WHICH_FOLDER)
    parser.add_argument("--seeds", metavar="SEED", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args(argv)
    try:
        data = dataset.read(arguments.folder)
    except dataset.DataSetError as error:
        parser.exit(2, f"{error}\nName {WHICH_FOLDER}. See docs/evidence.md.\n")

    errors_s = sum(stretch[-1].t for stretch in data.near_the_anchors)
    walks_s = sum(walk[-1].t for walk in data.walks)
    print(
        f"The data set gives {errors_s:.0f} s of errors, and {len(data.walks)} walks of {walks_s:.0f} s in all."
    )
    print(f"Seeds: {', '.join(map(str, arguments.seeds))}. A plain threshold is in brackets.\n")
    print(report.heading(report.MAIN_COLUMNS), flush=True)
    further, missed = [report.heading(report.FURTHER_COLUMNS)], []
    for row, score in play(data, rows, arguments.seeds):
        print(report.table_row(report.MAIN_COLUMNS, row, score), flush=True)
        further.append(report.table_row(report.FURTHER_COLUMNS, row, score))
        missed += report.missed_targets(row, score.monitor)
    print("", *further, "", sep="\n")
    print("\n".join(f"MISSED TARGET. {each}" for each in missed) or "Every target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
