import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

pytest.importorskip("pymoo")

from pymoo.algorithms.moo.dnsga2 import DNSGA2
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.mopso_cd import MOPSO_CD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.from_bounds import ConstraintsFromBounds
from pymoo.core.evaluator import Evaluator
from pymoo.core.individual import calc_cv
from pymoo.core.meta import Meta
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Integer, Real
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import moarchive as mo
from moarchive import archives
from moarchive.interop import PymooArchive, from_pymoo
from moarchive.study import Study


class Band(Problem):
    """Feasible where x is at least 0.2, and y is within 0.1 of 0.5."""

    def __init__(self, **options):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, n_eq_constr=1, xl=0, xu=1, **options)

    def _evaluate(self, solutions, out):
        x, y = solutions.T
        out["F"], out["G"], out["H"] = [x, 1 - x + y], 0.2 - x, (y - 0.5) / 1000


class Named(ElementwiseProblem):
    def __init__(self, second, n_obj=2):
        super().__init__(vars={"y": Real(bounds=(0, 1)), "x": second}, n_obj=n_obj)

    def _evaluate(self, solution, out):
        out["F"] = [solution["y"], solution["x"] - solution["y"]][: self.n_obj]


@pytest.mark.parametrize("elementwise", [False, True])
def test_solve_meets_both_kinds_of_constraint(elementwise):
    problem = Band(elementwise=elementwise)
    result = mo.solve(problem, "nsga2", evaluations=1000, seed=1)
    points, *constraints = problem.evaluate(result.solutions)
    assert np.array_equal(points, result.points)
    assert not calc_cv(*constraints).any()
    assert result.solutions.min(axis=0) == pytest.approx([0.2, 0.4], abs=0.02)


def test_violations_are_pymoos():
    solutions = np.random.default_rng(1).random((50, 2))
    expected = calc_cv(*Band().evaluate(solutions)[1:])
    assert from_pymoo(Band()).violations(solutions) == pytest.approx(expected)
    assert not from_pymoo(Band(), equality_tolerance=1e-3).violations([[1, 1]])


def test_a_runner_gets_batches_and_a_plain_loop_single_solutions():
    def runner(function, rows):
        return list(map(function, rows))

    for options, expected in (({}, [1, 1, 1]), ({"elementwise_runner": runner}, [3])):
        problem, batches = Band(elementwise=True, **options), []
        problem.callback = lambda rows, out, seen=batches: seen.append(len(rows))
        from_pymoo(problem).evaluate(np.zeros((3, 2)))
        assert batches == expected


def test_ask_tell_an_executor_and_a_pickle():
    problem = get_problem("zdt1", n_var=3)
    solutions = mo.AskTell(problem, seed=1).ask()
    with ThreadPoolExecutor(2) as pool:
        ours = from_pymoo(problem, executor=pool)
        for twin in (ours, pickle.loads(pickle.dumps(ours))):
            assert twin.evaluate(solutions) == pytest.approx(problem.evaluate(solutions))


def test_named_variables_are_columns_in_their_order():
    ours = from_pymoo(Named(Real(bounds=(2, 5))))
    assert (ours.lower.tolist(), ours.upper.tolist()) == ([0, 2], [1, 5])
    assert ours.evaluate([[1, 4]]).tolist() == [[1, 3]]


@pytest.mark.parametrize(
    ("problem", "error", "message"),
    [
        (Named(Real()), ValueError, "must bound every variable"),
        (Problem(n_var=2, xl=0), ValueError, "its xu does not"),
        (Problem(n_var=2, xl=0, xu=np.inf), ValueError, "must be finite"),
        (Problem(n_var=2, xl=np.zeros(3), xu=1), ValueError, "xl has shape"),
        (Problem(), ValueError, "must set n_var"),
    ],
)
def test_problems_that_we_cannot_solve(problem, error, message):
    with pytest.raises(error, match=message):
        mo.solve(problem, evaluations=10)


def watched(problem):
    """The problem, and a list that gains the feasible (F, X) of each of its evaluations."""
    seen = []

    def record(solutions, out):
        feasible = calc_cv(out["G"], out["H"]) <= 0
        seen.extend(zip(out["F"][feasible], solutions[feasible], strict=True))

    problem.callback = record
    return problem, seen


def assert_holds(archive, seen, twin):
    twin.extend(*zip(*seen, strict=True))
    assert len(archive) > 1
    assert np.array_equal(archive.points, twin.points)
    assert np.array_equal(archive.payloads, twin.payloads)


