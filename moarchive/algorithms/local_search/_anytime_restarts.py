"""Long searches that `AnytimePLS` runs beside its tasks, where a task can make only a few moves.

They pass through solutions that the front dominates, and so find what lies beyond those. Since
they pay late, they get a fixed share of the evaluations.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._core.weights import away_from_zero, spread_out
from moarchive._engine.encoding import Solution
from moarchive.algorithms.local_search._anytime_front import random_weights
from moarchive.algorithms.local_search._vnd import Descent
from moarchive.extend import Run
from moarchive.extend._local_search import incumbent
from moarchive.extend._space import SearchSpace

SHARE = 0.7  # of the evaluations
PASSES = 50  # over the first neighbourhood: before the first search, and at most in a weighted one
WEIGHTS = 7  # in a restart, beyond one for each objective
NOISE = 0.05


class Restarts:
    """A walk from one weighted sum's optimum to another's, and the second phase of 2PIPLS/D."""

    def __init__(self, space: SearchSpace[Any], run: Run) -> None:
        self._space, self._run = space, run
        self._due = 0.0  # the run's evaluations at which the next search starts
        self._walker: Solution | None = None

    def do_if_due(self, size: float, ranges: Floats) -> None:
        """`size` is that of the first neighbourhood. The walk goes on until PLS has converged."""
        run, started, limit = self._run, self._run.evaluations, int(PASSES * size)
        if started < max(self._due, limit):
            return
        if len(run.front.unexplored(1)):
            self._walk(ranges, limit)
        else:
            self._restart(ranges, limit)
        self._due = started + (run.evaluations - started) / SHARE

    def _walk(self, ranges: Floats, limit: int) -> None:
        run = self._run
        weights = away_from_zero(random_weights(1, len(ranges), run.rng)[0]) / ranges
        start = incumbent(run.front, 1 / ranges) if self._walker is None else self._walker
        task = partial(self._optimise, weights, start, limit, run.draw_seed())
        for outcome in run.spread([task]):
            self._walker = outcome.value

    def _restart(self, ranges: Floats, limit: int) -> None:
        """Pareto local search from perturbed optima, on a front of its own."""
        run, space = self._run, self._space
        weights = away_from_zero(spread_out(len(ranges), len(ranges) + WEIGHTS)) / ranges
        chosen = {run.front.lowest(each): each for each in run.rng.permutation(weights)}
        tasks = [
            partial(self._optimise, each, run.front.solutions(best), limit, run.draw_seed())
            for best, each in chosen.items()
        ]
        descent = Descent(space, run, 1, first_dominating=True, explore_dominated=True)
        with run.aside() as front:
            run.do(tasks, front=front)
            descent.converge(front, [space.restrict(None)])

    def _optimise(
        self, weights: Floats, solution: Any, limit: int, seed: int, front: Front, meter: Meter
    ) -> Solution:
        front.part = 0
        meter.allow(min(meter.left, limit))
        start = self._space.perturb(front, meter, solution=solution, seed=seed)
        return self._space.optimise(
            front, meter, weights=weights, start=start, seed=seed + 1, noise=NOISE
        )
