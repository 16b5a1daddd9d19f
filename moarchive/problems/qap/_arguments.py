"""Checks on the matrices that users hand to `QuadraticAssignment`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from moarchive._core.frames import is_frame
from moarchive._core.labels import Alignment, Labels
from moarchive._core.validation import Floats, as_floats
from moarchive.problems._labelled import Labelled, labelled_matrix, renaming_order
from moarchive.problems._names import MAX_OBJECTIVES, as_names, as_objectives

MOST_FACILITIES = 5000
LARGEST_COST = sys.float_info.max / 64  # leaves room for the sums in the change of a swap


def as_flows(values: Any, objectives: Iterable[str] | None) -> tuple[Floats, Labels]:
    """A copy of shape (n_obj, n, n), with the facilities in one order, and the objectives."""
    names = None if objectives is None else as_names(objectives, "objectives")
    if isinstance(values, Mapping):
        keys, own = list(values), as_names(values, "flows")
        if names is not None:
            keys = [keys[k] for k in renaming_order(own, names, "objectives") or range(len(keys))]
        given, names = {f"flows[{key!r}]": values[key] for key in keys}, names or own
    else:
        given = _each_objective(values)
    if not 1 <= len(given) <= MAX_OBJECTIVES:
        raise ValueError(f"flows must have 1 to {MAX_OBJECTIVES} objectives, not {len(given)}")
    alignment, first = Alignment(), next(iter(given))
    matrices: list[Floats] = []
    for source, part in given.items():
        matrix = _as_matrix(part, source, "facility")
        if matrices and len(matrix.values) != len(matrices[0]):
            sizes = f"{len(matrices[0])} facilities, and {source} has {len(matrix.values)}"
            raise ValueError(f"{first} has {sizes}")
        order = alignment.order(matrix.labels, source)
        matrices.append(matrix.reordered(order, square=True).values)
    return np.stack(matrices), as_objectives(names, len(matrices))


def as_distances(
    values: Any, names: Iterable[object] | None, n: int
) -> tuple[Floats, Labels | None]:
    """A copy of shape (n, n), and the names of the places if they have any."""
    matrix = _as_matrix(values, "distances", "place")
    if len(matrix.values) != n:
        hint = "; for each spare place, add a facility with no flows" * (len(matrix.values) > n)
        raise ValueError(
            f"flows has {n} facilities, but distances has {len(matrix.values)} places{hint}"
        )
    if names is None:
        own = matrix.own_labels()
        return matrix.values.copy(), own and as_names(own, "the index of distances")
    labels = as_names(names, "names", n, "places")
    order = renaming_order(matrix.labels, labels, "names")
    return matrix.reordered(order, square=True).values.copy(), labels


def check_size_of_costs(flows: Floats, distances: Floats, objectives: Labels) -> None:
    """Refuse data with which a cost could overflow."""
    longest = float(np.abs(distances).max())
    for name, matrix in zip(objectives, flows, strict=True):
        largest = float(np.abs(matrix).max())
        if max(largest * longest, largest, longest) * matrix.size > LARGEST_COST:
            raise ValueError(
                f"with flows as large as {largest:g} and distances as large as {longest:g}, "
                f"objective {name!r} could overflow; scale them down"
            )


def _each_objective(values: Any) -> dict[str, Any]:
    """Each objective's flows, under the name that messages use."""
    _refuse_path(values, "flows")
    if is_frame(values):
        return {"flows": values}
    if not (isinstance(values, list | tuple) and values and _is_matrix(values[0])):
        shape = _shape(values)
        if len(shape) == 2:
            return {"flows": values}
        if len(shape) != 3:
            raise ValueError(f"flows must have shape (n_obj, n, n) or (n, n), not {shape}")
    return {f"flows[{k}]": part for k, part in enumerate(values)}


def _is_matrix(values: Any) -> bool:
    return is_frame(values) or len(_shape(values)) == 2


def _shape(values: Any) -> tuple[int, ...]:
    """Rows of unequal length count as a matrix, so that `_as_matrix` can name the odd one."""
    if isinstance(values, list | tuple):
        return (len(values), *(_shape(values[0]) if values else ()))
    return tuple(np.shape(values))


def _refuse_path(values: Any, name: str) -> None:
    if isinstance(values, str) or hasattr(values, "__fspath__"):
        raise TypeError(f"{name} must be an array; QuadraticAssignment.from_file reads files")


def _as_matrix(values: Any, name: str, kind: str) -> Labelled:
    """A square matrix of finite floats, whose rows and columns each stand for one `kind`."""
    _refuse_path(values, name)
    cells, labels = labelled_matrix(values, name)
    shape = _shape(cells)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"{name} must be a square matrix, not of shape {shape}")
    if not 1 <= shape[0] <= MOST_FACILITIES:
        raise ValueError(f"{name} must have 1 to {MOST_FACILITIES:,} rows, not {shape[0]:,}")

    def refusal(i: int, j: int, value: object) -> str:
        start, end = (repr(labels[k]) if labels else k for k in (i, j))
        return f"{name} must hold finite numbers, but has {value} from {kind} {start} to {end}"

    try:
        matrix = as_floats(cells, name)
    except (TypeError, ValueError) as error:
        for i, row in enumerate(np.ma.filled(cells, 0) if np.ma.isMA(cells) else cells):
            if _shape(row) != shape[1:]:
                cause = f"must hold {shape[1]} numbers, not have shape {_shape(row)}"
                raise ValueError(f"row {i} of {name} {cause}") from None
            for j, cell in enumerate(row):
                if not _reads_as_number(cell):
                    shown = repr(str(cell)) if isinstance(cell, str) else cell
                    raise type(error)(refusal(i, j, shown)) from None
        raise
    if is_frame(values):  # its diagonal may be empty
        matrix = np.where(np.isnan(matrix) & np.eye(len(matrix), dtype=bool), 0.0, matrix)
    if not (finite := np.isfinite(matrix)).all():
        i, j = np.argwhere(~finite)[0].tolist()
        raise ValueError(refusal(i, j, "NaN" if np.isnan(matrix[i, j]) else matrix[i, j]))
    return Labelled(matrix, labels)


def _reads_as_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError, OverflowError):
        return False
    return True
