"""The items of a knapsack in CSV: a header, then a row for each with its profits and weights."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import TypeAlias

import numpy as np

from moarchive._core.labels import Labels
from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._cells import is_gap, is_value, read_quantity
from moarchive.formats._columns import as_columns, heading_key
from moarchive.formats._long_tables import heading_words
from moarchive.formats._named_rows import NamedRows
from moarchive.formats._numbers import Row, may_group_thousands
from moarchive.formats._reports import listed_columns
from moarchive.formats._row_kinds import KNAPSACK_ITEMS
from moarchive.formats._text import Text, quote
from moarchive.formats._units import ColumnUnit, in_unit

Amount: TypeAlias = float | str  # as text it may have a unit, such as "50 kg"

_CAPACITY = {"capacity", "capacities", "limit"}
_WEIGHT = {"weight", "weights", "mass", "w", "wt"}
_USED_UP = _WEIGHT | {
    "cost",
    "costs",
    "budget",
    "size",
    "volume",
    "hours",
    "time",
    "duration",
    "effort",
}
_PROFIT = {"profit", "value", "benefit", "gain", "score", "utility", "revenue", "p", "v", "f"}
_NO_PROFIT = _USED_UP | {"risk", "quantity", "qty"}


@dataclass(frozen=True)
class KnapsackData:
    """The (m, n) profits, the (k, n) weights and the k capacities, with their names if any."""

    profits: Floats
    weights: Floats
    capacity: Floats
    names: Labels | None = None
    objectives: Labels | None = None


@dataclass(frozen=True, kw_only=True)
class ItemColumns:
    """What the user has said about the columns, each by its heading or its number from 1."""

    capacity: Amount | Mapping[str, Amount] | None = None
    maximize: Sequence[str] = ()
    minimize: Sequence[str] = ()
    label_column: Sequence[str] = ()  # one at most
    ignore: Sequence[str] = ()

    def __post_init__(self) -> None:
        given = self.capacity
        for limit in given.values() if isinstance(given, Mapping) else [given]:
            if given is not None and (
                isinstance(limit, bool) or not isinstance(limit, Number | str)
            ):
                kinds = "a number, text such as '5 kg', or a mapping from headings to these"
                raise TypeError(f"capacity must be {kinds}, not {given!r:.60}")


def parse_item_table(text: Text, chosen: ItemColumns) -> KnapsackData:
    """A column to minimise gives the profits "minus" its heading, with the opposite sign."""
    table = NamedRows(text, KNAPSACK_ITEMS, _is_capacity_row)
    if not table.has_header and not isinstance(chosen.capacity, Mapping):
        cause = "this is not the start of a file of mobkp or of Zitzler and Thiele, nor a header"
        raise table.error(f"{cause} such as name,weight,profit")
    objectives = table.find([*chosen.maximize, *chosen.minimize])
    gains, costs = objectives[: len(chosen.maximize)], objectives[len(chosen.maximize) :]
    limits: dict[int, Amount | Row] = {}
    if isinstance(chosen.capacity, Mapping):
        limits |= zip(
            table.find(as_columns(chosen.capacity, "capacity")),
            chosen.capacity.values(),
            strict=True,
        )
    table.ignore(chosen.ignore)
    table.read_names(chosen.label_column)
    limits = _with_capacities_of_file(table, limits, chosen)
    gains = gains or _other_profits(table, needed=not costs)

    columns = list(dict.fromkeys([*limits, *gains, *costs]))
    units = [ColumnUnit() for _ in columns]
    values = table.amounts(columns, units, signed={*gains, *costs} - set(limits)).T
    capacity = [_capacity(table, k, limits[k], units[i]) for i, k in enumerate(limits)]
    for part, verb in ((gains, "maximised"), (costs, "minimised")):
        if part:
            table.report.remark(f"{verb} {listed_columns(table.headings, part)}")
    names = table.names_of(gains + costs)
    table.publish(f"with {counted(len(gains + costs), 'profit')}")
    profits = values[list(map(columns.index, gains + costs))]
    profits[len(gains) :] = 0 - profits[len(gains) :]
    if names:
        names = names[: len(gains)] + tuple(f"minus {name}" for name in names[len(gains) :])
    return KnapsackData(profits, values[: len(limits)], np.array(capacity), table.names, names)


def _is_capacity_row(row: Row) -> bool:
    if not any(word in " ".join(row.cells).casefold() for word in _CAPACITY):
        return False
    words = [cell for cell in row.cells if not is_gap(cell) and not is_value(cell)]
    return len(words) == 1 and heading_key(words[0].rstrip(":")) in _CAPACITY


def _with_capacities_of_file(
    table: NamedRows, limits: dict[int, Amount | Row], chosen: ItemColumns
) -> dict[int, Amount | Row]:
    """The capacity of each weight column. The caller's come before those of the file."""
    stated: dict[int, Amount | Row] = {}
    for row in table.settings:
        for k in (k for k, cell in enumerate(row.cells) if is_value(cell)):
            if k in stated:
                raise table.text.error(row.line, f"{table.title(k)} has a capacity already")
            stated[k] = Row(row.line, [row.cells[k]])
    for k in table.numeric_columns():
        if heading_key(table.headings[k]) in _CAPACITY and len(set(table.cells(k)) - {""}) == 1:
            row = next(row for row in table.rows if row.cells[k])
            table.use([k])
            if not limits and not stated:
                stated[_weight_column(table, chosen)] = Row(row.line, [row.cells[k]])
    for row in filter(_is_capacity_row, table.rows_above):  # such as capacity,50
        values = list(filter(is_value, row.cells))
        if len(values) == 1 and not limits and not stated:
            stated[_weight_column(table, chosen)] = Row(row.line, values)
    if chosen.capacity is not None and not isinstance(chosen.capacity, Mapping):
        column = next(iter(stated)) if len(stated) == 1 else _weight_column(table, chosen)
        limits = {column: chosen.capacity}
    if not limits and not stated:
        fix = "give one for each column of weights, or add a row named capacity"
        raise table.text.error(None, f"there is no capacity; {fix}")
    table.use([*limits, *stated])
    return stated | limits


