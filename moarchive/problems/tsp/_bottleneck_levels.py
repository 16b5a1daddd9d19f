"""The thresholds at which a circuit's maxima are searched.

*Levels* have a value for each maximum, and allow the arcs that exceed none of them. Costs are only
ever compared here, so any increasing transformation of them leads to the same arcs.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from copy import copy

import numpy as np

from moarchive._core.nearest.kernels import power
from moarchive._core.time_limit import check_time_limit
from moarchive._core.validation import Floats
from moarchive.problems.tsp._feasibility import plain_cause
from moarchive.problems.tsp._route import Circuit
from moarchive.problems.tsp.directed._kernels import Assignment, Graph
from moarchive.problems.tsp.directed._searches import Mask

SAMPLED_ARCS = 100_000  # whose costs stand for all when costs are ranked


class Levels:
    """least: for each maximum, a value that no tour is below."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._costs = [circuit.matrix[:, :, k] for k in np.flatnonzero(circuit.is_max)]
        self._names = ("",) * circuit.n_cities
        arcs = np.flatnonzero(circuit.allowed)
        if len(arcs) > SAMPLED_ARCS:
            arcs = np.random.default_rng(0).choice(arcs, SAMPLED_ARCS)
        self._sorted = [np.sort(costs.flat[arcs]) for costs in self._costs]
        self.least = np.array([_degree_bound(costs, circuit.allowed) for costs in self._costs])

    def arcs(self, levels: Floats) -> Mask:
        allowed = self._circuit.allowed.copy()
        for costs, level in zip(self._costs, levels, strict=True):
            allowed &= costs <= level
        return allowed

    def rules_out(self, allowed: Mask) -> bool:
        """Whether these arcs plainly hold no tour, or do not even give each node a successor."""
        circuit = copy(self._circuit)
        circuit.allowed, circuit.is_complete = allowed, False
        if plain_cause(circuit, self._names) is not None:
            return True
        no_weights = np.zeros(len(circuit.is_max))
        graph = Graph(
            circuit.matrix, no_weights, no_weights, 1, 0.0, 0, allowed.view(np.uint8), None, -1
        )
        return not Assignment(graph).exists()

    def raise_least(self, k: int, reached: float, is_over: Callable[[], bool]) -> None:
        """Raise a bound to the lowest cost that is not ruled out. A tour has `reached` one."""
        costs, allowed = self._costs[k], self._circuit.allowed
        level = self.least[k]  # which is mostly the answer
        higher = costs[allowed & (costs > level) & (costs < reached)]
        while not is_over():
            if self.rules_out(allowed & (costs <= level)):
                higher = higher[higher > level]
                self.least[k] = higher.min(initial=reached)
            else:
                higher, reached = higher[higher < level], level
            if self.least[k] == reached:
                return
            place = len(higher) // 8  # the answer is usually among the lowest
            level = np.partition(higher, place)[place]

    def between(self, k: int, low: float, high: float, share: float) -> float:
        """The cost so far from `low` to `high`, on a logarithmic scale of the arcs it allows."""
        first, last = np.maximum(self._sorted[k].searchsorted([low, high], "right"), 1)
        rank = round(first * power(np.array([last / first]), share)[0])
        return float(min(max(self._sorted[k][rank - 1], low), high))

    def ranks(self) -> Floats:
        """Costs of shape (m, m, maxima) that depend only on the order of the true ones.

        They are the ranks' rounded square roots, which on a map grow about as distances do.
        """
        ranks = np.empty((*self._circuit.allowed.shape, len(self._costs)))
        squares = np.arange(math.isqrt(len(self._sorted[0]) - 1) + 1) ** 2
        for k, costs in enumerate(self._costs):
            steps = self._sorted[k][squares]
            for tail, row in enumerate(costs):
                ranks[tail, :, k] = steps.searchsorted(row)
                check_time_limit()
        return ranks


def just_below(values: Floats) -> Floats:
    return np.nextafter(values, -np.inf)


def _degree_bound(costs: Floats, allowed: Mask) -> float:
    """A tour leaves and enters every node."""
    return max(float(costs.min(axis, where=allowed, initial=np.inf).max()) for axis in (0, 1))
