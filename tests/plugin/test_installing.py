"""Installing and upgrading the monitor, and getting it back after a restore or a change of Python."""

import asyncio
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import zipfile
from importlib.metadata import version as version_of

import aiohttp
import pytest

from signalk_radsafe.history.reader import everything
from tests.plugin.test_life import STATUS, monitoring
from tests.support.plugin import BIN, ID, INSTALL_S, ROOT
from tests.support.processes import eventually
from tests.support.timeline import TOP

RELEASE = re.search(r"^RELEASE \?= (\w+)", (ROOT / "Makefile").read_text(), re.M)[1]
KEPT_ITS_PROGRAM_WITH_ITS_DATA = "3f2cd63"


def test_the_package_is_as_the_app_store_wants_it(packed):
    with tarfile.open(packed) as archive:
        names, manifest = archive.getnames(), json.load(archive.extractfile("package/package.json"))
        readme = archive.extractfile("package/README.md").read().decode()
    version = version_of(ID)
    assert (len(readme) >= 2000, f"## {version}" in (ROOT / "CHANGELOG.md").read_text()) == (True, True)
    assert (packed.name, manifest["name"], manifest["version"]) == (f"{ID}-{version}.tgz", ID, version)
    assert {"signalk-node-server-plugin", "signalk-webapp"} <= {*manifest["keywords"]}
    shown = [manifest["signalk"]["appIcon"], *manifest["signalk"]["screenshots"]]
    needed = [
        *shown,
        "./public/icon.png",
        "./CHANGELOG.md",
        f"./wheel/signalk_radsafe-{version}-py3-none-any.whl",
    ]
    assert {f"package{each[1:]}" for each in needed} <= {*names}
    assert (manifest.keys() & {"dependencies", "devDependencies"}, [*manifest["scripts"]]) == (
        set(),
        ["test"],
    )


FAKE_PYTHONS = {
    "no Python": (None, "apt install python3"),
    "Python 3.9 is too old": ("echo Python 3.9.2", "Bookworm"),
    "Python lacks sqlite3": (
        '[ "$1" = --version ] && echo Python 3.11.2 || ! echo "No module named \'_sqlite3\'"',
        "apt install python3",
    ),
    "no network": (f'exec {sys.executable} "$@"', "internet"),
}


@pytest.mark.parametrize("cause", FAKE_PYTHONS)
async def test_a_failed_install_gives_its_cause_and_its_fix(rig, plugin, cause):
    (script, fix), python = FAKE_PYTHONS[cause], rig.folder / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    # An index that cannot be reached, and no other source of packages.
    unreachable = {
        "PIP_INDEX_URL": f"http://127.0.0.1:{rig.web_port}",
        "PIP_RETRIES": "1",
        "PIP_NO_INDEX": "0",
    }
    rig.server.environment |= unreachable | {"PIP_FIND_LINKS": str(rig.folder), "PIP_CONFIG_FILE": os.devnull}
    plugin.enable(installed=False, python=str(python))
    await rig.server.start()
    assert fix in await plugin.says(cause)
    fault = await rig.boat.sees("fault.plugin", "warn")
    assert (fault["message"], fix in fault["fix"]) == (f"Radar monitor not installed: {cause}", True)
    assert cause in (await plugin.request("GET", STATUS))[1]


@pytest.mark.timeout(400)
async def test_an_upgrade_keeps_the_file_and_the_state_and_one_that_fails_keeps_the_old_version(rig, plugin):
    await monitoring(plugin, zones={"top": TOP})
    await rig.server.put("sensors.radsafe.zones.top.occupied", True)
    await rig.boat.sees("exposure.top", "alarm")
    (old,), text, good = plugin.venvs.glob("venv-*"), plugin.file.read_text(), plugin.wheel.read_bytes()

    async def restart():
        await plugin.restart_the_server()
        await rig.boat.sees("exposure.top", "alarm", sound=True)

    plugin.wheel.write_bytes(good[:1000])
    await restart()
    await plugin.says("The old version goes on running")
    assert "not upgraded" in (await rig.boat.sees("fault.plugin", "warn"))["message"]
    await rig.boat.beats()

    plugin.wheel.write_bytes(good)
    with zipfile.ZipFile(plugin.wheel, "a") as wheel:
        wheel.comment = b"another release"
    await restart()
    await eventually(lambda: not old.exists(), 180)
    await rig.boat.beats()
    (new,) = plugin.venvs.glob("venv-*")
    assert (plugin.processes(f"{new}/bin/radsafe\0run"), plugin.file.read_text()) == ([plugin.monitor], text)
    assert "normal" not in rig.boat.states("exposure.top")

    plugin.go_offline()  # A later start needs no packages.
    await restart()
    await plugin.says("Monitoring")


