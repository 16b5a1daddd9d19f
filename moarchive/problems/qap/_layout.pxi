"""An assignment, and what swapping the places of two facilities would change.

_matrices.py describes the rows. A layer is the `flow_rows` of one objective, or of a weighted sum.
"""


@cython.final
cdef class Layout:
    """A change takes O(n) from the rows, or O(1) from a table that takes O(n²) a swap to keep."""

    cdef Py_ssize_t n, width, directions, n_layers
    cdef const double[:, :, ::1] layers
    cdef const double[:, ::1] distance_rows
    cdef int32_t[::1] places
    cdef int32_t[::1] occupants  # the facility in each place
    cdef double[:, ::1] apart    # `distance_rows`, with facilities for its rows and columns
    cdef double[:, :, ::1] table  # [k, i, j] is what facility i adds to layer k in j's place
    cdef double[::1] shift       # the difference of two rows of `apart`
    cdef bint is_tabulated       # whether `table` is up to date

    def __cinit__(self, matrices, layers):
        self.layers, self.distance_rows = layers, matrices.distance_rows
        self.n_layers, self.n, self.width = layers.shape
        self.directions = matrices.directions
        self.places, self.occupants = np.zeros((2, self.n), np.int32)
        self.apart = np.empty((self.n, self.width))
        self.table = np.empty((self.n_layers, self.n, self.n))
        self.shift = np.empty(self.width)

    cdef int move_to(self, const int32_t* places, Meter meter) except -1 nogil:
        """Take on an assignment. The table is kept if that is less work than making it anew."""
        cdef Py_ssize_t i, j, side, n = self.n, differing = 0
        for i in range(n):
            differing += places[i] != self.places[i]
        if self.is_tabulated and 3 * differing <= 2 * n:
            for i in range(n):
                if places[i] != self.places[i]:
                    self.is_tabulated = self.is_tabulated and not meter.must_stop()
                    self.swap(i, self.occupants[places[i]], meter)
            return 0
        self.is_tabulated = False
        for i in range(n):
            self.places[i], self.occupants[places[i]] = places[i], <int32_t>i
            for side in range(self.directions):
                for j in range(n):
                    self.apart[i, side * n + j] = self.distance_rows[
                        places[i], side * n + places[j]
                    ]
            for j in range(self.directions * n, self.width):
                self.apart[i, j] = self.distance_rows[places[i], j]
        meter.note_work(n * n // 8)
        return 0

    cdef int tabulate(self, Meter meter) except -1 nogil:
        """Make the table, in O(n³), unless the meter stops first."""
        cdef Py_ssize_t i, j, k
        for k in range(self.n_layers):
            for i in range(self.n):
                meter.note_work(self.n * self.width // 16)
                if meter.must_stop():
                    return 0
                for j in range(self.n):
                    self.table[k, i, j] = dot(&self.layers[k, i, 0], &self.apart[j, 0], self.width)
        self.is_tabulated = True
        return 0

    cdef double cost(self, Py_ssize_t k) noexcept nogil:
        """Of a layer. The rows count each flow twice, and the diagonal once."""
        cdef Py_ssize_t i, own = self.directions * self.n
        cdef double total = 0
        for i in range(self.n):
            total += dot(&self.layers[k, i, 0], &self.apart[i, 0], self.width)
            if own < self.width:
                total += self.layers[k, i, own] * self.apart[i, own]
        return total / 2

    cdef inline double change(self, Py_ssize_t k, Py_ssize_t r, Py_ssize_t s) noexcept nogil:
        """What swapping facilities r and s adds to layer k."""
        if not self.is_tabulated:
            return self.change_in(&self.layers[k, 0, 0], r, s)
        cdef const double* first = &self.table[k, r, 0]
        cdef const double* second = &self.table[k, s, 0]
        cdef double singly = (first[s] - first[r]) + (second[r] - second[s])
        return singly + self.mutual(&self.layers[k, r, 0], r, s)

    cdef inline void list_changes(
        self, Py_ssize_t k, Py_ssize_t r, double cost, double* costs
    ) noexcept nogil:
        """Write what layer k costs after r is swapped with each later facility, by the table.

        `cost` is its present value. The entries of `costs` are `n_layers` apart.
        """
        cdef Py_ssize_t s, n = self.n, start = r + 1, stride = self.n_layers
        cdef const double* table = &self.table[k, 0, 0]
        cdef const double* own = table + r * n
        cdef const double* flows = &self.layers[k, r, 0]
        cdef const double* apart = &self.apart[r, 0]
        cost -= own[r]
        if self.directions == 1:
            for s in range(start, n):
                costs[(s - start) * stride] = (
                    cost + own[s] + (table[s * n + r] - table[s * n + s]) + 2 * flows[s] * apart[s]
                )
        else:
            for s in range(start, n):
                costs[(s - start) * stride] = (
                    cost + own[s] + (table[s * n + r] - table[s * n + s]) + self.mutual(flows, r, s)
                )

    cdef inline double change_in(
        self, const double* layer, Py_ssize_t r, Py_ssize_t s
    ) noexcept nogil:
        """The same from the rows, for any layer."""
        cdef const double* first = layer + r * self.width
        cdef const double* second = layer + s * self.width
        return self.mutual(first, r, s) + dot_of_differences(
            first, second, &self.apart[s, 0], &self.apart[r, 0], self.width
        )

    cdef inline double mutual(self, const double* flows, Py_ssize_t r, Py_ssize_t s) noexcept nogil:
        """The correction for moving each of the two as if the other stayed. `flows` is r's row."""
        if self.directions == 1:
            return 2 * flows[s] * self.apart[r, s]
        return (flows[s] + flows[self.n + s]) * (self.apart[r, s] + self.apart[r, self.n + s])

    cdef void swap(self, Py_ssize_t r, Py_ssize_t s, Meter meter) noexcept nogil:
        cdef Py_ssize_t i, side, n = self.n, width = self.width
        cdef double* apart = &self.apart[0, 0]
        cdef double* row
        if self.is_tabulated:
            self._update_table(r, s)
            meter.note_work(self.n_layers * n * width // 16)
        meter.note_work(n)
        for i in range(width):
            apart[r * width + i], apart[s * width + i] = apart[s * width + i], apart[r * width + i]
        for side in range(self.directions):
            for i in range(n):
                row = apart + i * width + side * n
                row[r], row[s] = row[s], row[r]
        self.places[r], self.places[s] = self.places[s], self.places[r]
        self.occupants[self.places[r]], self.occupants[self.places[s]] = <int32_t>r, <int32_t>s

    cdef void _update_table(self, Py_ssize_t r, Py_ssize_t s) noexcept nogil:
        """Each direction adds a matrix of rank one, and then two columns change places."""
        cdef Py_ssize_t i, j, k, side, n = self.n
        cdef double* shift = &self.shift[0]
        cdef double* row
        cdef double flow
        for j in range(self.directions * n):
            shift[j] = self.apart[s, j] - self.apart[r, j]
        for k in range(self.n_layers):
            for i in range(n):
                row = &self.table[k, i, 0]
                for side in range(self.directions):
                    flow = self.layers[k, r, side * n + i] - self.layers[k, s, side * n + i]
                    if flow != 0:
                        for j in range(n):
                            row[j] += flow * shift[side * n + j]
                row[r], row[s] = row[s], row[r]


cdef inline double dot(const double* a, const double* b, Py_ssize_t length) noexcept nogil:
    """The length is a multiple of 4, as many as the partial sums that the compiler vectorises."""
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t i, lane
    for i in range(0, length, 4):
        for lane in range(4):
            sums[lane] += a[i + lane] * b[i + lane]
    return (sums[0] + sums[2]) + (sums[1] + sums[3])


cdef inline double dot_of_differences(
    const double* a, const double* b, const double* c, const double* d, Py_ssize_t length
) noexcept nogil:
    """The `dot` of a - b and c - d."""
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t i, lane
    for i in range(0, length, 4):
        for lane in range(4):
            sums[lane] += (a[i + lane] - b[i + lane]) * (c[i + lane] - d[i + lane])
    return (sums[0] + sums[2]) + (sums[1] + sums[3])
