"""Learns how beam search should rank partial schedules on one instance."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from moarchive._core.nearest.kernels import exponentials
from moarchive._core.validation import Floats

FRESH_SHARE = 0.2  # of the guides that are drawn anew, rather than mutated
LARGEST_STEP = 0.5  # of a mutation, in the logarithm of a weight


class Guide(NamedTuple):
    """How beam search ranks partial schedules, besides by their flow time.

    machines: the weight of each machine's idle time.
    extra_jobs: idle time delays the jobs still to come and so many more, as a share of all jobs.
        More of them favour the makespan.
    earliness: the weight of the time by which jobs end before they are due.
    """

    machines: Floats
    extra_jobs: float
    earliness: float


class Guides:
    """An evolution strategy: most guides are mutants of the best so far for a weighted sum.

    `loads` are the machines' total times, as shares of the greatest.
    """

    def __init__(self, loads: Floats, has_due: bool, rng: np.random.Generator) -> None:
        self._loads, self._has_due, self._rng = loads, has_due, rng
        self._depths = np.linspace(0, 1, len(loads))  # how far down the line each machine is
        self._guides: list[Guide] = []
        self._points: list[Floats] = []

    def propose(self, weights: Floats) -> Guide:
        if not self._guides or self._rng.random() < FRESH_SHARE:
            return self._fresh()
        with np.errstate(over="ignore"):
            costs = (np.array(self._points) * weights).sum(axis=1)
        return self._mutant(self._guides[costs.argmin()])

    def record(self, guide: Guide, least: Floats) -> None:
        """Note the least value of each objective that a search with this guide reached."""
        if np.isfinite(least).all():
            self._guides.append(guide)
            self._points.append(least)

    def _fresh(self) -> Guide:
        """Idle time costs more on a busy machine, and on an early one. The first is never idle."""
        uniform = self._rng.uniform
        machines = exponentials(uniform(0, 12) * self._loads - uniform(0, 1.5) * self._depths)
        machines[0] = 0
        machines *= uniform(0.7, 1.8) / (math.fsum(machines) or 1)
        extra_jobs, earliness = exponentials(uniform([-4.5, -2], [1, 1]))
        return Guide(machines, extra_jobs, earliness * self._has_due)

    def _mutant(self, guide: Guide) -> Guide:
        """The machines' weights change one by one, along the line, and all together."""
        step = self._rng.uniform(0, LARGEST_STEP)
        slope, level, extra, early = self._rng.uniform(-step, step, 4)
        own = self._rng.uniform(-step, step, len(self._loads))
        machines = guide.machines * exponentials(own + slope * (2 * self._depths - 1) + level)
        more_jobs, more_early = exponentials(np.array([3 * extra, 2 * early]))
        return Guide(machines, guide.extra_jobs * more_jobs, guide.earliness * more_early)
