"""How much a source's fixes wobble from one to the next, along one axis or on the level."""

RECENT_FIXES = 20
MEASURED_WITHIN_S = 3
"""Over a longer gap, most of a change may be the wearer moving, so it says nothing of the error's size."""
LEAST_M, MOST_M = 0.005, 0.5
DRIFT_M, DRIFT_PER_JITTER = 0.15, 5
"""Most of a tag's error drifts too slowly to show as jitter, so any source that jitters gets this much more."""
NOISY_SHARE = 0.3
"""A noiseless source wobbles only as its wearer sets off or turns."""
JUDGED_AFTER_STEPS = 4


class Jitter:
    def __init__(self) -> None:
        self.size_m = 0.0
        self.error_m = 0.0
        self.clean = False
        """The source has shown that it has no noise to speak of."""
        self._share = 0.0
        self._steps = 0
        self._step: complex = 0

    def note(self, step: complex, miss: complex, elapsed_s: float) -> bool:
        """Whether this step wobbled. `miss` is how far it fell from where the velocity pointed."""
        # A step that is the same size as the last is motion, however the velocity lags.
        wobble = min(abs(step - self._step), abs(miss), abs(step), MOST_M)
        self._step = step
        self._steps += 1
        self._share += ((wobble >= LEAST_M) - self._share) / min(self._steps, RECENT_FIXES)
        self.clean = self._steps >= JUDGED_AFTER_STEPS and self._share <= NOISY_SHARE
        if elapsed_s <= MEASURED_WITHIN_S:
            self.size_m += (wobble - self.size_m) / RECENT_FIXES
            self.error_m = self.size_m + min(self.size_m * DRIFT_PER_JITTER, DRIFT_M)
        return wobble >= LEAST_M