def _weight_column(table: NamedRows, chosen: ItemColumns) -> int:
    """The one column that a bare capacity can apply to."""
    asked = table.find([*chosen.maximize, *chosen.minimize])
    unused = table.numeric_columns()
    for words in (_WEIGHT, _USED_UP):
        found = [k for k in unused + asked if heading_words(table.headings[k]) & words]
        if found:
            break
    found = found or (unused if chosen.maximize else [])
    if len(found) != 1:
        options = f", as there are {listed_columns(table.headings, found)}" if found else ""
        example = f"{table.headings[(found or unused or [0])[0]]}=50"
        raise table.error(f"say which column the capacity limits, as in {example}{options}")
    return found[0]


def _other_profits(table: NamedRows, *, needed: bool) -> list[int]:
    """All the other columns of numbers, unless a heading says that more is not better."""
    for k in table.numeric_columns():
        if heading_words(table.headings[k]) & _NO_PROFIT:
            fix = "give it a capacity, minimise it, ignore it, or name the columns to maximise"
            raise table.error(f"{table.title(k)} does not look like a profit; {fix}")
        if "price" in heading_words(table.headings[k]):
            table.report.assume(f"took {table.title(k)} for a profit, and not for a cost")
    columns = table.take_the_rest("a profit", _PROFIT)
    if needed and not columns:
        raise table.error("there is no column of numbers to maximise")
    return columns


def _capacity(table: NamedRows, column: int, given: Amount | Row, unit: ColumnUnit) -> float:
    """A capacity in the unit of its column. A row holds one from the file."""
    name = f"the capacity of {table.title(column)}"
    line, cell = (given.line, given.cells[0]) if isinstance(given, Row) else (None, str(given))
    try:
        amount, own, digits = read_quantity(cell.strip())
    except ValueError as error:
        raise table.text.error(line, f"for {name}, {error}") from None
    if isinstance(given, Row | str) and may_group_thousands(digits, table.separator):
        cause = f"for {name}, {quote(cell)} may be a fraction or a whole number"
        raise table.text.error(line, f"{cause}; write it without a thousands separator")
    wanted = unit.name or table.units[column]
    value = in_unit(amount, own or wanted, wanted)
    if value is None or value < 0:
        fault = f"cannot be converted to {wanted}" if wanted else "has a unit, unlike the column"
        fault = fault if value is None else "is negative"
        raise table.text.error(line, f"for {name}, {quote(cell)} {fault}")
    is_doubtful = not own and (unit.is_mixed or wanted == "s")
    tell = table.report.warn if is_doubtful else table.report.remark
    tell(f"limited {table.title(column)} to {value:.12g} {wanted}".rstrip())
    return value
