"""A user's function of a discrete solution, as local search sees it."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from moarchive._core.search.kernels import Front, Meter, WeightedSearch
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solution, Solutions
from moarchive.extend._space import SearchSpace, SpaceRun
from moarchive.problems.discrete._annealer import Annealer, Experience
from moarchive.problems.discrete._functions import UserFunction
from moarchive.problems.discrete._kernels import AnnealingTable, PassTable, RepairTable
from moarchive.problems.discrete._opening import Form, Opening

LENGTH = 200  # of an annealing, in evaluations for each entry and each unit of effort
HEAT = 0.05
REPAIR_LENGTH = 20  # for each entry of a random solution


class Scored(NamedTuple):
    """A feasible solution with its objectives."""

    solution: Solution
    point: Floats


class DiscreteSpace(SearchSpace[None]):
    """It has one neighbourhood, with every kind of move. It is `Annealed`.

    No task calls the function beyond its allowance. One that has no feasible solution of its own
    to give gives the first that the run found.
    """

    def __init__(self, form: Form, function: UserFunction, n_obj: int) -> None:
        self._form, self._function, self._calls = form, function, function.calls()
        self._annealer = Annealer(form.moves, self._calls, n_obj)
        self._n, self.scales = form.moves(0).n, np.ones(n_obj)

    def _prepare(self, run: SpaceRun) -> None:
        self._annealer.is_timed = run.budget._is_seconds_only
        self._opening = Opening(run, self._form, self._calls, self._annealer)
        if reason := self._function.why_one_thread(self._opening.survey):
            run._use_one_thread(reason)
        self.scales = self._opening.scales
        self._fallback = Scored(*self._opening.find_feasible())

    def _offer_all(self, run: SpaceRun) -> bool:
        return self._opening.offer_all()

    def anneal(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        goal: Floats | None,
        start: Solution,
        point: Floats,
        heat: float,
        length: int,
        seed: int,
    ) -> Experience:
        begin = partial(self._annealer.start, AnnealingTable, front, meter, origin=point, goal=goal)
        return begin(weights=weights, length=length, seed=seed).anneal(start, point, heat)

    def learn(self, experience: Experience) -> None:
        self._annealer.learn(experience)

    def sample(self, front: Front, meter: Meter, *, seed: int) -> None:
        solution, point = self._draw(front, meter, seed)
        front.extend(point[np.newaxis], solution[np.newaxis])

    def construct(self, front: Front, meter: Meter, *, weights: Floats, seed: int) -> None:
        self.optimise(front, meter, weights=weights, seed=seed, effort=0.1)

    def perturb(self, front: Front, meter: Meter, *, solution: Solution, seed: int) -> Solution:
        table = self._table(front, meter, seed)
        if not table.start_at(solution):
            return solution
        table.kick()
        return np.asarray(table.saved_solution())

    def optimise(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        start: Solution | None = None,
        seed: int,
        noise: float = 0.0,
        effort: float = 1.0,
    ) -> Solution:
        """Annealing, or a descent. The data is out of reach, so noise goes to the weights."""
        weights = weights * np.random.default_rng(seed).uniform(1 - noise, 1 + noise, len(weights))
        first = (
            self._draw(front, meter, seed) if start is None else self._scored(front, meter, start)
        )
        found = front.spawn()
        try:
            if length := round(effort * LENGTH * self._n):
                anneal = partial(self.anneal, found, meter, weights=weights, goal=None, heat=HEAT)
                anneal(start=first.solution, point=first.point, length=length, seed=seed)
            else:
                table = self._table(found, meter, seed)
                table.start_at(*first)
                WeightedSearch(table, weights).iterated_local_search(0, 1)
        finally:  # an error or Ctrl-C keeps the progress made
            members = found.members()
            front.extend(found.points(members), found.solutions(members))
        best = found.lowest(weights)
        return first.solution if best < 0 else found.solutions(best)

    def restrict(self, solutions: Solutions | None) -> None:
        return None

    def _table(
        self, front: Front, meter: Meter, seed: int, *, restriction: None = None, noise: float = 0.0
    ) -> PassTable:
        return PassTable(self._form.moves(seed), self._calls, front, meter)

    def _random_solution(self, meter: Meter, seed: int) -> Solution:
        return self._fallback.solution

    def _scored(self, front: Front, meter: Meter, solution: Solution) -> Scored:
        table = self._table(front, meter, 0)
        if not table.start_at(solution):
            return self._fallback
        return Scored(solution, table.current_values()[: len(self.scales)])

    def _draw(self, front: Front, meter: Meter, seed: int) -> Scored:
        """A random solution, repaired if need be."""
        zeros, length = np.zeros(len(self.scales)), REPAIR_LENGTH * self._n
        chain = self._annealer.start(
            RepairTable, front.spawn(), meter, weights=zeros, origin=zeros, length=length, seed=seed
        )
        chain.anneal(self._form.sample(1, np.random.default_rng(seed))[0], None, HEAT)
        nearest = chain.table.nearest()
        if nearest is None or (nearest[1][len(zeros) :] > 0).any():
            return self._fallback
        return Scored(nearest[0].copy(), nearest[1][: len(zeros)])