# Its last argument is its page's socket.
DIES_ONCE_IT_HAS_ANSWERED = f"""for socket; do :; done; rm -f "$socket"; {BIN}/radsafe "$@" &
until [ -e "$socket" ]; do sleep 0.2; done; sleep 4; kill -9 $!; exit 1"""
WHEN_IT_RUNS = 'case "$*" in run*--state-dir*) %s;; esac'


def interfere(venv, script):
    program = venv / "bin/radsafe"
    program.unlink()
    program.write_text(f'#!/bin/sh\n{script}\nexec {BIN}/radsafe "$@"\n')
    program.chmod(0o755)


async def test_an_install_that_fails_to_answer_once_is_kept_when_there_is_no_network(rig, plugin):
    plugin.enable()
    plugin.describe()
    interfere(*plugin.venvs.glob("venv-*"), "[ -e once ] || { touch once; exit 1; }")
    plugin.go_offline()
    await rig.server.start()
    await plugin.says("not installed")
    await plugin.says("Monitoring")


@pytest.mark.timeout(400)
@pytest.mark.parametrize("how", ["exit 1", DIES_ONCE_IT_HAS_ANSWERED], ids=["at once", "soon"])
async def test_a_new_version_that_will_not_run_gives_way_to_the_old(rig, plugin, how):
    plugin.enable()
    plugin.describe()
    (new,) = plugin.venvs.glob("venv-*")
    shutil.copytree(new, new.with_name("venv-000000000000"), symlinks=True)
    interfere(new, WHEN_IT_RUNS % how)
    await rig.server.start()
    await plugin.says("the new version does not start")
    await rig.boat.beats()


async def test_a_program_that_a_power_cut_emptied_does_not_pass_for_an_install(rig, plugin):
    plugin.enable()
    plugin.describe()
    interfere(*plugin.venvs.glob("venv-*"), "exit 0")
    plugin.go_offline()
    await rig.server.start()
    await plugin.says("not installed: no network")


@pytest.mark.timeout(600)
async def test_an_install_that_is_damaged_is_installed_again(rig, plugin):
    await in_an_alarm(plugin)
    (module,) = plugin.venvs.glob("venv-*/lib/*/site-packages/aiohttp/client_exceptions.py")
    await plugin.restart_the_server(lambda: module.write_text(""))
    await rig.boat.sees("exposure.top", "alarm", sound=True, timeout=2 * INSTALL_S)
    assert "ImportError" in rig.server.log
    plugin.expected_tracebacks = 1


@pytest.mark.timeout(400)
async def test_a_new_version_that_refuses_the_file_says_so_with_no_network(rig, plugin):
    await in_an_alarm(plugin)
    (old,) = plugin.venvs.glob("venv-*")
    plugin.go_offline()

    def upgrade():
        with zipfile.ZipFile(plugin.wheel, "a") as wheel:
            wheel.comment = b"another release"
        plugin.file.write_text("known_to_the_old_version_alone: 1")
        interfere(old, '[ "$1" != check ] || exit 0')

    await plugin.restart_the_server(upgrade)
    await eventually(lambda: "refuses the boat's file" in rig.server.log, INSTALL_S)
    assert "known_to_the_old_version_alone" in rig.server.log


async def test_a_failed_upgrade_does_not_hide_an_old_version_that_will_not_run(rig, plugin):
    plugin.enable(python="absent")
    plugin.describe()
    (venv,) = plugin.venvs.glob("venv-*")
    interfere(venv.rename(venv.with_name("venv-000000000000")), WHEN_IT_RUNS % "exit 1")
    await rig.server.start()
    await rig.boat.sees("fault.stopped", "warn", timeout=60)
    await plugin.says("Waiting for the monitor")


