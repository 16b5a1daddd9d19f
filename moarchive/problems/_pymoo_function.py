"""A pymoo problem with integer, binary or mixed variables as a `Function`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from moarchive._core.search.object_front import as_objects
from moarchive._pickling import as_call
from moarchive.extend import Budget
from moarchive.problems._defaults import default_evolutionary
from moarchive.problems.continuous._pymoo import as_bounds, evaluate, is_one_by_one
from moarchive.problems.function._outputs import Bounds
from moarchive.problems.function._problem import Function
from moarchive.problems.function._variables import Choice, Integer, Real, Variable

MOST_MODELLED_EVALUATIONS = 500  # a budget up to this suggests that calls are expensive

_KINDS = {bool: (bool, np.bool_), int: (int, np.integer), float: (float, np.floating)}
# These declare integers, but take only permutations.
_ORDERINGS = {
    "pymoo.problems.single.traveling_salesman",
    "pymoo.problems.single.flowshop_scheduling",
}


class PymooFunction(Function):
    """Its outputs are f1, f2, ... for F, g1, g2, ... for G, and h1, h2, ... for H."""

    def __init__(self, problem: Any, tolerance: float, executor: Any) -> None:
        if any(cls.__module__ in _ORDERINGS for cls in type(problem).__mro__):
            raise TypeError(
                f"the solutions of pymoo's {type(problem).__name__} are permutations; write it as "
                "one of moarchive.problems, or run pymoo with a PymooArchive"
            )
        variables = _variables(problem)
        counts = {"f": problem.n_obj, "g": problem.n_ieq_constr, "h": problem.n_eq_constr}
        f, g, h = (_output_names(letter, count, variables) for letter, count in counts.items())
        constraints: dict[str, Bounds] = dict.fromkeys(g, (None, 0)) | dict.fromkeys(h, (0, 0))
        call = _Call(problem, tuple(variables), _kinds(problem), not is_one_by_one(problem))
        options = {"constraints": constraints, "vectorized": call.vectorized, "executor": executor}
        super().__init__(call, variables, f, **options)
        self._outputs.tolerance, self._theirs = tolerance, problem

    def _default_algorithm(self, budget: Budget) -> str:
        """pymoo's problems are mostly cheap, and a model would then take longer than it saves."""
        if (budget.evaluations or math.inf) <= MOST_MODELLED_EVALUATIONS:
            return super()._default_algorithm(budget)
        return default_evolutionary(self.n_obj)

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = {"problem": self._theirs, "equality_tolerance": self._outputs.tolerance}
        return as_call("moarchive.interop.from_pymoo", **arguments)

    def __copy__(self) -> PymooFunction:
        return PymooFunction(self._theirs, self._outputs.tolerance, None)


@dataclass(frozen=True)
class _Call:
    """Hands pymoo what its own sampling would: numpy's numbers, in an array or in dicts."""

    problem: Any
    names: tuple[str, ...]
    kinds: tuple[type, ...]
    vectorized: bool

    def __call__(self, /, **given: Any) -> Any:
        columns = [given[name] if self.vectorized else [given[name]] for name in self.names]
        if (keys := getattr(self.problem, "vars", None)) is None:
            solutions: Any = np.array(columns, self.kinds[0]).T.copy()
        else:
            typed = zip(self.kinds, columns, strict=True)
            columns = [
                as_objects(list(each)) if kind is object else np.array(each, kind)
                for kind, each in typed
            ]
            rows = zip(*columns, strict=True)
            solutions = as_objects([dict(zip(keys, row, strict=True)) for row in rows])
        out = evaluate(self.problem, solutions)
        counts = {"F": 1, "G": self.problem.n_ieq_constr, "H": self.problem.n_eq_constr}
        table = np.column_stack([out[key] for key, count in counts.items() if count])
        return table if self.vectorized else table[0]


def is_real(problem: Any) -> bool:
    return set(_kinds(problem)) == {float}


def _kinds(problem: Any) -> tuple[type, ...]:
    """Of each variable: bool, int, float, or object for a choice."""
    if (variables := getattr(problem, "vars", None)) is None:
        return (_kind(problem.vtype or float, "its vtype"),) * int(problem.n_var)
    return tuple(
        object if hasattr(each, "options") else _kind(each.vtype, f"the type of {name!r}")
        for name, each in variables.items()
    )


def _kind(vtype: object, subject: str) -> type:
    for kind, bases in _KINDS.items():
        if isinstance(vtype, type) and issubclass(vtype, bases):
            return kind
    raise TypeError(
        f"a pymoo problem must have real, integer, binary or choice variables, but {subject} is "
        f"{getattr(vtype, '__name__', repr(vtype))}; write it as a "
        "moarchive.problems.Combinatorial, or run pymoo with a PymooArchive"
    )


def _variables(problem: Any) -> dict[str, Variable]:
    kinds, n_var = _kinds(problem), problem.n_var
    if (theirs := getattr(problem, "vars", None)) is not None:
        named = [(str(name), each) for name, each in theirs.items()]
        domains = {
            name: each.options if kind is object else each.bounds
            for (name, each), kind in zip(named, kinds, strict=True)
        }
    elif kinds[0] is bool:
        domains = {f"x{i + 1}": None for i in range(n_var)}
    else:
        sides = (as_bounds(getattr(problem, side), side, None, n_var) for side in ("xl", "xu"))
        domains = {f"x{i + 1}": bounds for i, bounds in enumerate(zip(*sides, strict=True))}
    return {
        name: _variable(name, kind, domain)
        for (name, domain), kind in zip(domains.items(), kinds, strict=True)
    }


def _variable(name: str, kind: type, domain: Any) -> Variable:
    """The `domain` is the options of a choice, or the bounds of a number."""
    if kind is bool:
        return Choice([False, True])
    try:
        if kind is object:
            return Choice(domain)
        if not all(bound is not None and math.isfinite(bound) for bound in domain):
            raise ValueError(f"its bounds must be finite, not {tuple(domain)}")
        low, high = domain
        return Real(low, high) if kind is float else Integer(math.ceil(low), math.floor(high))
    except (TypeError, ValueError) as error:
        raise type(error)(f"variable {name!r} of the pymoo problem: {error}") from None


def _output_names(letter: str, count: int, variables: dict[str, Variable]) -> list[str]:
    """Underscores set them apart from variables such as a height h1."""
    names = [f"{letter}{i + 1}" for i in range(count)]
    while not variables.keys().isdisjoint(names):
        names = [f"{name}_" for name in names]
    return names
