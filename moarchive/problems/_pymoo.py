"""A pymoo problem as one of ours. pymoo is not imported: whoever has one has loaded it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Protocol, TypeGuard

from moarchive._core.validation import as_real
from moarchive.extend import Problem
from moarchive.problems._pymoo_function import PymooFunction, is_real
from moarchive.problems.continuous._continuous import Continuous
from moarchive.problems.continuous._pymoo import as_continuous
from moarchive.problems.function._problem import Function

if TYPE_CHECKING:
    from concurrent.futures import Executor


class PymooProblem(Protocol):
    """What tells a type checker that something is a `pymoo.core.problem.Problem`."""

    n_var: int
    n_ieq_constr: int
    n_eq_constr: int


def is_pymoo_problem(problem: object) -> TypeGuard[PymooProblem]:
    module = sys.modules.get("pymoo.core.problem")
    return module is not None and isinstance(problem, module.Problem)


def as_problem(problem: object) -> Problem:
    """A `problem` argument: one of ours, or one of pymoo's."""
    if isinstance(problem, type):
        raise TypeError(f"problem must be an instance, not the class {problem.__name__}")
    if is_pymoo_problem(problem):
        return from_pymoo(problem)
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be one of moarchive.problems, not {type(problem).__name__}")
    return problem


def from_pymoo(
    problem: PymooProblem, *, equality_tolerance: float = 1e-4, executor: Executor | None = None
) -> Continuous | Function:
    """The problem that `solve` makes of a pymoo problem over bounded variables.

    equality_tolerance: how far from 0 an equality constraint may be. The default is pymoo's.
    executor: as in `Continuous` and `Function`.

    If all its variables are real it is `Continuous`, and those given as `vars` become the columns
    of a solution, in their order there. With integer, binary or choice variables it is a
    `Function`, whose variables have the names in `vars`, or else x1, x2 and so on.
    """
    if not is_pymoo_problem(problem):
        raise TypeError(f"problem must be a pymoo problem, not {type(problem).__name__}")
    tolerance = as_real(equality_tolerance, "equality_tolerance", least=0)
    if problem.n_var < 1:
        raise ValueError(f"a pymoo problem must set n_var, which is {problem.n_var}")
    if is_real(problem):
        return as_continuous(problem, tolerance, executor)
    return PymooFunction(problem, tolerance, executor)
