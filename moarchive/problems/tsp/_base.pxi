"""What all searches over tours share: the costs, the front that they add to, and their meter."""


cdef class TourSearch:
    """The working memory of one task, for one thread.

    With `arcs`, tours are cycles of a circuit, and `matrix` only guides the search: the arcs check
    and measure each tour on its way to the front.
    """

    cdef const double[:, :, ::1] matrix  # owns the memory of `costs`
    cdef Costs costs
    cdef int n
    cdef bint integral                   # are sums of costs exact?
    cdef Arcs arcs
    cdef Front front
    cdef Meter meter
    cdef list buffers                    # owns the memory handed out by `allocate`
    cdef city_t* standard                # scratch for `keep`

    def __cinit__(
        self, matrix, bint integral, Front front not None, Meter meter not None, Arcs arcs=None
    ):
        self.matrix = matrix
        self.costs = costs_of(self.matrix)
        self.n = self.costs.n
        self.arcs = arcs
        cdef int width = self.n if arcs is None else arcs.n_cities
        if front.tree.n_obj != self.costs.n_obj or front.row_bytes != width * sizeof(city_t):
            raise ValueError("the front is not one of this problem's tours")
        self.integral = integral
        self.front = front
        self.meter = meter
        self.buffers = []
        self.standard = <city_t*>self.allocate(self.n, sizeof(city_t))

    def offer(self, const city_t[::1] tour):
        """Evaluate one tour, and give it to the front."""
        cdef double point[MAX_OBJECTIVES]
        self.meter.count_one()
        measure(&self.costs, &tour[0], point)
        if not self.front.covers(point):
            self.keep(point, &tour[0])

    cdef void* allocate(self, Py_ssize_t count, Py_ssize_t item_size) except NULL:
        """Zeroed memory that lives as long as this object."""
        buffer = np.zeros(max(count, 1) * item_size, np.uint8)
        self.buffers.append(buffer)
        cdef unsigned char[::1] memory = buffer
        return &memory[0]

    cdef int keep(self, const double* point, const city_t* tour) except -1 nogil:
        """Give the front a tour whose objectives, `point`, it does not cover.

        Returns 1 if it was accepted.
        """
        cdef double exact[MAX_OBJECTIVES]
        if self.arcs is not None:
            memcpy(exact, point, self.costs.n_obj * sizeof(double))
            return self.arcs.keep(self.front, tour, self.standard, exact, self.integral)
        if not self.integral:
            # `point` was reached by adding changes, and has drifted from what `evaluate` gives.
            measure(&self.costs, tour, exact)
            if self.front.covers(exact):
                return 0
            point = exact
        standardise(tour, self.n, self.standard)
        self.front.insert(point, self.standard)
        check_interrupt(STEPS_PER_EDGE * self.n)  # the meter counts all this as one evaluation
        return 1
