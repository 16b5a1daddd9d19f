"""A variation of the user's own."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.validation import Floats, Indices, as_count, as_floats
from moarchive._engine.encoding import Solutions
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.algorithms.evolutionary._variation import Variation
from moarchive.extend._genomes import Bits, Box, Choices, Genome, Objects, Permutations, Subsets
from moarchive.problems.function._space import Design, DesignSpace


@dataclass(frozen=True, kw_only=True)
class CustomVariation(Variation, ABC):
    """Subclass this with a `vary` method, and with `n_parents` if that is not 2.

    If the subclass is a frozen dataclass, a result records its fields.
    """

    _n_children = 1
    _genomes = (Box, Permutations, Subsets, Bits, Choices, Objects)

    def __post_init__(self) -> None:
        super().__post_init__()
        as_count(self.n_parents, "n_parents")

    @abstractmethod
    def vary(self, parents: Solutions, rng: np.random.Generator) -> ArrayLike | list[Design]:
        """From parents of shape (k, n_parents, n), which it may change, k valid children.

        For a `Function` the parents are dicts in an array of shape (k, n_parents), and the
        children are k dicts. The same goes for the solutions of a `Combinatorial` problem.
        """

    def _offspring(
        self, genome: Genome, solutions: Solutions, parents: Indices, rng: np.random.Generator
    ) -> Solutions:
        name = f"the result of {type(self).__name__}.vary"
        if isinstance(genome, MixedBox):
            return self._designs(genome.space, solutions[parents], rng, name)
        if isinstance(genome, Objects):
            return self._objects(genome, solutions[parents], rng, name)
        children = as_floats(cast("ArrayLike", self.vary(solutions[parents], rng)), name)
        shape = (len(parents), solutions.shape[1])
        if children.shape != shape:
            raise ValueError(f"{name} must have shape {shape}, not {children.shape}")
        if isinstance(genome, Bits | Choices):
            return genome.admit(children, name)
        if isinstance(genome, Subsets):
            children = np.sort(children)
        valid, rule = _validity(genome, children)
        if not valid.all():
            row = valid.argmin()
            raise ValueError(f"{name} must hold {rule}, but row {row} is {children[row]}")
        return children.astype(solutions.dtype, order="C")

    def _designs(
        self, space: DesignSpace, mates: Floats, rng: np.random.Generator, name: str
    ) -> Floats:
        parents = space.designs(mates.reshape(-1, space.n_var)).reshape(mates.shape[:2])
        children: Any = self.vary(parents, rng)
        if isinstance(children, Mapping) or not isinstance(children, Iterable):
            raise TypeError(f"{name} must be a sequence of dicts, not {type(children).__name__}")
        rows = space.rows(children, name)
        if len(rows) != len(mates):
            raise ValueError(f"{name} must hold {len(mates)} designs, not {len(rows)}")
        return rows

    def _objects(
        self, genome: Objects, mates: Solutions, rng: np.random.Generator, name: str
    ) -> Solutions:
        children: Any = self.vary(genome.admit(mates.ravel(), name).reshape(mates.shape), rng)
        if not isinstance(children, list | tuple | np.ndarray) or len(children) != len(mates):
            raise ValueError(
                f"{name} must be a list of {len(mates)} solutions, not {children!r:.80}"
            )
        return genome.admit(children, name)


def _validity(
    genome: Box | Permutations | Subsets, children: Solutions
) -> tuple[NDArray[np.bool_], str]:
    """A mask of the rows that are valid solutions, and the rule in words."""
    if isinstance(genome, Box):
        inside = (genome.lower <= children) & (children <= genome.upper)
        return np.all(inside, axis=1), "values within the bounds"
    items = np.sort(children)
    known = (items >= 0) & (items < genome.n) & (items == items.round())
    valid = known.all(axis=1) & (items[:, 1:] > items[:, :-1]).all(axis=1)
    return valid, f"distinct integers from 0 to {genome.n - 1} in each row"
