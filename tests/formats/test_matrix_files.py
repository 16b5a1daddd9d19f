"""Matrices as people publish them, put to every problem that reads one."""

import itertools
import json

import numpy as np
import pytest

import moarchive as mo
from moarchive.cli import main
from moarchive.problems import TSP, MaxDiversity, RegionMapping
from tests.formats.samples import read_cities

COSTS = np.array([[0, 15, 9, 21], [15, 0, 7, 4], [9, 7, 0, 13], [21, 4, 13, 0]])
ABCD = ("A", "B", "C", "D")
PAIRS = [(ABCD[i], ABCD[j], COSTS[i, j]) for i, j in itertools.combinations(range(4), 2)]
LONG = "".join(f"{a},{b},{cost}\n" for a, b, cost in PAIRS)
BACK = "".join(f"{b},{a},{cost}\n" for a, b, cost in PAIRS)


def written(spell=str, *, names=ABCD, diagonal="0", separator=",", costs=COSTS):
    rows = [
        [diagonal if i == j else spell(x) for j, x in enumerate(r)] for i, r in enumerate(costs)
    ]
    if names:
        rows = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    return "".join(separator.join(row) + "\n" for row in rows)


def relabelled(rows=ABCD, columns=ABCD):
    lines = zip(["", *rows], [",".join(columns), *written(names=None).split()], strict=True)
    return "".join(f"{label},{line}\n" for label, line in lines)


def service(names=ABCD, **matrices):
    points = [{"name": name, "location": [k, 0]} for k, name in enumerate(names)]
    return json.dumps({"code": "Ok", "sources": points, "destinations": points, **matrices})


def by_tsp(path):
    problem = TSP.from_files(path)
    return problem.costs[0].tolist(), None if problem.cities[0] == "1" else problem.cities


def by_diversity(path):
    problem = MaxDiversity.from_file(path, 2)
    return problem.distances.tolist(), problem.labels


def travel(path, codes=ABCD):
    """The objective of a territory that has these travel times, for three maps."""
    units = "".join(f"{code},{int(k in (0, 3))},{k + 1}\n" for k, code in enumerate(codes))
    path.with_name("units").write_text("code,capital,population\n" + units)
    path.with_name("borders").write_text(
        "".join(f"{a},{b}\n" for a, b in itertools.pairwise(codes))
    )
    problem = RegionMapping.from_files(
        path.with_name("units"), path.with_name("borders"), times=path
    )
    return problem.evaluate([[0, 0, 0, 1], [0, 0, 1, 1], [0, 1, 1, 1]])[:, 0].tolist()


