"""A pytest plugin. Its first run times the tests, and later runs take the quickest first."""

import json
import math
import os
import resource
import time
from pathlib import Path

import pytest

TIMES = Path(os.environ["TEST_TIMES"])
HUNG_AFTER_S = 300
"""Of the processor's time, so that a busy machine does not make a mutant look noticed."""

resource.setrlimit(resource.RLIMIT_CPU, (HUNG_AFTER_S, HUNG_AFTER_S))
known = json.loads(TIMES.read_text()) if TIMES.exists() else {}
measured = {}


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    if known:
        slowest_s = float(os.environ.get("SLOWEST_TEST_S", math.inf))
        items[:] = sorted(
            (each for each in items if known[each.nodeid] <= slowest_s), key=lambda each: known[each.nodeid]
        )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    started = time.process_time()
    result = yield
    measured[item.nodeid] = time.process_time() - started
    return result


def pytest_sessionfinish():
    if not known:
        TIMES.write_text(json.dumps(measured))
