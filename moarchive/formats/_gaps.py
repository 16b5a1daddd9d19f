"""What the gaps of a matrix mean: the value the other way, no road, or a mistake."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._cells import is_gap
from moarchive.formats._matrices import Matrix, is_symmetric, mirror_gaps
from moarchive.formats._numbers import Row
from moarchive.formats._reports import Report
from moarchive.formats._row_kinds import RowKind
from moarchive.formats._text import Source, quote

_MIRRORED = "mirrored the values that are given one way only"
_OPTION = "missing= or --missing"
_SAY_SO = f"give '' as {_OPTION}"


def read_entries(
    read: Callable[[Iterable[Row]], Floats], rows: Iterable[Row], row_kind: RowKind
) -> Floats:
    """`read` the cells of a matrix. If they are costs, a gap gives NaN, and no road infinity."""
    if (no_roads := row_kind.no_roads) is None:
        return read(rows)
    found: list[tuple[NDArray[np.intp], Floats]] = []

    def without_them() -> Iterator[Row]:
        start = 0
        for row in rows:
            if places := no_roads.find(row.cells):
                meanings = [np.nan if is_gap(row.cells[k]) else np.inf for k in places]
                found.append((np.add(places, start), np.array(meanings)))
                row = replace(row, cells=row.cells.copy())
                for k in places:
                    row.cells[k] = "0"
            start += len(row.cells)
            yield row

    try:
        values = read(without_them())
    except ValueError as error:
        if "is not a number (in" not in str(error):
            raise
        raise ValueError(f"{error}; if it stands for no road, give it as {_OPTION}") from None
    forbid_codes(values, row_kind)
    for places, meanings in found:
        values.put(places, meanings)
    return values


def forbid_codes(values: Floats, row_kind: RowKind) -> None:
    """Replace the numbers that stand for no road by infinity, in place."""
    for code in row_kind.no_roads.codes if row_kind.no_roads else ():
        values[values == code] = np.inf


def fill_gaps(
    matrices: Sequence[Matrix], row_kind: RowKind, source: Source, report: Report, *, by_pair: bool
) -> None:
    """Give a value to each NaN in the matrices of a file, or refuse it.

    `by_pair` says that the file lists pairs, which it may do in one direction for both.
    """
    if row_kind.no_roads is not None:
        is_stated = row_kind.no_roads.names_gaps
        if by_pair:
            _forbid_unlisted(matrices, report, is_stated=is_stated)
        for matrix in matrices:
            _forbid_empty(matrix, report, is_stated=is_stated)
        return
    for matrix in matrices:
        if mirror_gaps(matrix.values, by_pair=by_pair):
            report.assume(_MIRRORED)
        if (left := np.isnan(matrix.values)).any():
            origin, target = _first_pair(matrix, left)
            place = f"from {row_kind.one} {origin} to {row_kind.one} {target}"
            within = f" in {quote(matrix.title)}" if matrix.title else ""
            raise source.error(None, f"there is no value {place}{within}; every pair needs one")


def _forbid_empty(matrix: Matrix, report: Report, *, is_stated: bool) -> None:
    """An empty triangle is mirrored. Any other empty cell forbids its edge, in its direction."""
    values = matrix.values
    if mirror_gaps(values):
        report.assume(_MIRRORED)
    if not (gaps := np.isnan(values)).any():
        return
    if not is_stated:
        report.assume("took the cells without a value for no road")
        if (one_way := gaps & np.isfinite(values).T).any() and is_symmetric(values):
            doubt = "though all other costs are the same both ways"
            report.warn(f"{_one_way(matrix, one_way)}, {doubt}; if that is right, {_SAY_SO}")
    values[gaps] = np.inf


def _forbid_unlisted(matrices: Sequence[Matrix], report: Report, *, is_stated: bool) -> None:
    """Decide whether a pair that is listed one way holds both ways, and forbid what is left.

    It does if no pair is listed both ways, or if all pairs are there and none has two values.
    """
    first = matrices[0]
    listed = ~np.isnan(first.values)
    np.fill_diagonal(listed, False)
    one_way, absent = listed.T & ~listed, ~(listed | listed.T)
    np.fill_diagonal(absent, False)
    mirrors = False
    if one_way.any() and not is_stated:
        is_mixed = bool((listed & listed.T).any())
        agree = all(is_symmetric(matrix.values) for matrix in matrices)
        mirrors = not is_mixed or (agree and not absent.any())
        if not mirrors:
            fix = f"list it, or if that is right, {_SAY_SO}"
            report.warn(f"{_one_way(first, one_way)}, as it is not listed; {fix}")
        elif is_mixed or absent.any():
            report.warn(f"{_MIRRORED} (if they are one-way roads, {_SAY_SO})")
        else:
            report.assume(_MIRRORED)
    if absent.any():
        origin, target = _first_pair(first, absent)
        pairs = f"{counted(int(absent.sum()) // 2, 'pair')}, such as {origin} and {target}"
        (report.remark if is_stated else report.warn)(f"found no road for {pairs}")
        if twins := _alike(first.names or ()):
            report.warn(f"took {twins} for two cities")
    for matrix in matrices:
        if mirrors:
            mirror_gaps(matrix.values, by_pair=True)
        matrix.values[np.isnan(matrix.values)] = np.inf
        np.fill_diagonal(matrix.values, 0)


def _alike(names: Sequence[str]) -> str | None:
    """Two names that differ only in case, accents or punctuation, and so may be one misspelt."""
    seen: dict[str, str] = {}
    for name in names:
        key = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
        if not key.isdigit() and (other := seen.setdefault(key or name, name)) != name:
            return f"{quote(other)} and {quote(name)}"
    return None


def _one_way(matrix: Matrix, gaps: NDArray[np.bool_]) -> str:
    origin, target = _first_pair(matrix, gaps)
    more = f" (and {count - 1:,} more)" if (count := int(gaps.sum())) > 1 else ""
    return f"forbade the edge from {origin} to {target}{more} but not the way back"


def _first_pair(matrix: Matrix, cells: NDArray[np.bool_]) -> list[str]:
    first = divmod(int(cells.argmax()), len(cells))
    return [quote(matrix.names[i]) if matrix.names else str(i + 1) for i in first]


def has_triangle_of_zeros(values: Floats) -> bool:
    return len(values) > 2 and any(
        not any(row[:i].any() for i, row in enumerate(side)) for side in (values, values.T)
    )


def describe_roads(matrices: Sequence[Matrix], report: Report, *, has_rows: bool = True) -> None:
    """Report which way the costs go, if that matters, and how many edges are forbidden."""
    if asymmetric := [matrix.values for matrix in matrices if not is_symmetric(matrix.values)]:
        sense = ", from each row to each column" if has_rows else ""
        report.remark(f"the costs are asymmetric{sense}")
        if any(map(has_triangle_of_zeros, asymmetric)):
            report.warn("took a triangle of zeros for costs; to have it mirrored, leave it empty")
    forbidden = np.logical_or.reduce([np.isposinf(matrix.values) for matrix in matrices])
    np.fill_diagonal(forbidden, False)
    if count := int(forbidden.sum()):
        edges = f"{count:,} of the {forbidden.size - len(forbidden):,} directed edges"
        report.remark(f"{edges} {'is' if count == 1 else 'are'} forbidden")
