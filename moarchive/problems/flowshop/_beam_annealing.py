"""The default for the flow shop: beam search, simulated annealing and Pareto local search."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, cast

import numpy as np

from moarchive._core.nearest.kernels import power
from moarchive._core.validation import Floats, as_count, as_real
from moarchive._engine.budget import Budget
from moarchive._engine.scheduler import Task
from moarchive.extend import Algorithm, Problem, Run
from moarchive.extend._algorithm import default_seconds
from moarchive.problems.flowshop._guides import Guides
from moarchive.problems.flowshop._kernels import BLOCK_SIZE
from moarchive.problems.flowshop._problem import FlowShop
from moarchive.problems.flowshop._space import Order, OrderSpace

DEFAULT_ITERATIONS = 30  # or one for each job, if there are fewer
STEPS = 2000  # of annealing in the first iteration, and how many more in each later one
LEAST_SEARCHES = 32  # for each thread, that a budget of evaluations must have room for
MANY_JOBS = 50  # with fewer, annealing is hotter and beams are narrower
COLDEST, HOTTEST = 0.04, 0.3  # first temperatures, as in `OrderSpace.anneal`
MOST_BEAM_JOBS = 2_000_000  # the width times the jobs and machines, which take 8 bytes each
LEAST_TAIL = 15  # jobs that a search may move

# Shares of the searches.
ANNEALED_TAILS = 0.5  # that keep the head of their start
REBUILT_TAILS = 0.3  # the same for beam search
RANDOM_STARTS = 0.3  # that start from any member, and not from the best for their weights
EXTREME_WEIGHTS = 0.2  # that aim at an end of the front


@dataclass(frozen=True, kw_only=True)
class BeamAnnealing(Algorithm):
    """Beam search builds orders, annealing improves them, and Pareto local search fills the gaps.

    Each iteration makes longer searches than the one before, so the front is spanned at once and
    then refined for as long as there is time. The beam's rule for ranking partial schedules is
    learned on the instance. Annealing minimises random weighted sums from members of the front.

    beams: how many beam searches an iteration makes for each thread.
    annealings: how many runs of annealing it makes for each thread.
    effort: scales the length of every search.
    """

    name: ClassVar[str] = "beam-annealing"

    beams: int = 4
    annealings: int = 8
    effort: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        as_count(self.beams, "beams", least=0, most=10**6)
        as_count(self.annealings, "annealings", least=0, most=10**6)
        as_real(self.effort, "effort", least=0, most=1e6)

    def suits(self, problem: Problem) -> bool:
        return isinstance(problem, FlowShop)

    def default_budget(self, problem: Problem) -> Budget:
        iterations = min(cast(FlowShop, problem).n_jobs, DEFAULT_ITERATIONS)
        return Budget(iterations=iterations, seconds=default_seconds(problem))

    def search(self, run: Run) -> None:
        tasks = _Tasks(run)
        if tasks.space._offer_all(run):
            run.finish()
            run.notes.append("every order was tried")
            return
        run.do([tasks.space.dispatch])
        most = (run.budget.evaluations or math.inf) / (LEAST_SEARCHES * run.threads * BLOCK_SIZE)
        for _ in run.iterate():
            steps = max(round(min(self.effort * STEPS * (run.iterations + 1), most)), 1)
            tasks.search_beams(self.beams * run.threads, steps)
            run.do(tasks.annealing(steps) for _ in range(self.annealings * run.threads))
            run.do(tasks.explorations(2 * run.threads, steps))


class _Tasks:
    """Makes tasks that each take about as long as some `steps` of annealing, or less."""

    def __init__(self, run: Run) -> None:
        problem = cast(FlowShop, run.problem)
        self.run, self.space = run, cast(OrderSpace, run.space)
        self.n, self.m = problem.n_jobs, problem.n_machines
        self.size = min(self.n / MANY_JOBS, 1)
        self.guides = Guides(self.space.loads, "tardiness" in problem.objectives, run.rng)

    def search_beams(self, count: int, steps: int) -> None:
        """Do beam searches, and learn from those that build whole orders."""
        beams = [self._beam(steps) for _ in range(count)]
        for beam, outcome in zip(beams, list(self.run.spread(beams)), strict=False):
            if not beam.keywords["kept"]:
                self.guides.record(beam.keywords["guide"], outcome.value)

    def annealing(self, steps: int) -> Task[Order]:
        weights = self._weights()
        heat = power(np.array([HOTTEST / COLDEST]), self.run.rng.random())[0]
        return partial(
            self.space.anneal,
            weights=weights,
            start=self._start(weights),
            kept=self._head(ANNEALED_TAILS),
            steps=steps,
            temperature=COLDEST * heat / math.sqrt(self.size),
            seed=self.run.draw_seed(),
        )

    def explorations(self, count: int, steps: int) -> Iterator[Task[None]]:
        """Tasks that try every move of some members that have not been explored."""
        front, members = self.run.front, steps // (2 * self.n * math.ceil(self.n / BLOCK_SIZE))
        for _ in range(count):
            chosen = front.claim(self.run.rng.permutation(front.unexplored(1))[:members], 1)
            if len(chosen):
                points, solutions = front.points(chosen), front.solutions(chosen)
                yield partial(self.space.explore, points=points, solutions=solutions)

    def _beam(self, steps: int) -> partial[Floats]:
        """Extending a partial schedule takes about half as long as a step of annealing."""
        weights, kept = self._weights(), self._head(REBUILT_TAILS)
        width = 2 * steps * self.size * self.size / (self.n - kept)
        return partial(
            self.space.beam_search,
            guide=self.guides.propose(weights),
            width=math.ceil(min(width, MOST_BEAM_JOBS / (self.n + self.m))),
            start=self._start(weights),
            kept=kept,
        )

    def _head(self, share: float) -> int:
        """How many of its first jobs a start keeps. Only this share of the starts keep any."""
        rng = self.run.rng
        return int(rng.integers(max(self.n - LEAST_TAIL, 1))) if rng.random() < share else 0

    def _weights(self) -> Floats:
        """Random weights, for objectives that are scaled to the extent of the front."""
        front, rng = self.run.front, self.run.rng
        extents = np.ptp(front.points(front.members()), axis=0) + 0.1 * self.space.scales
        shares = rng.random(len(extents))
        if rng.random() < EXTREME_WEIGHTS:
            shares[rng.integers(len(shares))] = 20
        return np.asarray(shares / shares.sum() / extents)

    def _start(self, weights: Floats) -> Order:
        front, rng = self.run.front, self.run.rng
        if rng.random() < RANDOM_STARTS:
            return front.solutions(rng.choice(front.members()))
        return front.solutions(front.lowest(weights))
