"""The linear relaxation of a weighted sum, which gives each capacity a price."""

cdef double LEAST_PIVOT = 1e-11  # sizes are shares of their capacities, to a factor of 2
cdef int PIVOTS_A_CAPACITY = 20


@cython.final
cdef class Relaxation:
    """Maximises the value of items that may be taken in part, by the dual simplex method.

    The ratio test passes over every item that can move to its other bound, so one capacity takes
    one pivot. Any prices that are not negative give a valid bound, so it may stop at any time.
    The columns are the n items and then the k slacks.
    """

    cdef Arena arena
    cdef int n, k
    cdef double* tableau    # (k, n + k)
    cdef double* reduced    # each column's value, less the price of its sizes
    cdef double* amounts    # of each row's basic column
    cdef int* basis
    cdef int8_t* direction  # in which a column can move: 1 from 0, -1 from 1, and 0 if it is basic

    # For the ratio test.
    cdef int* candidates
    cdef double* ratios
    cdef Py_ssize_t* order

    def __cinit__(self, int n, int k):
        self.n, self.k = n, k
        allocate(&self.arena, &self.tableau, <size_t>k * (n + k), sizeof(double))
        allocate(&self.arena, &self.reduced, n + k, sizeof(double))
        allocate(&self.arena, &self.amounts, k, sizeof(double))
        allocate(&self.arena, &self.basis, k, sizeof(int))
        allocate(&self.arena, &self.direction, n + k, sizeof(int8_t))
        allocate(&self.arena, &self.candidates, n + k, sizeof(int))
        allocate(&self.arena, &self.ratios, n + k, sizeof(double))
        allocate(&self.arena, &self.order, n + k, sizeof(Py_ssize_t))

    def __dealloc__(self):
        free_arena(&self.arena)

    cdef int solve(self, FreeItems free, const double* values, Meter meter) except -1 nogil:
        cdef int row, column, _
        self._take_all(free, values)
        for _ in range(PIVOTS_A_CAPACITY * self.k):
            row = self._worst_row()
            column = -1 if row < 0 else self._ratio_test(row)
            if column < 0:
                break
            self._pivot(row, column)
            if meter.budget_spent():
                break
        return 0

    cdef inline double price(self, int row) noexcept nogil:
        return max(-self.reduced[self.n + row], 0.0)

    cdef inline bint takes_whole(self, int item) noexcept nogil:
        return self.direction[item] < 0

    cdef inline double* _row(self, int row) noexcept nogil:
        return self.tableau + <Py_ssize_t>row * (self.n + self.k)

    cdef void _take_all(self, FreeItems free, const double* values) noexcept nogil:
        """The optimum without capacities, where the dual method starts."""
        cdef int i, row
        for i in range(self.n + self.k):
            self.reduced[i] = values[i] if i < self.n else 0
            self.direction[i] = 0 if i >= self.n else -1 if values[i] > 0 else 1
        for row in range(self.k):
            self.basis[row], self.amounts[row] = self.n + row, free.limits[row]
            for i in range(self.n):
                self._row(row)[i] = free.vectors[i, row]
                self.amounts[row] -= free.vectors[i, row] * self.takes_whole(i)
            for i in range(self.k):
                self._row(row)[self.n + i] = i == row

    cdef inline double _violation(self, int row) noexcept nogil:
        """How far the row's basic column is out of its bounds."""
        cdef double amount = self.amounts[row]
        return amount - 1 if amount > 1 and self.basis[row] < self.n else -amount

    cdef int _worst_row(self) noexcept nogil:
        cdef int row, worst = -1
        cdef double most = LEAST_PIVOT
        for row in range(self.k):
            if self._violation(row) > most:
                worst, most = row, self._violation(row)
        return worst

    cdef int _ratio_test(self, int row) except -2 nogil:
        """The column that enters the basis, or -1. Cheaper ones move to their other bounds."""
        cdef const double* entries = self._row(row)
        cdef double sign = -1 if self.amounts[row] < 0 else 1
        cdef int i, turn, count = 0
        for i in range(self.n + self.k):
            if sign * entries[i] * self.direction[i] > LEAST_PIVOT:
                self.candidates[count], self.ratios[count] = i, fabs(self.reduced[i] / entries[i])
                count += 1
        sort_rows(self.ratios, count, 1, 1, self.order)
        for turn in range(count):
            i = self.candidates[self.order[turn]]
            if i >= self.n or fabs(entries[i]) >= self._violation(row):
                return i
            self._move(i, self.direction[i])
            self.direction[i] = -self.direction[i]
        return -1

    cdef inline void _move(self, int column, double step) noexcept nogil:
        cdef int row
        for row in range(self.k):
            self.amounts[row] -= self._row(row)[column] * step

    cdef void _pivot(self, int row, int column) noexcept nogil:
        cdef double* entries = self._row(row)
        cdef double* other
        cdef double pivot = entries[column], factor
        cdef double step = self.direction[column] * self._violation(row) / fabs(pivot)
        cdef int i, j
        self.direction[self.basis[row]] = 1 if self.amounts[row] < 0 else -1
        self._move(column, step)
        self.amounts[row] = self.takes_whole(column) + step
        self.basis[row], self.direction[column] = column, 0
        for i in range(self.n + self.k):
            entries[i] /= pivot
        for j in range(self.k):
            other = self.reduced if j == row else self._row(j)
            factor = other[column]
            for i in range(self.n + self.k):
                other[i] -= factor * entries[i]
