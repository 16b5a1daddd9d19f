"""Tours as arrays of cities."""

ctypedef int16_t city_t

cdef enum:
    MAX_OBJECTIVES = 64
    STEPS_PER_EDGE = 8  # for `check_interrupt`: reading an edge's costs may miss the cache


cdef struct Costs:
    const double* values  # (n, n, n_obj): the objectives of an edge share a cache line
    int n
    int n_obj


cdef inline Costs costs_of(const double[:, :, ::1] matrix) noexcept:
    return Costs(&matrix[0, 0, 0], <int>matrix.shape[0], <int>matrix.shape[2])


cdef inline const double* edge(const Costs* costs, int a, int b) noexcept nogil:
    return costs.values + (<Py_ssize_t>a * costs.n + b) * costs.n_obj


cdef inline int after(int place, int n) noexcept nogil:
    return place + 1 if place + 1 < n else 0


cdef inline int before(int place, int n) noexcept nogil:
    return place - 1 if place else n - 1


cdef inline void locate(const city_t* tour, int n, city_t* places) noexcept nogil:
    """Invert a tour: places[city] is where the city stands in it."""
    cdef int i
    for i in range(n):
        places[tour[i]] = <city_t>i


cdef inline void reverse_places(
    city_t* tour, city_t* places, int n, int low, int count
) noexcept nogil:
    """Reverse `count` cities from place `low` on, going round the end of the array."""
    cdef int high = (low + count - 1) % n, swaps = count // 2, run, i
    cdef city_t a, b
    while swaps:
        run = min(swaps, n - low, high + 1)
        for i in range(run):
            a, b = tour[low + i], tour[high - i]
            tour[low + i], tour[high - i] = b, a
            places[b], places[a] = <city_t>(low + i), <city_t>(high - i)
        low, high, swaps = (low + run) % n, (high - run + n) % n, swaps - run
