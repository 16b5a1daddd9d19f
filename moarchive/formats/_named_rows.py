"""Tables with a row for each item or job: a column of names, and columns of amounts."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Sequence

from moarchive._core.labels import Labels
from moarchive._core.validation import Floats
from moarchive.formats._amounts import read_amounts
from moarchive.formats._cells import integers, is_value
from moarchive.formats._columns import find_columns, heading_key
from moarchive.formats._headings import (
    full_heading,
    heads_names,
    row_of_units,
    start_at_header,
    unit_of_heading,
)
from moarchive.formats._ids import as_ids, may_be_ids, numbers_rows
from moarchive.formats._long_tables import heading_words
from moarchive.formats._numbers import Row
from moarchive.formats._reports import listed_columns
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._table import Table, holds_text
from moarchive.formats._text import Text, quote
from moarchive.formats._totals import TAIL_ROWS, count_totals, is_total, report_kept_totals
from moarchive.formats._units import CLOCK, ColumnUnit


class NamedRows:
    """The rows under a header. Each column is given its part once; the others are reported.

    `headings` are empty if there is no header, and `units` are those that it states. Rows that pass
    `is_setting` describe no item, and are kept apart as `settings`.
    """

    def __init__(
        self, text: Text, row_kind: RowKind, is_setting: Callable[[Row], bool] = lambda row: False
    ) -> None:
        self.text, self._row_kind = text, row_kind
        self._table = table = Table(text)
        self.report, self.separator = table.report, table.separator
        self.has_header = start_at_header(table, row_kind)
        self.line, self.rows_above = table.row(0).line, list(table.title_rows())
        top = table.row(0).cells if self.has_header else []
        width = max(table.width, len(top))
        self.headings = top + [""] * (width - len(top))
        rows = list(table.rows(self.has_header, width))
        if top and len(top) < width:
            self._place_short_header(top, rows)
        self.units = list(map(unit_of_heading, self.headings))
        if top and rows and (units := row_of_units(rows[0].cells)):
            self.units = [below or own for below, own in zip(units, self.units, strict=True)]
            self.report.remark(f"took line {rows.pop(0).line} for units")
        self.settings = list(filter(is_setting, rows))
        rows = list(itertools.filterfalse(is_setting, rows))
        totals = count_totals([row.cells for row in rows[-TAIL_ROWS:]], self.report)
        self.rows = rows[: len(rows) - totals]
        if not self.rows:
            raise self.error(f"there are no {row_kind.many} below this header")
        row_kind.check_count(len(self.rows), text.name)
        self._is_text = [holds_text(self.cells(k)) for k in range(width)]
        self.names: Labels | None = None
        self._used: set[int] = set()

    def error(self, cause: str) -> ValueError:
        """What to raise for a fault in the header."""
        return self.text.error(self.line, cause)

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def title(self, column: int) -> str:
        """Such as "the column 'cost'" or "the column 3"."""
        return listed_columns(self.headings, [column])

    def unused(self) -> list[int]:
        """The columns without a part so far."""
        return [k for k in range(len(self.headings)) if k not in self._used]

    def find(self, wanted: Sequence[str]) -> list[int]:
        """The columns that the user chose, by heading or by number from 1."""
        wanted = [full_heading(self.headings, name) for name in wanted]
        return self.use(find_columns(self.text, self.line, self.headings, wanted))

    def use(self, columns: Sequence[int]) -> list[int]:
        self._used.update(columns)
        return list(columns)

    def ignore(self, wanted: Sequence[str]) -> None:
        """Pass over columns, after all that the user chose have been found."""
        used = set(self._used)
        if columns := self.find(wanted):
            if both := used.intersection(columns):
                raise self.error(f"{self.title(min(both))} is both asked for and ignored")
            self.report.remark(f"ignored {listed_columns(self.headings, columns)}")

    def read_names(self, chosen: Sequence[str]) -> None:
        """Take the names from the chosen column, or else from the likeliest one with no repeats."""
        if not chosen:
            found = sorted(filter(self._is_for_names, self.unused()), key=self._preference)
            found += filter(self._holds_names, self.unused())
            found = [k for k in found if any(self.cells(k))]
            distinct = [k for k in found if len(set(self.cells(k)) - {""}) == len(self.rows)]
            if distinct and distinct[0] + 1 in distinct and numbers_rows(self.cells(distinct[0])):
                distinct = [distinct[0] + 1]  # the names that follow the row numbers
            columns = self.use((distinct or found)[:1])
        else:
            columns = self.find(chosen)
        for k in columns:
            pairs = ((row.line, row.cells[k]) for row in self.rows)
            self.names = self._row_kind.distinct_names(self.text, pairs)
            self.report.remark(f"took {self.title(k)} for names")
            report_kept_totals("\n".join(self.names), self.report)

    def numeric_columns(self) -> list[int]:
        """The columns without a part so far that hold numbers, other than ids."""
        unused = itertools.filterfalse(self._is_for_names, self.unused())
        return [k for k in unused if any(self.cells(k)) and not self._is_text[k]]

    def take_the_rest(self, part: str, words: Collection[str]) -> list[int]:
        """All the `numeric_columns` but totals. A heading with one of `words` shows the `part`."""
        columns = self.numeric_columns()
        if len(columns) > 1 and is_total(self.headings[columns[-1]]):
            self.report.leave_out(f"{self.title(self.use([columns.pop()])[0])} as a total")
        for k in columns:
            if not heading_words(self.headings[k]).intersection(words):
                self._check_for_ids(k, part)
        self.use(columns)
        for k in self.unused():
            cells = self.cells(k)
            if self._is_for_names(k) and (as_ids(cells) or self._is_text[k]):
                continue
            if any(map(is_value, cells)):
                why = "it is headed as names are" if self._is_for_names(k) else "most of it is text"
                self.report.leave_out(f"{self.title(self.use([k])[0])}, as {why}")
        return columns

    def amounts(
        self, columns: Sequence[int], units: Sequence[ColumnUnit], signed: Collection[int] = ()
    ) -> Floats:
        """A row of numbers for each row. `units` has one for each column, or one for them all."""

        def cell_name(row: int, place: int) -> str:
            name = quote(self.names[row]) if self.names else row + 1
            return f"{self._row_kind.one} {name} in {self.title(columns[place])}"

        values = read_amounts(
            self.text,
            [Row(row.line, [row.cells[k] for k in columns]) for row in self.rows],
            cell_name,
            separator=self.separator,
            units=units,
            may_be_negative=lambda place: columns[place] in signed,
        )
        for k, unit in zip(columns, units, strict=False):
            if unit.name:
                start = f"{self.title(k)} is" if len(units) > 1 else "the values are"
                tell = self.report.assume if unit.name == CLOCK else self.report.remark
                tell(f"{start} {unit.describe()}")
        return values.reshape(len(self.rows), len(columns))

    def names_of(self, columns: Sequence[int]) -> Labels | None:
        """The headings of some columns, if they all have one."""
        names = [self.headings[k] for k in columns]
        for name in filter(None, names):
            self.text.check_spelling(self.line, name)
            if names.count(name) > 1:
                raise self.error(f"more than one column is named {quote(name)}")
        return tuple(names) if all(names) else None

    def publish(self, rest: str) -> None:
        """Tell the user what was read, and which columns were not."""
        empty = [k for k, each in enumerate(self.headings) if not each and not any(self.cells(k))]
        self.report.unused_columns(self.headings, self._used.union(empty))
        count = self._row_kind.counted(len(self.rows), named=self.names is not None)
        self._table.finish().publish(f"{count} {rest}")

    def _place_short_header(self, top: list[str], rows: Sequence[Row]) -> None:
        """R writes no heading above the names. Any other numbers need one."""
        extra = [row.cells[len(top)] for row in rows]
        if holds_text(extra) or not any(extra):
            return
        first = [row.cells[0] for row in rows]
        unheaded = holds_text(first) or integers(first) == list(range(1, len(rows) + 1))
        if len(top) + 1 < len(self.headings) or not unheaded or self._is_for_names(0):
            raise self.error(f"the header has {len(top)} cells for {len(self.headings)} columns")
        self.headings = ["", *top]

    def _is_for_names(self, column: int) -> bool:
        """Whether a column is headed as names or ids are, or is the unheaded first one."""
        if not (heading := self.headings[column]):
            return self.has_header and column == 0
        return heads_names(heading, self._row_kind)

    def _preference(self, column: int) -> tuple[bool, bool, int]:
        """Words come before numbers, names before ids, and then the usual headings in order."""
        headings, key = self._row_kind.headings, heading_key(self.headings[column])
        return not self._holds_names(column), "name" not in key, (*headings, key).index(key)

    def _holds_names(self, column: int) -> bool:
        return self._is_text[column] and (column == 0 or not any(map(is_value, self.cells(column))))

    def _check_for_ids(self, column: int, part: str) -> None:
        """Refuse a first column that counts the rows, and warn of any other that may be ids."""
        is_first = not any(any(self.cells(k)) for k in range(column))
        fix = "make it the label column, ignore it, or ask for it by name"
        if is_first and numbers_rows(self.cells(column)):
            raise self.error(f"{self.title(column)} may be {part} or may number the rows; {fix}")
        if may_be_ids(self.cells(column), is_first=is_first):
            self.report.warn(f"took {self.title(column)} for {part}, though it may be ids ({fix})")
        elif is_first and as_ids(self.cells(column)):
            self.report.assume(f"took {self.title(column)} for {part}, and not for ids")
