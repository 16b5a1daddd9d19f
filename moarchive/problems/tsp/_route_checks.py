"""Errors for fixed edges that contradict the rest of a problem, and for rows that are no routes."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from moarchive._core.labels import Labels
from moarchive.problems.tsp._matrix import CostMatrix
from moarchive.problems.tsp._route import Circuit, Nodes
from moarchive.problems.tsp._route_options import Pair, Route
from moarchive.problems.tsp.large._routes import CoordinateRoutes

Routes = Circuit | CoordinateRoutes


def checked_fixed(route: Route, costs: CostMatrix | None, cities: Labels) -> Route:
    """The route with each fixed edge once, if these are parts of some order of the cities.

    Coordinates need no `costs`: theirs are symmetric and finite.
    """
    is_symmetric = costs is None or costs.is_symmetric
    if is_symmetric:
        once: dict[frozenset[int], Pair] = {}
        for pair in route.fixed:
            once.setdefault(frozenset(pair), pair)
        route = route._replace(fixed=tuple(once.values()))
    for a, b in route.fixed:
        if costs is not None and not np.isfinite(costs.values[a, b]).all():
            raise ValueError(f"the edge from {cities[a]} to {cities[b]} is fixed, but forbidden")
    (_check_edge_degrees if is_symmetric else _check_arc_degrees)(route, cities)
    _check_chains(route, cities)
    return route


def _check_edge_degrees(route: Route, cities: Labels) -> None:
    neighbours = defaultdict(list)
    for a, b in route.fixed:
        neighbours[a].append(cities[b])
        neighbours[b].append(cities[a])
    ends = {} if route.closed else {route.start: "start", route.end: "end"}
    for city, others in neighbours.items():
        if len(others) > (1 if city in ends else 2):
            room = f"the {ends[city]} has one neighbour" if city in ends else "a city has only two"
            raise ValueError(f"fixed edges join {cities[city]} to {_and(others)}, but {room}")


def _check_arc_degrees(route: Route, cities: Labels) -> None:
    heads: dict[int, int] = {}
    tails: dict[int, int] = {}
    for a, b in route.fixed:
        tail, head = cities[a], cities[b]
        if heads.setdefault(a, b) != b:
            raise ValueError(f"fixed edges lead from {tail} to both {cities[heads[a]]} and {head}")
        if tails.setdefault(b, a) != a:
            raise ValueError(f"fixed edges lead to {head} from both {cities[tails[b]]} and {tail}")
        if not route.closed and (b == route.start or a == route.end):
            cause = f"{head} is the start" if b == route.start else f"{tail} is the end"
            raise ValueError(f"the edge from {tail} to {head} is fixed, but {cause}")


def _check_chains(route: Route, cities: Labels) -> None:
    """Join the edges into chains, which must not close or link the ends before they hold all."""
    far_end: dict[int, int] = {}  # of the chain that ends at a city
    size: dict[int, int] = {}
    for a, b in route.fixed:
        first, last = far_end.get(a, a), far_end.get(b, b)
        if first == b:
            if route.closed and size[a] == len(cities):
                continue
            cause = (
                f"of only {size[a]} of the {len(cities)} cities" if route.closed else "in a path"
            )
            raise ValueError(
                f"the fixed edge from {cities[a]} to {cities[b]} closes a cycle {cause}"
            )
        far_end[first], far_end[last] = last, first
        size[first] = size[last] = size.get(a, 1) + size.get(b, 1)
        if {first, last} == {route.start, route.end} and size[first] < len(cities):
            share = f"only {size[first]} of the {len(cities)} cities"
            raise ValueError(f"fixed edges join the start to the end through {share}")


def _and(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"


def check_rows(rows: Nodes, circuit: Routes, route: Route, cities: Labels, name: str) -> None:
    """Refuse the first row that breaks a constraint. A closed tour may be written from any city."""
    if (wrong := circuit.violations(rows) > 0).any():
        i = int(wrong.argmax())
        raise ValueError(f"row {i} of {name} {_breach(rows[i].tolist(), circuit, route, cities)}")


def _breach(row: list[int], circuit: Routes, route: Route, cities: Labels) -> str:
    if not route.closed:
        for verb, wanted, city in (("starts", route.start, row[0]), ("ends", route.end, row[-1])):
            if wanted is not None and city != wanted:
                return f"{verb} at {cities[city]}, and not at {cities[wanted]}"
    legs = dict(zip(row, row[1:] + row[:1] if route.closed else row[1:], strict=False))
    for a, b in route.fixed:
        if legs.get(a) != b and not (circuit.is_symmetric and legs.get(b) == a):
            return f"lacks the fixed edge from {cities[a]} to {cities[b]}"
    assert isinstance(circuit, Circuit)
    a, b = next(leg for leg in legs.items() if not circuit.allowed[leg])
    return f"uses the forbidden edge from {cities[a]} to {cities[b]}"