def without_ensurepip(folder):
    """As on a Debian without python3-venv, and on Venus OS."""
    (folder / "lacking").mkdir()
    (folder / "lacking/ensurepip.py").write_text("raise ImportError")
    return {"PYTHONPATH": str(folder / "lacking")}


async def back_up(server):
    async with (
        aiohttp.ClientSession() as session,
        session.get(f"{server.url}/skServer/backup?includePlugins=true") as response,
    ):
        return await response.read()


async def restore(plugin, backup, text):
    """As the server's own page does. `text` is what the file holds in that backup."""
    form, url = aiohttp.FormData(), f"{plugin.server.url}/skServer"
    form.add_field("file", backup, filename="signalk-boat.backup")
    async with aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True)) as session:
        offered = await (await session.post(f"{url}/validateBackup", data=form)).json(content_type=None)
        assert (await session.post(f"{url}/restore", json=dict.fromkeys(offered, True))).ok
    # The server copies in the background, and says that it has finished before it has.
    with zipfile.ZipFile(io.BytesIO(backup)) as archive:
        sizes = {
            each.filename: each.file_size for each in archive.infolist() if "node_modules" in each.filename
        }
    files = {plugin.server.folder / name: size for name, size in sizes.items() if size}
    await eventually(lambda: plugin.file.exists() and plugin.file.read_text() == text)
    await eventually(
        lambda: all(file.exists() and file.stat().st_size == size for file, size in files.items())
    )


def episodes(plugin):
    log = plugin.folder / "log.sqlite"
    return {each.start for each in everything(log) if each.kind == "exposure"} if log.exists() else set()


async def in_an_alarm(plugin):
    plugin.enable(installed=False)
    plugin.describe(zones={"top": TOP})
    await plugin.server.start()
    await plugin.says("Monitoring", INSTALL_S)
    await plugin.server.put("sensors.radsafe.zones.top.occupied", True)
    await plugin.rig.boat.sees("exposure.top", "alarm")
    await eventually(lambda: episodes(plugin))


@pytest.mark.timeout(600)
async def test_a_restored_backup_alarms_with_no_network_and_on_a_new_card_installs_itself(rig, plugin):
    rig.server.environment |= without_ensurepip(rig.folder)
    await in_an_alarm(plugin)
    backup, text, logged = await back_up(rig.server), plugin.file.read_text(), episodes(plugin)
    with zipfile.ZipFile(io.BytesIO(backup)) as archive:
        ours = [each for each in archive.infolist() if not each.filename.startswith("node_modules")]
    assert sum(each.file_size for each in ours) < 2_000_000

    online = dict(rig.server.environment)
    plugin.go_offline()
    plugin.file.write_text("# Spoilt")
    await restore(plugin, backup, text)
    await plugin.restart_the_server()
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    await plugin.says("Monitoring")
    assert plugin.folder.stat().st_mode & 0o777 == 0o700

    def new_card():
        for folder in (plugin.venvs, plugin.folder.parent, plugin.package):
            shutil.rmtree(folder)

    rig.server.environment = online
    await plugin.restart_the_server(new_card)
    await restore(plugin, backup, text)
    await eventually(plugin.folder.with_suffix(".json").exists)
    await plugin.restart_the_server()
    await rig.boat.sees("exposure.top", "alarm", sound=True, timeout=INSTALL_S)
    assert episodes(plugin) >= logged


def packed_release(folder, release):
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, check=True, capture_output=True)
    folder.mkdir()
    subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
    bundler = "deploy/signalk-plugin/node_modules"
    (folder / bundler).symlink_to(ROOT / bundler)
    subprocess.run([sys.executable, folder / "deploy/signalk-plugin/pack.py", folder / "dist"], check=True)
    return next((folder / "dist").iterdir())


def ruin(venv):
    """As a restore does."""
    for file in (venv / "bin").iterdir():
        file.unlink() if file.is_symlink() else file.chmod(0o644)


