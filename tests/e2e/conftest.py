import pytest

from tests.support.rig import Rig
from tests.support.signalk import CURRENT


@pytest.fixture
def version():
    return CURRENT


@pytest.fixture
async def rig(tmp_path, version):
    rig = Rig(tmp_path, version)
    yield rig
    await rig.close()
    print(rig.service.log, rig.server.log[-2000:], sep="\n--- server\n")
    assert "Traceback" not in rig.service.log
