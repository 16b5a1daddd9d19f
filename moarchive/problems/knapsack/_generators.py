"""Random instances."""

from __future__ import annotations

import math

import numpy as np

from moarchive._core.validation import Floats

LARGEST_VALUE = 1000


def random_items(
    n: int, n_obj: int, n_capacities: int, correlation: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Whole profits and weights from 1 to 1,000, with that correlation between any two objectives.

    Independent uniform numbers are moved towards the mean of their item, or away from it.
    """
    draws = rng.integers(1, LARGEST_VALUE, (n_obj + n_capacities, n), endpoint=True).astype(float)
    profits, weights = draws[:n_obj], draws[n_obj:]
    if correlation and n_obj > 1:
        mean, middle = profits.sum(axis=0) / n_obj, (1 + LARGEST_VALUE) / 2
        own = math.sqrt(1 - correlation)
        shared = math.sqrt(max(1 + (n_obj - 1) * correlation, 0))
        reach = abs(own + (shared - own) / n_obj) + (n_obj - 1) * abs(shared - own) / n_obj
        profits = np.rint(middle + (own * (profits - mean) + shared * (mean - middle)) / reach)
    return profits, weights
