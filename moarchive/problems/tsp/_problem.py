"""The multi-objective travelling salesman problem."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from moarchive._core.validation import Floats, Maximize, Seed, as_count, as_floats
from moarchive._pickling import Stored
from moarchive.formats._no_roads import Missing
from moarchive.formats._row_kinds import LOCATED_CITIES
from moarchive.formats._text import FilePath
from moarchive.problems._distances import Distances, Places
from moarchive.problems._labelled import Labelled, labelled_costs, labelled_rows
from moarchive.problems._names import MAX_OBJECTIVES
from moarchive.problems._pickles import pickled_arguments
from moarchive.problems.tsp._arguments import (
    as_stack,
    as_tours,
    check_objective_count,
    warn_of_triangles,
)
from moarchive.problems.tsp._files import read_instance
from moarchive.problems.tsp._generators import generate_layers
from moarchive.problems.tsp._kernels import tour_lengths
from moarchive.problems.tsp._maps import Coordinates, write_geojson
from moarchive.problems.tsp._matrix import Layer
from moarchive.problems.tsp._route_checks import check_rows
from moarchive.problems.tsp._route_options import Aggregate, City, Fixed, RouteOptions
from moarchive.problems.tsp._routing import Routing

_PICKLE_VERSION = 2  # a problem that version 1 can hold is still written as that


class TSP(Routing, Stored):
    """Visit every city once, with one matrix of costs for each objective.

    `costs` has shape (n_obj, n, n), or (n, n) for one objective, and is copied. A row holds the
    costs from its city, as integers or reals of either sign, and the diagonal is ignored. `inf` in
    any objective forbids the edge. `cities` and `objectives` give names, by default "0", "1", ...
    and "f1", "f2", ... In the other arguments an int is a city's position, and a str its name.

    closed: whether a route returns to its first city.
    start, end: the first city of every route, and the last of every open path; None is any.
    fixed: pairs (a, b) that every route has: a then b, or either way if the costs are symmetric.
    aggregate: "sum" of the legs, or "max" for the largest, which cannot be maximised. It is one
        word, one for each objective, or a mapping by name.

    An objective's costs may be a data frame, whose labels name the cities and match them with those
    of the other objectives. A mapping from names to costs names the objectives.

    A solution is a permutation of 0 to n - 1, in the order of travel. There may be up to 64
    objectives. A matrix has 2 to 20,000 cities, and takes 8 n² bytes an objective. From 5,000
    cities on, to 10 million, coordinates are kept without one until something needs it.
    """

    def __init__(
        self,
        costs: ArrayLike | Mapping[str, ArrayLike],
        *,
        closed: bool = True,
        start: City | None = None,
        end: City | None = None,
        fixed: Fixed = (),
        aggregate: Aggregate = "sum",
        maximize: Maximize = False,
        cities: Iterable[object] | None = None,
        objectives: Iterable[str] | None = None,
    ) -> None:
        stack = as_stack(costs, "costs", labelled_costs, cities, objectives, square=True)
        for source, array in stack.arrays.items():
            if array.shape[0] != array.shape[1]:
                raise ValueError(f"{source} must be square, not of shape {array.shape}")
        layers = [Layer(*item) for item in stack.arrays.items()]
        options = RouteOptions(closed, start, end, fixed, aggregate)
        self._set_up(layers, maximize, stack.cities, stack.objectives, options)
        warn_of_triangles(list(stack.arrays.values()))

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike | Mapping[str, ArrayLike],
        *,
        metric: str = "euclidean",
        closed: bool = True,
        start: City | None = None,
        end: City | None = None,
        fixed: Fixed = (),
        aggregate: Aggregate = "sum",
        maximize: Maximize = False,
        cities: Iterable[object] | None = None,
        objectives: Iterable[str] | None = None,
    ) -> TSP:
        """Costs as distances, from coordinates of shape (n_obj, n, axes) or (n, axes).

        `metric` is "euclidean", which is not rounded; "great-circle", in km from latitude and
        longitude in degrees; or a TSPLIB weight type such as "EUC_2D", rounded as TSPLIB does.
        Data frames and a mapping bring their labels, as they do for costs.
        """

        def read(values: Any, _: str) -> Labelled:
            return labelled_rows(values, geographic=metric in ("great-circle", "GEO"))

        stack = as_stack(coordinates, "coordinates", read, cities, objectives, square=False)
        layers = [
            Layer(source, Distances(as_floats(points, source), metric, source))
            for source, points in stack.arrays.items()
        ]
        options = RouteOptions(closed, start, end, fixed, aggregate)
        return cls._of(layers, maximize, stack.cities, stack.objectives, options)

    @classmethod
    def from_files(
        cls,
        *paths: FilePath,
        missing: Missing = None,
        closed: bool = True,
        start: City | None = None,
        end: City | None = None,
        fixed: Fixed = (),
        aggregate: Aggregate = "sum",
        maximize: Maximize = False,
        objectives: Iterable[str] | None = None,
        encoding: str | None = None,
    ) -> TSP:
        """One objective from each file: TSPLIB, CSV coordinates, or a matrix in any usual layout.

        Cities are matched by name, and take the order of the first file that names them.
        Objectives are named after the files, unless two of those are named alike. A table
        of pairs with several columns of values, or OSRM's JSON, gives an objective for each.
        A row has the costs from its city. `inf`, an empty cell and `missing`, which is a number, a
        word or several, forbid an edge. A TSPLIB file's fixed edges are added to `fixed`.
        A `UserWarning` names whatever may have been data and was left out, such as a total.
        `encoding` names the code page of files that are neither Unicode nor Windows-1252.
        """
        check_objective_count(len(paths), "paths")
        files = read_instance(paths, encoding, missing)
        objectives = files.objectives if objectives is None else objectives
        options = RouteOptions(closed, start, end, files.fixing(fixed), aggregate)
        return cls._of(files.layers, maximize, files.cities, objectives, options)

    @classmethod
    def generate(
        cls,
        kind: str,
        *,
        n: int = 100,
        n_obj: int = 2,
        seed: Seed = None,
        scale: int | None = None,
        clusters: int | None = None,
        radius: float | None = None,
    ) -> TSP:
        """A random instance with integer costs, as in section 5.1.1 of Cornu's thesis.

        "euclidean" places the cities uniformly in a square of side 3163, anew for each objective.
        "clustered" spreads them normally around 25 centres (12 below 100 cities). "random" draws
        each cost from 0 to 4473. "mixed" has euclidean and random objectives in turn.

        `scale` replaces both 3163 and 4473. `clusters` sets the number of centres, and `radius`
        keeps cities within that distance of theirs. Coco et al. have 10**6 and a radius of 10**4.
        """
        n = as_count(n, "n", least=LOCATED_CITIES.least, most=LOCATED_CITIES.most)
        n_obj = as_count(n_obj, "n_obj", most=MAX_OBJECTIVES)
        layers = generate_layers(
            kind, n, n_obj, seed=seed, scale=scale, clusters=clusters, radius=radius
        )
        return cls._of(layers, False, None, None, RouteOptions())

    @classmethod
    def _of(cls, *arguments: Any) -> TSP:
        """A problem from the arguments of `_set_up`."""
        problem = cls.__new__(cls)
        problem._set_up(*arguments)
        return problem

    @property
    def n_cities(self) -> int:
        """The number of cities."""
        return len(self._cities)

    @property
    def costs(self) -> Floats:
        """The read-only (n_obj, n, n) costs. If any is maximised, each access makes a copy."""
        self._build_on_demand()
        matrix = self._in_user_signs(self._matrix) if any(self.maximize) else self._matrix
        matrix.flags.writeable = False
        return matrix.transpose(2, 0, 1)

    @property
    def coordinates(self) -> tuple[Floats | None, ...]:
        """For each objective, a copy of its cities' (n, axes) coordinates; None for a matrix."""
        return tuple(None if places is None else places.points.copy() for places in self._places)

    @property
    def maximize(self) -> tuple[bool, ...]:
        """Whether each objective is maximised."""
        return tuple(bool(sign < 0) for sign in self._signs)

    @property
    def cities(self) -> tuple[str, ...]:
        """The name of each city: a tour's entry i stands for `cities[i]`."""
        return self._cities

    @property
    def objectives(self) -> tuple[str, ...]:
        """The name of each objective."""
        return self._objectives

    @property
    def closed(self) -> bool:
        """Whether a route returns to its first city."""
        return self._route.closed

    @property
    def start(self) -> int | None:
        """The position of the city at which every route starts, if there is one."""
        return self._route.start

    @property
    def end(self) -> int | None:
        """The position of the city at which every open path ends, if there is one."""
        return self._route.end

    @property
    def fixed(self) -> tuple[tuple[int, int], ...]:
        """The edges that every route has, as pairs of positions."""
        return self._route.fixed

    @property
    def aggregate(self) -> tuple[str, ...]:
        """For each objective, whether it is the "sum" or the "max" of a route's legs."""
        return self._route.aggregate

    def evaluate(self, solutions: ArrayLike) -> Floats:
        """The (k, n_obj) objectives of k routes, each a permutation of 0 to n - 1.

        It refuses a route with a forbidden edge, without a fixed one, or with the wrong ends.
        """
        tours = as_tours(solutions, self.n_cities)
        if (routes := self._routes) is None:
            return self._in_user_signs(tour_lengths(self._matrix, tours))
        check_rows(tours, routes, self._route, self._cities, "solutions")
        return self._in_user_signs(routes.points(tours))

    def to_geojson(
        self, tour: ArrayLike, path: FilePath, *, coordinates: Coordinates | None = None
    ) -> None:
        """Write a route as a line with its objectives, and a point for each stop.

        `coordinates` replaces the problem's own: a file or a data frame with the headings latitude
        and longitude, matched by name. x and y are taken for degrees with a warning, if they fit.
        """
        write_geojson(self, tour, path, coordinates)

    def _in_user_signs(self, values: Floats) -> Floats:
        signed = values * self._signs
        signed += 0.0  # turns -0.0 into 0.0
        return signed

    def __repr__(self) -> str:
        maximize = f", maximize={self.maximize}" if any(self.maximize) else ""
        route = "".join(f", {text}" for text in self._route.shown(self._cities))
        return f"TSP(n_cities={self.n_cities}, objectives={self.objectives}{maximize}{route})"

    def __getstate__(self) -> dict[str, Any]:
        is_new = self._is_large or self._circuit or self._route.given()
        return {
            "version": _PICKLE_VERSION if is_new else 1,
            "costs": None if self._is_large else self.costs,
            "maximize": self.maximize,
            "cities": self.cities,
            "objectives": self.objectives,
            "places": [None if places is None else tuple(places) for places in self._places],
            **self._route.given(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        readable = 1 if state.get("version") == 1 else _PICKLE_VERSION
        arguments = pickled_arguments(self, state, readable)
        stored = arguments.pop("places")
        if (matrices := arguments.pop("costs")) is None:
            matrices = [Distances(*places) for places in stored]
        layers = [Layer("costs", costs) for costs in matrices]
        given = {name: arguments.pop(name) for name in RouteOptions._fields if name in arguments}
        self._set_up(layers, **arguments, options=RouteOptions(**given), quiet=True)
        self._places = [None if places is None else Places(*places) for places in stored]
