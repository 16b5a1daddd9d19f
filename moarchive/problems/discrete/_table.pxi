"""What the two move tables share: evaluating a block of the current solution's moves."""

cdef enum:
    MOST_CALLS_UNTIMED = 64

cdef double SECONDS_BETWEEN_CHECKS = 1e-3


cdef class FunctionTable(MoveTable):
    """Every value comes from one call of the function, so nothing is ever measured again."""

    cdef Moves moves
    cdef Calls calls
    cdef int n_objectives, n_values
    cdef double* own_values   # of the current solution
    cdef Move* block          # the moves to be evaluated
    cdef char* rows           # their solutions, which the function may overwrite
    cdef double* values       # and what it gives for them
    cdef int n_evaluated
    cdef int calls_between_checks, calls_until_check
    cdef double last_check

    cdef int connect(
        self, Moves moves, Calls calls, Front front, Meter meter, int n_obj, int block_size
    ) except -1:
        """A subclass calls this first. Its own points have `n_obj` entries."""
        self.prepare(front, meter, random_bits(&moves.rng), moves.dtype, moves.n, n_obj, 1)
        self.moves, self.calls, self.current = moves, calls, moves.current
        self.n_objectives, self.n_values = front.tree.n_obj, calls.n_values
        if calls.row_bytes != self.row_bytes or self.n_values < self.n_objectives:
            raise ValueError("the function does not fit these moves and this front")
        if not 1 <= block_size <= calls.largest_block:
            raise ValueError(f"the function cannot take {block_size} rows at once")
        self.own_values = <double*>self.allocate(self.n_values, sizeof(double))
        self.block = <Move*>self.allocate(block_size, sizeof(Move))
        self.rows = <char*>self.allocate(block_size, self.row_bytes)
        self.values = <double*>self.allocate(block_size, self.n_values * sizeof(double))
        self.calls_between_checks, self.last_check = 1, mo_seconds()
        return 0

    cdef inline double* values_of(self, int row) noexcept nogil:
        return self.values + <Py_ssize_t>row * self.n_values

    cdef inline bint is_feasible(self, const double* values) noexcept nogil:
        cdef int k
        for k in range(self.n_objectives, self.n_values):
            if values[k] > 0:
                return False
        return True

    cdef inline void write(self, const Move* move, void* row) noexcept nogil:
        """The solution that a move leads to, or with NULL the current one."""
        memcpy(row, self.current, self.row_bytes)
        if move != NULL:
            self.moves.make(move, row)

    cdef int go_to(self, const void* solution, const double* point) except -1 nogil:
        """A solution with a `point` is feasible. Returns 0 if the budget allows no evaluation."""
        self.moves.load(solution)
        if point != NULL:
            memset(self.own_values, 0, self.n_values * sizeof(double))
            memcpy(self.own_values, point, self.n_objectives * sizeof(double))
            return 1
        if self.meter.evaluations >= self.meter.allowance:
            return 0
        self.write(NULL, self.rows)
        if not self.calls.evaluate(self.rows, 1, self.own_values, self.meter):
            self._refuse(NULL, self.own_values)
        return 1

    cdef int evaluate_block(self, int count, bint offers) except -1 nogil:
        """Evaluate the block's moves, or the first `n_evaluated` if the budget ends among them.

        The front is offered them if `offers` says so, and otherwise only if the task must end.
        """
        cdef int row, done
        for row in range(count):
            self.write(self.block + row, self.rows + row * self.row_bytes)
        self.n_evaluated = 0
        try:
            while self.n_evaluated < count and not self.meter.must_stop():
                row = self.n_evaluated
                done = self.calls.evaluate(
                    self.rows + row * self.row_bytes, count - row, self.values_of(row), self.meter
                )
                if not done:
                    self._refuse(self.block + row, self.values_of(row))
                self.n_evaluated += done
            self._pace_checks()
        finally:  # an error or Ctrl-C loses no evaluation
            if offers or self.n_evaluated < count or self.meter.must_stop():
                for row in range(self.n_evaluated):
                    self.offer_values(self.block + row, self.values_of(row))
        return 0

    cdef inline int offer_values(self, const Move* move, const double* values) except -1 nogil:
        if not self.is_feasible(values) or self.front.covers(values):
            return 0
        self.write(move, self.built)
        memcpy(self.measured, values, self.n_objectives * sizeof(double))
        self.front.insert(self.measured, self.built)
        return 1

    cdef int offer_current(self) except -1 nogil:
        return self.offer_values(NULL, self.own_values)

    cdef inline void _pace_checks(self) noexcept nogil:
        """Have the meter look at the clock often enough, however long a call takes."""
        cdef double time
        self.calls_until_check -= 1
        if self.calls_until_check > 0:
            return
        time = mo_seconds()
        if time - self.last_check > SECONDS_BETWEEN_CHECKS:
            self.calls_between_checks = 1
        else:
            self.calls_between_checks = min(2 * self.calls_between_checks, MOST_CALLS_UNTIMED)
        self.calls_until_check, self.last_check = self.calls_between_checks, time
        self.meter.note_work(SLOW_WORK)

    cdef int _refuse(self, const Move* move, const double* values) except -1 with gil:
        self.write(move, self.built)
        row = np.frombuffer((<char*>self.built)[:self.row_bytes], self.dtype)
        given = np.array([values[k] for k in range(self.n_values)])
        (<CompiledCalls?>self.calls).refuse(row, given)
        return 0

    def start_at(self, solution, const double[::1] point=None):
        """Make this the current solution and the saved one. With no `point` it is evaluated.

        Returns False if the budget does not allow that.
        """
        cdef const uint8_t[::1] row = np.ascontiguousarray(solution, self.dtype).view(np.uint8)
        cdef const double* known = NULL
        cdef bint has_started
        if <size_t>row.shape[0] != self.row_bytes:
            raise ValueError("the solution does not fit this problem")
        if point is not None:
            if point.shape[0] != self.n_objectives:
                raise ValueError("the point does not fit this problem")
            known = &point[0]
        with nogil:
            has_started = self.go_to(&row[0], known)
            self.save()
        return has_started

    def current_values(self):
        return np.array([self.own_values[k] for k in range(self.n_values)])
