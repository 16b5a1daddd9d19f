"""Instances and tours in the format of TSPLIB 95 (Reinelt)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._gaps import describe_roads, read_entries
from moarchive.formats._matrices import Matrix, is_symmetric, unfold_triangle
from moarchive.formats._numbers import Row, read_numbers, read_plain_numbers, split_words
from moarchive.formats._reports import Report
from moarchive.formats._row_kinds import CITIES, LOCATED_CITIES, RowKind
from moarchive.formats._text import FilePath, Text, quote, read_text

_AXES = dict.fromkeys(["EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"], 2)
_AXES |= dict.fromkeys(["EUC_3D", "MAN_3D", "MAX_3D"], 3)

_TRIANGLES = [
    f"{side}{diagonal}_{order}"
    for order in ("ROW", "COL")
    for diagonal in ("", "_DIAG")
    for side in ("UPPER", "LOWER")
]
_SETTINGS = {"TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_SECTIONS = {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "TOUR_SECTION"}
_SECTIONS |= {"FIXED_EDGES_SECTION"}
_REMARKS = {"NAME", "COMMENT", "DISPLAY_DATA_TYPE", "NODE_COORD_TYPE", "EOF"}
_REFUSED = {"SCALE": "a scale factor is"}
_SYNONYMS = {"FIXED_EDGES": "FIXED_EDGES_SECTION"}

_KEYWORD = re.compile(r"\n[ \t]*(?!(?i:inf(?:inity)?)\b)([A-Za-z]\w*)[ \t:=]*")
_SIGNATURE = re.compile(r"\n[ \t]*(DIMENSION[ \t]*:|EDGE_WEIGHT_|(NODE_COORD|TOUR)_SECTION)", re.I)
_WHOLE = re.compile(r"\+?(\d{1,18})([.,]0*)?", re.A)


class _Document:
    """A file cut up at its keywords. An entry is a keyword's line, and the text up to the next."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.entries: dict[str, tuple[int, str]] = {}
        content = "\n" + text.content.replace(";", " ")
        marks = list(_KEYWORD.finditer(content))
        stops = [mark.start() for mark in marks[1:]] + [len(content)]
        line = counted = 0
        in_data = False
        for mark, stop in zip(marks, stops, strict=False):
            line += content.count("\n", counted, mark.end())
            counted = mark.end()
            key = _SYNONYMS.get(mark[1].upper(), mark[1].upper())
            if key in self.entries:
                raise text.error(line, f"{key} is already on line {self.entries[key][0]}")
            if key in _SETTINGS or key in _SECTIONS:
                self.entries[key] = (line, content[mark.end() : stop])
            elif key in _REFUSED or key.endswith("_SECTION"):
                self.check_type("TSP", "ATSP", "TOUR")
                subject = _REFUSED.get(key, "this section is")
                raise text.error(line, f"{subject} not supported ({key})")
            elif in_data and key not in _REMARKS:
                raise text.error(line, f"{quote(mark[1])} is neither a number nor a keyword")
            elif in_data and key != "EOF" and "\n" in content[mark.end() : stop].rstrip():
                raise text.error(line, f"{key} stands in the middle of a section")
            in_data = key in _SECTIONS

    def entry(self, key: str) -> tuple[int, str]:
        if key not in self.entries:
            raise self.text.error(None, f"{key} is missing")
        return self.entries[key]

    def setting(self, key: str) -> str:
        """The first word after a keyword, in capitals: some files add a remark to it."""
        words = self.entry(key)[1].partition("\n")[0].split()
        if not words:
            raise self.error(key, f"{key} has no value")
        return words[0].upper()

    def error(self, key: str, cause: str) -> ValueError:
        return self.text.error(self.entries[key][0], cause)

    def whole(self, line: int, word: str, meaning: str) -> int:
        if word.isascii() and word.isdigit() and len(word) <= 18:
            return int(word)
        if not (match := _WHOLE.fullmatch(word)) or re.search("[.,]000$", word):
            raise self.text.error(line, f"{meaning} must be a whole number, not {quote(word)}")
        return int(match[1])

    def dimension(self, row_kind: RowKind = LOCATED_CITIES) -> int:
        line, _ = self.entry("DIMENSION")
        count = self.whole(line, self.setting("DIMENSION"), "DIMENSION")
        row_kind.check_count(count, f"{self.text.name}, line {line}")
        return count

    def rows(self, key: str) -> list[Row]:
        """The words of a section, line by line."""
        first, body = self.entry(key)
        lines = enumerate(body.split("\n"), start=first)
        return [Row(number, words) for number, line in lines if (words := line.split())]

    def check_type(self, *wanted: str) -> None:
        if "TYPE" in self.entries and (kind := self.setting("TYPE")) not in wanted:
            raise self.error("TYPE", f"TYPE is {quote(kind)}, where {wanted[0]} is expected")


def is_tsplib(text: Text) -> bool:
    return _SIGNATURE.search("\n" + text.content[: 2**16]) is not None


def parse_tsplib(text: Text, report: Report, row_kind: RowKind = CITIES) -> Matrix:
    """The cities of an instance, in the order of their ids."""
    document = _Document(text)
    document.check_type("TSP", "ATSP")
    document.dimension()
    if document.setting("EDGE_WEIGHT_TYPE") == "EXPLICIT":
        cities = _explicit(document, row_kind, report)
    else:
        cities = _located(document)
    if "FIXED_EDGES_SECTION" not in document.entries:
        return cities
    fixed = _fixed_edges(document, cities.names or ())
    report.remark(f"it has {counted(len(fixed), 'fixed edge')}")
    return replace(cities, fixed=fixed)


