"""What `AnytimePLS` does with a problem whose neighbours are listed one by one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solutions
from moarchive.extend._space import SpaceRun
from moarchive.problems.combinatorial._annealing import Annealing
from moarchive.problems.combinatorial._methods import Methods
from moarchive.problems.combinatorial._moves import Scored
from moarchive.problems.combinatorial._passes import Costs, Passes
from moarchive.problems.combinatorial._space import ObjectSpace

MOST_STRETCH = 8  # of a task, so that its passes can reach the end of a huge neighbourhood
SPARSEST = 4  # a stretched task can score one neighbour in so many


class ListedSpace(ObjectSpace):
    """The space of a problem without `changes`. It samples neighbours without keeping them."""

    def __init__(self, methods: Methods) -> None:
        super().__init__(methods)
        self._costs = Costs()

    def _prepare(self, run: SpaceRun) -> None:
        self._costs.is_timed = run.budget._is_seconds_only

    def _stretched(self, length: int) -> int:
        return min(max(length, self._costs.size // SPARSEST), MOST_STRETCH * length)

    def _sample_neighbours(
        self, front: Front, meter: Meter, *, points: Floats, solutions: Solutions, seed: int
    ) -> None:
        passes = self._passes(front, meter, seed)
        for origin in map(Scored, points.tolist(), solutions):
            # Strides of every order, so that both the first neighbours and the last have a turn.
            stride = 1 + (2 * passes.costs.skips_per_score) ** passes.random()
            for _ in passes.sample(origin, 0, stride):
                pass

    def _passes(self, front: Front, meter: Meter, seed: int) -> Passes:
        table = self._table(front, meter, seed)
        return Passes(self._methods, table, meter, replace(self._costs), seed)


class AnnealedSpace(ListedSpace):
    """The space of a problem with neither `changes` nor `optimise`. It is `Annealed`."""

    _optimises_too = True  # that brings the wider neighbourhoods, and new random solutions

    def anneal(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        goal: Floats | None,
        start: Any,
        point: Floats,
        heat: float,
        length: int,
        seed: int,
    ) -> Costs:
        passes = self._passes(front, meter, seed)
        annealing = Annealing(passes, self._methods.copy, weights, goal, heat, length)
        annealing.run(Scored(point.tolist(), start))
        return passes.costs

    def learn(self, experience: Costs) -> None:
        self._costs = experience
