"""A problem's moves as every local search sees them. kernels.pxd describes each method."""

cdef enum:
    CACHE_LINE = 64  # bytes on each side of a buffer, so that no two threads write to one line


cdef class MoveTable:
    """The current solution and its moves, for one task on one thread.

    A search sees only the objectives that each move would lead to, a batch at a time. A solution
    is built only when the front would take those objectives.
    """

    cdef int prepare(
        self, Front front, Meter meter, uint64_t seed, dtype, Py_ssize_t width, int n_obj,
        Py_ssize_t batch_size,
    ) except -1:
        self.front, self.meter, self.rng, self.buffers = front, meter, seed, []
        self.dtype, self.n_obj = np.dtype(dtype), n_obj
        self.row_bytes = width * self.dtype.itemsize
        if front is not None and front.row_bytes != self.row_bytes:
            raise ValueError("the front holds another problem's solutions")
        self.point = <double*>self.allocate(n_obj, sizeof(double))
        self.batch = <double*>self.allocate(batch_size * n_obj, sizeof(double))
        self.saved = self.allocate(1, self.row_bytes)
        self.built = self.allocate(1, self.row_bytes)
        if front is not None:
            self.measured = <double*>self.allocate(front.tree.n_obj, sizeof(double))
        self.rounding, self.lookahead, self.kick_size = 1e-12, 1, 3
        self.offers_drawn, self.cost_limit = True, INFINITY
        return 0

    cdef void* allocate(self, Py_ssize_t count, Py_ssize_t item_size) except NULL:
        cdef bytearray buffer = bytearray(count * item_size + 2 * CACHE_LINE)
        self.buffers.append(buffer)
        return <char*>buffer + CACHE_LINE

    def evaluate(self, solution):
        """Count one evaluation, and offer the front this solution even if the budget is spent."""
        cdef const unsigned char[::1] row = row_of(self, solution)
        with nogil:
            self.meter.count_one()
            self.offer(&row[0])

    def start_from(self, solution):
        """Make this the current solution and the saved one."""
        cdef const unsigned char[::1] row = row_of(self, solution)
        with nogil:
            memcpy(self.saved, &row[0], self.row_bytes)
            self.restore()

    def kick(self):
        """Perturb the current solution, and save the result."""
        with nogil:
            self.perturb()
            self.save()

    def saved_solution(self):
        """A copy of the saved solution."""
        return np.frombuffer((<char*>self.saved)[:self.row_bytes], self.dtype).copy()

    cdef int draw(self) except -1 nogil:
        cdef int row, count
        self.begin(1, True)
        while True:
            count = 0 if self.meter.must_stop() else self.next_batch()
            if count == 0:
                return NO_MOVE
            for row in range(count):
                if self.meter.count_one():
                    return NO_MOVE
                if self.select(row):
                    return row

    cdef int perturb(self) except -1 nogil:
        cdef int _
        for _ in range(self.kick_size):
            if self.draw() != NO_MOVE:
                self.apply()
        return 0

    cdef int save(self) except -1 nogil:
        memcpy(self.saved, self.current, self.row_bytes)
        return 0

    cdef int restore(self) except -1 nogil:
        return self.load(self.saved, NULL)

    cdef int offer(self, const void* solution) except -1 nogil:
        if solution != self.built:
            memcpy(self.built, solution, self.row_bytes)
        self.measure(self.built, self.measured)
        if self.front.covers(self.measured):
            return 0
        self.front.insert(self.measured, self.built)
        return 1

    cdef int offer_current(self) except -1 nogil:
        return self.offer(self.current)

    cdef int offer_selected(self) except -1 nogil:
        self.build(self.built)
        return self.offer(self.built)

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        raise NotImplementedError

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        raise NotImplementedError

    cdef int next_batch(self) except -1 nogil:
        raise NotImplementedError

    cdef int select(self, int row) except -1 nogil:
        raise NotImplementedError

    cdef int apply(self) except -1 nogil:
        raise NotImplementedError

    cdef int build(self, void* solution) except -1 nogil:
        raise NotImplementedError

    cdef int measure(self, void* solution, double* point) except -1 nogil:
        raise NotImplementedError


cdef row_of(MoveTable table, solution):
    """The bytes of one solution."""
    row = np.ascontiguousarray(solution, table.dtype)
    if row.ndim != 1 or row.nbytes != table.row_bytes:
        raise ValueError(f"an array of shape {row.shape} is not a solution of this problem")
    return row.view(np.uint8)


cdef inline int within_allowance(Meter meter, int count) noexcept nogil:
    """How many moves of a batch the task may still evaluate."""
    return <int>min(count, meter.allowance - meter.evaluations)
