"""The options of `moarchive tsp` that say what a route is. They name cities, never positions."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.cli._inputs import split_names
from moarchive.formats._matrices import is_symmetric
from moarchive.formats._reports import Report
from moarchive.formats._row_kinds import CITIES
from moarchive.formats._text import tidy
from moarchive.problems import TSP
from moarchive.problems.tsp._route_options import city_position

_ARGUMENT = re.compile(r"^(start|end|fixed|aggregate)(\[\d+\])?(?=[: ])")


def add_arguments(parser: ArgumentParser) -> None:
    names = "A city goes by its name in the files, or by its number from 1 if they have no names."
    add = parser.add_argument_group("route", names).add_argument
    add("--start", type=_name, metavar="NAME", help="the first stop (default: any)")
    add("--open", action="store_true", help="do not return to the first stop")
    add("--end", type=_name, metavar="NAME", help="the last stop, which implies --open")
    either = "or either way if the costs are symmetric; may be repeated"
    pair: dict[str, Any] = {"nargs": 2, "action": "append", "type": _name, "metavar": ("A", "B")}
    add("--fixed", **pair, help=f"go straight from A to B, {either}")
    add("--forbid", **pair, help=f"never go straight from A to B, {either}")
    add(
        "--aggregate",
        action="append",
        metavar="HOW",
        help="whether an objective is the sum of the legs (the default) or the worst leg: "
        "max for all, sum,max for each in turn, or climb=max by name",
    )


def _name(text: str) -> str:
    """A name in the form that the readers give it."""
    return tidy(text).strip()


def route_arguments(options: Namespace) -> dict[str, Any]:
    """The arguments of `TSP` that the options give."""
    end = options.end
    if end is not None and end == options.start:
        if options.open:
            raise ValueError(f"--start and --end are both {end!r}: for a round trip, drop --open")
        end = None
    given = {
        "closed": False if options.open or end is not None else None,
        "start": options.start,
        "end": end,
        "fixed": options.fixed,
        "aggregate": _aggregate(options.aggregate) if options.aggregate else None,
    }
    return {name: value for name, value in given.items() if value is not None}


def _aggregate(texts: list[str]) -> str | list[str] | dict[str, str]:
    words = [word.rpartition("=") for word in split_names(texts, "--aggregate")]
    names, kinds = [word[0].strip() for word in words], [word[2].strip().lower() for word in words]
    if not any(names):
        return kinds[0] if len(kinds) == 1 else kinds
    if len(set(names) - {""}) < len(names):
        raise ValueError("--aggregate must name each objective once, as in a=max,b=sum, or none")
    return dict(zip(names, kinds, strict=True))


@contextmanager
def naming_options() -> Iterator[None]:
    """Make a message about an argument of `TSP` name the option instead."""
    try:
        yield
    except ValueError as error:
        raise ValueError(_ARGUMENT.sub(r"--\1", str(error))) from None


def restricted(problem: TSP, options: Namespace, route: dict[str, Any]) -> TSP:
    """The problem with these further arguments, and without the edges of --forbid."""
    if not route and not options.forbid:
        return problem
    arguments = problem._route.given() | route
    arguments |= {"cities": problem.cities, "objectives": problem.objectives}
    metrics = {places.metric if places else "" for places in problem._places}
    if not options.forbid and len(metrics) == 1 and "" not in metrics:  # which need no matrix
        points = np.array(problem.coordinates)
        return TSP.from_coordinates(points, metric=metrics.pop(), **arguments)
    costs = _without_edges(problem, options) if options.forbid else problem.costs
    return TSP(costs, maximize=problem.maximize, **arguments)


def _without_edges(problem: TSP, options: Namespace) -> Floats:
    positions = {city: i for i, city in enumerate(problem.cities)}
    if problem.n_cities > CITIES.most:
        raise ValueError(f"--forbid needs a matrix, which takes up to {CITIES.most:,} cities")
    costs = problem.costs.copy()
    both_ways = all(map(is_symmetric, costs))
    for pair in options.forbid:
        a, b = (city_position(name, "--forbid", positions) for name in pair)
        if a == b:
            raise ValueError(f"--forbid needs two cities, not {pair[0]!r} twice")
        costs[:, a, b] = np.inf
        if both_ways:
            costs[:, b, a] = np.inf
    report = Report("--forbid")
    report.remark("both ways, as the costs are symmetric" if both_ways else "one way only")
    report.publish(counted(len(options.forbid), "edge"))
    return costs
