"""Where the cities are on a map, and a route among them as GeoJSON."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.frames import Frame, is_frame
from moarchive._core.labels import Labels, are_default, listed, matching_order
from moarchive._core.validation import Floats, as_count, as_floats, as_points
from moarchive._warnings import warn
from moarchive.formats._city_files import read_city_places
from moarchive.formats._columns import heading_key
from moarchive.formats._geojson_routes import write_route
from moarchive.formats._text import FilePath
from moarchive.problems._distances import Places
from moarchive.problems._labelled import labelled_rows
from moarchive.problems.tsp._arguments import as_tours

if TYPE_CHECKING:
    from moarchive.problems.tsp._problem import TSP

Coordinates: TypeAlias = ArrayLike | FilePath | Places


def own_places(problem: TSP, objective: int | str | None = None) -> Places | None:
    """An objective's coordinates. By default the first in degrees, or else the first of all."""
    if objective is None:
        known = [places for places in problem._places if places is not None]
        return min(known, key=lambda places: not places.geographic, default=None)
    if not isinstance(objective, str):
        return problem._places[as_count(objective, "objective", least=0, most=problem.n_obj - 1)]
    if objective not in problem.objectives:
        raise ValueError(f"objective must be one of {problem.objectives}, not {objective!r}")
    return problem._places[problem.objectives.index(objective)]


def find_places(
    problem: TSP, coordinates: Coordinates | None, objective: int | str | None = None
) -> Places:
    """The places of the cities, in their order: those given, or else the problem's own."""
    if coordinates is None:
        if (places := own_places(problem, objective)) is None:
            owner = "the problem" if objective is None else f"objective {objective!r}"
            raise ValueError(f"{owner} has only a matrix of costs: pass coordinates")
        return places
    if objective is not None:
        raise ValueError("give objective or coordinates, not both")
    if isinstance(coordinates, Places):
        return coordinates
    if isinstance(coordinates, str | os.PathLike):
        return read_places(coordinates, problem.cities)
    return _as_places(coordinates, problem.cities)


def read_places(path: FilePath, cities: Labels, encoding: str | None = None) -> Places:
    """From a file, which may list further places."""
    located = read_city_places(path, cities, encoding)
    points = _of_cities(located.values, located.names, cities, os.fspath(path))
    return Places(points, located.metric or "euclidean")


def _as_places(coordinates: ArrayLike, cities: Labels) -> Places:
    """From x and y, or from a frame with the headings latitude and longitude."""
    table = labelled_rows(coordinates)
    points = _of_cities(as_points(table.values, "coordinates", 2), table.labels, cities)
    if not (finite := np.isfinite(points).all(axis=1)).all():
        raise ValueError(f"coordinates has an infinity in row {finite.argmin()}")
    headings = (
        list(map(heading_key, Frame(coordinates).column_labels)) if is_frame(coordinates) else []
    )
    if sorted(axes := headings[-2:]) != ["latitude", "longitude"]:
        return Places(points, "euclidean")
    return Places(points if axes[0] == "latitude" else points[:, ::-1], "great-circle")


def _of_cities(
    points: Floats, names: Labels | None, cities: Labels, source: str = "coordinates"
) -> Floats:
    """The rows that belong to the cities: by name, or else by position if they are as many."""
    n, rows = len(cities), {name: i for i, name in enumerate(names or ())}
    is_named = names is not None and not are_default(names)
    if len(points) != n and is_named:
        if lacking := [city for city in cities if city not in rows]:
            raise ValueError(f"{source} has no place for {listed(lacking)}")
        if len(rows) == len(points):
            return points[[rows[city] for city in cities]]
    if len(points) != n:
        shapes = f"must have shape ({n}, 2), not {points.shape}"
        raise ValueError(f"{source} {shapes}: a row for each city, or rows with distinct names")
    order = matching_order(names, source, cities, "the problem")
    return points if order is None else points[order]


def in_degrees(places: Places) -> Floats:
    """The longitudes and latitudes that GeoJSON needs."""
    points = places.on_a_map()
    if (beyond := (np.abs(points) > (360 if places.geographic else 180, 90)).any(axis=1)).any():
        x, y = points[beyond.argmax()]
        cause = f"GeoJSON needs longitudes and latitudes in degrees, and ({x:g}, {y:g}) is not one"
        raise ValueError(f"{cause}; give coordinates with the headings latitude and longitude")
    if not places.geographic:
        warn(
            "GeoJSON needs degrees, so x is taken for the longitude and y for the latitude; "
            "if that is right, give the coordinates those headings"
        )
    return points


def as_tour(tour: ArrayLike, n: int) -> NDArray[np.integer]:
    """One permutation of 0 to n - 1."""
    if (cities := as_floats(tour, "tour")).shape != (n,):
        raise ValueError(f"tour must have shape ({n},), not {cities.shape}")
    order: NDArray[np.integer] = as_tours([cities], n, "tour")[0]
    return order


def from_start(problem: TSP, order: NDArray[np.integer]) -> NDArray[np.integer]:
    """A closed tour may be written from any city, but is travelled from the problem's start."""
    if not problem.closed or problem.start is None:
        return order
    return np.roll(order, -int((order == problem.start).argmax()))


def write_geojson(
    problem: TSP, tour: ArrayLike, path: FilePath, coordinates: Coordinates | None
) -> None:
    """What `TSP.to_geojson` does."""
    order = from_start(problem, as_tour(tour, problem.n_cities))
    totals = dict(zip(problem.objectives, problem.evaluate([order])[0].tolist(), strict=True))
    stops = in_degrees(find_places(problem, coordinates))[order]
    names = [problem.cities[city] for city in order.tolist()]
    write_route(path, names, stops, totals, closed=problem.closed)
