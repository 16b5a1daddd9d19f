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

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._core.weights import coarse_to_fine
from moarchive.extend import Run
from moarchive.problems._scales import in_scales
from moarchive.problems.knapsack._space import SelectionSpace, best_sum

FIRST_SIZE = 64  # of the lists of an enumeration
GROWTH = 4  # of that size, from round to round
BISECTIONS = 4  # in a round
MOST_DIFFERING = 12  # items between the greedy selections of neighbouring weights
MOST_WEIGHTS = 512  # above which no more are added
LEAST_STEP = 2.0**-12  # between two shares, relative to their distance from an end
LEAST_SHARE = 2.0**-30


@dataclass
class _Sum:
    """A weighted sum, in which the first objective has this `share`, and what is known of it."""

    share: float
    weights: Floats
    bound: float
    greedy: int  # a bit for each item
    level: float = np.inf


class WeightGrid:
    """Weighted sums that get denser from round to round, and are enumerated more deeply.

    is_exhausted: the lists can grow no more, so that another round would find little.
    """

    def __init__(self, space: SelectionSpace, run: Run) -> None:
        self._space, self._run = space, run
        self._sums: list[_Sum] = []
        self._size = FIRST_SIZE
        self.is_exhausted = False

    def search_round(self) -> bool:
        """Returns whether the front is complete."""
        run, space = self._run, self._space
        is_dense = self._bisect()
        if run.over:
            return False
        unfinished = self._unfinished()
        run.do(
            partial(self._enumerate, each, target, best_sum(run.front, each.weights))
            for each, target in (unfinished[i] for i in coarse_to_fine(len(unfinished)))
        )
        if run.over:
            return False
        self.is_exhausted = self._size == space.longest_list
        if is_dense:
            self._size = min(GROWTH * self._size, space.longest_list)
        return not self._unfinished()

    def _bisect(self) -> bool:
        """Add weights between those whose selections differ much. Returns whether none is left."""
        for _ in range(BISECTIONS):
            shares = self._new_shares()
            tasks = (partial(self._relax, shares[i]) for i in coarse_to_fine(len(shares)))
            self._sums += [done.value for done in self._run.spread(tasks)]
            self._sums.sort(key=lambda each: each.share)
        return not self._new_shares()

    def _new_shares(self) -> list[float]:
        if not self._sums:
            return [1.0] if self._run.problem.n_obj == 1 else [0.0, 0.25, 0.5, 0.75, 1.0]
        return [
            (a.share + b.share) / 2
            for a, b in pairwise(self._sums if len(self._sums) < MOST_WEIGHTS else ())
            if (a.greedy ^ b.greedy).bit_count() > MOST_DIFFERING
            and b.share - a.share > max(LEAST_STEP * min(b.share, 1 - a.share), LEAST_SHARE)
        ]

    def _relax(self, share: float, front: Front, meter: Meter) -> _Sum:
        scales = self._space.scales
        weights = np.array([share, 1 - share][: len(scales)]) / scales
        ranking = self._space.relax(front, meter, weights=weights)
        return _Sum(
            share, weights, ranking.bound, int.from_bytes(np.packbits(ranking.greedy), "big")
        )

    def _enumerate(
        self, each: _Sum, target: float, incumbent: float, front: Front, meter: Meter
    ) -> None:
        level = self._space.enumerate(
            front, meter, weights=each.weights, size=self._size, target=target, incumbent=incumbent
        )
        each.level = min(each.level, level)

    def _unfinished(self) -> list[tuple[_Sum, float]]:
        """The sums that have open corners, each with the level that would close them.

        A corner belongs to the sum whose bound it is nearest to. The bound is convex in the share,
        so that is where its slope passes the corner's.
        """
        corners, sums = self._corners(), self._sums
        slopes = [(b.bound - a.bound) / (b.share - a.share) for a, b in pairwise(sums)]
        scaled = in_scales(corners, self._space.scales)
        owners = np.searchsorted(np.maximum.accumulate(slopes), scaled[:, 0] - scaled[:, -1])
        weights = np.array([each.weights for each in sums])
        targets = np.full(len(sums), np.inf)
        np.minimum.at(targets, owners, (weights[owners] * corners).sum(axis=1))
        pairs = zip(sums, targets.tolist(), strict=True)
        return [(each, target) for each, target in pairs if target < each.level]

    def _corners(self) -> Floats:
        front, reduction = self._run.front, self._space.reduction
        raised = np.sort(reduction.grain - front.points(front.members()), axis=0)
        if raised.shape[1] == 1:
            return raised[-1:]
        first, second = np.vstack([reduction.lowest, raised]).T
        return np.column_stack([first, second[::-1]])
