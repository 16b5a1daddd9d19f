"""Simulated annealing on a user's function, with what one run has learnt about its moves."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from moarchive._core.search.kernels import Front, Meter, WeightedSearch
from moarchive._core.validation import Floats
from moarchive._engine.encoding import Solution
from moarchive.problems._scales import LEAST_SCALE, scales_of
from moarchive.problems.discrete._kernels import (
    AnnealingTable,
    Calls,
    MoveMix,
    Moves,
    Penalty,
    VectorisedCalls,
)

T = TypeVar("T", bound=AnnealingTable)

COOLING = 0.2  # the last temperature, as a share of the first
CHANGES_IN_A_TASK, CHANGES_KEPT = 16, 128
FIRST_PRICE = 2.0
PRICE_CHANGES = 400  # by a factor of e, that a task has time for
LEAST_RATE, MOST_RATE = 0.01, 0.2
LEAST_DRAWS = 12  # in a task, however large a block could be


class Experience(NamedTuple):
    """What a task learnt: each generator's share, the price of excess, and some moves' changes."""

    shares: Floats
    price: float
    changes: Floats


class Annealer:
    """Temperatures and prices are in usual changes, so nothing depends on the user's units.

    is_timed: the clock may decide how many rows a vectorised function gets at once.
    """

    def __init__(self, moves: Callable[[int], Moves], calls: Calls, n_obj: int) -> None:
        self._moves, self._calls, self._n_obj = moves, calls, n_obj
        count = moves(0).n_generators
        self._shares, self._price = np.full(count, 1 / count), FIRST_PRICE
        self._changes = np.empty((0, calls.n_values))
        self._usual = np.ones(calls.n_values)  # change of each value, by a move that changes it
        self.is_timed = False

    def calibrate(self, values: Floats, changes: Floats) -> None:
        """Start from the values of some random solutions, and the changes of some moves."""
        finite = [column[np.isfinite(column)] for column in values.T]
        scales = [scales_of(each[:, np.newaxis])[0] if len(each) else 1.0 for each in finite]
        self._usual = np.maximum(np.divide(scales, math.sqrt(self._moves(0).n)), LEAST_SCALE)
        self._note(changes)

    def learn(self, experience: Experience) -> None:
        self._shares = (self._shares + experience.shares) / 2
        self._price = math.sqrt(self._price * experience.price)
        self._note(experience.changes)

    def start(
        self,
        kind: type[T],
        front: Front,
        meter: Meter,
        *,
        weights: Floats,
        origin: Floats,
        goal: Floats | None = None,
        length: int,
        seed: int,
    ) -> Chain[T]:
        """A chain for `length` evaluations. Its costs are measured from the point `origin`."""
        usual = math.fsum(np.abs(weights) * self._usual[: self._n_obj])
        block = self._block_size(length)
        rate = PRICE_CHANGES * max(block / 8, 1) / length
        mix = MoveMix(self._shares)
        penalty = Penalty(
            self._usual[self._n_obj :], self._price, min(max(rate, LEAST_RATE), MOST_RATE)
        )
        changes = np.empty((min(CHANGES_IN_A_TASK, length // 8), len(self._usual)))
        table = kind(
            self._moves(seed),
            self._calls,
            front,
            meter,
            mix=mix,
            penalty=penalty,
            weights=weights / (usual or 1.0),
            origin=origin,
            goal=goal,
            block_size=block,
            changes=changes,
        )
        return Chain(table, mix, penalty, changes, -(-length // block))

    def _block_size(self, length: int) -> int:
        """Large blocks spread the cost of a call, and small ones waste fewer evaluations."""
        if not isinstance(self._calls, VectorisedCalls):
            return 1
        size = 2 * self._calls.overhead if self.is_timed else math.sqrt(length) / 8
        return max(int(min(size, length / LEAST_DRAWS, self._calls.largest_block)), 1)

    def _note(self, changes: Floats) -> None:
        """Take the median of each value's latest changes, leaving out zeros and infinities."""
        changes = np.where((changes > 0) & (changes < np.inf), changes, np.inf)
        self._changes = np.concatenate([self._changes, changes])[-CHANGES_KEPT:]
        if len(self._changes):
            middle = np.isfinite(self._changes).sum(axis=0) // 2
            medians = np.sort(self._changes, axis=0)[middle, np.arange(len(middle))]
            self._usual = np.where(medians < np.inf, np.maximum(medians, LEAST_SCALE), self._usual)


@dataclass(frozen=True)
class Chain(Generic[T]):
    """One task's table, with the parts that it learns in."""

    table: T
    mix: MoveMix
    penalty: Penalty
    changes: Floats
    draws: int

    def anneal(self, start: Solution, point: Floats | None, heat: float) -> Experience:
        if self.table.start_at(start, point):
            WeightedSearch(self.table, [1.0]).simulated_annealing(self.draws, heat, heat * COOLING)
        return Experience(
            self.mix.learnt(), self.penalty.level, self.changes[: self.table.n_changes]
        )
