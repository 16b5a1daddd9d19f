"""Weave's search where some objective is a route's largest leg.

Almost no move changes a maximum, so it gives a local search no slope. Instead the arcs above a
level are forbidden, and the sums are minimised under that constraint. Some levels are drawn from
the whole range, which spans the front. Others lie just below a member's maximum, which fills it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import cast

import numpy as np

from moarchive._core.ranking.kernels import first_front
from moarchive._core.validation import Floats, Indices
from moarchive._core.weights import away_from_zero
from moarchive._engine.scheduler import Task
from moarchive.extend import Run
from moarchive.extend._optimisers import NMCS
from moarchive.problems._scales import in_scales
from moarchive.problems.tsp._bottleneck_levels import Levels, just_below
from moarchive.problems.tsp._bottleneck_tasks import LevelSearches, Subproblem, explore_exchanges
from moarchive.problems.tsp._grouping import nearby_groups
from moarchive.problems.tsp._route import Circuit
from moarchive.problems.tsp._weave_population import LEAST_WEIGHT, SMALLEST
from moarchive.problems.tsp.directed._space import CircuitSpace

BATCHES = 4  # in an iteration
DRAWN = 6  # tasks in a batch at levels from the whole range
BELOW = 10  # and at least so many just below members
POPULATIONS = 2  # of those, once the front is steady
MEMBERS_PER_TASK = 100  # in a batch on a large front
MOST_STEPS = 8  # to ever lower levels, in one task
MOST_KNOWN = 500  # tours that a task is told of

LEAST_EFFORT = 0.1  # kicks a city
MOST_DOUBLINGS = 3  # of the effort and of a population
STEADY = 0.25  # the front is steady if a batch gains fewer members than this for each task
FROM_WITHIN = 0.3  # the chance that a task starts from a tour that is within its levels
FROM_NOTHING = 0.05  # and from no tour, which grows by as much with each doubling

SEGMENT = 100  # members whose arcs an exploration combines
MOST_SEGMENTS = 30  # explored in a batch


class ThresholdSearch:
    """The state of one run."""

    def __init__(self, circuit: Circuit, run: Run, nmcs: NMCS | None) -> None:
        self._run, self._rng, self._is_max = run, run.rng, circuit.is_max
        self._levels = Levels(circuit)
        self._searches = LevelSearches(circuit, self._levels, nmcs)
        self._n_maxima, self._n_sums = len(self._levels.least), self._searches.n_sums
        self._n_batches = self._doublings = 0

    def search(self) -> None:
        run = self._run
        for _ in run.iterate():
            if not self._n_batches and not self._start():
                continue
            for _ in range(BATCHES):
                self._read_front()
                if not self._n_sums and (self._maxima == self._levels.least).all():
                    run.finish()
                if not run.over:
                    self._do_batch()

    def _start(self) -> bool:
        """Minimise each sum with no level, and then bound the maxima, if a route was found."""
        run = self._run
        self._read_front()
        corners = away_from_zero(np.eye(len(self._searches.scales)), LEAST_WEIGHT)
        run.do([self._task(self._no_levels(), shares=shares) for shares in corners])
        if not len(run.front):
            self._doublings = MOST_DOUBLINGS
            return False
        self._read_front()
        for k, reached in enumerate(self._maxima.min(axis=0)):
            self._levels.raise_least(k, reached, lambda: run.over)
        return True

    def _do_batch(self) -> None:
        """Tasks are short while the front gains members, and grow longer while it is steady."""
        run, before = self._run, self._run.front.accepted
        self._n_batches += 1
        tasks = [*self._lowest()]
        if len(self._is_max) > 1:
            tasks = [*self._below_members(), *self._drawn(), *tasks]
            tasks = tasks if self._doublings else tasks[::-1]  # populations first, or else the span
        run.do(tasks, apart=True)
        is_steady = len(run.front.members(since=before)) < STEADY * len(tasks)
        self._doublings = min(max(self._doublings + (1 if is_steady else -1), 0), MOST_DOUBLINGS)
        if len(self._is_max) > 2 and not run.over:
            self._read_front()
            run.do(list(self._explorations()), apart=True)

    def _read_front(self) -> None:
        """Take the members in the order of their points, since the front's depends on the units."""
        members = self._run.front.members()
        points = self._run.front.points(members)
        order = np.lexsort(points.T)
        self._members, points = members[order], points[order]
        self._maxima, self._sums = points[:, self._is_max], points[:, ~self._is_max]

    def _lowest(self) -> Iterator[Task[None]]:
        """For each maximum alone, tasks at its bound, just below its best value, and in between.

        There may be no such tour, and failing is slow, so these grow rarer if there is other work.
        """
        if len(self._is_max) > 1 and self._n_batches & (self._n_batches - 1):
            return
        for k, best in enumerate(self._maxima.argmin(axis=0)):
            least, highest = self._levels.least[k], just_below(self._maxima[best])[k]
            if least > highest:
                continue
            drawn = self._levels.between(k, least, highest, self._rng.random())
            for level in least, drawn, highest:
                levels = self._no_levels()
                levels[k] = level
                yield self._task(levels, k, best)

    def _drawn(self) -> Iterator[Task[None]]:
        """Tasks at a Latin hypercube of levels between the front's extremes."""
        rng, lows, highs = self._rng, self._maxima.min(axis=0), self._maxima.max(axis=0)
        strata = np.array([rng.permutation(DRAWN) + rng.random(DRAWN) for _ in lows])
        for shares in strata.T / DRAWN:
            levels = [self._levels.between(k, lows[k], highs[k], x) for k, x in enumerate(shares)]
            yield self._task(np.array(levels), int(rng.integers(self._n_maxima)))

    def _below_members(self) -> Iterator[Task[None]]:
        """Tasks just below random members, and now and then with no level at all."""
        count = max(BELOW, len(self._members) // MEMBERS_PER_TASK)
        size = SMALLEST << self._doublings >> 1 if self._doublings and self._n_sums else 0
        for turn, member in enumerate(self._rng.integers(-1, len(self._members), count).tolist()):
            population = size if turn < POPULATIONS else 0
            order = self._rng.permutation(self._n_maxima)
            if member < 0 or ((levels := self._below(member, order)) < self._levels.least).any():
                if self._n_sums:
                    yield self._task(self._no_levels(), population=population)
            else:
                yield self._task(levels, order[0], member, population=population)

    def _below(self, member: int, order: Indices) -> Floats:
        """Levels that exclude a member in one maximum, and each other that has no worse sums.

        The other maxima's levels go as high as that allows, in this order.
        """
        rivals = self._maxima[(self._sums <= self._sums[member]).all(axis=1)]
        levels: Floats = self._maxima[member].copy()
        levels[order[0]] = just_below(levels)[order[0]]
        for k in order[1:]:
            levels[k] = np.inf
            levels[k] = just_below(rivals[(rivals <= levels).all(axis=1), k].min(initial=np.inf))
        return levels

    def _task(
        self,
        levels: Floats,
        lowered: int = 0,
        member: int | None = None,
        *,
        shares: Floats | None = None,
        population: int = 0,
    ) -> Task[None]:
        """A search near a member, or else near the best one within the levels."""
        run, rng, scales = self._run, self._rng, self._searches.scales
        if shares is None:
            shares = rng.dirichlet(np.ones(len(scales))) + LEAST_WEIGHT
        weights = shares / scales
        known = np.flatnonzero((self._maxima <= levels).all(axis=1))
        if self._n_sums and len(known):
            if member is None:
                member = known[(self._sums[known] * weights).sum(axis=1).argmin()]
            known = self._nearest(known, member)
            member = known[0] if rng.random() < FROM_WITHIN else member
        start = None
        if member is not None and rng.random() > FROM_NOTHING * (1 + self._doublings):
            start = run.front.solutions(self._members[member])
        subproblem = Subproblem(
            levels=levels,
            lowered=lowered,
            steps=min(max(self._n_batches, 1), MOST_STEPS),
            weights=weights,
            start=start,
            known=run.front.solutions(self._members[known[:MOST_KNOWN]]),
            effort=LEAST_EFFORT * 2**self._doublings,
            population=population,
            seed=run.draw_seed(),
        )
        return partial(self._searches.search, subproblem)

    def _nearest(self, rows: Indices, member: int) -> Indices:
        """Those of some members that are non-dominated in the sums, the nearest to one first."""
        if self._n_sums > 1:
            rows = rows[first_front(np.ascontiguousarray(self._sums[rows]), False)]
        offsets = in_scales(self._sums[rows] - self._sums[member], self._searches.scales)
        return rows[np.argsort(np.abs(offsets).sum(axis=1), kind="stable")]

    def _explorations(self) -> Iterator[Task[None]]:
        """Tasks that try exchanges on new members, for points that the levels and weights miss."""
        front, space = self._run.front, cast(CircuitSpace, self._run.space)
        if self._doublings == MOST_DOUBLINGS:
            front.reopen(self._members)
        ranks = np.hstack([self._sums, self._maxima]).argsort(axis=0, kind="stable").argsort(axis=0)
        is_new = np.isin(self._members, front.unexplored(1))
        segments = nearby_groups(ranks.astype(float), SEGMENT, self._rng)
        segments = [self._members[rows] for rows in segments if is_new[rows].any()]
        for i in self._rng.permutation(len(segments))[:MOST_SEGMENTS]:
            new, pool = front.claim(segments[i], 1), front.solutions(segments[i])
            yield partial(explore_exchanges, space, front.points(new), front.solutions(new), pool)

    def _no_levels(self) -> Floats:
        return np.full(self._n_maxima, np.inf)
