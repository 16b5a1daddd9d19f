"""What problems over a box of real vectors share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.objectives import ColumnOrder
from moarchive._core.validation import Floats, Maximize, as_count, as_floats
from moarchive._engine.encoding import Encoding, Solutions
from moarchive.extend import Budget, Problem
from moarchive.extend._genomes import Box
from moarchive.problems._defaults import default_evolutionary
from moarchive.problems._names import MAX_OBJECTIVES, as_objectives, problem_signs

LONG_RUN = 10**5  # evaluations


class BoxProblem(Problem, ABC):
    """A problem whose solutions are the real vectors from `lower` to `upper`.

    One of the two corners may be a single number. `objectives` gives names for output.
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        *,
        maximize: Maximize = False,
        objectives: Iterable[str] | None = None,
    ) -> None:
        n_obj = as_count(n_obj, "n_obj", most=MAX_OBJECTIVES)
        self._objectives = as_objectives(objectives, n_obj)
        self._signs = problem_signs(maximize, self._objectives)
        self._box = _as_box(lower, upper)

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self._box.lower)

    @property
    def lower(self) -> Floats:
        """A copy of the least value of each variable."""
        return self._box.lower.copy()

    @property
    def upper(self) -> Floats:
        """A copy of the greatest value of each variable."""
        return self._box.upper.copy()

    @property
    def maximize(self) -> tuple[bool, ...]:
        """Whether each objective is maximised."""
        return tuple(bool(sign < 0) for sign in self._signs)

    @property
    def objectives(self) -> tuple[str, ...]:
        """The name of each objective."""
        return self._objectives

    def evaluate(self, solutions: ArrayLike) -> Floats:
        """The (k, n_obj) objectives of k vectors within the bounds."""
        return self._assess(self._box.admit(solutions, "solutions"))[0] * self._signs + 0.0

    @abstractmethod
    def _assess(self, solutions: Solutions) -> tuple[Floats, Floats]:
        """The solutions are contiguous float64, and may be none."""

    def _genome(self) -> Box:
        return self._box

    def _default_algorithm(self, budget: Budget) -> str:
        """The best in docs/benchmarks.md. A limit on seconds does not show the run's length."""
        if (budget.evaluations or 0) >= LONG_RUN:
            return "avsd-moead"
        return default_evolutionary(self.n_obj)

    def _encoding(self) -> Encoding:
        return Encoding(dtype="float64", width=self.n_var, name="x")

    def __repr__(self) -> str:
        maximize = f", maximize={self.maximize}" if any(self.maximize) else ""
        return f"{type(self).__name__}(n_var={self.n_var}, n_obj={self.n_obj}{maximize})"


def _as_box(lower: ArrayLike, upper: ArrayLike) -> Box:
    variables = ColumnOrder()
    low = as_floats(variables.each(lower, "lower"), "lower")
    high = as_floats(variables.each(upper, "upper"), "upper")
    shapes = {low.shape, high.shape} - {()}
    if len(shapes) != 1 or max(low.ndim, high.ndim) != 1 or shapes == {(0,)}:
        raise ValueError(
            "lower and upper must hold one bound for each variable, though one of them may be a "
            f"single number; their shapes are {low.shape} and {high.shape}"
        )
    low, high = (np.array(corner) for corner in np.broadcast_arrays(low, high))
    with np.errstate(over="ignore", invalid="ignore"):
        valid = np.isfinite(high - low) & (low <= high)
    if not valid.all():
        i = valid.argmin()
        raise ValueError(
            f"lower and upper must be finite and in order, but variable {i} "
            f"runs from {low[i]} to {high[i]}"
        )
    return Box(low, high, variables.labels)
