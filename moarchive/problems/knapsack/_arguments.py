"""A user's profits, weights and capacities, matched by label and checked cell by cell."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.frames import Frame, is_frame
from moarchive._core.labels import Alignment, Labels, are_default, matching_order
from moarchive._core.validation import Floats, as_floats
from moarchive.problems._labelled import labelled_rows, renaming_order
from moarchive.problems._names import MAX_OBJECTIVES, as_names, as_objectives

LARGEST_TOTAL = 1e300  # of an objective's profits, so that no sum overflows


class Arguments(NamedTuple):
    """Checked copies, in one order of the items."""

    profits: Floats
    weights: Floats
    capacity: Floats
    names: Labels | None
    objectives: Labels
    capacity_names: Labels | None


@dataclass(frozen=True)
class _Table:
    """The argument `name`, with a row for each objective or capacity and a column for each item."""

    name: str
    row_kind: str
    values: NDArray[Any]
    rows: Labels | None
    items: Labels | None

    def with_rows(self, order: list[int] | None, labels: Labels | None) -> _Table:
        return replace(
            self, values=self.values[slice(None) if order is None else order], rows=labels
        )

    def with_items(self, order: list[int] | None, labels: Labels | None) -> _Table:
        values = self.values if order is None else self.values[:, order]
        return replace(self, values=values, items=labels)

    def checked(self, *, signed: bool) -> Floats:
        values = self.values
        if values.dtype.kind in "OUS":
            values = values.astype(object)
            for (row, item), value in np.ndenumerate(values):
                if isinstance(value, Decimal | np.bool_):
                    values[row, item] = float(value)
                elif not isinstance(value, numbers.Real):
                    raise ValueError(f"{self._cell(row, item)} is {value!r}, which is not a number")
        floats = as_floats(values, self.name) + 0.0
        for wrong, cause in (
            (np.isnan(floats), "is missing (NaN)"),
            (np.isinf(floats), "is infinite"),
            ((floats < 0) & (not signed), "is negative: {:g}"),
        ):
            if wrong.any():
                row, item = np.argwhere(wrong)[0].tolist()
                raise ValueError(f"{self._cell(row, item)} {cause.format(floats[row, item])}")
        return floats

    def _cell(self, row: int, item: int) -> str:
        of_row = f"{self.row_kind} {called(self.rows, row)}"
        if self.name == "capacity":
            return of_row if self.rows or len(self.values) > 1 else "the capacity"
        return f"{self.name}: the value of item {called(self.items, item)} for {of_row}"


def called(labels: Labels | None, index: int) -> str:
    """An item, an objective or a capacity in a message: its name, or else its position."""
    return str(index) if labels is None else repr(labels[index])


def checked_arguments(
    profits: Any,
    weights: Any,
    capacity: Any,
    names: Iterable[object] | None,
    objectives: Iterable[str] | None,
) -> Arguments:
    pairs = product(_readings(profits, "profits", "objective"), _readings(weights, "weights"))
    gains, sizes = max(pairs, key=lambda pair: _agreement(*pair))
    _check_shapes(gains, sizes)
    gains, sizes = _with_same_items(gains, sizes, names)
    sizes, room = _with_same_capacities(sizes, capacity)
    if objectives is not None:
        given = as_objectives(objectives, len(gains.values))
        gains = gains.with_rows(renaming_order(gains.rows, given, "objectives"), given)
    headings = as_objectives(gains.rows, len(gains.values))
    values = replace(gains, rows=headings).checked(signed=True)
    if (huge := np.abs(values / LARGEST_TOTAL).sum(axis=1) > 1).any():
        raise ValueError(
            f"profits: the values for objective {headings[huge.argmax()]!r} add up to more than "
            f"{LARGEST_TOTAL:g}, where sums would overflow"
        )
    loads, limits = sizes.checked(signed=False), room.checked(signed=False)[:, 0]
    return Arguments(values, loads, limits, gains.items, headings, sizes.rows)


def _readings(given: Any, name: str, row_kind: str = "capacity") -> list[_Table]:
    """A data frame may have a column for each item, as an array does, or else a row."""
    if not is_frame(given):
        return [_as_table(given, name, row_kind)]
    frame = Frame(given)
    frame.take_row_labels()
    values, rows, columns = frame.array(), frame.row_labels, frame.column_labels
    return [
        _Table(name, row_kind, values, _own(rows), columns),
        _Table(name, row_kind, values.T, _own(columns), rows),
    ]


def _agreement(profits: _Table, weights: _Table) -> tuple[bool, bool, bool]:
    """Whether they have as many items, the same labels for them, and labels of their own."""
    has_labels = profits.items is not None and weights.items is not None
    is_alike = has_labels and set(profits.items or ()) == set(weights.items or ())
    is_named = is_alike and _own(profits.items) is not None
    return profits.values.shape[1] == weights.values.shape[1], is_alike, is_named


def _check_shapes(profits: _Table, weights: _Table) -> None:
    (n_obj, n), (k, n_weights) = profits.values.shape, weights.values.shape
    if n != n_weights:
        raise ValueError(
            f"profits has {n} items and weights has {n_weights}: their shapes must be (n_obj, n) "
            f"and (n,) or (k, n), not {profits.values.shape} and {weights.values.shape}"
            + (
                "; transpose a table that has a row for each item"
                if {n_obj, n} & {k, n_weights}
                else ""
            )
        )
    if not n or not k:
        raise ValueError("a knapsack needs at least one item and one capacity")
    if not 1 <= n_obj <= MAX_OBJECTIVES:
        raise ValueError(f"profits must have 1 to {MAX_OBJECTIVES} rows (objectives), not {n_obj}")


def _with_same_items(
    profits: _Table, weights: _Table, names: Iterable[object] | None
) -> tuple[_Table, _Table]:
    items = Alignment(profits.items, "profits")
    weights = weights.with_items(items.order(weights.items, "weights"), None)
    labels, order = _own(items.labels), None
    if names is not None:
        given = as_names(names, "names", profits.values.shape[1], of="items")
        labels, order = given, renaming_order(labels, given, "names")
    elif labels is not None:
        labels = as_names(labels, f"the header of {items.source}")
    return profits.with_items(order, labels), weights.with_items(order, labels)


def _with_same_capacities(weights: _Table, capacity: Any) -> tuple[_Table, _Table]:
    given = _as_table([capacity] if _is_scalar(capacity) else capacity, "capacity")
    k = len(weights.values)
    if given.values.shape != (1, k):
        raise ValueError(
            f"capacity must have one number for each of the {k} rows of weights, "
            f"not {given.values.size if len(given.values) == 1 else given.values.shape}"
        )
    order = matching_order(given.items, "capacity", weights.rows, "weights")
    labels = _own(weights.rows) or _own(given.items if order is None else None)
    room = _Table("capacity", "capacity", given.values.T, None, None)
    return weights.with_rows(None, labels), room.with_rows(order, labels)


def _as_table(given: Any, name: str, row_kind: str = "capacity") -> _Table:
    """From an array, a frame, a mapping or a list of rows, or a single row."""
    if isinstance(given, str | bytes) or hasattr(given, "__fspath__"):
        raise TypeError(f"{name} must hold numbers; Knapsack.from_file reads files")
    if is_frame(given):
        return _readings(given, name, row_kind)[0]
    labels, rows = None, [given]
    if isinstance(given, Mapping) and not all(map(_is_scalar, given.values())):
        labels, rows = tuple(map(str, given)), list(given.values())
    elif isinstance(given, np.ndarray):
        rows = list(given) if given.ndim == 2 and len(given) else rows
    elif isinstance(given, list | tuple) and given and not _is_scalar(given[0]):
        rows = list(given)
    items = Alignment()
    arrays: list[NDArray[Any]] = []
    for i, row in enumerate(rows):
        place = name if len(rows) == 1 else f"row {called(labels, i)} of {name}"
        values, own = _as_row(row, place)
        order = items.order(own, place)
        if arrays and len(values) != len(arrays[0]):
            raise ValueError(f"{place} has {len(values)} items, but the first has {len(arrays[0])}")
        arrays.append(values if order is None else values[order])
    is_mixed = len({array.dtype for array in arrays}) > 1  # a common type could round integers
    return _Table(
        name, row_kind, np.array(arrays, object if is_mixed else None), labels, items.labels
    )


def _as_row(given: Any, name: str) -> tuple[NDArray[Any], Labels | None]:
    labels: Labels | None
    if isinstance(given, Mapping):
        values, labels = list(given.values()), tuple(map(str, given))
    else:
        values, labels = labelled_rows(given)
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        values = np.ma.filled(values.astype(object), np.nan)
    array = np.array(values, object) if isinstance(values, list | tuple) else np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a row of numbers, not of shape {array.shape}")
    return array, labels


def _is_scalar(value: object) -> bool:
    return isinstance(value, str) or not np.iterable(value)


def _own(labels: Labels | None) -> Labels | None:
    return None if labels is None or are_default(labels) else labels
