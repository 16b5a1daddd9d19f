"""The matrices of a quadratic assignment: all in a benchmark file, or each in a file of its own."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._cells import DASHES, amount_of, is_number
from moarchive.formats._matrices import Matrix
from moarchive.formats._matrix_files import MatrixFile, parse_matrix_code, parse_matrix_table
from moarchive.formats._number_lines import NumberLines, is_mostly_numbers, whole_numbers
from moarchive.formats._numbers import Row
from moarchive.formats._row_kinds import FACILITIES, PLACES, RowKind
from moarchive.formats._table import Table
from moarchive.formats._text import FilePath, quote, read_text

_KNOWLES_CORNE = re.compile(r"facilities\W+(\d{1,9})\W+objectives\W+(\d{1,9})\b", re.I)
_MOST_SIZES = 3  # some copies of QAPLIB's files give the optimum and a bound after n


def read_instance(path: FilePath, encoding: str | None) -> tuple[Floats, Floats]:
    """The (m, n, n) flows and the (n, n) distances of Knowles and Corne's format, or QAPLIB's."""
    lines = NumberLines(read_text(path, encoding))
    start, n, m = _find_sizes(lines)
    header = lines.rows[start]
    FACILITIES.check_count(n, f"{lines.text.name}, line {header.line}")
    end = max(i for i, row in enumerate(lines.rows) if i == start or is_mostly_numbers(row)) + 1
    body = lines.rows[start + 1 : end]
    ends = np.cumsum([0] + [len(row.cells) for row in body]).tolist()
    if m is None and len(sizes := whole_numbers(header)) == 2 and sizes[1] > 1:
        m = sizes[1] if ends[-1] == (sizes[1] + 1) * n * n else None
    if m == 0:
        raise lines.text.error(header.line, "there must be at least one objective")
    flows = ["the flows"] if m is None else [f"flow {k + 1}" for k in range(min(m, ends[-1] + 1))]
    titles = [*flows, "the distances"] if m is None else ["the distances", *flows]
    _check_shape(lines, header, body, n, (m or 1) + 1)

    def cell_name(row: int, column: int) -> str:
        matrix, i, j = np.unravel_index(ends[row] + column, (len(titles), n, n))
        return f"row {i + 1}, column {j + 1} of {titles[matrix]}"

    matrices = lines.amounts(body, cell_name).reshape(-1, n, n)
    lines.leave_out_words(lines.rows[:start], lines.rows[end:], "the matrices")
    name = "QAPLIB's" if m is None else "Knowles and Corne's"
    lines.report.publish(f"{FACILITIES.counted(n)} with {counted(m or 1, 'flow')} in {name} format")
    return (matrices[:1], matrices[1]) if m is None else (matrices[1:], matrices[0])


def read_place_distances(path: FilePath, encoding: str | None) -> Matrix:
    file = _read_matrices(path, PLACES, encoding)
    matrix = file.choose(["distance", "distances", "dist"])
    file.publish()
    return matrix


def read_flows(path: FilePath, encoding: str | None) -> MatrixFile:
    """One or several objectives' flows. The caller publishes the report."""
    return _read_matrices(path, FACILITIES, encoding)


def _find_sizes(lines: NumberLines) -> tuple[int, int, int | None]:
    """The row of the header, the number of facilities, and that of objectives if it names them."""
    for i, row in enumerate(lines.rows):
        if match := _KNOWLES_CORNE.search(" ".join(row.cells)):
            return i, int(match[1]), int(match[2])
        if all(map(is_number, row.cells)):
            sizes = whole_numbers(row)
            if 0 < len(sizes) <= _MOST_SIZES and sizes[0]:
                return i, sizes[0], None
            break
    cause = "this is neither Knowles and Corne's format nor QAPLIB's, which start with the size"
    raise lines.text.error(None, f"{cause}; if it is a matrix of distances, give the flows too")


def _check_shape(lines: NumberLines, header: Row, body: Sequence[Row], n: int, count: int) -> None:
    """There must be `count` matrices. Their rows may be wrapped, unless most are not."""
    needed = f"line {header.line} calls for {count:,} matrices of {n:,} by {n:,}"
    if 2 * sum(len(row.cells) == n for row in body) > len(body):
        for row in body:
            if len(row.cells) % n or not (is_mostly_numbers(row) or len(row.cells) == n):
                cause = f"this row has {counted(len(row.cells), 'cell')}"
                raise lines.text.error(row.line, f"{cause}, but {needed}")
    total = sum(len(row.cells) for row in body)
    if total != count * n * n:
        hint = "; if it is a matrix of distances, give the flows too" if total == n * n else ""
        cause = f"the numbers end here, after {total:,}, but {needed}, which have {count * n * n:,}"
        raise lines.text.error((body or [header])[-1].line, cause + hint)


def _parse_sparse_square(table: Table, row_kind: RowKind) -> MatrixFile | None:
    """A labelled matrix that has empty cells in place of all its zeros, and is no triangle."""
    rows = [*table.title_rows(), *table.rows()]
    labels = [row.cells[0] for row in rows]
    start = next((i for i, row in enumerate(rows) if row.cells[1:] == labels[i + 1 :] != []), None)
    if start is None:
        return None
    body, n = rows[start + 1 :], len(rows) - start - 1
    cells = np.array([(row.cells[1:] + [""] * n)[:n] for row in body], dtype=object)
    blank, below = np.isin(cells, ["", *DASHES]), np.tri(n, k=-1, dtype=bool)
    count = blank[below | below.T].sum()
    is_triangle = count == below.sum() and (blank[below].all() or blank[below.T].all())
    has_zeros = any(amount_of(cell) == 0 for cell in cells[below | below.T])
    if count < n or is_triangle or has_zeros or any(len(row.cells) > n + 1 for row in body):
        return None
    table.start_at(rows[start].line)
    lines, filled = [row.line for row in body], np.where(blank, "0", cells).tolist()
    names = row_kind.distinct_names(table.text, zip(lines, labels[start + 1 :], strict=True))
    values = table.quantities(map(Row, lines, filled)).reshape(n, n)
    table.report.assume(f"took {counted(count, 'empty cell')} for 0")
    return MatrixFile([Matrix(names, values, lines)], table.finish(), row_kind)


def _read_matrices(path: FilePath, row_kind: RowKind, encoding: str | None) -> MatrixFile:
    text = read_text(path, encoding)
    if _KNOWLES_CORNE.search(text.content):
        raise text.error(None, "this file has both distances and flows, so it goes with no other")
    file = parse_matrix_code(text, row_kind)
    if file is None and row_kind.is_sparse:
        file = _parse_sparse_square(Table(text), row_kind)
    file = file or parse_matrix_table(Table(text), row_kind)
    for matrix in file.matrices:
        if (negative := matrix.values < 0).any():
            i, j = np.argwhere(negative)[0]
            origin, target = (quote(matrix.names[k]) if matrix.names else k + 1 for k in (i, j))
            cause = f"from {row_kind.one} {origin} to {target}, {matrix.values[i, j]:g} is negative"
            raise text.error(matrix.lines[i] if matrix.lines else None, cause)
    return file
