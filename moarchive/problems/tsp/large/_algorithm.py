"""The default for a TSP with many cities that are given by coordinates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, cast

import numpy as np

from moarchive._core.nearest.kernels import exponentials, logarithms
from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats, as_count, as_real
from moarchive._core.weights import spread_out
from moarchive._engine.budget import Budget
from moarchive._engine.scheduler import TASKS_PER_THREAD, Task
from moarchive.extend import Algorithm, Problem, Run
from moarchive.extend._algorithm import default_seconds
from moarchive.extend._local_search import incumbent
from moarchive.problems.tsp._problem import TSP
from moarchive.problems.tsp.large._routes import Cities, CoordinateRoutes
from moarchive.problems.tsp.large._weighted_sum import WeightedSum

MOST_GROWTH = 10  # of the kicks that a weighted sum gets, from its second turn on
SMALLEST_PART = 1000  # cities for a thread
LEAST_RATIO = 1e-6  # of an objective's best value to its worst, so that none is divided by zero
TIGHTENING = 0.95  # a maximum's threshold, as a share of its best value


@dataclass(frozen=True, kw_only=True)
class CoordinateLK(Algorithm):
    """Chained Lin-Kernighan on coordinates, for a TSP that may be too large for a matrix.

    With one objective, an iteration is a round of kicks, and each thread has a part of the tour.
    With several, it improves the best tour of each objective, and of a few weighted sums. These are
    taken from coarse to fine. Each gets a descent at its first turn, and ever more kicks later.

    kicks: how many the best tour of an objective gets in an iteration, for each city.
    weights: the most weighted sums, and so about how many tours the front will hold.
    """

    name: ClassVar[str] = "coordinate-lk"

    kicks: float = 0.1
    weights: int = 257

    def __post_init__(self) -> None:
        super().__post_init__()
        as_real(self.kicks, "kicks", least=0, most=100)
        as_count(self.weights, "weights", most=100_000)

    def suits(self, problem: Problem) -> bool:
        is_located = isinstance(problem, TSP) and None not in problem._places
        return is_located and not any(problem.maximize)

    def default_budget(self, problem: Problem) -> Budget:
        iterations = min(problem._encoding().width, 100)
        return Budget(iterations=iterations, seconds=default_seconds(problem))

    def search(self, run: Run) -> None:
        routes = cast(TSP, run.problem)._coordinate_routes
        if run.problem.n_obj == 1 and not routes.is_max[0]:
            self._shorten(run, routes)
        else:
            self._spread(run, routes)

    def _shorten(self, run: Run, routes: CoordinateRoutes) -> None:
        weights = np.ones(1)
        search = WeightedSum(routes, weights, None)

        def kick(part: Cities, seed: int, _: Front, meter: Meter) -> None:
            part[:] = search.improved(part, meter, descend=False, kicks=self.kicks, seed=seed)

        def descend(front: Front, meter: Meter) -> None:
            cycle = _first_cycle(routes, search, incumbent(front, weights), front, meter)
            cycle = search.improved(cycle, meter, descend=True, kicks=0, seed=0)
            _offer(routes, search.row(cycle), front)

        run.do([descend])
        n_parts = max(min(run.threads, routes.n_cities // SMALLEST_PART), 1)
        for _ in run.iterate():
            best = run.front.solutions(run.front.lowest(weights))
            cycle = np.roll(search.cycle(best), run.rng.integers(routes.n_nodes))
            try:
                run.do(
                    [
                        partial(kick, part, run.draw_seed())
                        for part in np.array_split(cycle, n_parts)
                    ]
                )
            finally:  # the parts fit together, however few of them were improved
                _offer(routes, search.row(cycle), run.front)

    def _spread(self, run: Run, routes: CoordinateRoutes) -> None:
        n_obj = run.problem.n_obj
        corners, inner = np.eye(n_obj), spread_out(n_obj, self.weights)[n_obj:]
        each = min(max(TASKS_PER_THREAD * max(run.threads, 2) - n_obj, n_obj), len(inner))

        def construct(shares: Floats, front: Front, meter: Meter) -> None:
            _first_cycle(routes, WeightedSum(routes, shares, None), None, front, meter)

        def tasks() -> Iterator[Task[None]]:
            for shares in corners:
                yield _turn(run, routes, shares, self.kicks if run.iterations else 0)
            for turn in range(run.iterations * each, (run.iterations + 1) * each):
                earlier_turns, row = divmod(turn, len(inner))
                yield _turn(run, routes, inner[row], self.kicks * min(earlier_turns, MOST_GROWTH))

        run.do(partial(construct, shares) for shares in corners)
        for _ in run.iterate():
            run.do(tasks())


def _turn(run: Run, routes: CoordinateRoutes, shares: Floats, kicks: float) -> Task[None]:
    """A task that improves the front's best tour for a weighted sum. With no kicks it is new."""
    members = run.front.members()
    points = run.front.points(members)
    expected = _expected(points, shares) * np.where(routes.is_max, TIGHTENING, 1)
    start = run.front.solutions(members[(points / expected * shares).sum(axis=1).argmin()])
    seed = run.draw_seed()

    def improve(front: Front, meter: Meter) -> None:
        search = WeightedSum(routes, shares, expected)
        if kicks:
            search.prepare()
        cycle = search.cycle(start) if kicks else _first_cycle(routes, search, start, front, meter)
        cycle = search.improved(cycle, meter, descend=True, kicks=kicks, seed=seed)
        _offer(routes, search.row(cycle), front)

    return improve


def _expected(points: Floats, shares: Floats) -> Floats:
    """Each objective's value at these shares, between its best and its worst on a log scale.

    A large tour that is short in one plane is hundreds of times too long in another, so weights
    that were evenly spaced would crowd the middle of the front.
    """
    worst = np.where(points.any(axis=0), points.max(axis=0), 1)
    ratios = np.maximum(points.min(axis=0) / worst, LEAST_RATIO)
    return worst * exponentials(shares * logarithms(ratios))


def _first_cycle(
    routes: CoordinateRoutes, search: WeightedSum, start: Cities | None, front: Front, meter: Meter
) -> Cities:
    """Prepare a search, and return the better of a given row and the greedy one, as a cycle."""
    meter.grant(1)
    if start is None:  # in case the time ends before the greedy tour is ready
        _offer(routes, search.row_along_tree(), front)
    search.prepare()
    greedy = search.greedy_cycle()
    if start is not None and search.cost(given := search.cycle(start)) <= search.cost(greedy):
        return given
    _offer(routes, search.row(greedy), front)
    return greedy


def _offer(routes: CoordinateRoutes, row: Cities, front: Front) -> None:
    front.extend(routes.points(row[np.newaxis]), row[np.newaxis])
