"""Drives a proposer without a run, so that a test decides what comes back and when."""

import math

import numpy as np

from moarchive import algorithms
from moarchive.algorithms._proposing import Pace
from moarchive.extend import Budget
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._space import DesignSpace

ALGORITHMS = [
    getattr(algorithms, name)
    for name in ("NSGA2", "NSGA3", "SPEA2", "SMSEMOA", "MOEADDE", "AVSDMOEAD", "R2EMOA")
]


class Driver:
    """`function` returns two objectives and then the constrained outputs, or None to fail."""

    def __init__(self, function, variables, limits=(), repair=None):
        limits = np.array(limits, float).reshape(-1, 2)
        is_equality = limits[:, 0] == limits[:, 1]
        limits[is_equality] += [-1e-4, 1e-4]
        self.function, self.space = function, DesignSpace(variables)
        self.observations = Observations(self.space, 2, limits, is_equality, repair)

    def start(self, algorithm, seed=1):
        self.proposer = algorithm._proposer(self.observations, np.random.default_rng(seed))
        return self

    def ask(self, count, used=0.5):
        rows = self.proposer.propose(count, Pace(Budget(evaluations=1), used, 0, 0, math.nan, 1))
        assert self.observations.is_new(rows).all()
        self.observations.send(rows)
        return rows

    def tell(self, rows):
        width = 2 + len(self.observations.limits)
        values = [self.function(**each) or [math.nan] * width for each in self.space.designs(rows)]
        table = np.array(values, float).reshape(-1, width)
        self.observations.add(rows, table[:, :2], table[:, 2:])

    def run(self, evaluations):
        while (left := evaluations - len(self.observations)) > 0:
            rows = self.ask(min(self.proposer.batch, left), 1 - left / evaluations)
            if not len(rows):
                break
            self.tell(rows)
        return self

    @property
    def is_feasible(self):
        observations = self.observations
        within = (observations.excesses(observations.outputs) == 0).all(axis=1)
        return within & ~np.isnan(observations.points[:, 0])
