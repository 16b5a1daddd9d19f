"""Giving any order of the cities a route's ends and fixed edges, for the genetic algorithms."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moarchive._engine.encoding import Solutions
from moarchive.problems.tsp._route_options import Route

CITIES_A_BATCH = 2**18


class RouteRepair:
    """Moves each chain of fixed edges to where its first city stands, and the ends into place.

    Forbidden edges are left as they are, and count as violations.
    """

    def __init__(self, n: int, route: Route, *, is_symmetric: bool) -> None:
        self._start = (route.start or 0) if route.closed else None
        self._heads, self._tails = np.arange(n), np.arange(n)  # the ends of each city's chain
        self._offsets = np.zeros(n, np.intp)
        self._turns = np.zeros(n, bool)  # whether its chain may be travelled backwards
        self._shifts = np.zeros(n, np.intp)  # these put a chain before or after all the others
        for chain in _chains(route, is_symmetric):
            first, last = (not route.closed and end in chain for end in (route.start, route.end))
            if (first and chain[0] != route.start) or (last and chain[-1] != route.end):
                chain.reverse()
            self._heads[chain], self._tails[chain] = chain[0], chain[-1]
            self._offsets[chain] = range(len(chain))
            self._turns[chain] = is_symmetric and not (first or last)
            self._shifts[chain] = n * (last - first)

    def __call__(self, rows: Solutions, rng: np.random.Generator) -> Solutions:
        n = rows.shape[1]
        places = np.argsort(rows, axis=1)
        heads, tails = places[:, self._heads], places[:, self._tails]
        backwards = self._turns & (tails < heads)
        ranks = np.where(backwards, tails, heads) + self._shifts
        rows = np.argsort(2 * n * ranks + np.where(backwards, -self._offsets, self._offsets))
        if self._start is not None:
            rotate(rows, self._start)
        return rows.astype(np.int32)


def rotate(tours: Solutions, start: int) -> None:
    """Write each closed tour from `start` on, in place."""
    n = tours.shape[1]
    step = CITIES_A_BATCH // n + 1
    for first in range(0, len(tours), step):
        batch = tours[first : first + step]
        twice = sliding_window_view(np.hstack([batch, batch]), n, axis=1)
        batch[:] = twice[np.arange(len(batch)), (batch == start).argmax(axis=1)]


def _chains(route: Route, is_symmetric: bool) -> list[list[int]]:
    """The paths that the fixed edges form. A given end that has no such edge is one by itself."""
    onward: dict[int, list[int]] = defaultdict(list)
    for a, b in route.fixed:
        onward[a].append(b)
        onward[b] += [a] if is_symmetric else []
    heads = {b for _, b in route.fixed}
    inner = {city for city in onward if (len(onward[city]) > 1 if is_symmetric else city in heads)}
    ends = [city for city in (route.start, route.end) if city is not None]
    chains, seen = [], set()
    for city in sorted([*onward, *ends], key=inner.__contains__):  # a full cycle has no outer city
        chain: list[int] = []
        ahead = [city]
        while ahead := [each for each in ahead if each not in seen]:
            chain.append(ahead[0])
            seen.add(ahead[0])
            ahead = onward[ahead[0]]
        chains += [chain] if chain else []
    return chains
