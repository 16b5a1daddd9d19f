"""The costs of assignments, and the swaps of two facilities."""

import numpy as np

from libc.stdint cimport int32_t

include "_costs.pxi"
