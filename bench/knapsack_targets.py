"""The default algorithm for Knapsack against its targets; see docs/benchmarks.md.

python -m bench.knapsack_targets small large many zitzler-thiele --seeds 1 2 3
"""

import argparse
import re
import resource
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import moarchive as mo
from bench.instances import DATA
from moarchive.problems import Knapsack

FOLDER = DATA / "knapsack"
TARGETS = {
    "small": "every front whole",
    "large": "99.5 % of the points",
    "many": "a mean of 95 %",
    "zitzler-thiele": "95 % of 250.2 and 80 % of 500.2",
}


def cases(row: str) -> Iterator[tuple[Path, float]]:
    """The files of a row of the table, with the seconds for each."""
    if row == "zitzler-thiele":
        yield FOLDER / row / "knapsack.250.2", 5
        yield FOLDER / row / "knapsack.500.2", 20
        return
    for path in sorted((FOLDER / "mobkp").glob("*.in")):
        n_obj, n = map(int, re.findall(r"\d+", path.name)[:2])
        own = "many" if n_obj > 2 else "small" if n <= 300 else "large"
        if own == row:
            yield path, {"small": 1, "large": 5, "many": 10}[row]


def published_front(path: Path, problem: Knapsack) -> set[tuple[float, ...]]:
    if path.suffix == ".in":
        points = np.loadtxt(path, skiprows=problem.n_items + 3)
    else:
        points = np.loadtxt(f"{path}.pareto")
    return set(map(tuple, points[mo.indicators.nondominated(points, maximize=True)].tolist()))


def measure(path: Path, seconds: float, seed: int, threads: int) -> float:
    """The share of the published front's points that a run finds, or beats."""
    problem, start = Knapsack.from_file(path), time.process_time()
    result = mo.solve(problem, seconds=seconds, seed=seed, threads=threads)
    cpu, front = time.process_time() - start, published_front(path, problem)
    missed = front.difference(map(tuple, result.points.tolist()))
    beaten = sum((result.points >= point).all(axis=1).any() for point in missed)
    share = 1 - (len(missed) - beaten) / len(front)
    print(
        f"  {path.name:34} seed {seed} {share:8.2%} of {len(front):6,} points in "
        f"{result.seconds:6.3f} s of {seconds:g} ({cpu:.3f} s of CPU), {result.stopped_by}"
        + (f"; {beaten} of them are dominated by points found" if beaten else "")
    )
    return share


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", choices=TARGETS)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-factor", type=float, default=1, help="scales every budget")
    options = parser.parse_args()
    for row in options.rows:
        shares = [
            measure(path, options.time_factor * seconds, seed, options.threads)
            for path, seconds in cases(row)
            for seed in options.seeds
        ]
        print(
            f"{row}: mean {np.mean(shares):.2%}, least {min(shares):.2%} (target: {TARGETS[row]})"
        )
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:,.0f} MB")


if __name__ == "__main__":
    main()
