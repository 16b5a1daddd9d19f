"""The search for short routes under one weighted sum of the objectives."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from moarchive._core.search.kernels import Meter
from moarchive._core.validation import Floats
from moarchive.problems.tsp._route import Nodes
from moarchive.problems.tsp.large._kernels import (
    ChainedLinKernighan,
    Fragments,
    LegCosts,
    NeighbourTree,
)
from moarchive.problems.tsp.large._routes import Cities, CoordinateRoutes

NEAREST = 6  # neighbours of a city, besides those in its quadrants
NEAREST_ENDS = 5  # that the greedy construction looks at from the end of a path
NEAREST_EXITS = 10
EXIT_RATIO = 3  # of a leg that leaves a cluster, to the farthest of the nearest neighbours
KICKS_PER_LONG_LEG = 100


class WeightedSum:
    """Each objective is divided by its `expected` value, and multiplied by its share.

    For an objective that is a maximum, the legs are summed too, and those longer than expected
    are penalised. With no expected values, a single objective must have the whole share.

    The cities are numbered anew, so that neighbours are close in memory. Cycles are in these
    numbers, and rows in the user's. Once `prepare` has run, threads may share the object.
    """

    def __init__(self, routes: CoordinateRoutes, shares: Floats, expected: Floats | None) -> None:
        self._routes = routes
        self._thresholds: dict[int, float] = {}
        points, terms = [], []
        for k in np.flatnonzero(shares).tolist():
            geometry, weight = routes.geometries[k], 1.0
            if expected is not None:
                weight = shares[k] * (geometry.unit / expected[k])
                if routes.is_max[k]:
                    weight, self._thresholds[k] = weight / routes.n_cities, float(expected[k])
            points.append(geometry.points)
            terms.append(geometry.term(weight, self._thresholds.get(k, math.inf)))
        weights = np.repeat([term["weight"] for term in terms], [term["axes"] for term in terms])
        joined = np.hstack(points)
        self._tree = NeighbourTree(joined * (weights / weights.max()))
        joined = joined[self._tree.order]
        self._costs = LegCosts(joined, terms)
        self._scaled = joined * (weights / weights.max())

        depot = np.arange(routes.n_cities, routes.n_nodes, dtype=np.int32)
        self._old_numbers = np.concatenate([self._tree.order, depot])
        self._new_numbers = np.empty_like(self._old_numbers)
        self._new_numbers[self._old_numbers] = np.arange(routes.n_nodes)
        self._fixed = self._new_numbers[routes.fixed]

    def prepare(self) -> None:
        """List each city's candidates for its neighbours in a tour."""
        routes = self._routes
        near = self._tree.neighbours(NEAREST, quadrants=True)
        if routes.has_free_end:  # any city may become that end
            near = np.column_stack([near, np.full(len(near), routes.n_cities, np.int32)])
        if routes.n_nodes > routes.n_cities:
            near = np.vstack([near, np.full_like(near[0], -1)])
        self._neighbours, self._neighbour_costs = near, self._costs.sort(near)

    def cycle(self, row: Nodes) -> Cities:
        return self._new_numbers[self._routes.cycle(row)]

    def row(self, cycle: Cities) -> Cities:
        return self._routes.row(self._old_numbers[cycle])

    def cost(self, cycle: Cities) -> float:
        return float(self._costs.between(cycle, np.roll(cycle, -1)).cumsum()[-1])

    def row_along_tree(self) -> Cities:
        """A rough route that needs no `prepare`."""
        return self._routes.through(self._tree.order)

    def greedy_cycle(self) -> Cities:
        """Join paths by the cheapest edges between near ends, in rounds, until there is one."""
        n, fragments = self._routes.n_cities, Fragments(self._routes.n_nodes)
        fragments.join(*self._fixed.T)
        ends, near = np.arange(n, dtype=np.int32), self._neighbours[:n, : NEAREST_ENDS + 1]
        is_depot_apart = self._routes.n_nodes > n and fragments.links[n, 0] < 0
        while fragments.count > 1 + is_depot_apart:
            is_edge = (near >= 0) & (near < len(ends))
            tails, heads = ends[is_edge.nonzero()[0]], ends[near[is_edge]]
            order = np.argsort(self._costs.between(tails, heads), kind="stable")
            fragments.join(tails[order], heads[order])
            ends = fragments.ends()
            ends = ends[ends < n]
            if len(ends):
                tree = NeighbourTree(self._scaled[ends])
                ends, near = ends[tree.order], tree.neighbours(NEAREST_ENDS, quadrants=False)
        return fragments.chained(fragments.ends())

    def improved(
        self, cities: Cities, meter: Meter, *, descend: bool, kicks: float, seed: int
    ) -> Cities:
        """A cycle, or a path within one, after a descent and so many kicks for each city."""
        if len(cities) < 3:
            return cities
        exits = self._cluster_exits(cities)
        near, near_costs = self._neighbours_with(exits)
        search = ChainedLinKernighan(self._costs, near, near_costs, self._partners, cities, meter)
        search.descend(exits)
        if descend:
            search.descend(np.sort(cities))
        if kicks:
            sites = self._sites(search.solution(), kicks, np.random.default_rng(seed))
            search.kick(sites, seed)
        return search.solution()

    def _cluster_exits(self, cities: Cities) -> Cities:
        """The cities with a leg that goes far beyond their nearest neighbours."""
        legs = self._costs.between(cities, np.roll(cities, -1))
        reach = EXIT_RATIO * self._neighbour_costs[cities, NEAREST - 1]
        return cities.compress(np.maximum(legs, np.roll(legs, 1)) > reach)

    def _neighbours_with(self, exits: Cities) -> tuple[Cities, Floats]:
        """The candidates and their costs, where each exit also has the nearest other exits.

        Only an exchange of several legs between clusters changes the order in which those are
        visited, and a cluster's exits are seldom the cities that lie nearest to the next one.
        """
        if len(exits) < 4:
            return self._neighbours, self._neighbour_costs
        tree = NeighbourTree(self._scaled[exits])
        exits, found = exits[tree.order], tree.neighbours(NEAREST_EXITS, quadrants=True)
        near = np.pad(self._neighbours, [(0, 0), (0, found.shape[1])], constant_values=-1)
        near[exits, -found.shape[1] :] = np.where(found < 0, -1, exits[found])
        return near, self._costs.sort(near)

    @cached_property
    def _partners(self) -> Cities:
        """Each city's partners in fixed edges. Those that make a whole cycle leave no choice."""
        fragments = Fragments(self._routes.n_nodes)
        fragments.join(*self._fixed.T)
        return fragments.links

    def _sites(self, cities: Cities, kicks: float, rng: np.random.Generator) -> Cities:
        """Where to kick: at legs beyond a threshold, then in a sweep that keeps to the cache."""
        count = math.ceil(kicks * len(cities))
        sweep = np.sort(cities[rng.integers(len(cities), size=count)])
        if not self._thresholds:
            return sweep
        legs = np.column_stack([cities, np.roll(cities, -1)])
        legs = legs[(legs < self._routes.n_cities).all(axis=1)]
        tails, heads = self._old_numbers[legs.T]
        is_long = np.zeros(len(legs), bool)
        for k, threshold in self._thresholds.items():
            is_long |= self._routes.distances[k].between(tails, heads) > threshold
        ends = legs[is_long].ravel()
        return np.concatenate([np.resize(ends, min(KICKS_PER_LONG_LEG * len(ends), count)), sweep])
