"""Rows of cells from delimited text, as programs and spreadsheets save it."""

from __future__ import annotations

import itertools
import operator
import re
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._cells import are_rising, integers, is_date, is_gap, is_number, is_value
from moarchive.formats._csv_fields import unescape_formula
from moarchive.formats._dialect import (
    BAD_QUOTE,
    BLANK,
    MARKDOWN_RULE,
    MARKED,
    SEPARATORS,
    SPREADSHEET_ERROR,
    Comments,
    find_separator,
    split_cells,
    without_mark,
)
from moarchive.formats._kernels import split_row
from moarchive.formats._numbers import Row, read_numbers
from moarchive.formats._reports import Report, listed_columns
from moarchive.formats._text import Text
from moarchive.formats._totals import TAIL_ROWS, count_totals
from moarchive.formats._units import CLOCK, ColumnUnit, is_known

Line = tuple[int, str]  # its number and its text, in which a quoted cell may have line breaks

_SAMPLE_LINES = 15
_HEADER_ROWS = 10  # how far down a header is looked for
_LABEL_HEADINGS = {"", "name", "label", "id", "index"}
_NAN = re.compile(r"[-+]?nan?", re.I)
_NUMBER_LIKE = re.compile(r"[-+−]?\d[\d .,']*")  # such as 12 500, which is to be refused
_WORD_AFTER_NUMBER = re.compile(r"(?<=\d) ([^\W\d_]+|[%€$£])(?!\S)")
_OPEN_COMMENT = re.compile(rb"[ \t]*(#|%|//) ")
_BROKEN_CELL = re.compile(r'(?<![^\s,;|])"[^"]*(?:""[^"]*)*"(?![^\s,;|])')


