import pytest

from signalk_radsafe.config.mqtt import Broker


@pytest.mark.parametrize(
    "keys",
    [
        {"url": "mqtt://boat:p%40ss@pi"},
        {"username": "boat", "password": "p@ss"},
        {"username": "boat", "password_env": "SECRET"},
    ],
)
def test_each_way_of_giving_a_password_and_none_shows_it(monkeypatch, keys):
    monkeypatch.setenv("SECRET", "p@ss")
    broker = Broker(**keys)
    assert broker.login() == ("boat", "p@ss")
    assert not any(secret in f"{broker!r} {broker.address}" for secret in ("p@ss", "p%40ss"))


def test_a_missing_variable_is_named():
    with pytest.raises(OSError, match="NOT_SET"):
        Broker(username="boat", password_env="NOT_SET").login()
