"""Checks on what users hand to `TSP`: stacks of arrays, names and tours."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.frames import is_frame
from moarchive._core.labels import Alignment, Labels
from moarchive._core.validation import as_floats, for_kernel
from moarchive._warnings import warn
from moarchive.formats._gaps import has_triangle_of_zeros
from moarchive.formats._row_kinds import CITIES, LOCATED_CITIES, RowKind
from moarchive.problems._labelled import Labelled, renaming_order
from moarchive.problems._names import MAX_OBJECTIVES, as_names

LEAST_TRIANGLE = 6  # cities; with fewer, a triangle of zeros may well be chance


def check_objective_count(count: int, name: str) -> None:
    if not 1 <= count <= MAX_OBJECTIVES:
        limits = f"from 1 to {MAX_OBJECTIVES}"
        raise ValueError(f"{name}: the number of objectives must be {limits}, not {count}")


class Stack(NamedTuple):
    """A 2-D array for each objective, under the name that messages use, with any labels."""

    arrays: dict[str, NDArray[Any]]
    cities: Labels | None
    objectives: Labels | None


def as_stack(
    values: Any,
    name: str,
    read: Callable[[Any, str], Labelled],
    cities: Iterable[object] | None,
    objectives: Iterable[str] | None,
    *,
    square: bool,
) -> Stack:
    """The costs (`square`) or the coordinates, with the cities of all objectives in one order.

    `read` gives one objective's values and labels. Arrays are copied only to be reordered.
    """
    names = None if objectives is None else as_names(objectives, "objectives")
    values = _gaps_forbidden(values) if square else values
    if isinstance(values, Mapping):
        keys, own = list(values), as_names(values, name)
        if names is not None:
            keys = [keys[k] for k in renaming_order(own, names, "objectives") or range(len(keys))]
        given, names = {f"{name}[{key!r}]": values[key] for key in keys}, names or own
    else:
        given = _each_objective(values, name, "n" if square else "axes")
    check_objective_count(len(given), name)
    parts = {source: read(part, source) for source, part in given.items()}
    parts = {key: part._replace(values=_as_array(part.values, key)) for key, part in parts.items()}
    kind = CITIES if square else LOCATED_CITIES
    _check_sizes({source: part.values for source, part in parts.items()}, name, kind)

    alignment = Alignment()
    for source, part in parts.items():
        parts[source] = part.reordered(alignment.order(part.labels, source), square=square)
    if cities is None:
        labels = _usable(alignment)
    else:
        labels = as_names(cities, "cities", len(next(iter(parts.values())).values))
        order = renaming_order(alignment.labels, labels, "cities")
        parts = {source: part.reordered(order, square=square) for source, part in parts.items()}
    return Stack({source: part.values for source, part in parts.items()}, labels, names)


def _gaps_forbidden(costs: Any) -> Any:
    """The costs, with inf for each masked value and for each None in a row that is a list."""
    if isinstance(costs, np.ndarray) and hasattr(costs, "mask") and np.ma.is_masked(costs):
        return np.where(costs.mask, np.inf, as_floats(np.ma.filled(costs, 0), "costs"))
    if isinstance(costs, Mapping):
        return {name: _gaps_forbidden(each) for name, each in costs.items()}
    if not isinstance(costs, list | tuple) or not costs:
        return costs
    if costs[0] is None or np.isscalar(costs[0]):
        return [np.inf if cost is None else cost for cost in costs]
    return [_gaps_forbidden(each) for each in costs]


def warn_of_triangles(arrays: list[NDArray[Any]]) -> None:
    """One triangle may be a climb, but if all the costs are triangles their mirror is missing."""
    is_large_enough = len(arrays[0]) >= LEAST_TRIANGLE
    are_triangles = is_large_enough and all(map(has_triangle_of_zeros, arrays))
    if are_triangles and not all(np.array_equal(array, array.T) for array in arrays):
        warn("costs has a triangle of zeros, which count as costs; for symmetric costs, fill it")


def _each_objective(values: Any, name: str, columns: str) -> dict[str, Any]:
    if isinstance(values, str) or hasattr(values, "__fspath__"):
        raise TypeError(f"{name} must be an array; TSP.from_files reads files")
    if is_frame(values):
        return {name: values}
    is_list = isinstance(values, list | tuple) and values
    if not (is_list and (is_frame(values[0]) or _as_array(values[0], name).ndim == 2)):
        values = _as_array(values, name)
        if values.ndim == 2:
            return {name: values}
        if values.ndim != 3:
            shapes = f"(n_obj, n, {columns}) or (n, {columns})"
            raise ValueError(f"{name} must have shape {shapes}, not {values.shape}")
    check_objective_count(len(values), name)
    return {f"{name}[{k}]": part for k, part in enumerate(values)}


def _check_sizes(arrays: dict[str, NDArray[Any]], name: str, kind: RowKind) -> None:
    first_source, first = next(iter(arrays.items()))
    if first.ndim != 2:
        raise ValueError(f"{first_source} must have two dimensions, not shape {first.shape}")
    kind.check_count(len(first), name)
    for source, array in arrays.items():
        if array.ndim != 2 or len(array) != len(first):
            sizes = f"{first_source} has shape {first.shape} and {source} has {array.shape}"
            raise ValueError(f"the objectives differ in size: {sizes}")


def _usable(alignment: Alignment) -> Labels | None:
    """The labels that the frames brought, if they can name the cities."""
    labels = Labelled(None, alignment.labels).own_labels()
    try:
        return labels and as_names(labels, f"the index of {alignment.source}")
    except ValueError as error:
        warn(f"{error}, so the cities are numbered instead")
        return None


def _as_array(values: Any, name: str) -> NDArray[Any]:
    """An array is left in its own type, to be converted piece by piece."""
    return np.asarray(values) if hasattr(values, "__array__") else as_floats(values, name)


def tour_dtype(n: int) -> type[np.signedinteger[Any]]:
    return np.int16 if n <= CITIES.most else np.int32


def as_tours(values: ArrayLike, n: int, name: str = "solutions") -> NDArray[Any]:
    """Contiguous (k, n) rows, each a permutation of 0 to n - 1."""
    array = _as_array(values, name)
    if array.dtype.kind not in "iu":
        array = as_floats(array, name)
    if array.shape == (0,):
        array = array.reshape(0, n)
    if array.ndim != 2 or array.shape[1] != n:
        hint = "; put a single tour in a list" if array.shape == (n,) else ""
        raise ValueError(f"{name} must have shape (k, {n}), not {array.shape}{hint}")
    cities = np.arange(n)
    if (wrong := (np.sort(array, axis=1) != cities).any(axis=1)).any():
        row = wrong.argmax()
        missing = np.setdiff1d(cities, array[row])[0]
        cause = f"is not a permutation of 0 to {n - 1}: city {missing} is missing"
        raise ValueError(f"row {row} of {name} {cause}")
    return for_kernel(array, tour_dtype(n))
