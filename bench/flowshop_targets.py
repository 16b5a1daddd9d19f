"""The default algorithm for FlowShop against its targets; see docs/benchmarks.md.

python -m bench.flowshop_targets 20 50 100 --seeds 5
"""

import argparse
import csv
from collections import defaultdict

import numpy as np

import moarchive as mo
from bench.instances import DATA
from moarchive.indicators import hypervolume

FOLDER = DATA / "flowshop"
# By the number of jobs: the seconds of a run, and the hypervolume that it should reach.
TARGETS = {20: (2, 0.998), 50: (20, 1.0), 100: (60, 1.15), 200: (60, None), 500: (60, None)}


def hypervolume_share(points: np.ndarray, name: str) -> float:
    """A share of the published front's, which is scaled to [0, 1]. NaN if there is none."""
    if not (path := FOLDER / f"fronts/{name}.dat").exists():
        return np.nan
    published = np.loadtxt(path)
    low, extent = published.min(axis=0), np.ptp(published, axis=0)
    found, known = (hypervolume((each - low) / extent, 1.1) for each in (points, published))
    return found / known


def measure(row: dict[str, str], seconds: float, options: argparse.Namespace) -> np.ndarray:
    """The hypervolume, and the percentages by which the ends exceed the best known values."""
    problem = mo.problems.FlowShop.from_file(FOLDER / f"instances/{row['name']}.txt")
    best = np.array([row["makespan"], row["total_flow_time"]], float)
    runs = []
    for seed in range(1, options.seeds + 1):
        points = mo.solve(
            problem, options.algorithm, seconds=seconds, seed=seed, threads=options.threads
        ).points
        runs.append([hypervolume_share(points, row["name"]), *100 * (points.min(0) / best - 1)])
    return np.mean(runs, axis=0)


def show(name: str, figures: np.ndarray, remark: str = "") -> None:
    volume, makespan, flowtime = figures
    gaps = f"makespan {makespan:+.2f} %  flow time {flowtime:+.2f} %"
    print(f"{name:10} hypervolume {volume:7.4f}  {gaps}  {remark}".rstrip(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", type=int, nargs="+", choices=TARGETS)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--share", type=float, default=1, help="of the target's seconds to use")
    parser.add_argument("--algorithm")
    options = parser.parse_args()
    with (FOLDER / "best_known.csv").open() as file:
        rows = list(csv.DictReader(file))
    for jobs in options.jobs:
        seconds, target = TARGETS[jobs]
        sizes = defaultdict(list)
        for row in (row for row in rows if int(row["jobs"]) == jobs):
            figures = measure(row, options.share * seconds, options)
            sizes[f"{jobs} x {row['machines']}"].append(figures)
            show(row["name"], figures)
        sizes[f"{jobs} jobs"] = [figures for size in sizes.values() for figures in size]
        for name, size in sizes.items():
            remark = f"target {target} in {seconds} s" if target else ""
            show(name, np.mean(size, axis=0), remark)


if __name__ == "__main__":
    main()
