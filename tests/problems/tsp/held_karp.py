"""The exact front of a small route by dynamic programming, written without the package's model."""

from collections import defaultdict

import numpy as np

from moarchive.indicators import nondominated


def exact_front(costs, aggregate, *, closed=True, start=None, end=None, fixed=()):
    """The sorted points, from costs of shape (n_obj, n, n). Fixed pairs must not hold the start.

    A state is a set of cities and the last of them. It keeps the non-dominated values of its
    paths, and so the best sums under every threshold.
    """
    n, is_max = costs.shape[1], np.equal(aggregate, "max")
    legs, roads = costs.transpose(1, 2, 0), np.isfinite(costs).all(axis=0)
    is_symmetric = np.array_equal(costs, costs.transpose(0, 2, 1))

    def extended(values, a, b):
        return np.where(is_max, np.maximum(values, legs[a, b]), values + legs[a, b])

    def may_follow(visited, last, city):
        if is_symmetric:
            partners = {a + b - city for a, b in fixed if city in (a, b)}
            return partners & visited <= {last}
        return all(a == last for a, b in fixed if b == city)

    firsts = [start or 0] if closed or start is not None else range(n)
    nothing = np.where(is_max, -np.inf, 0)[None]
    states = {(frozenset([i]), i): nothing for i in firsts if may_follow(set(), None, i)}
    for _ in range(n - 1):
        reached = defaultdict(list)
        for (visited, last), values in states.items():
            for city in range(n):
                if city not in visited and roads[last, city] and may_follow(visited, last, city):
                    reached[visited | {city}, city].append(extended(values, last, city))
        states = {state: _front(blocks) for state, blocks in reached.items()}
    ends = {last: values for (_, last), values in states.items() if end in (None, last)}
    if closed:
        ends = {i: extended(ends[i], i, firsts[0]) for i in ends if roads[i, firsts[0]]}
    return sorted(_front(list(ends.values())).tolist())


def _front(blocks):
    points = np.concatenate(blocks)
    return points[nondominated(points)]
