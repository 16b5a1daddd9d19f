"""The arguments that say what a route is, and what a problem gives back of them."""

import pickle

import numpy as np
import pytest

import moarchive as mo
from moarchive.problems import TSP
from moarchive.solving._fingerprint import fingerprint

NAMES = ["Depot", "Bakery", "Cafe", "Dairy", "Farm"]
ONE_WAY = np.arange(25.0).reshape(5, 5) * (1 - np.eye(5))
BOTH_WAYS = ONE_WAY + ONE_WAY.T


def without(costs, *arcs, value=np.inf):
    costs = costs.copy()
    for arc in arcs:
        costs[arc] = value
    return costs


def test_the_arguments_are_given_back():
    costs = [ONE_WAY, without(BOTH_WAYS, (1, 2)), without(-ONE_WAY, (3, 2), value=-np.inf)]
    problem = TSP(
        dict(zip(["km", "climb", "view"], costs, strict=True)),
        cities=NAMES,
        closed=False,
        start="Cafe",
        end=np.int64(0),
        fixed=[("Bakery", 3), (1, 3)],
        aggregate={"climb": "max"},
        maximize="view",
    )
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        assert (each.closed, each.start, each.end, each.fixed) == (False, 2, 0, ((1, 3),))
        assert each.aggregate == ("sum", "max", "sum")
        assert np.array_equal(each.costs, costs)
        assert each.evaluate([[2, 1, 3, 4, 0]]).tolist() == [[58, 42, -58]]
    assert "closed=False, start='Cafe', end='Depot', fixed=<1 edge>" in repr(problem)
    with pytest.raises(AttributeError):
        problem.start = 1


def test_a_large_difference_of_one_is_not_rounding():
    costs = BOTH_WAYS * 10**13 + np.tri(5, k=-1)
    assert np.array_equal(TSP(costs).costs[0], costs)


def test_asymmetry_is_seen_in_any_tile_and_keeps_all_the_costs_as_given():
    costs = np.full((300, 300), 0.3) * (1 - np.eye(300))
    costs[0, 1], costs[290, 5] = 0.1 + 0.2, 7
    assert np.array_equal(TSP(costs).costs[0], costs)


def test_what_is_left_out_is_forbidden():
    expected = without(ONE_WAY, (1, 2), (4, 0))
    gaps = np.isinf(expected)
    masked = np.ma.array(ONE_WAY.astype(int), mask=gaps)
    nones = np.where(gaps, None, ONE_WAY).tolist()
    for costs in (masked, masked[None], [masked], {"km": nones}, nones):
        assert np.array_equal(TSP(costs).costs, [expected])


@pytest.mark.parametrize(
    ("costs", "options", "message"),
    [
        (without(ONE_WAY, (1, 2), value=np.nan), {}, "inf for no road, .* Bakery .* Cafe is NaN"),
        (without(ONE_WAY, (1, 2), value=-np.inf), {}, "Cafe is -inf"),
        (ONE_WAY, {"start": "bakry"}, "start: no city is named 'bakry'; the closest: 'Bakery'"),
        (ONE_WAY, {"start": "3"}, "the cities are 'Depot', .*give an int"),
        (ONE_WAY, {"start": 5}, "from 0 to 4, not 5"),
        (ONE_WAY, {"start": -1}, "from 0 to 4, not -1"),
        (ONE_WAY, {"end": 1}, "give closed=False"),
        (ONE_WAY, {"closed": False, "start": 2, "end": "Cafe"}, "both city Cafe"),
        (ONE_WAY, {"fixed": [(1, 2, 3)]}, r"fixed\[0\] must be a pair"),
        (ONE_WAY, {"fixed": [(1, "Bakery")]}, "Bakery to itself"),
        (without(ONE_WAY, (1, 2)), {"fixed": [(1, 2)]}, "Bakery to Cafe is fixed, but forbidden"),
        (ONE_WAY, {"fixed": [(1, 2), (1, 3)]}, "from Bakery to both Cafe and Dairy"),
        (ONE_WAY, {"fixed": [(2, 1), (3, 1)]}, "to Bakery from both Cafe and Dairy"),
        (ONE_WAY, {"fixed": [(1, 2), (2, 1)]}, "cycle of only 2 of the 5"),
        (ONE_WAY, {"fixed": [(1, 0)], "closed": False, "start": 0}, "Depot is the start"),
        (ONE_WAY, {"fixed": [(0, 1)], "closed": False, "end": 0}, "Depot is the end"),
        (BOTH_WAYS, {"fixed": [(0, 1), (2, 0), (0, 3)]}, "Depot to Bakery, Cafe and Dairy"),
        (BOTH_WAYS, {"fixed": [(0, 1), (2, 1), (0, 2)]}, "cycle of only 3 of the 5"),
        (BOTH_WAYS, {"fixed": [(0, 1), (2, 0)], "closed": False, "end": 0}, "end has one"),
        (BOTH_WAYS, {"fixed": [(0, 1), (2, 1)], "closed": False, "start": 2, "end": 0}, "only 3"),
        (BOTH_WAYS, {"fixed": [(i, (i + 1) % 5) for i in range(5)], "closed": False}, "a path"),
        (ONE_WAY, {"aggregate": "mean"}, "one of sum, max"),
        (ONE_WAY, {"aggregate": ["sum", "max"]}, "2 entries, but there are 1"),
        (ONE_WAY, {"aggregate": {"km": "max"}}, "names 'km', but the objectives are 'f1'"),
        (ONE_WAY, {"aggregate": "max", "maximize": True}, "negate its costs"),
    ],
)
def test_bad_values(costs, options, message):
    with pytest.raises(ValueError, match=message):
        TSP(costs, cities=NAMES, **options)


