"""The moves and searches on directed tours.

The files of the folder above are shared with the kernels for symmetric tours. Here they are
compiled over moves and a crossover on arcs, which have the same names as those on edges.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport (
    INT32_MAX,
    INT64_MAX,
    int16_t,
    int32_t,
    int64_t,
    uint32_t,
    uint64_t,
    uint8_t,
)
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from moarchive._core.elementary cimport exp, log
from moarchive._core.interrupts cimport check_interrupt
from moarchive._core.memory cimport resize
from moarchive._core.rng cimport mix, random_below, random_bits, random_unit
from moarchive._core.search.kernels cimport (
    NO_ACTION,
    Front,
    Meter,
    MoveTable,
    NestedSearch,
    action_t,
)
from moarchive._core.trees.kernels cimport weighted_sum

include "../_tours.pxi"
include "_arcs.pxi"
include "../_base.pxi"
include "../_graph.pxi"
include "_assignment.pxi"
include "../_swaps.pxi"
include "_moves.pxi"
include "_crossover.pxi"
include "../_genetic.pxi"
include "_cycle_covers.pxi"
include "../_restriction.pxi"
include "_exchange.pxi"
include "../_move_pool.pxi"
include "../_learned_moves.pxi"
include "../_chained_search.pxi"
include "_lin_kernighan.pxi"
include "../_nested_tours.pxi"
