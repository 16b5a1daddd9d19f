"""Study files, from Python and from the command line."""

import os
import sys

import numpy as np
import pytest

import moarchive as mo
from moarchive.cli import main
from moarchive.study import Study, load
from moarchive.study._analysis_table import read_analysis
from moarchive.study._study_file import read_study_file
from tests.study import made_up
from tests.study.own_problems import Inline

SMALL = 'evaluations = 200\nseeds = 2\nproblems = ["zdt1"]\nalgorithms = ["nsga2", "spea2"]\n'
CITIES = "name,x,y\n" + "".join(f"c{i},{i * i % 7},{i}\n" for i in range(6))
OWN = """
import moarchive as mo
from study_neighbour import function

def make(width):
    return mo.problems.Continuous(function, [0, 0], [width, 1], 2)

ready = make(1)
"""
EVERY_KIND = """
iterations = 2
seeds = [4]
algorithms = ["default"]
problems = [
    { name = "wfg4", n_obj = 3 },
    { kind = "tsp", files = ["data/a.csv", "$CITIES/b.csv"] },
    { kind = "tsp", generate = "random", n = 8, each.seed = [1, 2] },
    { kind = "diversity", file = "data/a.csv", m = 3, metric = "euclidean", seeds = 2 },
    { kind = "regions", generate = true, n = 10, n_regions = 2 },
    { kind = "regions", units = "data/units.csv", adjacency = "data/borders.csv" },
    { kind = "python", file = "own.py", name = "make", each.arguments.width = [2] },
    { kind = "python", file = "own.py", name = "ready", label = "Zürich" },
]
"""
UNITS = "code,capital,population,gdp,lat,lon\na,1,5,1,0,0\nb,0,3,2,0,1\nc,0,2,9,0,2\nd,1,4,4,0,3\n"


@pytest.fixture
def write(tmp_path):
    def write(text, name="study.toml", encoding="utf-8"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding=encoding)
        return str(tmp_path / name)

    return write


def test_every_kind_of_problem_and_a_change_in_its_files(write, tmp_path, monkeypatch):
    monkeypatch.setenv("CITIES", "data")
    write(CITIES, "data/a.csv")
    write(CITIES.replace("c1,1", "c1,5"), "data/b.csv")
    write(UNITS, "data/units.csv")
    write("from,to\na,b\nb,c\nc,d\n", "data/borders.csv")
    write(OWN, "own.py")
    write("def function(x): return x * [1, -1]", "study_neighbour.py")
    path, folder = write(EVERY_KIND, encoding="utf-16"), tmp_path / "out"
    records = Study.from_file(path).run(folder, workers=1)
    assert [record.error for record in records] == [None] * 10
    assert [f"{record.problem}/{record.seed}" for record in records] == [
        *("wfg4/4", "a+b/4", "random seed=1/4", "random seed=2/4", "a/1", "a/2"),
        *("regions/4", "units/4", "make width=2/4", "Zürich/4"),
    ]

    write(CITIES.replace("\n", "\r\n"), "data/a.csv", "utf-8-sig")
    Study.from_file(path).run(folder, executor=(executor := Inline()))
    assert executor.count == 0
    write("def function(x): return x * [1, -20]", "study_neighbour.py")
    with pytest.raises(ValueError, match=r"'make width=2' \(and of 1 more"):
        Study.from_file(path).run(folder)
    write(CITIES.replace("c1,1", "c1,6"), "data/b.csv")
    with pytest.raises(ValueError, match=r"'a\+b'.*data or code has changed"):
        Study.from_file(path).run(folder)


def test_knapsacks_assignments_and_flow_shops(write, tmp_path):
    write("name,mass,value,fun\na,2,9,1\nb,3,1,8\n", "data/items.csv")
    write("1 2\n5\n4 7 8\n", "data/knapsack.1.2")
    write("0,5\n5,0\n", "data/km.csv")
    write("from,to,kg,trips\na,b,1,2\n", "data/flows.csv")
    write("instance a\n1 2\n0 5 1 8\ninstance b\n1 2\n0 6 1 3\n", "data/shops.txt")
    text = """
        evaluations = 200
        seeds = 1
        algorithms = ["default"]
        problems = [
            { kind = "knapsack", file = "data/items.csv", capacity = { mass = 4 } },
            { kind = "knapsack", file = "data/knapsack.1.2" },
            { kind = "knapsack", generate = true, n = 8 },
            { kind = "qap", file = "data/km.csv", flows = "data/flows.csv" },
            { kind = "qap", generate = "real-like", n = 5 },
            { kind = "flowshop", file = "data/shops.txt", each.instance = ["a", "b"] },
            { kind = "flowshop", generate = true, n = 5, machines = 2, objectives = "tardiness" },
        ]
    """
    records = Study.from_file(write(text)).run(tmp_path / "out", executor=Inline())
    assert [record.error for record in records] == [None] * 8
    assert [record.problem for record in records] == [
        *("items", "knapsack.1.2", "knapsack", "km", "real-like"),
        *("shops instance=a", "shops instance=b", "flowshop"),
    ]


