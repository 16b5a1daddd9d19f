"""Variation and selection for the evolutionary algorithms."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, copysign, fabs, isfinite, sqrt
from libc.stdint cimport int32_t, uint64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memmove, memset

from moarchive._core.dominance cimport dominates, precedes
from moarchive._core.elementary cimport exp_of_moderate, log1p, log_of_normal, pow
from moarchive._core.interrupts cimport check_interrupt
from moarchive._core.lanes cimport (
    Lanes, add, all_lanes, find, least, load, minima, multiply, subtract,
)
from moarchive._core.memory cimport Arena, allocate, free_arena, resize
from moarchive._core.ranking.kernels cimport COPY, crowd_rows, rank_rows, sort_rows
from moarchive._core.rng cimport mix, random_below, random_bits, random_unit
from moarchive._core.scaling cimport power_of_two_scale, updated_scale
from moarchive._core.volume.kernels cimport contributions_of

include "_asf.pxi"
include "_discrete_operators.pxi"
include "_external_archive.pxi"
include "_normalisation.pxi"
include "_operators.pxi"
include "_r2_selection.pxi"
include "_replacement.pxi"
include "_selection.pxi"
include "_strength.pxi"
include "_subproblems.pxi"
