"""Our optimiser and its peers behind one signature: `optimise(case, evaluations, seed)`.

Each only calls `case.function`, and the caller keeps what those calls return. The peers get what
a careful user would give them: logarithmic scales, constraints relative to their bounds, and a
catalogue of numbers as an index in order of size.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np

import moarchive as mo
from bench.function_problems import Case
from moarchive.problems import Choice, Integer, Real
from moarchive.problems.function._variables import Variable


def ours(case: Case, evaluations: int, seed: int) -> None:
    mo.solve(case.problem(), evaluations=evaluations, seed=seed)


def with_optuna(sampler: str, case: Case, evaluations: int, seed: int, **settings) -> None:
    import optuna

    def suggest(trial: optuna.Trial, name: str, variable: Variable) -> object:
        if not isinstance(variable, Choice):
            method = trial.suggest_float if isinstance(variable, Real) else trial.suggest_int
            return method(name, variable.low, variable.high, log=variable.log)
        if variable._is_ordered:
            return sorted(variable.values)[trial.suggest_int(name, 0, len(variable.values) - 1)]
        return trial.suggest_categorical(name, variable.values)

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
    study = optuna.create_study(
        directions=["minimize"] * len(case.objectives),
        sampler=getattr(optuna.samplers, sampler)(seed=seed, **settings),
    )
    for _ in range(evaluations):
        trial = study.ask()
        outcome = case.assess({name: suggest(trial, name, v) for name, v in case.variables.items()})
        if outcome is None:
            study.tell(trial, state=optuna.trial.TrialState.FAIL)
            continue
        point, excesses = outcome
        for i, excess in enumerate(excesses):
            trial.set_constraint(str(i), excess)
        study.tell(trial, point)


def pymoo_variable(variable: Variable) -> tuple[object, Callable[..., object]]:
    """A variable of pymoo's, and the function from its values to ours."""
    from pymoo.core import variable as kinds

    if isinstance(variable, Choice):
        if not variable._is_ordered:
            return kinds.Choice(options=list(variable.values)), str
        return kinds.Integer(bounds=(0, len(variable.values) - 1)), sorted(
            variable.values
        ).__getitem__
    low, high, is_integer = variable.low, variable.high, isinstance(variable, Integer)
    if variable.log:
        convert = round if is_integer else float
        return kinds.Real(bounds=(math.log(low), math.log(high))), lambda x: convert(math.exp(x))
    kind, convert = (kinds.Integer, int) if is_integer else (kinds.Real, float)
    return kind(bounds=(low, high)), convert


def with_pymoo(name: str, size: int, case: Case, evaluations: int, seed: int) -> None:
    """A call that fails violates a constraint of its own."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.moo.sms import SMSEMOA
    from pymoo.core import mixed
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.optimize import minimize

    kinds, converters = zip(*map(pymoo_variable, case.variables.values()), strict=True)
    n_obj, n_bounds = len(case.objectives), len(case.bounds)
    is_mixed = any(type(kind).__name__ != "Real" for kind in kinds)

    class Problem(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            values = [x[name] for name in case.variables] if is_mixed else x
            triples = zip(case.variables, converters, values, strict=True)
            outcome = case.assess({name: convert(value) for name, convert, value in triples})
            point, excesses = outcome or ([0.0] * n_obj, [0.0] * n_bounds)
            out["F"], out["G"] = point, [*excesses, 0.0 if outcome else 1e9]

    if is_mixed:
        space = {"vars": dict(zip(case.variables, kinds, strict=True))}
        repeats = mixed.MixedVariableDuplicateElimination()
        operators = {
            "sampling": mixed.MixedVariableSampling(),
            "mating": mixed.MixedVariableMating(eliminate_duplicates=repeats),
            "eliminate_duplicates": repeats,
        }
    else:
        lower, upper = np.transpose([kind.bounds for kind in kinds])
        space, operators = {"n_var": len(kinds), "xl": lower, "xu": upper}, {}
    problem = Problem(n_obj=n_obj, n_ieq_constr=n_bounds + 1, **space)
    algorithm = {"nsga2": NSGA2, "sms": SMSEMOA}[name](pop_size=size, **operators)
    minimize(problem, algorithm, ("n_eval", evaluations), seed=seed)


def import_library(method: str) -> None:
    """Load what a method needs, so that its first run is not charged for that."""
    modules = {
        "ours": ["scipy.optimize", "scipy.stats"],
        "tpe": ["optuna"],
        "gp": ["optuna", "torch", "scipy.optimize", "scipy.stats"],
        "pymoo": ["pymoo.algorithms.moo.nsga2", "pymoo.algorithms.moo.sms"],
    }
    for module in modules[method]:
        import_module(module)


# By method, and then by set-up.
METHODS: dict[str, dict[str, Callable[[Case, int, int], None]]] = {
    "ours": {"default": ours},
    "gp": {"deterministic": partial(with_optuna, "GPSampler", deterministic_objective=True)},
    "tpe": {
        "independent": partial(with_optuna, "TPESampler", multivariate=False),
        "multivariate": partial(with_optuna, "TPESampler", multivariate=True),
    },
    "pymoo": {
        f"{name}-{size}": partial(with_pymoo, name, size)
        for name in ("nsga2", "sms")
        for size in (8, 16, 40)
    },
}
