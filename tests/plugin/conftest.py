import subprocess
import sys

import pytest

from tests.e2e.conftest import rig, version  # noqa: F401
from tests.support.plugin import ROOT, Plugin
from tests.support.processes import eventually


@pytest.fixture(scope="session")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "deploy/signalk-plugin/pack.py", folder], check=True)
    return next(folder.iterdir())


@pytest.fixture
async def plugin(rig, packed):  # noqa: F811
    plugin = Plugin(rig)
    plugin.install(packed)
    yield plugin
    rig.server.kill()
    await eventually(lambda: not plugin.processes())
    assert "Traceback" not in rig.server.log
