"""The one rule by which a selection fits, which `evaluate` and every search share.

Weights are counted in whole units of about 2**-60 of their capacity. Sums of those are exact, so
the order of summing cannot matter.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats

TOLERANCE = 1e-12  # the share of a capacity by which a load may exceed it, for rounding
BITS = 60  # of a capacity, which leaves room to add a few loads


def in_whole_units(
    weights: Floats, capacity: Floats
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The (k, n) sizes and the (k,) limits. An item that cannot fit gets its limit plus 1."""
    shifts = BITS - np.frexp(capacity)[1]
    limits = np.ldexp(capacity, shifts).astype(np.int64)
    is_whole = (weights == np.rint(weights)).all(axis=1) & (capacity == np.rint(capacity))
    is_exact = is_whole & (capacity <= LARGEST_EXACT_INTEGER)
    limits += np.where(is_exact, 0, TOLERANCE * limits).astype(np.int64)
    with np.errstate(over="ignore", under="ignore"):
        scaled = np.minimum(np.ldexp(weights, shifts[:, None]), 2.0 ** (BITS + 1))
    sizes = np.maximum(np.rint(scaled).astype(np.int64), weights > 0)
    return np.minimum(sizes, limits[:, None] + 1), limits
