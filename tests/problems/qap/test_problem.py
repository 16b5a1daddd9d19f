import pickle

import numpy as np
import pandas as pd
import pytest

import moarchive as mo
from moarchive.problems import QuadraticAssignment
from tests.problems.qap.plain import SHAPES, costs, instance

FLOWS = [[1, 2, 0], [0, 0, 3], [4, 0, 0]]
DISTANCES = [[0, 10, 20], [30, 7, 40], [50, 60, 0]]


def test_an_entry_is_the_place_of_a_facility():
    problem = QuadraticAssignment(FLOWS, DISTANCES)
    assert problem.evaluate([[1, 2, 0]]).tolist() == [[1 * 7 + 2 * 40 + 3 * 50 + 4 * 10]]
    assert (problem.n_obj, problem.objectives, problem.maximize) == (1, ("f1",), (False,))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [1, 2, 5, 11])
def test_costs_follow_the_definition(n, shape):
    problem, rng = instance(n, 3, shape), np.random.default_rng(1)
    solutions = [rng.permutation(n) for _ in range(5)]
    np.testing.assert_array_equal(problem.evaluate(solutions), costs(problem, solutions))


def test_the_data_is_copied_and_read_only():
    flows, distances = np.array(FLOWS, float), np.array(DISTANCES, float)
    problem = QuadraticAssignment(flows, distances)
    flows[:] = distances[:] = 0
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([FLOWS], DISTANCES)
    for matrix in problem.flows, problem.distances:
        with pytest.raises(ValueError, match="read-only"):
            matrix[0] = 1


def with_cell(matrix, value):
    return [matrix[0], [*matrix[1][:2], value], matrix[2]]


@pytest.mark.parametrize(
    ("flows", "distances", "message"),
    [
        ([FLOWS, with_cell(FLOWS, np.nan)], DISTANCES, r"flows\[1\].* NaN from facility 1 to 2"),
        (FLOWS, with_cell(DISTANCES, np.inf), "distances.* inf from place 1 to 2"),
        (FLOWS, with_cell(DISTANCES, "far"), "distances.* 'far' from place 1 to 2"),
        ({"a": with_cell(FLOWS, None)}, DISTANCES, r"flows\['a'\].* from facility 1 to 2"),
        ([FLOWS[0], [1, 2], FLOWS[2]], DISTANCES, "row 1 of flows must hold 3 numbers"),
        (FLOWS[:2], DISTANCES, r"flows must be a square matrix, not of shape \(2, 3\)"),
        (FLOWS[0], DISTANCES, r"flows must have shape \(n_obj, n, n\)"),
        ([FLOWS, np.eye(2)], DISTANCES, r"flows\[0\] has 3 facilities, and flows\[1\] has 2"),
        (np.eye(2), DISTANCES, "2 facilities, but distances has 3 places; for each spare place"),
        (np.empty((0, 3, 3)), DISTANCES, "1 to 64 objectives, not 0"),
        (np.empty((0, 0)), np.empty((0, 0)), "1 to 5,000 rows, not 0"),
        (np.eye(3) * 1e200, np.eye(3) * 1e200, "'f1' could overflow"),
        ("flows.csv", DISTANCES, "from_file reads files"),
    ],
)
def test_bad_data_is_refused(flows, distances, message):
    with pytest.raises((TypeError, ValueError), match=message):
        QuadraticAssignment(flows, distances)


@pytest.mark.parametrize("solutions", [[[0, 1, 1]], [[1, 2, 3]], [[0, 1]], [0, 1, 2]])
def test_what_is_no_assignment_is_refused(solutions):
    with pytest.raises(ValueError, match="solutions must"):
        QuadraticAssignment(FLOWS, DISTANCES).evaluate(solutions)


def frame(matrix, labels):
    return pd.DataFrame(matrix, list(labels), list(labels))


def test_frames_are_matched_by_label():
    flows, distances = frame(FLOWS, "abc"), frame(DISTANCES, "xyz")
    given = {"staff": flows, "goods": flows.loc[list("cab"), list("bca")]}
    problem = QuadraticAssignment(given, distances[list("zxy")])
    assert (problem.objectives, problem.names) == (("staff", "goods"), ("x", "y", "z"))
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([FLOWS, FLOWS], DISTANCES)


def test_the_same_names_in_another_order_set_the_order():
    given = {"a": FLOWS, "b": DISTANCES}
    problem = QuadraticAssignment(
        given, frame(DISTANCES, "xyz"), names=[*"zyx"], objectives=[*"ba"]
    )
    assert problem.flows.tolist() == [DISTANCES, FLOWS]
    np.testing.assert_array_equal(problem.distances, np.flip(DISTANCES))


def test_a_message_uses_the_labels():
    with pytest.raises(ValueError, match="inf from facility 'b' to 'c'"):
        QuadraticAssignment(frame(with_cell(FLOWS, np.inf), "abc"), DISTANCES)
    with pytest.raises(ValueError, match="overlap only in part"):
        QuadraticAssignment([frame(FLOWS, "abc"), frame(FLOWS, "abd")], DISTANCES)


def test_a_pickle_keeps_everything():
    problem = QuadraticAssignment({"staff": FLOWS}, DISTANCES, names=[*"xyz"])
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy.objectives, copy.names) == (("staff",), ("x", "y", "z"))
    assert mo.solve(copy).points.tolist() == mo.solve(problem).points.tolist()


@pytest.mark.parametrize("kind", ["uniform", "real-like"])
@pytest.mark.parametrize("correlation", [-0.7, 0, 1])
def test_generated_flows_have_the_correlation_asked_for(kind, correlation):
    problem = QuadraticAssignment.generate(kind, n=60, n_obj=3, correlation=correlation, seed=1)
    for matrix in *problem.flows, problem.distances:
        np.testing.assert_array_equal(matrix, np.rint(matrix.T) * (1 - np.eye(60)))
    flows = pd.DataFrame(problem.flows.T[np.triu_indices(60, 1)])
    assert flows.rank().corr()[0][1:].tolist() == pytest.approx([correlation] * 2, abs=0.07)
    assert (flows == 0).to_numpy().mean() == pytest.approx((kind == "real-like") / 3, abs=0.03)
