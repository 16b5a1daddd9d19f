"""The searches on a circuit's cycles: on its arcs, and on its edges as if it were symmetric.

Both are guided by sums of costs that may be only near the true ones. `Arcs` checks and measures
each tour before the front sees it.
"""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from moarchive._core.search.kernels import Front, Meter
from moarchive._core.validation import Floats
from moarchive.problems.tsp._clusters import Tours
from moarchive.problems.tsp._cost_ranges import CostRanges
from moarchive.problems.tsp._route import Circuit
from moarchive.problems.tsp._searches import GENETIC_CANDIDATES, TourSearches
from moarchive.problems.tsp.directed import _kernels
from moarchive.problems.tsp.directed._costs import fixed_edges, has_gaps, partners_of

if TYPE_CHECKING:
    from typing_extensions import Self

Mask: TypeAlias = NDArray[np.bool_]

COVER_STEPS = 30  # for each city, of the walk that looks for a feasible tour
REPAIR_PATIENCE = 10  # kicks for each city that remove no breach, after which a repair gives up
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
        vars(searches).pop("_free_graph", None)
        return searches

    def count_breaches(self, cycle: Tours) -> int:
        return int(self.arcs.orient(cycle[None])[1][0])

    def is_feasible(self, cycle: Tours) -> bool:
        return not self.count_breaches(cycle)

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
        """A search that ends with breaches is repaired, and then made again."""
        tour = super()._chain(front, meter, graph, start, kicks, seed, depth)
        if (self.both_ways and not self._circuit.is_symmetric) or self.is_feasible(tour):
            return tour
        tour = self._repair(front, meter, tour, seed)
        if not self.is_feasible(tour):
            return tour
        return super()._chain(front, meter, graph, tour, kicks, seed, depth)

    def _repair(self, front: Front, meter: Meter, tour: Tours, seed: int) -> Tours:
        """Kick the tour at its breaches, with all costs 0 so that these are free to wander."""
        search = self.kernel(self.kernels.LinKernighan, front, meter)
        fewest, idle, rng = self.count_breaches(tour), 0, np.random.default_rng(seed)
        while fewest and idle < REPAIR_PATIENCE * self._n and not meter.stopped:
            kicks = max(self._n // 8, idle // 4, 1)
            tour = search.optimise(self._free_graph, tour, kicks, int(rng.integers(2**63)))
            breaches = self.count_breaches(tour)
            fewest, idle = (breaches, 0) if breaches < fewest else (fewest, idle + kicks)
        return tour

    @cached_property
    def _free_graph(self) -> Any:
        return self.graph(np.zeros(len(self.scales)), GENETIC_CANDIDATES)


class ArcSearches(CircuitSearches):
    """The kernels for directed tours, on the reduced costs of the assignment relaxation."""

    kernels: ClassVar[Any] = _kernels
    both_ways = False
    shallow = 6
    reorders_clusters = False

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
        """With no start, a deep search begins from the relaxation's cycles, patched together."""
        if start is None and depth > self.shallow:
            start = self.kernel(_kernels.CycleCover, front, meter).find_tour(graph, 0, seed)
        return super()._chain(front, meter, graph, start, kicks, seed, depth)

    def wander(self, front: Front, meter: Meter, tours: Tours, count: int, seed: int) -> Tours:
        """So many tours that a few kicks to these lead to, whatever they cost."""
        search, rng = self.kernel(_kernels.LinKernighan, front, meter), np.random.default_rng(seed)
        pairs = zip(rng.choice(tours, count), rng.integers(2**63, size=count).tolist(), strict=True)
        found = [search.optimise(self._free_graph, tour, 1 + own % 8, own) for tour, own in pairs]
        return np.array(found, np.int16).reshape(count, self._n)

    def _repair(self, front: Front, meter: Meter, tour: Tours, seed: int) -> Tours:
        """Kicks need short detours, which a random graph lacks. A walk over covers does not."""
        tour = super()._repair(front, meter, tour, seed)
        if self.is_feasible(tour) or meter.stopped:
            return tour
        cover = self.kernel(_kernels.CycleCover, front, meter)
        found = cover.find_tour(self._free_graph, COVER_STEPS * self._n, seed)
        return tour if found is None else min(tour, found, key=self.count_breaches)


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
