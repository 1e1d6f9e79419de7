"""The RCL's size or threshold for each restart: fixed, or reactive (Prais and Ribeiro, 2000)."""

import numpy as np

from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.search.settings import Settings

SIZES = (2, 3, 4, 6, 8, 12)
THRESHOLDS = (0.02, 0.05, 0.1, 0.15, 0.25, 0.4)
SHARPNESS = 10  # a value's weight is (best cost / its mean cost) to this power
LEAST_SHARE = 0.02  # of the heaviest weight, so that no value dies out
FIRST_BLOCK = 24
LARGEST_BLOCK = {"fixed": 1 << 15, "reactive": 1 << 11}


class RclPolicy:
    """Hands out the RCL's size or threshold for a block of restarts at a time.

    It learns only between blocks. Their sizes are fixed, so the threads cannot change a choice.
    """

    def __init__(self, settings: Settings) -> None:
        self.by_value = settings.rcl_threshold is not None
        fixed = settings.rcl_threshold if self.by_value else settings.rcl_size
        reactive = THRESHOLDS if self.by_value else SIZES
        self._values = np.array(reactive if settings.adaptive else [fixed], np.float64).clip(0, 1e9)
        self._random = np.random.default_rng(settings.seed) if settings.adaptive else None
        self._tries, self._successes, self._total = np.zeros((3, len(self._values)))
        self._best = np.inf

    def next_block(self, most: int) -> Floats:
        """Return a value for each of the next restarts, but for no more than `most`."""
        if self._random is None:
            return np.full(min(most, LARGEST_BLOCK["fixed"]), self._values[0])
        done = int(self._tries.sum())
        if not done:
            return np.resize(self._values, min(most, FIRST_BLOCK))
        size = min(most, done, LARGEST_BLOCK["reactive"])
        return np.asarray(self._random.choice(self._values, size, p=self.probabilities()))

    def probabilities(self) -> Floats:
        """Return the chance of each value, by the costs that its restarts have reached."""
        weights = np.ones(len(self._values))
        if self._best < np.inf:
            mean = self._total / np.maximum(self._successes, 1)
            quality = np.divide(self._best, mean, out=weights, where=mean > 0)
            weights = quality**SHARPNESS * self._successes / np.maximum(self._tries, 1)
        weights = np.maximum(weights, LEAST_SHARE * weights.max())
        return np.asarray(weights / weights.sum())

    def learn(self, values: Floats, costs: Floats) -> None:
        """Take note of the costs that a block of restarts reached with these values."""
        if self._random is not None:
            which = np.searchsorted(self._values, values)
            complete = np.isfinite(costs)
            np.add.at(self._tries, which, 1)
            np.add.at(self._successes, which[complete], 1)
            np.add.at(self._total, which[complete], costs[complete])
            self._best = float(costs[complete].min(initial=self._best))