class Table:
    """The rows of a file, without blank rows, comments, empty margins or a title.

    Lines are split only when asked for, so that a large matrix never exists as cells.
    `width` is the number of cells in a typical row, and `report` collects what the user is told.

    `separator` is found if not given. `names` are all that a row can start with, if they are known.
    `lines` are the rows of a file that is not delimited text as it stands.
    """

    def __init__(
        self,
        text: Text,
        *,
        separator: str | None = None,
        names: Container[str] | None = None,
        lines: Sequence[Line] | None = None,
    ) -> None:
        self.text, self.report = text, Report(text.name)
        self.separator = separator or _find_separator(text)
        self.units: dict[int, ColumnUnit] = {}  # of the columns last read as quantities
        self.title: list[Line] = []
        self._dropped_columns: list[int] = []
        self._least_width = 0
        given = lines or _join_quoted_lines(text, self.separator)
        self._lines = [line for line in given if not BLANK.fullmatch(line[1])]
        if self.separator == "|":
            self._lines = [line for line in self._lines if not MARKDOWN_RULE.fullmatch(line[1])]
        elif self.separator == " ":
            self._lines = _attach_units(self._lines)
        self._comment_lines: dict[int, str] = {}
        self._comments = self._set_comments_aside(names)
        if not self._lines:
            raise text.error(None, "the file holds no data")
        self._skip_title()
        if (comment := self._comment_above()) and self._is_marked_header(comment):
            self._take_comment_as_header(comment)

    def __len__(self) -> int:
        return len(self._lines)

    def row(self, index: int) -> Row:
        """A row, its cells trimmed, up to the last one that holds something."""
        number, line = self._lines[index]
        return self._split(number, line[self._margin :])

    def rows(self, start: int = 0, width: int | None = None) -> Iterator[Row]:
        """The rows from `start` on. With `width`, short ones are padded and long ones refused."""
        for row in map(self.row, range(start, len(self))):
            if width is not None:
                if len(row.cells) > width:
                    cause = f"this row has {len(row.cells)} cells, where {width} are expected"
                    raise self.text.error(row.line, cause)
                row.cells.extend([""] * (width - len(row.cells)))
            yield row

    def last_rows(self, start: int = 0, count: int = _SAMPLE_LINES) -> list[Row]:
        """A sample of the rows from `start` on."""
        return list(self.rows(max(start, len(self) - count)))

    def rows_upward(self) -> Iterator[Row]:
        """From the last row through the title, which in a ragged table may be rows too."""
        yield from map(self.row, reversed(range(len(self))))
        yield from itertools.starmap(self._split, reversed(self.title))

    def title_rows(self) -> Iterator[Row]:
        return itertools.starmap(self._split, self.title)

    def written_width(self, index: int) -> int:
        """The number of cells in a row, with the empty ones at its end."""
        number, line = self._lines[index]
        if self.separator == " ":
            return len(self.row(index).cells)
        return len(self._split(number, f"{line[self._margin :]}{self.separator}.").cells) - 1

    def is_rectangular(self) -> bool:
        """Whether the last rows are written with equally many cells, empty or not."""
        sample = range(max(len(self) - _SAMPLE_LINES, len(self) > 2), len(self))
        return len(set(map(self.written_width, sample))) == 1

    def widen(self) -> None:
        """Measure a square in which most rows may end in empty cells, and find its title anew."""
        written = self.written_width(-1)
        if written > self.width or self.title:
            self._lines, self.title = self.title + self._lines, []
            widths = (len(row.cells) for row in self.rows())
            self._least_width = max((width for width in widths if width <= written), default=0)
            self._skip_title()
            if 0 < (lacking := self.width - 1 - len(self)) <= len(self.title):
                self.start_at(self.title[-lacking][0])  # rows with so few values looked like one

    def line_numbers(self, start: int = 0) -> list[int]:
        """The line on which each row starts, from the row `start` on."""
        return [number for number, _ in self._lines[start:]]

    def breaks(self, start: int) -> list[int]:
        """The rows that follow a blank line or a comment, counted from the row `start`."""
        pairs = enumerate(itertools.pairwise(self._lines[start:]), start=1)
        return [k for k, (above, below) in pairs if below[0] > above[0] + above[1].count("\n") + 1]

    def has_header(self) -> bool:
        """Whether the first row has words and no number, or is such as name,2023,2024."""
        corner, *rest = cells = self.row(0).cells
        if not any(is_number(cell) or _NAN.fullmatch(cell) for cell in cells):
            words = [not is_value(cell) and not is_date(cell) for cell in cells]
            below = map(is_number, self.row(-1).cells)
            return all(words) or any(map(operator.and_, words, below))
        ids = integers(rest)
        return (
            are_rising(ids)
            and corner.casefold() in _LABEL_HEADINGS
            and (bool(corner) or ids[0] == 0)
        )

    def find_header(
        self, is_header: Callable[[list[str]], bool], *, commented: bool = True
    ) -> bool:
        """Start at the first row that passes the test, or else at the comment above the rows."""
        for row in itertools.islice(self.rows(), _HEADER_ROWS):
            if is_header(row.cells):
                self.start_at(row.line)
                return True
        if commented and (comment := without_mark(self._comment_above().lstrip())):
            cells = split_cells(comment, self.separator) or [""]
            if len(cells) == self.width and is_header(cells):
                self._take_comment_as_header(comment)
                return True
        return False

    def start_at(self, line: int) -> None:
        """Make all that stands above a line the title."""
        lines = self.title + self._lines
        start = bisect_left(lines, (line, ""))
        self.title, self._lines = lines[:start], lines[start:]
        self._measure()

    def remove_first_row(self) -> None:
        """Pass over a row that has been dealt with, and any title below it."""
        del self._lines[0]
        self._skip_title()

    def remove_column(self, column: int) -> None:
        """Pass over a column that has been dealt with."""
        self._dropped_columns.append(column)
        self._least_width -= 1
        self._measure()

    def remove_last_column(self) -> None:
        """Pass over the last column of the header, which gets a blank corner if it has none."""
        if len(self.row(0).cells) == self.width - 1:
            number, line = self._lines[0]
            margin, rest = line[: self._margin], line[self._margin :]
            self._lines[0] = (number, f'{margin}""{self.separator}{rest}')
        self.remove_column(len(self.row(0).cells) - 1)

    def leave_out_totals(self, start: int, *, also: str | None = None) -> None:
        """Remove the totals that end the rows from `start` on. `also` is another name for one."""
        tail = [row.cells for row in self.last_rows(start, TAIL_ROWS)]
        if count := count_totals(tail, self.report, also=also):
            del self._lines[-count:]
            self._measure()

    def numbers(self, rows: Iterable[Row], *, finite: bool = True) -> Floats:
        """The cells of some of this table's rows, as one flat array."""
        return read_numbers(self.text, rows, separator=self.separator, finite=finite)

    def quantities(
        self,
        rows: Iterable[Row],
        headings: Sequence[str] = (),
        columns: Sequence[int] = (),
        *,
        finite: bool = True,
        are_chosen: bool = False,
    ) -> Floats:
        """The numbers of some `columns`, each with its own unit, as an array with a row a line.

        Without `columns`, all the cells share one unit, and the array is flat. If they
        `are_chosen`, the rows hold no other cells.
        """
        if columns and not are_chosen:
            rows = (Row(row.line, [row.cells[k] for k in columns]) for row in rows)
        units = [ColumnUnit() for _ in range(len(columns) or 1)]
        values = read_numbers(self.text, rows, separator=self.separator, finite=finite, units=units)
        self.units = {k: unit for k, unit in enumerate(units) if unit.name}
        for k, unit in self.units.items():
            start = f"{listed_columns(headings, [columns[k]])} is" if columns else "the values are"
            tell = self.report.assume if unit.name == CLOCK else self.report.remark
            tell(f"{start} {unit.describe()}")
        return values.reshape(-1, len(columns)) if columns else values

    def finish(self) -> Report:
        """The report, once it has the title and the comments too."""
        if self.title:
            self.report.assume(f"left out {counted(len(self.title), 'line')} above the table")
        self._comments.add_to(self.report)
        return self.report

    def _split(self, number: int, line: str) -> Row:
        cells = split_cells(line, self.separator)
        if cells is None:
            raise self.text.error(number, BAD_QUOTE)
        if "'" in line:
            cells = list(map(unescape_formula, cells))
        for column in self._dropped_columns:
            del cells[column : column + 1]
            while cells and not cells[-1]:
                cells.pop()
        return Row(number, cells or [""])

    def _set_comments_aside(self, names: Container[str] | None) -> Comments:
        marked = [line for line in self._lines if MARKED.match(line[1])]
        if not marked:
            return Comments(self.separator, 0, ())
        plain = [line for line in self._lines if not MARKED.match(line[1])] or marked[-1:]
        top, bottom = (
            [split_cells(line, self.separator) or [] for _, line in lines]
            for lines in (plain[:_HEADER_ROWS], plain[-_SAMPLE_LINES:])
        )
        typical = sorted(bottom, key=lambda cells: sum(map(is_value, cells)))[len(bottom) // 2]
        numeric = [k for k, cell in enumerate(typical) if (is_value if k else is_number)(cell)]
        headings = {cell for cells in top for cell in cells[1:]} - {"#", "%", "//"}
        width, complete = max(map(len, top + bottom)), names is not None
        comments = Comments(self.separator, width, numeric, names or headings, complete)
        self._comment_lines = dict(line for line in marked if comments.take(*line))
        self._lines = [line for line in self._lines if line[0] not in self._comment_lines]
        return comments

    def _comment_above(self) -> str:
        """The comment directly above the first row, if there is one."""
        return self._comment_lines.get(self._lines[0][0] - 1, "")

    def _is_marked_header(self, comment: str) -> bool:
        """Whether the comment above the rows is a header whose first name is such as #A12."""
        names, first = split_cells(comment, self.separator) or [], self.row(0).cells
        if names[:1] == first[:1]:
            return True
        prose = self.separator == " " or f"{self.separator} " in comment
        named = re.match(r"#[^\s#]|%", comment) and not any(map(is_value, names))
        fits = len(names) == self.width > 1 and any(map(is_value, first))
        return bool(named) and fits and not prose and not self.has_header()

    def _take_comment_as_header(self, header: str) -> None:
        self._comments.count -= 1
        self._comment_lines.clear()
        self._lines.insert(0, (self._lines[0][0] - 1, header))
        self._measure()

    def _skip_title(self) -> None:
        self._measure()
        first = next((row for row in self.rows() if not self._is_title(row)), self.row(0))
        if first.line != self._lines[0][0]:
            self.start_at(first.line)

    def _measure(self) -> None:
        """Count the empty columns on the left, and the cells after them."""
        margins = (len(line) - len(line.lstrip(self.separator)) for _, line in self._lines)
        self._margin = min(margins)
        widths = sorted(len(row.cells) for row in self.last_rows())
        self.width = max(widths[len(widths) // 2], self._least_width)

    def _is_title(self, row: Row) -> bool:
        """Whether a row is words that do not fit the columns. A header may lack its corner."""
        if max(self.width - 1, min(self.width, 2)) <= len(row.cells) <= self.width:
            return False
        filled = [cell for cell in row.cells if not is_gap(cell)]
        return 2 * sum(map(is_value, filled)) <= len(filled)


def holds_text(cells: Sequence[str]) -> bool:
    """Whether most of a column's cells are words, rather than numbers well or badly written."""
    filled = [cell for cell in cells if not is_gap(cell) and not SPREADSHEET_ERROR.match(cell)]
    numeric = sum(bool(is_value(cell) or _NUMBER_LIKE.fullmatch(cell)) for cell in filled)
    return 2 * numeric < len(filled)


def _find_separator(text: Text) -> str:
    """The separator of the last lines. Possible comments count only if there is nothing else."""
    lines = [line for _, line in text.lines() if not BLANK.fullmatch(line)]
    lines = [line for line in lines if not MARKED.match(line)] or lines
    if any(line.count('"') % 2 for line in lines):
        lines = _BROKEN_CELL.sub("x", "\n".join(lines)).split("\n")
    sample = lines[-_SAMPLE_LINES:]
    separator = find_separator(sample)
    if separator != " " or not sample or any(len(line.split()) > 1 for line in sample):
        return separator
    # Few rows of a small triangle have a separator, but one comma under a heading is a decimal one.
    least = 1 if is_number(sample[0].strip()) else 2
    found = (each for each in SEPARATORS if any(line.count(each) >= least for line in sample))
    return next(found, " ")


def _attach_units(lines: list[Line]) -> list[Line]:
    """Write 17 km as 17km, so that blanks do not split it, if the last lines are full of units."""
    sample = [line for _, line in lines[1:][-_SAMPLE_LINES:] if not MARKED.match(line)]
    words = _WORD_AFTER_NUMBER.findall("\n".join(sample))
    units = {word for word in words if is_known(word) or not word.isalpha()}
    if not words or len(words) < len(sample) or units != set(words):
        return lines

    def attach(match: re.Match[str]) -> str:
        return match[1] if match[1] in units or is_known(match[1]) else match[0]

    return [(number, _WORD_AFTER_NUMBER.sub(attach, line)) for number, line in lines]


def _join_quoted_lines(text: Text, separator: str) -> Iterator[Line]:
    """The lines of a file, where one that leaves a quote open takes in those that close it."""
    if '"' not in text.content:
        yield from text.lines()
        return
    data, start, number = text.content.encode() + b"\n", 0, 1
    while start < len(data):
        stop = data.index(b"\n", start) + 1
        is_open = data.count(b'"', start, stop) % 2 and not _OPEN_COMMENT.match(data, start)
        if is_open and (row := split_row(data, start, separator)):
            stop = row[1]
        yield number, data[start : stop - 1].decode()
        number, start = number + data.count(b"\n", start, stop), stop
