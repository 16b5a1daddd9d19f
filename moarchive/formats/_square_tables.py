"""A square matrix in a table, with labels on both sides, on one or on none."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from moarchive._core.labels import Labels, are_default, matching_order
from moarchive.formats._cells import amount_of, is_gap, is_value
from moarchive.formats._gaps import fill_gaps, read_entries
from moarchive.formats._ids import numbers_rows
from moarchive.formats._matrices import Matrix, is_symmetric
from moarchive.formats._numbers import Row
from moarchive.formats._reports import listed
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._square_labels import find_labels
from moarchive.formats._table import Table
from moarchive.formats._text import quote
from moarchive.formats._totals import ROUNDING, is_total

_TO_BY_FROM = re.compile(r"(to|destinations?)(\W+(from|origins?|sources?))?\W*", re.IGNORECASE)


def parse_square(table: Table, row_kind: RowKind, *, header: bool | None = None) -> Matrix:
    """`header` says whether the first row holds names; with None, the table must show it."""
    text = table.text
    has_header, has_labels = find_labels(table, row_kind, header)
    n = len(table) - has_header
    row_kind.check_count(n, text.name)
    labels: list[tuple[int, str]] = []
    columns = None
    if has_header:
        top = table.row(0)
        if not n <= len(top.cells) <= table.width:
            cause = f"the header has {len(top.cells)} cells for {n} {row_kind.many}"
            raise text.error(top.line, cause)
        columns = row_kind.distinct_names(text, ((top.line, name) for name in top.cells[-n:]))
    if columns and has_labels and (rows := _other_labels(table, columns)):
        matching_order(columns, f"the header of {text.name}", rows, "its first column")  # may warn
        if all(map(str.isdigit, rows)) and not are_default(columns):
            table.remove_column(0)
            table.report.remark("left out the row numbers")
            return parse_square(table, row_kind, header=True)
        columns = None
    places = {name: i for i, name in enumerate(columns or ())}
    folded = {name.casefold(): i for name, i in places.items()}
    order: list[int] = []
    diagonal: list[str] = []
    lines = table.line_numbers(has_header)
    headings = columns or range(1 + has_labels, n + 1 + has_labels)

    def entries() -> Iterator[Row]:
        for place, row in enumerate(table.rows(has_header, table.width)):
            if has_labels:
                labels.append((row.line, name := row.cells.pop(0)))
                if columns:
                    if name.casefold() not in folded:
                        cause = f"{row_kind.one} {quote(name)} has a row but no column"
                        raise text.error(row.line, cause)
                    place = places.get(name, folded[name.casefold()])
            order.append(place)
            diagonal.append(row.cells[place])
            if not (row_kind.reads_diagonal and is_value(row.cells[place])):
                row.cells[place] = "0"  # people leave the diagonal blank, or write "-" or "inf"
            if "" in row.cells:
                _check_empty_cells(table, row_kind, row, len(order) - 1 + has_header, headings)
            yield Row(row.line, row.cells, columns=headings)

    values = read_entries(table.quantities, entries(), row_kind).reshape(n, n)
    names = row_kind.distinct_names(text, labels) if has_labels else columns
    if columns and has_labels:  # two spellings of a name must not share a column
        row_kind.distinct_names(text, zip(lines, (columns[i] for i in order), strict=True))
    matrix = Matrix(names, values if order == sorted(order) else values[:, order], lines)
    if row_kind.no_roads is not None:
        np.fill_diagonal(matrix.values, 0)
        fill_gaps([matrix], row_kind, text, table.report, by_pair=False)
        if not is_symmetric(matrix.values):
            _doubt_asymmetry(table, matrix, diagonal)
    return matrix


def _doubt_asymmetry(table: Table, matrix: Matrix, diagonal: list[str]) -> None:
    """Any square of numbers is an asymmetric matrix, so report the signs that this one is not."""
    corner = table.row(0).cells[0]
    if matrix.names and _TO_BY_FROM.fullmatch(corner):
        table.report.warn(f"took the rows for the origins, though the corner is {quote(corner)}")
    if len({amount_of(cell) for cell in diagonal if is_value(cell)}) > 1:
        if not matrix.names and numbers_rows([row.cells[0] for row in table.rows()]):
            table.report.warn("took the first column for costs; if it holds ids, add a header")
        table.report.assume("ignored the diagonal, whose values differ")


def _check_empty_cells(
    table: Table, row_kind: RowKind, row: Row, index: int, headings: Sequence[str | int]
) -> None:
    """An empty cell may forbid an edge, but a row that stops short is a mistake."""
    lacking = max(table.width - table.written_width(index), 0)
    start = 0 if row_kind.no_roads is None else len(row.cells) - lacking
    if "" in row.cells[start:]:
        cause = f"a number is missing in {listed('column', [headings[row.cells.index('', start)]])}"
        fix = "" if row_kind.no_roads is None else "; write inf for no road"
        raise table.text.error(row.line, cause + fix)


def _other_labels(table: Table, columns: Labels) -> Labels | None:
    """The labels of the rows, if none heads a column but a constant diagonal shows their order."""
    folded = set(map(str.casefold, columns))
    if table.row(1).cells[0].casefold() in folded:
        return None
    pairs = [(row.cells[0], row.cells[k]) for k, row in enumerate(table.rows(1, table.width), 1)]
    labels, diagonal = zip(*pairs, strict=True)
    is_constant = len(set(diagonal)) == 1
    return labels if is_constant and folded.isdisjoint(map(str.casefold, labels)) else None


def leave_out_margins(table: Table, row_kind: RowKind) -> None:
    """Remove the totals at the foot and on the right, and a second column of labels."""
    header, last = table.row(0).cells, table.row(-1).cells
    if _is_margin(header[-1]) or _is_margin(last[0]):
        if _ends_with_data(table):
            name = last[0] if _is_margin(last[0]) else header[-1]
            choice = f"took {quote(name)} for the name of {row_kind.an}, not for a total"
            table.report.assume(choice)
        else:
            table.leave_out_totals(0, also="All")
            while table.width > 1 and _is_margin(name := table.row(0).cells[-1]):
                table.remove_last_column()
                table.report.leave_out(f"{listed('last column', [name])} as a total")
    body = [row.cells for row in table.last_rows(1)]
    numbered = all(len(cells) > 2 and cells[0].isdigit() and cells[1] in header for cells in body)
    if body and numbered and len(header) > len(table) and not is_value(body[-1][1]):
        table.remove_column(0)
        table.report.remark("left out the row numbers")
    labelled = [cells for cells in body if len(cells) > 2 and all(map(_is_word, cells[:2]))]
    labelled = [cells for cells in labelled if not row_kind.is_no_road(cells[1])]
    if 2 * len(labelled) > max(len(body), 2):
        table.remove_column(1)
        table.report.assume("left out column 2, which holds further labels")


def _is_word(cell: str) -> bool:
    return len(cell) > 1 and not is_value(cell) and not is_gap(cell) and cell != "∞"


def _is_margin(name: str) -> bool:
    return is_total(name) or name == "All"  # pandas names its margins so


def _ends_with_data(table: Table) -> bool:
    """Whether the last row and column are data, such as a city that has the name of a total."""
    header, rows = table.row(0).cells, [row.cells for row in table.last_rows(1)]
    if len(rows) < 2:
        return False
    label, width = rows[-1][0], max(len(header), *map(len, rows))
    if _is_margin(label) and label not in header and rows[0][0] in header:
        return False
    if _is_margin(label) and label in header[1:-1]:
        return not _is_margin(header[-1]) or header[-1] in (cells[0] for cells in rows)
    if _is_margin(header[-1]) and any(row.cells[0] == header[-1] for row in table.rows(1)):
        if label != header[-1]:
            return not _is_margin(label)
        if all(_ends_in_total(cells[1:]) for cells in rows[:-1]):
            return False
    corner = rows[-1][width - 1] if len(rows[-1]) == width else ""
    filler = rows[-2][width - 2] if len(rows[-2]) >= width - 1 > 0 else ""
    return not is_value(corner) or corner == filler or amount_of(corner) == 0


def _ends_in_total(cells: list[str]) -> bool:
    """Whether the last cell is the sum or the mean of at least two others."""
    amounts = [amount_of(cell) for cell in cells if is_value(cell)]
    if len(amounts) < 3:
        return False
    total, count = sum(amounts[:-1]), len(amounts) - 1
    options = [total, total / count, total / (count - 1)]  # the mean may pass over the diagonal
    return bool(np.isclose(options, amounts[-1], rtol=ROUNDING).any())
