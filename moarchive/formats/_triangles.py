"""One triangle of a symmetric matrix in a table, with ragged rows or with empty cells."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from moarchive._words import counted
from moarchive.formats._cells import amount_of, is_gap, is_value
from moarchive.formats._gaps import read_entries
from moarchive.formats._matrices import Matrix, unfold_triangle
from moarchive.formats._numbers import Row
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._table import Table

_SAMPLE_ROWS = 15
_CROSSED_OUT = {"x", "X", "*", "."}


class _RowShape:
    """A row's label and its `count` values, from the cell `start` on, or -1 if they have gaps.

    `header` is the line of a header of numbers, if there is one.
    """

    def __init__(self, row: Row, labelled: bool, header: int | None, row_kind: RowKind) -> None:
        self.label, places = _value_places(row, labelled)
        self.line, self.count, cells = row.line, len(places), row.cells
        self.first, self.last = (cells[places[0]], cells[places[-1]]) if places else ("", "")
        self.start = places[0] if places and places[-1] - places[0] == len(places) - 1 else -1
        ends = (self.first, self.last) if places else ()
        self.has_values = any(is_value(cell) or row_kind.is_no_road(cell) for cell in ends)
        words = bool(places) and not self.has_values
        self.is_header = row.line == header or (words and len(places) + labelled > 1)


def parse_triangle(table: Table, row_kind: RowKind, size: int | None = None) -> Matrix | None:
    """Read a triangle, or return None if the rows do not form one. `size` is the stated n."""
    header = _numbered_header(table)
    labelled = header is not None or _has_labels(table)
    shapes = (_RowShape(row, labelled, header, row_kind) for row in table.rows_upward())
    sample = list(itertools.islice(shapes, _SAMPLE_ROWS))
    lower = _grows_downward(sample, size)
    if lower is None:
        return None
    body, above = _triangle_rows(table, itertools.chain(sample, shapes), lower)
    has_header = above is not None and above.is_header
    if above and not has_header and not labelled:  # numbers may head the columns
        longest = max(shape.count for shape in body)
        has_header = above.count == longest > 1 and lower + above.count > 2
    _check_alignment(table, body, None if has_header else above, lower)
    table.start_at(above.line if above and has_header else body[0].line)
    headings = [cell for cell in table.row(0).cells if cell] if has_header else []
    valued = [shape for shape in body if shape.count]
    diagonal = len(valued) == len(body) and _has_diagonal(body, headings, lower, size)
    n = len(valued) + (not diagonal)
    row_kind.check_count(n, table.text.name)
    names = _names(table, row_kind, body, headings, n, lower)

    def entries() -> Iterator[Row]:
        for row in table.rows(has_header):
            places = _value_places(row, labelled)[1]
            cells = [row.cells[k] for k in places]
            if diagonal and not row_kind.reads_diagonal:
                cells[-1 if lower else 0] = "0"
            yield Row(row.line, cells, columns=[k + 1 for k in places])

    triangle = read_entries(table.quantities, entries(), row_kind)
    values = unfold_triangle(triangle, n, upper=not lower, diagonal=diagonal)
    table.report.assume(f"mirrored its {'lower' if lower else 'upper'} triangle")
    lines = [shape.line for shape in body]
    return Matrix(names, values, (lines[:1] + lines)[-n:] if lower else (lines + lines[-1:])[:n])


def _is_filled(cell: str) -> bool:
    return not is_gap(cell) and cell not in _CROSSED_OUT


def _value_places(row: Row, labelled: bool) -> tuple[str, list[int]]:
    """A row's label, and where its values are."""
    start = next((k for k, cell in enumerate(row.cells) if cell), 0) + 1 if labelled else 0
    places = [k for k in range(start, len(row.cells)) if _is_filled(row.cells[k])]
    return row.cells[start - 1] if labelled else "", places


def _has_labels(table: Table) -> bool:
    """Whether the rows start with words, or with numbers that are one too many for a triangle."""
    rows = list(itertools.islice(table.rows_upward(), 3))
    firsts = [next(filter(None, row.cells), "") for row in rows[:2]]
    if not any(map(is_value, firsts)) and any(map(_is_filled, firsts)):
        return True
    counted = len(set(firsts)) == 2 and all(cell.isdigit() for cell in firsts)
    ends = {row.cells[-1] for row in rows}
    return counted and len(rows[0].cells) == len(table) + 1 and ends <= {"0", "0.0"}


