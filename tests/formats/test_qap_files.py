from pathlib import Path

import numpy as np
import pytest

from moarchive.problems import QuadraticAssignment

A, B = [[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 7, 8], [7, 0, 9], [8, 9, 0]]
FIRST, SECOND = "0 1 2\n3 0 4\n5 6 0\n", "0 7 8\n7 0 9\n8 9 0\n"
KNOWLES_CORNE = f"facilities = 3 objectives = 2 seed = 5\n{SECOND}\n{FIRST}\n{SECOND}"
QAPLIB = f"3\n\n{FIRST}\n{SECOND}"
FILES = {
    "km.csv": ",north,south,east\nnorth,0,7,8\nsouth,7,0,9\neast,8,9,0\n",
    "parts.csv": ",saw,mill,pack\nsaw,0,1,2\nmill,3,0,4\npack,5,6,0\n",
    "staff.csv": ",pack,saw,mill\nmill,4,3,0\npack,0,5,6\nsaw,2,0,1\n",
    "bare.txt": FIRST,
    "sparse.csv": "from,to,trips\npack,saw,5\n",
    "chart.csv": "Trips,,,\n,saw,mill,pack\nsaw,-,1,\nmill,,-,\npack,5,,-\n",
    "triangle.csv": ",saw,mill,pack\nsaw,,7,8\nmill,,,9\npack,,,\n",
    "both.csv": "from,to,kg,trips\nsaw,mill,1,2\nmill,pack,3,4\n",
    "small.csv": "0,1\n1,0\n",
    "other.csv": ",saw,mill,ship\nsaw,0,1,2\nmill,3,0,4\nship,5,6,0\n",
    "negative.csv": ",saw,mill,pack\nsaw,0,1,2\nmill,3,0,-4\npack,5,6,0\n",
    "gap.csv": ",saw,mill,pack\nsaw,0,1,2\nmill,,0,4\npack,5,6,0\n",
    "instance.dat": KNOWLES_CORNE,
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda *flows: QuadraticAssignment.from_file("km.csv", flows=flows)


def test_every_file_of_knowles_and_corne(data):
    paths, fronts = sorted(data.glob("qap/*.dat")), 0
    for path in paths:
        problem = QuadraticAssignment.from_file(path)
        stacked = np.vstack([problem.distances, *problem.flows])
        assert np.array_equal(stacked, np.loadtxt(path, skiprows=1))
        for front in set(path.parent.glob(f"{path.stem}.*")) - {path}:
            places, points = np.hsplit(np.loadtxt(front, dtype=int, ndmin=2), [-2])
            assert np.array_equal(problem.evaluate(places - 1), points)
            fronts += 1
    assert fronts


@pytest.mark.parametrize(
    "header", ["facilities = 3 objectives = 2", "Facilities: 3, objectives: 2, seed 5", "3 2"]
)
def test_the_distances_come_first_for_knowles_and_corne(write, header):
    problem = QuadraticAssignment.from_file(write(f"{header}\n{SECOND}{FIRST}{SECOND}"))
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([A, B], B)


@pytest.mark.parametrize(
    "text", [QAPLIB, f"3 578\n{FIRST}{SECOND}", "3\n0 1 2 3\n0 4 5 6\n0 0 7 8\n7 0 9 8\n9 0"]
)
def test_the_flows_come_first_for_qaplib(write, text):
    problem = QuadraticAssignment.from_file(write(text))
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([A], B)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (KNOWLES_CORNE.replace("0 4", "0 x"), "line 7: for row 2, column 3 of flow 1, 'x' is not"),
        (QAPLIB.replace("7 0", "-7 0"), "line 8: for row 2, column 1 of the distances, '-7' is"),
        (KNOWLES_CORNE.replace("0 4", "0"), "line 7: this row has 2 cells, but line 1 calls for"),
        (
            KNOWLES_CORNE.replace("= 2", "= 3"),
            "line 12: the numbers end here, after 27, but line 1",
        ),
        (KNOWLES_CORNE.replace("= 2", "= 1"), "calls for 2 matrices of 3 by 3, which have 18"),
        (KNOWLES_CORNE.replace("= 3", "= 0"), "line 1: the number of facilities must be from 1"),
        (QAPLIB.removesuffix("8 9 0\n"), "line 8: the numbers end here, after 15"),
        (FILES["km.csv"], "if it is a matrix of distances, give the flows too"),
        (f"3\n{FIRST}", "if it is a matrix of distances, give the flows too"),
    ],
)
def test_a_fault_is_located(write, text, message):
    with pytest.raises(ValueError, match=r"input\.txt") as error:
        QuadraticAssignment.from_file(write(text))
    assert message in str(error.value)


def test_flows_are_matched_by_label(read):
    problem = read("parts.csv", "staff.csv")
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([A, A], B)
    assert (problem.names, problem.objectives) == (("north", "south", "east"), ("parts", "staff"))
    assert read("bare.txt", "parts.csv").flows.tolist() == [A, A]


def test_empty_cells_are_zeros_unless_they_form_a_triangle(read):
    problem = read("chart.csv", "triangle.csv")
    assert problem.flows.tolist() == [[[0, 1, 0], [0, 0, 0], [5, 0, 0]], B]


def test_a_pair_that_is_not_listed_has_no_flow(read):
    problem = read("both.csv", "sparse.csv")
    assert problem.objectives == ("kg", "trips", "sparse")
    assert problem.flows[0].tolist() == [[0, 1, 0], [0, 0, 3], [0, 0, 0]]
    assert problem.flows[2].tolist() == [[0, 0, 0], [0, 0, 0], [5, 0, 0]]


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ("small.csv", "km.csv has 3 places and small.csv has 2 facilities"),
        ("parts.csv other.csv", "only other.csv has 'ship'"),
        ("parts.csv staff.csv bare.txt", "bare.txt: its facilities have no names"),
        ("negative.csv", "negative.csv, line 3: from facility 'mill' to 'pack', -4 is negative"),
        ("gap.csv", "gap.csv, line 3: a number is missing in the column 'saw'"),
        ("instance.dat", "has both distances and flows"),
    ],
)
def test_files_that_do_not_go_together(read, flows, message):
    with pytest.raises(ValueError, match=message):
        read(*flows.split())
