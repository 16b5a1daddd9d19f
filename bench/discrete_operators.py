"""NSGA-II on discrete problems beside pymoo's, at equal evaluations.

python -m bench.discrete_operators [--seeds 5] [--evaluations 20000] [CASE ...]

A hypervolume is a share of that of all the runs' joint front, which is scaled to [0, 1] and has a
reference point of 1.1.
"""

import argparse
from typing import Any, NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import moarchive as mo
from bench.timing import header, row
from moarchive.indicators import hypervolume, pareto_rank


class Rows(Problem):
    """A function from rows to two minimised objectives, followed by any constraints."""

    def __init__(self, function: Any, n: int, vtype: type, n_constraints: int = 0) -> None:
        most = 1 if vtype is bool else n - 1
        super().__init__(n_var=n, n_obj=2, n_ieq_constr=n_constraints, xl=0, xu=most, vtype=vtype)
        self.function = function

    def _evaluate(self, rows: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        values = self.function(rows.astype(self.vtype))
        out["F"] = values[:, :2]
        if self.n_ieq_constr:
            out["G"] = values[:, 2:]


class Case(NamedTuple):
    ours: Any
    theirs: Rows


def knapsack_rows(profits: Any, sizes: Any, capacity: float) -> Rows:
    table = np.column_stack([*np.negative(profits), sizes]).astype(float)
    return Rows(lambda rows: rows @ table - (0, 0, capacity), len(sizes), bool, 1)


def knapsack(n: int) -> Rows:
    *profits, sizes = np.random.default_rng(n).integers(10, 100, (3, n))
    return knapsack_rows(profits, sizes, sizes.sum() // 2)


def zdt5() -> Rows:
    problem = get_problem("zdt5", normalize=False)
    return Rows(lambda rows: problem.evaluate(rows.astype(float)), problem.n_var, bool)


def as_subsets(rows: Rows) -> Case:
    return Case(
        mo.problems.Subsets(rows.function, rows.n_var, 2, n_constraints=rows.n_ieq_constr), rows
    )


def as_function(rows: Rows) -> Case:
    return Case(rows, rows)


def as_permutations(problem: Any, n: int) -> Case:
    return Case(mo.problems.Permutations(problem.evaluate, n, 2), Rows(problem.evaluate, n, int))


CASES = {
    "knapsack": lambda: as_subsets(knapsack(250)),
    "zdt5": lambda: as_subsets(zdt5()),
    "flowshop": lambda: as_permutations(mo.problems.FlowShop.generate(50, 10, seed=1), 50),
    "qap": lambda: as_permutations(
        mo.problems.QuadraticAssignment.generate("uniform", "uniform", n=30, seed=1), 30
    ),
    "tour": lambda: as_permutations(mo.problems.TSP.generate("euclidean", n=40, seed=1), 40),
    "function-knapsack": lambda: as_function(knapsack(100)),
    "function-zdt5": lambda: as_function(zdt5()),
}


def pymoo_fronts(problem: Rows, limit: tuple[str, float], seed: int) -> dict[str, Any]:
    """The front of each of pymoo's usual set-ups."""
    if problem.vtype is bool:
        sampling, mutation = BinaryRandomSampling(), BitflipMutation()
        crossovers = {"two-point": TwoPointCrossover(), "uniform": UniformCrossover()}
    else:
        sampling, mutation = PermutationRandomSampling(), InversionMutation()
        crossovers = {"order": OrderCrossover()}
    return {
        name: minimize(
            problem, NSGA2(sampling=sampling, crossover=each, mutation=mutation), limit, seed=seed
        ).F
        for name, each in crossovers.items()
    }


def shares(runs: dict[str, list[Any]]) -> dict[str, float]:
    """The mean hypervolume of each name's minimised fronts."""
    joint = np.vstack([front for fronts in runs.values() for front in fronts])
    joint = joint[pareto_rank(joint) == 0]
    reference = joint.max(axis=0) + 0.1 * np.maximum(np.ptp(joint, axis=0), 1)
    return {
        name: np.mean([hypervolume(front, reference) for front in fronts])
        / hypervolume(joint, reference)
        for name, fronts in runs.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES, help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--evaluations", type=int, default=20_000)
    options = parser.parse_args()
    header("problem", "moarchive", "pymoo's best", "its crossover")
    for name in options.cases:
        case, runs = CASES[name](), {"ours": []}
        for seed in range(1, options.seeds + 1):
            result = mo.solve(case.ours, "nsga2", evaluations=options.evaluations, seed=seed)
            runs["ours"].append(result.points)
            for setup, front in pymoo_fronts(
                case.theirs, ("n_eval", options.evaluations), seed
            ).items():
                runs.setdefault(setup, []).append(front)
        means = shares(runs)
        ours, best = means.pop("ours"), max(means, key=means.get)
        row(name, f"{ours:.3f}", f"{means[best]:.3f}", best)


if __name__ == "__main__":
    main()
