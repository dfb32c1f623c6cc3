"""Breaks the monitor in a seeded sample of small ways, and lists the changes that no test notices."""

import argparse
import difflib
import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parents[2]
TESTS = [
    "tests/monitor",
    "tests/intake",
    "tests/history",
    "tests/formats",
    "tests/runtime/test_lost_memory.py",
]
SLOW = "not for_a_day"
# Arithmetic turned into bit operations only crashes, and would crowd the rest out of the sample.
LEFT_OUT = ("Variable", "Bit", "Shift", "Pow", "Mod", "FloorDiv", "_Is", "RemoveDecorator")


def is_in_an_annotation(node):
    while node.parent:
        parent = node.parent
        is_return_type = parent.type == "funcdef" and node is parent.annotation
        if (
            is_return_type
            or parent.type == "tfpdef"
            or (parent.type == "annassign" and node is parent.children[1])
        ):
            return True
        node = parent
    return False


def all_mutants():
    operators = {
        name: get_operator(name)() for name in operator_names() if not any(map(name.count, LEFT_OUT))
    }
    for file in sorted((ROOT / "signalk_radsafe/monitor").rglob("*.py")):
        nodes = list(ast_nodes(get_ast_from_path(file)))
        for name in sorted(operators):
            places = [node for node in nodes for _ in operators[name].mutation_positions(node)]
            for occurrence, node in enumerate(places):
                if not is_in_an_annotation(node):
                    yield file, operators[name], occurrence


def survives(file, code):
    with tempfile.TemporaryDirectory() as folder:
        for part in ("signalk_radsafe", "tests", "config"):
            shutil.copytree(ROOT / part, Path(folder, part), ignore=shutil.ignore_patterns("servers"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, file.relative_to(ROOT)).write_text(code)
        options = ["-xq", "--tb=no", "--timeout=0", "-p", "tests.mutation.quickest_first", "-k", SLOW]
        command = [sys.executable, "-m", "pytest", *options, *TESTS]
        return subprocess.run(command, cwd=folder, capture_output=True).returncode == 0


def try_one(numbered):
    number, (file, operator, occurrence) = numbered
    code = file.read_text()
    mutated = mutate_code(code, operator, occurrence)
    if not survives(file, mutated):
        return False
    change = list(difflib.unified_diff(code.splitlines(), mutated.splitlines(), n=0, lineterm=""))[2:]
    print(f"{number}: {file.relative_to(ROOT)}", *change, sep="\n", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(prog="make mutate ARGS=", description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", type=int, nargs="+", metavar="NUMBER", help="try these survivors again")
    parser.add_argument("--slowest", default="inf", metavar="SECONDS", help="leave out slower tests")
    arguments = parser.parse_args()
    scratch = tempfile.TemporaryDirectory()
    os.environ.update(TEST_TIMES=f"{scratch.name}/times.json", SLOWEST_TEST_S=arguments.slowest)
    mutants = list(all_mutants())
    # Once to time the tests, and once as a mutant is tried: a run that always failed would notice them all.
    if not all(survives(mutants[0][0], mutants[0][0].read_text()) for _ in range(2)):
        sys.exit("The tests fail with nothing changed.")
    sample = list(enumerate(random.Random(arguments.seed).sample(mutants, arguments.count)))
    sample = [each for each in sample if not arguments.only or each[0] in arguments.only]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        survivors = sum(pool.map(try_one, sample))
    print(f"{survivors} of {len(sample)} survived, drawn from {len(mutants)}.")


if __name__ == "__main__":
    main()
