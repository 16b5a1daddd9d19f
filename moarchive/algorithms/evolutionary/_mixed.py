"""Crossover and mutation of a `Function`'s designs, by the type of each variable."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats, Indices
from moarchive.algorithms.evolutionary._kernels import mutate_polynomially
from moarchive.extend._genomes import Box
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.function._variables import Integer

LEAST_BITS = 10


@dataclass(frozen=True, eq=False)
class MixedBox(Box):
    """The unit cube of a design space, in which a constant variable has no width.

    Solutions are the designs' rows. They become positions only to be varied, since the way back
    rounds, and a child must inherit its parents' very numbers for a repeat to be seen as one.
    """

    space: DesignSpace = field(kw_only=True)

    @classmethod
    def of(cls, space: DesignSpace) -> MixedBox:
        half = np.where(space.n_values > 1, 0.5, 0.0)
        return cls(0.5 - half, 0.5 + half, space=space)

    @property
    def n_free(self) -> int:
        """The number of variables that are not constant, or 1 if all are."""
        return max(int(np.count_nonzero(self.space.n_values > 1)), 1)

    @property
    def bits(self) -> Indices:
        """The two-valued variables, if there are enough to treat them as a string of bits."""
        columns = np.flatnonzero(self.space.n_values == 2)
        return columns if len(columns) >= LEAST_BITS else columns[:0]

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """A Latin hypercube."""
        strata = rng.permuted(np.tile(np.arange(count)[:, None], self.space.n_var), axis=0)
        return self.space.rows_at((strata + rng.random(strata.shape)) / count)

    def coordinates(self, solutions: Floats) -> Floats:
        """The positions, with a column for each value of an unordered choice in place of its own.

        Any two values of such a choice are then as far apart as the ends of a range.
        """
        space = self.space
        ordered = space.positions(solutions)[:, ~space.is_unordered]
        indicators = [
            (solutions[:, j, None] == np.arange(space.n_values[j])) * np.sqrt(0.5)
            for j in np.flatnonzero(space.is_unordered)
        ]
        return np.ascontiguousarray(np.hstack([ordered, *indicators]))

    def widths(self) -> Floats:
        """They make the greatest distance that of a unit cube with as many coordinates."""
        count = self.coordinates(np.empty((0, self.space.n_var))).shape[1]
        return np.full(count, np.sqrt(self.n_free / count))

    def inherited(
        self, crossed: Floats, solutions: Floats, positions: Floats, parents: Indices
    ) -> Floats:
        """The rows at the `crossed` positions, with a parent's own number where it is the same."""
        children = self.space.rows_at(crossed)
        for parent in parents.T:
            np.copyto(children, solutions[parent], where=crossed == positions[parent])
        return children

    def mutated(
        self, rows: Floats, chosen: NDArray[np.bool_], index: float, rng: np.random.Generator
    ) -> Floats:
        """The rows with another value wherever `chosen` is set, except in a constant variable."""
        mutants, kinds = rows.copy(), list(self.space.variables.values())
        for j in np.flatnonzero(chosen.any(axis=0) & (self.space.n_values > 1)).tolist():
            kind, old = kinds[j], rows[chosen[:, j], j]
            count = kind._n_values
            if self.space.is_unordered[j]:
                mutants[chosen[:, j], j] = (old + rng.integers(1, int(count), len(old))) % count
                continue
            start = kind._positions(old).clip(0, 1)
            end = start[:, None].copy()
            seed = int(rng.bit_generator.random_raw())
            mutate_polynomially(end, np.zeros(1), np.ones(1), 1.0, index, seed)
            new = kind._numbers(end[:, 0])
            if count < np.inf:  # a step that stays in its cell goes on to the next value
                sign = np.where(end[:, 0] < start, -1.0, 1.0)
                if isinstance(kind, Integer):
                    onward, back = (np.clip(old + s, kind.low, kind.high) for s in (sign, -sign))
                else:
                    onward, back = (kind._numbers(start + s / count) for s in (sign, -sign))
                new = np.where(new != old, new, np.where(onward != old, onward, back))
            mutants[chosen[:, j], j] = new
        return mutants + 0.0  # a negative zero would count as another design

    def mutated_once(self, rows: Floats, index: float, rng: np.random.Generator) -> Floats:
        """The rows with another value in one random variable each."""
        draws = rng.random(rows.shape) + (self.space.n_values > 1)
        return self.mutated(rows, draws == draws.max(axis=1, keepdims=True), index, rng)
