"""Matrices and tables whose rows have labels, such as the names of cities, items or units."""

from __future__ import annotations

import itertools
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.frames import Frame, is_frame
from moarchive._core.labels import Labels, are_default, matching_order
from moarchive._warnings import warn
from moarchive._words import counted
from moarchive.formats._cells import is_gap
from moarchive.formats._matrices import mirror_gaps
from moarchive.formats._numbers import Row, read_numbers
from moarchive.formats._text import Source
from moarchive.formats._units import ColumnUnit

_LATITUDE = re.compile(r"(^|[\W_])lat(itude)?($|[\W_])", re.IGNORECASE)
_LONGITUDE = re.compile(r"(^|[\W_])(lng|lon|long|longitude)($|[\W_])", re.IGNORECASE)


class Labelled(NamedTuple):
    """Values as the user gave them, or a frame's as an array, with the labels of their rows."""

    values: Any
    labels: Labels | None = None

    def own_labels(self) -> Labels | None:
        """The labels, unless they only count the rows."""
        return None if self.labels is None or are_default(self.labels) else self.labels

    def reordered(self, order: list[int] | None, *, square: bool) -> Labelled:
        """The rows, and the columns too if it is a `square` matrix, in a `matching_order`."""
        if order is None:
            return self
        values: NDArray[Any] = self.values[np.ix_(order, order) if square else order]
        return Labelled(values, self.labels and tuple(self.labels[i] for i in order))


def labelled_matrix(values: Any, name: str) -> Labelled:
    """A frame with its columns in the order of its rows. Either of them may bring the labels.

    As in a file, the diagonal or a whole triangle may be empty, and cells may have units.
    """
    if not is_frame(values):
        return Labelled(values)
    frame = Frame(values)
    frame.take_row_labels(square=True)
    array, rows, columns = frame.array(), frame.row_labels, frame.column_labels
    if len(frame) != len(columns):
        return Labelled(array)
    order = matching_order(columns, f"the header of {name}", rows, f"the index of {name}")
    if order is not None:
        return Labelled(_completed(array[:, order], name), rows)
    return Labelled(_completed(array, name), columns if rows is None or are_default(rows) else rows)


def labelled_costs(values: Any, name: str) -> Labelled:
    """As `labelled_matrix`, where any other empty cell of a frame stands for no road."""
    table = labelled_matrix(values, name)
    if not is_frame(values) or table.values.dtype.kind != "f":
        return table
    if not (gaps := np.isnan(table.values)).any() or gaps.shape[0] != gaps.shape[1]:
        return table
    origin, target = (table.labels[i] if table.labels else i for i in np.argwhere(gaps)[0])
    cells = f"{counted(int(gaps.sum()), 'empty cell')}, first from {origin} to {target}"
    warn(f"{name} has {cells}; such edges are forbidden, which inf says without this warning")
    return table._replace(values=np.where(gaps, np.inf, table.values))


def _completed(array: NDArray[Any], name: str) -> NDArray[Any]:
    """A square array with its text read and its gaps filled. The caller reports what is wrong."""
    if array.dtype.hasobject:
        cells = [[str(cell).strip() for cell in row] for row in array]
        gaps = [[is_gap(cell) for cell in row] for row in cells]
        rows = map(Row, itertools.count(1), np.where(gaps, "0", np.array(cells, object)).tolist())
        try:
            numbers = read_numbers(Source(name), rows, finite=False, units=[ColumnUnit()])
        except ValueError:
            return array
        array = np.where(gaps, np.nan, numbers.reshape(array.shape))
    if array.dtype.kind == "f" and np.isnan(array).any():
        mirror_gaps(array := array.astype(np.float64))
    return array


def labelled_rows(values: Any, *, geographic: bool = False, has_text: bool = False) -> Labelled:
    """A frame or a Series, labelled by its index or else by a first column of text.

    geographic: latitude must come first, so a column headed longitude is put after it.
    has_text: the values themselves may be text, so that no column is taken for the labels.
    """
    if not is_frame(values):
        if hasattr(type(values), "iloc"):
            return Labelled(values.to_numpy(), tuple(map(str, values.index)))
        return Labelled(values)
    frame = Frame(values)
    if not has_text:
        frame.take_row_labels()
    array, headings = frame.array(), frame.column_labels
    swapped = (
        len(headings) == 2 and _LONGITUDE.search(headings[0]) and _LATITUDE.search(headings[1])
    )
    return Labelled(array[:, ::-1] if geographic and swapped else array, frame.row_labels)


def renaming_order(labels: Labels | None, names: Labels, name: str) -> list[int] | None:
    """The order that an argument of new `names` asks for: theirs, if they are the same labels."""
    if labels is None or are_default(labels) or set(labels) != set(names):
        return None
    return matching_order(labels, "the data", names, name)
