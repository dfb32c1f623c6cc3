"""Every signal that the file names, and the links that carry them."""

import copy
import math
from dataclasses import dataclass, field

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.events import Link, Reading
from signalk_radsafe.monitor.saving import Unsaved
from signalk_radsafe.monitor.signals.signal import SignalState, WatchedSignal
from signalk_radsafe.monitor.signals.source import BAD_VALUES, SourceState


@dataclass
class SignalsState:
    by_key: dict[str, SignalState] = field(default_factory=dict)
    links_down: Unsaved[set[str]] = field(default_factory=set)


def _afresh(config: Signal, before: dict[str, SignalState]) -> SignalState:
    """For a signal that is new or edited. If its device reports only changes, its silence must not pass for safety."""
    for each in before.values():
        if each.identity == config.identity:  # Only a change of meaning wipes out what is held against it.
            carried = copy.deepcopy(each)
            carried.cut_off("missed")
            return carried
    was_heard = any(each.address == config.address and each.sources for each in before.values())
    is_cut_off = was_heard and math.isinf(config.max_age_s or config.DEFAULT_MAX_AGE_S)
    return SignalState(config.address, {"": SourceState("missed")} if is_cut_off else {})


class Signals:
    def __init__(self, t: float, configs: list[Signal], state: SignalsState) -> None:
        """Each of `configs` comes after its `available` signals."""
        self._state = state
        before, state.by_key = state.by_key, {}
        self.of: dict[Signal, WatchedSignal] = {}
        for config in configs:
            known = state.by_key[config.key] = before.get(config.key) or _afresh(config, before)
            known.identity = config.identity
            known.expected_since = min(known.expected_since, t)
            self.of[config] = WatchedSignal(config, known, [self.of[each] for each in config.signs_of_life])
        self.update(t)

    def is_up(self, link: str) -> bool:
        return link not in self._state.links_down

    def record(self, t: float, reading: Reading) -> bool:
        """Whether it is news."""
        if self._state.links_down:
            self._state.links_down.discard(reading.signal.link)
        return self.of[reading.signal].record(t, reading)

    def follow(self, link: Link) -> None:
        """A change may be missed while a link is down, so what it last carried is no longer known."""
        if link.up:
            self._state.links_down.discard(link.name)
            return
        self._state.links_down.add(link.name)
        for config, signal in self.of.items():
            if config.link == link.name:
                signal.state.cut_off("replaced" if link.replaced else "missed")

    def note_boot(self) -> None:
        """A boot forgets each source that was working. A shunt's is kept, so that a safe reading must settle."""
        for config, signal in self.of.items():
            if signal.state.disputed_since is None:
                kept = ("stuck", "replaced", *BAD_VALUES)
                sources = signal.state.sources.items()
                signal.state.sources = {
                    key: each for key, each in sources if config.settles or each.problem in kept
                }

    def update(self, t: float) -> None:
        for signal in self.of.values():
            signal.update(t)
