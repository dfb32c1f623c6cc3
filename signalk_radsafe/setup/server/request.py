"""All that the set-up's pages may send. Each job reads only some of it."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from signalk_radsafe.config.problems import KeyPath

MOST_REQUEST_BYTES = 1024 * 1024
MOST_TYPED = 200

_Place = Annotated[KeyPath, Field(max_length=8)]


class Request(BaseModel):
    model_config = ConfigDict(strict=True)

    token: str | None = Field(None, pattern=r"^[!-~]*$")
    """The admin's own, which the plugin adds."""

    text: str = ""
    revision: str = ""
    typed: list[tuple[_Place, str | bool]] = Field([], max_length=MOST_TYPED)
    is_final: bool = False
    change: dict[str, Any] = {}
    answers: dict[str, str] = {}
    is_first: bool = False
    """The first questions have just been opened."""

    screen: str = ""
    """Tells one open page from another."""
    kind: Literal["breaker", "gate", "motion", "button", "tag", "test", "commission"] = "commission"
    place: _Place = ()
    interrupt: bool = False
    run: str = ""
    number: int = -1
    """Which question, finding, found input or earlier version is meant."""
    choice: str = ""
    where: str = ""

    seen: list[str] = []
    heard: list[str] = []
