"""Tours without a matrix, against their targets; see docs/large-tours.md.

python -m bench.large_tours early one two shapes tsplib switch --seeds 5
"""

import argparse
import resource
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import moarchive as mo
from bench.instances import DATA
from moarchive._core.validation import Floats
from moarchive.problems import TSP

Solve = Callable[..., mo.Result]

OPTIMA = {"dsj1000": 18_660_188, "pr2392": 378_032, "pla7397": 23_260_728}


def excess(length: float, n: int) -> str:
    """Over the estimate of the optimum for uniform cities in the unit square."""
    return f"{length / (0.7124 * np.sqrt(n)) - 1:+.2%}"


def memory() -> str:
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.2f} GB (target 2)"


def one(solve: Solve, rng: np.random.Generator, n: int) -> None:
    problem = TSP.from_coordinates(rng.random((n, 2)))
    for seconds in 2, 60:
        result = solve(problem, seconds=seconds)
        print(f"one objective, {result.seconds:.1f} s: {excess(result.points[0, 0], n)}", end="; ")
    print(f"target +3% in 60 s; {memory()}")


def two(solve: Solve, rng: np.random.Generator, n: int) -> None:
    result = solve(TSP.from_coordinates(rng.random((2, n, 2))), seconds=120)
    ends = " and ".join(excess(length, n) for length in result.points.min(axis=0))
    gap = np.abs(np.diff(result.points, axis=0) / np.ptp(result.points, axis=0)).max()
    print(
        f"two objectives, {result.seconds:.1f} s: ends {ends} (target +3%); {len(result)} tours, "
        f"whose widest gap is {gap:.1%} of the range; {memory()}"
    )


def early(solve: Solve, rng: np.random.Generator, n: int) -> None:
    result = solve(TSP.from_coordinates(rng.random((n, 2))), seconds=5)
    print(f"one objective, {result.seconds:.1f} s: {excess(result.points[0, 0], n)}; {memory()}")


def shapes(solve: Solve, rng: np.random.Generator, n: int) -> None:
    """No optimum is known, so this shows how much of the gain comes early."""
    uniform = rng.random((n, 2))
    centres = rng.random((50, 2))[rng.integers(50, size=n)]
    cases: dict[str, TSP] = {
        "clusters": TSP.from_coordinates(centres + 1e-4 * uniform),
        "duplicates": TSP.from_coordinates(np.floor(30 * uniform)),
        "line": TSP.from_coordinates(uniform[:, :1] * [1, 2]),
        "three axes": TSP.from_coordinates(rng.random((n, 3))),
        "globe": TSP.from_coordinates((uniform - 0.5) * [180, 360], metric="great-circle"),
        "open path": TSP.from_coordinates(uniform, closed=False, start=0),
        "longest leg": TSP.from_coordinates(uniform, aggregate="max"),
    }
    for name, problem in cases.items():
        results = [solve(problem, seconds=seconds) for seconds in (2, 10)]
        print(f"{name}:", ", ".join(f"{r.points[0, 0]:.6g} in {r.seconds:.1f} s" for r in results))


def tsplib(solve: Solve, _: np.random.Generator, __: int) -> None:
    for name, optimum in OPTIMA.items():
        result = solve(TSP.from_files(DATA / "tsplib" / f"{name}.tsp"), "coordinate-lk", seconds=5)
        print(f"{name}, {result.seconds:.1f} s: {result.points[0, 0] / optimum - 1:+.2%}")


def switch(solve: Solve, rng: np.random.Generator, _: int) -> None:
    """Both defaults at sizes around the one where they change, and what the matrix takes first."""
    for n_obj, n in (1, 2000), (1, 5000), (2, 2000), (2, 5000):
        problem = TSP.from_coordinates(rng.random((n_obj, n, 2)))
        started = time.perf_counter()
        matrices = TSP(problem.costs)
        print(f"{n_obj} x {n:,} cities, matrix {time.perf_counter() - started:.1f} s", end="")
        for name, given in ("weave", matrices), ("coordinate-lk", problem):
            points = solve(given, name, seconds=10).points
            print(f"; {name} {summary(points, n)}", end="")
        print()


def summary(points: Floats, n: int) -> str:
    if points.shape[1] == 1:
        return excess(points[0, 0], n)
    volume = mo.indicators.hypervolume(points / (0.5214 * n), 1.1)  # a random tour's length
    return f"{excess(points.min(axis=0).mean(), n)}, {len(points)} tours, hypervolume {volume:.5f}"


def main() -> None:
    rows = {row.__name__: row for row in (early, one, two, shapes, tsplib, switch)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", choices=rows)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--cities", type=int, default=100_000)
    options = parser.parse_args()
    for name in options.rows:
        for seed in range(options.seeds):
            solve = partial(mo.solve, seed=seed, threads=options.threads)
            rows[name](solve, np.random.default_rng(seed), options.cities)


if __name__ == "__main__":
    main()
