"""The default for the quadratic assignment problem: weighted sums, and the swaps around them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import ClassVar, cast

import numpy as np

from moarchive._core.validation import Floats, as_real
from moarchive._core.weights import away_from_zero
from moarchive._engine.budget import Budget
from moarchive._engine.scheduler import Task
from moarchive.extend import Algorithm, Problem, Run
from moarchive.extend._algorithm import default_seconds
from moarchive.extend._local_search import incumbent
from moarchive.problems.qap._problem import QuadraticAssignment
from moarchive.problems.qap._space import IDLE_STEPS, AssignmentSpace, Places

DEFAULT_ITERATIONS = 300
SEARCHES_PER_THREAD = 4  # in an iteration
SHARE_OF_PAST = 1 / 200  # an annealing's draws, against one thread's evaluations so far
LEAST_DRAWS = 2000  # so that a search outlasts its setting up
LEAST_DRAWS_PER_FACILITY = 20
MARGIN = 0.05  # by which draws of weights overshoot the simplex, so that some are on its faces
TABULATING = 0.01  # the passes over the swaps that loading takes, for each facility and objective
LEAST_ROUND = 50  # members that a round of exploring counts as, and that a task of it has


@dataclass(frozen=True, kw_only=True)
class AnnealingTabu(Algorithm):
    """Simulated annealing and robust tabu search on weighted sums, with Pareto local search.

    An iteration makes four searches for each thread, each from the front's best solution for its
    weights, and then tries all swaps of some new members. The first searches are short and find the
    ends of the front. Later ones grow with the work done, so the front is good whenever a run ends.
    Up to seven facilities, all assignments are tried and the run ends as "finished".

    effort: scales the length of every search.
    exploring: the most work that goes to Pareto local search, against that of the searches.
    """

    name: ClassVar[str] = "annealing-tabu"

    effort: float = 1.0
    exploring: float = 0.2

    def __post_init__(self) -> None:
        super().__post_init__()
        as_real(self.effort, "effort", least=0, most=1e6)
        as_real(self.exploring, "exploring", least=0, most=1e6)

    def suits(self, problem: Problem) -> bool:
        return isinstance(problem, QuadraticAssignment)

    def default_budget(self, problem: Problem) -> Budget:
        return Budget(iterations=DEFAULT_ITERATIONS, seconds=default_seconds(problem))

    def search(self, run: Run) -> None:
        space = cast(AssignmentSpace, run.space)
        if space._offer_all(run):
            run.finish()
            run.notes.append("every assignment was tried")
            return
        count = SEARCHES_PER_THREAD * run.threads
        directions = _directions(run.problem.n_obj, count, run.rng)
        member_work = space.swaps * (1 + TABULATING * run.front.width * run.problem.n_obj)
        for _ in run.iterate():
            before, sweeps = run.evaluations, self.effort * _sweeps(space, run)
            run.do(_search(space, run, each, sweeps) for each in islice(directions, count))
            _explore(space, run, int(self.exploring * (run.evaluations - before) / member_work))


def _directions(n_obj: int, count: int, rng: np.random.Generator) -> Iterator[Floats]:
    """The corners of the simplex, and then random weights, stratified `count` at a time."""
    yield from np.eye(n_obj)
    while True:
        strata = rng.permuted(np.tile(np.arange(count), (n_obj - 1, 1)), axis=1).T
        cuts = (strata + rng.random(strata.shape)) / count * (1 + 2 * MARGIN) - MARGIN
        yield from np.diff(np.sort(cuts.clip(0, 1)), prepend=0.0, append=1.0)


def _sweeps(space: AssignmentSpace, run: Run) -> float:
    """The length of the next annealings. More objectives need more weights, and so shorter ones."""
    draws = SHARE_OF_PAST * run.evaluations / run.threads / max(run.problem.n_obj - 1, 1)
    least = max(LEAST_DRAWS, LEAST_DRAWS_PER_FACILITY * run.front.width)
    return max(min(draws / space.swaps, space.ample_sweeps), least / space.swaps)


def _search(space: AssignmentSpace, run: Run, direction: Floats, sweeps: float) -> Task[Places]:
    weights = away_from_zero(direction) / space.scales
    return partial(
        space.anneal_and_tabu,
        weights=weights,
        start=incumbent(run.front, weights),
        seed=run.draw_seed(),
        sweeps=sweeps,
        idle_steps=int(sweeps * IDLE_STEPS),
    )


def _explore(space: AssignmentSpace, run: Run, most: int) -> None:
    """Pareto local search from random unexplored members, until `most` have been explored."""
    while most > 0 and not run.over and len(waiting := run.front.unexplored(1)):
        members = run.front.claim(run.rng.permutation(waiting)[:most], 1)
        most -= max(len(members), LEAST_ROUND)
        # Neighbours on the front tend to differ in few places, which makes them quick to load.
        members = members[np.argsort(run.front.points(members)[:, 0], kind="stable")]
        count = min(
            SEARCHES_PER_THREAD * run.threads, max(run.threads, len(members) // LEAST_ROUND)
        )
        tasks = [
            partial(
                space.explore, points=run.front.points(part), solutions=run.front.solutions(part)
            )
            for part in np.array_split(members, min(count, len(members)))
        ]
        run.do(tasks)
