"""Keeps every branch of a conditional search space in play.

A *branch* is a set of parameters that are active together. Its own parameters vary in few trials,
so a model may wrongly settle on a straight line for them, or give the branch up.
"""

from __future__ import annotations

import numpy as np

from moarchive._core.validation import Floats
from moarchive.algorithms._hybrid import MOST_MODELLED
from moarchive.algorithms._proposing import Pace, Proposer
from moarchive.indicators import pareto_rank
from moarchive.interop._optuna._conditions import Conditions

PERIOD = 4  # one proposal in so many does not come from the model
STEP = 0.2  # the standard deviation, as a share of each range


class BranchProposer(Proposer):
    """Now and then takes a random step from one of the best trials of a random branch."""

    def __init__(self, usual: Proposer, conditions: Conditions) -> None:
        super().__init__(usual.observations, usual.rng)
        self.usual, self.conditions = usual, conditions
        self.n_proposed = 0

    def propose(self, count: int, pace: Pace) -> Floats:
        seen, space = self.observations, self.observations.space
        self.n_proposed += 1
        is_due = self.n_proposed % PERIOD == 0 and space.n_var < len(seen) < MOST_MODELLED
        if not is_due or (parent := self._parent()) is None:
            return self.usual.propose(count, pace)
        steps = STEP * self.rng.standard_normal((1, space.n_var)) * ~space.is_unordered
        reflected = 1 - np.abs(1 - np.abs(seen.positions[parent] + steps))
        return seen.repaired(space.rows_at(reflected))

    def _parent(self) -> int | None:
        """A trial that violates the fewest constraints in its branch, and then ranks best."""
        seen = self.observations
        trials = np.flatnonzero(~np.isnan(seen.points[:, 0]))
        is_inactive = np.isnan(self.conditions.masked(seen.rows[trials]))
        if not is_inactive.any():
            return None
        branches = np.unique(is_inactive, axis=0)
        members = np.flatnonzero((is_inactive == self.rng.choice(branches)).all(axis=1))
        n_violated = np.count_nonzero(seen.excesses(seen.outputs[trials]), axis=1)
        faults = (n_violated * len(trials) + pareto_rank(seen.points[trials]))[members]
        return int(trials[self.rng.choice(members[faults == faults.min()])])
