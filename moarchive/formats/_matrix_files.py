"""Reads the matrices of a file, whose layout is recognised by its content."""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass

from moarchive.formats._cells import is_number, is_value
from moarchive.formats._gaps import describe_roads
from moarchive.formats._json_matrices import is_json_object, parse_json_matrices
from moarchive.formats._long_tables import heading_words, parse_long_table
from moarchive.formats._matrices import Matrix
from moarchive.formats._nested_lists import parse_nested_lists
from moarchive.formats._reports import Report, listed
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._square_tables import leave_out_margins, parse_square
from moarchive.formats._table import Table
from moarchive.formats._text import Text
from moarchive.formats._triangles import parse_triangle

_PAIRS = "a table of pairs"


@dataclass(frozen=True)
class MatrixFile:
    """The matrices of a file, which all have the same labels. The caller publishes the report."""

    matrices: list[Matrix]
    report: Report
    row_kind: RowKind
    layout: str = "a matrix"

    @property
    def lists_pairs(self) -> bool:
        return self.layout == _PAIRS

    def choose(self, words: Sequence[str]) -> Matrix:
        """The first matrix with one of these words in its title, or else the first of all."""
        titled = (m for word in words for m in self.matrices if word in heading_words(m.title))
        chosen = next(titled, self.matrices[0])
        if others := [m.title or k for k, m in enumerate(self.matrices, 1) if m is not chosen]:
            self.report.leave_out(f"{listed('set', others)} of values, as only one is needed")
        return chosen

    def publish(self) -> None:
        first = self.matrices[0]
        if self.row_kind.no_roads is not None:
            describe_roads(self.matrices, self.report, has_rows=not self.lists_pairs)
        count = self.row_kind.counted(len(first.values), named=first.names is not None)
        self.report.publish(f"{count} from {self.layout}")


def parse_matrix_code(text: Text, row_kind: RowKind) -> MatrixFile | None:
    """Read JSON or a list of lists. None if the file is neither."""
    if is_json_object(text):
        report = Report(text.name)
        return MatrixFile(parse_json_matrices(text, row_kind, report), report, row_kind, "JSON")
    if (table := parse_nested_lists(text)) is None:
        return None
    bare = len(table) == table.width and all(map(is_number, table.row(0).cells))
    return parse_matrix_table(table, row_kind, header=False if bare else None)


def parse_matrix_table(
    table: Table, row_kind: RowKind, *, header: bool | None = None
) -> MatrixFile:
    """Read a square, a triangle or a long table. `header` applies to a square only."""
    size_line, size = _take_size(table)
    layout, matrices = _PAIRS, None if header else parse_long_table(table, row_kind)
    if matrices is None:
        leave_out_margins(table, row_kind)
        matrix = _triangle_or_none(table, row_kind, size)
        numbered = all(map(is_number, table.row(0).cells[1:]))
        if size and header is None and numbered and len(table) - size in (0, 1):
            header = len(table) > size
        layout, matrices = "a matrix", [matrix or parse_square(table, row_kind, header=header)]
    n = len(matrices[0].values)
    if size and size != n:
        raise table.text.error(size_line, f"this says {size:,} {row_kind.many}, but {n:,} follow")
    return MatrixFile(matrices, table.finish(), row_kind, layout)


def _triangle_or_none(table: Table, row_kind: RowKind, size: int | None) -> Matrix | None:
    """A square in which empty cells forbid edges may look like a faulty triangle."""
    if row_kind.no_roads is None:
        return parse_triangle(table, row_kind, size)
    is_rectangular = table.is_rectangular()
    try:
        matrix = parse_triangle(table, row_kind, size)
    except ValueError:
        if not is_rectangular:
            raise
        matrix = None
    if not is_rectangular or (matrix and not _is_foot_of_square(table, row_kind)):
        return matrix
    table.widen()
    return None


def _is_foot_of_square(table: Table, row_kind: RowKind) -> bool:
    """Whether a triangle makes a square together with the rows that were taken for its title."""
    if sum(any(map(is_value, row.cells[1:])) for row in table.title_rows()) < 2:
        return False
    (trial := copy.deepcopy(table)).widen()
    try:
        parse_square(trial, row_kind)
    except ValueError:
        return False
    return len(trial) > len(table)


def _take_size(table: Table) -> tuple[int, int] | tuple[None, None]:
    """Remove a first row that holds just n, and give its line and n."""
    first, last = table.row(0), table.row(-1)
    if len(table) < 2 or len(first.cells) > 1 or not re.fullmatch(r"[1-9]\d{0,17}", first.cells[0]):
        return None, None
    starts_triangle = len(table.row(1).cells) == 2 and len(last.cells) == len(table)
    if starts_triangle and last.cells[0][:1].isdigit():
        return None, None
    table.remove_first_row()
    return first.line, int(first.cells[0])
