"""The knapsack of docs/combinatorial.md: what the batch hook gains, and how much is found.

python -m bench.own_problem batch|quality
python -m bench.own_problem anytime [--seconds 10] [--seeds 5] [CASE ...]

`anytime` compares the default with 2piplsd and with pymoo's best NSGA-II, which gets the knapsack
vectorised. Hypervolumes are as in bench.discrete_operators.
"""

import argparse
from functools import partial
from operator import eq
from typing import Any

import numpy as np

import moarchive as mo
from bench.discrete_operators import Rows, knapsack_rows, pymoo_fronts, shares
from bench.timing import header, race, row
from moarchive.indicators import hypervolume
from tests.problems.combinatorial.orders import Schedule, Tour
from tests.problems.combinatorial.samples import exact_front, front_of, knapsack

KINDS = ("Knapsack", "Batched")
CASES = {
    **{f"knapsack-{n}": partial(knapsack, n=n, seed=n) for n in (100, 300, 750)},
    **{f"batched-{n}": partial(knapsack, "Batched", n, seed=n) for n in (300, 750)},
    "flowshop-50": partial(Schedule, 50, 10),
    "tour-100": partial(Tour, 100),
}


def quality() -> None:
    header("algorithm", "points of the exact fronts found", "whole fronts", "evaluations a run")
    problems = [knapsack(n=20, seed=seed) for seed in range(1, 21)]
    fronts = list(map(exact_front, problems))
    for name in ("anytime-pls", "2piplsd", "ipls", "dmols", "pls"):
        results = [mo.solve(problem, name, seed=1) for problem in problems]
        found = [front & front_of(result) for front, result in zip(fronts, results, strict=True)]
        row(
            name,
            f"{sum(map(len, found))} of {sum(map(len, fronts))}",
            f"{sum(map(eq, found, fronts))} of {len(fronts)}",
            f"{np.mean([result.evaluations for result in results]):,.0f}",
        )


def batch() -> None:
    header("items", "listed", "batched", "speed-up", "hypervolume, batched / listed")
    for n in (20, 50, 80):
        problems = (knapsack(kind, n, seed=n) for kind in KINDS)
        runs = (partial(mo.solve, problem, "pls", seconds=600, seed=1) for problem in problems)
        (slow, fast), results = race(*runs, rounds=1 if n > 50 else 3)
        listed, batched = (hypervolume(result, [0, 0]) for result in results)
        row(n, f"{slow:.3g} s", f"{fast:.3g} s", f"{slow / fast:.1f}", f"{batched / listed:.4f}")


def for_pymoo(problem: Any) -> Rows:
    if hasattr(problem, "capacity"):
        return knapsack_rows(problem.profits, problem.sizes, problem.capacity)
    return Rows(lambda rows: np.array([*map(problem.score, rows.tolist())], float), problem.n, int)


def early_and_last(problem: Any, seconds: float, seed: int) -> tuple[Any, Any]:
    """The default's points at a tenth of the time, and at the end."""
    early = [np.empty((0, 2))]

    def look(progress: Any) -> None:
        if progress.seconds <= seconds / 10:
            early[0] = progress.points

    last = mo.solve(problem, seconds=seconds, seed=seed, callback=look).points
    return early[0], last


def anytime(cases: list[str], seconds: float, seeds: int) -> None:
    header("problem", "default", "share of that at a tenth", "2piplsd", "pymoo's best")
    for name in cases:
        problem, runs = CASES[name](), {}
        signs = np.where(problem.maximize, -1, 1)
        for seed in range(1, seeds + 1):
            early, last = early_and_last(problem, seconds, seed)
            rival = mo.solve(problem, "2piplsd", seconds=seconds, seed=seed).points
            fronts = {"early": early * signs, "last": last * signs, "rival": rival * signs}
            fronts |= pymoo_fronts(for_pymoo(problem), ("time", seconds), seed)
            for key, front in fronts.items():
                runs.setdefault(key, []).append(front)
        means = shares(runs)
        early, last, rival = map(means.pop, ("early", "last", "rival"))
        figures = (last, last and early / last, rival, max(means.values()))
        row(name, *(f"{figure:.3f}" for figure in figures))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["anytime", "batch", "quality"])
    parser.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_intermixed_args()
    if options.table == "anytime":
        anytime(options.cases, options.seconds, options.seeds)
    else:
        {"batch": batch, "quality": quality}[options.table]()
