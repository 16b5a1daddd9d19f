"""One-way costs, missing roads and fixed edges, in each layout of a file."""

import csv
import itertools
import json
import warnings

import numpy as np
import pytest

from moarchive.formats._reports import listening
from moarchive.problems import TSP, MaxDiversity, QuadraticAssignment
from moarchive.study._problem_tables import read_problem
from tests.formats.samples import read_cities
from tests.formats.test_matrix_files import ABCD, COSTS, LONG, service, written

INF = np.inf
ROADS = np.array([[0, 15, INF, 21], [16, 0, 7, INF], [9, 8, 0, 13], [22, INF, 14, 0]])
ARCS = list(itertools.permutations(range(4), 2))


def square(gap, costs=ROADS, **options):
    return written(lambda x: gap if x == INF else f"{x:g}", costs=costs, **options)


def lists(gap):
    return [[gap if x == INF else x for x in row] for row in ROADS.tolist()]


def pairs(gap):
    rows = [(ABCD[i], ABCD[j], lists(gap)[i][j]) for i, j in ARCS]
    return "from,to,km\n" + "".join(f"{a},{b},{x}\n" for a, b, x in rows if x is not None)


def tsplib(gap, kind="ATSP", tail=""):
    head = f"TYPE: {kind}\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    cells = square(gap, names=None, diagonal="9223372036854775807").replace(",", "\n")
    return f"{head}EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{cells}{tail}"


def read(path, **options):
    """The costs, and the line that a command would print."""
    lines = []
    with listening(lambda line, _: lines.append(line)):
        return TSP.from_files(path, **options).costs[0].tolist(), lines[0]


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        *((square(gap), None) for gap in ("", "inf", "Infinity", "∞", "-", "NA")),
        (square("", names=None, diagonal=""), None),
        (square("-", names=None, separator=" "), None),
        (square("", separator="\t"), None),
        (square("").replace("\n", ",\n"), None),
        ("Roads,,,,\n" + square(""), None),
        (written(lambda x: "-1" if x == INF else f"{x:g} km", costs=ROADS), -1),
        (square("-1,00", separator=";"), "-1"),
        (square("No road", names=None), "no road"),
        (square("x").replace("x", "-9", 1), ["X", -9.0]),
        (square("0"), 0),
        (square(str(2**63 - 1)), 2**63 - 1),
        *((pairs(gap), None) for gap in ("", "inf")),
        (pairs("closed"), "closed"),
        (pairs(-1), np.int64(-1)),
        (pairs(None).replace("km", "km\nA,B,15\nB,C,7"), ""),
        (service(durations=lists(None)), None),
        (service(durations=lists(-1)), -1),
        (service(durations=lists("x")), "x"),
        (json.dumps(lists(INF)), None),
        (str(lists(None)), None),
        (str(lists("G")).replace("'G'", "float('inf')"), None),
        (str(ROADS), None),
        (tsplib("inf"), None),
        (tsplib("100000000"), 1e8),
    ],
    ids=itertools.count(),
)
def test_every_layout_forbids_the_same_edges(write, text, missing):
    costs, line = read(write(text), missing=missing)
    assert costs == ROADS.tolist()
    assert "asymmetric" in line
    assert line.endswith("3 of the 12 directed edges are forbidden")
    TSP.from_files(write(text), missing=missing)  # with no warning


@pytest.mark.parametrize("names", ["none", "words", "ids"])
@pytest.mark.parametrize("gap", ["", "-", "inf", "closed"])
def test_gaps_anywhere_in_a_square(write, names, gap):
    rng = np.random.default_rng(1)
    for n, share, diagonal in itertools.product([4, 5, 7, 20], [0.1, 0.5, 0.9], ["0", "", "-"]):
        costs = np.where(rng.random((n, n)) < share, INF, rng.integers(30, 999, (n, n)))
        tour = rng.permutation(n)
        costs[tour, np.roll(tour, 1)] = rng.integers(30, 999, n)
        np.fill_diagonal(costs, 0)
        labels = {"words": [f"c{i}" for i in range(n)], "ids": list(map(str, range(n)))}.get(names)
        text = "id" * (names == "ids") + square(gap, costs, names=labels, diagonal=diagonal)
        assert read(write(text), missing="closed")[0] == costs.tolist(), text


