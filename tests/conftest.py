import os

import pytest
from hypothesis import settings

from tests.support import namespace
from tests.support.cable import Cable

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def pytest_configure():
    """Even `init` joins multicast groups, which must not be seen on a real network."""
    try:
        namespace.keep_to_loopback()
    except OSError as error:
        pytest.exit(f"The tests need a network namespace ({error}). Use make test, or run them with sudo.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped tests fail in CI: {report.longrepr}"
    return report


@pytest.fixture
def cable():
    """A namespace for this test alone, with one interface. Ask for it before any fixture that opens a port."""
    with namespace.of_its_own(), Cable() as plugged_in:
        yield plugged_in


@pytest.fixture
def config_file(tmp_path):
    def write(content, name="boat.yaml"):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    return write


@pytest.fixture
def radsafe(capsys):
    """Runs a command in this process, and gives its exit status and all that it printed."""
    from signalk_radsafe.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return run
