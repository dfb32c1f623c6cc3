"""A server with SSL on, and a certificate of its own making."""

import asyncio
import re
import shlex
import shutil
import signal
import ssl
import subprocess

import pytest

from signalk_radsafe.signalk import tls
from tests.support.processes import eventually
from tests.support.signalk import OLD
from tests.support.timeline import INSIDE

ALWAYS = {"state": "always"}
ANSWERS = shlex.split("--yes --force --type sail --length 12 --forward 7 --up 7.5 --model 'Navico 9174 4kW'")


@pytest.fixture
async def server(rig):
    rig.server.use_ssl()
    rig.server.know([{"path": "", "value": {"name": "Pelican"}}])
    await rig.server.start()
    return rig.server


@pytest.fixture
def command(radsafe):
    return lambda *arguments: asyncio.to_thread(radsafe, *arguments)


async def test_run_and_doctor_name_the_cause_and_their_fix_works(rig, server, command):
    doctor = "doctor", rig.service.config_file, "--state-dir", rig.service.folder, "--wait", 1
    rig.configure(ALWAYS, signalk={"url": server.plain_url})
    rig.service.start()
    await rig.service.logged("Check Signal K: the server has SSL on")
    status, said = await command(*doctor)
    assert (status, "the server has SSL on" in said, "ca_file: ssl-cert.pem" in " ".join(said.split())) == (
        1,
        True,
        True,
    )

    url, file = re.search(r'url: "(.*?)", ca_file: (.*?)}', rig.service.log).groups()
    rig.configure(ALWAYS, signalk={"url": url})
    rig.service.signal(signal.SIGHUP)
    await rig.service.logged("Check Signal K: its SSL certificate is not trusted")
    shutil.copy(server.certificate, rig.folder)
    rig.configure(ALWAYS, signalk={"url": url, "ca_file": file})
    rig.service.signal(signal.SIGHUP)
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm")
    assert "PASS  Writes" in (await command(*doctor))[1]
    assert rig.service.log.count("warn fault.signalk") == 2


@pytest.mark.parametrize("version", [OLD])
async def test_an_old_server_s_weak_certificate_is_named_and_the_fix_works(rig, server):
    rig.configure(ALWAYS, signalk={"url": server.url, "ca_file": str(server.certificate)})
    rig.service.start()
    await rig.service.logged("its SSL certificate is too weak")
    renew = re.search("openssl [^;]*", rig.service.log)[0].replace("~/.signalk", str(server.folder))
    await asyncio.to_thread(subprocess.run, renew.split(), check=True, capture_output=True)
    server.kill()
    await server.start()
    rig.service.signal(signal.SIGHUP)
    await rig.boat.beats()


async def test_another_certificate_for_localhost_is_refused(rig, server):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out other.pem"
    await asyncio.to_thread(subprocess.run, request.split(), cwd=rig.folder, check=True, capture_output=True)
    rig.configure(ALWAYS, signalk={"url": server.url, "ca_file": "other.pem"})
    rig.service.start()
    await eventually(lambda: "its SSL certificate is not trusted" in rig.service.log)
    assert "Connected" not in rig.service.log


async def test_init_names_the_cause_and_takes_up_a_copied_certificate(rig, server, command):
    file = rig.folder / "new.yaml"
    status, said = await command("init", file, "--url", server.plain_url, *ANSWERS)
    assert (status, "The server has SSL on" in said, "sudo install" in said) == (0, True, True)
    shutil.copy(server.certificate, rig.folder)
    status, said = await command("init", file, "--url", server.plain_url, *ANSWERS)
    assert (status, "SSL" in said, 'name: "Pelican"' in file.read_text()) == (0, False, True)
    assert "PASS  Writes" in (await command("doctor", file, "--state-dir", rig.folder, "--wait", 1))[1]


def test_the_name_is_checked_unless_the_server_s_own_certificate_is_the_only_one(tmp_path):
    def made(name, authority):
        request = f"openssl req -x509 -newkey rsa:2048 -nodes -keyout {tmp_path}/key -subj /CN={name}"
        request += f" -addext basicConstraints=CA:{authority}"
        return subprocess.run(request.split(), check=True, capture_output=True).stdout

    own, file = made("localhost", "TRUE"), tmp_path / "trusted.pem"
    for trusted in (own, made("boat", "TRUE"), own + made("other", "FALSE")):
        file.write_bytes(trusted)
        context = tls.context(file)
        assert (context.check_hostname, context.verify_mode) == (trusted != own, ssl.CERT_REQUIRED)