LAYOUTS = {
    "empty diagonal": (written(diagonal=""), ABCD),
    "bare, empty diagonal": (written(diagonal="", names=None), None),
    "dashes": (written(diagonal="–", names=None), None),
    "size": ("4\n" + written(names=None, separator=" "), None),
    "size and names": ("4\n" + written(), ABCD),
    "km": (written(lambda x: f"{x} km", diagonal="0 km"), ABCD),
    "bare km": (written(lambda x: f"{x},0 km", names=None, separator=";"), None),
    "euros": (written(lambda x: f"€{x}", diagonal="-"), ABCD),
    "per cent": (written(lambda x: f"{x}%", names=None), None),
    "points": (written(lambda x: f"{x} pts"), ABCD),
    "mixed": (written(lambda x: f"{x} m" if x < 10 else f"{x / 1000} km"), ABCD),
    "clock": (written(lambda x: f"00:00:{x:02}", diagonal="00:00:00"), ABCD),
    "iso": (written(lambda x: f"PT{x}S", names=None), None),
    "comments": ("// km, by road\n%made in 2024\n" + written() + "% end, of, it, all, now\n", ABCD),
    "long": ("from,to,distance\n" + LONG, ABCD),
    "long, both ways": (
        "Origin;Destination;km\n" + (LONG + BACK + "A,A,0\n").replace(",", ";"),
        ABCD,
    ),
    "long, bare": (LONG, ABCD),
    "long, any header": ("city1,city2,km\n" + LONG.replace("\n", " km\n"), ABCD),
    "long, value first": ("km,to,from\n" + "".join(f"{x},{b},{a}\n" for a, b, x in PAIRS), ABCD),
    "python": (str(COSTS.tolist()), None),
    "assigned": (
        '# km\ndata["d"] = [\n' + "".join(f"  {r},  # a\n" for r in COSTS.tolist()) + "]",
        None,
    ),
    "json": (json.dumps(COSTS.tolist(), indent=2), None),
    "numpy": (str(COSTS * 1.0), None),
    "numpy repr": ("import numpy as np\n\nd = np." + repr(COSTS.astype(np.int16)), None),
    "scalars": (str([list(row * 1.0) for row in COSTS]), None),
    "ragged lists": ("[[0], [15, 0], [9, 7, 0], [21, 4, 13, 0]]", None),
    "None": (str(COSTS.tolist()).replace("0", "None"), None),
    "lists with names": (str([list(ABCD), *COSTS.tolist()]), ABCD),
    "service": (service(durations=COSTS.tolist()), ABCD),
    "service, no names": (service(["", "a", "a", "b"], distances=COSTS.tolist()), None),
    "object": (json.dumps({"cities": ABCD, "matrix": COSTS.tolist()}), ABCD),
    "dict": ("data = " + str({"distance_matrix": COSTS.tolist(), "depot": 0}), None),
    "dict of lists": (json.dumps(dict(zip(ABCD, COSTS.tolist(), strict=True))), ABCD),
    "dict of dicts": (str({a: {b: int(x) for c, b, x in PAIRS if c == a} for a in ABCD}), ABCD),
    "printed rows": ("\n".join(map(str, COSTS.tolist())), None),
    "spaced units": (written(lambda x: f"{x} km", separator="  "), ABCD),
    "markdown": (written(separator=" | ").replace("\n", "\n-|--:|---|---|---\n", 1), ABCD),
    "footnote": (written() + "\nSource: a road atlas,,,,\n", ABCD),
    "numbered rows": (relabelled(rows="0123"), ABCD),
    "numbered columns": (relabelled(columns="0123"), ABCD),
    "numbers before labels": (relabelled(["0,A", "1,B", "2,C", "3,D"], ["city", *ABCD]), ABCD),
    "long, with ids": (
        "id,road_id,from,to,km\n" + "".join(f"{x},{x + 1},{a},{b},{x}\n" for a, b, x in PAIRS),
        ABCD,
    ),
    "long, with times": (
        "one,other,km,start_time,end_time\n" + LONG.replace("\n", ",08:00,09:00\n"),
        ABCD,
    ),
    "compact lower": (",A,B,C\nB,15\nC,9,7\nD,21,4,13\n", ABCD),
    "compact upper": (",B,C,D\nA,15,9,21\nB,,7,4\nC,,,13\n", ABCD),
    "phylip": ("4\nA\nB 15\nC 9 7\nD 21 4 13\n", ABCD),
    "titled": ("Roads, 2024\n\nkm,A,B,C,D\nA,0\nB,15,0\nC,9,7,0\nD,21,4,13,0\n", ABCD),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_problem_reads_every_layout(write, layout):
    text, names = LAYOUTS[layout]
    expected = travel(write(written()))
    path = write(text)
    assert by_tsp(path) == by_diversity(path) == (COSTS.tolist(), names)
    assert travel(path) == expected


@pytest.mark.parametrize("n", [3, 4, 18])
@pytest.mark.parametrize("labels", ["none", "top", "left", "both", "numbers"])
@pytest.mark.parametrize("lower", [False, True])
def test_triangles(write, n, labels, lower):
    costs = np.triu(np.random.default_rng(n).integers(30, 99, (n, n)), 1)
    costs += costs.T
    names = [str(i + 1) if labels == "numbers" else f"c{i}" for i in range(n)]
    for diagonal, other, size in itertools.product(["0", "-", "", None], ["", "-", None], [0, 1]):
        if (other is None and diagonal == "") or (other is not None and diagonal is None):
            continue
        rows = [
            [
                diagonal if i == j else str(x) if (j < i) == lower else other
                for j, x in enumerate(row)
            ]
            for i, row in enumerate(costs)
        ]
        if labels in ("left", "both", "numbers"):
            rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
        if labels in ("top", "both", "numbers"):
            rows.insert(0, names if labels == "top" else ["", *names])
        lines = [",".join(cell for cell in row if cell is not None) for row in rows]
        text = "\n".join([str(n)] * size + lines)
        cities = read_cities(write(text))
        assert cities.values.tolist() == costs.tolist(), text
        assert cities.names == (None if labels == "none" else tuple(names)), text
        assert by_diversity(write(text))[0] == costs.tolist(), text


@pytest.mark.parametrize(
    "text",
    [
        "0,5\n5,0",
        ",A,B\nA,0,5\nB,5,0",
        "A,B\n0,5\n5,0",
        "A,0,5\nB,5,0",
        "0\n5,0",
        "from,to,km\nA,B,5",
    ],
)
def test_two_cities(write, text):
    assert read_cities(write(text)).values.tolist() == [[0, 5], [5, 0]]


@pytest.mark.parametrize(
    "names",
    [
        ("#A12", "B", "C", "D"),
        ("A", "B", "C", "#A12"),
        ("#a", "#b", "%c", "//d"),
        ("A", "Total", "C", "D"),
        ("A", "B", "C", "Total"),
        ("5m", "10m", "2A", "10:00"),
        ("1", "10", "100", "2"),
        ("start", "end", "x", "y"),
    ],
)
def test_odd_names_are_kept(write, names):
    rows = [f"{name},{k},{k * k}\n" for k, name in enumerate(names)]
    pairs = LONG.translate(dict(zip(map(ord, ABCD), names, strict=True)))
    texts = [written(names=names), "from,to,km\n" + pairs]
    texts += [",".join(names) + "\n" + written(names=None)] * ("x" not in names)
    texts += ["name,x,y\n" + "".join(rows)] * (names[-1] != "Total")
    for text in texts:
        assert read_cities(write(text)).names == names, text
    assert travel(write(texts[0]), names[::-1]) == travel(write(texts[1]), names[::-1])


def test_quoted_names_may_have_line_breaks_and_any_length(write):
    names = ("Main St\n\n# 5; a|b", "x" * 200_000, "=1+1", 'a "b"')
    cells = ['"' + name.replace('"', '""').replace("=", "'=") + '"' for name in names]
    assert by_tsp(write(written(names=cells))) == (COSTS.tolist(), names)
    with pytest.raises(ValueError, match="line 9: '13x'"):
        by_tsp(write(written(names=cells).replace("4,13,0", "4,13x,0")))


def test_a_mark_before_a_unit_groups_thousands_if_the_other_is_the_decimal_one(write):
    assert by_tsp(write("1,440 km\n2.5 km\t900 m\n1 m\t2 m\t3 m"))[0][0][:3] == [0, 1_440_000, 2500]
    assert by_tsp(write("1.440 km\n2.5 km\t900 m\n1 m\t2 m\t3 m"))[0][0][:3] == [0, 1440, 2500]


def test_a_total_under_a_triangle_is_left_out(write):
    with pytest.warns(UserWarning, match="the last row 'Total'"):
        assert by_tsp(write(",A,B,C\nA,0,,\nB,1,0,\nC,2,3,0\nTotal,3,3,0"))[1] == ABCD[:3]


def test_a_stated_size_shows_that_a_first_row_which_counts_is_costs(write):
    assert by_tsp(write("4\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0"))[0][0] == [0, 1, 2, 3]


def test_a_second_column_of_labels_is_passed_over(write):
    rows = written().splitlines()
    text = "\n".join([",," + rows[0][1:], *(f"{r[0]}{r[0]},street {r}" for r in rows[1:])])
    assert by_tsp(write(text.replace(",A,B,C,D", ",AA,BB,CC,DD")))[0] == COSTS.tolist()


@pytest.mark.parametrize("word", ["Total", "Grand total", "Sum"])
@pytest.mark.parametrize("corner", ["", "138"])
@pytest.mark.parametrize(("foot", "side"), [(1, 0), (0, 1), (1, 1)])
def test_the_totals_of_a_matrix_are_left_out(write, word, corner, foot, side):
    sums = [word, *map(str, COSTS.sum(axis=0))]
    rows = [row + f",{x}" * side for row, x in zip(written().splitlines(), sums, strict=True)]
    expected = travel(write(written()))
    path = write("\n".join(rows + [",".join(sums + [corner] * side)] * foot))
    with pytest.warns(UserWarning, match=f"left out the last (row|column) '{word}'") as caught:
        outcome = by_tsp(path), by_diversity(path), travel(path)
    assert outcome == ((COSTS.tolist(), ABCD), (COSTS.tolist(), ABCD), expected)
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_the_totals_of_other_tables_are_left_out(write):
    path = write("name,x,y\nA,0,0\nB,3,4\nC,0,4\nTotal,3,8\nMean,1,2.7\n")
    with pytest.warns(UserWarning, match="the last rows 'Total', 'Mean'"):
        assert TSP.from_files(path).cities == ABCD[:3]
    with pytest.warns(UserWarning, match="the last rows 'Total', 'Mean'"):
        assert MaxDiversity.from_file(path, 2, metric="euclidean").labels == ABCD[:3]
    with pytest.warns(UserWarning, match="the last row 'Total'"):
        assert by_tsp(write("from,to,km\n" + LONG + "Total,,69\n"))[1] == ABCD


@pytest.mark.parametrize(
    "text",
    [
        service(durations=(60 * COSTS).tolist(), distances=COSTS.tolist()),
        ",from,to,road,durations,distances\n"
        + "".join(f"{k},{a},{b},N{k},{60 * x},{x}\n" for k, (a, b, x) in enumerate(PAIRS)),
    ],
)
def test_several_values_are_several_objectives_or_the_one_that_suits(write, text):
    expected = travel(write(written(costs=60 * COSTS)))
    path = write(text)
    problem = TSP.from_files(path)
    assert (problem.objectives, problem.cities) == (("durations", "distances"), ABCD)
    assert problem.costs.tolist() == [(60 * COSTS).tolist(), COSTS.tolist()]
    with pytest.warns(UserWarning, match="left out .*'durations'"):
        assert by_diversity(path) == (COSTS.tolist(), ABCD)
    with pytest.warns(UserWarning, match="left out .*'distances'"):
        assert travel(path) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written(lambda x: f"{x} km" if x != 7 else "7"), "line 3: '7' has no unit"),
        (written(lambda x: f"€{x}" if x != 7 else "$7"), r"line 3: '\$7' cannot be converted"),
        (
            written(lambda x: f"{x} km" if x != 7 else "7 min"),
            "line 3: '7 min' cannot be converted",
        ),
        (written(lambda x: f'"{x},500 km"'), "may be a fraction or a whole number"),
        ("5\n" + written(), "line 1: this says 5 cities, but 4 follow"),
        ("0\n15,0\n9,0\n21,4,13,0\n1,2,3,4,0\n1,2,3,4,5,0", "line 3: this row has 2 values"),
        (",B,A,C\nA,0\nB,1,0\nC,2,3,0", "in one order for the rows and the columns"),
        ("city,A,B,C\n,0\n,1,0\n,2,3,0", "the labels do not name the 3 cities"),
        (",A,B,C\nA,0,5,6\nB,5,0\nC,6", "the labels do not name|a number is missing"),
        ("from,to,km\n" + LONG + "B,C,8\n", "line 8: .* has another value on line 5"),
        (service(durations=[[0, 1, 2]]), "not a square matrix"),
        (service(durations=[[0, "1"], [1, 0]]), "row 1 of 'durations'"),
        ('{"code": "TooBig", "message": "Too many"}', "the service answered 'TooBig'"),
        ('{"a": ' + "[" * 100_000, "nested too deeply"),
        (str(np.zeros((99, 99))), "shortened"),
        ("a = [[0, 1], [1, 0]]\nb = [[0, 2], [2, 0]]", "line 2: expected one list of lists"),
        ("[[0, 1], [1, 0]", "the end of the file"),
    ],
    ids=range(17),
)
def test_refusals(write, text, message):
    with pytest.raises(ValueError, match=f"input.txt.*({message})"):
        TSP.from_files(write(text))


