"""Which inputs may show safety, going by their tests."""

from collections.abc import Mapping
from typing import Literal

from signalk_radsafe.config.inputs import FORGOTTEN, inputs, may_mean_the_same
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.alarms.wordings import FAILED_INPUTS, Condition, condition

Doubt = Literal["failed", "lost", "unproved"]
"""It failed its test, its result was lost, or it has yet to pass."""

_WORDINGS: dict[Doubt, str] = {"failed": "commission", "lost": "commission_lost", "unproved": "unproved"}


class Trust:
    def __init__(self, config: Config, failed: frozenset[str], proved: Mapping[str, float | None]) -> None:
        self._config = config
        self.doubts: dict[KeyPath, Doubt] = {}
        self.counts: dict[Signal, float | None] = {}
        """For each signal that has passed, what its counter read then."""
        configured = inputs(config)
        edited = {each.removeprefix(FORGOTTEN) for each in failed} - {key for key, _ in configured.values()}
        for place, (key, source) in configured.items():
            may_have_failed = any(may_mean_the_same(key, each) for each in edited)
            if key in failed:
                self.doubts[place] = "failed"
            elif FORGOTTEN + key in failed:
                self.doubts[place] = "lost"
            elif key not in proved and (may_have_failed or (source and source.needs_proof)):
                self.doubts[place] = "unproved"
            elif key in proved and isinstance(source, Signal):
                self.counts[source] = proved[key]

    def may_share_its_topic(self, signal: Signal) -> bool:
        """A bridge puts each device's report under that device's name, so most of its messages lack any one field.

        Until the field has passed its test, they may lack it because it is misspelt.
        """
        return signal in self.counts and "." in (signal.field or "")

    def faults(self) -> list[Condition]:
        found = {
            (str(section), str(key)): (_WORDINGS[doubt], FAILED_INPUTS[role])
            for (section, key, role, *_), doubt in self.doubts.items()
        }
        return [
            condition(wording, f"{section}.{key}", who=what, where=self._config.name_of(section, key))
            for (section, key), (wording, what) in found.items()
        ]