def _explicit(document: _Document, row_kind: RowKind, report: Report) -> Matrix:
    n = document.dimension(row_kind)
    cities = Matrix(tuple(map(str, range(1, n + 1))), _matrix(document, n, row_kind))
    describe_roads([cities], report)
    says_symmetric = "TYPE" in document.entries and document.setting("TYPE") == "TSP"
    if says_symmetric and not is_symmetric(cities.values):
        report.warn("kept both directions, though its TYPE is TSP and not ATSP")
    return cities


def _fixed_edges(document: _Document, names: tuple[str, ...]) -> tuple[tuple[int, int], ...]:
    """The positions of the two ends of each edge. The list may end with -1."""
    rows = document.rows("FIXED_EDGES_SECTION")
    words = [(row.line, word) for row in rows for word in row.cells]
    while words and words[-1][1] == "-1":
        words.pop()
    if len(words) % 2:
        raise document.text.error(words[-1][0], "a fixed edge needs two cities")
    positions, ends = {name: i for i, name in enumerate(names)}, []
    for line, word in words:
        if (name := str(document.whole(line, word, "a city id"))) not in positions:
            raise document.text.error(
                line, f"a fixed edge ends at city {name}, which is not listed"
            )
        ends.append(positions[name])
    return tuple(zip(ends[::2], ends[1::2], strict=True))


def _located(document: _Document) -> Matrix:
    n, metric = document.dimension(), document.setting("EDGE_WEIGHT_TYPE")
    if metric not in _AXES:
        cause = f"EDGE_WEIGHT_TYPE {quote(metric)} is not one of EXPLICIT, {', '.join(_AXES)}"
        raise document.error("EDGE_WEIGHT_TYPE", cause)
    if "EDGE_WEIGHT_SECTION" in document.entries:
        cause = f"the costs are listed here, but EDGE_WEIGHT_TYPE is {metric}, not EXPLICIT"
        raise document.error("EDGE_WEIGHT_SECTION", cause)
    return _coordinates(document, n, metric)


def read_tour(path: FilePath) -> tuple[str, ...]:
    """The city ids of a TSPLIB tour file, in the order visited, spelt as in `TSP.cities`."""
    document = _Document(read_text(path))
    document.check_type("TOUR")
    words = [(row.line, word) for row in document.rows("TOUR_SECTION") for word in row.cells]
    end = next((i for i, (_, word) in enumerate(words) if word == "-1"), len(words))
    for line, word in words[end:]:
        if word != "-1":
            raise document.text.error(line, "a second tour begins here; keep one tour a file")
    ids = [(line, str(document.whole(line, word, "a city id"))) for line, word in words[:end]]
    if "DIMENSION" in document.entries and (n := document.dimension()) != len(ids):
        cause = f"the tour has {len(ids)} cities, but DIMENSION is {n}"
        raise document.error("TOUR_SECTION", cause)
    LOCATED_CITIES.check_count(len(ids), document.text.name)
    return CITIES.distinct_names(document.text, ids)


def _coordinates(document: _Document, n: int, metric: str) -> Matrix:
    text, axes = document.text, _AXES[metric]
    rows = document.rows("NODE_COORD_SECTION")
    for row in rows:
        if len(row.cells) != 1 + axes:
            cause = f"{metric} needs an id and {axes} coordinates, not {quote(' '.join(row.cells))}"
            raise text.error(row.line, cause)
    if len(rows) != n:
        cause = f"this section has {len(rows)} cities, but DIMENSION is {n}"
        raise document.error("NODE_COORD_SECTION", cause)
    ids = [document.whole(row.line, row.cells[0], "a city id") for row in rows]
    order = np.argsort(ids, kind="stable").tolist()
    names = CITIES.distinct_names(text, ((rows[i].line, str(ids[i])) for i in order))
    values = read_plain_numbers(text, [cell for row in rows for cell in row.cells[1:]], None)
    if values is None:
        values = read_numbers(text, (Row(row.line, row.cells[1:]) for row in rows))
    return Matrix(names, values.reshape(n, axes)[order], metric=metric)


def _matrix(document: _Document, n: int, row_kind: RowKind) -> Floats:
    layout = document.setting("EDGE_WEIGHT_FORMAT")
    if layout == "FULL_MATRIX":
        return _weights(document, n * n, row_kind, range(0, n * n, n + 1)).reshape(n, n)
    if layout not in _TRIANGLES:
        cause = f"{quote(layout)} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}"
        raise document.error("EDGE_WEIGHT_FORMAT", f"EDGE_WEIGHT_FORMAT {cause}")
    # One triangle by columns is the other by rows.
    upper, diagonal = layout.startswith("UPPER") == layout.endswith("ROW"), "DIAG" in layout
    weights = _weights(document, n * (n - 1) // 2 + n * diagonal, row_kind)
    return unfold_triangle(weights, n, upper=upper, diagonal=diagonal)


def _weights(
    document: _Document, count: int, row_kind: RowKind, fillers: range = range(0)
) -> Floats:
    """The numbers of the section. Those at the places `fillers` may be anything, and give 0."""
    line, body = document.entry("EDGE_WEIGHT_SECTION")

    def blocks() -> Iterator[Row]:
        start = 0
        for row in split_words(body, line):
            stop = start + len(row.cells)
            for place in fillers[-(-start // fillers.step) : -(-stop // fillers.step)]:
                row.cells[place - start] = "0"
            start = stop
            yield row

    weights = read_entries(partial(read_numbers, document.text), blocks(), row_kind)
    weights[np.isnan(weights)] = np.inf
    if len(weights) != count:
        shape = f"{document.setting('EDGE_WEIGHT_FORMAT')} of {document.dimension()} cities"
        cause = f"this section has {len(weights):,} numbers, but {shape} has {count:,}"
        raise document.text.error(line, cause)
    return weights
