"""The default algorithm for QuadraticAssignment against its targets; see docs/benchmarks.md.

python -m bench.qap_targets kc10 kc20 kc30 large --seeds 5
"""

import argparse
import resource
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import moarchive as mo
from bench.instances import DATA
from moarchive._core.validation import Floats
from moarchive.indicators import hypervolume, nondominated
from moarchive.problems import QuadraticAssignment

Runs = Callable[..., list[mo.Result]]


def share(points: Floats, reference: Floats) -> float:
    """Of the reference front's hypervolume, with that front scaled to [0, 1]."""
    least, extent = reference.min(axis=0), np.ptp(reference, axis=0)
    own, best = (hypervolume((each - least) / extent, 1.1) for each in (points, reference))
    return own / best


def known(path: Path) -> tuple[QuadraticAssignment, Floats]:
    return QuadraticAssignment.from_file(path.with_suffix(".dat")), np.loadtxt(path, ndmin=2)[
        :, -2:
    ]


def kc10(runs: Runs) -> None:
    for path in sorted((DATA / "qap").glob("KC10*.PO")):
        problem, front = known(path)
        results = runs(problem, seconds=0.2)
        exact = sum(sorted(each.points.tolist()) == sorted(front.tolist()) for each in results)
        print(
            f"{path.stem}: the exact front in 0.2 s on {exact} of {len(results)} seeds (target all)"
        )


def kc20(runs: Runs) -> None:
    for path in sorted((DATA / "qap").glob("KC20*.KBP")):
        problem, front = known(path)
        shares = [share(each.points, front) for each in runs(problem, seconds=5)]
        print(f"{path.stem}: hypervolume {min(shares):.6f} to {max(shares):.6f} in 5 s (target 1)")


def anytime(runs: Runs, name: str, problem: QuadraticAssignment) -> None:
    """These have no known front, so the reference is that of all the runs together."""
    fronts = {s: [each.points for each in runs(problem, seconds=s)] for s in (0.5, 5)}
    union = np.vstack([points for each in fronts.values() for points in each])
    reference = union[nondominated(union)]
    shares = [
        f"{np.mean([share(points, reference) for points in each]):.3f} in {seconds} s"
        for seconds, each in fronts.items()
    ]
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(f"{name}: hypervolume {', '.join(shares)}; {gigabytes:.2f} GB so far (target 1)")


def kc30(runs: Runs) -> None:
    for name in "KC30-3fl-1uni", "KC30-3fl-1rl":
        anytime(runs, name, QuadraticAssignment.from_file(DATA / "qap" / f"{name}.dat"))


def large(runs: Runs) -> None:
    for kind, n in ("uniform", 100), ("real-like", 500):
        anytime(runs, f"{kind} {n}", QuadraticAssignment.generate(kind, n=n, seed=1))


def solve_each(
    options: argparse.Namespace, problem: QuadraticAssignment, seconds: float
) -> list[mo.Result]:
    solve = partial(mo.solve, problem, options.algorithm, seconds=seconds, threads=options.threads)
    return [solve(seed=seed) for seed in range(1, options.seeds + 1)]


ROWS = {"kc10": kc10, "kc20": kc20, "kc30": kc30, "large": large}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", choices=ROWS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--algorithm")
    arguments = parser.parse_args()
    for row in arguments.rows:
        ROWS[row](partial(solve_each, arguments))
