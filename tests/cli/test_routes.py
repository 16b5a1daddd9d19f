"""`moarchive tsp` on real routes: their ends, their edges, and the one that is shown."""

import csv
import io
import itertools
import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from moarchive.cli import _search, main
from tests.cli.test_tsp import assert_mistake

NAMES = ["Depot", "Mill, upper", "10", "Café du Port", "-1", "2"]
RNG = np.random.default_rng(2)
COSTS = RNG.integers(10, 99, (2, 6, 6)) * (1 - np.eye(6, dtype=int))
PLACES = RNG.uniform((45, 2), (48, 6), (6, 2)).round(4)
BOTH = "km.csv climb.csv"


def write_rows(name, rows):
    with open(name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_matrix(name, costs, names=NAMES):
    write_rows(name, [["city", *names], *([a, *row] for a, row in zip(names, costs, strict=True))])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_matrix("km.csv", COSTS[0])
    write_matrix("climb.csv", COSTS[1])
    rows = [
        [f"no {k}", name, *place] for k, (name, place) in enumerate(zip(NAMES, PLACES, strict=True))
    ]
    write_rows("places.csv", [["name", "stop", "lat", "lon"], ["far", "Far", 0, 0], *rows[::-1]])
    write_rows(
        "metres.csv", [["name", "x", "y"], *([a, 1000 * k, k % 2] for k, a in enumerate(NAMES))]
    )


@pytest.fixture
def tsp(capsys):
    return lambda line: (main(["tsp", "--threads=1", *shlex.split(line)]), *capsys.readouterr())


def routes(out):
    """Each point of the front, with its stops."""
    rows = list(csv.reader(io.StringIO(out)))[1:]
    return {tuple(map(float, r[:-1])): next(csv.reader([r[-1]], delimiter=" ")) for r in rows}


def test_all_options_together_give_the_front_of_an_enumeration(tsp):
    costs = COSTS.copy()
    costs[0, 0, 4] = -1
    write_matrix("km.csv", costs[0])
    status, out, _ = tsp(
        f"{BOTH} --start Depot --end 2 --fixed 10 'Mill, upper' --forbid -1 'Cafe\u0301 du Port' "
        "--missing -1 --missing -1e9 --aggregate climb=max"
    )
    points = {}
    for middle in itertools.permutations(range(1, 5)):
        legs = list(itertools.pairwise([0, *middle, 5]))
        if (2, 1) in legs and not {(0, 4), (4, 3)} & set(legs):
            km, climb = np.transpose([costs[:, a, b] for a, b in legs])
            points[km.sum(), climb.max()] = [NAMES[i] for i in (0, *middle, 5)]
    best = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    assert (status, routes(out)) == (0, {point: points[point] for point in best})


def test_an_edge_of_symmetric_costs_is_forbidden_both_ways(tsp):
    assert routes(tsp("metres.csv --start 2 --open")[1]).popitem()[1] == NAMES[::-1]
    _, out, err = tsp("metres.csv --start 2 --open --forbid -1 2")
    assert routes(out).popitem()[1][1] != "-1"
    assert "--forbid: read 1 edge; both ways" in err
    assert tsp("metres.csv --forbid -1 2 --algorithm coordinate-lk")[0] == 2  # it has no matrix


def test_costs_that_are_coordinates_place_the_route(tsp):
    assert tsp("places.csv --forbid far 'no 1' --geojson r.geojson")[0] == 0
    assert len(json.loads(Path("r.geojson").read_bytes())["features"]) == 8


@pytest.mark.parametrize("kind", ["euclidean", "mixed"])
def test_a_generated_instance_takes_the_options(tsp, kind):
    _, out, _ = tsp(f"--generate {kind} --cities 6 --seed 1 --start 3 --end 0 --aggregate sum,max")
    assert {(stops[0], stops[-1]) for stops in routes(out).values()} == {("3", "0")}


def test_the_same_start_and_end_make_a_round_trip(tsp):
    assert tsp(f"{BOTH} --start 10 --end 10")[1] == tsp(f"{BOTH} --start 10")[1]


@pytest.mark.parametrize(
    ("options", "choose"),
    [
        ("--route km", lambda points: min(points)),
        ("--route climb --maximize climb", lambda points: max(points, key=lambda p: p[1])),
        ("--maximize all", lambda points: min(points, key=lambda p: shortfall(p, points))),
    ],
)
def test_the_chosen_route_is_written_as_geojson(tsp, options, choose):
    _, out, _ = tsp(f"{BOTH} --start 10 --coordinates places.csv --geojson r.geojson {options}")
    front = routes(out)
    point = choose(list(front))
    line, *stops = json.loads(Path("r.geojson").read_bytes())["features"]
    places = [PLACES[NAMES.index(name)][::-1].tolist() for name in front[point]]
    assert len(front) > 2
    assert line["properties"] == {"km": point[0], "climb": point[1]}
    assert line["geometry"] == {"type": "LineString", "coordinates": places + places[:1]}
    assert [stop["geometry"]["coordinates"] for stop in stops] == places
    assert [stop["properties"] for stop in stops] == [
        {"name": name, "order": order} for order, name in enumerate(front[point], 1)
    ]


def shortfall(point, points):
    return ((np.max(points, axis=0) - point) / np.ptp(points, axis=0)).max()


@pytest.mark.parametrize("more", ["", "climb.csv", "climb.csv metres.csv", f"{BOTH} metres.csv"])
def test_the_picture_has_the_route(tsp, more):
    pytest.importorskip("matplotlib")
    assert tsp(f"km.csv {more} --end 2 --coordinates places.csv --plot r.svg")[0] == 0
    assert "2 (end)" in Path("r.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--start depo", "--start: no city is named 'depo'; the closest: 'Depot'"),
        ("--fixed 10 0", "--fixed: no city is named '0'"),
        ("--forbid 10 0", "--forbid: no city is named '0'"),
        ("--forbid 2 2", "needs two cities"),
        ("--fixed 10 2 --forbid 10 2", "is fixed, but forbidden"),
        ("--start 2 --end 2 --open", "drop --open"),
        ("--aggregate mean", "--aggregate must be"),
        ("--aggregate km=max,sum", "name each objective once"),
        ("--aggregate time=max", "--aggregate names 'time'"),
        ("--coordinates places.csv", "--coordinates needs --plot or --geojson"),
        ("--geojson r.geojson", "--geojson needs --coordinates"),
        ("--geojson r.geojson --coordinates metres.csv", "(1000, 1) is not one"),
        ("--geojson r.geojson --coordinates km.csv", "there are no coordinates here"),
        ("--geojson r.geojson --coordinates places.csv --route time", "one of balanced, km, climb"),
        ("--geojson places.csv --coordinates places.csv", "is also an input"),
        ("--geojson out -o out", "is also the --output file"),
    ],
)
def test_mistakes_are_found_before_the_search(tsp, monkeypatch, options, words):
    monkeypatch.setattr(_search, "solve", lambda *_, **__: pytest.fail("the search started"))
    assert_mistake(tsp(f"{BOTH} {options}"), words)


def test_a_city_that_cannot_be_reached_is_named(tsp):
    write_matrix("km.csv", np.where(np.arange(6) == 3, np.inf, COSTS[0]))
    status, out, err = tsp(f"{BOTH} -q")
    assert (status, out) == (2, "")
    assert "there is no route" in err
    assert "Café du Port" in err


def test_a_search_that_finds_no_route_fails(tsp):
    edges = [(i, (i + 1) % 5) for i in range(5)] + [(i, i + 5) for i in range(5)]
    edges += [(i + 5, (i + 2) % 5 + 5) for i in range(5)]  # Petersen's graph has no tour
    write_rows("km.csv", [("from", "to", "km"), *((f"c{a}", f"c{b}", 1 + a) for a, b in edges)])
    status, out, err = tsp("km.csv -q --algorithm nsga2 --evaluations 200 --seed 1")
    assert (status, routes(out)) == (1, {})
    assert "error: no route was found that avoids the forbidden edges" in err