@pytest.mark.parametrize("gap", ["", "inf", "closed"])
def test_an_empty_triangle_is_mirrored_with_its_missing_roads(write, gap):
    text = f",A,B,C,D\nA,0,,,\nB,15,0,,\nC,{gap},7,0,\nD,21,4,13,0\n"
    costs, line = read(write(text), missing="closed")
    assert costs == np.where(COSTS == 9, INF, COSTS).tolist()
    assert "mirrored" in line


@pytest.mark.parametrize("header", ["", ",A,B,C,D\n"])
def test_a_sparse_square_is_neither_a_title_nor_a_triangle(write, header):
    rows = "A,{0},2,,\nB,,{0},5,\nC,,,{0},\nD,8,,,{0}\n"
    for diagonal in ("0", "-"):
        costs = np.array(read(write(header + rows.format(diagonal)), closed=False)[0])
        assert np.where(costs == INF, 0, costs).sum(axis=1).tolist() == [2, 5, 0, 8]


def test_a_gap_whose_mirror_has_a_value_is_one_way_with_a_warning(write):
    path = write(written().replace("A,0,15", "A,0,"))
    with pytest.warns(UserWarning, match="forbade the edge from 'A' to 'B' but not the way back"):
        costs = TSP.from_files(path).costs[0]
    assert (costs[0, 1], costs[1, 0]) == (INF, 15)
    assert np.array_equal(TSP.from_files(path, missing="").costs[0], costs)


@pytest.mark.parametrize(
    ("rows", "missing", "edges", "warning"),
    [
        (LONG, None, [15, 15, 7, 7], None),
        (LONG + "B,A,15\n", None, [15, 15, 7, 7], "mirrored"),
        (LONG.replace("B,C,7\n", ""), None, [15, 15, INF, INF], "mirrored.* 1 pair, such as 'B'"),
        (LONG + "C,B,8\n", None, [15, INF, 7, 8], "forbade the edge from 'B' to 'A' .and 4 more"),
        (LONG.replace("B,C,7", "B,A,15"), None, [15, 15, INF, INF], "as it is not listed"),
        (LONG + "d.,A,1\n", "", [15, INF, 7, INF], "took 'D' and 'd.' for two cities"),
        (LONG, "", [15, INF, 7, INF], None),
    ],
    ids=range(7),
)
def test_pairs_that_are_listed_one_way_or_not_at_all(write, rows, missing, edges, warning):
    path = write("from,to,km\n" + rows)
    with pytest.warns(UserWarning, match=warning) if warning else warnings.catch_warnings():
        costs = TSP.from_files(path, missing=missing, closed=False).costs[0]
    assert costs[[0, 1, 1, 2], [1, 0, 2, 1]].tolist() == edges


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (written(costs=np.triu(COSTS)), "triangle of zeros"),
        (written(costs=np.tril(COSTS)), "triangle of zeros"),
        ("1,0,0\n2,3,4\n3,5,6\n", "if it holds ids, add a header"),
        ("To \\ From" + square("inf"), "took the rows for the origins"),
    ],
)
def test_an_asymmetry_that_may_not_be_meant_gets_a_warning(write, text, warning):
    with pytest.warns(UserWarning, match=warning):
        TSP.from_files(write(text))


def test_a_study_takes_the_options_of_a_route(write):
    path = write(square("-1"))
    table = {"kind": "tsp", "files": path.name, "missing": [-1], "closed": False, "start": "B"}
    table |= {"end": 0, "fixed": [["C", "D"]], "aggregate": {"input": "max"}}
    problem = read_problem(table, path.parent)[1]()
    assert problem.costs[0].tolist() == ROADS.tolist()
    assert (problem.start, problem.end, problem.fixed) == (1, 0, ((2, 3),))
    assert problem.evaluate([[1, 2, 3, 0]]).tolist() == [[22]]


