"""Several files, each with one objective or more, brought to one order of cities."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moarchive._core.labels import Alignment, Labels
from moarchive.formats._city_files import read_city_costs
from moarchive.formats._matrices import Matrix
from moarchive.formats._no_roads import Missing, NoRoads
from moarchive.formats._text import FilePath
from moarchive.problems._distances import Distances
from moarchive.problems._names import objectives_of_files
from moarchive.problems.tsp._arguments import check_objective_count
from moarchive.problems.tsp._matrix import Layer
from moarchive.problems.tsp._route_options import Fixed, Pair


class Instance(NamedTuple):
    """What some files hold. The cities have the order of the first file that names them."""

    layers: list[Layer]
    cities: Labels
    objectives: Labels | None
    fixed: list[Pair]

    def fixing(self, fixed: Fixed) -> Fixed:
        """The user's fixed edges, then those of the files."""
        return [*fixed, *self.fixed] if self.fixed else fixed


def read_instance(paths: Sequence[FilePath], encoding: str | None, missing: Missing) -> Instance:
    no_roads = NoRoads.of(missing)
    files = [(os.fspath(path), read_city_costs(path, encoding, no_roads)) for path in paths]
    check_objective_count(sum(len(costs) for _, costs in files), "the files")
    n, first = len(files[0][1][0].values), files[0][0]
    alignment, layers, reordered = Alignment(), [], False
    fixed: list[Pair] = []
    for path, costs in files:
        if len(costs[0].values) != n:
            sizes = f"{first} has {n} cities and {path} has {len(costs[0].values)}"
            raise ValueError(f"the files differ in size: {sizes}")
        order = alignment.order(costs[0].names, path)
        reordered |= order is not None
        positions = range(n) if order is None else np.argsort(order).tolist()
        fixed += [(positions[a], positions[b]) for a, b in costs[0].fixed]
        for cities in costs:
            source = f"{path}, {cities.title}" if len(costs) > 1 and cities.title else path
            layers.append(_layer(cities, source, order))
    unnamed = [path for path, costs in files if not costs[0].names]
    if unnamed and reordered:
        cause = "its cities have no names, and the other files list theirs in different orders"
        raise ValueError(f"{unnamed[0]}: {cause}")
    titles = [[cities.title for cities in costs] for _, costs in files]
    objectives = objectives_of_files([path for path, _ in files], titles, "tour")
    names = alignment.labels or tuple(map(str, range(1, n + 1)))
    return Instance(layers, names, objectives, fixed)


def _layer(cities: Matrix, source: str, order: list[int] | None) -> Layer:
    values = cities.values
    if order is not None:
        values = values[order] if cities.metric else values[np.ix_(order, order)]
    return Layer(source, Distances(values, cities.metric, source) if cities.metric else values)
