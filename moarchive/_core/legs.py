"""The legs of routes, for comparing those that have a direction or do not return."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Legs(NamedTuple):
    """How a row of cities is read."""

    closed: bool
    directed: bool

    def codes(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        """A number for each leg of each row, below `possible`, that only the same leg has."""
        tails = rows.astype(np.int64)
        heads = np.roll(tails, -1, axis=-1)
        if not self.closed:
            tails, heads = tails[..., :-1], heads[..., :-1]
        if self.directed:
            return np.asarray(tails * (rows.shape[-1] - 1) + heads - (heads > tails))
        high = np.maximum(tails, heads)
        return np.asarray(high * (high - 1) // 2 + np.minimum(tails, heads))

    def possible(self, n: int) -> int:
        """How many different legs there are among n cities."""
        return n * (n - 1) // (1 if self.directed else 2)

    def hamming(self, a: ArrayLike, b: ArrayLike) -> float:
        """The number of legs of one route that the other lacks."""
        codes = np.sort(self.codes(np.array([a, b])), axis=None)
        return float(len(codes) // 2 - np.count_nonzero(codes[1:] == codes[:-1]))

    def jaccard(self, a: ArrayLike, b: ArrayLike) -> float:
        """The share of the two routes' legs that only one of them has."""
        lacking = self.hamming(a, b)
        return 2 * lacking / (np.size(a) - (not self.closed) + lacking)


# By the `parts` of an encoding.
LEGS = {
    "edges": Legs(closed=True, directed=False),
    "arcs": Legs(closed=True, directed=True),
    "path-edges": Legs(closed=False, directed=False),
    "path-arcs": Legs(closed=False, directed=True),
}
ROUTES = frozenset(LEGS) - {"edges"}  # all but the undirected tours


def legs_of(given: object) -> Legs:
    """A result knows how its rows are read. Any other rows are undirected tours."""
    return LEGS[getattr(given, "_parts", None) or "edges"]