def test_all_columns_of_a_table_of_pairs_go_the_same_ways(write):
    text = "from,to,km,min\nA,B,1,1\nB,A,1,2\nB,C,3,3\nC,A,4,4\n"
    with pytest.warns(UserWarning, match="not listed"):
        assert TSP.from_files(write(text)).costs[:, 2, 1].tolist() == [INF, INF]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (square("").replace("7,\n", "7\n"), "line 3: a number is missing in the column 'D'"),
        (square("shut"), r"line 2: 'shut' is not a number \(in the column 'C'\)"),
        (square("-inf", names=None), r"line 1: '-inf' is not a finite .* the column 3\)"),
        ("0\n1,0\n2,3?,0\n4,5,6,0", r"line 3: '3\?' is not a number \(in the column 2\)"),
        (pairs("shut"), r"line 3: 'shut' is not a number \(in the column 'km'\)"),
        (pairs("").replace(",\n", "\n"), "line 3: a number is missing in the column 'km'"),
        (service(durations=lists("shut")), "in column 3 of row 1 of 'durations'"),
        (tsplib("1", tail="FIXED_EDGES_SECTION\n1 5\n-1"), "city 5, which is not listed"),
        (tsplib("1", tail="FIXED_EDGES_SECTION\n1 2 3\n-1"), "needs two cities"),
    ],
    ids=range(9),
)
def test_refusals(write, text, message):
    with pytest.raises(ValueError, match=message):
        read_cities(write(text))


@pytest.mark.parametrize("missing", [True, b"x", [None], [[1]]])
def test_missing_is_numbers_or_words(write, missing):
    with pytest.raises(TypeError, match="missing must be"):
        TSP.from_files(write(written()), missing=missing)


@pytest.mark.parametrize("gap", ["", "inf"])
@pytest.mark.parametrize(
    "layout", [square, pairs, lambda gap: service(d=lists((gap and INF) or None))]
)
def test_other_problems_need_every_value(write, layout, gap):
    path = write(layout(gap))
    with pytest.raises(ValueError, match=r"missing|no value|finite"):
        MaxDiversity.from_file(path, 2)
    path.with_name("flows").write_text(written())
    with pytest.raises(ValueError, match=r"missing|no value|finite"):
        QuadraticAssignment.from_file(path, flows=[path.with_name("flows")])


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow.csv"])
@pytest.mark.parametrize("gap", ["", "-"])
def test_the_gaps_of_a_data_frame_are_forbidden_with_a_warning(write, library, gap):
    read_csv = pytest.importorskip(library).read_csv
    with pytest.warns(UserWarning, match="3 empty cells, first from A to C"):
        assert TSP(read_csv(write(square(gap)))).costs[0].tolist() == ROADS.tolist()
    assert TSP(read_csv(write(square("inf", diagonal="-")))).costs[0].tolist() == ROADS.tolist()
    with pytest.raises(ValueError, match=r"NaN|nan"):
        MaxDiversity(read_csv(write(square(gap))), 2)


def test_fixed_edges_follow_their_cities_into_the_order_of_the_first_file(write, tmp_path):
    (tmp_path / "first.csv").write_text("name,x,y\n3,0,0\n1,0,1\n4,1,1\n2,1,0\n")
    path = write(tsplib("5", tail="FIXED_EDGES_SECTION\n1 2\n-1\nEOF"))
    problem = TSP.from_files(tmp_path / "first.csv", path, fixed=[("2", "3")])
    assert [[problem.cities[i] for i in pair] for pair in problem.fixed] == [["2", "3"], ["1", "2"]]


def test_asymmetric_costs_under_the_type_tsp_get_a_warning(write):
    with pytest.warns(UserWarning, match="TYPE is TSP and not ATSP"):
        assert TSP.from_files(write(tsplib("inf", "TSP"))).costs[0].tolist() == ROADS.tolist()


def test_published_instances(data):
    assert TSP.from_files(data / "tsplib" / "linhp318.tsp").fixed == ((0, 213),)
    for row in csv.DictReader((data / "atsp" / "optima.csv").read_text().splitlines()):
        path, n = data / "atsp" / f"{row['name']}.atsp", int(row["n"])
        words = path.read_text().partition("SECTION")[2].split()[: n * n]
        expected = np.array(words, float).reshape(n, n) * (1 - np.eye(n))
        assert np.array_equal(TSP.from_files(path).costs[0], expected)


def test_coordinates_are_not_limited_as_a_matrix_is(write):
    rows = "".join(f"{i + 1} {i}.5 {-i}\n" for i in range(20_001))
    head = "DIMENSION: 20001\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    for text in (head + rows, "id x y\n" + rows):
        assert read_cities(write(text)).values[-1].tolist() == [20_000.5, -20_000]
    with pytest.raises(ValueError, match="20,000, not 20,001"):
        read_cities(write(head.replace("EUC_2D", "EXPLICIT")))
