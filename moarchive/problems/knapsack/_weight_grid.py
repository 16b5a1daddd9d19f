"""The search for one or two objectives, which knows when the front is complete.

A selection that the front does not cover is at least as good as one of its *corners*: the worse
profits of two neighbours, each raised by its grain. Once all selections down to some level of a
weighted sum have been offered, every corner at or above that level is closed.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._core.weights import coarse_to_fine
from moarchive._engine.scheduler import Task
from moarchive.extend import Run
from moarchive.problems._scales import in_scales
from moarchive.problems.knapsack._space import SelectionSpace, best_sum

FIRST_SIZE = 64  # of the lists of an enumeration, or half the number of items if that is more
GROWTH = 4  # of that size, from round to round
BISECTIONS = 3  # in a round
MOST_DIFFERING = 12  # items between the greedy selections of neighbouring weights
MOST_WEIGHTS = 512  # above which no more are added
LEAST_STEP = 2.0**-8  # between two shares, relative to their distance from an end
LEAST_SHARE = 2.0**-30
BLOCK = 4096  # corners that are assigned at once
# The sums that may close a corner, by their distance from the one whose bound is nearest to it.
OFFSETS = np.array([0, -1, 1, -2, 2, -4, 4, -8, 8, -16, 16, -32, 32])


@dataclass
class _Sum:
    """A weighted sum, in which the first objective has this `share`, and what is known of it."""

    share: float
    weights: Floats
    bound: float
    spacing: float
    greedy: NDArray[np.uint8]  # packed bits
    level: float = np.inf
    is_settled: bool = False  # no weight is to come between it and the next


class WeightGrid:
    """Weighted sums that get denser from round to round, and are enumerated more deeply.

    is_exhausted: the lists can grow no more, so that another round would find little.
    """

    def __init__(self, space: SelectionSpace, run: Run) -> None:
        self._space, self._run = space, run
        self._sums: list[_Sum] = []
        self._size = min(max(FIRST_SIZE, len(space.reduction.indices) // 2), space.longest_list)
        self.is_exhausted = False

    def search_round(self) -> bool:
        """Returns whether the front is complete."""
        run, space = self._run, self._space
        if not self._sums:
            self._add([1.0] if run.problem.n_obj == 1 else [0.0, 0.25, 0.5, 0.75, 1.0])
        for _ in range(BISECTIONS):
            added = self._bisect()
        if run.over:
            return False
        unfinished = self._unfinished()
        run.do(
            partial(self._enumerate, each, target, best_sum(run.front, each.weights))
            for each, target in (unfinished[i] for i in coarse_to_fine(len(unfinished)))
        )
        if GROWTH * added < len(self._sums):  # or else the next round has many more sums
            self.is_exhausted = self._size == space.longest_list
            self._size = min(GROWTH * self._size, space.longest_list)
        return not run.over and not self._unfinished()

    def _bisect(self) -> int:
        """Add a weight between neighbours whose selections differ much, and count those added.

        Where the front is straight, many items change places at one weight. No weight leads to the
        selections in between, so those are interpolated.
        """
        shares, straight = [], []
        for a, b in pairwise(self._sums):
            if a.is_settled or np.unpackbits(a.greedy ^ b.greedy).sum() <= MOST_DIFFERING:
                a.is_settled = True
            elif b.share - a.share <= max(LEAST_STEP * min(b.share, 1 - a.share), LEAST_SHARE):
                a.is_settled = True
                straight.append(np.array([a.greedy, b.greedy]))
            elif len(self._sums) < MOST_WEIGHTS:
                shares.append((a.share + b.share) / 2)
        self._add(shares)
        self._run.do(map(self._interpolation, straight))
        return len(shares)

    def _interpolation(self, packed: NDArray[np.uint8]) -> Task[None]:
        ends = np.unpackbits(packed, axis=1, count=self._run.front.width).view(np.bool_)
        return partial(self._space.interpolate, ends=ends, seed=self._run.draw_seed())

    def _add(self, shares: list[float]) -> None:
        tasks = (partial(self._relax, shares[i]) for i in coarse_to_fine(len(shares)))
        self._sums += [done.value for done in self._run.spread(tasks)]
        self._sums.sort(key=lambda each: each.share)

    def _relax(self, share: float, front: Front, meter: Meter) -> _Sum:
        scales = self._space.scales
        weights = np.array([share, 1 - share][: len(scales)]) / scales
        ranking = self._space.relax(front, meter, weights=weights)
        return _Sum(share, weights, ranking.bound, ranking.spacing, np.packbits(ranking.greedy))

    def _enumerate(
        self, each: _Sum, target: float, incumbent: float, front: Front, meter: Meter
    ) -> None:
        level = self._space.enumerate(
            front, meter, weights=each.weights, size=self._size, target=target, incumbent=incumbent
        )
        each.level = min(each.level, level)

    def _unfinished(self) -> list[tuple[_Sum, float]]:
        """The sums that have open corners, each with the level that would close them.

        The bound is convex in the share, so it is nearest to a corner where its slope passes the
        corner's. Of the sums around there, a corner goes to that with the least to enumerate.
        """
        corners, sums = self._corners(), self._sums
        weights = np.array([each.weights for each in sums])
        shares, bounds, spacings, levels = np.array(
            [(each.share, each.bound, each.spacing, each.level) for each in sums]
        ).T
        slopes = np.maximum.accumulate(np.diff(bounds) / np.diff(shares))
        targets = np.full(len(sums), np.inf)
        for block in np.split(corners, range(BLOCK, len(corners), BLOCK)):
            if self._run.over:
                return [(each, -np.inf) for each in sums]
            scaled = in_scales(block, self._space.scales)
            nearest = np.searchsorted(slopes, scaled[:, 0] - scaled[:, -1])
            around = np.clip(nearest[:, None] + OFFSETS, 0, len(sums) - 1)
            values = np.sum(
                [weights[around, j] * block[:, [j]] for j in range(len(block.T))], axis=0
            )
            rows = np.flatnonzero((values < levels[around]).all(axis=1))
            easiest = in_scales(bounds[around] - values, spacings[around]).argmin(axis=1)[rows]
            np.minimum.at(targets, around[rows, easiest], values[rows, easiest])
        return [(sums[i], targets[i]) for i in np.flatnonzero(targets < np.inf)]

    def _corners(self) -> Floats:
        front, reduction = self._run.front, self._space.reduction
        raised = np.sort(reduction.grain - front.points(front.members()), axis=0)
        if raised.shape[1] == 1:
            return raised[-1:]
        first, second = np.vstack([reduction.lowest, raised]).T
        return np.column_stack([first, second[::-1]])
