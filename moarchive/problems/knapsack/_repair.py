"""The greedy repair of a genetic algorithm's offspring, by weighted profit for weight."""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive._core.weights import spread_out
from moarchive._engine.encoding import Solutions
from moarchive.problems.knapsack._kernels import Items, repair_greedily

DIRECTIONS = 16  # beyond one for each objective


class GreedyRepair:
    """Ranks the items once for each of several weighted sums. A child is repaired for any one."""

    def __init__(self, items: Items, profits: Floats, weights: Floats, capacity: Floats) -> None:
        self._items = items
        self._is_harmless = np.asarray((profits >= 0).all(axis=0), np.uint8)
        tiny, n_obj = np.finfo(float).tiny, len(profits)
        with np.errstate(all="ignore"):
            gains = profits / np.maximum(np.abs(profits).max(axis=1, keepdims=True), tiny)
            sizes = (weights / np.maximum(capacity[:, None], tiny)).sum(axis=0)
            orders = [
                np.argsort(-(direction[:, None] * gains).sum(axis=0) / sizes, kind="stable")
                for direction in spread_out(n_obj, n_obj + DIRECTIONS)
            ]
        self._orders = np.array(orders, np.int32)

    def __call__(self, rows: Solutions, rng: np.random.Generator) -> Solutions:
        seed = int(rng.bit_generator.random_raw())
        repair_greedily(self._items, rows.view(np.uint8), self._orders, self._is_harmless, seed)
        return rows
