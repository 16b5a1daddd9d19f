"""Amounts such as weights and times, whose faults are reported by the cell that holds them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from moarchive._core.validation import Floats
from moarchive.formats._cells import amount_of, read_number, read_quantity
from moarchive.formats._numbers import Row, read_numbers
from moarchive.formats._text import Source, quote
from moarchive.formats._units import ColumnUnit

CellName = Callable[[int, int], str]  # from a row and a column, such as "the weight of item 3"


def read_amounts(
    source: Source,
    rows: Sequence[Row],
    cell_name: CellName,
    *,
    separator: str,
    units: Sequence[ColumnUnit] = (),
    may_be_negative: Callable[[int], bool] = lambda column: False,
) -> Floats:
    """As `read_numbers`, but an error names the cell, and negative numbers are refused."""
    cells = ((i, k, cell) for i, row in enumerate(rows) for k, cell in enumerate(row.cells))
    try:
        values = read_numbers(source, rows, separator=separator, units=units)
    except ValueError:
        for i, k, cell in cells:
            try:
                (read_quantity if units else read_number)(cell, finite=True)
            except ValueError as error:
                raise source.error(rows[i].line, f"for {cell_name(i, k)}, {error}") from None
        raise
    if (values < 0).any():
        for i, k, cell in cells:
            if not may_be_negative(k) and amount_of(cell) < 0:
                cause = f"for {cell_name(i, k)}, {quote(cell)} is negative"
                raise source.error(rows[i].line, cause)
    return values
