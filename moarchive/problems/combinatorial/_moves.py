"""The neighbourhoods of a user's problem, in the form that a `PythonTable` takes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from moarchive._core.search.kernels import Meter
from moarchive._core.validation import Floats
from moarchive.problems.combinatorial._methods import Methods, as_solution
from moarchive.problems.combinatorial._scores import Point

TOLERANCE = 1e-5  # of a change, relative to the values involved; float32 passes


class Scored(NamedTuple):
    """A feasible solution that no code of the user's holds, with its point."""

    point: Point
    solution: Any


class Batch(NamedTuple):
    """Moves from one solution. Row i of `points` is where the move `order[i]` should lead."""

    origin: Scored
    moves: Any
    order: Any
    points: Floats


class Moves:
    """The user's methods get copies of the solutions kept, and what they give is copied if kept."""

    def __init__(self, methods: Methods, meter: Meter, seed: int, restriction: object) -> None:
        self._methods, self._meter, self._seed = methods, meter, seed
        self._restriction = restriction
        self._batch: Batch | None = None  # the latest, if it came from `changes`
        self._neighbour: Any = None  # or else the latest that was listed, with its point
        self._point: Point | None = None

    @cached_property
    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    def batches(
        self, pair: tuple[Point, Any], level: int, shuffled: bool
    ) -> Iterator[Floats | Point | None]:
        """One batch from `changes`, or else a batch for each neighbour that is listed."""
        origin, score = Scored(*pair), self._methods.score
        self._batch = self._changes(origin, level, shuffled)
        if self._batch is not None:
            yield self._batch.points
            return
        neighbours = self._methods.listed(origin.solution, level, self._restriction)
        for neighbour in self._shuffled(neighbours) if shuffled else neighbours:
            self._neighbour = neighbour
            self._point = score(as_solution(neighbour, "a neighbourhood"))
            yield self._point

    def build(self, row: int) -> Scored | None:
        """The neighbour in a row of the latest batch, or None if it is infeasible."""
        if self._batch is not None:
            return self._apply(self._batch, row)
        if self._point is None:
            return None
        return Scored(self._point, self._methods.copy(self._neighbour))

    def _shuffled(self, neighbours: Iterable[Any]) -> Iterable[Any]:
        copies = []
        for neighbour in neighbours:
            if budget_spent(self._meter):
                return []
            copies.append(self._methods.copy(neighbour))
        return map(copies.__getitem__, self._rng.permutation(len(copies)).tolist())

    def _changes(self, origin: Scored, level: int, shuffled: bool) -> Batch | None:
        answer = self._methods.batched(origin.solution, level, self._restriction)
        if answer is None:
            return None
        moves, changes = answer
        points = np.add(changes, origin.point, order="C")
        if not shuffled:
            return Batch(origin, moves, range(len(points)), points)
        order = self._rng.permutation(len(points))
        return Batch(origin, moves, order, points[order])

    def _apply(self, batch: Batch, row: int) -> Scored | None:
        """Make a move and score the outcome afresh, so that no rounding error builds up."""
        methods, origin, move = self._methods, batch.origin, batch.moves[int(batch.order[row])]
        solution = as_solution(methods.apply(methods.copy(origin.solution), move), "apply")
        built = scored(methods, solution)
        if built is None:
            return None
        for old, said, new in zip(origin.point, batch.points[row], built.point, strict=True):
            if abs(said - new) > TOLERANCE * max(abs(old), abs(new), TOLERANCE):
                claimed, real = (
                    (np.subtract(point, origin.point) * methods.score.signs + 0.0).tolist()
                    for point in (batch.points[row], built.point)
                )
                raise ValueError(
                    f"changes gave {claimed} for the move {move!r:.80} from "
                    f"{origin.solution!r:.200}, but apply and score make it {real}"
                )
        return built


def scored(methods: Methods, solution: Any) -> Scored | None:
    """A copy of the solution with its point, or None if it is infeasible."""
    point = methods.score(solution)
    return None if point is None else Scored(point, methods.copy(solution))


def budget_spent(meter: Meter) -> bool:
    meter.grant(0)
    return meter.stopped
