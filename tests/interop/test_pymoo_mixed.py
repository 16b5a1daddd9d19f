"""pymoo problems with integer, binary or mixed variables."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

pytest.importorskip("pymoo")

from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.core.mixed import MixedVariableSampling
from pymoo.core.problem import Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.problems.single.flowshop_scheduling import create_random_flowshop_problem
from pymoo.problems.single.traveling_salesman import create_random_tsp_problem

import moarchive as mo
from moarchive.interop import from_pymoo
from moarchive.study import Study

both_ways = pytest.mark.parametrize("elementwise", [False, True])


class Counts(Problem):
    """Three counts that sum to 2, of which the first is at most the second."""

    def __init__(self, **options):
        sizes = {"n_var": 3, "n_obj": 2, "n_ieq_constr": 1, "n_eq_constr": 1}
        super().__init__(**{"xl": -1, "xu": 2, "vtype": int, **sizes, **options})

    def _evaluate(self, solutions, out):
        assert solutions.dtype == self.vtype
        a, b, c = solutions.T.astype(int)
        out["F"], out["G"], out["H"] = [a + 2 * c, b - a], a - b, a + b + c - 2


class Mixed(Problem):
    """Its variables have the names of an output and of a method's first parameter, and a number."""

    def __init__(self, **options):
        variables = {"f1": Real(bounds=(0, 1)), "self": Integer(bounds=(1, 3)), 7: Binary()}
        variables["shape"] = Choice(options=[None, (1, 2), (3, 4)])
        super().__init__(vars=variables, n_obj=2, **options)

    def _evaluate(self, solutions, out):
        designs = [solutions] if self.elementwise else solutions
        points = [[x["f1"] + x["self"] + ~x[7], (x["shape"] != (3, 4)) - x["f1"]] for x in designs]
        out["F"] = np.array(points[0] if self.elementwise else points)


@both_ways
@pytest.mark.parametrize(("vtype", "values"), [(int, range(-1, 3)), (bool, (False, True))])
def test_a_small_problem_is_solved_exactly(elementwise, vtype, values):
    problem = Counts(vtype=vtype, elementwise=elementwise)
    points, g, h = problem.evaluate(np.array(list(product(values, repeat=3))))
    points = points[(g[:, 0] <= 0) & (h[:, 0] == 0)]
    result = mo.solve(problem, seed=1)
    assert sorted(result.points.tolist()) == sorted(
        points[mo.indicators.nondominated(points)].tolist()
    )
    assert result.evaluations == len(values) ** 3
    solutions = np.array([list(design.values()) for design in result.solutions])
    assert np.array_equal(problem.evaluate(solutions)[0], result.points)


@both_ways
def test_mixed_variables_keep_their_names_and_values(elementwise):
    result = mo.solve(Mixed(elementwise=elementwise), "nsga2", evaluations=600, seed=1)
    assert result.objectives == ("f1_", "f2_")
    best = {"f1": pytest.approx(0, abs=0.05), "self": 1, "7": True, "shape": (3, 4)}
    assert result.solutions[result.points[:, 0].argmin()] | {"shape": (3, 4)} == best
    assert result.solutions[result.points[:, 1].argmin()]["shape"] == (3, 4)


@both_ways
def test_pymoo_gets_the_types_of_its_own_sampling(elementwise):
    problem, seen = Mixed(elementwise=elementwise), []
    problem.vars["shape"] = Choice(options=np.array([None, "a"]))
    problem.callback = lambda solutions, out: seen.append(solutions)
    from_pymoo(problem).evaluate([{"f1": 0.5, "self": 2, "7": True, "shape": "a"}])
    theirs = MixedVariableSampling().do(problem, 1).get("X")
    theirs[0]["shape"] = "a"
    assert (seen[0].dtype, seen[0].shape) == (theirs.dtype, theirs.shape)
    assert [(k, type(v)) for k, v in seen[0][0].items()] == [
        (k, type(v)) for k, v in theirs[0].items()
    ]


def test_the_tolerance_of_an_equality_outlasts_a_copy():
    ours = from_pymoo(Counts(), equality_tolerance=1)
    stored = pickle.dumps(ours)
    assert b"_pymoo" not in stored.replace(b"from_pymoo", b"").replace(b"test_pymoo", b"")
    for twin in (ours, copy.copy(ours), pickle.loads(stored)):
        sums = {sum(design.values()) for design in mo.solve(twin, seed=1).solutions}
        assert min(sums) == 1


def test_ask_tell_a_wrapper_and_a_study(tmp_path):
    problem, optimiser = Counts(), mo.AskTell(Counts(), seed=1)
    designs = optimiser.ask(5)
    points, g, h = problem.evaluate(np.array([list(design.values()) for design in designs]))
    assert np.array_equal(from_pymoo(problem).evaluate(designs), points)
    optimiser.tell(np.hstack([points, g, h]), solutions=designs)
    assert optimiser.evaluations == 5
    assert from_pymoo(ConstraintsAsObjective(problem)).n_obj == 3
    study = Study({"counts": Counts()}, ["nsga2"], seeds=1, evaluations=100)
    with ThreadPoolExecutor(1) as executor:
        (record,) = study.run(tmp_path, executor=executor)
    assert np.array_equal(record.result.points, mo.solve(Counts(), seed=1).points)


def test_only_a_small_budget_is_spent_on_models():
    assert mo.solve(Counts(), seed=1).algorithm == "sms-emoa"
    ours = mo.problems.Function(lambda x: (x, -x), {"x": mo.problems.Real(0, 1)}, ["a", "b"])
    assert mo.solve(Mixed(), evaluations=5).algorithm == mo.solve(ours, evaluations=5).algorithm


@pytest.mark.parametrize(
    ("problem", "error", "message"),
    [
        (Counts(vtype=str), TypeError, "its vtype is str"),
        (Counts(xu=None), ValueError, "its xu does not"),
        (Counts(xu=np.inf), ValueError, "'x1' .* must be finite"),
        (Counts(xl=0.2, xu=0.8), ValueError, "'x1' .* low must be at most high"),
        (Problem(vars={"n": Integer()}), ValueError, "'n' .* must be finite"),
        (Problem(vars={"c": Choice(options=[])}), ValueError, "'c' .* at least one value"),
        (create_random_tsp_problem(5), TypeError, "are permutations"),
        (create_random_flowshop_problem(3, 4), TypeError, "are permutations"),
    ],
)
def test_problems_that_we_cannot_solve(problem, error, message):
    with pytest.raises(error, match=message):
        from_pymoo(problem)
