"""The forms of solution that evolutionary algorithms can vary."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.labels import Labels
from moarchive._core.objectives import ColumnOrder
from moarchive._core.validation import Floats, Indices, as_floats
from moarchive._engine.encoding import Solutions


@dataclass(frozen=True, eq=False)
class Box:
    """Real vectors between two corners."""

    lower: Floats
    upper: Floats
    labels: Labels | None = None  # of the variables, if the bounds named them

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return rng.uniform(self.lower, self.upper, (count, len(self.lower)))

    def coordinates(self, solutions: Solutions) -> Floats:
        """The points between which the distances of solutions are measured."""
        return solutions

    def widths(self) -> Floats:
        """The unit of each of the `coordinates`."""
        return self.upper - self.lower

    def admit(self, solutions: ArrayLike, name: str) -> Solutions:
        """A user's solutions, checked. It may be the input: do not write to it."""
        if type(solutions) is not np.ndarray:
            solutions = ColumnOrder(self.labels, "the bounds").ordered(solutions, name)
        rows = _as_rows(solutions, name, len(self.lower))
        inside = (self.lower <= rows) & (rows <= self.upper)
        if not inside.all():
            row, i = np.argwhere(~inside)[0]
            raise ValueError(
                f"{name} has {rows[row, i]} in row {row}, where variable {i} "
                f"must be from {self.lower[i]} to {self.upper[i]}"
            )
        return rows


@dataclass(frozen=True)
class Permutations:
    """Orders of 0 to n - 1."""

    n: int

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return rng.permuted(np.tile(np.arange(self.n, dtype=np.int32), (count, 1)), axis=1)

    def admit(self, solutions: ArrayLike, name: str) -> Solutions:
        return _as_distinct(solutions, name, self.n, self.n)


@dataclass(frozen=True)
class Orders(Permutations):
    """Permutations that are not known to be tours: the positions of their items may matter."""


@dataclass(frozen=True)
class RepairedPermutations(Permutations):
    """Permutations that their problem puts into shape, as when some items must come first."""

    repair: Callable[[Solutions, np.random.Generator], Solutions]

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return self.repair(super().sample(count, rng), rng)


@dataclass(frozen=True)
class Subsets:
    """Choices of m from 0 to n - 1, in rising order."""

    n: int
    m: int

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return np.sort(Permutations(self.n).sample(count, rng)[:, : self.m])

    def admit(self, solutions: ArrayLike, name: str) -> Solutions:
        return np.sort(_as_distinct(solutions, name, self.n, self.m))


@dataclass(frozen=True)
class Bits:
    """Rows of n booleans, of which from `least` to `most` are true."""

    n: int
    least: int
    most: int

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        """Every size is equally likely, so that a tight capacity still admits some rows."""
        sizes = rng.integers(self.least, self.most, (count, 1), endpoint=True)
        return Permutations(self.n).sample(count, rng) < sizes

    def admit(self, solutions: ArrayLike, name: str) -> Solutions:
        numbers = _as_whole(solutions, name, self.n, 2, "booleans, or 0 and 1")
        rows = numbers.astype(np.bool_, order="C")
        sizes = rows.sum(axis=1)
        wrong = (sizes < self.least) | (sizes > self.most)
        if wrong.any():
            row = wrong.argmax()
            allowed = self.most if self.least == self.most else f"from {self.least} to {self.most}"
            raise ValueError(f"row {row} of {name} must choose {allowed} items, not {sizes[row]}")
        return rows


@dataclass(frozen=True)
class RepairedBits(Bits):
    """Bits whose problem knows how to make any rows feasible. `repair` may change its input."""

    repair: Callable[[Solutions, np.random.Generator], Solutions]

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return self.repair(super().sample(count, rng), rng)


@dataclass(frozen=True)
class Choices:
    """Rows of n integers from 0 to `choices` - 1, which have no order."""

    n: int
    choices: int

    def sample(self, count: int, rng: np.random.Generator) -> Solutions:
        return rng.integers(self.choices, size=(count, self.n), dtype=np.int32)

    def admit(self, solutions: ArrayLike, name: str) -> Solutions:
        wanted = f"integers from 0 to {self.choices - 1}"
        return _as_whole(solutions, name, self.n, self.choices, wanted).astype(np.int32, order="C")


class Objects(ABC):
    """Solutions of any form, in a flat array, which only their problem can vary."""

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> Solutions: ...

    @abstractmethod
    def admit(self, solutions: Any, name: str) -> Solutions:
        """Copies of them."""

    @abstractmethod
    def offspring(
        self, solutions: Solutions, parents: Indices, rng: np.random.Generator
    ) -> Solutions:
        """A child for each row of `parents`, which names two of the solutions, in any order."""


Genome: TypeAlias = Box | Permutations | Subsets | Bits | Choices | Objects


def _as_rows(solutions: ArrayLike, name: str, width: int) -> Floats:
    rows = as_floats(solutions, name)
    if rows.shape == (0,):
        return rows.reshape(0, width)
    if rows.ndim != 2 or rows.shape[1] != width:
        raise ValueError(f"{name} must have shape (k, {width}), not {rows.shape}")
    return rows


def _as_whole(solutions: ArrayLike, name: str, width: int, below: int, wanted: str) -> Floats:
    rows = _as_rows(solutions, name, width)
    sound = (rows >= 0) & (rows < below) & (rows == np.rint(rows))
    if not sound.all():
        row, i = np.argwhere(~sound)[0]
        raise ValueError(
            f"{name} must hold {wanted}, but has {rows[row, i]:g} in row {row}, column {i}"
        )
    return rows


def _as_distinct(solutions: ArrayLike, name: str, n: int, width: int) -> NDArray[np.int32]:
    rows = _as_rows(solutions, name, width)
    sound = ((rows >= 0) & (rows < n) & (rows == np.rint(rows))).all(axis=1)
    sound[sound] = np.diff(np.sort(rows[sound])).all(axis=1)
    if not sound.all():
        raise ValueError(
            f"row {sound.argmin()} of {name} must hold distinct integers from 0 to {n - 1}"
        )
    return rows.astype(np.int32)
