"""The data of a knapsack, and the exact profits and loads of a selection."""

cdef int64_t OVERLOAD = <int64_t>1 << 62  # beyond every limit; a load stops here, before overflow


@cython.final
cdef class Items:
    """The (n_obj, n) profits, and the (k, n) sizes and (k,) limits of `in_whole_units`."""

    cdef const double[:, ::1] profits
    cdef const int64_t[:, ::1] sizes
    cdef const int64_t[::1] limits
    cdef int n, n_obj, n_limits

    def __cinit__(self, profits, sizes, limits):
        self.profits = np.ascontiguousarray(profits)
        self.sizes = np.ascontiguousarray(sizes)
        self.limits = np.ascontiguousarray(limits)
        self.n_obj, self.n, self.n_limits = len(profits), self.profits.shape[1], len(limits)
        if self.sizes.shape[0] != self.n_limits or self.sizes.shape[1] != self.n:
            raise ValueError("the profits, sizes and limits do not agree")

    def assess(self, solutions):
        """The minimised points, and each load's excess as a share of its capacity, at most 3."""
        cdef const uint8_t[:, ::1] rows = np.ascontiguousarray(solutions, np.bool_).view(np.uint8)
        if rows.shape[1] != self.n:
            raise ValueError("the solutions do not fit this problem")
        points = np.empty((rows.shape[0], self.n_obj))
        excess = np.empty((rows.shape[0], self.n_limits))
        cdef double[:, ::1] point_view = points, excess_view = excess
        cdef Py_ssize_t row
        cdef int k
        with nogil:
            for row in range(rows.shape[0]):
                self.measure(&rows[row, 0], &point_view[row, 0])
                for k in range(self.n_limits):
                    excess_view[row, k] = max(self.load(&rows[row, 0], k) - self.limits[k], 0)
                    excess_view[row, k] /= self.limits[k] + 1
        return points, excess

    def random_selections(self, Py_ssize_t count, uint64_t seed):
        """Rows that take the items in a random order, each if it still fits."""
        rows = np.zeros((count, self.n), np.bool_)
        cdef uint8_t[:, ::1] chosen = rows.view(np.uint8)
        cdef int32_t[::1] order = np.arange(self.n, dtype=np.int32)
        cdef int64_t[::1] room = np.empty(self.n_limits, np.int64)
        cdef Py_ssize_t row, i
        with nogil:
            for row in range(count):
                shuffle(&order[0], self.n, &seed)
                memcpy(&room[0], &self.limits[0], self.n_limits * sizeof(int64_t))
                for i in range(self.n):
                    chosen[row, order[i]] = self.take(order[i], &room[0])
        return rows

    cdef void measure(self, const uint8_t* chosen, double* point) noexcept nogil:
        """The sums carry their rounding errors along, so that the items' order does not show."""
        cdef double total, error, term, rounded, part
        cdef int i, j
        for j in range(self.n_obj):
            total = error = 0
            for i in range(self.n):
                term = self.profits[j, i] * chosen[i]
                rounded = total + term
                part = rounded - total
                error += (total - (rounded - part)) + (term - part)
                total = rounded
            point[j] = -(total + error)

    cdef int64_t load(self, const uint8_t* chosen, int k) noexcept nogil:
        cdef int64_t total = 0
        cdef int i
        for i in range(self.n):
            total = min(total + self.sizes[k, i] * chosen[i], OVERLOAD)
        return total

    cdef bint fits(self, const uint8_t* chosen) noexcept nogil:
        cdef int k
        for k in range(self.n_limits):
            if self.load(chosen, k) > self.limits[k]:
                return False
        return True

    cdef inline bint has_room(self, int item, const int64_t* room) noexcept nogil:
        cdef int k
        for k in range(self.n_limits):
            if self.sizes[k, item] > room[k]:
                return False
        return True

    cdef inline bint take(self, int item, int64_t* room) noexcept nogil:
        """Whether the item fits into the room, which is then less by its size."""
        cdef int k
        if not self.has_room(item, room):
            return False
        for k in range(self.n_limits):
            room[k] -= self.sizes[k, item]
        return True


cdef void shuffle(int32_t* values, int count, uint64_t* rng) noexcept nogil:
    cdef int i, j
    for i in range(count - 1, 0, -1):
        j = random_below(rng, i + 1)
        values[i], values[j] = values[j], values[i]
