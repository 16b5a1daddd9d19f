"""`Subsets` and `Permutations` with functions that a user would write, beside their targets.

python -m bench.own_targets [quality] [pymoo] [rates] [--seeds 5] [--seconds 10] [--threads 2]

quality: each way of writing a knapsack of 300 items and a flow shop of 50 jobs on 10 machines.
pymoo: NSGA-II on the numpy and plain Python functions, in each of its usual set-ups.
rates: calls of a numba function, against a bare numba loop and on two threads.

A hypervolume is a share of the reference front's, with that scaled to [0, 1] and a reference point
of 1.1. Seed s takes the flow shop ta041, ta042 or ta043 in turn.
"""

import argparse
import time
from itertools import product
from typing import Any, NamedTuple

import numba
import numpy as np

import moarchive as mo
from bench.instances import DATA
from bench.timing import header, row


def knapsack_python(chosen, profits, weights, capacity):
    first = second = load = 0
    for i in range(len(chosen)):
        if chosen[i]:
            first += profits[0][i]
            second += profits[1][i]
            load += weights[i]
    return -first, -second, load - capacity


def knapsack_numpy(chosen, profits, weights, capacity):
    return np.column_stack([-(chosen @ profits.T), chosen @ weights - capacity])


def flowshop_python(order, times):
    ends, flowtime = [0] * len(times[0]), 0
    for job in order:
        end = 0
        for machine in range(len(ends)):
            end = ends[machine] = max(end, ends[machine]) + times[job][machine]
        flowtime += end
    return ends[-1], flowtime


def flowshop_numpy(orders, times):
    ends = np.zeros(orders.shape)
    for lengths in times.T:
        own = lengths[orders]
        busy = own.cumsum(axis=1)
        ends = busy + np.maximum.accumulate(ends - busy + own, axis=1)
    return np.column_stack([ends[:, -1], ends.sum(axis=1)])


class Case(NamedTuple):
    form: Any
    n: int
    n_constraints: int
    args: tuple[Any, ...]
    reference: Any


def knapsack(seed: int) -> Case:
    numbers = np.array((DATA / "knapsack/mobkp/random_2D_300_1.in").read_text().split(), int)
    weights, *profits = numbers[3:903].reshape(300, 3).T.copy()
    args = np.array(profits), weights, int(numbers[2])
    return Case(mo.problems.Subsets, 300, 1, args, -numbers[904:].reshape(-1, 2))


def flowshop(seed: int) -> Case:
    name = f"ta04{1 + (seed - 1) % 3}"
    times = np.loadtxt(DATA / f"flowshop/instances/{name}.txt", int, skiprows=3).T.copy()
    reference = np.loadtxt(DATA / f"flowshop/fronts/{name}.dat")
    return Case(mo.problems.Permutations, 50, 0, (times,), reference)


CASES = {"knapsack": knapsack, "flowshop": flowshop}
NUMPY = {"knapsack": knapsack_numpy, "flowshop": flowshop_numpy}
PYTHON = {"knapsack": knapsack_python, "flowshop": flowshop_python}
NUMBA = {name: numba.njit(function) for name, function in PYTHON.items()}
TARGETS = {"knapsack": 0.995, "flowshop": 0.93}


def vectorised(name: str, style: str, case: Case) -> Any:
    if style == "numpy":
        return lambda rows: NUMPY[name](rows, *case.args)
    lists = [np.asarray(each).tolist() for each in case.args]
    return lambda rows: np.array([PYTHON[name](each, *lists) for each in rows.tolist()])


def posed(name: str, style: str, case: Case) -> Any:
    if style == "numba":
        return case.form(NUMBA[name], case.n, 2, args=case.args, n_constraints=case.n_constraints)
    return case.form(vectorised(name, style, case), case.n, 2, n_constraints=case.n_constraints)


def share(points: Any, reference: Any) -> float:
    low, spread = reference.min(axis=0), np.ptp(reference, axis=0)
    ours, best = (
        mo.indicators.hypervolume((each - low) / spread, 1.1) for each in (points, reference)
    )
    return ours / best


