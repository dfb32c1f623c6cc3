"""`commissioning.json`, in which `commission` tells the service which inputs it has proved wrong."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel

from signalk_radsafe.config.inputs import FORGOTTEN, current_key, input_keys
from signalk_radsafe.config.schema import Config
from signalk_radsafe.storage.salvage import readable_start, without_mistakes

COMMISSIONING_FILE = "commissioning.json"
MOST_FAILED = 2048


class Commissioning(BaseModel):
    ALWAYS_WRITTEN: ClassVar[set[str]] = {"failed"}

    version: Annotated[Literal[1, 2], AfterValidator(lambda _: 2)] = 2
    failed: list[Annotated[str, AfterValidator(current_key)]] = []
    """Each stays after its input is edited, since an earlier version of the file may be put back."""

    @classmethod
    def salvaged(cls, content: bytes) -> Self:
        kept = cls.model_validate(without_mistakes(readable_start(content), cls.model_validate))
        return cls(failed=[*kept.failed, FORGOTTEN])

    def in_force(self, config: Config) -> Self:
        """If some results were lost, any input that can show a radar to be safe may have failed."""
        if FORGOTTEN not in self.failed:
            return self
        doubted = [FORGOTTEN + key for place, key in input_keys(config).items() if place[0] == "radars"]
        return type(self)(
            failed=[*dict.fromkeys(each for each in self.failed + doubted if each != FORGOTTEN)]
        )

    def noting(self, key: str, *, failed: bool) -> Self:
        others = [each for each in self.failed if each.removeprefix(FORGOTTEN) != key]
        return type(self)(failed=[*others, *[key] * failed][-MOST_FAILED:])