def test_labels_across_files_follow_the_one_rule(write, tmp_path):
    first = write(written()).rename(tmp_path / "first.csv")
    assert TSP.from_files(write(written(names="0123")), first).cities == ABCD
    with pytest.warns(UserWarning, match="matched by position"):
        assert TSP.from_files(first, write(written(names="PQRS"))).cities == ABCD
    expected = travel(first)
    with pytest.warns(UserWarning, match="matched by position"):
        assert travel(write(written(names="PQRS"))) == expected
    with pytest.raises(ValueError, match="only the table of units has 'D'"):
        travel(write(written(names="ABCS")))


def test_rows_and_columns_with_different_labels_go_by_position_with_a_warning(write):
    with pytest.warns(UserWarning, match="matched by position"):
        assert by_tsp(write(relabelled(columns="PQRS"))) == (COSTS.tolist(), ABCD)
    with pytest.raises(ValueError, match="city 'A' has a row but no column"):
        by_tsp(write("name,P,Q,R\nA,1,2,3\nB,2,1,5\nC,3,5,6"))


@pytest.mark.parametrize("library", ["pandas", "polars", "pyarrow.csv"])
@pytest.mark.parametrize(
    "text",
    [
        written(diagonal=""),
        written(diagonal="-"),
        written(lambda x: f"{x} km"),
        ",A,B,C,D\nA,,,,\nB,15,,,\nC,9,7,,\nD,21,4,13,\n",
        ",D,C,B,A\nA,21,9,15,0\nB,4,7,0,\nC,13,0,,\nD,0,,,\n",
    ],
    ids=range(5),
)
def test_a_data_frame_is_read_as_its_file_is(write, library, text):
    frame = pytest.importorskip(library).read_csv(write(text))
    for table in [frame, frame.convert_dtypes()] if library == "pandas" else [frame]:
        tsp, diversity = TSP(table), MaxDiversity(table, 2)
        assert tsp.costs[0].tolist() == diversity.distances.tolist() == COSTS.tolist()
        assert tsp.cities == diversity.labels == ABCD


