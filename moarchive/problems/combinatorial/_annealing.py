"""Simulated annealing over listed neighbours.

A move ends the pass in which it was found, and the next pass has to read its way back. So a pass
scores only a sample of what it reads, and the further it has had to read for an acceptable move,
the longer it goes on looking for a better one.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf, log
from operator import mul, sub
from typing import Any

from moarchive._core.validation import Floats
from moarchive.problems.combinatorial._moves import Scored, budget_spent
from moarchive.problems.combinatorial._passes import Passes
from moarchive.problems.combinatorial._scores import Point

NEUTRAL_HEAT = 0.1  # below it a search is greedy: it reads further, and scores a thinner sample
SKIPPING = 0.25  # the time for skipping as a share of that for scoring, at the neutral heat
MOST_SKIPPING = 2.0
REFINEMENT = 4  # by which the stride shrinks after a pass that found nothing
GOAL_PENALTY = 4.0  # the extra cost of exceeding a goal, as a multiple of the weight
MEMORY = 0.9  # of the running means


class Annealing:
    """One task's search. The arguments are those of `Annealed.anneal`."""

    def __init__(
        self,
        passes: Passes,
        copy: Callable[[Any], Any],
        weights: Floats,
        goal: Floats | None,
        heat: float,
        length: int,
    ) -> None:
        self._passes, self._copy, self._heat, self._length = passes, copy, heat, length
        self._weights, self._goal = weights.tolist(), None if goal is None else goal.tolist()
        self._greed = NEUTRAL_HEAT / heat
        self._usual_change = 0.0

    def run(self, start: Scored) -> None:
        """Move until the task's evaluations are spent, or no neighbour at all is accepted."""
        meter, costs = self._passes.meter, self._passes.costs
        current: Scored | None = start
        while current is not None and not budget_spent(meter):
            before = meter.evaluations
            current = self._next(current)
            costs.step += (1 - MEMORY) * (meter.evaluations - before - costs.step)

    def _next(self, origin: Scored) -> Scored | None:
        """The first pass starts at a random place, as far along as a usual step can pay for."""
        costs = self._passes.costs
        stride = max(costs.skips_per_score * min(SKIPPING * self._greed, MOST_SKIPPING), 1.0)
        reach = min(costs.size, costs.step * costs.skips_per_score) / max(self._greed, 1) ** 2
        start = int(self._passes.random() * reach)
        while not self._passes.meter.stopped:
            found = self._best_of_pass(origin, start, stride)
            if found is not None or (start == 0 and stride == 1):
                return found
            start, stride = 0, stride if start else max(stride / REFINEMENT, 1.0)
        return None

    def _best_of_pass(self, origin: Scored, start: int, stride: float) -> Scored | None:
        passes, best, least, end = self._passes, None, inf, inf
        heat = self._heat * max(1 - passes.meter.evaluations / self._length, 0)
        penalty = self._penalty(origin.point)
        for place, (point, neighbour) in passes.sample(origin, start, stride):
            change = sum(map(mul, self._weights, map(sub, point, origin.point)))
            change += self._penalty(point) - penalty
            self._usual_change = MEMORY * self._usual_change + (1 - MEMORY) * abs(change)
            if change < least and change < -heat * self._usual_change * log(1 - passes.random()):
                if best is None:
                    # At a greed of 1, it looks on for as long as skipping back here will take.
                    slowdown = 1 + passes.costs.skips_per_score / stride
                    end = place + self._greed**2 * place / slowdown
                best, least = Scored(point, self._copy(neighbour)), change
            if place >= end:
                break
        return best

    def _penalty(self, point: Point) -> float:
        if self._goal is None:
            return 0.0
        excesses = (max(excess, 0.0) for excess in map(sub, point, self._goal))
        return GOAL_PENALTY * float(sum(map(mul, self._weights, excesses)))
