"""Passes over all the feasible moves, for exploring and descent."""

cdef enum:
    FIRST_BLOCK = 2


@cython.final
cdef class PassTable(FunctionTable):
    """Every pass is in an order of its own, so one that is cut short is a fair sample.

    The search gets one move at a time. A vectorised function evaluates them ahead, in blocks that
    double, so that little is wasted if the search leaves the pass early.
    """

    cdef int64_t n_numbers, numbers_left, number, stride
    cdef int block_size, next_row
    cdef Move selected
    cdef double* selected_values
    cdef double* saved_values

    def __cinit__(self, Moves moves not None, Calls calls not None, Front front not None,
                  Meter meter not None):
        self.connect(moves, calls, front, meter, front.tree.n_obj, calls.largest_block)
        self.point = self.own_values
        self.selected_values = <double*>self.allocate(self.n_values, sizeof(double))
        self.saved_values = <double*>self.allocate(self.n_values, sizeof(double))
        self.rounding = 0

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        return self.go_to(solution, point)

    cdef int save(self) except -1 nogil:
        memcpy(self.saved_values, self.own_values, self.n_values * sizeof(double))
        return MoveTable.save(self)

    cdef int restore(self) except -1 nogil:
        return self.go_to(self.saved, self.saved_values)

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        self.n_numbers = self.numbers_left = self.moves.count()
        self.rng ^= hash_of(<char*>self.current, self.row_bytes)  # `explore` has no seed
        self.number = random_bits(&self.rng) % <uint64_t>self.n_numbers
        self.stride = random_bits(&self.rng) % <uint64_t>self.n_numbers
        while common_divisor(self.stride, self.n_numbers) != 1:
            self.stride += 1
        self.block_size = min(FIRST_BLOCK, self.calls.largest_block)
        self.next_row = self.n_evaluated = 0
        return 0

    cdef int next_batch(self) except -1 nogil:
        if not self._next_move():
            return 0
        self.meter.evaluations -= 1  # or the search would count it a second time
        return 1

    cdef int draw(self) except -1 nogil:
        self.begin(1, True)
        while self._next_move():
            if self.select(0):
                return 0
        return NO_MOVE

    cdef int select(self, int row) except -1 nogil:
        cdef const double* values = self.values_of(self.next_row - 1)
        if not self.is_feasible(values):
            return 0
        self.selected = self.block[self.next_row - 1]
        memcpy(self.selected_values, values, self.n_values * sizeof(double))
        return 1

    cdef int apply(self) except -1 nogil:
        self.moves.apply(&self.selected)
        memcpy(self.own_values, self.selected_values, self.n_values * sizeof(double))
        return 0

    cdef int offer_selected(self) except -1 nogil:
        return self.offer_values(&self.selected, self.selected_values)

    cdef int _next_move(self) except -1 nogil:
        """Point `batch` at the next move's objectives. Returns 0 at the end of the pass."""
        if self.next_row == self.n_evaluated:
            self.next_row = 0
            self.evaluate_block(self._list_block(), self.weighted)
            self.block_size = min(2 * self.block_size, self.calls.largest_block)
            if not self.n_evaluated:
                return 0
        self.batch = self.values_of(self.next_row)
        self.next_row += 1
        return 1

    cdef int _list_block(self) except -1 nogil:
        cdef int count = 0
        while count < self.block_size and self.numbers_left:
            self.numbers_left -= 1
            self.number += self.stride
            if self.number >= self.n_numbers:
                self.number -= self.n_numbers
            count += self.moves.numbered(self.number, self.block + count)
            if self.numbers_left % SLOW_WORK == 0 and self.meter.budget_spent():
                break
        return count


cdef int64_t common_divisor(int64_t a, int64_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a
