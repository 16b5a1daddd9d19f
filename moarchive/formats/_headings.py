"""The header of a table of items or jobs: where it is, and what its headings say."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from moarchive.formats._cells import is_gap, is_value
from moarchive.formats._columns import heading_key, is_position, matching_columns
from moarchive.formats._long_tables import heading_words
from moarchive.formats._numbers import Row
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._table import Table
from moarchive.formats._units import is_known, standard_spelling

_HEADER_ROWS = 10
_ID_WORDS = {"id", "sku", "name", "nr", "unnamed"}
_ID_ENDING = re.compile(r"(^|[\s_.-])(?i:no|num|number|code|ref)\.?$|[a-z](No|Num|Number|Code)$|#$")
_SYMBOL = re.compile(r"[(\[].+[)\]]|[^\w\s]+|[A-Z]{3}")  # such as [points], € or EUR


def start_at_header(table: Table, row_kind: RowKind) -> bool:
    """Find the widest row of words above the numbers. It may have more cells than they have."""
    above: list[Row] = []
    for row in itertools.chain(table.title_rows(), itertools.islice(table.rows(), _HEADER_ROWS)):
        corner, *rest = row.cells
        heads_names = heading_key(corner) in (*row_kind.headings, "machine", "")
        numbered = heads_names and rest[:2] in (["0", "1"], ["1", "2"])
        numbered &= all(len(title.cells) < len(row.cells) for title in above)
        if numbered or not any(map(is_value, row.cells)):
            above.append(row)
        elif len(row.cells) >= table.width:
            break
    header = max(above, key=lambda row: sum(map(bool, row.cells)), default=None)
    if header is None or sum(map(bool, header.cells)) < max(table.width // 2, min(table.width, 2)):
        return False
    table.start_at(header.line)
    return True


def heads_names(heading: str, row_kind: RowKind) -> bool:
    """Whether a heading is such as name, job, item_id or "Part no."."""
    is_usual = heading_key(heading) in (*row_kind.headings, "index")
    return is_usual or bool(heading_words(heading) & _ID_WORDS or _ID_ENDING.search(heading))


def full_heading(headings: Sequence[str], name: str) -> str:
    """The heading "Weight (kg)" for the name "weight", unless that has a column of its own."""
    if is_position(name) or "(" in name or "[" in name or matching_columns(headings, name):
        return name
    found = [heading for heading in headings if heading_key(heading) == heading_key(name)]
    return found[0] if len(found) == 1 and found[0] else name


def unit_of_heading(heading: str) -> str:
    """The unit in a heading such as "weight (kg)" or "cut_min", or else ""."""
    if match := re.search(r"[(\[]\s*(?:in )?([^\s\d()\[\]]+)\s*[)\]]$", heading):
        return standard_spelling(match[1])
    *words, last = re.split(r"[\s_/]", heading)
    is_unit = words and last != "d" and is_known(standard_spelling(last))  # not "machine d"
    return standard_spelling(last) if is_unit else ""


def row_of_units(cells: Sequence[str]) -> list[str] | None:
    """The unit of each column, if a row holds nothing else. Its first cell may say "unit"."""
    cells = [
        "" if is_gap(cell) or heading_key(cell) in ("unit", "units") else cell for cell in cells
    ]
    units = [standard_spelling(cell.strip("()[] ")) for cell in cells]
    is_unit = [
        is_known(unit) or _SYMBOL.fullmatch(cell)
        for unit, cell in zip(units, cells, strict=True)
        if cell
    ]
    is_unnamed = not cells[0] and not any(map(is_value, cells))
    return units if any(units[1:]) and (is_unnamed or all(is_unit)) else None
