import shutil
import subprocess
import sys

import pytest

from tests.e2e.conftest import rig, version  # noqa: F401
from tests.support.browser import COUNT_TONES, chromium
from tests.support.plugin import ID, ROOT, Plugin, install
from tests.support.processes import eventually
from tests.support.set_up import AtThePage


@pytest.fixture(scope="session")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "deploy/signalk-plugin/pack.py", folder], check=True)
    return next(folder.iterdir())


@pytest.fixture(scope="session")
def installed(tmp_path_factory, packed):
    """What npm puts in a server's folder. Copying that is much quicker than running npm for each test."""
    install(packed, folder := tmp_path_factory.mktemp("installed"))
    return folder / "node_modules"


@pytest.fixture
async def owner():
    async with chromium() as browser:
        context = await browser.new_context(viewport={"width": 1280, "height": 800})
        await context.add_init_script(COUNT_TONES)
        page, errors = await context.new_page(), []
        page.on("pageerror", lambda error: ID in page.url and errors.append(error))
        page.on(
            "console", lambda said: ID in page.url and "Content Security" in said.text and errors.append(said)
        )
        yield AtThePage(page)
        assert errors == []


@pytest.fixture
async def plugin(rig, installed):  # noqa: F811
    plugin = Plugin(rig)
    shutil.copytree(installed, rig.server.folder / "node_modules", dirs_exist_ok=True)
    yield plugin
    rig.server.kill()
    await eventually(lambda: not plugin.processes())
    assert rig.server.log.count("Traceback") == plugin.expected_tracebacks
