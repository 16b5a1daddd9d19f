"""The routes through cities with coordinates: their objectives and constraints, with no matrix."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.problems._distances import Distances
from moarchive.problems.tsp._route import Nodes
from moarchive.problems.tsp._route_options import Route
from moarchive.problems.tsp.large._geometry import Geometry
from moarchive.problems.tsp.large._kernels import Fragments

Cities: TypeAlias = NDArray[np.int32]

LEGS_AT_ONCE = 2**16  # whose temporaries stay in the cache


class CoordinateRoutes:
    """What `Circuit` is to a matrix, with the same cycles, rows, depot and order of summing.

    fixed: (k, 2), the edges of every cycle, including those from the depot to a path's given ends.
    """

    is_symmetric = True

    def __init__(self, distances: Sequence[Distances], route: Route) -> None:
        self.distances, self.route = distances, route
        self.n_cities = n = len(distances[0])
        self.n_nodes = n + (not route.closed)
        self.is_max = np.array([kind == "max" for kind in route.aggregate])
        ends = [] if route.closed else [(n, e) for e in (route.start, route.end) if e is not None]
        self.fixed = np.array([*route.fixed, *ends], np.int32).reshape(-1, 2)
        self.has_free_end = not route.closed and len(ends) < 2
        self._origin = 0 if route.is_tour else route.start or 0  # a tour is rotated at the end
        self._is_reversible = route.closed or not ends

    @property
    def search_bytes(self) -> int:
        """About what one search takes, and the problem itself no more."""
        axes = sum(each.places.points.shape[1] for each in self.distances)
        return self.n_cities * (300 + 40 * axes)

    @cached_property
    def geometries(self) -> list[Geometry]:
        return [Geometry(each.places) for each in self.distances]

    def cycle(self, row: Nodes) -> Cities:
        return np.concatenate([np.arange(self.n_cities, self.n_nodes), row]).astype(np.int32)

    def row(self, cycle: Nodes) -> Cities:
        """The row of a cycle that has the fixed edges, in its standard form."""
        route, row = self.route, cycle
        if not route.closed:
            row = np.roll(cycle, -int(cycle.argmax()))[1:]
            if row[-1] == route.start or row[0] == route.end:
                row = row[::-1]
        return np.asarray(self.standard(row[np.newaxis])[0], np.int32)

    def through(self, order: Nodes) -> Cities:
        """A row that keeps to the constraints, and otherwise to this order of the cities."""
        fragments = Fragments(self.n_nodes)
        fragments.join(*self.fixed.T)
        return self.row(fragments.chained(self.cycle(order)))

    def points(self, rows: Nodes) -> Floats:
        """The (k, n_obj) objectives of rows."""
        points = np.empty((len(rows), len(self.distances)))
        step = LEGS_AT_ONCE // self.n_cities + 1
        for first in range(0, len(rows), step):
            tails, heads = self.legs(self.standard(rows[first : first + step]))
            for k, distances in enumerate(self.distances):
                legs = distances.between(tails, heads)
                totals = legs.max(axis=1) if self.is_max[k] else legs.cumsum(axis=1)[:, -1]
                points[first : first + step, k] = totals
        return points

    def legs(self, rows: Nodes) -> tuple[Nodes, Nodes]:
        """Where each leg of each row starts, and where it ends."""
        if self.route.closed:
            return rows, np.roll(rows, -1, axis=1)
        return rows[:, :-1], rows[:, 1:]

    def violations(self, rows: Nodes) -> Floats:
        """How many fixed edges and given ends each row lacks."""
        breaches = np.zeros(len(rows))
        if not len(self.fixed):
            return breaches
        pairs = self.fixed[: len(self.route.fixed)]
        places = np.empty(self.n_cities, np.intp)
        for i, row in enumerate(rows):
            places[row] = np.arange(self.n_cities)
            gaps = np.abs(places[pairs[:, 0]] - places[pairs[:, 1]])
            breaches[i] = np.count_nonzero((gaps != 1) & (gaps != self.n_nodes - 1))
        for wanted, column in (self.route.start, 0), (self.route.end, -1):
            if wanted is not None and not self.route.closed:
                breaches += rows[:, column] != wanted
        return breaches

    def standard(self, rows: Nodes) -> Nodes:
        """A copy of the rows, from the origin on and in the standard direction."""
        standard, first = np.array(rows), int(self.route.closed)
        for row in standard:
            if self.route.closed:
                row[:] = np.roll(row, -int((row == self._origin).argmax()))
            if self._is_reversible and row[first] > row[-1]:
                row[first:] = row[first:][::-1].copy()
        return standard
