"""A pymoo problem over real variables as a `Continuous` one, and how to call any of them."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from moarchive._core.validation import Floats
from moarchive.problems.continuous._continuous import Continuous

if TYPE_CHECKING:
    from concurrent.futures import Executor


def as_continuous(theirs: Any, tolerance: float, executor: Executor | None) -> Continuous:
    variables = getattr(theirs, "vars", None)
    names = None if variables is None else tuple(variables)
    return Continuous(
        _Function(theirs, names, tolerance),
        as_bounds(theirs.xl, "xl", names, theirs.n_var),
        as_bounds(theirs.xu, "xu", names, theirs.n_var),
        theirs.n_obj,
        n_constraints=theirs.n_ieq_constr + theirs.n_eq_constr,
        executor=executor,
        block=1 if is_one_by_one(theirs) else None,
    )


@dataclass(frozen=True)
class _Function:
    """From rows to their objectives, followed by constraints that are met at 0 or below."""

    problem: Any
    names: tuple[str, ...] | None
    tolerance: float

    def __call__(self, rows: Floats) -> Floats:
        solutions: Any = rows
        if self.names is not None:
            solutions = np.array([dict(zip(self.names, row, strict=True)) for row in rows.tolist()])
        out = evaluate(self.problem, solutions)
        columns = [out["F"]]
        if self.problem.n_ieq_constr:
            columns.append(out["G"])
        if self.problem.n_eq_constr:
            columns.append(abs(out["H"]) - self.tolerance)
        return np.column_stack(columns)


def evaluate(problem: Any, solutions: Any) -> Any:
    """As pymoo's own evaluator does, ask for G and H even if there are none: wrappers need them."""
    module = sys.modules.get("pymoo.constraints.as_penalty")
    if module and type(problem).do is module.ConstraintsAsPenalty.do and problem.n_obj > 1:
        # pymoo can only add its penalty to a single objective. Here it is added to each.
        out = evaluate(problem.__object__, solutions)
        violations = module.calc_cv(G=out.get("G"), H=out.get("H"))
        return {"F": out["F"] + problem.penalty * np.reshape(violations, (-1, 1))}
    return problem.evaluate(solutions, return_values_of=["F", "G", "H"], return_as_dictionary=True)


def is_one_by_one(problem: Any) -> bool:
    """One call a solution lets a run stop between calls. A runner of the user's needs batches."""
    looped = sys.modules["pymoo.core.problem"].LoopedElementwiseEvaluation
    return bool(problem.elementwise) and type(problem.elementwise_runner) is looped


def as_bounds(bounds: Any, side: str, names: tuple[str, ...] | None, n_var: int) -> Any:
    if isinstance(bounds, dict):
        bounds = [bounds.get(name) for name in names or ()]
    if bounds is None or None in np.ravel(bounds).tolist():
        raise ValueError(f"a pymoo problem must bound every variable, but its {side} does not")
    if np.shape(bounds) not in ((), (1,), (n_var,)):
        raise ValueError(f"the problem's {side} has shape {np.shape(bounds)}, but n_var is {n_var}")
    return np.broadcast_to(bounds, n_var)
