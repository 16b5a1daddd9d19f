"""The checked, interleaved matrix that the kernels read, put together one tile at a time."""

from __future__ import annotations

import itertools
import re
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats, as_floats
from moarchive._warnings import warn

_TILE = 128  # cities a side: a tile and its temporaries stay in the cache
_ROUNDING = 1e-12  # the relative difference between two directions that arithmetic explains
LONGEST_TOUR = sys.float_info.max / 16  # leaves room for sums and differences of lengths
_SENTINEL = re.compile(r"-(1|99+(\.9+)?|32768|2147483648)")  # usual codes for a missing value
_CELLS_NAMED = 3


class Costs(Protocol):
    """A square matrix: an array, or a symmetric one that is computed as it is asked for."""

    def __len__(self) -> int: ...
    def __getitem__(self, block: tuple[slice, slice], /) -> NDArray[Any]: ...


class Layer(NamedTuple):
    """The costs of one objective, and what messages call them."""

    source: str
    costs: Costs


class CostMatrix(NamedTuple):
    """The read-only (n, n, n_obj) costs to minimise, which are infinite on forbidden edges."""

    values: Floats
    integral: bool  # all the finite costs are integers
    is_symmetric: bool
    is_complete: bool  # no edge is forbidden


def build_matrix(
    layers: Sequence[Layer], signs: Floats, cities: Sequence[str], *, quiet: bool = False
) -> CostMatrix:
    """Check the costs. If the two directions differ only by rounding, both get the lower cost.

    Unless `quiet`, it warns of a negative cost that looks like a code for "no road".
    """
    n = len(cities)
    matrix = np.empty((n, n, len(layers)))
    least, most = np.zeros((2, len(layers)))
    integral = np.ones(len(layers), dtype=bool)
    is_symmetric = is_complete = True
    uneven = []  # the tiles that differ from their mirror images
    spans = [slice(start, start + _TILE) for start in range(0, n, _TILE)]
    for rows, columns in itertools.combinations_with_replacement(spans, 2):
        for k, layer in enumerate(layers):
            tile = mirror = _tile(layer, signs[k], rows, columns, cities)
            if isinstance(layer.costs, np.ndarray):
                mirror = _tile(layer, signs[k], columns, rows, cities).T
            is_even = mirror is tile or np.array_equal(tile, mirror)
            if not is_even:
                is_symmetric = is_symmetric and _differ_by_rounding(tile, mirror)
                uneven.append((rows, columns, k))
            for costs in [tile] if is_even else [tile, mirror]:
                if (forbidden := np.isinf(costs)).any():
                    costs, is_complete = np.where(forbidden, 0, costs), False
                least[k], most[k] = min(least[k], costs.min()), max(most[k], costs.max())
                integral[k] = integral[k] and _is_whole(costs).all()
            signed = tile * signs[k] + 0.0  # adding 0 turns -0.0 into 0.0
            matrix[rows, columns, k] = signed
            matrix[columns, rows, k] = signed.T if is_even else mirror.T * signs[k] + 0.0
    if is_symmetric and uneven:
        for rows, columns, k in uneven:
            lower = np.minimum if signs[k] > 0 else np.maximum
            signed = lower(matrix[rows, columns, k], matrix[columns, rows, k].T)
            matrix[rows, columns, k], matrix[columns, rows, k] = signed, signed.T
        for k in {k for _, _, k in uneven}:
            integral[k] = all(_is_whole(matrix[rows, :, k]).all() for rows in spans)
    largest = np.maximum(most, -least)
    integral &= largest <= LARGEST_EXACT_INTEGER  # past it, every real number looks whole
    for layer, cost, whole in zip(layers, largest.tolist(), integral, strict=True):
        if int(cost) * n > (LARGEST_EXACT_INTEGER if whole else LONGEST_TOUR):
            risk = "pass 2**53, beyond which integers are not exact" if whole else "overflow"
            cause = f"with costs as large as {cost:g}, a tour of {n} cities could {risk}"
            raise ValueError(f"{layer.source}: {cause}; scale them down")
    for k, layer in enumerate(layers):
        if not quiet and most[k] > 0 and _SENTINEL.fullmatch(f"{least[k]:.15g}"):
            signed = matrix[:, :, k]
            _warn_of_sentinel(layer.source, signed, signs[k], least[k], cities, is_symmetric)
    matrix.flags.writeable = False
    return CostMatrix(matrix, bool(integral.all()), is_symmetric, is_complete)


def _warn_of_sentinel(
    source: str, signed: Floats, sign: float, code: float, cities: Sequence[str], is_symmetric: bool
) -> None:
    """Name the edges that cost `code`, unless other costs are negative too."""
    count, named = 0, list[str]()
    for city, row in enumerate(signed):
        first = city + 1 if is_symmetric else 0
        costs = row[first:] * sign
        negative = np.flatnonzero((costs < 0) & np.isfinite(costs))
        if (costs[negative] != code).any():
            return
        count += len(negative)
        others = first + negative[: _CELLS_NAMED - len(named)]
        named += [f"from {cities[city]} to {cities[other]}" for other in others]
    edges = "1 edge" if count == 1 else f"{count:,} edges"
    more = f" and {count - len(named):,} more" if count > len(named) else ""
    warn(
        f"{source}: {code:.15g} is the only negative cost, on {edges} ({', '.join(named)}{more}). "
        'It is used as a cost; if it stands for "no road", give those edges the cost inf, or read '
        f"the file with missing={code:.15g}"
    )


def _is_whole(tile: Floats) -> NDArray[np.bool_]:
    whole: NDArray[np.bool_] = tile == np.floor(tile)
    return whole


def _differ_by_rounding(tile: Floats, mirror: Floats) -> bool:
    forbidden = np.isinf(tile)
    if (forbidden != np.isinf(mirror)).any():
        return False
    tile, mirror = tile[~forbidden], mirror[~forbidden]
    slack = np.where(_is_whole(tile) & _is_whole(mirror), 0, _ROUNDING * np.abs(tile))
    return bool((np.abs(tile / 2 - mirror / 2) <= slack / 2).all())


def _tile(layer: Layer, sign: float, rows: slice, columns: slice, cities: Sequence[str]) -> Floats:
    """Some costs in the user's signs. An infinity forbids an edge, unless it is a computed one."""
    block = layer.costs[rows, columns]
    if rows == columns:
        block = block.copy()
        np.fill_diagonal(block, 0)
    tile = as_floats(block, layer.source)
    if (valid := np.isfinite(tile)).all():
        return tile
    if is_given := isinstance(layer.costs, np.ndarray):
        valid |= (tile == np.inf) | (tile == sign * np.inf)
    if not valid.all():
        i, j = np.argwhere(~valid)[0]
        raise ValueError(
            f"{layer.source}: costs must be finite{', or inf for no road' if is_given else ''}, "
            f"but the one from city {cities[rows][i]} to city {cities[columns][j]} is "
            f"{'NaN' if np.isnan(tile[i, j]) else tile[i, j]}"
        )
    return tile
