"""The gain on a price's step.

Only the flow that is torn between routes answers to a price, and that may be a tiny part. So the
gain grows while the price keeps its direction, and shrinks once it turns.
"""

from typing import NamedTuple

import numpy as np

SHRINKAGE = 0.5


class GainRule(NamedTuple):
    growth: float
    most: float

    def after(self, gains: np.ndarray, prices: np.ndarray, excess: np.ndarray) -> np.ndarray:
        """The next gains. Like those given, each has the sign of its latest excess."""
        is_steady = (excess * gains > 0) & (prices != 0)
        sizes = np.abs(gains) * np.where(is_steady, self.growth, SHRINKAGE)
        return np.copysign(np.clip(sizes, 1, self.most), excess)
