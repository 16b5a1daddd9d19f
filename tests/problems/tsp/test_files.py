import gzip
import re
from pathlib import Path

import pytest

from moarchive.formats import read_tour
from moarchive.problems import TSP

FILES = {
    "km.csv": ",A,B,C\nA,0,3,4\nB,3,0,5\nC,4,5,0",
    "shuffled.csv": ",C,A,B\nC,0,4,5\nA,4,0,3\nB,5,3,0",
    "places.csv": "name,x,y\nB,3,0\nC,0,4\nA,0,0",
    "bare.csv": "0,3,4\n3,0,5\n4,5,0",
    "other.csv": "name,x,y\nB,3,0\nD,0,4\nA,0,0",
    "four.csv": "x,y\n0,0\n1,1\n2,2\n3,3",
    "oneway.csv": ",A,B,C\nA,0,3,4\nB,3,0,5\nC,4,6,0",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)


def test_cities_are_matched_by_name():
    problem = TSP.from_files("km.csv", Path("shuffled.csv"), "places.csv")
    assert (problem.cities, problem.objectives) == (("A", "B", "C"), ("km", "shuffled", "places"))
    assert problem.costs.tolist() == [[[0, 3, 4], [3, 0, 5], [4, 5, 0]]] * 3


def test_a_bare_matrix_takes_the_names_of_another_file():
    assert TSP.from_files("bare.csv").cities == ("1", "2", "3")
    assert TSP.from_files("bare.csv", "km.csv").cities == ("A", "B", "C")


def test_names_of_objectives():
    Path("toll.csv.gz").write_bytes(gzip.compress(FILES["km.csv"].encode()))
    assert TSP.from_files("km.csv", "toll.csv.gz").objectives == ("km", "toll")
    assert TSP.from_files("km.csv", "km.csv").objectives == ("f1", "f2")
    assert TSP.from_files("km.csv", objectives=["length"]).objectives == ("length",)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        ([], "from 1 to 64, not 0"),
        (["km.csv", "four.csv"], "km.csv has 3 cities and four.csv has 4"),
        (["km.csv", "other.csv"], "only km.csv has 'C', and only other.csv has 'D'"),
        (["km.csv", "places.csv", "bare.csv"], "bare.csv: its cities have no names"),
    ],
)
def test_refusals(paths, message):
    with pytest.raises(ValueError, match=message):
        TSP.from_files(*paths)


def test_optimal_tours_have_their_published_lengths(data):
    optima = dict(re.findall(r"(\w+) : (\d+)", (data / "tsplib" / "solutions").read_text()))
    paths = sorted((data / "tsplib").glob("*.opt.tour"))
    assert len(paths) == 29
    for path in paths:
        name = path.name.removesuffix(".opt.tour")
        problem = TSP.from_files(path.with_name(f"{name}.tsp"))
        tour = [problem.cities.index(city) for city in read_tour(path)]
        assert problem.evaluate([tour]).item() == int(optima[name]), name


def test_every_benchmark_instance_is_read(data):
    paths = [p for p in data.rglob("*.tsp") if p.stem not in ("linhp318", "pla7397")]
    assert len(paths) > 90
    for path in paths:
        assert TSP.from_files(path).n_cities == int(re.search(r"\d+", path.stem)[0]), path
    assert len(TSP.from_files(data / "tsplib" / "linhp318.tsp").fixed) == 1
