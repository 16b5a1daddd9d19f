"""Choose items to maximise several total profits, within one or several capacities."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from moarchive.cli import _instances, _search
from moarchive.cli._inputs import add_encoding, split_names
from moarchive.problems import Knapsack

NAME = "knapsack"

_SIZES = {"items": 100, "objectives": 2, "capacities": 1}
_FILE_OPTIONS = ("capacity", "maximize", "minimize", "label_column", "ignore", "encoding")


def add_arguments(parser: ArgumentParser) -> None:
    instance = parser.add_argument_group("instance")
    formats = "a CSV such as name,weight,value,fun, or a file of mobkp or of Zitzler and Thiele"
    instance.add_argument("file", nargs="?", metavar="FILE", help=formats)
    _instances.add_generate(instance, _SIZES)
    add_encoding(instance)

    table = parser.add_argument_group("columns of a CSV", _instances.COLUMNS)
    add = partial(table.add_argument, action="append")
    add(
        "--capacity",
        metavar="[COLUMN=]LIMIT",
        help="the most that a column may add up to, such as volume=30 or 'weight=50 kg'; "
        "may be repeated; a bare limit is for the one column of weights",
    )
    add("--maximize", metavar="A,B", help="the profits (default: all other columns of numbers)")
    add("--minimize", metavar="A,B", help="costs, whose totals are written as 'minus A'")
    _instances.add_column_options(table, "items")
    _search.add_arguments(parser)


def run(options: Namespace) -> None:
    _instances.check_source(options, _SIZES, _FILE_OPTIONS)
    _search.check_options(options, inputs=[] if options.generate else [options.file])
    seed = _search.choose_seed(options)
    if options.generate:
        n, n_obj, n_capacities = _instances.sizes(options, _SIZES)
        problem = Knapsack.generate(n, n_obj=n_obj, n_capacities=n_capacities, seed=seed)
    else:
        problem = Knapsack.from_file(
            options.file,
            capacity=_capacity(options.capacity or []),
            maximize=split_names(options.maximize, "--maximize"),
            minimize=split_names(options.minimize, "--minimize"),
            label_column=options.label_column,
            ignore=split_names(options.ignore, "--ignore"),
            encoding=options.encoding,
        )
    _search.search(problem, options, seed=seed)


def _capacity(texts: list[str]) -> str | dict[str, str] | None:
    """One bare limit, or limits by column. Several may share an option, as in a=1,b=2."""
    if len(texts) <= 1 and "=" not in "".join(texts):
        return texts[0] if texts else None
    words = [split_names([text], "--capacity") if text.count("=") > 1 else [text] for text in texts]
    pairs = [word.rpartition("=") for each in words for word in each]
    limits = {name.strip(): limit for name, _, limit in pairs}
    if "" in limits or len(limits) < len(pairs):
        raise ValueError("each --capacity needs a column of its own, as in --capacity weight=50")
    return limits
