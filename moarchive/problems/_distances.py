"""Distances between coordinates: the true ones, and the rounded ones that TSPLIB 95 defines."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.nearest.kernels import cosines, haversine_angles, sines, tsplib_angles
from moarchive._core.validation import Floats, as_choice

_EARTH_RADIUS = 6371.0088  # the mean, in km
_TSPLIB_EARTH_RADIUS = 6378.388
_TSPLIB_PI = 3.141592  # the published optima depend on these very digits
_LEAST_SQUARE = 1e-290  # a smaller sum of squares may have lost digits to underflow

# A metric takes two sets of points, of shapes (axes, m, 1) and (axes, 1, n) for all the pairs.
# If both have the shape (axes, m, 1), each point is paired with its counterpart.
Metric = Callable[[Floats, Floats], Floats]


def _squared(a: Floats, b: Floats) -> Floats:
    total: Floats = np.square(a - b).sum(axis=0)
    return total


def _euclidean(a: Floats, b: Floats) -> Floats:
    squares = _squared(a, b)
    distances = np.sqrt(squares)
    if squares.min() < _LEAST_SQUARE or squares.max() == np.inf:
        rows, columns = np.nonzero((squares < _LEAST_SQUARE) | (squares == np.inf))
        a, b = np.broadcast_arrays(a, b)
        gaps = a[:, rows, columns] - b[:, rows, columns]
        exponents = np.frexp(np.abs(gaps).max(axis=0))[1]  # a power of two loses nothing
        lengths = np.sqrt(np.square(np.ldexp(gaps, -exponents)).sum(axis=0))
        distances[rows, columns] = np.ldexp(lengths, exponents)
    return distances


def _rounded(metric: Metric) -> Metric:
    """Halves go up, where numpy would round them to even."""
    return lambda a, b: np.floor(metric(a, b) + 0.5)


def _angles(kernel: Callable[[Floats, Floats, bool], Floats], a: Floats, b: Floats) -> Floats:
    return kernel(a.reshape(2, -1), b.reshape(2, -1), a.shape == b.shape)


def _great_circle(a: Floats, b: Floats) -> Floats:
    return _EARTH_RADIUS * _angles(haversine_angles, a, b)


def _geo_radians(angles: Floats) -> Floats:
    """From DDD.MM, whose fraction counts minutes."""
    degrees = np.trunc(angles)
    return _TSPLIB_PI * (degrees + 5 * (angles - degrees) / 3) / 180


def _geo(a: Floats, b: Floats) -> Floats:
    angles = _angles(tsplib_angles, _geo_radians(a), _geo_radians(b))
    return np.floor(_TSPLIB_EARTH_RADIUS * angles + 1)


_MAN = _rounded(lambda a, b: np.abs(a - b).sum(axis=0))
_MAX = _rounded(lambda a, b: np.abs(a - b).max(axis=0))

# Each metric, with its number of axes if that is fixed.
_METRICS: dict[str, tuple[Metric, int | None]] = {
    "euclidean": (_euclidean, None),
    "great-circle": (_great_circle, 2),
    "EUC_2D": (_rounded(_euclidean), 2),
    "EUC_3D": (_rounded(_euclidean), 3),
    "CEIL_2D": (lambda a, b: np.ceil(_euclidean(a, b)), 2),
    "MAN_2D": (_MAN, 2),
    "MAN_3D": (_MAN, 3),
    "MAX_2D": (_MAX, 2),
    "MAX_3D": (_MAX, 3),
    "ATT": (lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10)), 2),
    "GEO": (_geo, 2),
}


class Places(NamedTuple):
    """The (n, axes) coordinates of some places, and the metric that gives them their meaning."""

    points: Floats
    metric: str

    @property
    def geographic(self) -> bool:
        return self.metric in ("great-circle", "GEO")

    def on_a_map(self) -> Floats:
        """How far right and how far up each place is: longitude and latitude, or the first axes."""
        if self.metric == "GEO":
            return np.asarray(np.degrees(_geo_radians(self.points[:, ::-1])))
        if self.geographic:
            return self.points[:, ::-1]
        return np.column_stack([self.points, np.zeros(len(self.points))])[:, :2]

    def in_space(self) -> Floats:
        """Points whose distances are the metric's before rounding, or a sphere's chords."""
        if not self.geographic:
            return self.points / np.sqrt(10) if self.metric == "ATT" else self.points
        east, north = np.ascontiguousarray(np.radians(np.fmod(self.on_a_map().T, 360)))
        x, y = cosines(north) * cosines(east), cosines(north) * sines(east)
        return _EARTH_RADIUS * np.column_stack([x, y, sines(north)])


class Distances:
    """The matrix of distances between (n, axes) points, computed a block at a time."""

    def __init__(self, points: Floats, metric: str, name: str = "coordinates") -> None:
        as_choice(metric, "metric", _METRICS)
        self._metric, axes = _METRICS[metric]
        if points.shape[1] == 0 or axes not in (None, points.shape[1]):
            wanted = f"{axes or 'one or more'} coordinates a city"
            raise ValueError(f"{name}: {metric} needs {wanted}, not {points.shape[1]}")
        if not (finite := np.isfinite(points).all(axis=1)).all():
            raise ValueError(f"{name} has NaN or an infinity in row {finite.argmin()}")
        if metric == "great-circle" and (beyond := np.abs(points[:, 0]) > 90).any():
            raise ValueError(f"{name} has a latitude beyond 90 degrees in row {beyond.argmax()}")
        self.places = Places(points.copy(), metric)
        self.is_rounded = metric.isupper()  # as all of TSPLIB's are
        self._axes = np.ascontiguousarray(points.T)

    def __len__(self) -> int:
        return int(self._axes.shape[1])

    def __getitem__(self, block: tuple[slice, slice]) -> Floats:
        rows, columns = block
        with np.errstate(over="ignore", invalid="ignore"):  # the caller refuses what comes of it
            return self._metric(self._axes[:, rows, None], self._axes[:, None, columns])

    def between(self, origins: NDArray[np.integer[Any]], ends: NDArray[np.integer[Any]]) -> Floats:
        """The matrix's entries at these rows and columns, to the last bit."""
        a, b = (self._axes.take(each.ravel(), axis=1)[:, :, None] for each in (origins, ends))
        with np.errstate(over="ignore"):
            return self._metric(a, b).reshape(origins.shape)

    def bound(self) -> float:
        """A distance that none exceeds."""
        if self.places.geographic:
            return np.pi * _TSPLIB_EARTH_RADIUS + 1
        least, most = self._axes.min(axis=1), self._axes.max(axis=1)
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self._metric(least[:, None, None], most[:, None, None])[0, 0])
