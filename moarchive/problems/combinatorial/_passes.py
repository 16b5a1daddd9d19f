"""Scoring samples of a neighbourhood that can only be read from its start, and may be huge."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from operator import lt
from random import Random
from typing import Any

from moarchive._core.search.kernels import Meter, PythonTable, now
from moarchive.problems.combinatorial._methods import Methods, as_solution
from moarchive.problems.combinatorial._moves import Scored, budget_spent
from moarchive.problems.combinatorial._sampling import END, skip

SKIPS_PER_SCORE = 16.0  # assumed, where the clock must not steer the run
SCORES_BETWEEN_ESTIMATES = 32


@dataclass
class Costs:
    """What the passes of one task tell those of the next.

    is_timed: whether `skips_per_score` is measured.
    skips_per_score: how many neighbours are skipped in the time that one is scored; at least 1.
    size: the most neighbours that a pass has read.
    step: the evaluations that annealing usually takes to find a move.
    """

    is_timed: bool = False
    skips_per_score: float = SKIPS_PER_SCORE
    size: int = 0
    step: float = 1.0


class Passes:
    """One task's passes over the first neighbourhood. The front is offered what they score."""

    def __init__(
        self, methods: Methods, table: PythonTable, meter: Meter, costs: Costs, seed: int
    ) -> None:
        self._methods, self._table = methods, table
        self.meter, self.costs, self.random = meter, costs, Random(seed).random
        self._n_read = self._n_scored = 0
        self._reading = self._scoring = 0.0  # seconds

    def sample(self, origin: Scored, start: int, stride: float) -> Iterator[tuple[int, Scored]]:
        """Score one neighbour in `stride` from `start` on, and yield the feasible ones' places.

        What is yielded is not a copy: the user's code may change it once the pass goes on.
        """
        methods, costs = self._methods, self.costs
        neighbours = iter(methods.listed(origin.solution, 1, None))
        place, gap = 0, start + int(self.random() * stride)
        while True:
            started = now()
            neighbour = self._after(neighbours, gap)
            if neighbour is END or not self.meter.grant(1):
                return
            reached = now()
            point = methods.score(as_solution(neighbour, "a neighbourhood"))
            if point is not None and any(map(lt, point, origin.point)):
                self._table.offer_pair(Scored(point, methods.copy(neighbour)))
            if costs.is_timed:
                self._time(gap + 1, reached - started, now() - reached)
            place += gap + 1
            costs.size = max(costs.size, place)
            if point is not None:
                yield place, Scored(point, neighbour)
            gap = int(self.random() * (2 * stride - 1))

    def _after(self, neighbours: Iterator[Any], gap: int) -> Any:
        """As `skip`, with a look at the clock whenever a few scores' time has passed."""
        chunk = int(4 * self.costs.skips_per_score)
        while gap > chunk:
            if skip(neighbours, chunk - 1) is END or budget_spent(self.meter):
                return END
            gap -= chunk
        return skip(neighbours, gap)

    def _time(self, n_read: int, reading: float, scoring: float) -> None:
        self._n_read, self._n_scored = self._n_read + n_read, self._n_scored + 1
        self._reading, self._scoring = self._reading + reading, self._scoring + scoring
        if self._n_scored % SCORES_BETWEEN_ESTIMATES == 2 and self._reading > 0:
            ratio = self._scoring * self._n_read / (self._n_scored * self._reading)
            self.costs.skips_per_score = max(ratio, 1.0)
