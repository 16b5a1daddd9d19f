"""Lin-Kernighan on coordinates, in memory that is linear in the number of cities."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, int64_t, uint64_t, uint8_t
from libc.stdlib cimport free

from moarchive._core.interrupts cimport check_interrupt
from moarchive._core.memory cimport Arena, allocate, free_arena, resize
from moarchive._core.rng cimport random_below
from moarchive._core.search.kernels cimport Meter

ctypedef int32_t city_t

cdef enum:
    NO_CITY = -1

include "_neighbours.pxi"
include "_leg_costs.pxi"
include "_fragments.pxi"
include "_two_level_list.pxi"
include "_lin_kernighan.pxi"
include "_kicks.pxi"
