"""Divide a territory into connected regions around fixed capitals."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from moarchive import Result
from moarchive._core.validation import as_count
from moarchive.cli import _search
from moarchive.cli._inputs import add_encoding
from moarchive.cli._outputs import check_output
from moarchive.plotting import plot_map, plot_membership
from moarchive.plotting._base_map import BaseMap
from moarchive.plotting._picture import open_picture, picture_format
from moarchive.plotting._regions import MAP_FIGURE
from moarchive.problems.regions import MapAnalysis, RegionMapping

NAME = "regions"

_UNITS = 60
_REGIONS = 6


def add_arguments(parser: ArgumentParser) -> None:
    territory = parser.add_argument_group("territory")
    add = territory.add_argument
    add("table", nargs="?", metavar="UNITS.csv", help="code, capital, region, population, ...")
    add("adjacency", nargs="?", metavar="BORDERS.csv", help="the pairs of codes that touch")
    add("--times", metavar="FILE", help="travel times (default: estimated from coordinates)")
    add("--max-moves", type=int, metavar="N", help="how many units may leave their region")
    add("--generate", action="store_true", help="make a territory from the seed instead")
    add("--units", type=int, metavar="N", help=f"with --generate (default: {_UNITS})")
    add("--regions", type=int, metavar="R", help=f"with --generate (default: {_REGIONS})")
    add_encoding(territory)

    objectives = parser.add_argument_group("objectives", "Each use of these adds one.")
    add = partial(objectives.add_argument, action="append")
    add("--flows", metavar="FILE", help="links from counts between units, such as commuters")
    add("--links", metavar="FILE", help="links as they are, from 0 for the strongest to 1")
    add("--gravity", metavar="COLUMN", help="links from a gravity model of this column")
    add("--size", metavar="COLUMN", help="a score to balance (default: gdp and population)")

    _search.add_arguments(parser)

    add = parser.add_argument_group("maps").add_argument
    add("--scores", metavar="FILE", help="each unit's membership and attraction, as CSV")
    add("--plot-scores", metavar="FILE", help="a picture of the membership scores")
    add("--plot-map", metavar="FILE", help="a picture of the nearest map better than the current")
    add("--outlines", metavar="FILE", help="GeoJSON for the pictures (default: points and borders)")


def run(options: Namespace) -> None:
    _check_territory_options(options)
    _check_outputs(options)
    seed = _search.choose_seed(options)
    problem = _generate(options, seed) if options.generate else _read(options)
    if problem.current is None and (options.scores, options.plot_scores) != (None, None):
        raise ValueError("scores need the current map, as a column named region")
    if (options.plot_map, options.plot_scores) != (None, None):
        BaseMap(problem, options.outlines)  # refuses now what could not be drawn later
    _search.search(problem, options, seed=seed, then=partial(_report, problem, options))


def _check_territory_options(options: Namespace) -> None:
    if options.table if options.generate else options.adjacency is None:
        raise ValueError("give either a file of units and a file of borders, or --generate")
    if options.max_moves is not None:
        as_count(options.max_moves, "--max-moves", least=0)
    if not options.generate:
        if (options.units, options.regions) != (None, None):
            raise ValueError("--units and --regions go with --generate, not with files")
        return
    for name in ("times", "flows", "links", "gravity", "size"):
        if getattr(options, name) is not None:
            raise ValueError(f"--{name} goes with files, not with --generate")
    if options.initial is not None and options.seed is None:
        raise ValueError("--initial with --generate needs the --seed that made the territory")


def _check_outputs(options: Namespace) -> None:
    files = [options.table, options.adjacency, options.times, options.outlines]
    inputs = [path for path in files + (options.flows or []) + (options.links or []) if path]
    taken = _search.check_options(options, inputs=inputs)
    pictures = {"--plot-map": options.plot_map, "--plot-scores": options.plot_scores}
    if options.outlines is not None and not any(pictures.values()):
        raise ValueError("--outlines needs --plot-map or --plot-scores")
    for flag, path in {"--scores": options.scores, **pictures}.items():
        if path is not None:
            check_output(path, taken)
            taken.append((path, f"the {flag} file"))
            if flag in pictures:
                picture_format(path)


def _generate(options: Namespace, seed: int) -> RegionMapping:
    n = as_count(_UNITS if options.units is None else options.units, "--units", least=2)
    regions = min(_REGIONS, n) if options.regions is None else options.regions
    regions = as_count(regions, "--regions", most=n)
    return RegionMapping.generate(n=n, n_regions=regions, seed=seed, max_moves=options.max_moves)


def _read(options: Namespace) -> RegionMapping:
    return RegionMapping.from_files(
        options.table,
        options.adjacency,
        times=options.times,
        flows=options.flows or (),
        links=options.links or (),
        gravity=options.gravity or (),
        sizes=options.size,
        max_moves=options.max_moves,
        encoding=options.encoding,
    )


def _report(problem: RegionMapping, options: Namespace, result: Result) -> None:
    analysis = None if problem.current is None else problem.analyse(result)
    if analysis is not None:
        _report_scores(analysis, options)
    if options.plot_map is None or not len(result):
        return
    if analysis is not None and analysis.nearest is not None:
        solution, title = analysis.nearest, "The nearest map that dominates the current one"
    else:
        solution, title = result.solutions[_search.most_balanced(result)], "The most balanced map"
    with open_picture(options.plot_map, MAP_FIGURE) as figure:
        ax = plot_map(problem, solution, outlines=options.outlines, ax=figure.add_subplot())
        ax.set_title(title)


def _report_scores(analysis: MapAnalysis, options: Namespace) -> None:
    if not options.quiet:
        print(analysis.summary(), file=sys.stderr)
    if options.scores is not None:
        analysis.to_csv(options.scores)
    if options.plot_scores is not None:
        with open_picture(options.plot_scores, MAP_FIGURE) as figure:
            ax = plot_membership(analysis, outlines=options.outlines, ax=figure.add_subplot())
            ax.set_title(f"Membership over the dominating maps ({len(analysis.maps):,})")
