"""Optimising weighted sums: the first phase of every two-phase method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import comb
from typing import Any, NamedTuple

import numpy as np

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats, as_count, as_real
from moarchive._core.weights import away_from_zero, spread_out
from moarchive._engine.encoding import Solution
from moarchive._engine.scheduler import Task
from moarchive.algorithms.local_search._adaptive_weights import SHARE_OF_BUDGET
from moarchive.extend import Run
from moarchive.extend._space import SearchSpace

MOST_WEIGHTS = 100_000


class Optimum(NamedTuple):
    """The best solution that one run of the optimiser found."""

    point: Floats
    solution: Solution


@dataclass(frozen=True)
class WeightedSums:
    """The single-objective optimiser.

    The front gets a run's best solution, or with `keep_all` every local optimum on the way.
    """

    space: SearchSpace[Any]
    run: Run
    effort: float
    noise: float = 0.0
    keep_all: bool = False

    def scaled(self, weights: Floats) -> Floats:
        """Weights on the simplex, in the units of the objectives."""
        return away_from_zero(weights) / self.space.scales

    def lattice(self, most: int | None) -> Floats:
        """Scaled weights, of which any first few are far apart; for None, as many as MoMad's."""
        n, n_obj = self.run.front.width, self.run.front.tree.n_obj
        usual = min(n, 600) if n_obj == 2 else comb(min(n, 60) + 2, 2)
        return self.scaled(spread_out(n_obj, most or usual))

    def task(
        self,
        weights: Floats,
        start: Solution | None = None,
        seed: int | None = None,
        *,
        perturb: bool = False,
    ) -> Task[Optimum]:
        """One run, by default from the front's best solution for these weights."""
        known = self._best_known(weights)
        start = known.solution if start is None and known is not None else start
        seed = self.run.draw_seed() if seed is None else seed
        kick = self.run.draw_seed() if perturb else 0

        def minimise(front: Front, meter: Meter) -> Optimum:
            optima = front.spawn()
            first = start
            if perturb and start is not None:
                first = self.space.perturb(optima, meter, solution=start, seed=kick)
            try:
                self.space.optimise(
                    optima,
                    meter,
                    weights=weights,
                    start=first,
                    seed=seed,
                    noise=self.noise,
                    effort=self.effort,
                )
                if not len(optima) and known is not None:  # all that it tried broke a constraint
                    optima.extend(known.point[np.newaxis], known.solution[np.newaxis])
            finally:  # Ctrl-C keeps what was found
                best = np.array([optima.lowest(weights)] if len(optima) else [], np.intp)
                kept = optima.members() if self.keep_all else best
                front.extend(optima.points(kept), optima.solutions(kept))
            return Optimum(optima.points(best)[0], optima.solutions(best)[0])

        return minimise

    def _best_known(self, weights: Floats) -> Optimum | None:
        if not len(front := self.run.front):
            return None
        best = np.array([front.lowest(weights)], np.intp)
        return Optimum(front.points(best)[0], front.solutions(best)[0])

    def first_phase(self, tasks: Iterable[Task[Optimum]], least: int = 0) -> Iterator[Optimum]:
        """Each task's optimum. Past the `least` first, they stop once half the budget is spent."""
        for done, outcome in enumerate(self.run.spread(tasks), 1):
            yield outcome.value
            if done >= least and self.run.used > SHARE_OF_BUDGET:
                return

    def solve(self, weights: Floats) -> list[Optimum]:
        """The optima of the first weights, the corners always and the others as time allows."""
        return list(self.first_phase(map(self.task, weights), least=weights.shape[1]))


def weighted_sums(weights: Floats, points: Floats) -> Floats:
    """Along the last axis. Unlike a matrix product, it rounds alike on every CPU."""
    with np.errstate(over="ignore", invalid="ignore"):  # a huge penalty may come to infinity
        return np.asarray((weights * points).sum(axis=-1))


def check_first_phase(weights: int | None, effort: float) -> None:
    if weights is not None:
        as_count(weights, "weights", most=MOST_WEIGHTS)
    as_real(effort, "effort", least=0, most=1e9)
