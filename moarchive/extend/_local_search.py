"""The base class of the built-in local searches."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from moarchive._core.search.kernels import Front
from moarchive._core.time_limit import RunOver
from moarchive._core.validation import Floats
from moarchive._engine.budget import Budget
from moarchive._engine.encoding import Solution
from moarchive._engine.scheduler import Task
from moarchive.extend._algorithm import Algorithm, default_seconds
from moarchive.extend._optimisers import Optimiser, as_optimiser
from moarchive.extend._problem import Problem
from moarchive.extend._run import Run
from moarchive.extend._space import SearchSpace, Surveyed


@dataclass(frozen=True, kw_only=True)
class LocalSearch(Algorithm):
    """An algorithm for any problem that has a search space.

    optimiser: what minimises weighted sums: "nmcs", "a-nmcs", an `NMCS`, or the problem's own,
        given as None or by its name, such as "lin-kernighan".
    """

    needs_space = True
    _default_iterations: ClassVar[int | None] = 10  # None for a search that ends by itself

    optimiser: Optimiser = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "optimiser", as_optimiser(self.optimiser))

    def default_budget(self, problem: Problem) -> Budget:
        return Budget(iterations=self._default_iterations, seconds=default_seconds(problem))

    def _space(self, run: Run) -> SearchSpace[Any]:
        """The problem's moves, with this algorithm's optimiser."""
        space = run.problem._search_space(self.optimiser)
        space._prepare(run)
        return space

    @contextmanager
    def _space_with_scales(self, run: Run) -> Iterator[SearchSpace[Any]]:
        """`_space` for a search that uses weights, which some problems must first survey.

        The front gets the solutions of a survey only when the block ends, so that the algorithm
        starts as it would without them.
        """
        space = self._space(run)
        if not isinstance(space, Surveyed):
            yield space
            return
        with run.aside() as surveyed:
            run.do([partial(space.survey, seed=run.draw_seed())], front=surveyed)
            if run.over:
                raise RunOver
            yield space


def incumbent(front: Front, weights: Floats) -> Solution | None:
    """The front's best solution for a weighted sum."""
    return front.solutions(front.lowest(weights)) if len(front) else None


def improve_incumbent(
    space: SearchSpace[Any], run: Run, weights: Floats, effort: float
) -> Task[Solution]:
    """A task that optimises a weighted sum, from the run's best solution for it."""
    start = incumbent(run.front, weights)
    return partial(
        space.optimise, weights=weights, start=start, seed=run.draw_seed(), effort=effort
    )
