"""The knapsack problem as local search sees it."""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solution, Solutions
from moarchive.extend._optimisers import Optimiser
from moarchive.extend._space import SearchSpace, SpaceRun
from moarchive.problems.knapsack._kernels import (
    Enumeration,
    Exchanges,
    Items,
    Ranking,
    repair_greedily,
)
from moarchive.problems.knapsack._reduction import Reduction

Movable: TypeAlias = NDArray[np.int32]  # the items that a move may involve

SETS_AN_EFFORT = 256  # in each list of an enumeration
PATH_STEPS = 64
LIST_BYTES = 2**26  # the most that the lists of one enumeration take
LIST_SHARE = 0.1  # of the memory limit, for the lists of all threads
BYTES_A_SET = 96  # and 8 more for each objective and capacity


class SelectionSpace(SearchSpace[Movable]):
    """Selections that fit, with the profits negated. Its moves are flips and exchanges.

    longest_list: how many sets the lists of an enumeration may hold.
    """

    def __init__(
        self,
        profits: Floats,
        sizes: NDArray[np.int64],
        limits: NDArray[np.int64],
        optimiser: Optimiser = None,
    ) -> None:
        if optimiser not in (None, "core"):
            raise ValueError(f"optimiser must be core for this problem, not {optimiser!r}")
        self._items = Items(profits, sizes, limits)
        self._everything = np.arange(profits.shape[1], dtype=np.int32)
        self.reduction = Reduction(self._items, profits, sizes, limits)
        self.scales = self.reduction.scales
        self._set_bytes = BYTES_A_SET + 8 * (len(profits) + len(limits))
        self.longest_list = LIST_BYTES // self._set_bytes

    def relax(
        self, front: Front, meter: Meter, *, weights: Floats, noise: float = 0.0, seed: int = 0
    ) -> Ranking:
        """A task that solves the linear relaxation, and offers the front its greedy selection."""
        ranking = Ranking(self.reduction.free, weights, meter, noise=noise, seed=seed)
        self._table(front, meter, seed).evaluate(ranking.greedy)
        return ranking

    def enumerate(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        size: int,
        target: float = -np.inf,
        incumbent: float = -np.inf,
        noise: float = 0.0,
        seed: int = 0,
    ) -> float:
        """A task that offers the selections with the greatest weighted sums of profits.

        `Enumeration.run` describes the arguments and the level returned, which noise makes void.
        """
        tree = front.tree
        ranking = self.relax(front, meter, weights=weights, noise=noise, seed=seed)
        search = Enumeration(ranking, front, meter, size)
        level = search.run(target, max(incumbent, ranking.greedy_value))
        return level if front.tree is tree else np.inf  # finds were thinned to save memory

    def interpolate(self, front: Front, meter: Meter, *, ends: Solutions, seed: int) -> None:
        """A task that offers selections on a random path between two others."""
        first, last = ends
        differing = np.random.default_rng(seed).permutation(np.flatnonzero(first != last))
        rows = np.tile(first, (meter.grant(min(len(differing), PATH_STEPS)), 1))
        for step, row in enumerate(rows, 1):
            row[differing[: step * len(differing) // (len(rows) + 1)]] ^= True
        order = np.append(np.flatnonzero(first == last), differing).astype(np.int32)
        either = (first | last).view(np.uint8)
        repair_greedily(self._items, rows.view(np.uint8), order[None], either, seed)
        front.extend(self._items.assess(rows)[0], rows)

    def construct(self, front: Front, meter: Meter, *, weights: Floats, seed: int) -> None:
        self.relax(front, meter, weights=np.ascontiguousarray(weights, np.float64))

    def optimise(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        start: Solution | None = None,
        seed: int,
        noise: float = 0.0,
        effort: float = 1.0,
    ) -> Solution:
        """The best of `start` and of the selections near the linear relaxation."""
        weights, found = np.ascontiguousarray(weights, np.float64), front.spawn()
        try:
            ranking = self.relax(found, meter, weights=weights, noise=noise, seed=seed)
            if start is not None and not noise:
                self._table(found, meter, seed).evaluate(start)
            size = min(round(effort * SETS_AN_EFFORT), self.longest_list)
            Enumeration(ranking, found, meter, size).run(ranking.greedy_value, np.inf)
        finally:
            front.absorb(found)
        return found.solutions(found.lowest(weights))

    def restrict(self, solutions: Solutions | None) -> Movable:
        """The items that some of the solutions have, but not all."""
        if solutions is None:
            return self._everything
        return np.flatnonzero(solutions.any(axis=0) & ~solutions.all(axis=0)).astype(np.int32)

    def _prepare(self, run: SpaceRun) -> None:
        share = LIST_SHARE * run._storage.limit.memory / run.threads
        self.longest_list = max(int(min(share, LIST_BYTES)) // self._set_bytes, SETS_AN_EFFORT)

    def _table(
        self,
        front: Front,
        meter: Meter,
        seed: int,
        *,
        restriction: Movable | None = None,
        noise: float = 0.0,
    ) -> Exchanges:
        movable = self._everything if restriction is None else restriction
        return Exchanges(self._items, movable, front, meter, seed)

    def _random_solution(self, meter: Meter, seed: int) -> Solution:
        return np.asarray(self._items.random_selections(1, seed)[0])


def best_sum(front: Front, weights: Floats) -> float:
    """The greatest weighted sum of profits in the front."""
    if not len(front):
        return -np.inf
    return -math.fsum(weights * front.points(front.lowest(weights)))
