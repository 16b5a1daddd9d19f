"""A user's own problem as the genetic algorithms see it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from moarchive._core.search.object_front import as_objects
from moarchive._core.time_limit import check_time_limit, time_limit
from moarchive._core.validation import Indices
from moarchive._engine.encoding import Solutions
from moarchive.extend._genomes import Objects
from moarchive.problems.combinatorial._methods import Methods, as_solution
from moarchive.problems.combinatorial._sampling import random_neighbours


@dataclass(frozen=True)
class ObjectGenome(Objects):
    """Its attributes are stored in the pickle of an `AskTell`, and with them the problem."""

    methods: Methods
    crossover: Callable[[Any, Any, np.random.Generator], Any] | None

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        drawn = (_in_time(self.methods.random_solution, rng) for _ in range(count))
        return self.admit(drawn, "random_solution")

    def admit(self, solutions: Iterable[Any], name: str) -> Solutions:
        return as_objects([self.methods.copy(as_solution(each, name)) for each in solutions])

    def offspring(
        self, solutions: Solutions, parents: Indices, rng: np.random.Generator
    ) -> Solutions:
        if self.crossover is None:
            # The children of one parent share a pass over its neighbours.
            rows, counts = np.unique(parents[:, 0], return_counts=True)
            origins = solutions[rows]
        else:
            copy = self.methods.copy
            crossed = (
                _in_time(self.crossover, copy(a), copy(b), rng) for a, b in solutions[parents]
            )
            origins, counts = self.admit(crossed, "crossover"), np.ones(len(parents), np.intp)
        children = []
        for origin, count in zip(origins, counts.tolist(), strict=True):
            children += random_neighbours(self.methods, origin, count, rng, _in_time)
        return as_objects(children)[rng.permutation(len(children))]


def _in_time(function: Callable[..., Any], *arguments: Any) -> Any:
    """The run may end before a call of the user's code, but never within one."""
    check_time_limit()
    with time_limit(None):
        return function(*arguments)
