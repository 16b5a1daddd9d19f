"""The searches on a circuit's cycles: on its arcs, and on its edges as if it were symmetric.

Both are guided by sums of costs that may be only near the true ones. `Arcs` checks and measures
each tour before the front sees it.
"""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive.problems.tsp._clusters import Tours
from moarchive.problems.tsp._cost_ranges import CostRanges
from moarchive.problems.tsp._route import Circuit
from moarchive.problems.tsp._searches import TourSearches
from moarchive.problems.tsp.directed import _kernels
from moarchive.problems.tsp.directed._costs import fixed_edges, has_gaps, partners_of

if TYPE_CHECKING:
    from typing_extensions import Self

Mask: TypeAlias = NDArray[np.bool_]

COVER_STEPS = 200  # for each city, of the walk that looks for a feasible tour
REPAIR_ROUNDS = 10  # of a kick for each city, while a tour has breaches
LARGEST_SHRINK = 256  # of the costs, so that a breach outweighs a detour; more would round them


class CircuitSearches(TourSearches):
    """What the two kinds share. A new one must be given its arcs by `within`."""

    both_ways: ClassVar[bool]
    arcs: _kernels.Arcs
    _allowed: Mask
    _partners: Tours | None = None
    _shrink = 1.0

    def __init__(self, circuit: Circuit, matrix: Floats, guide: Floats, ranges: CostRanges) -> None:
        """Graphs are made from `matrix`, and moves are screened by the sums of `guide`."""
        super().__init__(matrix, circuit.integral and guide is circuit.matrix, ranges)
        self._circuit, self._guide = circuit, guide

    def within(self, allowed: Mask) -> Self:
        """A copy that uses just these arcs."""
        searches, circuit = copy(self), self._circuit
        partners = partners_of(circuit.either_way, self._n)
        searches.arcs = _kernels.Arcs(circuit, allowed, partners, self.both_ways)
        searches._allowed = allowed
        return searches

    def is_feasible(self, cycle: Tours) -> bool:
        return not self.arcs.orient(cycle[None])[1][0]

    def kernel(self, kind: Any, front: Front, meter: Meter) -> Any:
        return kind(self._guide, self._integral, front, meter, self.arcs)

    def normalised(self, weights: Floats) -> Floats:
        """Weights that are all 0 stay so: then any feasible tour will do."""
        totals = (weights * self._spans).sum(axis=-1, keepdims=True)
        return np.asarray(weights / np.where(totals > 0, totals, 1) / self._shrink)

    def graph(self, weights: Floats, degree: int, noise: float = 0.0, seed: int = 0) -> Any:
        costs = self._matrix, self.normalised(weights), self._floors
        depot = -1 if self._circuit.closed else self._circuit.origin
        allowed = self._allowed.view(np.uint8)
        return self.kernels.Graph(*costs, degree, noise, seed, allowed, self._partners, depot)


class ArcSearches(CircuitSearches):
    """The kernels for directed tours, on the reduced costs of the assignment relaxation."""

    kernels = _kernels
    both_ways = False
    shallow = 6

    def graph(self, weights: Floats, degree: int, noise: float = 0.0, seed: int = 0) -> Any:
        graph = super().graph(weights, degree, noise, seed)
        _kernels.Assignment(graph).reduce_costs()
        return graph

    def _chain(
        self,
        front: Front,
        meter: Meter,
        graph: Any,
        start: Tours | None,
        kicks: int,
        seed: int,
        depth: int,
    ) -> Tours:
        """A cycle cover is the start of a deep search, and of one that has found no way round."""
        search = self.kernel(_kernels.LinKernighan, front, meter)
        tour: Tours = search.optimise(graph, start, 0, seed, depth)
        if not self.is_feasible(tour) or (start is None and kicks and depth > self.shallow):
            cover = self.kernel(_kernels.CycleCover, front, meter)
            patched = cover.find_tour(graph, COVER_STEPS * self._n, seed)
            if patched is not None and self.is_feasible(patched):
                return np.asarray(search.optimise(graph, patched, kicks, seed, depth))
        return search.optimise(graph, tour, kicks, seed, depth) if kicks else tour


class EdgeSearches(CircuitSearches):
    """The kernels for symmetric tours, whose finds are tried in both directions."""

    both_ways = True

    def within(self, allowed: Mask) -> Self:
        searches = super().within(allowed)
        searches._allowed = allowed | allowed.T
        searches._partners = partners_of(fixed_edges(self._circuit), self._n)
        if has_gaps(self._circuit, searches._allowed):
            searches._shrink = min(max(self._n / 4, 1), LARGEST_SHRINK)
        return searches

    def _chain(
        self,
        front: Front,
        meter: Meter,
        graph: Any,
        start: Tours | None,
        kicks: int,
        seed: int,
        depth: int,
    ) -> Tours:
        tour = super()._chain(front, meter, graph, start, kicks, seed, depth)
        for turn in range(1, REPAIR_ROUNDS + 1 if self._circuit.is_symmetric else 0):
            if meter.stopped or self.is_feasible(tour):
                break
            deepest = self.kernels.DEEPEST
            tour = super()._chain(front, meter, graph, tour, self._n, seed + turn, deepest)
        return tour
