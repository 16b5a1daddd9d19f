"""Reads a file of cities, whose format is recognised by its content."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from moarchive.formats._cells import is_value
from moarchive.formats._columns import heading_key
from moarchive.formats._json_matrices import is_json_object, parse_json_places
from moarchive.formats._long_tables import named_ends
from moarchive.formats._matrices import Matrix
from moarchive.formats._matrix_files import parse_matrix_code, parse_matrix_table
from moarchive.formats._no_roads import NoRoads
from moarchive.formats._numbers import Row, read_plain_numbers
from moarchive.formats._reports import Report
from moarchive.formats._row_kinds import CITIES, LOCATED_CITIES
from moarchive.formats._square_labels import labels_both_ways
from moarchive.formats._table import Table
from moarchive.formats._text import FilePath, quote, read_text
from moarchive.formats._tsplib import is_tsplib, parse_tsplib

_PLANAR, _SPHERICAL = {"x", "y"}, {"latitude", "longitude"}


def read_city_costs(
    path: FilePath, encoding: str | None = None, no_roads: NoRoads | None = None
) -> list[Matrix]:
    """Read a TSPLIB instance, coordinates in CSV, or one or more matrices in any layout.

    A row has the costs from its city. What `no_roads` names in the file becomes infinity.
    """
    row_kind = replace(CITIES, no_roads=no_roads or NoRoads())
    text = read_text(path, encoding)
    if is_tsplib(text):
        cities = parse_tsplib(text, report := Report(text.name), row_kind)
        report.publish(f"{CITIES.counted(len(cities.values))} in TSPLIB's format")
        return [cities]
    if (file := parse_matrix_code(text, row_kind)) is None:
        table = Table(text)
        if located := _parse_coordinates(table):
            count = CITIES.counted(len(located.values), named=located.names is not None)
            table.finish().publish(f"{count} with {located.metric} distances")
            return [located]
        file = parse_matrix_table(table, row_kind)
    file.publish()
    return file.matrices


def read_city_places(path: FilePath, cities: Collection[str], encoding: str | None) -> Matrix:
    """Read coordinates in CSV, TSPLIB or OSRM's JSON.

    In CSV, any column that has all the `cities` gives the names.
    """
    text = read_text(path, encoding)
    report = Report(text.name)
    located: Matrix | None
    if is_tsplib(text):
        located = parse_tsplib(text, report)
    elif is_json_object(text):
        located = parse_json_places(text, CITIES, report)
    else:
        located = _parse_coordinates(table := Table(text), cities)
        report = table.finish()
    if located and located.metric:
        count = CITIES.counted(len(located.values), named=located.names is not None)
        report.publish(f"the coordinates of {count}")
        return located
    headers = "name,latitude,longitude or name,x,y"
    raise text.error(None, f"there are no coordinates here; they need a header such as {headers}")


def _parse_coordinates(table: Table, cities: Collection[str] = ()) -> Matrix | None:
    """Read coordinates under a header, or return None if no header names them."""

    def is_header(cells: list[str]) -> bool:
        columns, top = set(map(heading_key, cells)), table.row(0).cells
        if columns >= _PLANAR:  # the cities of a matrix or of a list of pairs may be named x and y
            return not labels_both_ways(table) and (cells == top or not named_ends(top))
        return columns >= _SPHERICAL

    if not table.find_header(is_header, commented=abs(len(table) - table.width) > 1):
        return None
    text, header = table.text, table.row(0)
    columns = list(map(heading_key, header.cells))
    if set(columns) >= _PLANAR | _SPHERICAL:
        raise text.error(header.line, "there are both x, y and latitude, longitude; keep one pair")
    if set(columns) >= _SPHERICAL:
        metric, axes = "great-circle", ["latitude", "longitude"]
    else:
        metric, axes = "euclidean", [axis for axis in "xyz" if axis in columns]
    table.leave_out_totals(1)
    LOCATED_CITIES.check_count(len(table) - 1, text.name)
    for axis in axes:
        if columns.count(axis) > 1:
            raise text.error(header.line, f"more than one column is named {axis}")
    rows = list(table.rows(1, len(columns)))
    places = [columns.index(axis) for axis in axes]
    cells = [row.cells[i] for row in rows for i in places]
    if (values := read_plain_numbers(text, cells, table.separator)) is None:
        headings = [header.cells[i] for i in places]
        chosen = (Row(row.line, [row.cells[i] for i in places], columns=headings) for row in rows)
        values = table.quantities(chosen)
    values = values.reshape(len(rows), len(axes))
    if metric == "great-circle":
        if table.units and (unit := table.units[0].name) != "°":
            raise text.error(header.line, f"degrees must be plain numbers, not in {quote(unit)}")
        if (beyond := np.abs(values) > (90, 360)).any():
            city, coordinate = np.argwhere(beyond)[0]
            cause = f"{values[city, coordinate]:g} is not a {axes[coordinate]} in degrees"
            raise text.error(rows[city].line, cause)
    column = _name_column(columns, axes, rows, cities)
    table.report.unused_columns(header.cells, [column, *places])
    if column is None:
        return Matrix(None, values, metric=metric)
    names = CITIES.distinct_names(text, ((row.line, row.cells[column]) for row in rows))
    return Matrix(names, values, metric=metric)


def _name_column(
    columns: list[str], axes: list[str], rows: list[Row], cities: Collection[str]
) -> int | None:
    """The column that names the cities.

    Of several, it is the first that has all the `cities` known, or else the first without a repeat.
    """
    found = [columns.index(name) for name in CITIES.headings if name in columns]
    found += [
        i
        for i, name in enumerate(columns)
        if name not in axes and (i == 0 or not is_value(rows[0].cells[i]))
    ]
    found = [i for i in found if any(row.cells[i] for row in rows)]
    only_count = all(city in (str(i), str(i + 1)) for i, city in enumerate(cities))
    others = [] if only_count else [i for i, name in enumerate(columns) if name not in axes]
    for i in found + others if cities else ():
        if {row.cells[i] for row in rows}.issuperset(cities):
            return i
    distinct = (i for i in found if len({row.cells[i] for row in rows} - {""}) == len(rows))
    return next(distinct, found[0] if found else None)
