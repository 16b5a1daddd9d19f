"""Matrices in a JSON object or a Python dict, such as the answer of OSRM's table service."""

from __future__ import annotations

import ast
import re
from typing import Any

import numpy as np

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats
from moarchive.formats._gaps import fill_gaps, forbid_codes
from moarchive.formats._matrices import Matrix
from moarchive.formats._reports import Report, listed
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._text import Text, quote, tidy

_START = re.compile(r"""\s*(?:\w+\s*=\s*)?(?=\{\s*["'])""")
_SERVICE_KEYS = ("durations", "distances")
_NAME_KEYS = ("names", "labels", "cities", "items", "nodes", "locations", "ids")


def is_json_object(text: Text) -> bool:
    return _START.match(text.content) is not None


def parse_json_matrices(text: Text, row_kind: RowKind, report: Report) -> list[Matrix]:
    """The service's durations and distances or, in any other object, each square list of lists."""
    document = _load(text)
    if document.get("code", "Ok") != "Ok":
        cause = f"the service answered {quote(str(document['code']))}"
        raise text.error(None, f"{cause}, {quote(str(document.get('message', '')))}")
    if rows := len(document) <= row_kind.most and _rows_by_name(document):
        document = {"names": list(document), "values": rows}
    keys = [key for key in document if key in _SERVICE_KEYS and document[key] is not None]
    keys = keys or [key for key, value in document.items() if _is_square(value)]
    if not keys:
        raise text.error(None, "this JSON holds no matrix, such as 'durations' or 'distances'")
    arrays = [_values(text, key, document[key], row_kind) for key in keys]
    if len({len(values) for values in arrays}) > 1:
        raise text.error(None, f"{listed('list', keys)} differ in size")
    names = _names(text, document, len(arrays[0]), row_kind, report)
    if not rows:
        (report.assume if len(keys) > 1 else report.remark)(f"took {listed('list', keys)}")
    if estimated := document.get("fallback_speed_cells"):
        count = len(str(estimated).split("],"))
        report.assume(f"{count:,} values are estimates, because no route was found")
    matrices = [Matrix(names, values, title=key) for key, values in zip(keys, arrays, strict=True)]
    fill_gaps(matrices, row_kind, text, report, by_pair=bool(rows))
    return matrices


def parse_json_places(text: Text, row_kind: RowKind, report: Report) -> Matrix | None:
    """The latitudes and longitudes of the service's waypoints, if it gives them."""
    document = _load(text)
    waypoints = _waypoints(document.get("sources")) or _waypoints(document.get("destinations"))
    try:
        points = np.array([location for _, location in waypoints], dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    if points.shape[1:] != (2,) or not (np.abs(points) <= (180, 90)).all():
        return None
    names = _names(text, document, len(points), row_kind, report)
    return Matrix(names, points[:, ::-1], metric="great-circle")


def _load(text: Text) -> dict[str, Any]:
    try:
        document = text.parse_json()
    except ValueError as error:
        try:
            document = ast.literal_eval(_START.sub("", text.content, count=1))
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise error from None
        if not isinstance(document, dict):
            raise
    return {str(key): value for key, value in document.items()}


def _rows_by_name(document: dict[str, Any]) -> list[list[Any]] | None:
    """The matrix in {"A": [0, 5], "B": [5, 0]} or {"A": {"B": 5}, "B": {"A": 5}}, if it is so."""
    rows = list(document.values())
    if all(isinstance(row, dict) and row.keys() <= document.keys() for row in rows):
        return [[row.get(name) for name in document] for row in rows]
    if _is_square(rows) and not any(isinstance(row[0], list | dict | str) for row in rows):
        return rows
    return None


def _is_square(rows: object) -> bool:
    if not isinstance(rows, list) or not rows:
        return False
    return all(isinstance(row, list) and len(row) == len(rows) for row in rows)


def _values(text: Text, key: str, rows: Any, row_kind: RowKind) -> Floats:
    """NaN stands for null, with which the service says that there is no route."""
    if not _is_square(rows):
        fix = "ask for the same sources and destinations"
        raise text.error(None, f"{quote(key)} is not a square matrix; {fix}")
    row_kind.check_count(len(rows), text.name)
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            exact = type(value) is int and abs(value) <= LARGEST_EXACT_INTEGER
            if type(value) is float or exact or value is None:
                continue
            if not row_kind.is_no_road(str(value)):
                cause = f"{quote(str(value))} is not a number that fits float64"
                raise text.error(None, f"in column {j + 1} of row {i + 1} of {quote(key)}, {cause}")
            row[j] = np.inf
    values = np.array(rows, dtype=np.float64)
    forbid_codes(values, row_kind)
    if not row_kind.reads_diagonal:
        np.fill_diagonal(values, 0)
    return values


def _names(
    text: Text, document: dict[str, Any], n: int, row_kind: RowKind, report: Report
) -> tuple[str, ...] | None:
    sources, targets = (_waypoints(document.get(key)) for key in ("sources", "destinations"))
    if sources and targets and sources != targets:
        raise text.error(None, "the sources and the destinations differ; ask for the same ones")
    lists = [[name for name, _ in sources or targets], *map(document.get, _NAME_KEYS)]
    for given in lists:
        named = isinstance(given, list) and all(isinstance(name, str | int) for name in given)
        if named and given and len(given) == n:
            names = [tidy(str(name)).strip() for name in given]
            if len(set(names) - {""}) == n:
                return row_kind.distinct_names(text, ((1, name) for name in names))
            if any(names):  # they are those of the nearest streets
                report.assume("left out the names, as some are blank or repeated")
    return None


def _waypoints(points: object) -> list[tuple[object, object]]:
    if not isinstance(points, list) or not all(isinstance(point, dict) for point in points):
        return []
    return [(point.get("name") or "", point.get("location")) for point in points]
