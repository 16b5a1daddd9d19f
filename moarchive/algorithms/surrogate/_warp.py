"""Monotone maps that make a skewed output look more like a draw from a Gaussian process."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats

# Each is the quantile of the values about which the map is nearly linear, and the width of that
# part, in typical distances from there. Beyond it the map is logarithmic. The first is linear.
SHAPES = (
    (0.5, np.inf),
    *((0.0, width) for width in (10, 3, 1, 0.3, 0.1, 0.03, 0.01)),
    *((1.0, width) for width in (3, 0.5, 0.1)),
    *((0.5, width) for width in (3, 0.5)),
)


class Warp:
    """One of the `SHAPES`, scaled so that some values get a mean of 0 and a deviation of 1."""

    def __init__(self, values: Floats, shape: int) -> None:
        quantile, width = SHAPES[shape]
        ordered = np.sort(values)
        self.centre = ordered[int(quantile * (len(values) - 1))]
        distances = np.sort(np.abs(ordered[ordered != self.centre] - self.centre))
        self.width = min(width * distances[len(distances) // 2], 1e9 * distances[-1])
        self.least, self.greatest = ordered[0], ordered[-1]
        compressed = self._compress(values)
        self.mean, self.deviation = compressed.mean(), compressed.std()
        self.ends = self._compress(ordered[[0, -1]])

    def __call__(self, values: Floats) -> Floats:
        """Beyond the values that it was made for, the map goes straight on."""
        inside = np.clip(values, self.least, self.greatest)
        compressed = self._compress(inside) + (values - inside) / self._stretch(inside)
        return np.asarray((compressed - self.mean) / self.deviation)

    def inverse(self, targets: Floats) -> Floats:
        compressed = targets * self.deviation + self.mean
        inside = np.clip(compressed, *self.ends)
        values = self.centre + np.copysign(self.width * np.expm1(np.abs(inside)), inside)
        return np.asarray(values + (compressed - inside) * self._stretch(values))

    def log_slope(self, values: Floats) -> float:
        """The logarithm of the Jacobian, by which likelihoods under two warps can be compared."""
        return -float(np.log(self._stretch(values) * self.deviation).sum())

    def _compress(self, values: Floats) -> Floats:
        offsets = values - self.centre
        return np.asarray(np.copysign(np.log1p(np.abs(offsets) / self.width), offsets))

    def _stretch(self, values: Floats) -> Floats:
        return np.asarray(self.width + np.abs(values - self.centre))
