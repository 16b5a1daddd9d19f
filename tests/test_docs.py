"""The manual's examples run, its links lead somewhere, and its API reference is current."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

from docs import make_api
from moarchive.cli._main import _parser, main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SEARCHES = ("tsp", "diversity", "regions", "knapsack", "qap", "flowshop")


def read(page):
    return page.read_text(encoding="utf-8")


def each_page(wanted=lambda page: True):
    return pytest.mark.parametrize(
        "page", list(filter(wanted, PAGES)), ids=lambda page: page.relative_to(ROOT).as_posix()
    )


@each_page(lambda page: "```python" in read(page))
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    text = read(page)
    examples = [block for block in BLOCK.finditer(text) if block[1] == "python"]
    assert len(examples) == text.count("```python"), "an example is indented or not closed"
    namespace = {"__name__": "__main__"}
    for example in examples:
        padding = "\n" * text.count("\n", 0, example.start(2))  # tracebacks give the page's lines
        exec(compile(padding + example[2], page, "exec"), namespace)
    pyplot.close("all")


def commands(page):
    """The arguments of each `moarchive` that starts a line of shell, up to any redirection."""
    shell = "".join(code for kind, code in BLOCK.findall(read(page)) if kind == "sh")
    lines = re.findall(r"^moarchive ([^>|\n]*)", shell.replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def write_inputs():
    """A small file under each name that the shell examples use."""
    rng = np.random.default_rng(1)

    def rows(form, count):
        return "".join(form.format(i + 1, *rng.integers(1, 99, 3)) + "\n" for i in range(count))

    tsplib = "DIMENSION: 8\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    stops = ["Depot", '"Mill, upper"', "Bakery", "School", "12", "40"]
    roads = [[stop, *map(str, rng.integers(1, 99, 6))] for stop in stops]
    matrix = "".join(",".join(row) + "\n" for row in [["", *stops], *roads])
    places = "".join(f"{stop},{45 + k},{k % 3}\n" for k, stop in enumerate(stops))
    texts = {
        "distance.csv duration.csv km.csv minutes.csv climb.csv": matrix,
        "stops.csv": "name,lat,lon\n" + places,
        "a.tsp kroA100.tsp": tsplib + rows("{} {} {}", 8),
        "b.tsp kroB100.tsp": tsplib + rows("{} {} {}", 8),
        "GKD-c_1_n500_m50.txt": "3 2\n0 1 3\n0 2 5\n1 2 4\n",
        "wines.csv": "name,region,acid,sugar\n" + rows("wine {},r{},{},{}", 8),
        "table.csv": "id,cost,latency,accuracy\n" + rows("{},{},{},{}", 30),
        "ours.txt theirs.txt.xz best.txt": rows("{1} {2}", 9),
        "front.csv": "f1,f2\n" + rows("{1},{2}", 9),
        "units.csv": "code,capital,region,gdp\n1,1,West,3\n2,0,West,1\n3,1,East,2\n",
        "borders.csv": "1,2\n2,3\n",
        "commuting.csv": "from,to,persons\n1,2,90\n2,3,70\n",
        "random_2D_100_1.in": "8 2\n150\n" + rows("{1} {2} {3}", 8),
        "items.csv": "name,weight,volume,value\n" + rows("item {},{},{},{}", 8),
        "KC10-2fl-1rl.dat": "facilities = 3 objectives = 2\n" + rows("{1} {2} {3}", 9),
        "metres.csv": ",x,y,z\nx,0,4,9\ny,4,0,6\nz,9,6,0\n",
        "parts.csv staff.csv": "from,to,trips\nsaw,mill,9\nmill,pack,7\n",
        "ta001.txt": "3 5\n" + rows("{1} {2} {3}", 5),
        "jobs.csv": "job,cut,paint,due\n" + rows("job {},{},{},{}", 8),
    }
    for names, text in texts.items():
        for name in names.split():
            Path(name).write_text(text, encoding="utf-8")
    np.save("embeddings.npy", rng.random((120, 4)))


@each_page(commands)
def test_shell_examples_run(page, tmp_path, monkeypatch):
    """With a small budget. Studies, and maps with outlines, are only parsed."""
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    for arguments in commands(page):
        if arguments[0] == "study" or "--outlines" in arguments:
            _parser().parse_args(arguments)
            continue
        write_inputs()
        budget = ["--evaluations", "500"] if arguments[0] in SEARCHES else []
        assert main([*arguments, *budget]) == 0, arguments


@each_page()
def test_the_scripts_and_studies_named_exist(page):
    modules = re.findall(r"python -m ((?:bench|docs|tests)[\w.]*\w)", read(page))
    files = re.findall(r"\b(?:bench|tests)/[\w/]+\.(?:py|toml)", read(page))
    files += [module.replace(".", "/") + ".py" for module in modules]
    assert [name for name in files if not (ROOT / name).exists()] == []


def anchors(page):
    """Those that GitHub gives the headings."""
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.MULTILINE)
    slugs = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    repeats = [slugs[:i].count(slug) for i, slug in enumerate(slugs)]
    return {f"{slug}-{n}" if n else slug for slug, n in zip(slugs, repeats, strict=True)}


@each_page()
def test_links_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", read(page)))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)]*)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_index_lists_every_page():
    index = read(ROOT / "docs/README.md")
    names = {page.name for page in PAGES} - {"README.md"}
    assert {name for name in names if f"({name})" not in index} == set()


def test_the_api_reference_is_current():
    assert read(make_api.PAGE).splitlines() == make_api.render().splitlines(), "run `make docs`"
