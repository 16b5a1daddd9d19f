"""Global convexity (Cornu 2017, section 5.3): how alike the tours of a front are."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.legs import Legs, legs_of
from moarchive._core.validation import Floats, Seed, as_count, as_seed
from moarchive._pickling import as_call
from moarchive.indicators._comparing import finite_magnitude
from moarchive.indicators._inputs import HoldsPoints, minimised
from moarchive.indicators._solution_distance import solutions_of

LARGEST_SAMPLE = 2000
_CITIES_PER_BATCH = 2**20
_LARGEST_SUMMED = 2.0**1000  # between larger values, a sum of distances may overflow
_LEAST_SQUARED = 2.0**-450  # in smaller distances, squares may have vanished


class Convexity(NamedTuple):
    """What `global_convexity` measures. A correlation is NaN if one of its series is constant.

    edge_share: the share of the n (n - 1) / 2 edges, or twice as many arcs, that some tour uses.
    pair_correlation: Spearman's correlation, over pairs of tours, between the Euclidean distance
        of their points and the number of edges of one that the other lacks.
    neighbour_correlation: the same over k, between the two mean distances from a tour to its k-th
        nearest in objective space. The thesis reports this one.
    """

    edge_share: float
    pair_correlation: float
    neighbour_correlation: float

    def __reduce__(self) -> tuple[Any, ...]:
        return as_call("moarchive.indicators.Convexity", **self._asdict())


def global_convexity(result: HoldsPoints, *, sample: int = 1000, seed: Seed = None) -> Convexity:
    """Whether a front's tours use few edges, and whether close points have similar tours.

    `result` may also be an archive whose payloads are tours. The share of edges counts every tour.
    The correlations take all pairs among at most `sample` tours, which `seed` draws from a larger
    front, in O(sample² (n + log sample)) for n cities. A result's edges are read as in
    `mean_solution_distance`, with their direction if they have one.
    """
    sample = as_count(sample, "sample", least=3, most=LARGEST_SAMPLE)
    rng = np.random.default_rng(as_seed(seed))
    if not hasattr(result, "maximize"):
        raise TypeError(f"result must be a result or an archive, not {type(result).__name__}")
    (points,), _ = minimised(None, result=result)
    if not len(points):
        raise ValueError("result must hold at least one tour")
    if finite_magnitude(result=points) > _LARGEST_SUMMED:
        points = points / 2**24
    tours = _as_rows(solutions_of(result))
    legs = legs_of(result)
    share = _edge_share(tours, legs)
    if len(tours) < 3:
        return Convexity(share, math.nan, math.nan)
    if len(tours) > sample:
        chosen = np.sort(rng.choice(len(tours), sample, replace=False))
        points, tours = points[chosen], tours[chosen]

    apart = _point_distances(points)
    unlike = _edge_distances(tours.astype(np.int32), legs)
    pairs = np.triu_indices(len(tours), 1)
    over_pairs = _rank_correlation(apart[pairs], unlike[pairs])
    np.fill_diagonal(apart, -1)  # each tour comes first in its own row, even among equal points
    nearest = apart.argsort(axis=1, kind="stable")[:, 1:]
    rising = (np.take_along_axis(table, nearest, axis=1) for table in (apart, unlike))
    # Subtracting each row's first entry changes no rank, and keeps outliers from swamping the sums.
    curves = ((table - table[:, :1]).sum(axis=0) for table in rising)
    return Convexity(share, over_pairs, _rank_correlation(*curves))


def _as_rows(solutions: object) -> NDArray[Any]:
    """The solutions as one array in their own type, since float64 would be four times as large."""
    try:
        rows = np.asarray(solutions)
    except ValueError:
        raise ValueError("result must hold tours of equal length") from None
    if rows.ndim != 2 or rows.shape[1] < 3 or rows.dtype.kind not in "iuf":
        raise ValueError("result must hold tours of at least 3 cities")
    return rows


def _edge_share(tours: NDArray[Any], legs: Legs) -> float:
    """The share of all edges that some tour uses. It also refuses rows that are not tours."""
    n = tours.shape[1]
    used = np.zeros(legs.possible(n), dtype=np.bool_)
    step = _CITIES_PER_BATCH // n + 1
    for start in range(0, len(tours), step):
        batch = tours[start : start + step]
        wrong = (np.sort(batch, axis=1) != np.arange(n)).any(axis=1)
        if wrong.any():
            row = start + wrong.argmax()
            raise ValueError(f"result row {row} is not a tour of the cities 0 to {n - 1}")
        used[legs.codes(batch)] = True
    return int(np.count_nonzero(used)) / len(used)


def _point_distances(points: Floats) -> Floats:
    with np.errstate(over="ignore"):
        distances: Floats = np.sqrt([np.square(points - point).sum(axis=1) for point in points])
    i, j = np.nonzero((distances < _LEAST_SQUARED) | (distances == np.inf))
    distances[i, j] = np.hypot.reduce(points[i] - points[j], axis=1, initial=0)
    return distances


def _edge_distances(tours: NDArray[np.int32], legs: Legs) -> Floats:
    """For each two tours, the number of edges of one that the other lacks."""
    following, preceding = np.empty_like(tours), np.empty_like(tours)
    np.put_along_axis(following, tours, np.roll(tours, -1, axis=1), axis=1)
    np.put_along_axis(preceding, tours, np.roll(tours, 1, axis=1), axis=1)
    if not legs.closed:
        np.put_along_axis(following, tours[:, -1:], -1, axis=1)
        np.put_along_axis(preceding, tours[:, :1], -1, axis=1)
    if legs.directed:
        preceding = following
    distances = np.zeros((len(tours), len(tours)))
    for i in range(len(tours)):
        lacking = (following[:i] != following[i]) & (following[:i] != preceding[i])
        lacking &= following[:i] >= 0
        distances[i, :i] = distances[:i, i] = lacking.sum(axis=1)
    return distances


def _rank_correlation(first: Floats, second: Floats) -> float:
    x, y = _centred_ranks(first), _centred_ranks(second)
    scale = math.sqrt((x * x).sum() * (y * y).sum())  # not by BLAS, whose order varies
    return min(max(float((x * y).sum()) / scale, -1.0), 1.0) if scale else math.nan


def _centred_ranks(values: Floats) -> Floats:
    """Ranks less their mean. Equal values share the mean of their ranks."""
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Floats = counts.cumsum() - (counts + len(values)) / 2
    return ranks[groups]
