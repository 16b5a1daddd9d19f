"""A pymoo problem as one of ours. pymoo is not imported: whoever has one has loaded it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Protocol, TypeGuard

from moarchive._core.validation import as_real
from moarchive.extend import Problem
from moarchive.problems.continuous._continuous import Continuous
from moarchive.problems.continuous._pymoo import as_continuous

if TYPE_CHECKING:
    from concurrent.futures import Executor


class PymooProblem(Protocol):
    """What tells a type checker that something is a `pymoo.core.problem.Problem`."""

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
) -> Continuous:
    """The `Continuous` problem that `solve` makes of a pymoo problem over bounded real variables.

    equality_tolerance: how far from 0 an equality constraint may be. The default is pymoo's.
    executor: as in `Continuous`.

    Variables given as `vars` become the columns of a solution, in their order there.
    """
    if not is_pymoo_problem(problem):
        raise TypeError(f"problem must be a pymoo problem, not {type(problem).__name__}")
    tolerance = as_real(equality_tolerance, "equality_tolerance", least=0)
    return as_continuous(problem, tolerance, executor)
