"""Cells of text to float64, with a decimal point or a decimal comma, without guessing which."""

from __future__ import annotations

import contextlib
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats
from moarchive.formats._cells import Quantity, read_number, read_quantity
from moarchive.formats._reports import listed
from moarchive.formats._text import Source, quote
from moarchive.formats._units import ColumnUnit, convert

_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_BLOCK_LENGTH = 2**18


@dataclass(frozen=True)
class Row:
    """The cells of a line or, if `block` is given, the words of several lines.

    `columns` has each cell's heading or number, for messages.
    """

    line: int
    cells: list[str]
    block: str = ""
    columns: Sequence[str | int] = ()

    def line_of(self, index: int) -> int:
        """The number of the line that holds a cell."""
        for offset, line in enumerate(self.block.split("\n")):
            index -= len(line.split())
            if index < 0:
                return self.line + offset
        return self.line


def split_blocks(content: str, start: int = 0) -> Iterator[str]:
    """The text from `start` on, in pieces of many whole lines."""
    while start < len(content):
        stop = content.find("\n", start + _BLOCK_LENGTH) + 1 or len(content)
        yield content[start:stop]
        start = stop


def split_words(content: str, line: int) -> Iterator[Row]:
    """Split text into words, with many lines in each row. The text starts at `line`."""
    for block in split_blocks(content):
        yield Row(line, block.split(), block)
        line += block.count("\n")


def may_group_thousands(digits: str, separator: str | None) -> bool:
    """Whether a number is such as 1.500 in a file with semicolons, or 1,500 in any other."""
    return ("." if separator == ";" else ",") in digits and bool(_THOUSANDS.fullmatch(digits))


class DecimalMarks:
    """Checks that a file uses one decimal mark.

    The usual one is the comma where `separator` is a semicolon, and the point elsewhere. The other
    is taken only if some cell shows that it does not group thousands, as 1,5 does and 1,500 does
    not. `settled` is the mark once that is certain, and later cells with it need no check.
    """

    def __init__(self, source: Source, separator: str | None) -> None:
        self.settled = ""
        self._source = source
        self._separator = separator
        self._first: tuple[str, int, str] | None = None  # a mark, its line and its cell

    def note(self, row: Row) -> None:
        """Record the mark in some numbers, and refuse one that differs from an earlier one."""
        joined = "".join(row.cells)
        if not any(mark in joined and mark != self.settled for mark in ".,"):
            return
        for index, cell in enumerate(row.cells):
            mark = "." if "." in cell else "," if "," in cell else self.settled
            if mark != self.settled:
                self._first = self._first or (mark, row.line_of(index), cell)
                first_mark, line, other = self._first
                if mark != first_mark:
                    pair = f"{quote(cell)} and {quote(other)} on line {line}"
                    advice = "use one mark, and no thousands separators"
                    cause = f"{pair} have different decimal marks; {advice}"
                    raise self._source.error(row.line_of(index), cause)
                if not may_group_thousands(cell, self._separator):
                    self.settled = mark

    def ungroup(self, digits: str) -> float | None:
        """The value of digits such as 1,440, if the other mark is known to be the decimal one."""
        if self.settled and self.settled not in digits and _THOUSANDS.fullmatch(digits):
            return read_number(digits[:-4] + digits[-3:], finite=True)
        return None

    def finish(self) -> None:
        """Refuse a mark that is still in doubt at the end of the file."""
        if self._first and not self.settled:
            mark, line, cell = self._first
            whole, fraction = cell.replace(mark, ""), cell.replace(mark, ".")
            cause = f"{quote(cell)} may be a fraction or a whole number"
            raise self._source.error(line, f"{cause}; write {fraction}0 or {whole}")


def read_numbers(
    source: Source,
    rows: Iterable[Row],
    *,
    separator: str | None = None,
    finite: bool = True,
    units: Sequence[ColumnUnit] = (),
) -> Floats:
    """The cells of all rows, as one flat array, with one decimal mark. NaN is always refused.

    Only with `units` may the cells have units or be durations. They record the unit of each column,
    or of all the cells if there is just one. A column that mixes units is converted to their base.
    """
    marks = DecimalMarks(source, separator)
    buffer = bytearray()  # grows in place, where joining arrays would hold everything twice
    places: dict[tuple[ColumnUnit, str], array[int]] = defaultdict(lambda: array("q"))
    doubtful: list[tuple[int, Row]] = []  # such as 1,440 km, until the decimal mark is known
    unseen = np.ones(len(units), dtype=bool)  # the columns with no plain number so far
    all_plain = not units

    def read_cell(row: Row, index: int) -> Quantity:
        cell, place = row.cells[index], len(buffer) // 8 + index
        try:
            if not units:
                return Quantity(read_number(cell, finite=finite), "", cell)
            quantity, column = read_quantity(cell, finite=finite), units[place % len(units)]
            column.note(quantity.amount, quantity.unit, row.line, cell)
        except ValueError as error:
            place_in_row = f" (in {listed('column', [row.columns[index]])})" if row.columns else ""
            raise source.error(row.line_of(index), f"{error}{place_in_row}") from None
        if quantity.unit:
            places[column, quantity.unit].append(place)
        # A duration's digits are only one of its terms.
        if quantity.unit not in ("", "s") and _THOUSANDS.fullmatch(quantity.digits):
            doubtful.append((place, Row(row.line, [quantity.digits])))
            return quantity._replace(digits="")
        return quantity

    for row in rows:
        if (numbers := _convert_at_once(row)) is None:
            quantities = [read_cell(row, index) for index in range(len(row.cells))]
            numbers = np.array([quantity.amount for quantity in quantities], dtype=np.float64)
            row = Row(row.line, [quantity.digits for quantity in quantities], row.block)
        elif not all_plain:  # a column's first number other than zero shows that it has no unit
            for index in np.flatnonzero((numbers != 0) & unseen)[: len(units)].tolist():
                read_cell(row, index)
                unseen[index % len(units)] = False
            all_plain = not unseen.any()
        marks.note(row)
        buffer += numbers.tobytes()
    values = np.frombuffer(buffer, dtype=np.float64)
    wholes = [marks.ungroup(row.cells[0]) for _, row in doubtful]
    for (place, row), whole in zip(doubtful, wholes, strict=True):
        if whole is None:
            marks.note(row)
        else:
            values[place] = whole
    marks.finish()
    for (column, unit), cells in places.items():
        if column.is_mixed:
            values[cells] = [convert(each, unit, column.name) for each in values[cells].tolist()]
            if np.isinf(values[cells]).any():
                raise source.error(None, f"a value in {unit} overflows in {column.name}")
    return values


def read_plain_numbers(source: Source, cells: list[str], separator: str | None) -> Floats | None:
    """Many cells at once, or None if they need `read_numbers`, for their units or for a message."""
    row, marks = Row(0, cells), DecimalMarks(source, separator)
    try:
        marks.note(row)
        marks.finish()
    except ValueError:
        return None
    return _convert_at_once(row)


def _convert_at_once(row: Row) -> Floats | None:
    """The numbers of a row, if all of them are ordinary."""
    joined = "".join(row.cells)
    if joined.isascii() and "_" not in joined:
        cells = [cell.replace(",", ".") for cell in row.cells] if "," in joined else row.cells
        with contextlib.suppress(ValueError):
            values = np.array(cells, dtype=np.float64)
            if (np.abs(values) < LARGEST_EXACT_INTEGER).all():
                return values
    return None
