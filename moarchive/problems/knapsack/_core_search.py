"""The default for the knapsack problem: enumeration in the cores of many weighted sums."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, cast

import numpy as np

from moarchive._core.validation import Floats
from moarchive._engine.budget import Budget
from moarchive._engine.scheduler import Task
from moarchive.extend import Algorithm, Problem, Run
from moarchive.problems.knapsack._kernels import PAIRS_A_SET
from moarchive.problems.knapsack._problem import Knapsack
from moarchive.problems.knapsack._space import Movable, SelectionSpace, best_sum
from moarchive.problems.knapsack._weight_grid import WeightGrid

DEFAULT_ITERATIONS = 22
DEFAULT_SECONDS = 30.0
WEIGHTS_A_ROUND = 64
FIRST_SIZE = 16  # of the lists of an enumeration for a random weight, on up to 128 items
GROWTH = 1.4  # of that size, from round to round
LAST_SIZE = 2**15  # beyond which more weights find more than longer lists do
NOISE = 1e-3  # which breaks ties between items in another way each time
EXPLORING = 0.25  # evaluations of local search, for each of the enumerations
FEW_SELECTIONS = 2**12  # which are all tried at once
GROUP = 16  # neighbours on the front that are explored together
MOST_SORTED = 2**16  # members, from which the groups are made
MOST_MOVABLE = 128  # items in the moves of a group


@dataclass(frozen=True, kw_only=True)
class CoreSearch(Algorithm):
    """A point of the front differs little from the linear relaxation of some weighted sum.

    It differs in the *core*: the items whose reduced costs are near 0. So for each of many weights,
    this enumerates the selections nearest to the relaxation's bound, more in each iteration. Pareto
    local search follows, for instances on which the relaxation says little.

    With one or two objectives it ends as "finished" once the bounds leave no room for another
    point. With more, it does so only if there are few enough items to try every selection.
    """

    name: ClassVar[str] = "core-search"

    def suits(self, problem: Problem) -> bool:
        return isinstance(problem, Knapsack)

    def default_budget(self, problem: Problem) -> Budget:
        return Budget(iterations=DEFAULT_ITERATIONS, seconds=DEFAULT_SECONDS)

    def search(self, run: Run) -> None:
        space = cast(SelectionSpace, run.space)
        grid = WeightGrid(space, run) if run.problem.n_obj <= 2 else None
        sampling = _RandomWeights(space, run)
        for _ in run.iterate():
            before = run.evaluations
            if (sampling if grid is None or grid.is_exhausted else grid).search_round():
                run.finish()
                return
            run.do(_explorations(space, run, EXPLORING * (run.evaluations - before)))


class _RandomWeights:
    """Enumerations for random weights, with longer lists in each round."""

    def __init__(self, space: SelectionSpace, run: Run) -> None:
        self._space, self._run = space, run
        self._size = min(max(FIRST_SIZE, len(space.reduction.indices) / 8), space.longest_list)

    def search_round(self) -> bool:
        """Returns whether the front is complete."""
        space, run = self._space, self._run
        if self._try_every_selection():
            return True
        run.do(map(self._enumeration, self._draw_weights()))
        self._size = min(GROWTH * self._size, max(LAST_SIZE, self._size), space.longest_list)
        return False

    def _try_every_selection(self) -> bool:
        """It does so once that takes at most a few times the evaluations made so far."""
        space, run, n = self._space, self._run, len(self._space.reduction.indices)
        size = max(2 ** ((n + 1) // 2), 2**n // PAIRS_A_SET)
        if size > space.longest_list or 2**n > max(8 * run.evaluations, FEW_SELECTIONS):
            return False
        task = partial(space.enumerate, weights=1 / space.scales, size=size)
        return any(done.value == -np.inf for done in run.spread([task]))

    def _draw_weights(self) -> Floats:
        """Each objective alone, and then weights that are uniform on the simplex."""
        rng, n_obj = self._run.rng, self._run.problem.n_obj
        cuts = np.sort(rng.random((WEIGHTS_A_ROUND, n_obj - 1)))
        shares = np.vstack([np.eye(n_obj), np.diff(cuts, prepend=0, append=1)])
        return np.asarray(shares / self._space.scales)

    def _enumeration(self, weights: Floats) -> Task[float]:
        return partial(
            self._space.enumerate,
            weights=weights,
            size=int(self._size),
            incumbent=best_sum(self._run.front, weights),
            noise=NOISE,
            seed=self._run.draw_seed(),
        )


def _explorations(space: SelectionSpace, run: Run, evaluations: float) -> Iterator[Task[None]]:
    """Tasks that explore random groups of unexplored members, for about so many evaluations."""
    if run.over:
        return
    front, end = run.front, run.evaluations + evaluations
    handles = front.unexplored(1)
    handles = handles[:: len(handles) // MOST_SORTED + 1]
    handles = handles[np.argsort(front.points(handles)[:, 0], kind="stable")]
    for start in run.rng.permutation(np.arange(0, len(handles), GROUP)):
        if run.evaluations >= end:
            return
        if len(group := front.claim(handles[start : start + GROUP], 1)):
            solutions = front.solutions(group)
            movable = _movable(space, space.restrict(solutions), run.rng)
            yield partial(
                space.explore, points=front.points(group), solutions=solutions, restriction=movable
            )


def _movable(space: SelectionSpace, differing: Movable, rng: np.random.Generator) -> Movable:
    """The free items, or some of them: first those in which a group differs, and then others."""
    free = space.reduction.indices
    if len(free) <= MOST_MOVABLE:
        return free
    keys = rng.random(len(free)) - np.isin(free, differing, kind="table")
    return free.compress(keys < np.partition(keys, MOST_MOVABLE)[MOST_MOVABLE])