@pytest.mark.parametrize(
    "options",
    [{"closed": "no"}, {"start": 1.0}, {"start": True}, {"fixed": (1, 2)}, {"fixed": ["01"]}],
)
def test_bad_types(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        TSP(ONE_WAY, **options)


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ([1, 0, 3, 4, 2], "starts at Bakery, and not at Depot"),
        ([0, 2, 1, 3, 4], "ends at Farm, and not at Cafe"),
        ([0, 1, 4, 3, 2], "lacks the fixed edge from Dairy to Farm"),
        ([0, 3, 4, 1, 2], "uses the forbidden edge from Bakery to Cafe"),
    ],
)
def test_a_breach_is_named(route, message):
    costs = without(ONE_WAY, (1, 2))
    problem = TSP(costs, cities=NAMES, closed=False, start=0, end=2, fixed=[(3, 4)])
    with pytest.raises(ValueError, match=f"row 1 of solutions {message}"):
        problem.evaluate([[0, 1, 3, 4, 2], route])
    with pytest.raises(ValueError, match=f"initial .* {message}"):
        mo.solve(problem, initial=[route])


def test_only_the_new_forms_need_the_new_pickle_format():
    state = TSP(BOTH_WAYS, aggregate=["sum"], fixed=[]).__getstate__()
    assert list(state) == ["version", "costs", "maximize", "cities", "objectives", "places"]
    assert state["version"] == 1
    options = [{"start": 0}, {"closed": False}, {"fixed": [(0, 1)]}, {"aggregate": "max"}]
    problems = [TSP(ONE_WAY), *(TSP(BOTH_WAYS, **each) for each in options)]
    assert {problem.__getstate__()["version"] for problem in problems} == {2}
    assert len(set(map(fingerprint, [TSP(BOTH_WAYS), *problems]))) == 6


@pytest.mark.parametrize("archive", [None, "epsilon", "bounded"])
@pytest.mark.parametrize("algorithm", ["weave", "nsga2"])
def test_start_only_rotates_a_symmetric_tour(archive, algorithm):
    costs = TSP.generate("euclidean", n=14, seed=1).costs
    makers = {
        "epsilon": lambda: mo.archives.EpsilonArchive(2, 0.001),
        "bounded": lambda: mo.archives.CrowdingArchive(2, 8),
    }
    plain, rotated = (
        mo.solve(problem, algorithm, iterations=2, seed=1, archive=archive and makers[archive]())
        for problem in (TSP(costs), TSP(costs, start=9))
    )
    assert (rotated.solutions[:, 0] == 9).all()
    assert np.array_equal(TSP(costs).evaluate(rotated.solutions), rotated.points)
    assert algorithm == "nsga2" or np.array_equal(rotated.points, plain.points)
