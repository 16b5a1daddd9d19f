"""A matrix as a long table: a row for each pair, such as from,to,distance."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive.formats._cells import is_gap, is_value
from moarchive.formats._gaps import fill_gaps, read_entries
from moarchive.formats._matrices import Matrix
from moarchive.formats._numbers import Row
from moarchive.formats._reports import listed_columns
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._square_labels import labels_both_ways
from moarchive.formats._table import Table, holds_text
from moarchive.formats._text import quote

_ORIGINS = {"from", "origin", "orig", "source", "src", "start", "departure", "input"}
_TARGETS = {"to", "destination", "dest", "target", "dst", "end", "arrival"}
_MOST_COLUMNS = 50  # beyond which a square table is a matrix, whatever its diagonal
_MOMENTS = {"time", "date"}
_IDS = {"id", "code"}
_PLACES = {"x", "y", "no", "number", "zip"}
_NOT_VALUES = _IDS | {"index", "unnamed", "lat", "latitude", "lon", "lng", "longitude"}


def heading_words(heading: str) -> set[str]:
    """The words of a heading such as from_city or OriginID, in lower case."""
    return set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).casefold()))


def named_ends(header: Sequence[str]) -> list[int] | None:
    """Where a header puts the origin and the target, if it says."""
    words = [heading_words(cell) for cell in header]
    words = [set() if each & _MOMENTS else each for each in words]  # start_time names no origin
    origins = [k for k, each in enumerate(words) if each & _ORIGINS and not each & _TARGETS]
    targets = [k for k, each in enumerate(words) if each & _TARGETS and not each & _ORIGINS]
    ids = [k for k, each in enumerate(words) if each & _IDS]
    is_bare = all(any(len(words[k]) == 1 for k in columns) for columns in (origins, targets))
    if len(ids) == 2 and (not is_bare or ids[0] in origins + targets):
        return ids[::-1] if ids[1] in origins else ids
    if not origins or not targets:
        return None
    # Of several, a bare "from" comes before "from_city", and that before "from_lat".
    return [
        min(columns, key=lambda k: (bool(words[k] & (_NOT_VALUES - _IDS)), len(words[k])))
        for columns in (origins, targets)
    ]


def parse_long_table(table: Table, row_kind: RowKind) -> list[Matrix] | None:
    """A matrix for each column of values, or None if the table does not list pairs."""
    if table.width < 3 or _is_square(table):
        return None
    has_header = table.has_header()
    header = table.row(0).cells if has_header else []
    ends = named_ends(header) or _first_two(header)
    if not named_ends(header) and not _lists_pairs(table, has_header, ends):
        return None
    if table.row(-1).cells[ends[1] :][:1] in ([], [""]):
        table.leave_out_totals(has_header)
    width = len(header) or table.width
    rows = list(table.rows(has_header, width))
    if not rows:
        raise table.text.error(table.row(0).line, "there are no pairs below this header")
    columns = _value_columns(table, row_kind, header, rows, ends)
    lines: dict[str, int] = {}
    for row, end in itertools.product(rows, ends):
        lines.setdefault(row.cells[end], row.line)
    row_kind.check_count(len(lines), table.text.name)
    names = row_kind.distinct_names(table.text, ((line, name) for name, line in lines.items()))
    n = len(names)
    lacks_pairs = row_kind.no_roads is None and 2 * len(rows) < n * (n - 1)
    if lacks_pairs and n > 1000:  # before any memory is taken
        needed = f"{row_kind.counted(n)} have {n * (n - 1) // 2:,} pairs"
        cause = f"{needed}, but there are {len(rows):,} rows; every pair needs a value"
        raise table.text.error(None, cause)

    def is_read(row: Row) -> bool:
        if row.cells[ends[0]] != row.cells[ends[1]]:
            return True
        return row_kind.reads_diagonal and all(is_value(row.cells[k]) for k in columns)

    if row_kind.no_roads is not None:  # an empty cell forbids an edge, but not one that is cut off
        for index, row in enumerate(rows, has_header):
            lacks_last = is_read(row) and not row.cells[columns[-1]]
            if lacks_last and table.written_width(index) <= columns[-1]:
                cause = f"a number is missing in {listed_columns(header, columns[-1:])}"
                raise table.text.error(row.line, f"{cause}; write inf for no road")
    rows, titles = list(filter(is_read, rows)), header or [""] * width
    places = {name: i for i, name in enumerate(names)}
    origins, targets = (np.array([places[row.cells[end]] for row in rows], int) for end in ends)
    values = _values(table, row_kind, rows, titles, columns)
    _check_repeats(table, rows, ends, origins * n + targets, values)
    matrices = [Matrix(names, np.full((n, n), np.nan), title=titles[k]) for k in columns]
    for matrix, column in zip(matrices, values.T, strict=True):
        matrix.values[origins, targets] = column
        if row_kind.is_sparse:
            if np.isnan(matrix.values[~np.eye(n, dtype=bool)]).any():
                table.report.assume("took each pair one way as listed, and the others for 0")
            np.nan_to_num(matrix.values, copy=False)
    if not row_kind.is_sparse:
        fill_gaps(matrices, row_kind, table.text, table.report, by_pair=True)
    return matrices


def _values(
    table: Table, row_kind: RowKind, rows: list[Row], titles: list[str], columns: list[int]
) -> Floats:
    """A row for each pair. One that is listed with an empty cell has no road."""
    headings = [titles[k] or k + 1 for k in columns]
    cells = (Row(row.line, [row.cells[k] for k in columns], columns=headings) for row in rows)
    read = partial(table.quantities, headings=titles, columns=columns, are_chosen=True)
    values = read_entries(read, cells, row_kind)
    if (gaps := np.isnan(values)).any():
        table.report.assume("took the cells without a value for no road")
        values[gaps] = np.inf
    return values


def _first_two(header: Sequence[str]) -> list[int]:
    """The first two columns after any row numbers, which have a blank heading or one with id."""
    numbered = len(header) > 3 and (not header[0] or "id" in heading_words(header[0]))
    return [1, 2] if numbered else [0, 1]


def _is_square(table: Table) -> bool:
    """Whether the table has the shape of a matrix, and its labels or its constant diagonal."""
    extra_rows = len(table) - table.width
    if abs(extra_rows) > 1 or len(table) < 2:
        return False
    if table.width > _MOST_COLUMNS:
        return True
    first, left = max(extra_rows, 0), max(-extra_rows, 0)
    rows = itertools.islice(table.rows(first), 4)
    diagonal = {"".join(row.cells[k + left :][:1]) for k, row in enumerate(rows)}
    named = extra_rows == 1 and {"from", "to"} <= {cell.casefold() for cell in table.row(0).cells}
    return (len(diagonal) == 1 and not named) or (extra_rows == 0 and labels_both_ways(table))


def _lists_pairs(table: Table, has_header: bool, ends: list[int]) -> bool:
    """Whether two columns draw on the same names or, if they are numbers, hold all their pairs."""
    pairs = set()
    for row in table.rows(has_header):
        pair = [cell for cell in row.cells[ends[0] : ends[1] + 1] if cell]
        if len(pair) < 2 or not all(cell.isdigit() or not is_value(cell) for cell in pair):
            if row.line != table.row(-1).line:  # which may be a total
                return False
        else:
            pairs.add((pair[0], pair[1]))
    origins, targets = ({pair[side] for pair in pairs} for side in (0, 1))
    names = origins | targets
    if not names or any(map(is_gap, names - {"NA"})):
        return False
    if not any(name.isdigit() for name in names):
        return len(pairs) == 1 or 2 * len(origins & targets) >= max(len(names) - 2, 1)
    unordered = {frozenset(pair) for pair in pairs if pair[0] != pair[1]}
    return len(names) > 2 and 2 * len(unordered) >= 0.9 * len(names) * (len(names) - 1)


def _value_columns(
    table: Table, row_kind: RowKind, header: list[str], rows: list[Row], ends: list[int]
) -> list[int]:
    """The columns of numbers, without the ids and the coordinates of the two ends."""
    filled = (k for k in range(len(rows[0].cells)) if any(row.cells[k] for row in rows))
    others = [k for k in filled if k not in ends]
    samples = {k: [row.cells[k] for row in rows[:100]] for k in others}
    numeric = [
        k
        for k in others
        if not holds_text([*itertools.filterfalse(row_kind.is_no_road, samples[k])])
    ]
    described = [k for k in numeric if k < len(header) and describes_pair(header[k])]
    columns = [k for k in numeric if k not in described] or numeric[-1:] or others[-1:]
    if not columns:
        raise table.text.error(rows[0].line, "a pair needs a value after its two names")
    tell = table.report.assume if len(columns) > 1 else table.report.remark
    tell(f"took {listed_columns(header, columns)} for the pairs in {listed_columns(header, ends)}")
    if unused := [k for k in others if k not in columns]:
        table.report.assume(f"left out {listed_columns(header, unused)}")
    return columns


def describes_pair(heading: str) -> bool:
    """Whether a column of numbers holds ids or coordinates, and not the values of the pairs."""
    words = heading_words(heading)
    placed = bool(words & (_ORIGINS | _TARGETS) and words & (_MOMENTS | _PLACES))
    return heading in ("", "#") or placed or bool(words & _NOT_VALUES)


def _check_repeats(
    table: Table, rows: Sequence[Row], ends: list[int], keys: Indices, values: Floats
) -> None:
    """A pair may be repeated only with the same values. Equal keys stand for the same pair."""
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    if (differs := (values != values[firsts[inverse]]).any(axis=1)).any():
        row, earlier = rows[differs.argmax()], rows[firsts[inverse[differs.argmax()]]]
        pair = " to ".join(quote(row.cells[end]) for end in ends)
        cause = f"the pair from {pair} has another value on line {earlier.line}"
        raise table.text.error(row.line, cause)
