"""Bayesian optimisation of a `Function`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms._proposing import Pace, Proposer, Proposing
from moarchive.algorithms.surrogate._evidence import Evidence
from moarchive.algorithms.surrogate._selection import Selection
from moarchive.algorithms.surrogate._space_filling import space_filling
from moarchive.algorithms.surrogate._surrogate import Surrogate
from moarchive.extend import Budget, Problem
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace

DEFAULT_EVALUATIONS = 100
MOST_AT_ONCE = 64  # designs from one set of models


@dataclass(frozen=True, kw_only=True)
class Bayesian(Proposing):
    """Bayesian optimisation, for a `Function` whose calls are expensive.

    After a few designs that fill the space, it fits a Gaussian process to each objective, to each
    constrained output and to failure. It then evaluates the design with the greatest expected
    hypervolume improvement, weighted by the chance that it is feasible. Designs that are still out
    count as if they had turned out as predicted.
    """

    name = "bayesian"

    def suits(self, problem: Problem) -> bool:
        return isinstance(problem._genome(), DesignSpace)

    def default_budget(self, problem: Problem) -> Budget:
        return Budget(evaluations=DEFAULT_EVALUATIONS)

    def _proposer(self, observations: Observations, rng: np.random.Generator) -> Proposer:
        return BayesianProposer(observations, rng)


class BayesianProposer(Proposer):
    """Builds its models anew for each round of proposals, so its state is a few small arrays.

    Attributes:
        settings: The warp and the parameters of each model.
        tuned_at: The number of trials when those were last tuned.
        shortlist: The rows of the last round's best candidates, from which the next goes on.
        queue: The rows that are chosen and not yet proposed.
    """

    def __init__(self, observations: Observations, rng: np.random.Generator) -> None:
        super().__init__(observations, rng)
        self.settings: dict[int, Floats] = {}
        self.tuned_at = 0
        self.shortlist = self.queue = np.empty((0, observations.space.n_var))

    def propose(self, count: int, pace: Pace) -> Floats:
        observations = self.observations
        if self._is_starting(pace):
            return space_filling(observations, count, self.rng)
        rows = self.queue[observations.is_new(self.queue)]
        while len(rows) < count:
            size = min(max(count - len(rows), len(observations) // 50), MOST_AT_ONCE)
            observations.send(rows)
            try:
                more = self._round(size)
            finally:
                observations.withdraw(rows)
            if not len(more):
                break
            rows = np.vstack([rows, more])
        self.queue = rows[count:]
        return rows[:count]

    def _is_starting(self, pace: Pace) -> bool:
        observations = self.observations
        n_free = int((observations.space.n_values > 1).sum())
        wanted = min(n_free + 4, max(4, (pace.budget.evaluations or np.inf) / 4))
        succeeded = np.count_nonzero(~np.isnan(observations.points[:, 0]))
        return bool(
            observations.n_designs + len(observations.pending) < wanted
            or succeeded < max(3, wanted / 2)
        )

    def _round(self, count: int) -> Floats:
        observations, n = self.observations, len(self.observations)
        stale = n >= self.tuned_at * 1.1
        if stale:
            self.tuned_at = n
        surrogate = Surrogate(
            Evidence(observations), observations.space.is_unordered, self.settings, stale, self.rng
        )
        selection = Selection(observations, surrogate, self.rng)
        self.shortlist = selection.shortlist(12 + 4 * count, self.shortlist)
        return self.shortlist[selection.choose(self.shortlist, count)]