def test_algorithms_take_parameters_and_sweeps(write, tmp_path):
    text = """
        evaluations = 100
        seeds = 1
        problems = ["zdt1"]
        [[algorithms]]
        name = "nsga2"
        label = "size {population}"
        parameters.variation = { kind = "SBX", crossover_rate = 0.5 }
        each.parameters.population = [10, 20]
    """
    records = Study.from_file(write(text)).run(tmp_path, executor=Inline())
    assert [record.algorithm for record in records] == ["size 10", "size 20"]
    algorithm = mo.algorithms.NSGA2(population=20, variation=mo.algorithms.SBX(crossover_rate=0.5))
    expected = mo.solve(mo.problems.get("zdt1"), algorithm, evaluations=100, seed=1)
    assert np.array_equal(records[1].result.points, expected.points)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds", "seed", "unknown key 'seed'; did you mean 'seeds'?"),
        ("= 2\n", "= = 2\n", "line 2"),
        ("200", '"many"', "evaluations must be"),
        ("seeds = 2", "version = 2", "version is 2"),
        ('problems = ["zdt1"]', "", "give problems as"),
        ('"zdt1"', '"zdt1", "zdt1"', "entry 2 of problems: another problem"),
        ('"zdt1"', "3", "must be a table"),
        ('"zdt1"', '{ kind = "tps" }', "did you mean 'tsp'?"),
        ('"zdt1"', '{ kind = "tsp", generate = "random", cities = 5 }', "unknown key 'cities'"),
        ('"zdt1"', '{ kind = "tsp", generate = "random", n = "5" }', "problem 'random': n must"),
        ('"zdt1"', '{ kind = "tsp", file = "a" }', "'files' is missing; it has file"),
        ('"zdt1"', '{ kind = "diversity", file = "gone.txt" }', "gone.txt: No such file"),
        ('"zdt1"', '{ kind = "python", file = "study.toml", name = "f" }', "raised SyntaxError"),
        ('"zdt1"', '{ name = "zdt1", each.n_var = [] }', "each.n_var is empty"),
        ('"spea2"', '{ name = "spea2", population = 5 }', "entry 2 of algorithms: unknown key"),
        ('"spea2"', '{ name = "spea2", archive = "grid" }', "needs a capacity"),
        ('"spea2"', '{ name = "spea2", parameters.population = "x" }', "population must"),
        ('"spea2"', '{ name = "spea2", parameters.variation.kind = "sbx" }', "unknown kind"),
        ("seeds = 2", "analysis.alfa = 0.1", "did you mean 'alpha'?"),
        ("seeds = 2", 'analysis.indicators = ["volume"]', "volume"),
        ("seeds = 2", 'analysis.references.zdt2 = "front.txt"', "unknown problem 'zdt2'"),
    ],
)
def test_a_mistake_is_one_line_before_any_work(write, tmp_path, capsys, old, new, message):
    assert main(["study", write(SMALL.replace(old, new))]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert os.listdir(tmp_path) == ["study.toml"]


def test_a_missing_extra_is_named_before_any_work(write, tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    assert main(["study", write(SMALL)]) == 2
    assert "moarchive[study]" in capsys.readouterr().err
    assert os.listdir(tmp_path) == ["study.toml"]


def test_the_command_runs_then_reports(write, tmp_path, capsys):
    write("0 1\n1 0\n", "front.txt")
    path = write(SMALL + '[analysis]\ntitle = "Two rivals"\nreferences.zdt1 = "front.txt"')
    assert main(["study", path, "--workers", "1", "--seeds", "3", "--iterations", "1"]) == 0
    out, err = capsys.readouterr()
    page = tmp_path / "study-results/report/report.html"
    assert out == f"{page}\n"
    assert "6 runs" in err
    assert "Two rivals" in page.read_text(encoding="utf-8")
    assert [run.result.stopped_by for run in load(page.parents[1])] == ["iterations"] * 6


def test_a_test_problem_without_a_true_front_is_measured_against_all_runs(write, tmp_path):
    path = write(SMALL.replace('"zdt1"', '"zdt1", "re22"') + "[analysis]\ntrue_fronts = 50")
    assert main(["study", path, "--workers", "1", "-q"]) == 0
    references = read_analysis(read_study_file(path, Study))["references"]
    analysis = mo.study.analyse(load(tmp_path / "study-results"), references=references)
    assert list(analysis.problems["reference"].unique()) == ["given", "merged"]
    assert (analysis.table.query("problem == 're22'")["hypervolume_ratio"] > 0.5).all()


def test_failed_runs_give_status_1_also_from_the_folder_alone(write, tmp_path, capsys):
    path = write("memory = 10\n" + SMALL)
    assert main(["study", path, "--workers", "1", "-q", "-o", str(tmp_path / "out")]) == 1
    os.unlink(path)
    assert main(["study", str(tmp_path / "out")]) == 1
    assert capsys.readouterr().err.count("'spea2' on 'zdt1' with seed 2 failed: ValueError") == 2


@pytest.mark.parametrize(
    "text",
    [
        'problems = <"zdt1">\nalgorithms = <"nsga2">',
        'problems = <{ name = "zdt1", each.n_var = <3> }>\n'
        'algorithms = <{ name = "nsga2", problems = <"zdt*"> }>',
        'algorithms = ["default"]\n[[problems]]\nkind = "regions"\nunits = "units.csv"\n'
        'adjacency = "borders.csv"\nsizes = <"gdp">\ngravity = <"population">',
        'algorithms = ["default"]\n[[problems]]\nkind = "tsp"\nfiles = <"a.csv">\n'
        'objectives = <"km">',
    ],
)
def test_a_single_value_stands_for_a_list_of_one(write, tmp_path, text):
    write(CITIES, "a.csv")
    write(UNITS, "units.csv")
    write("from,to\na,b\nb,c\nc,d\n", "borders.csv")
    for brackets, runs in ((["[", "]"], 1), (["", ""], 0)):
        spelt = text.replace("<", brackets[0]).replace(">", brackets[1])
        study = Study.from_file(write(f"iterations = 1\nseeds = 1\n{spelt}"))
        (record,) = study.run(tmp_path / "out", executor=(executor := Inline()))
        assert (record.error, executor.count) == (None, runs)


NAMED = """
iterations = 1
seeds = 1
[[problems]]
kind = "tsp"
label = "p"
files = ["km.csv", "view.csv"]
maximize = "view"
[[algorithms]]
name = "default"
epsilon = { view = 0.5, km = 0.001 }
[[algorithms]]
name = "nsga2"
archive = "hypervolume"
capacity = 3
archive_options.ref = { view = 0, km = 1000 }
"""


@pytest.fixture
def named(write):
    write(CITIES, "km.csv")
    write(CITIES.replace("c1,1", "c1,5"), "view.csv")
    return lambda more="": write(NAMED + more)


def test_directions_and_values_go_by_the_names_of_objectives(named, write, tmp_path):
    by_name = Study.from_file(named()).run(tmp_path / "a", executor=Inline())
    text = NAMED.replace('"view"\n', "[false, true]\n")
    text = text.replace("{ view = 0.5, km = 0.001 }", "[0.001, 0.5]")
    text = text.replace("{ view = 0, km = 1000 }", "[1000, 0]")
    by_position = Study.from_file(write(text)).run(tmp_path / "b", executor=Inline())
    for one, other in zip(by_name, by_position, strict=True):
        assert one.result.maximize == (False, True)
        assert np.array_equal(one.result.points, other.result.points)


def test_a_reference_file_is_matched_by_name(named, write, tmp_path):
    def reference(name):
        file = read_study_file(named(f'[analysis]\nreferences.p = "{name}"'), Study)
        return read_analysis(file)["references"]["p"].tolist()

    result = made_up.record([(9, 1)], maximize=(True, False), objectives=("view", "km")).result
    result.to_csv(tmp_path / "front.csv.gz")
    result.save(tmp_path / "front.npz")
    assert reference("front.csv.gz") == reference("front.npz") == [[1, 9]]
    write("view,toll\n9,1\n", "front.csv")
    with pytest.raises(ValueError, match="overlap only in part"):
        reference("front.csv")
