"""Bayesian optimisation of a `Function`."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms._equalities import onto_equalities
from moarchive.algorithms._proposing import Pace, Proposer, Proposing
from moarchive.algorithms.surrogate._blas import one_blas_thread
from moarchive.algorithms.surrogate._evidence import Evidence
from moarchive.algorithms.surrogate._selection import Selection
from moarchive.algorithms.surrogate._space_filling import space_filling
from moarchive.algorithms.surrogate._surrogate import Surrogate
from moarchive.extend import Budget, Problem
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace

DEFAULT_EVALUATIONS = 100
USUAL_SECONDS = 0.03  # for a round of proposals that includes tuning
MOST_AT_ONCE = 64  # designs from one set of models
TRIALS_PER_DESIGN = 50
GROWTH = 1.1  # of the number of trials, after which the models are tuned again
MOST_UNTUNED = 100  # or sooner, after so many trials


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
        if not len(rows):
            with one_blas_thread():
                rows = self._round(min(max(count, self._least_round(pace)), MOST_AT_ONCE))
        self.queue = rows[count:]
        return rows[:count]

    def warm_up(self) -> float:
        for module in ("scipy.linalg", "scipy.optimize", "scipy.special"):
            import_module(module)
        return USUAL_SECONDS

    def _is_starting(self, pace: Pace) -> bool:
        """Whether too few designs have been sent, or too few have succeeded, to begin modelling."""
        observations = self.observations
        n_free = int(np.count_nonzero(observations.space.n_values > 1))
        wanted = min(n_free + 4, max(4, (pace.budget.evaluations or np.inf) / 4))
        n_sent = observations.n_designs + observations.n_pending
        n_succeeded = np.count_nonzero(~np.isnan(observations.points[:, 0]))
        return bool(n_sent < wanted or n_succeeded < (wanted / 2 if n_sent < 2 * wanted else 1))

    def _least_round(self, pace: Pace) -> int:
        """A few more trials add little to many, so a round then chooses designs for later too."""
        return min(len(self.observations), pace.evaluations) // TRIALS_PER_DESIGN

    def _round(self, count: int) -> Floats:
        observations, rng = self.observations, self.rng
        evidence = Evidence(observations)
        if evidence.is_flat:
            return space_filling(observations, count, rng)
        is_stale = len(observations) >= min(GROWTH * self.tuned_at, self.tuned_at + MOST_UNTUNED)
        if is_stale:
            self.tuned_at = len(observations)
        surrogate = Surrogate(evidence, self.settings, is_stale, rng)
        rows, self.shortlist = Selection(observations, surrogate, rng).select(count, self.shortlist)
        if evidence.has_just_missed_equality:
            # This is exact for a polynomial, where a Gaussian process may lack the last digits.
            positions = onto_equalities(observations, observations.space.positions(rows))
            rows = observations.repaired(observations.space.rows_at(positions))
        return rows
