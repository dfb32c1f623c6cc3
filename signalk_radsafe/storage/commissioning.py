"""`commissioning.json`, in which the tests of inputs tell the service their results."""

from datetime import date
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, FiniteFloat

from signalk_radsafe.config.inputs import FORGOTTEN, current_key, input_keys
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.events import Distrust
from signalk_radsafe.monitor.trust import Doubt, Trust
from signalk_radsafe.storage.salvage import readable_start, without_mistakes

COMMISSIONING_FILE = "commissioning.json"
MOST_RESULTS = 2048

_Key = Annotated[str, AfterValidator(current_key)]

_DOUBTS: dict[Doubt, str] = {
    "failed": "It failed its test, so it is not trusted.",
    "lost": "The result of its test was lost, so it is not trusted.",
    "unproved": "Not proved yet, so it is not trusted.",
}


class Standing(NamedTuple):
    words: str
    is_trusted: bool


class Proof(BaseModel):
    on: date | None = None
    """None if the file was lost, and only the monitor remembered the pass."""
    count: FiniteFloat | None = None
    """What the input's counter read, if it has one."""


class Commissioning(BaseModel):
    ALWAYS_WRITTEN: ClassVar[set[str]] = {"failed"}

    version: Annotated[Literal[1, 2], AfterValidator(lambda _: 2)] = 2
    failed: list[_Key] = []
    """Each stays after its input is edited, since an earlier version of the file may be put back."""
    proved: dict[_Key, Proof] = {}

    @classmethod
    def salvaged(cls, content: bytes) -> Self:
        kept = cls.model_validate(without_mistakes(readable_start(content), cls.model_validate))
        return cls(failed=[*kept.failed, FORGOTTEN], proved=kept.proved)

    def in_force(self, config: Config) -> Self:
        """If some results were lost, any input that can show a radar to be safe may have failed."""
        if FORGOTTEN not in self.failed:
            return self
        doubted = [FORGOTTEN + key for place, key in input_keys(config).items() if place[0] == "radars"]
        failed = [*dict.fromkeys(each for each in self.failed + doubted if each != FORGOTTEN)]
        return type(self)(failed=failed, proved=self.proved)

    def noting(self, key: str, proof: Proof | None) -> Self:
        """With no proof, the input has failed."""
        failed = [each for each in self.failed if each.removeprefix(FORGOTTEN) != key]
        proved = [each for each in self.proved.items() if each[0] != key]
        if proof:
            proved.append((key, proof))
        else:
            failed.append(key)
        return type(self)(failed=failed[-MOST_RESULTS:], proved=dict(proved[-MOST_RESULTS:]))

    def for_the_monitor(self) -> Distrust:
        return Distrust(self.failed, {key: each.count for key, each in self.proved.items()})

    def standings(self, config: Config) -> dict[KeyPath, Standing]:
        """Whether and when each input was proved."""
        results = self.in_force(config)
        doubts = Trust(config, frozenset(results.failed), dict.fromkeys(results.proved)).doubts
        found = {}
        for place, key in input_keys(config).items():
            if place in doubts:
                found[place] = Standing(_DOUBTS[doubts[place]], is_trusted=False)
            elif proof := results.proved.get(key):
                when = f"on {proof.on.day} {proof.on:%B %Y}" if proof.on else "on a date that was lost"
                found[place] = Standing(f"Proved {when}.", is_trusted=True)
            else:
                found[place] = Standing("No test is on record, so it is taken on trust.", is_trusted=True)
        return found
