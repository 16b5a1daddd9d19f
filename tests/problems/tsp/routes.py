"""Random routing problems in every form, and their fronts by enumeration in plain Python."""

import itertools
import math
from typing import NamedTuple

import numpy as np


class Form(NamedTuple):
    directed: bool
    ends: str
    forbids: bool
    fixes: bool
    has_max: bool

    def __str__(self):
        return "-".join(
            [self.ends, *(name for name in self._fields if getattr(self, name) is True)]
        )


ENDS = ("closed", "closed_start", "open", "open_start", "open_end", "open_start_end")
LOCAL_SEARCHES = [
    "2piplsd",
    "2ppls",
    "anytime-pls",
    "dmols",
    "ipls",
    "momad",
    "pd-tpls",
    "pda",
    "pls",
    "pls-vnd",
]
BOTH = (False, True)
FORMS = [Form(*each) for each in itertools.product(BOTH, ENDS, BOTH, BOTH, BOTH)]


def instance(form, n, seed, n_obj=2, real=False):
    """The arguments of a `TSP` that has at least one route."""
    rng = np.random.default_rng(seed)
    costs = rng.uniform(-5, 20, (n_obj, n, n))
    costs = costs if real else 2 * (costs / 2).round()  # -1 would be warned of
    if not form.directed:
        costs = np.triu(costs, 1) + np.triu(costs, 1).transpose(0, 2, 1)
    route = rng.permutation(n).tolist()
    closed = form.ends.startswith("closed")
    legs = legs_of(route, closed)
    if form.forbids:
        forbidden = rng.random((n, n)) < 0.35
        forbidden[tuple(zip(*legs, strict=True))] = False
        costs[rng.integers(n_obj), forbidden if form.directed else forbidden & forbidden.T] = np.inf
    chosen = rng.permutation(len(legs))[: rng.integers(1, 4)] if form.fixes else []
    is_max = np.arange(n_obj) == (rng.integers(n_obj) if form.has_max else -1)
    return {
        "costs": costs,
        "closed": closed,
        "start": route[0] if "start" in form.ends else None,
        "end": route[-1] if "end" in form.ends else None,
        "fixed": [legs[i] for i in chosen],
        "aggregate": ["max" if each else "sum" for each in is_max],
        "maximize": (~is_max & (rng.random(n_obj) < 0.25)).tolist(),
    }


def legs_of(route, closed):
    return list(itertools.pairwise([*route, route[0]] if closed else route))


def valuer(costs, closed=True, start=None, end=None, fixed=(), aggregate=None, maximize=None):
    """A function that gives a route's objectives, or None if it breaks a constraint."""
    tables = np.asarray(costs).tolist()
    pairs = list(itertools.combinations(range(len(tables[0])), 2))
    symmetric = all(table[a][b] == table[b][a] for table in tables for a, b in pairs)
    totals = [max if kind == "max" else math.fsum for kind in aggregate or ["sum"] * len(tables)]

    def value(route):
        if start not in (None, route[0]) or end not in (None, route[-1]):
            return None
        legs = legs_of(route, closed)
        if not all((a, b) in legs or (symmetric and (b, a) in legs) for a, b in fixed):
            return None
        point = tuple(
            total([table[a][b] for a, b in legs])
            for total, table in zip(totals, tables, strict=True)
        )
        return None if math.inf in point else point

    return value


def exact_front(arguments):
    """The distinct non-dominated points, in lexicographic order."""
    n_obj, n = np.shape(arguments["costs"])[:2]
    first = arguments.get("start")
    if first is None and arguments.get("closed", True):
        first = 0
    head = () if first is None else (first,)
    routes = (head + rest for rest in itertools.permutations(set(range(n)) - set(head)))
    signs = [-1 if each else 1 for each in arguments.get("maximize", [False] * n_obj)]

    def signed(point):
        return tuple(sign * value for sign, value in zip(signs, point, strict=True))

    front = []
    for point in sorted(map(signed, set(map(valuer(**arguments), routes)) - {None})):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return sorted(map(signed, front))


def check_routes(result, problem, arguments):
    """Each solution is a route, and has its point."""
    value = valuer(**arguments)
    points = [value(route) for route in result.solutions.tolist()]
    assert None not in points
    assert np.allclose(np.reshape(points, result.points.shape), result.points, rtol=0, atol=1e-9)
    assert np.array_equal(problem.evaluate(result.solutions), result.points)
