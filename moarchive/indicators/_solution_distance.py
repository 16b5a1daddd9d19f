"""How different a set's solutions are from each other, whatever their objectives."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.legs import Legs, legs_of
from moarchive._core.nearest.kernels import total_distance
from moarchive._core.validation import Floats, as_choice, as_real
from moarchive.indicators._comparing import finite_magnitude, in_safe_units
from moarchive.indicators._inputs import minimised


class HoldsSolutions(Protocol):
    """A result."""

    @property
    def solutions(self) -> NDArray[Any]: ...


def mean_solution_distance(
    solutions: ArrayLike | HoldsSolutions,
    *,
    metric: Literal["euclidean", "hamming", "edges"] | Callable[[Any, Any], float] = "euclidean",
) -> float:
    """The mean distance over all pairs of solutions, or 0 with fewer than two.

    `solutions` has a solution a row, or is a result, or an archive whose payloads are solutions.
    "euclidean" gives the ADI of Segura et al., and measures every pair. "hamming" counts the
    positions that differ, and "edges" the edges of one tour that the other lacks; these two count
    how often each value or edge occurs, and so need only a sort. Solutions that are not rows of
    numbers need a function of two of them, such as a `Combinatorial` problem's `distance`.

    The edges of a `TSP`'s result have a direction if its costs do, and an open path has none from
    its end to its start. Rows that are given in any other way are undirected closed tours.
    """
    given = solutions_of(solutions)
    if callable(metric):
        return _mean_by(metric, list(given))
    means: dict[str, Callable[[Floats], float]] = {
        "euclidean": _mean_euclidean,
        "hamming": _mean_hamming,
        "edges": partial(_mean_edges, legs=legs_of(solutions)),
    }
    as_choice(metric, "metric", means)
    try:
        (rows,), _ = minimised(None, solutions=given)
    except TypeError as error:
        raise TypeError(f"{error}; for other solutions, metric must be a function") from None
    return means[metric](rows) if len(rows) > 1 else 0.0


def solutions_of(given: Any) -> Any:
    """A result's solutions or an archive's payloads. Anything else is returned as it is."""
    if hasattr(given, "maximize"):
        given = given.payloads if hasattr(given, "payloads") else given.solutions
    holds_objects = isinstance(given, np.ndarray) and given.dtype.hasobject
    return given.tolist() if holds_objects else given


def _mean_by(metric: Callable[[Any, Any], float], solutions: list[Any]) -> float:
    pairs = combinations(solutions, 2)
    total = math.fsum(as_real(metric(a, b), "what metric returns", least=0) for a, b in pairs)
    return total / max(math.comb(len(solutions), 2), 1)


def _mean_euclidean(rows: Floats) -> float:
    finite_magnitude(solutions=rows)
    # A column that never varies adds nothing, so its size must not set the unit.
    (rows,), unit = in_safe_units(solutions=rows[:, (rows != rows[0]).any(axis=0)])
    return unit * (total_distance(rows) / math.comb(len(rows), 2))


def _mean_hamming(rows: Floats) -> float:
    pairs = math.comb(len(rows), 2)
    return float(rows.shape[1] * pairs - sum(map(_equal_pairs, rows.T))) / pairs


def _mean_edges(rows: Floats, legs: Legs) -> float:
    n = rows.shape[1]
    if n < 3:
        raise ValueError("solutions must be tours of at least 3 cities for metric='edges'")
    cities = np.arange(n)
    codes = np.empty((len(rows), n - (not legs.closed)), np.min_scalar_type(legs.possible(n)))
    for index, row in enumerate(rows):
        if not np.array_equal(np.sort(row), cities):
            raise ValueError(f"solutions row {index} is not a tour of the cities 0 to {n - 1}")
        codes[index] = legs.codes(row)
    pairs = math.comb(len(rows), 2)
    return float(codes.shape[1] * pairs - _equal_pairs(codes)) / pairs


def _equal_pairs(values: NDArray[Any]) -> int:
    counts = np.unique(values, return_counts=True)[1]
    return int(counts @ (counts - 1)) // 2
