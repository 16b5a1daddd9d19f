"""The cost of a leg in a weighted sum of distances, computed from coordinates."""


cpdef enum Norm:
    EUCLIDEAN
    MANHATTAN
    MAXIMUM


# One objective's part of the sum.
cdef struct Term:
    int axes
    Norm norm
    double rounding   # what is added before rounding down; 0 if distances are not rounded
    double weight
    double threshold  # beyond which a leg's cost jumps, and then rises steeply


cdef inline double penalised(double length, double threshold) noexcept nogil:
    cdef double square = (length / threshold) * (length / threshold)
    return 30 * length * square * square * square


cdef inline double distance(const Term* term, const double* a, const double* b) noexcept nogil:
    cdef double total = 0
    cdef int axis
    if term.norm == EUCLIDEAN and term.axes == 2:
        total = sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]))
    elif term.norm == EUCLIDEAN:
        for axis in range(term.axes):
            total += (a[axis] - b[axis]) * (a[axis] - b[axis])
        total = sqrt(total)
    elif term.norm == MANHATTAN:
        for axis in range(term.axes):
            total += fabs(a[axis] - b[axis])
    else:
        for axis in range(term.axes):
            total = max(total, fabs(a[axis] - b[axis]))
    return <double><int64_t>(total + term.rounding) if term.rounding else total


@cython.final
cdef class LegCosts:
    """`points` has the axes of each term in turn. A city beyond its rows is a depot.

    The depot closes an open path, and its legs cost nothing.
    """

    cdef const double[:, ::1] points
    cdef Term* terms
    cdef int n_terms, depot

    def __cinit__(self, const double[:, ::1] points not None, terms):
        self.points, self.depot, self.n_terms = points, points.shape[0], len(terms)
        resize(&self.terms, self.n_terms, sizeof(Term))
        for k, term in enumerate(terms):
            self.terms[k] = term

    def __dealloc__(self):
        free(self.terms)

    cdef inline double cost(self, city_t a, city_t b) noexcept nogil:
        if a == self.depot or b == self.depot:
            return 0
        cdef const double* here = &self.points[a, 0]
        cdef const double* there = &self.points[b, 0]
        cdef const Term* term
        cdef double total = 0, length
        cdef int k
        for k in range(self.n_terms):
            term = &self.terms[k]
            length = distance(term, here, there)
            if length > term.threshold:
                length = penalised(length, term.threshold)
            total += term.weight * length
            here, there = here + term.axes, there + term.axes
        return total

    def between(self, const city_t[::1] origins, const city_t[::1] destinations):
        """The cost of each leg."""
        result = np.empty(origins.shape[0])
        cdef double[::1] costs = result
        cdef Py_ssize_t i
        with nogil:
            for i in range(origins.shape[0]):
                costs[i] = self.cost(origins[i], destinations[i])
        return result

    def sort(self, city_t[:, ::1] neighbours):
        """Put each city's row in order of cost, and return those costs. A -1 costs infinity."""
        result = np.empty_like(neighbours, np.float64)
        cdef double[:, ::1] costs = result
        cdef double cost
        cdef city_t city, other
        cdef int i, place
        with nogil:
            for city in range(neighbours.shape[0]):
                for i in range(neighbours.shape[1]):
                    other, place = neighbours[city, i], i
                    cost = INFINITY if other == NO_CITY else self.cost(city, other)
                    while place and costs[city, place - 1] > cost:
                        costs[city, place] = costs[city, place - 1]
                        neighbours[city, place] = neighbours[city, place - 1]
                        place -= 1
                    costs[city, place], neighbours[city, place] = cost, other
                check_interrupt(200)
        return result
