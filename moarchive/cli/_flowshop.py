"""Order jobs that each pass through the same machines, one machine after another."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from moarchive import Result
from moarchive.cli import _instances, _search
from moarchive.cli._inputs import add_encoding, split_names
from moarchive.plotting import gantt
from moarchive.plotting._axes import FIGURE
from moarchive.plotting._picture import draw_choice, open_picture
from moarchive.problems import FlowShop

NAME = "flowshop"

_SIZES = {"jobs": 20, "machines": 5}
_FILE_OPTIONS = ("instance", "times", "due", "label_column", "ignore", "encoding")
_OBJECTIVES = "makespan,flowtime"
_BALANCED = "balanced"


def add_arguments(parser: ArgumentParser) -> None:
    instance = parser.add_argument_group("instance")
    add = instance.add_argument
    formats = "a CSV such as job,cut,drill,paint,due, or a file of Taillard, OR-Library or VRF"
    add("file", nargs="?", metavar="FILE", help=formats)
    add("--instance", metavar="WHICH", help="in a file of several: its name, or its number from 1")
    add(
        "--objectives",
        action="append",
        metavar="A,B",
        help=f"any of makespan, flowtime and tardiness (default: {_OBJECTIVES})",
    )
    _instances.add_generate(instance, _SIZES)
    add_encoding(instance)

    table = parser.add_argument_group("columns of a CSV", _instances.COLUMNS)
    table.add_argument(
        "--times",
        action="append",
        metavar="A,B",
        help="the machines, in the order of work (default: all other columns of numbers)",
    )
    table.add_argument(
        "--due",
        metavar="COLUMN",
        help="due dates, as times from the start of the first job (default: one headed due)",
    )
    _instances.add_column_options(table, "jobs")

    _search.add_arguments(parser, picture="a Gantt chart of one schedule, below the front")
    parser.add_argument_group("Gantt chart").add_argument(
        "--schedule",
        metavar="WHICH",
        help=f"the one that --plot draws: the best in this objective, or {_BALANCED} (the default)",
    )


def run(options: Namespace) -> None:
    _instances.check_source(options, _SIZES, _FILE_OPTIONS)
    _search.check_options(options, inputs=[] if options.generate else [options.file])
    seed = _search.choose_seed(options)
    names = split_names(options.objectives or [_OBJECTIVES], "--objectives")
    objectives = [name.strip().lower() for name in names]
    if options.schedule is not None and options.plot is None:
        raise ValueError("--schedule needs --plot")
    if options.schedule not in (None, _BALANCED, *objectives):
        choices = ", ".join([_BALANCED, *objectives])
        raise ValueError(f"--schedule must be one of {choices}, not {options.schedule!r}")
    if options.generate:
        jobs, machines = _instances.sizes(options, _SIZES)
        problem = FlowShop.generate(jobs, machines, objectives=objectives, seed=seed)
    else:
        problem = FlowShop.from_file(
            options.file,
            objectives=objectives,
            instance=options.instance,
            times=split_names(options.times, "--times"),
            due=options.due,
            label_column=options.label_column,
            ignore=split_names(options.ignore, "--ignore"),
            encoding=options.encoding,
        )
    draw = partial(_draw, problem, options.schedule or _BALANCED)
    _search.search(problem, options, seed=seed, draw=draw)


def _draw(problem: FlowShop, schedule: str, result: Result, path: str) -> None:
    """The Gantt chart, below the front if there is more than one schedule to choose from."""
    if not len(result):
        return
    if schedule == _BALANCED:
        row, title = _search.most_balanced(result), "The most balanced schedule"
    else:
        row = _search.best_in(result, schedule)
        title = f"The schedule of least {schedule}"
    point = result.points[row]
    values = ", ".join(
        f"{name} {value:,.10g}" for name, value in zip(result.objectives, point, strict=True)
    )
    heights = [4] * (len(result) > 1) + [min(2 + 0.35 * problem.n_machines, 8)]
    with open_picture(path, FIGURE | {"figsize": (11, sum(heights))}) as figure:
        cells = figure.add_gridspec(len(heights), height_ratios=heights)
        if len(result) > 1:
            ax = draw_choice(figure, cells[0], result, row)
            ax.set_title(f"Pareto front, size {len(result):,}; the circled schedule is drawn below")
        ax = gantt(problem, result.solutions[row], ax=figure.add_subplot(cells[-1]))
        ax.set_title(f"{title if len(result) > 1 else 'The best schedule found'}: {values}")