BOUNDED = ["Random", "Crowding", "Grid", "Hypervolume", "R2", "Hausdorff"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: mo.Archive(2),
        lambda: archives.EpsilonArchive(2, 0.05),
        lambda: archives.DiversityArchive(2, 5, metric="euclidean"),
        *(lambda kind=kind: getattr(archives, f"{kind}Archive")(2, 5, seed=1) for kind in BOUNDED),
    ],
)
def test_every_archive_gets_the_feasible_individuals(make):
    (problem, seen), archive = watched(Band()), make()
    minimize(problem, NSGA2(pop_size=12), ("n_gen", 5), seed=1, archive=PymooArchive(archive))
    assert len(seen) < 60
    assert_holds(archive, seen, make())


@pytest.mark.parametrize(
    "make",
    [
        lambda ours: NSGA2(pop_size=12, archive=ours, save_history=True),
        lambda ours: MOEAD(np.array([[0, 1], [0.5, 0.5], [1, 0]]), archive=ours),
        lambda ours: MOPSO_CD(pop_size=12, evaluator=Evaluator(callback=ours.add)),
        lambda ours: DNSGA2(pop_size=12, evaluator=Evaluator(callback=ours.add)),
    ],
)
def test_copies_of_the_algorithm_fill_the_users_archive(make):
    (problem, seen), archive = watched(get_problem("zdt1", n_var=3)), mo.Archive(2)
    minimize(problem, make(PymooArchive(archive)), ("n_gen", 4), seed=1)
    assert_holds(archive, seen, mo.Archive(2))


def test_a_maximised_objective_gets_its_sign_back():
    (problem, seen), archive = watched(Band()), mo.Archive(2, maximize=[False, True])
    minimize(problem, NSGA2(pop_size=12), ("n_gen", 4), seed=1, archive=PymooArchive(archive))
    restored = [(point * [1, -1], solution) for point, solution in seen]
    assert_holds(archive, restored, mo.Archive(2, maximize=[False, True]))


def test_mixed_variables_and_a_checkpoint():
    archive, problem = mo.Archive(1), Named(Integer(bounds=(0, 3)), n_obj=1)
    algorithm = MixedVariableGA(pop_size=8, archive=PymooArchive(archive))
    run = minimize(problem, algorithm, ("n_gen", 2), seed=1)
    assert archive.payloads == [run.X]
    assert archive.payloads[0] is not run.X
    assert pickle.loads(pickle.dumps(run.archive)).archive.payloads == [run.X]


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="archive must be"):
        PymooArchive([])
    with pytest.raises(TypeError, match="must be a pymoo problem"):
        from_pymoo(mo.problems.get("zdt1"))
    with pytest.raises(ValueError, match="archive has 3 objectives, the problem 2"):
        minimize(Band(), NSGA2(), ("n_gen", 1), seed=1, archive=PymooArchive(mo.Archive(3)))


class Wrapped(Meta, Problem):
    pass


@pytest.mark.parametrize(
    ("wrap", "inner"),
    [
        (ConstraintsAsObjective, Band()),
        (ConstraintsAsObjective, Band(elementwise=True)),
        (ConstraintsAsObjective, get_problem("zdt1")),
        (lambda problem: ConstraintsAsObjective(problem, append=False), Band()),
        (ConstraintsAsPenalty, get_problem("g1")),
        (ConstraintsFromBounds, Band()),
        (ConstraintsFromBounds, get_problem("zdt1")),
        (Wrapped, Band()),
    ],
)
def test_a_wrapped_problem_has_the_values_that_pymoo_gives_it(wrap, inner):
    problem = wrap(inner)
    result = mo.solve(problem, "nsga2", evaluations=300, seed=1)
    theirs = Evaluator().eval(problem, Population.new(X=result.solutions))
    assert len(result)
    assert np.array_equal(theirs.get("F").reshape(result.points.shape), result.points)
    assert not theirs.get("CV").any()


@pytest.mark.parametrize("elementwise", [False, True])
def test_a_penalty_is_added_to_each_of_several_objectives(elementwise):
    problem = from_pymoo(ConstraintsAsPenalty(Band(elementwise=elementwise), penalty=10))
    points = problem.evaluate([[0.1, 0.5], [0.3, 0.5]])
    assert points == pytest.approx(np.array([[1.1, 2.4], [0.3, 1.2]]))


def test_a_wrapped_problem_fills_an_archive_and_runs_in_a_study(tmp_path):
    problem, archive = ConstraintsAsObjective(Band()), mo.Archive(3)
    minimize(problem, NSGA2(pop_size=10), ("n_gen", 2), seed=1, archive=PymooArchive(archive))
    assert len(archive)
    study = Study({"band": problem}, ["nsga2"], seeds=1, evaluations=100)
    with ThreadPoolExecutor(1) as executor:
        (record,) = study.run(tmp_path, executor=executor)
    assert record.result.points.shape[1] == 3
