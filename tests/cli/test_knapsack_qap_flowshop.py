import csv
from pathlib import Path

import pytest

import moarchive as mo
from moarchive.cli import main

FILES = {
    "items.csv": "name,weight,volume,value,fun\ntent,4,3,10,1\ngas stove,5,1,2,20\nbook,4,1,7,7\n",
    "km.csv": ",north,south,east\nnorth,0,1,8\nsouth,2,0,9\neast,8,9,0\n",
    "parts.csv": "from,to,trips\nsaw,mill,5\nmill,pack,1\n",
    "jobs.csv": "job,cut,paint,due\nA,3,1,4\nB,1,4,9\n",
    "two.txt": "instance a\n1 2\n0 5 1 8\ninstance b\n1 2\n0 6 1 3\n",
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    budget = ["--evaluations", "2000", "--threads", "1"]
    return lambda line: (main([*line.split(), *budget]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "header", "rows"),
    [
        (
            "knapsack items.csv --capacity weight=9 --capacity volume=3",
            "value,fun,items",
            {"10,1,tent", '9,27,"gas stove" book'},
        ),
        (
            "knapsack items.csv --capacity 4 --maximize value --minimize volume",
            "value,minus volume,items",
            {"10,-3,tent", "7,-1,book", "0,0,"},
        ),
        ("qap km.csv --flows parts.csv", "parts,places", {"14,north south east"}),
        (
            "flowshop jobs.csv --objectives makespan,tardiness",
            "makespan,tardiness,jobs",
            {"8,0,A B", "6,2,B A"},
        ),
        ("flowshop jobs.csv --times paint,cut", "makespan,flowtime,jobs", {"6,10,A B"}),
        ("flowshop two.txt --instance b", "makespan,flowtime,jobs", {"9,9,0"}),
    ],
)
def test_the_front_has_the_users_names(command, line, header, rows):
    status, out, err = command(f"{line} --seed 1")
    assert status == 0, err
    first, *others = map(",".join, csv.reader(out.splitlines()))
    assert (first, set(others)) == (header, rows)
    assert f"{line.split()[1]}: read" in err


@pytest.mark.parametrize(
    ("line", "shape"),
    [
        ("knapsack --generate --items 9 --objectives 3 --capacities 2", (3, 9)),
        ("qap --generate real-like --facilities 5", (2, 5)),
        ("flowshop --generate --jobs 4 --machines 2 --objectives tardiness", (1, 4)),
    ],
)
def test_a_generated_instance_can_be_carried_on(command, line, shape):
    assert command(f"{line} --seed 1 -o run.npz")[0] == 0
    assert command(f"{line} --seed 1 --initial run.npz -o run.npz")[0] == 0
    result = mo.load("run.npz")
    assert (result.points.shape[1], result.solutions.shape[1]) == shape


@pytest.mark.parametrize(
    ("options", "title"),
    [
        ("makespan,tardiness --schedule tardiness", "least tardiness: makespan 8, tardiness 0"),
        ("makespan,flowtime,tardiness", "The most balanced schedule"),
        ("makespan", "The best schedule found: makespan 6"),
    ],
)
def test_the_plot_is_a_gantt_chart_of_the_chosen_schedule(command, options, title):
    assert command(f"flowshop jobs.csv --plot plan.svg --objectives {options}")[0] == 0
    picture = Path("plan.svg").read_text()
    assert title in picture
    assert "paint" in picture


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("knapsack", "give either a file or --generate"),
        ("knapsack items.csv", "there is no capacity"),
        ("knapsack items.csv --capacity 9", "'volume' does not look like a profit"),
        ("knapsack items.csv --capacity 9 --capacity volume=3", "a column of its own"),
        ("knapsack items.csv --capacity weight=9,volume=x", "'x' is not a number"),
        ("knapsack items.csv --items 5", "--items goes with --generate"),
        ("knapsack --generate --capacity 5", "--capacity goes with a file"),
        ("knapsack --generate --items 0", "--items must be at least 1"),
        ("qap km.csv", "give the flows too"),
        ("qap --flows parts.csv km.csv", "the file of distances before --flows"),
        ("qap km.csv --flows parts.csv -o parts.csv", "would be overwritten"),
        ("qap --generate --initial run.npz", "needs the --seed"),
        ("flowshop two.txt", "holds 2 instances"),
        ("flowshop jobs.csv --objectives lateness", "lateness"),
        ("flowshop jobs.csv --schedule makespan", "--schedule needs --plot"),
        ("flowshop jobs.csv --schedule tardiness --plot a.png", "one of balanced, makespan"),
    ],
)
def test_a_mistake_gives_one_line(command, line, cause):
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
