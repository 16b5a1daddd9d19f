"""Whether the first row and the first column of a square table hold labels or values."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from moarchive.formats._cells import are_rising, integers, is_gap, is_number, is_value
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._table import Table

_LONG_RUN = 5  # so many rising whole numbers are unlikely to be costs


def labels_both_ways(table: Table) -> bool:
    """Whether the header repeats the first column."""
    names = table.row(0).cells[1 - len(table) :]
    if not len(set(names)) == len(table) - 1 > 1:
        return False
    return {row.cells[0] for row in table.rows(1)} == set(names)


def find_labels(table: Table, row_kind: RowKind, header: bool | None) -> tuple[bool, bool]:
    """Whether the first row, and whether the first column, holds names and not costs."""
    first, extra_rows = table.row(0), len(table) - table.width
    cause = f"{len(table)} rows of {table.width} cells are not a square matrix"
    not_square = table.text.error(first.line, f"{cause}, {row_kind.if_not_square}")
    if header is not None:
        if header - extra_rows not in (0, 1):
            raise not_square
        return header, header - extra_rows == 1
    # Where the costs are plain numbers, a cell such as 5m or 10:00 is a name.
    plain = sum(map(is_number, table.row(-1).cells[1:])) > 1
    is_cost = is_number if plain else is_value
    if extra_rows == 0 and len(table) > 1 and _starts_with_no_road(table, row_kind, is_cost):
        return False, False
    if extra_rows == 0 and len(table) > 1 and not _lacks_header(table, row_kind, is_cost):
        both = _has_corner(table, row_kind, is_cost)
        return both, both
    # With numbers for names, only the diagonal tells labels from a row or a column too many.
    if extra_rows == 1 and len(first.cells) == table.width:
        named = table.width > 2 and not any(map(is_cost, first.cells))
        if _starts_diagonal(table, 1, 0) or (named and is_cost(table.row(2).cells[0])):
            return True, False
    if extra_rows == -1 and _starts_diagonal(table, 0, 1):
        return False, True
    raise not_square


def _starts_with_no_road(table: Table, row_kind: RowKind, is_cost: Callable[[str], bool]) -> bool:
    """Whether the first row is costs, and it or the first column has a cell that is no label."""
    first, second = itertools.islice(table.rows(0, table.width), 2)
    cells = first.cells[1 : table.written_width(0)]
    return (
        _starts_diagonal(table, 0, 0)
        and any(map(row_kind.is_no_road, [*cells, second.cells[0]]))
        and all(is_cost(cell) or row_kind.is_no_road(cell) for cell in cells)
    )


def _lacks_header(table: Table, row_kind: RowKind, is_cost: Callable[[str], bool]) -> bool:
    """Whether the first row is a name and numbers, as the second is."""
    first, second = table.row(0).cells, table.row(1).cells
    return (
        not is_cost(second[0])
        and not is_cost(first[0])
        and first[0].casefold() not in ("", *row_kind.headings)
        and is_cost(first[-1])
        and second[0] not in first
    )


def _starts_diagonal(table: Table, row: int, column: int) -> bool:
    """Whether a cell is the same as the next one on its diagonal."""
    rows = list(itertools.islice(table.rows(row, table.width), 2))
    if len(rows) < 2 or table.width < column + 2:
        return False
    return rows[0].cells[column] == rows[1].cells[column + 1]


def _has_corner(table: Table, row_kind: RowKind, is_cost: Callable[[str], bool]) -> bool:
    """Whether a square of cells has labels on two sides, rather than values alone."""
    first, second = table.row(0), next(table.rows(1, table.width))
    corner, *rest = first.cells
    if len(first.cells) == table.width - 1 or not is_cost(second.cells[0]):
        return not all(map(is_cost, first.cells)) or first.cells[0] == second.cells[0]
    if corner.casefold() in row_kind.headings or not any(is_cost(c) or is_gap(c) for c in rest):
        return True
    # Numbers may be ids, or costs beside an unusual diagonal: the first row and column are alike.
    diagonal = second.cells[1]
    ids = integers(rest)
    rising = len(ids) >= 3 and are_rising(ids)
    if corner != diagonal and not is_cost(corner):
        if rising or ((not corner or not is_gap(corner)) and labels_both_ways(table)):
            return True
    elif not corner:
        if len(set(ids)) != len(rest):
            return False
        if (verdict := _has_blank_corner(table, row_kind, ids)) is not None:
            return verdict
    elif not (rising and ids == list(range(1, len(ids) + 1))):
        return False
    raise table.text.error(first.line, f"this row may hold labels or {row_kind.if_unclear}")


def _has_blank_corner(table: Table, row_kind: RowKind, ids: list[int]) -> bool | None:
    """Whether whole numbers above a blank diagonal are labels, or None if they may be either."""
    steps = set(np.diff(ids).tolist())
    costs = itertools.filterfalse(row_kind.is_no_road, table.row(1).cells)
    fractional = any(cell and not cell.isdigit() for cell in costs)
    if (len(ids) >= _LONG_RUN and (steps == {1} or fractional)) or (steps == {1} and ids[0] == 0):
        table.report.assume("took the first row and column for labels")
        return True
    if (len(ids) >= 3 and steps == {1}) or (len(ids) >= _LONG_RUN and min(steps) > 0):
        return None
    like_ids = len(ids) >= 3 and (fractional or max(ids) - min(ids) == len(ids) - 1)
    tell = table.report.warn if like_ids else table.report.assume
    tell("took the first row and column for values, not for labels")
    return False
