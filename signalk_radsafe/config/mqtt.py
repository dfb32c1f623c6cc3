"""The `mqtt` section."""

import os
from typing import Annotated, Self
from urllib.parse import SplitResult, unquote, urlsplit

from pydantic import AfterValidator, Field, SecretStr, model_validator

from signalk_radsafe.config.base import CertificateFile, File, Id, Section, split_url
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.source import DEFAULT_BROKER, Topic
from signalk_radsafe.failures import Explained


def _broker_url(url: SecretStr) -> SecretStr:
    return SecretStr(split_url(url.get_secret_value(), ("mqtt", "mqtts"), "mqtt://localhost:1883").geturl())


class Broker(Section):
    url: Annotated[SecretStr, AfterValidator(_broker_url)] = SecretStr("mqtt://localhost:1883")
    username: str | None = None
    password: SecretStr | None = None
    password_env: str | None = None
    password_file: File | None = None
    ca_file: CertificateFile | None = None
    cert_file: File | None = None
    key_file: File | None = None

    @property
    def _parts(self) -> SplitResult:
        return urlsplit(self.url.get_secret_value())

    @property
    def tls(self) -> bool:
        return self._parts.scheme == "mqtts"

    @property
    def address(self) -> tuple[str, int]:
        return self._parts.hostname or "", self._parts.port or (8883 if self.tls else 1883)

    def login(self) -> tuple[str | None, str | None]:
        """Read afresh for each connection. Raises OSError if the password is not where it is said to be."""
        username = self.username or unquote(self._parts.username or "") or None
        if self.password_env:
            if self.password_env not in os.environ:
                raise Explained(f"the environment has no {self.password_env}")
            return username, os.environ[self.password_env]
        if self.password_file:
            return username, self.password_file.read_text(encoding="utf-8-sig", errors="replace").rstrip(
                "\r\n"
            )
        return username, self.password.get_secret_value() if self.password else unquote(
            self._parts.password or ""
        ) or None

    @model_validator(mode="after")
    def _check_security(self) -> Self:
        passwords = [
            each
            for each in (self.password, self.password_env, self.password_file, self._parts.password)
            if each
        ]
        if len(passwords) > 1:
            raise mistake(
                "The password is given twice.", "Keep one of password, password_env and password_file."
            )
        if passwords and not (self.username or self._parts.username):
            raise mistake("There is a password but no user name.", "Add username.")
        if (self.ca_file or self.cert_file or self.key_file) and not self.tls:
            raise mistake(
                "Certificates are given, but this address is not encrypted.", "Start url with mqtts://."
            )
        return self


class Mqtt(Broker):
    """The default broker, and any others by name."""

    brokers: Annotated[dict[Id, Broker], Field(max_length=8)] = Field(default={})
    publish: bool | None = None
    prefix: Topic = "radsafe"
    home_assistant: bool = True

    @property
    def publishes(self) -> bool:
        return "url" in self.model_fields_set if self.publish is None else self.publish

    def all_brokers(self) -> dict[str, Broker]:
        return {DEFAULT_BROKER: self, **self.brokers}
