"""Chained Lin-Kernighan: a local double bridge, a descent around it, and both undone if worse."""

cdef enum:
    LONGEST_PART = 80    # cities between two cuts
    LONGEST_WALK = 4000  # in search of four edges that are not fixed


@cython.final
cdef class ChainedLinKernighan(LinKernighan):
    cdef uint64_t rng

    def kick(self, const city_t[::1] sites, uint64_t seed):
        """Make a kick at each of these cities, which must be in the tour."""
        cdef Py_ssize_t i
        cdef double gain
        self.rng = seed
        with nogil:
            for i in range(sites.shape[0]):
                if self.meter.count_one():
                    break
                self.n_reversals = 0
                gain = self._double_bridge(sites[i])
                while self.n_queued and not self.meter.must_stop():
                    gain += self.improve_next()
                if gain < 0:
                    self.undo(0)

    cdef double _double_bridge(self, city_t city) except? -1 nogil:
        """Cut four edges from a city on, turn A B C D into A D C B, and return the gain."""
        cdef city_t tails[4]
        cdef city_t heads[4]
        cdef double gain = 0
        cdef int size = self.cities.shape[0], longest = min(LONGEST_PART, size // 3)
        cdef int cuts = 0, next_cut = 0, step, i
        for step in range(min(size, LONGEST_WALK)):
            tails[cuts], heads[cuts] = city, beside(&self.tour, city, FORWARD)
            city = heads[cuts]
            if step >= next_cut and not self.is_fixed(tails[cuts], city):
                cuts, next_cut = cuts + 1, step + 1 + random_below(&self.rng, longest)
                if cuts == 4:
                    break
        else:
            return 0
        for i in range(4):
            gain += self.costs.cost(tails[i], heads[i]) - self.costs.cost(tails[i], heads[i ^ 2])
            self.enqueue(tails[i])
            self.enqueue(heads[i])
        self.reverse(tails[0], heads[0], tails[3], heads[3])
        self.reverse(tails[0], tails[3], heads[2], tails[2])
        self.reverse(tails[3], tails[2], heads[1], tails[1])
        self.reverse(tails[2], tails[1], heads[0], heads[3])
        return gain