def _numbered_header(table: Table) -> int | None:
    """The line of a header that has a corner and repeats the labels, which may then be numbers."""
    labels = [row.cells[0] for row in table.last_rows(1, 3)]
    if not all(labels) or not len(set(labels)) == len(labels) > 1:
        return None
    for row in [*table.title_rows(), table.row(0)]:
        corner, *names = row.cells
        is_corner = not corner or not (is_value(corner) or is_gap(corner))
        if is_corner and set(labels) <= set(names[-len(labels) - 1 :]):
            return row.line
    return None


def _grows_downward(sample: Sequence[_RowShape], size: int | None) -> bool | None:
    """Whether the last rows, given last first, are those of a lower triangle; None for neither."""
    rows = itertools.takewhile(lambda shape: not shape.is_header, sample)
    counts = [shape.count for shape in rows]
    if counts == [1] and (size == 2 or len(sample) > 1):  # the one pair of two
        return False
    if len(counts) < 2:
        return None
    rises = [below - above for below, above in itertools.pairwise(counts)]
    if counts[0] <= 1 and rises[0] == -1:
        return False
    expected = rises[: max(counts[0] - 1, 1)]
    return True if 2 * expected.count(1) > len(expected) else None


def _triangle_rows(
    table: Table, shapes: Iterator[_RowShape], lower: bool
) -> tuple[list[_RowShape], _RowShape | None]:
    """The rows of the triangle from the top, and the row above them."""
    body = [next(shapes)]
    for shape in shapes:
        expected = body[-1].count + (-1 if lower else 1)
        if shape.is_header or shape.count != expected or (expected and not shape.has_values):
            if lower and expected > 0:
                found = counted(shape.count if shape.has_values else 0, "value")
                cause = f"this row has {found}, where the triangle needs {expected}"
                raise table.text.error(shape.line, cause)
            return body[::-1], shape
        body.append(shape)
    if lower and body[-1].count > 1:
        raise table.text.error(body[-1].line, "the first rows of this triangle are missing")
    return body[::-1], None


def _check_alignment(
    table: Table, body: Sequence[_RowShape], above: _RowShape | None, lower: bool
) -> None:
    """Refuse values that line up neither left nor right, and values in the row above them."""
    valued = [shape for shape in body if shape.count]
    left = all(shape.start == valued[0].start for shape in valued)
    edge = valued[0].start + valued[0].count
    for shape in valued:
        if shape.start < 0 or not (left or (not lower and shape.start + shape.count == edge)):
            raise table.text.error(shape.line, "the values of this row are out of line")
    if above and is_value(above.first) and (above.count > 1 or not above.label):
        raise table.text.error(above.line, "this row does not fit the triangle below it")


def _has_diagonal(
    body: Sequence[_RowShape], headings: Sequence[str], lower: bool, size: int | None
) -> bool:
    """Whether the rows' inner ends are the diagonal, given that every row has a value."""
    if size is not None:
        return size == len(body)
    inner = [amount_of(shape.last if lower else shape.first) for shape in body]
    outer = [amount_of(shape.first if lower else shape.last) for shape in body if shape.count > 1]
    if 2 * inner.count(0) > len(body) > 1:
        return True
    ends = {np.inf if np.isnan(amount) else amount for amount in inner}  # a word such as ∞
    if len(ends) > 1 or not outer:
        return False
    # The inner ends are all one value. The labels, or else its size, must show that it is no cost.
    if body[0].label and headings:
        label, columns = (body[-1].label, headings[-1:]) if lower else (body[0].label, headings[:2])
        return label.casefold() in map(str.casefold, columns)
    if headings:
        return len(headings) == len(body)
    return bool(body[0].label) or max(ends) <= 0 or max(ends) >= 10 * max(outer)


def _names(
    table: Table, row_kind: RowKind, body: list[_RowShape], headings: list[str], n: int, lower: bool
) -> tuple[str, ...] | None:
    """The names. If there is no diagonal, the rows may lack one of them and the header another."""
    text, top = table.text, table.row(0).line
    labels = [(shape.line, shape.label) for shape in body if shape.label]
    if not labels and not headings:
        return None
    if not labels and len(headings) == n:
        return row_kind.distinct_names(text, ((top, name) for name in headings))
    if not headings and len(labels) == n:
        return row_kind.distinct_names(text, labels)
    for columns in (headings[1:], headings) if labels and headings else ():
        named = labels
        if len(labels) < n and columns:
            named = [(top, columns[0]), *labels] if lower else [*labels, (top, columns[-1])]
        folded = [name.casefold() for _, name in named]
        if [name.casefold() for name in columns] in (folded, folded[:-1] if lower else folded[1:]):
            return row_kind.distinct_names(text, named)
    cause = f"the labels do not name the {n} {row_kind.many} of this triangle"
    raise text.error(top, f"{cause}, in one order for the rows and the columns")
