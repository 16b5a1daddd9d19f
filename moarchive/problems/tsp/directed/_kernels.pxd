"""What the kernels for symmetric tours cimport, so that they can search a circuit too."""

from libc.stdint cimport int16_t, uint8_t

from moarchive._core.search.kernels cimport Front


cdef class Arcs:
    cdef const double[:, :, ::1] matrix
    cdef const uint8_t[:, ::1] allowed
    cdef const int16_t[:, ::1] partners  # by node: two others that must be next to it, or -1
    cdef const uint8_t[::1] is_max
    cdef int n_nodes, n_cities, n_obj, origin
    cdef bint is_symmetric, is_reversible, has_pairs
    cdef bint both_ways  # whether a cycle stands for its reverse too

    # Give the front a cycle, if it is feasible and not covered, and return 1 if it was accepted.
    # `point` then has its objectives. Unless `is_measured`, it need not have them before.
    cdef int keep(
        self, Front front, const int16_t* cycle, int16_t* scratch, double* point, bint is_measured
    ) except -1 nogil
    # Copy a cycle from the origin on, in the standard direction if there is one.
    cdef void standardise(self, const int16_t* cycle, int16_t* out) noexcept nogil
    # The exact objectives of a cycle in that form.
    cdef void measure(self, const int16_t* cycle, double* point) noexcept nogil
    # The arcs that are not allowed, and the fixed pairs that are apart.
    cdef int count_breaches(self, const int16_t* cycle) noexcept nogil
