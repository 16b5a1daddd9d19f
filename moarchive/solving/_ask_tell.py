"""A run whose loop belongs to the caller."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

import numpy as np

from moarchive._core.ranking.kernels import first_front, lexicographic_order
from moarchive._core.search.kernels import now
from moarchive._core.search.object_front import as_objects
from moarchive._core.validation import Floats, Seed, as_count, as_seed, as_signs
from moarchive._engine.budget import Budget
from moarchive._engine.encoding import Solutions
from moarchive._engine.reports import History
from moarchive._engine.usage import Usage
from moarchive._pickling import Stored
from moarchive.algorithms._proposing import Proposing
from moarchive.algorithms._registry import choose
from moarchive.algorithms.evolutionary._base import Evolutionary
from moarchive.extend import Algorithm, Problem
from moarchive.problems._pymoo import PymooProblem, as_problem
from moarchive.problems.function._problem import Function
from moarchive.solving import _ask_tell_pickles
from moarchive.solving._generation_turns import GenerationTurns
from moarchive.solving._initial import as_initial
from moarchive.solving._result import Result, make_result
from moarchive.solving._trial_turns import TrialTurns

# With no budget. The caller's loop may end sooner, so it is not the short one of `solve`.
FUNCTION_BUDGET = Budget(evaluations=2000)


class AskTell(Stored):
    """An algorithm that asks for solutions to be evaluated, and is told their values.

    The arguments are those of `solve`, and so is the result. The problem gives the form of the
    solutions and the objectives. It never evaluates a solution, and is kept only for the moves of a
    `Combinatorial` or the repair of a `Knapsack`. An optimiser pickles at any point, and goes on to
    the same result. `seconds` does not count the time spent as a pickle.

    On a `Function`, any number of designs may be out at once. On other problems it runs an
    evolutionary algorithm, a generation at a time.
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
        initial: Any = None,
    ) -> None:
        started, problem = now(), as_problem(problem)
        if (genome := problem._genome_to_vary()) is None:
            kind = type(problem).__name__
            raise TypeError(f"problem must suit an evolutionary algorithm, which {kind} does not")
        budget = Budget(seconds=seconds, evaluations=evaluations, iterations=iterations)
        self._seed = as_seed(seed)
        self._maximize, self._objectives = problem.maximize, problem.objectives
        self._signs = as_signs(problem.maximize, problem.n_obj)
        self._turns: GenerationTurns | TrialTurns
        if isinstance(problem, Function):
            budget = budget or FUNCTION_BUDGET
            algorithm = choose(problem, algorithm, budget, among=Proposing)
            assert isinstance(algorithm, Proposing)
            self._turns = TrialTurns(problem, algorithm, self._seed, initial)
        else:
            algorithm = choose(problem, algorithm, budget, among=Evolutionary)
            assert isinstance(algorithm, Evolutionary)
            rng = np.random.default_rng(self._seed)
            state = algorithm._ask_tell_state(genome, rng, as_initial(initial, problem))
            self._turns = GenerationTurns(state, self._objectives, self._signs)
        self._algorithm = algorithm
        self._usage = Usage(budget or algorithm.default_budget(problem), started)
        self._encoding = problem._encoding()
        self._history = History()

    @property
    def evaluations(self) -> int:
        """How many solutions it has been told about."""
        return self._usage.evaluations

    @property
    def iterations(self) -> int:
        """How many generations have followed the first population; with a model, the trials."""
        return self._usage.iterations

    @property
    def done(self) -> bool:
        """Is the budget spent, or has every design of a `Function` been tried?"""
        return self._usage.stopped_by is not None

    def ask(self, count: int | None = None) -> Solutions:
        """The solutions to evaluate next: the same ones until `tell` succeeds.

        On a `Function` each is a dict, and a `count` asks for so many new ones, whatever is still
        out. There are fewer if the budget or the untried designs do not reach that far.
        """
        count = None if count is None else as_count(count, "count")
        if self._usage.stopped_by == "finished":
            raise RuntimeError("every design has been tried: check `done` first")
        if self.done:
            limit = self._usage.stopped_by
            raise RuntimeError(f"the limit on {limit} is reached: check `done` first")
        return self._copied(self._turns.ask(count, self._usage))

    def tell(self, points: Any, *, solutions: Any = None, constraints: Any = None) -> None:
        """Give the (k, n_obj) points of the k solutions asked for, in their order and your signs.

        `constraints` has a row for each too, which is feasible if no value in it is above 0.
        A call that raises changes nothing, so you can tell again.

        On a `Function`, `solutions` says which designs these are: any that are out, or ones never
        asked for. A row of `points` is whatever the function would return, and NaN or None marks a
        failure. The constrained outputs may be there, or in `constraints`.
        """
        self._turns.tell(points, solutions, constraints, self._usage, self._record_history)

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
            **self._turns.result_fields(),
        )

    def _record_history(self) -> None:
        usage = self._usage
        if usage.is_over() or usage.iterations.bit_count() == 1:
            history, size = deepcopy(self._history), len(self._front()[0])
            history.record(usage.seconds, usage.evaluations, usage.iterations, size)
            self._history = history

    def _front(self) -> tuple[Floats, Solutions]:
        """The feasible, non-dominated part of the best so far, in the user's signs."""
        if (best := self._turns.best()) is None:
            empty = np.empty((0, self._encoding.width), self._encoding.dtype)
            return np.empty((0, len(self._signs))), self._copied(empty)
        best = best.feasible()
        best = best.take(np.flatnonzero(first_front(np.ascontiguousarray(best.points), False)))
        points = best.points * self._signs + 0.0
        order = lexicographic_order(points)
        return points[order], self._copied(best.solutions[order])

    def _copied(self, solutions: Solutions) -> Solutions:
        """The same for the caller, who may change them."""
        if isinstance(self._turns, GenerationTurns) and (copy := self._encoding.copy):
            return as_objects(list(map(copy, solutions)))
        return solutions.astype(self._encoding.dtype)

    def __repr__(self) -> str:
        return f"<AskTell: {self._algorithm.name} after {self.evaluations:,} evaluations>"

    def __getstate__(self) -> tuple[Any, ...]:
        return _ask_tell_pickles.dump(vars(self))

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        vars(self).update(_ask_tell_pickles.load(state))
