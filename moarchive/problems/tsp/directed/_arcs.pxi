"""A circuit's true costs and constraints, which every tour passes on its way to the front."""


cdef void measure(const Costs* costs, const city_t* tour, double* lengths) noexcept nogil:
    """The sums that guide a search. `Arcs.measure` gives the objectives."""
    cdef int place, k
    cdef const double* step
    for k in range(costs.n_obj):
        lengths[k] = 0
    for place in range(costs.n):
        step = edge(costs, tour[place], tour[after(place, costs.n)])
        for k in range(costs.n_obj):
            lengths[k] += step[k]


cdef inline void standardise(const city_t* tour, int n, city_t* out) noexcept nogil:
    """A search returns its cycle as it stands. `Arcs.orient` makes a row of it."""
    memcpy(out, tour, n * sizeof(city_t))


cdef inline void turn_round(city_t* cycle, int n) noexcept nogil:
    """Reverse a cycle, and leave its first node in place."""
    cdef int i
    for i in range(1, (n + 1) // 2):
        cycle[i], cycle[n - i] = cycle[n - i], cycle[i]


@cython.final
cdef class Arcs:
    """A `Circuit` for the kernels, with these arcs allowed. _kernels.pxd describes the methods."""

    def __cinit__(self, circuit, allowed, partners, bint both_ways):
        self.matrix, self.allowed, self.partners = circuit.matrix, allowed.view(np.uint8), partners
        self.is_max = circuit.is_max.view(np.uint8)
        self.n_nodes, self.n_cities, self.origin = circuit.n_nodes, circuit.n_cities, circuit.origin
        self.n_obj, self.has_pairs = len(circuit.is_max), len(circuit.either_way) > 0
        self.is_symmetric, self.is_reversible = circuit.is_symmetric, circuit.is_reversible
        self.both_ways = both_ways and not self.is_reversible

    def orient(self, const city_t[:, ::1] cycles, const double[::1] weights=None):
        """The rows of cycles, and their breaches.

        Of two directions it takes the one with fewer breaches, and then with the lower sum.
        """
        cdef int n = self.n_nodes, side
        if cycles.shape[1] != n:
            raise ValueError(f"the cycles do not have {n} nodes")
        cdef city_t[:, ::1] rows = np.empty((cycles.shape[0], self.n_cities), np.int16)
        cdef int32_t[::1] breaches = np.full(cycles.shape[0], INT32_MAX, np.int32)
        cdef city_t[::1] cycle = np.empty(n, np.int16)
        cdef bint compares = weights is not None and self.both_ways and not self.is_symmetric
        cdef double point[MAX_OBJECTIVES]
        cdef double cost = 0, least = 0
        cdef int32_t count
        cdef Py_ssize_t row
        with nogil:
            for row in range(cycles.shape[0]):
                self.standardise(&cycles[row, 0], &cycle[0])
                for side in range(1 + self.both_ways):
                    if side:
                        turn_round(&cycle[0], n)
                    count = self.count_breaches(&cycle[0])
                    if compares:
                        self.measure(&cycle[0], point)
                        cost = weighted_sum(&weights[0], point, self.n_obj)
                    if count < breaches[row] or count == breaches[row] and cost < least:
                        breaches[row], least = count, cost
                        memcpy(
                            &rows[row, 0], &cycle[n - self.n_cities], self.n_cities * sizeof(city_t)
                        )
        return rows.base, breaches.base

    cdef int keep(
        self, Front front, const city_t* cycle, city_t* scratch, double* point, bint is_measured
    ) except -1 nogil:
        cdef int accepted = 0, side
        self.standardise(cycle, scratch)
        for side in range(1 + self.both_ways):
            if side:
                turn_round(scratch, self.n_nodes)
            if self.count_breaches(scratch):
                continue
            if not is_measured:
                self.measure(scratch, point)
            if not front.covers(point):
                front.insert(point, scratch + self.n_nodes - self.n_cities)
                accepted = 1
        check_interrupt(STEPS_PER_EDGE * self.n_nodes)
        return accepted

    cdef void standardise(self, const city_t* cycle, city_t* out) noexcept nogil:
        cdef int n = self.n_nodes, first = 0
        while cycle[first] != self.origin:
            first += 1
        memcpy(out, cycle + first, (n - first) * sizeof(city_t))
        memcpy(out + n - first, cycle, first * sizeof(city_t))
        if self.is_reversible and out[1] > out[n - 1]:
            turn_round(out, n)

    cdef void measure(self, const city_t* cycle, double* point) noexcept nogil:
        cdef Costs costs = Costs(&self.matrix[0, 0, 0], self.n_nodes, self.n_obj)
        cdef int place, k
        measure(&costs, cycle, point)
        for k in range(self.n_obj):
            if self.is_max[k]:
                point[k] = -INFINITY
                for place in range(costs.n):
                    point[k] = max(
                        point[k], edge(&costs, cycle[place], cycle[after(place, costs.n)])[k]
                    )

    cdef int count_breaches(self, const city_t* cycle) noexcept nogil:
        cdef int n = self.n_nodes, count = 0, place, node, side, other
        for place in range(n):
            count += not self.allowed[cycle[place], cycle[after(place, n)]]
        for place in range(n if self.has_pairs else 0):
            node = cycle[place]
            for side in range(2):
                other = self.partners[node, side]
                if other > node:
                    count += other != cycle[before(place, n)] and other != cycle[after(place, n)]
        return count
