"""The moves of permutations, subsets and assignments, evaluated by a user's function."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t, uintptr_t
from libc.string cimport memcpy, memmove, memset

from moarchive._core.rng cimport mix, random_below, random_bits
from moarchive._core.search.kernels cimport NO_MOVE, Front, Meter, MoveTable


cdef extern from "clock.h" nogil:
    double mo_seconds()

include "_moves.pxi"
include "_permutation_moves.pxi"
include "_subset_moves.pxi"
include "_assignment_moves.pxi"
include "_memo.pxi"
include "_calls.pxi"
include "_table.pxi"
include "_passes.pxi"
include "_move_mix.pxi"
include "_penalty.pxi"
include "_annealing.pxi"
include "_repair.pxi"