@pytest.mark.parametrize("heading", ["", "id"])
def test_the_row_numbers_of_a_list_of_borders_are_not_values(write, heading):
    path = write(f"{heading},from,to\n0,A,B\n1,B,C\n")
    path.with_name("units").write_text("code,capital,gdp\nA,1,1\nB,0,1\nC,1,1\n")
    problem = RegionMapping.from_files(path.with_name("units"), path)
    assert len(problem.evaluate([[0, 0, 1], [0, 1, 1]])) == 2


def test_the_command_says_what_it_read(write, capsys):
    path = write(",A,B,C\nA,0\nB,1 h,0\nC,0:30:00,45 min,0\n")
    assert main(["tsp", str(path), "--iterations", "1", "-q"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[1].startswith("8100,")
    assert err == (
        f"{path}: read 3 cities from a matrix; the values are in seconds, converted from h, min; "
        "mirrored its lower triangle\n"
    )


@pytest.mark.parametrize(
    ("place", "n", "names"),
    [
        ("chiangmai", 48, None),
        ("estonia", 47, ("Abja-Paluoja", "Antsla", "Elva")),
        ("mexico", 121, ("0", "1", "2")),
        ("valencia", 273, ("1", "10", "100")),
    ],
)
def test_road_matrices(data, write, place, n, names):
    for kind in ("distance", "duration"):
        path = data / "atsp" / "roads" / f"{place}_{kind}.csv"
        cities, skip = read_cities(path), int(names is not None)
        expected = np.loadtxt(
            path, delimiter=",", skiprows=skip, usecols=range(skip, n + skip), encoding="utf-8"
        )
        assert np.array_equal(cities.values, expected)
        assert (cities.names and cities.names[:3]) == names
        assert np.array_equal(TSP.from_files(path).costs[0], expected)
    problem = TSP.from_files(
        write(written(names=cities.names, costs=expected + expected.T).encode())
    )
    assert len(mo.solve(problem, iterations=1, seed=1, threads=1)) == 1


@pytest.mark.parametrize(
    "text",
    [",3,1,2\n3,,5,6\n1,5,,7\n2,6,7,\n", ",17,4,92\n17,,5.5,6\n4,5.5,,7\n92,6,7,\n"],
)
def test_values_that_look_like_shuffled_ids_are_read_with_a_warning(write, text):
    with pytest.warns(UserWarning, match="for values, not for labels"):
        assert len(read_cities(write(text)).values) == 4


@pytest.mark.parametrize(
    ("text", "n"),
    [
        (",A,B,C\nA,7\nB,15,7\nC,9,4,7\n", 3),
        (",A,B,C\nB,7\nC,15,7\nD,9,4,7\n", 4),
        ("A,B,C\n7\n15,7\n9,4,7\n", 3),
        ("A,B,C,D\n7\n15,7\n9,4,7\n", 4),
        ("9999\n15,9999\n9,4,9999\n", 3),
        ("7\n15,7\n9,4,7\n", 4),
    ],
)
def test_a_constant_edge_of_a_triangle_is_its_diagonal_if_the_labels_or_its_size_say_so(
    write, text, n
):
    assert len(read_cities(write(text)).values) == n


def test_a_comment_above_the_rows_may_be_their_header(write):
    cities = read_cities(write("# x y\n0 1\n2 3\n4 6\n7 7\n"))
    assert cities.values.tolist() == [[0, 1], [2, 3], [4, 6], [7, 7]]
