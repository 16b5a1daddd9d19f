"""The one form that every route is reduced to: a closed, directed tour with forbidden arcs."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive.problems.tsp._matrix import CostMatrix
from moarchive.problems.tsp._route_options import Route

Nodes = NDArray[np.integer[Any]]


class Circuit:
    """A closed tour over m nodes: the n cities and, for an open path, a depot, which is node n.

    A *cycle* lists all m nodes in the order of travel, from any of them on. A *row* is what users
    and the front hold: the cycle from `origin` on, without the depot.

    matrix: (m, m, n_obj), minimised and finite, with 0 where there is no arc. The depot's arcs
        change no objective: they cost 0 in a sum, and as much as the cheapest arc in a maximum.
    allowed: (m, m), the arcs that a tour may use. A fixed arc has cleared its rivals from it.
    successor: (m,), where a fixed arc leads, or -1. A path's given ends are fixed to the depot.
    either_way: (k, 2), the fixed pairs of a symmetric problem, to be adjacent in either order.
    is_max: (n_obj,), whether an objective is its largest arc instead of the sum of its arcs.
    is_symmetric: whether the user's costs, infinite ones included, are the same both ways.
    is_reversible: whether, besides, a path has no given end, so that a tour and its reverse are
        one solution. Its standard direction leaves `origin` for the lower of its two neighbours.
    is_complete: whether all the user's costs are finite.
    integral: whether all costs are integers, so that sums are exact in any order.

    A sum starts at 0 and adds the arcs one by one from `origin` on: in the standard direction if
    the circuit is reversible, and else in that of travel. Kernels must round in the same way.
    """

    def __init__(self, matrix: CostMatrix, route: Route) -> None:
        costs, integral, is_symmetric, is_complete = matrix
        self.n_cities = n = len(costs)
        self.n_nodes = m = n + (not route.closed)
        self.closed = route.closed
        self.origin = (route.start or 0) if route.closed else n
        self.is_max = np.array([kind == "max" for kind in route.aggregate])
        self.is_symmetric = is_symmetric
        self.is_reversible = is_symmetric and (route.closed or route.start is route.end is None)
        self.is_complete, self.integral = is_complete, integral

        self.allowed = ~np.eye(m, dtype=bool)
        if not is_complete:
            for k in range(costs.shape[2]):
                self.allowed[:n, :n] &= np.isfinite(costs[:, :, k])
        self.matrix = costs if route.closed and is_complete else self._finite(costs)

        pairs = np.array(route.fixed, np.intp).reshape(-1, 2)
        self.either_way = pairs if is_symmetric else pairs[:0]
        self.successor = np.full(m, -1, np.intp)
        for tail, head in [] if is_symmetric else route.fixed:
            self._fix(tail, head)
        if not route.closed and route.start is not None:
            self._fix(n, route.start)
        if not route.closed and route.end is not None:
            self._fix(route.end, n)

    def _finite(self, costs: Floats) -> Floats:
        n, m = self.n_cities, self.n_nodes
        matrix, roads = np.zeros((m, m, costs.shape[2])), self.allowed[:n, :n]
        np.copyto(matrix[:n, :n], costs, where=roads[:, :, None])
        if m > n and roads.any():
            for k in np.flatnonzero(self.is_max):
                cheapest = costs[:, :, k].min(where=roads, initial=np.inf)
                matrix[n, :n, k] = matrix[:n, n, k] = cheapest
        matrix.flags.writeable = False
        return matrix

    def _fix(self, tail: int, head: int) -> None:
        self.successor[tail] = head
        self.allowed[tail, :] = self.allowed[:, head] = False
        self.allowed[tail, head] = True

    def cycles(self, rows: Nodes) -> NDArray[np.int16]:
        """The (k, m) cycles of (k, n) rows."""
        cycles = np.full((len(rows), self.n_nodes), self.origin, np.int16)
        cycles[:, self.n_nodes - self.n_cities :] = rows
        return cycles

    def rows(self, cycles: Nodes) -> NDArray[np.int16]:
        """The (k, n) rows of (k, m) cycles, in the standard direction if there is one."""
        return np.ascontiguousarray(self._standard(cycles)[:, -self.n_cities :], np.int16)

    def points(self, rows: Nodes) -> Floats:
        """The minimised (k, n_obj) objectives of rows. They mean nothing if a row has breaches."""
        tails = self._standard(self.cycles(rows))
        heads = np.roll(tails, -1, axis=1)
        points = np.empty((len(rows), len(self.is_max)))
        for k, is_max in enumerate(self.is_max):
            legs = self.matrix[tails, heads, k]
            # Unlike `sum`, `cumsum` adds in order.
            points[:, k] = legs.max(axis=1) if is_max else legs.cumsum(axis=1)[:, -1]
        return points

    def violations(self, rows: Nodes) -> Floats:
        """Each row's breaches: the arcs that are not allowed, and the pairs that are apart."""
        tails = self.cycles(rows)
        forbidden = ~self.allowed[tails, np.roll(tails, -1, axis=1)]
        return np.asarray(forbidden.sum(axis=1) + self.pairs_apart(tails).sum(axis=1), np.float64)

    def pairs_apart(self, cycles: Nodes) -> NDArray[np.bool_]:
        """For each cycle and each pair of `either_way`, whether the two are not neighbours."""
        if not len(self.either_way):
            return np.zeros((len(cycles), 0), bool)
        places = np.argsort(cycles, axis=1, kind="stable")
        gaps = np.abs(places[:, self.either_way[:, 0]] - places[:, self.either_way[:, 1]])
        return np.asarray((gaps != 1) & (gaps != self.n_nodes - 1))

    def _standard(self, cycles: Nodes) -> Nodes:
        """A copy of the cycles, from the origin on and in the standard direction."""
        shifts = (cycles == self.origin).argmax(axis=1)
        if shifts.any():
            places = (shifts[:, None] + np.arange(self.n_nodes)) % self.n_nodes
            cycles = np.take_along_axis(cycles, places, axis=1)
        else:
            cycles = cycles.copy()
        if self.is_reversible:
            backwards = cycles[:, 1] > cycles[:, -1]
            cycles[backwards, 1:] = cycles[backwards, :0:-1]
        return cycles
