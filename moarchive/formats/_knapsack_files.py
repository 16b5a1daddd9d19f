"""Reads a knapsack from a benchmark file or a table, whose format is recognised by its content."""

from __future__ import annotations

import re

from moarchive._words import counted
from moarchive.formats._knapsack_tables import ItemColumns, KnapsackData, parse_item_table
from moarchive.formats._number_lines import NumberLines, is_mostly_numbers, whole_numbers
from moarchive.formats._numbers import Row
from moarchive.formats._row_kinds import KNAPSACK_ITEMS
from moarchive.formats._text import FilePath, quote, read_text

_ZITZLER_THIELE = re.compile(r"knapsack\W+(problem\W+specification|1\W+capacity:)", re.I)
_SPECIFICATION = re.compile(r"(\d{1,9})\s*knapsacks?\W+(\d{1,9})\s*items?", re.I)
_ENTRY = re.compile(r"(knapsack|capacity|item|weight|profit)\b ?[:=]? ?(.*?) ?:?", re.I)


def read_knapsack(path: FilePath, columns: ItemColumns, encoding: str | None) -> KnapsackData:
    """Read a file of mobkp or of Zitzler and Thiele, or a table with the given `columns`."""
    text = read_text(path, encoding)
    lines = NumberLines(text)
    if _ZITZLER_THIELE.search(text.content) and lines.rows:
        data, name = _parse_zitzler_thiele(lines), "Zitzler and Thiele's"
    elif (start := _find_mobkp_sizes(lines)) is not None:
        data, name = _parse_mobkp(lines, start), "mobkp's"
    else:
        return parse_item_table(text, columns)
    if columns != ItemColumns():
        cause = f"a file in {name} format has its own capacities, and no columns to choose"
        raise text.error(None, cause)
    items = KNAPSACK_ITEMS.counted(data.profits.shape[1])
    lines.report.publish(f"{items} with {counted(len(data.profits), 'profit')} in {name} format")
    return data


def _find_mobkp_sizes(lines: NumberLines) -> int | None:
    """The row with n and m, which the capacity follows on its own. No header stands above it."""
    start = lines.first_numbers()
    if start is None or len(sizes := whole_numbers(lines.rows[start])) != 2:
        return None
    widths = [len(row.cells) for row in lines.rows[start + 1 : start + 3]]
    is_headed = start > 0 and max(len(row.cells) for row in lines.rows[start:]) == 2
    is_headed &= len(lines.rows[start - 1].cells) == 2
    return start if widths[:1] in ([1], [sizes[1] + 1]) and not is_headed else None


def _parse_mobkp(lines: NumberLines, start: int) -> KnapsackData:
    """The sizes, the capacity, each item's weight and profits, and perhaps the known front."""
    header, capacity = lines.rows[start : start + 2]
    n, m = whole_numbers(header)
    if not n or not m:
        raise lines.text.error(header.line, "there must be at least one item and one objective")
    if len(capacity.cells) != 1:
        raise lines.text.error(capacity.line, "the capacity must stand alone on this line")

    def cell_name(row: int, column: int) -> str:
        what = f"profit {column}" if column else "the weight"
        return f"{what} of item {row}" if row else "the capacity"

    items = lines.block(start + 2, n, m + 1, "item", header)
    values = lines.amounts([capacity, *items], cell_name)
    end = start + 2 + n
    if size := [row for row in lines.rows[end : end + 1] if len(whole_numbers(row)) == 1]:
        count = whole_numbers(size[0])[0]
        end += 1 + len(lines.block(end + 1, count, m, "point", size[0]))
        lines.report.remark(f"left out its front of {counted(count, 'point')}")
    last = "the front" if size else f"the {KNAPSACK_ITEMS.counted(n)} of line {header.line}"
    lines.leave_out_words(lines.rows[:start], lines.rows[end:], last)
    table = values[1:].reshape(n, m + 1).T
    return KnapsackData(table[1:], table[:1], values[:1])


def _parse_zitzler_thiele(lines: NumberLines) -> KnapsackData:
    """Each knapsack has its capacity, and then a weight and a profit for each item."""
    entries = _Entries(lines)
    cells: list[Row] = []
    names: list[str] = []

    def read(keyword: str, of: str) -> None:
        names.append(f"the {keyword} of {of}")
        cells.append(entries.take(keyword, names[-1]))

    m, n = entries.sizes
    k = 0
    while k < m if m else entries.is_next("knapsack"):
        k, i = k + 1, 0
        entries.take_number("knapsack", k, f"knapsack {k}")
        read("capacity", f"knapsack {k}")
        while i < n if n else entries.is_next("item"):
            i += 1
            entries.take_number("item", i, item := f"item {i} in knapsack {k}")
            read("weight", item)
            read("profit", item)
        n = n or i
    entries.finish(f"{counted(k, 'knapsack')} of {counted(n, 'item')}")
    if not k or not n:
        raise lines.text.error(None, "there must be at least one knapsack and one item")
    values = lines.amounts(cells, lambda row, _: names[row]).reshape(k, 2 * n + 1)
    return KnapsackData(values[:, 2::2], values[:, 1::2], values[:, 0])


class _Entries:
    """The lines such as "weight: +94", in order. `sizes` are those of the title, or else zeros."""

    def __init__(self, lines: NumberLines) -> None:
        self._lines = lines
        rows = [row for row in lines.rows if set("".join(row.cells)) - set("=-")]
        start = next((i for i, row in enumerate(rows) if _is_first_knapsack(row)), len(rows))
        self._rest = rows[start:][::-1]
        self.sizes, self._promise = (0, 0), ""
        for row in rows[:start]:
            if match := _SPECIFICATION.search(" ".join(row.cells)):
                self.sizes = int(match[1]), int(match[2])
                self._promise = f"; line {row.line} calls for {match[0]}"

    def is_next(self, keyword: str) -> bool:
        return bool(self._rest) and _entry(self._rest[-1])[0] == keyword

    def take(self, keyword: str, what: str) -> Row:
        """The next line's value, as a row of one cell."""
        if not self.is_next(keyword):
            raise self._unexpected(what)
        row = self._rest.pop()
        return Row(row.line, [_entry(row)[1]])

    def take_number(self, keyword: str, number: int, what: str) -> None:
        if not self._rest or _entry(self._rest[-1]) != (keyword, str(number)):
            raise self._unexpected(what)
        self._rest.pop()

    def finish(self, what: str) -> None:
        if any(_entry(row)[0] or is_mostly_numbers(row) for row in self._rest):
            raise self._unexpected(f"the end of {what}")
        self._lines.leave_out_words([], self._rest, what)

    def _unexpected(self, what: str) -> ValueError:
        row = self._rest[-1] if self._rest else self._lines.rows[-1]
        found = f"{quote(' '.join(row.cells))} stands" if self._rest else "the file ends"
        return self._lines.text.error(row.line, f"{found} where {what} is expected{self._promise}")


def _entry(row: Row) -> tuple[str, str]:
    """The keyword and the value, which are empty for any other line."""
    match = _ENTRY.fullmatch(" ".join(row.cells))
    return (match[1].lower(), match[2]) if match else ("", "")


def _is_first_knapsack(row: Row) -> bool:
    keyword, value = _entry(row)
    return keyword == "knapsack" and value.isdigit()
