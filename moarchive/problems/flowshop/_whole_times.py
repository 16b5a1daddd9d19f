"""Times as 16-bit multiples of a unit, of which a vector holds four times as many as doubles."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats

LATEST = 2**16 - 1
MOST_JOBS = 2**15 - 1  # so that a sum of their ends fits 32 bits
ROUNDING = 1e-15  # of a time in decimal, or after a change of unit


class WholeTimes(NamedTuple):
    """Each job's times and due date in `unit`s. Dates before 0 are 0, and add `overdue` instead."""

    rows: NDArray[np.uint16]
    unit: float
    overdue: float


def whole_times(times: Floats, due: Floats) -> WholeTimes | None:
    """The data in its largest common unit, if no schedule can then outlast `LATEST`."""
    # A critical path has one operation for each job, and one more for each change of machine.
    horizon = min(times.sum(), times.max(axis=1).sum() + times.max(axis=0)[1:].sum())
    never_late = due >= horizon
    rows = np.column_stack([times, np.where(never_late, 0, np.maximum(due, 0))])
    largest = float(times.max())
    if len(times) > MOST_JOBS or largest < np.finfo(float).tiny * LATEST:
        return None
    shares, parts = rows / largest, 1
    while parts * (horizon / largest) <= LATEST:
        counts = np.rint(shares * parts)
        misfits = shares[np.abs(shares * parts - counts) > ROUNDING * counts]
        if not len(misfits):
            counts[never_late, -1] = LATEST
            overdue = float(np.cumsum(np.maximum(-due, 0))[-1])
            return WholeTimes(counts.astype(np.uint16, order="C"), largest / parts, overdue)
        finer = Fraction(misfits[0] * parts).limit_denominator(LATEST).denominator
        if finer == 1:
            break
        parts *= finer
    return None
