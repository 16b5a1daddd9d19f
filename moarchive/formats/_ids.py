"""Signs that a column of numbers identifies its rows, and measures nothing."""

from __future__ import annotations

import re
from collections.abc import Sequence

from moarchive.formats._cells import are_rising, integers

_LEAST_COUNT = 3  # so many consecutive numbers are no accident
_LEAST_RISE = 5  # nor so many that rise


def as_ids(cells: Sequence[str]) -> list[int]:
    """The values if they are distinct whole numbers, and otherwise none."""
    ids = integers([re.sub(r"[.,]0$", "", cell) for cell in cells])
    return ids if len(set(ids)) == len(ids) else []


def numbers_rows(cells: Sequence[str]) -> bool:
    """Whether the cells count upward, as 1, 2 and 101, 102, 103 do."""
    ids = as_ids(cells)
    return ids in ([0, 1], [1, 2]) or (are_rising(ids) and _are_consecutive(ids))


def may_be_ids(cells: Sequence[str], *, is_first: bool) -> bool:
    """Whether the cells are more like ids than amounts. Less is needed in the first column."""
    if len(ids := as_ids(cells)) < 2:
        return False
    is_padded = any(re.fullmatch(r"0\d+", cell) for cell in cells)
    are_codes = len(set(map(len, cells))) == 1 and len(str(ids[0])) >= (3 if is_first else 5)
    rises = are_rising(ids) and (is_first or len(ids) >= _LEAST_RISE)
    return is_padded or are_codes or rises or _are_consecutive(ids)


def _are_consecutive(ids: list[int]) -> bool:
    return len(ids) >= _LEAST_COUNT and max(ids) - min(ids) == len(ids) - 1
