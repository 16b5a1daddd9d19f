"""The knapsack of docs/combinatorial.md: what the batch hook gains, and how much is found.

python -m bench.own_problem batch|quality
"""

import sys
from functools import partial
from operator import eq

import numpy as np

import moarchive as mo
from bench.timing import header, race, row
from moarchive.indicators import hypervolume
from tests.problems.combinatorial.samples import exact_front, front_of, knapsack

KINDS = ("Knapsack", "Batched")


def quality() -> None:
    header("algorithm", "points of the exact fronts found", "whole fronts", "evaluations a run")
    problems = [knapsack(n=20, seed=seed) for seed in range(1, 21)]
    fronts = list(map(exact_front, problems))
    for name in ("2piplsd", "ipls", "dmols", "pls"):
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


if __name__ == "__main__":
    {"batch": batch, "quality": quality}[sys.argv[1]]()
