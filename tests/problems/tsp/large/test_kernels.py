"""The compiled pieces, each against its definition."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from moarchive._core.search.kernels import Meter
from moarchive.problems.tsp.large._kernels import (
    ChainedLinKernighan,
    Fragments,
    LegCosts,
    NeighbourTree,
    Norm,
)

PLANE = {"axes": 2, "norm": Norm.EUCLIDEAN, "rounding": 0, "weight": 1, "threshold": math.inf}


def edges(cycle):
    return set(map(frozenset, zip(cycle.tolist(), np.roll(cycle, -1).tolist(), strict=True)))


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(1, 120), st.integers(2, 4), st.sampled_from([2, 9, 999]))
def test_neighbours_are_the_nearest_and_the_nearest_in_each_quadrant(seed, n, axes, side):
    points = np.random.default_rng(seed).integers(side, size=(n, axes)).astype(float)
    tree = NeighbourTree(points)
    assert sorted(tree.order) == list(range(n))
    points = points[tree.order]
    east, north = np.argsort(-np.ptp(points, axis=0), kind="stable")[:2]
    for own, row in enumerate(tree.neighbours(5, quadrants=True)):
        found, gaps = row[row >= 0], points - points[own]
        squares, x, y = np.square(gaps).sum(axis=1), gaps[:, east], gaps[:, north]
        assert len({own, *found}) == len(found) + 1
        assert squares[found[:5]].tolist() == sorted(np.delete(squares, own))[:5]
        for _ in range(4):
            if (inside := (x > 0) & (y >= 0)).any():
                assert squares[found[inside[found]]].min() == squares[inside].min()
            x, y = y, -x


def test_a_leg_costs_the_weighted_sum_of_its_distances():
    points = np.array([[0, 0, 0, 0, 0, 0], [3, 4, 1.2, 1.4, 2, 7.0]])
    terms = [
        PLANE | {"weight": 100},
        PLANE | {"norm": Norm.MANHATTAN, "rounding": 0.5, "weight": 10},
        PLANE | {"norm": Norm.MAXIMUM},
    ]
    tails, heads = np.array([[0, 0, 2], [1, 2, 1]], np.int32)
    assert LegCosts(points, terms).between(tails, heads).tolist() == [537, 0, 0]


def test_fragments_refuse_a_third_edge_and_a_cycle():
    fragments = Fragments(5)
    fragments.join(*np.array([(0, 1), (1, 2), (1, 3), (2, 0), (4, 2)], np.int32).T)
    assert (fragments.count, fragments.ends().tolist()) == (2, [0, 3, 4])
    assert fragments.chained(np.array([1, 4, 3, 2, 0], np.int32)).tolist() == [4, 2, 1, 0, 3]


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(3, 300), st.booleans(), st.sampled_from([3, 1000]))
def test_a_search_keeps_cities_ends_and_fixed_edges_and_never_loses(seed, n, is_path, side):
    rng = np.random.default_rng(seed)
    points = rng.integers(side, size=(n + is_path, 2)).astype(float)
    tree = NeighbourTree(points)
    costs, near = LegCosts(points[tree.order], [PLANE]), tree.neighbours(5, quadrants=True)
    cities = rng.permutation(len(points)).astype(np.int32)[:n]
    pairs = np.column_stack([cities[:-1], cities[1:]])[rng.random(n - 1) < 0.1]
    fixed = Fragments(len(points))
    fixed.join(*pairs.T)
    search = ChainedLinKernighan(costs, near, costs.sort(near), fixed.links, cities, Meter())

    least = costs.between(cities, np.roll(cities, -1)).sum()
    for turn in range(6):
        search.kick(rng.choice(cities, 5), turn) if turn % 3 else search.descend(cities)
        found = search.solution()
        assert sorted(found) == sorted(cities)
        assert edges(found) >= set(map(frozenset, pairs.tolist()))
        assert found[0] == cities[0]
        assert not is_path or found[-1] == cities[-1]
        length = costs.between(found, np.roll(found, -1)).sum()
        assert length <= least * (1 + 1e-12)
        least = length


def test_a_descent_untangles_a_circle():
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    tree = NeighbourTree(points)
    costs, near = LegCosts(points[tree.order], [PLANE]), tree.neighbours(5, quadrants=True)
    cities = np.random.default_rng(1).permutation(500).astype(np.int32)
    search = ChainedLinKernighan(
        costs, near, costs.sort(near), Fragments(500).links, cities, Meter()
    )
    search.descend(cities)
    search.kick(cities, 1)
    assert edges(tree.order[search.solution()]) == edges(np.arange(500))


def test_a_search_needs_three_cities():
    near, cities = np.array([[1], [0]], np.int32), np.arange(2, dtype=np.int32)
    costs = LegCosts(np.eye(2), [PLANE])
    with pytest.raises(ValueError, match="three cities"):
        ChainedLinKernighan(costs, near, costs.sort(near), Fragments(2).links, cities, Meter())
