"""Benchmark files: a line of sizes, then lines of numbers whose meaning the sizes give."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._amounts import CellName, read_amounts
from moarchive.formats._cells import integers, is_number
from moarchive.formats._dialect import BLANK, MARKED, SPREADSHEET_ERROR, find_separator
from moarchive.formats._numbers import Row
from moarchive.formats._reports import Report
from moarchive.formats._text import Text

_SAMPLE_LINES = 15
_WHOLE_ENDING = re.compile(r"^\+|\.0*$")


class NumberLines:
    """The lines of a file as words, without blank lines and comments.

    Blanks separate words, and so do the separators of a spreadsheet that saved the file again.
    """

    def __init__(self, text: Text) -> None:
        self.text, self.report = text, Report(text.name)
        filled = [(number, line) for number, line in text.lines() if not BLANK.fullmatch(line)]
        lines = [pair for pair in filled if not _is_comment(pair[1])]
        if len(lines) < len(filled):
            self.report.remark(f"left out {counted(len(filled) - len(lines), 'comment')}")
        sample = [line for _, line in lines[-_SAMPLE_LINES:]]
        self.separator = find_separator(sample)
        if self.separator == "," and any(re.search(r",\d+[ \t]+\d", line) for line in sample):
            self.separator = " "  # the commas are decimal ones
        blanks = str.maketrans(dict.fromkeys(f';|"{self.separator}', " "))
        self.rows = [Row(number, line.translate(blanks).split()) for number, line in lines]

    def first_numbers(self) -> int | None:
        """The first row that holds only numbers."""
        rows = enumerate(self.rows)
        return next((i for i, row in rows if all(map(is_number, row.cells))), None)

    def block(self, start: int, count: int, width: int, noun: str, header: Row) -> list[Row]:
        """`count` rows of `width` cells, one for each `noun` that the `header` announces."""
        rows = self.rows[start : start + count]
        for i, row in enumerate(rows, start=1):
            if len(row.cells) != width:
                found = f"{noun} {i} of {count:,} has {counted(len(row.cells), 'cell')}"
                raise self.text.error(
                    row.line, f"{found}, but line {header.line} calls for {width}"
                )
        if len(rows) < count:
            found = f"the file ends here, after {counted(len(rows), noun)}"
            raise self.text.error(
                self.rows[-1].line, f"{found}, but line {header.line} calls for {count:,}"
            )
        return rows

    def amounts(
        self,
        rows: Sequence[Row],
        cell_name: CellName,
        may_be_negative: Callable[[int], bool] = lambda column: False,
    ) -> Floats:
        """The cells of some rows, as one flat array."""
        return read_amounts(
            self.text, rows, cell_name, separator=self.separator, may_be_negative=may_be_negative
        )

    def leave_out_words(self, title: Sequence[Row], rest: Sequence[Row], after: str) -> None:
        """Pass over the lines around an instance. Numbers below it would be data that is lost."""
        for row in rest:
            if is_mostly_numbers(row):
                raise self.text.error(row.line, f"there are more numbers after {after}")
        for rows, side in ((title, "above"), (rest, "below")):
            if rows:
                self.report.assume(f"left out {counted(len(rows), 'line')} {side} the numbers")


def whole_numbers(row: Row) -> list[int]:
    """The cells if all are counts, also when written as +5 or 5.0, and otherwise none."""
    return integers([_WHOLE_ENDING.sub("", cell) for cell in row.cells])


def is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(is_number, row.cells)) > len(row.cells)


def _is_comment(line: str) -> bool:
    return bool(MARKED.match(line)) and not SPREADSHEET_ERROR.match(line)
