"""Find the best routes through some cities, by one cost or the Pareto front of several."""

from __future__ import annotations

import sys
import warnings
from argparse import ArgumentParser, Namespace
from typing import Any

from moarchive._core.validation import as_count
from moarchive.cli import _route_options, _route_outputs, _search
from moarchive.cli._inputs import add_encoding, split_names
from moarchive.formats._row_kinds import CITIES
from moarchive.problems import TSP
from moarchive.problems.tsp._generators import KINDS
from moarchive.problems.tsp._route_search import NONE_FOUND

NAME = "tsp"

_CITIES = 100
_OBJECTIVES = 2
_NO_ROUTE = 1
_STOPPED = "the search ended before it had found a route; give it more time"


def add_arguments(parser: ArgumentParser) -> None:
    instance = parser.add_argument_group("instance")
    add, kinds = instance.add_argument, ", ".join(KINDS)
    add(
        "files",
        nargs="*",
        metavar="FILE",
        help="a file for each objective: a matrix with the costs from each row to each column, "
        "a table such as from,to,km, coordinates such as name,lat,lon, TSPLIB, or OSRM's JSON",
    )
    add(
        "--missing",
        action="append",
        metavar="VALUE",
        help="a number or a word that stands for no road, such as -1, as inf and an empty cell do; "
        "may be repeated",
    )
    add("--generate", metavar="KIND", help=f"make an instance from the seed instead: {kinds}")
    add("--cities", type=int, metavar="N", help=f"with --generate (default: {_CITIES})")
    add("--objectives", type=int, metavar="P", help=f"with --generate (default: {_OBJECTIVES})")
    add(
        "--maximize",
        action="append",
        metavar="A,B",
        help="all, or the objectives to maximise, which are named after their files",
    )
    add_encoding(instance)
    _route_options.add_arguments(parser)
    _search.add_arguments(parser, picture="a picture of the front, and of one route on a map")
    _route_outputs.add_arguments(parser)


def run(options: Namespace) -> int:
    _check_instance_options(options)
    inputs = [path for path in (*options.files, options.coordinates) if path is not None]
    _route_outputs.check_options(options, _search.check_options(options, inputs=inputs))
    seed = _search.choose_seed(options)
    route = _route_options.route_arguments(options)
    with _route_options.naming_options():
        given = _read(options, route) if options.files else _generate(options, seed)
        problem = _route_options.restricted(given, options, {} if options.files else route)
    warnings.filterwarnings("ignore", "no solution was feasible")  # which is an error here
    if shown := _route_outputs.chosen_route(problem, given, options):
        result = _search.search(problem, options, seed=seed, draw=shown.draw, then=shown.write)
    else:
        result = _search.search(problem, options, seed=seed)
    if result is not None and not len(result):
        cause = NONE_FOUND if result.least_violating is not None else _STOPPED
        print(f"moarchive: error: {cause}", file=sys.stderr)
        return _NO_ROUTE
    return 0


def _read(options: Namespace, route: dict[str, Any]) -> TSP:
    names = split_names(options.maximize, "--maximize")
    return TSP.from_files(
        *options.files,
        **route,
        missing=options.missing,
        maximize=names == ["all"] or names or False,
        encoding=options.encoding,
    )


def _check_instance_options(options: Namespace) -> None:
    if bool(options.files) == (options.generate is not None):
        raise ValueError("give either a file for each objective, or --generate KIND")
    if options.files and (options.cities, options.objectives) != (None, None):
        raise ValueError("--cities and --objectives go with --generate, not with files")
    for name in () if options.files else ("maximize", "missing"):
        if getattr(options, name):
            raise ValueError(f"--{name} goes with files, not with --generate")
    if not options.files and options.initial is not None and options.seed is None:
        raise ValueError("--initial with --generate needs the --seed that made the instance")


def _generate(options: Namespace, seed: int) -> TSP:
    cities = _CITIES if options.cities is None else options.cities
    objectives = _OBJECTIVES if options.objectives is None else options.objectives
    return TSP.generate(
        options.generate,
        n=as_count(cities, "--cities", least=CITIES.least),
        n_obj=as_count(objectives, "--objectives", least=2),
        seed=seed,
    )
