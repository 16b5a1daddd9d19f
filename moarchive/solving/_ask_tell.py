"""An evolutionary run whose loop belongs to the caller."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.objectives import ColumnOrder
from moarchive._core.ranking.kernels import first_front, lexicographic_order
from moarchive._core.search.kernels import now
from moarchive._core.validation import Floats, Seed, as_seed, as_signs
from moarchive._engine.budget import Budget
from moarchive._engine.encoding import Solutions
from moarchive._engine.population import LeastViolation, Population
from moarchive._engine.reports import History
from moarchive._engine.usage import Usage
from moarchive._pickling import Stored
from moarchive.algorithms._registry import choose
from moarchive.algorithms.evolutionary._base import Evolutionary
from moarchive.extend import Algorithm, Problem
from moarchive.problems._pymoo import PymooProblem, as_problem
from moarchive.problems.continuous._function import (
    as_table,
    as_values,
    check_values,
    total_violation,
)
from moarchive.solving import _ask_tell_pickles
from moarchive.solving._initial import as_initial
from moarchive.solving._result import Result, make_result


class AskTell(Stored):
    """An evolutionary algorithm that asks for solutions to be evaluated, and is told their values.

    The arguments are those of `solve`, and so is the result. The problem gives the form of the
    solutions and the objectives; it is never called and is not kept. An optimiser pickles at any
    point, and goes on to the same result. `seconds` does not count the time spent as a pickle.
    """

    def __init__(
        self,
        problem: Problem | PymooProblem,
        algorithm: Algorithm | str | None = None,
        *,
        seconds: float | None = None,
        evaluations: int | None = None,
        iterations: int | None = None,
        seed: Seed = None,
        initial: Result | ArrayLike | None = None,
    ) -> None:
        started, problem = now(), as_problem(problem)
        if (genome := problem._genome()) is None:
            kind = type(problem).__name__
            raise TypeError(f"problem must suit an evolutionary algorithm, which {kind} does not")
        budget = Budget(seconds=seconds, evaluations=evaluations, iterations=iterations)
        algorithm = choose(problem, algorithm, budget, among=Evolutionary)
        assert isinstance(algorithm, Evolutionary)
        self._algorithm = algorithm
        self._usage = Usage(budget or algorithm.default_budget(problem), started)
        self._seed = as_seed(seed)
        self._maximize, self._objectives = problem.maximize, problem.objectives
        self._signs = as_signs(problem.maximize, problem.n_obj)
        self._encoding = problem._encoding()
        rng = np.random.default_rng(self._seed)
        self._state = algorithm._ask_tell_state(genome, rng, as_initial(initial, problem))
        self._asked: Solutions | None = None
        self._least_violation = LeastViolation()
        self._history = History()

    @property
    def evaluations(self) -> int:
        """How many solutions it has been told about."""
        return self._usage.evaluations

    @property
    def iterations(self) -> int:
        """How many generations have followed the first population."""
        return self._usage.iterations

    @property
    def done(self) -> bool:
        """Is the budget spent? Only `tell` changes this."""
        return self._usage.stopped_by is not None

    def ask(self) -> Solutions:
        """The solutions to evaluate next, one a row: the same ones until `tell` succeeds."""
        if self.done:
            limit = self._usage.stopped_by
            raise RuntimeError(f"the limit on {limit} is reached: check `done` first")
        if self._asked is None:
            self._asked = self._state.ask()[: self._usage.evaluations_left]
        return self._asked.astype(self._encoding.dtype)

    def tell(self, points: ArrayLike, *, constraints: ArrayLike | None = None) -> None:
        """Give the (k, n_obj) points of the k solutions asked for, in their order and your signs.

        `constraints` has a row for each too, which is feasible if no value in it is above 0.
        A call that raises changes nothing, even after Ctrl-C, so you can tell again.
        """
        scored, usage = self._scored(points, constraints), self._usage
        evaluations = usage.evaluations + scored.size
        iterations = usage.iterations + self._state.has_begun
        undo = self._state.undo_point(self, usage, self._least_violation)
        try:
            self._state.tell(scored, usage.budget.used(usage.seconds, evaluations, iterations))
            self._least_violation.update(scored)
            self._asked, usage.evaluations, usage.iterations = None, evaluations, iterations
            if usage.is_over() or iterations.bit_count() == 1:
                self._history, size = deepcopy(self._history), len(self._front()[0])
                self._history.record(usage.seconds, evaluations, iterations, size)
        except BaseException:
            undo()
            raise

    def result(self) -> Result:
        """The best so far. The run can go on afterwards."""
        return make_result(
            self._algorithm,
            self._usage,
            *self._front(),
            objectives=self._objectives,
            maximize=self._maximize,
            encoding=self._encoding,
            seed=self._seed,
            threads=1,
            history=self._history,
            notes=self._state.notes(),
            least_violation=self._least_violation,
        )

    def _scored(self, points: ArrayLike, constraints: ArrayLike | None) -> Population:
        if (asked := self._asked) is None:
            raise RuntimeError("tell must follow ask")
        points = ColumnOrder(self._objectives, "the problem").ordered(points, "points")
        values = _as_table(points, "points", len(asked), len(self._signs))
        excesses = values[:, :0]
        if constraints is not None:
            excesses = _as_table(constraints, "constraints", len(asked), None)
        check_values(values, excesses, asked, "tell was given")
        return Population(asked, values * self._signs, total_violation(excesses))

    def _front(self) -> tuple[Floats, Solutions]:
        """The feasible, non-dominated part of the best so far, in the user's signs."""
        if (best := self._state.best()) is None:
            empty = np.empty((0, self._encoding.width), self._encoding.dtype)
            return np.empty((0, len(self._signs))), empty
        best = best.feasible()
        best = best.take(np.flatnonzero(first_front(np.ascontiguousarray(best.points), False)))
        points = best.points * self._signs + 0.0
        order = lexicographic_order(points)
        return points[order], best.solutions[order].astype(self._encoding.dtype)

    def __repr__(self) -> str:
        return f"<AskTell: {self._algorithm.name} after {self.evaluations:,} evaluations>"

    def __getstate__(self) -> tuple[Any, ...]:
        return _ask_tell_pickles.dump(vars(self))

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        vars(self).update(_ask_tell_pickles.load(state))


def _as_table(values: ArrayLike, name: str, count: int, width: int | None) -> Floats:
    array = as_values(values, name)
    if (table := as_table(array, count, width)) is None:
        raise ValueError(
            f"{name} must have shape ({count}, {width or 'n_constraints'}), a row for each "
            f"solution asked for, not {array.shape}"
        )
    return table
