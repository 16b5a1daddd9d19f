"""What every search works with: its front and its meter, and the searches for any problem."""

import numpy as np

cimport cython
from cpython.buffer cimport (
    PyBUF_SIMPLE,
    PyBUF_WRITE,
    PyBuffer_FillInfo,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_CheckSignals
from cpython.memoryview cimport PyMemoryView_FromMemory
from cpython.object cimport PyObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport INT32_MAX, INT64_MAX, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from moarchive._core cimport elementary
from moarchive._core.memory cimport free_pages, grow_pages, resize
from moarchive._core.rng cimport random_below, random_bits

include "meter.pxi"
include "row_buffer.pxi"
include "front.pxi"
include "move_table.pxi"
include "python_table.pxi"
include "exploring.pxi"
include "weighted_search.pxi"
include "nested.pxi"
