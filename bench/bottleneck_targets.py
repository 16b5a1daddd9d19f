"""The default algorithm on tours with aggregate="max"; see docs/routes.md.

python -m bench.bottleneck_targets exact valencia bottleneck large --seeds 5
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import moarchive as mo
from bench.instances import DATA
from bench.qap_targets import share
from moarchive._core.validation import Floats
from moarchive.indicators import nondominated
from moarchive.problems import TSP

Runs = Callable[..., list[mo.Result]]

SUM_AND_MAX = ("sum", "max")


def shortest_tour(costs: Floats, allowed: np.ndarray, subtours: list[np.ndarray]) -> tuple | None:
    """The tails and heads of the best tour's arcs, by HiGHS. It adds to the subtours to be cut."""
    n, (tails, heads) = len(costs), np.nonzero(allowed)
    cities = np.arange(n)[:, None]
    degrees = LinearConstraint(np.vstack([tails == cities, heads == cities]), 1, 1)
    while True:
        leaving = [LinearConstraint(each[tails] & ~each[heads], 1) for each in subtours]
        solved = milp(
            costs[tails, heads],
            integrality=1,
            bounds=Bounds(0, 1),
            constraints=[degrees, *leaving],
            options={"mip_rel_gap": 0},
        )
        if solved.status == 2:  # infeasible
            return None
        arcs = tails[solved.x > 0.5], heads[solved.x > 0.5]
        count, labels = connected_components(coo_array((np.ones(n), arcs), shape=(n, n)))
        if count == 1:
            return arcs
        subtours.extend(labels == label for label in range(count))


def exact_front(summed: Floats, largest: Floats) -> Floats:
    """Of a sum and a maximum: forbid the best tour's largest arc, until there is no tour."""
    allowed, subtours, points = ~np.eye(len(summed), dtype=bool), [], []
    while (arcs := shortest_tour(summed, allowed, subtours)) is not None:
        points.append((summed[arcs].sum(), largest[arcs].max()))
        allowed &= largest < points[-1][1]
    return np.array(points)[nondominated(points)]


def roads(place: str, measure: str) -> Floats:
    return TSP.from_files(DATA / "atsp" / "roads" / f"{place}_{measure}.csv").costs[0]


def small_instances() -> Iterator[tuple[str, Floats]]:
    rng = np.random.default_rng(1)
    for n in 20, 30:
        yield f"random, one-way, {n}", rng.integers(1000, size=(2, n, n)).astype(float)
    yield "two maps, 20", TSP.generate("euclidean", n=20, seed=1).costs
    yield "one map, 40", TSP.generate("euclidean", n=40, seed=2).costs[[0, 0]]
    yield "chiangmai, 25", np.array([roads("chiangmai", "duration")[:25, :25]] * 2)


def exact(runs: Runs) -> None:
    for name, costs in small_instances():
        front = sorted(exact_front(*costs).tolist())
        results = runs(TSP(costs, aggregate=SUM_AND_MAX), seconds=1)
        whole = sum(sorted(each.points.tolist()) == front for each in results)
        print(f"{name}: all {len(front)} points in 1 s on {whole} of {len(results)} (target all)")


def anytime(runs: Runs, name: str, problem: TSP, budgets: tuple[float, ...]) -> None:
    """With no known front, the reference is that of all the runs together."""
    fronts = {s: [each.points for each in runs(problem, seconds=s)] for s in budgets}
    union = np.vstack([points for each in fronts.values() for points in each])
    reference = union[nondominated(union)]
    shares = [
        f"{np.mean([share(points, reference) for points in each]):.4f} in {seconds} s"
        for seconds, each in fronts.items()
    ]
    print(f"{name}: hypervolume {', '.join(shares)}; {len(reference)} points in all")


def valencia(runs: Runs) -> None:
    costs = [roads("valencia", "duration"), roads("valencia", "distance")]
    anytime(runs, "valencia", TSP(costs, aggregate=SUM_AND_MAX), (1, 5, 20))


def bottleneck(runs: Runs) -> None:
    problems = {
        "valencia": roads("valencia", "duration"),
        "1,000 uniform": TSP.generate("euclidean", n=1000, n_obj=1, seed=1).costs,
        "1,000 random, one-way": np.random.default_rng(1).integers(10**6, size=(1000, 1000)),
    }
    for name, costs in problems.items():
        results = runs(TSP(costs, aggregate="max"), seconds=5)
        proved = sum(each.stopped_by == "finished" for each in results)
        values = sorted({float(each.points[0, 0]) for each in results})
        seconds = max(each.seconds for each in results)
        print(f"{name}: {values}, at the bound on {proved} of {len(results)}, in {seconds:.2f} s")


def large(runs: Runs) -> None:
    problem = TSP(TSP.generate("euclidean", n=1000, seed=1).costs, aggregate=SUM_AND_MAX)
    anytime(runs, "two maps, 1,000", problem, (2, 10, 30))


def solve_each(options: argparse.Namespace, problem: TSP, seconds: float) -> list[mo.Result]:
    solve = partial(mo.solve, problem, seconds=seconds, threads=options.threads)
    return [solve(seed=seed) for seed in range(1, options.seeds + 1)]


ROWS = {"exact": exact, "valencia": valencia, "bottleneck": bottleneck, "large": large}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", choices=ROWS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for row in options.rows:
        ROWS[row](partial(solve_each, options))
