"""The searches on circuits that are too large to enumerate."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import moarchive as mo
from moarchive._core.search.kernels import Front, Meter
from moarchive._core.trees.factory import make_tree
from moarchive.problems import TSP
from moarchive.problems.tsp.directed._kernels import Assignment, Graph
from tests.brute_force import rows
from tests.problems.tsp.routes import FORMS, check_routes, instance


def one_way(n, n_obj=1, seed=1):
    return np.random.default_rng(seed).integers(1000, size=(n_obj, n, n)).astype(float)


def distances(n, seed=1):
    return TSP.generate("euclidean", n=n, n_obj=1, seed=seed).costs[0]


def empty_front(problem):
    return Front(make_tree(problem.n_obj), np.int16, problem.n_cities)


@pytest.mark.parametrize("top", [3, 1000])
def test_reduced_costs_are_lengths_less_the_assignment_bound(top):
    costs, allowed = one_way(30)[0] % top, ~np.eye(30, dtype=bool)
    weight, mask = np.array([2.0**-28]), allowed.view(np.uint8)
    graph = Graph(costs[:, :, None], weight, np.zeros(1), 8, 0.0, 0, mask, None, -1)
    Assignment(graph).reduce_costs()
    bound = costs[linear_sum_assignment(np.where(allowed, costs, np.inf))].sum()
    for seed in range(5):
        tour = np.random.default_rng(seed).permutation(30).astype(np.int16)
        assert graph.length(tour) == costs[tour, np.roll(tour, -1)].sum() - bound


@pytest.mark.parametrize("form", FORMS[::5], ids=str)
def test_the_default_returns_routes_with_their_exact_points(form):
    arguments = instance(form, 25, seed=1, real=True)
    problem = TSP(**arguments)
    result = mo.solve(problem, evaluations=300_000, seed=1, threads=2)
    assert len(result) > 1
    check_routes(result, problem, arguments)


@pytest.mark.parametrize(
    ("name", "optimum", "iterations"), [("ft53", 6905, 2), ("ftv170", 2755, 2), ("rbg323", 1326, 1)]
)
def test_reaches_the_published_optimum(data, name, optimum, iterations):
    problem = TSP.from_files(data / f"atsp/{name}.atsp")
    assert mo.solve(problem, iterations=iterations, seed=1).points[0, 0] == optimum


def test_slight_asymmetry_keeps_the_front_of_the_symmetric_problem():
    symmetric = TSP.generate("euclidean", n=30, seed=1)
    wanted = set(rows(mo.solve(symmetric, seed=1).points))
    perturbed = TSP(1000 * symmetric.costs + one_way(30, 2) % 10)
    found = symmetric.evaluate(mo.solve(perturbed, iterations=10, seed=1).solutions)
    assert len(wanted & set(rows(found))) >= 0.97 * len(wanted)


def test_a_path_between_the_ends_of_an_optimal_edge_is_the_rest_of_the_tour():
    costs = distances(150)
    closed = mo.solve(TSP(costs), iterations=3, seed=1)
    start, end = closed.solutions[0, [0, -1]].tolist()
    path = mo.solve(TSP(costs, closed=False, start=start, end=end), iterations=3, seed=1)
    assert path.points[0, 0] == closed.points[0, 0] - costs[end, start]


def test_what_it_costs_to_enter_or_leave_a_city_changes_no_optimum():
    costs, (entering, leaving) = one_way(40)[0], 50 * one_way(40, seed=2)[0, :2]
    plain, hilly = (
        mo.solve(TSP(each), iterations=3, seed=1).points[0, 0]
        for each in (costs, costs + entering + leaving[:, None])
    )
    assert hilly == plain + entering.sum() + leaving.sum()


@pytest.mark.parametrize(("unit", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e12), (1, -1e12)])
def test_units_and_offsets_change_no_optimum(unit, offset):
    costs = one_way(30)[0]
    costs[one_way(30, seed=2)[0] < 300] = np.inf
    plain = TSP(costs, closed=False)
    result = mo.solve(TSP(costs * unit + offset, closed=False), iterations=3, seed=1)
    assert plain.evaluate(result.solutions) == mo.solve(plain, iterations=3, seed=1).points


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("kind", ["streets", "random"])
def test_finds_a_planted_tour_in_a_sparse_graph(kind, symmetric):
    n, rng = 300, np.random.default_rng(1)
    costs, allowed = distances(n), np.zeros((n, n), bool)
    if kind == "streets":
        allowed[np.arange(n)[:, None], np.argsort(costs, axis=1, kind="stable")[:, 1:4]] = True
        allowed = (allowed | allowed.T) & (rng.random((n, n)) < 0.8)
        noise = rng.uniform(0.5, 1.5, (n, n))
        planted = mo.solve(TSP(costs * (noise + noise.T)), "lin-kernighan", iterations=1, seed=1)
        tour = planted.solutions[0]
    else:
        allowed[np.arange(n), rng.integers(n, size=n)], tour = True, rng.permutation(n)
    allowed[tour, np.roll(tour, -1)] = True
    problem = TSP(np.where(allowed | allowed.T if symmetric else allowed, costs, np.inf))
    result = mo.solve(problem, iterations=1, seed=1)
    assert problem.evaluate(result.solutions)[0] <= 1.02 * problem.evaluate([tour])[0]


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_dear_route_comes_before_a_cheap_one_with_a_breach(symmetric):
    n, ring = 40, np.arange(40)
    costs = np.full((n, n), np.inf)
    costs[ring, (ring + 1) % n] = 1e9
    costs[ring[:-2:2], ring[2::2]] = 1  # these would leave out every other city
    problem = TSP(np.minimum(costs, costs.T) if symmetric else costs)
    assert mo.solve(problem, iterations=1, seed=1).points.tolist() == [[n * 1e9]]


@pytest.mark.parametrize("costs", [one_way(40)[0], distances(40)], ids=["one-way", "symmetric"])
def test_a_space_within_a_mask_uses_no_other_arc(costs):
    problem = TSP(costs, closed=False)
    mask = one_way(41, seed=3)[0] < 500
    mask &= mask.T
    front = empty_front(problem)
    space = problem._search_space().within(mask)
    space.optimise(front, Meter(), weights=np.ones(1), seed=1)
    (cycle,) = problem._circuit.cycles(front.solutions(front.members()))
    assert mask[cycle, np.roll(cycle, -1)].all()


def test_learned_moves_combine_the_differences_between_tours():
    costs = one_way(12)[0]
    problem = TSP([costs, 1000 - costs])  # no tour dominates another
    shifted, reversal = [0, 3, 4, 1, 2, 5], [6, 10, 9, 8, 7, 11]
    tours = np.array([range(12), [*shifted, *range(6, 12)], [*range(6), *reversal]], np.int16)
    front = empty_front(problem)
    for seed in range(3):
        problem._search_space().learn_moves(front, Meter(), tours, np.ones(2), 10, 0, seed)
    assert [*shifted, *reversal] in front.solutions(front.members()).tolist()


def test_children_are_feasible_and_better_than_their_parents():
    costs = one_way(60)
    costs[one_way(60, seed=2) < 700] = np.inf
    problem = TSP(costs)
    space, front = problem._search_space(), empty_front(problem)
    parents = space.descents(front, Meter(), np.ones(1), 20, 1)
    children, changes = space.evolve(front, Meter(), parents.copy(), np.ones((20, 1)), 1)
    gains = (problem.evaluate(parents) - problem.evaluate(children))[:, 0]
    assert changes > 0
    assert np.array_equal(gains > 0, (parents != children).any(axis=1))


@pytest.mark.parametrize("optimiser", [None, "a-nmcs"])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("kind", ["zero", "tied", "tiny", "outliers", "nearly symmetric"])
def test_extreme_costs_are_reported_exactly(kind, closed, optimiser):
    plain = one_way(14, 3)
    costs = {
        "zero": np.where(plain[0] < 100, np.inf, 0 * plain),
        "tied": plain % 2,
        "tiny": plain * 5e-324,
        "outliers": np.select([plain < 30, plain > 900], [-1e300, 1e300], plain / 7),
        "nearly symmetric": 1e300 * (plain + plain.swapaxes(1, 2) + plain / 1e6),
    }[kind]
    problem = TSP(costs, closed=closed)
    result = mo.solve(problem, mo.algorithms.Weave(optimiser=optimiser), evaluations=10**5, seed=1)
    assert len(result) > 0
    assert np.array_equal(problem.evaluate(result.solutions), result.points)
