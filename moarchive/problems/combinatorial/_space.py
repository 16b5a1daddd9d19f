"""A user's own problem as local search sees it."""

from __future__ import annotations

from itertools import islice
from typing import Any

import numpy as np

from moarchive._core.search.kernels import Front, Meter, PythonTable, WeightedSearch
from moarchive._core.search.object_front import Objects
from moarchive._core.validation import Floats
from moarchive.extend._space import SearchSpace
from moarchive.problems._scales import scales_of, spread
from moarchive.problems.combinatorial._methods import Methods, as_solution
from moarchive.problems.combinatorial._moves import Moves, Scored, budget_spent, scored

KICKS = 5  # in an iterated local search, for each unit of effort
LOOKAHEAD = 200  # listed neighbours, after which a descent takes any improvement
MOST_DRAWS = 1000  # of infeasible solutions in a row
SURVEYED, NEIGHBOURS_SURVEYED = 6, 3
MOST_SURVEYED = 60  # while some objective has shown one value only
CHANGED = "score has changed its mind about"


class ObjectSpace(SearchSpace[Any]):
    """Its solutions are objects. It is `Surveyed`, since it has to measure its `scales`."""

    _wants_restarts = True

    def __init__(self, methods: Methods) -> None:
        self._methods = methods
        self.neighbourhoods = len(methods.neighbourhoods)
        self.scales = np.ones(len(methods.score.signs))

    def survey(self, front: Front, meter: Meter, *, seed: int) -> None:
        """Neighbours count too, since `random_solution` may always give the same."""
        table, rng, points = self._table(front, meter, seed), np.random.default_rng(seed), []
        for count in range(1, MOST_SURVEYED + 1):
            drawn = self._draw(meter, rng)
            table.offer_pair(drawn)
            points.append(drawn.point)
            for neighbour in islice(
                self._methods.listed(drawn.solution, 1, None), NEIGHBOURS_SURVEYED
            ):
                if not meter.grant(1):
                    break
                if found := scored(self._methods, as_solution(neighbour, "a neighbourhood")):
                    table.offer_pair(found)
                    points.append(found.point)
            has_varied = count >= SURVEYED and all(map(spread, np.transpose(points)))
            if has_varied or budget_spent(meter):
                break
        self.scales = scales_of(points)

    def sample(self, front: Front, meter: Meter, *, seed: int) -> None:
        self._table(front, meter, seed).offer_pair(self._random_solution(meter, seed))

    def construct(self, front: Front, meter: Meter, *, weights: Floats, seed: int) -> None:
        self.optimise(front, meter, weights=weights, seed=seed, effort=0.0)

    def perturb(self, front: Front, meter: Meter, *, solution: Any, seed: int) -> Any:
        table = self._table(front, meter, seed)
        if not budget_spent(meter):
            table.start_from(self._feasible(meter, solution, CHANGED))
            table.kick()
            solution = table.saved_solution().solution
        return solution

    def optimise(
        self,
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        start: Any = None,
        seed: int,
        noise: float = 0.0,
        effort: float = 1.0,
    ) -> Any:
        """The user's optimiser, or ILS. The data is out of reach, so noise goes to the weights."""
        rng = np.random.default_rng(seed)
        weights = weights * rng.uniform(1 - noise, 1 + noise, len(weights))
        table = self._table(front, meter, int(rng.integers(2**63)))
        is_given = start is not None
        table.start_from(
            self._feasible(meter, start, CHANGED) if is_given else self._draw(meter, rng)
        )
        try:
            if (own := self._methods.optimise) is None:
                search = WeightedSearch(table, weights)
                search.iterated_local_search(round(effort * KICKS), self.neighbourhoods)
            elif not budget_spent(meter):
                first = self._methods.copy(table.pair.solution)
                answer = as_solution(
                    own(weights * self._methods.score.signs, first, rng), "optimise"
                )
                table.start_from(self._feasible(meter, answer, "optimise returned"))
        finally:  # an error or Ctrl-C keeps the progress made
            table.offer_pair(table.pair)
        return table.saved_solution().solution

    def restrict(self, solutions: Objects | None) -> Any:
        if solutions is None or self._methods.restrict is None:
            return None
        return self._methods.restrict(list(map(self._methods.copy, solutions)))

    def _table(
        self,
        front: Front,
        meter: Meter,
        seed: int,
        *,
        restriction: Any = None,
        noise: float = 0.0,
    ) -> PythonTable:
        moves = Moves(self._methods, meter, seed, restriction)
        return PythonTable(moves, front, meter, lookahead=LOOKAHEAD)

    def _random_solution(self, meter: Meter, seed: int) -> Any:
        return self._draw(meter, np.random.default_rng(seed))

    # The next two score a solution even if the budget is spent, since every task must give one.

    def _draw(self, meter: Meter, rng: np.random.Generator) -> Scored:
        for _ in range(MOST_DRAWS):
            solution = as_solution(self._methods.random_solution(rng), "random_solution")
            meter.grant(1)
            if drawn := scored(self._methods, solution):
                return drawn
        raise ValueError(
            f"random_solution gave {MOST_DRAWS} solutions in a row for which score returned None; "
            f"the last was {solution!r:.200}"
        )

    def _feasible(self, meter: Meter, solution: Any, complaint: str) -> Scored:
        meter.grant(1)
        if found := scored(self._methods, solution):
            return found
        raise ValueError(f"{complaint} {solution!r:.200}, which is infeasible")
