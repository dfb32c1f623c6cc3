"""A real Mosquitto on loopback."""

import getpass
import json
import os
import shutil
import signal
import ssl
import subprocess

import aiomqtt

from tests.support.processes import Child, eventually, free_port, listening


class Mosquitto(Child):
    def __init__(self, folder, name):
        super().__init__(folder, name)
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.certificate = self.folder / "certificate.pem"
        self._settings = ["allow_anonymous true"]
        self._login = {}

    def secure(self, username, password):
        """Turns on TLS and a password."""
        key, passwords = self.folder / "key.pem", self.folder / "passwords"
        request = (
            "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
        )
        subprocess.run(
            [*request.split(), "-keyout", key, "-out", self.certificate], check=True, capture_output=True
        )
        subprocess.run(["mosquitto_passwd", "-b", "-c", passwords, username, password], check=True)
        self._settings = [f"certfile {self.certificate}", f"keyfile {key}", f"password_file {passwords}"]
        tls = ssl.create_default_context(cafile=self.certificate)
        self._login = {"username": username, "password": password, "tls_context": tls}
        self.url = self.url.replace("mqtt", "mqtts")

    def restrict(self, *rules):
        """An access list for everyone. Call it before the start, and again to change it."""
        file = self.folder / "access"
        file.write_text("".join(f"topic {rule}\n" for rule in rules))
        if self.process:
            self.signal(signal.SIGHUP)
        else:
            self._settings.append(f"acl_file {file}")

    async def start(self):
        file = self.folder / "mosquitto.conf"
        file.write_text(
            "\n".join([f"user {getpass.getuser()}", f"listener {self.port} 127.0.0.1", *self._settings, ""])
        )
        self.spawn(shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin"), "-c", file)
        await eventually(lambda: listening(self.port))

    def client(self):
        return aiomqtt.Client("127.0.0.1", self.port, **self._login)

    async def publish(self, topic, *payloads, retain=False):
        async with self.client() as client:
            for payload in payloads:
                await client.publish(
                    topic, payload if isinstance(payload, str) else json.dumps(payload), 1, retain
                )
