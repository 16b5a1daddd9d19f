"""The moves and searches of the knapsack problem."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.string cimport memcpy

from moarchive._core.rng cimport random_below

include "_items.pxi"
include "_repair.pxi"
