"""The one route that `moarchive tsp` draws beside the front, and writes as GeoJSON."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moarchive import Result
from moarchive.cli import _search
from moarchive.cli._outputs import check_output
from moarchive.plotting import plot_tour
from moarchive.plotting._axes import FIGURE, literal
from moarchive.plotting._picture import draw_choice, open_picture
from moarchive.problems import TSP
from moarchive.problems._distances import Places
from moarchive.problems.tsp._maps import in_degrees, own_places, read_places

_BALANCED = "balanced"
_MAP_SIDE = 7  # inches
_FRONT_WIDTH = 5.2


def add_arguments(parser: ArgumentParser) -> None:
    needs = "--plot and --geojson show one route, if the files or --coordinates place the cities."
    add = parser.add_argument_group("map", needs).add_argument
    formats = "a CSV such as name,latitude,longitude or name,x,y, TSPLIB, or OSRM's JSON"
    add("--coordinates", metavar="FILE", help=formats)
    add("--geojson", metavar="FILE", help="the route as a line, and its stops as points")
    add(
        "--route",
        metavar="WHICH",
        help=f"the one to show: the best in this objective, or {_BALANCED} (the default)",
    )


def check_options(options: Namespace, taken: Sequence[tuple[str, str]]) -> None:
    """What can be checked before any file is read."""
    if options.geojson == "-":
        raise ValueError("--geojson must be a file, as standard output has the front")
    if options.geojson is not None:
        check_output(options.geojson, taken)
    elif options.plot is None:
        for name in ("coordinates", "route"):
            if getattr(options, name) is not None:
                raise ValueError(f"--{name} needs --plot or --geojson")


def chosen_route(problem: TSP, given: TSP, options: Namespace) -> ChosenRoute | None:
    """What shows the route, having checked that it can, or None if no route is to be shown.

    `given` is the problem before --forbid, which leaves only a matrix and no coordinates.
    """
    if options.plot is None and options.geojson is None:
        return None
    if options.route not in (None, _BALANCED, *problem.objectives):
        choices = ", ".join([_BALANCED, *problem.objectives])
        raise ValueError(f"--route must be one of {choices}, not {options.route!r}")
    objective = options.route if options.route in problem.objectives else None
    if options.coordinates is not None:
        places = read_places(options.coordinates, problem.cities, options.encoding)
    elif (first := own_places(given)) is not None:
        places = first if first.geographic else own_places(given, objective) or first
    elif options.geojson is None and options.route is None:
        return None
    else:
        option = "--route" if options.geojson is None else "--geojson"
        raise ValueError(f"{option} needs --coordinates, as the costs do not place the cities")
    if options.geojson is not None:
        in_degrees(places)
    return ChosenRoute(problem, places, objective, options.geojson)


@dataclass(frozen=True)
class ChosenRoute:
    """The route that is best in `objective` or, with None, the most balanced one."""

    problem: TSP
    places: Places
    objective: str | None
    geojson: str | None

    def write(self, result: Result) -> None:
        if self.geojson is not None and len(result):
            tour = result.solutions[self._row(result)]
            self.problem.to_geojson(tour, self.geojson, coordinates=self.places)

    def draw(self, result: Result, path: str) -> None:
        """The map, beside the front if there is more than one route to choose from."""
        if not len(result):
            return
        row, has_front = self._row(result), len(result) > 1
        width, height = self._map_size()
        widths = [_FRONT_WIDTH] * has_front + [width]
        with open_picture(path, FIGURE | {"figsize": (sum(widths), height)}) as figure:
            cells = figure.add_gridspec(1, len(widths), width_ratios=widths)
            if has_front:
                ax = draw_choice(figure, cells[0], result, row)
                ax.set_title(f"{len(result):,} routes; the red one is on the map")
            ax = figure.add_subplot(cells[-1])
            ax.set_title(literal(f"{self._title(result)}\n{self._totals(result.points[row])}"))
            for each in figure.axes:
                each.tick_params(labelsize="small")
                each.grid(color="#ececec")
                each.set_axisbelow(True)
            figure.draw_without_rendering()  # the names are placed for the size of the map
            plot_tour(self.problem, result.solutions[row], ax=ax, coordinates=self.places)

    def _row(self, result: Result) -> int:
        if self.objective is None:
            return _search.most_balanced(result)
        return _search.best_in(result, self.objective)

    def _map_size(self) -> tuple[float, float]:
        points = self.places.on_a_map()
        width, height = np.ptp(points, axis=0)
        if self.places.geographic:
            width *= np.cos(np.radians(points[:, 1].mean()))
        shape = float(np.clip(width / height, 0.8, 1.5)) if height else 1.5
        return _MAP_SIDE * shape**0.5 + 0.5, _MAP_SIDE / shape**0.5 + 0.5

    def _title(self, result: Result) -> str:
        stops = f"{self.problem.n_cities:,} stops"
        if len(result) == 1:
            return f"The best route found, with {stops}"
        if self.objective is None:
            return f"The most balanced route, with {stops}"
        is_maximised = self.problem.maximize[result.objectives.index(self.objective)]
        best = "greatest" if is_maximised else "least"
        return f"The route of {best} {self.objective}, with {stops}"

    def _totals(self, point: Sequence[float]) -> str:
        named = zip(self.problem.objectives, self.problem.aggregate, point, strict=True)
        values = [f"{name}{' (worst leg)' * (how == 'max')}: {_short(x)}" for name, how, x in named]
        return "\n".join(",  ".join(values[k : k + 3]) for k in range(0, min(len(values), 12), 3))


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:,.5g}"
