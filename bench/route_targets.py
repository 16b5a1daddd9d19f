"""The default algorithm on one-way costs and open paths against its targets.

python -m bench.route_targets atsp peers roads perturbed paths --seeds 5

"peers" needs ortools and elkai. "roads" keeps its 2-minute reference fronts in `--cache`.
"""

import argparse
import csv
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import moarchive as mo
from bench.instances import DATA, exact_front, load
from bench.qap_targets import share
from moarchive.problems import TSP

ATSP_SECONDS = 2
ROADS = "estonia", "chiangmai", "mexico", "valencia"


def runs(options: argparse.Namespace, problem: TSP, seconds: float) -> list[mo.Result]:
    return [
        mo.solve(problem, seconds=seconds, threads=options.threads, seed=seed)
        for seed in range(1, options.seeds + 1)
    ]


def atsp_instances() -> Iterator[tuple[str, TSP, int]]:
    with (DATA / "atsp/optima.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            yield (
                row["name"],
                TSP.from_files(DATA / f"atsp/{row['name']}.atsp"),
                int(row["optimum"]),
            )


def summary(gaps: list[float]) -> str:
    optimal = sum(gap == 0 for gap in gaps)
    return f"{np.mean(gaps):.3f} % above the optima, optimal on {optimal} of {len(gaps)}"


def atsp(options: argparse.Namespace) -> None:
    gaps = []
    for name, problem, optimum in atsp_instances():
        lengths = [each.points[0, 0] for each in runs(options, problem, ATSP_SECONDS)]
        gaps.append([100 * (length / optimum - 1) for length in lengths])
        print(f"{name}: {min(lengths):.0f} to {max(lengths):.0f} (optimum {optimum})", flush=True)
    for seed, own in enumerate(np.transpose(gaps).tolist(), 1):
        print(f"seed {seed}: {summary(own)} (target 0.1 % and 12)")


def or_tools(problem: TSP) -> list[int]:
    """Guided local search from the cheapest-arc tour, on one thread."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(problem.n_cities, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    costs = model.RegisterTransitMatrix(problem.costs[0].astype(int).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(costs)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.local_search_metaheuristic = guided
    settings.time_limit.seconds = ATSP_SECONDS
    solution, index, tour = model.SolveWithParameters(settings), model.Start(0), []
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return tour


def lkh(problem: TSP) -> list[int]:
    """It takes no time limit, so it makes one run, and then as many as fit the time."""
    import elkai

    matrix = elkai.DistanceMatrix(problem.costs[0].astype(int).tolist())
    began = time.perf_counter()
    tour = matrix.solve_tsp(runs=1)
    if (count := int(ATSP_SECONDS / (time.perf_counter() - began))) > 1:
        tour = matrix.solve_tsp(runs=count)
    return list(tour[:-1])


def peers(options: argparse.Namespace) -> None:
    solvers: dict[str, Callable[[TSP], list[int]]] = {"OR-Tools": or_tools, "LKH": lkh}
    for solver, solve in solvers.items():
        gaps = []
        for name, problem, optimum in atsp_instances():
            began = time.perf_counter()
            gaps.append(100 * (problem.evaluate([solve(problem)])[0, 0] / optimum - 1))
            seconds = time.perf_counter() - began
            print(f"{solver}, {name}: {gaps[-1]:.3f} % in {seconds:.1f} s", flush=True)
        print(f"{solver}: {summary(gaps)}")


def roads(options: argparse.Namespace) -> None:
    options.cache.mkdir(parents=True, exist_ok=True)
    for place in ROADS:
        paths = (DATA / f"atsp/roads/{place}_{kind}.csv" for kind in ("distance", "duration"))
        problem, stored = TSP.from_files(*paths), options.cache / f"{place}.npy"
        if not stored.exists():
            np.save(stored, mo.solve(problem, seconds=120, threads=options.threads, seed=0).points)
        shares = [100 * share(each.points, np.load(stored)) for each in runs(options, problem, 5)]
        listed = ", ".join(f"{each:.2f}" for each in shares)
        print(f"{place}: {listed} % of the hypervolume in 5 s (target 99.9)", flush=True)


def perturbed(options: argparse.Namespace) -> None:
    symmetric, exact = load("kroAB100"), set(map(tuple, exact_front("kroAB100")))
    noise = np.random.default_rng(1).integers(10, size=symmetric.costs.shape)
    shares = [
        100 * len(exact & set(map(tuple, symmetric.evaluate(each.solutions)))) / len(exact)
        for each in runs(options, TSP(1000 * symmetric.costs + noise), 10)
    ]
    print(f"kroAB100: {min(shares):.1f} to {max(shares):.1f} % of the exact front (target 90)")


def paths(options: argparse.Namespace) -> None:
    """Between the ends of an edge of the optimal tour, the best path is the rest of that tour."""
    for name in "pr1002", "pr2392":
        closed = load(name)
        words = (DATA / f"tsplib/{name}.opt.tour").read_text(encoding="utf-8").split()
        tour = np.array(words[words.index("TOUR_SECTION") + 1 :][: closed.n_cities], int) - 1
        path = TSP(closed.costs, closed=False, start=int(tour[0]), end=int(tour[-1]))
        for kind, problem in ("closed", closed), ("open", path):
            lengths = [each.points[0, 0] for each in runs(options, problem, 2)]
            gap = 100 * (np.mean(lengths) / problem.evaluate([tour])[0, 0] - 1)
            print(f"{name}, {kind}: {gap:.3f} % above the optimum in 2 s", flush=True)


ROWS = {"atsp": atsp, "peers": peers, "roads": roads, "perturbed": perturbed, "paths": paths}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="+", choices=ROWS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--cache", type=Path, default=Path(tempfile.gettempdir(), "moarchive-roads")
    )
    arguments = parser.parse_args()
    for row in arguments.rows:
        ROWS[row](arguments)
