"""The objectives of an assignment, from nothing but the data."""


def measure_all(
    const double[:, :, ::1] flows not None,
    const double[:, ::1] distances not None,
    const int32_t[:, ::1] solutions not None,
):
    """The (k, n_obj) costs of k valid assignments."""
    cdef Py_ssize_t i, n_obj = flows.shape[0], n = distances.shape[0]
    points = np.empty((solutions.shape[0], n_obj))
    cdef double[:, ::1] costs = points
    with nogil:
        for i in range(solutions.shape[0]):
            measure(&flows[0, 0, 0], &distances[0, 0], n_obj, n, &solutions[i, 0], &costs[i, 0])
    return points


cdef void measure(
    const double* flows, const double* distances, Py_ssize_t n_obj, Py_ssize_t n,
    const int32_t* places, double* point,
) noexcept nogil:
    cdef Py_ssize_t i, k
    for k in range(n_obj):
        point[k] = 0
        for i in range(n):
            point[k] += cost_from(flows + (k * n + i) * n, distances + places[i] * n, places, n)


cdef inline double cost_from(
    const double* flows, const double* distances, const int32_t* places, Py_ssize_t n
) noexcept nogil:
    """The cost of one facility's flows. Four partial sums keep the processor's adders busy."""
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Py_ssize_t j = 0
    while j + 4 <= n:
        a += flows[j] * distances[places[j]]
        b += flows[j + 1] * distances[places[j + 1]]
        c += flows[j + 2] * distances[places[j + 2]]
        d += flows[j + 3] * distances[places[j + 3]]
        j += 4
    while j < n:
        a += flows[j] * distances[places[j]]
        j += 1
    return (a + b) + (c + d)