@pytest.mark.timeout(600)
@pytest.mark.parametrize("release", [RELEASE, KEPT_ITS_PROGRAM_WITH_ITS_DATA])
async def test_a_release_is_upgraded_with_no_network_and_so_is_a_backup_of_it(rig, plugin, packed, release):
    plugin.install(await asyncio.to_thread(packed_release, rig.folder / "release", release))
    await in_an_alarm(plugin)
    home = plugin.venvs if release == RELEASE else plugin.folder
    (old,), text, logged = home.glob("venv-*"), plugin.file.read_text(), episodes(plugin)
    restored = shutil.copytree(old, rig.folder / "restored", symlinks=True)

    plugin.go_offline()
    await plugin.restart_the_server(lambda: plugin.install(packed))
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    assert plugin.processes(f"{plugin.venvs / old.name}/bin/radsafe\0run")
    await eventually(lambda: not (plugin.venvs / old.name).exists(), INSTALL_S)
    await plugin.says("Monitoring")
    (new,) = plugin.venvs.glob("venv-*")
    assert version_of(ID) in subprocess.check_output([new / "bin/radsafe", "--version"], text=True)  # noqa: ASYNC221
    assert (old.exists(), plugin.file.read_text(), episodes(plugin) >= logged) == (False, text, True)
    assert "normal" not in rig.boat.states("exposure.top")

    if release == RELEASE:  # Its backups hold no program.
        return

    def restore_on_a_new_card():
        shutil.rmtree(plugin.venvs)
        ruin(restored.rename(old))

    await plugin.restart_the_server(restore_on_a_new_card)
    await rig.boat.sees("exposure.top", "alarm", sound=True, timeout=INSTALL_S)
    assert not old.exists()


@pytest.mark.timeout(600)
async def test_a_change_of_python_under_a_running_monitor_gives_its_cause_and_is_mended_once_online(
    rig, plugin
):
    shelf = rig.folder / "shelf"
    shelf.symlink_to(ROOT / ".venv/wheels")
    rig.server.environment["PIP_FIND_LINKS"] = str(shelf)
    await in_an_alarm(plugin)
    shelf.unlink()
    # To this Python, that is how the packages of an earlier one look.
    (packages,) = plugin.venvs.glob("venv-*/lib/python3*")
    packages.rename(packages.with_name("python3.9"))
    os.kill(plugin.monitor, signal.SIGKILL)
    assert "internet" in await plugin.says("stopped by a change of Python")
    assert "Python has changed" in (await rig.boat.sees("fault.plugin", "warn"))["fix"]
    shelf.symlink_to(ROOT / ".venv/wheels")
    await plugin.says("Monitoring", INSTALL_S)
    await rig.boat.sees("fault.plugin", "normal")
    assert "No module named" in rig.server.log
    rig.server.log_file.write_text("")  # That traceback was expected.


PLATFORMS = {
    "Windows is not supported": "Object.defineProperty(process, 'platform', {value: 'win32'})",
    "python.org": "Object.defineProperty(process, 'platform', {value: 'darwin'})",
    "Update Venus OS": "fs.existsSync = (file) => file === '/opt/victronenergy'",
    "Docker image": "process.env.IS_IN_DOCKER = 'true'",
    "package manager": "fs.existsSync = () => false",
}
TRY_TO_INSTALL = """
const installer = new (require(process.argv[1]).Installer)({error() {}}, process.argv[2], '', 'absent')
setInterval(() => installer.trouble && (console.log(JSON.stringify(installer.trouble)), process.exit()), 20)
"""


@pytest.mark.parametrize("words", PLATFORMS)
def test_the_fix_fits_the_platform(packed, tmp_path, words):
    subprocess.run(["tar", "-xzf", packed, "-C", tmp_path], check=True)
    (folder := tmp_path / "plugin-config-data" / ID).mkdir(parents=True)
    script = PLATFORMS[words] + TRY_TO_INSTALL
    command = [BIN / "node", "-e", script, tmp_path / "package/lib/installer.js", folder]
    said = subprocess.check_output(command, text=True, timeout=60)
    assert (words in said, "apt" in said) == (True, False)
