"""What a file says about the pairs of some cities, items or units, whatever its layout."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats

_BLOCK = 128  # rows at a time, so that no temporary is as large as the matrix
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Matrix:
    """A square matrix whose columns are in the order of its rows.

    With a `metric`, `values` holds the coordinates from which that gives the matrix. `lines` has
    each row's line in the file, if known. `title` tells apart the matrices of one file. `fixed`
    has the pairs of positions that the file says a tour must join.
    """

    names: tuple[str, ...] | None
    values: Floats
    lines: list[int] | None = None
    title: str = ""
    metric: str | None = None
    fixed: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Items:
    """Distances or features, a row for each item, not yet checked for what they may hold.

    `line_of` gives the line of the entry in a row and a column. `m` is how many items to choose.
    """

    values: NDArray[Any]
    labels: tuple[str, ...] | None = None
    line_of: Callable[[int, int], int] | None = None
    m: int | None = None


def mirror_gaps(values: Floats, *, by_pair: bool = False) -> bool:
    """Replace NaN by zero on the diagonal, and elsewhere by the value the other way, in place.

    Unless `by_pair`, only a wholly empty triangle is filled. Returns whether anything was mirrored.
    """
    np.fill_diagonal(values, np.where(np.isnan(values.diagonal()), 0, values.diagonal()))
    gaps = np.isnan(values)
    below = np.tri(len(values), k=-1, dtype=bool)
    if not (gaps.any() and (by_pair or gaps[below].all() or gaps.T[below].all())):
        return False
    np.copyto(values, values.T.copy(), where=gaps)
    return True


def is_symmetric(values: Floats) -> bool:
    """Whether the two directions agree, but for rounding, wherever neither is NaN."""
    for start in range(0, len(values), _BLOCK):
        rows = slice(start, start + _BLOCK)
        there, back = values[rows, start:], values[start:, rows].T
        if not np.array_equal(there, back):
            agree = np.isclose(there, back, rtol=_ROUNDING, atol=0)
            if not (agree | np.isnan(there) | np.isnan(back)).all():
                return False
    return True


def unfold_triangle(values: Floats, n: int, *, upper: bool, diagonal: bool) -> Floats:
    """The symmetric matrix of which `values` is one triangle, row by row."""
    matrix = np.zeros((n, n))
    for i in range(n):
        start, stop = (i + 1 - diagonal, n) if upper else (0, i + diagonal)
        matrix[i, start:stop] = matrix[start:stop, i] = values[: stop - start]
        values = values[stop - start :]
    return matrix


def find_repeat(keys: NDArray[np.integer]) -> list[int]:
    """The positions of two equal keys, the earlier first, or none if all the keys differ."""
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    return list(map(int, order[repeats[0] : repeats[0] + 2])) if repeats.size else []