def quality(options: argparse.Namespace) -> None:
    header(
        "problem", "function", "hypervolume", "least", "target", "calls a second", "a CPU second"
    )
    for name, style in product(options.problems, options.styles):
        shares, calls = [], 0
        for seed in range(1, options.seeds + 1):
            case = CASES[name](seed)
            problem, before = posed(name, style, case), time.process_time()
            result = mo.solve(problem, seconds=options.seconds, threads=options.threads, seed=seed)
            calls += result.evaluations
            shares.append((share(result.points, case.reference), time.process_time() - before))
        volumes, seconds = np.transpose(shares)
        rates = calls / options.seeds / options.seconds, calls / seconds.sum()
        target = TARGETS[name] if style == "numba" else "pymoo"
        row(
            name,
            style,
            f"{volumes.mean():.4f}",
            f"{volumes.min():.4f}",
            target,
            *map("{:,.0f}".format, rates),
        )


def pymoo(options: argparse.Namespace) -> None:
    from bench.discrete_operators import Rows, pymoo_fronts

    header("problem", "function", "pymoo's crossover", "hypervolume")
    for name, style in product(options.problems, options.styles):
        shares: dict[str, list[float]] = {}
        for seed in range(1, options.seeds + 1) if style != "numba" else ():
            case = CASES[name](seed)
            kind = bool if case.form is mo.problems.Subsets else int
            problem = Rows(vectorised(name, style, case), case.n, kind, case.n_constraints)
            for setup, front in pymoo_fronts(problem, ("time", options.seconds), seed).items():
                shares.setdefault(setup, []).append(share(front, case.reference))
        for setup, values in shares.items():
            row(name, style, setup, f"{np.mean(values):.4f}")


@numba.njit
def tour_lengths(order, first, second):
    one = other = 0.0
    for i in range(len(order)):
        one += first[order[i - 1], order[i]]
        other += second[order[i - 1], order[i]]
    return one, other


@numba.njit
def bare_loop(function, rows, count, args):
    total = 0.0
    for i in range(count):
        values = function(rows[i % len(rows)], *args)
        for value in values:
            total += value
    return total


def rates(options: argparse.Namespace) -> None:
    """The bare loop repeats a few solutions of the front, so its branches are easy to predict."""
    header(
        "function", "ns a call", "share of bare (0.6)", "two threads (1.7)", "seconds to compile"
    )
    rng = np.random.default_rng(1)
    small = Case(mo.problems.Permutations, 20, 0, (rng.integers(1, 99, (20, 5)),), None)
    tour = Case(mo.problems.Permutations, 200, 0, tuple(rng.random((2, 200, 200))), None)
    for name, function, case in (
        ("knapsack 300", NUMBA["knapsack"], knapsack(1)),
        ("flow shop 20 x 5", NUMBA["flowshop"], small),
        ("flow shop 50 x 10", NUMBA["flowshop"], flowshop(1)),
        ("tour 200", tour_lengths, tour),
    ):
        function(np.zeros(case.n, bool if case.n_constraints else np.int32), *case.args)
        started = time.process_time()
        problem = case.form(function, case.n, 2, args=case.args, n_constraints=case.n_constraints)
        compiling, rounds = time.process_time() - started, []
        for seed in range(1, options.seeds + 1):
            one = mo.solve(problem, seconds=options.seconds, seed=seed)
            two = mo.solve(problem, seconds=options.seconds, seed=seed, threads=options.threads)
            rows = one.solutions[:8].copy()
            bare_loop(function, rows, 1, case.args)
            started = time.perf_counter()
            bare_loop(function, rows, 10**6, case.args)
            bare = 10**6 / (time.perf_counter() - started)
            rounds.append((bare, one.evaluations / one.seconds, two.evaluations / two.seconds))
        bare, alone, together = np.median(rounds, axis=0)
        ratios = alone / bare, together / alone, compiling
        row(name, f"{1e9 / bare:.0f}", *map("{:.2f}".format, ratios))


def main() -> None:
    parts = {part.__name__: part for part in (quality, pymoo, rates)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts, help=", ".join(parts))
    parser.add_argument("--problems", nargs="+", default=CASES, choices=CASES)
    parser.add_argument("--styles", nargs="+", default=("python", "numpy", "numba"))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for name in options.parts:
        parts[name](options)


if __name__ == "__main__":
    main()
