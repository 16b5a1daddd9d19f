"""Annealing towards any feasible solution."""


@cython.final
cdef class RepairTable(AnnealingTable):
    """It has no more moves once one is feasible. Its weights should be 0.

    The saved solution is the one whose excesses, in their units, add up to least. That is where a
    search should go on, whatever the units. `nearest` is what a result shows.
    """

    cdef readonly double least_in_units
    cdef double least_in_all
    cdef char* nearest_row
    cdef double* nearest_values

    def __init__(self, *arguments, **settings):
        AnnealingTable.__init__(self, *arguments, **settings)
        self.nearest_row = <char*>self.allocate(1, self.row_bytes)
        self.nearest_values = <double*>self.allocate(self.n_values, sizeof(double))
        self.least_in_units = self.least_in_all = NAN

    def nearest(self):
        """The solution whose excesses add up to least, with its values; None before the first."""
        if isnan(self.least_in_all):
            return None
        row = np.frombuffer(self.nearest_row[:self.row_bytes], self.dtype)
        return row, np.array([self.nearest_values[k] for k in range(self.n_values)])

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        self._note(NULL, self.own_values)
        return AnnealingTable.begin(self, neighbourhood, shuffled)

    cdef int draw(self) except -1 nogil:
        cdef int row
        if self.least_in_all == 0:
            return NO_MOVE
        self.n_evaluated = 0
        try:
            return AnnealingTable.draw(self)
        finally:
            for row in range(self.n_evaluated):
                self._note(self.block + row, self.values_of(row))

    cdef void _note(self, const Move* move, const double* values) noexcept nogil:
        cdef double in_all = 0, in_units = 0
        cdef int j
        for j in range(self.penalty.count):
            in_all += max(values[self.n_objectives + j], 0.0)
            in_units += self.penalty.in_units(values + self.n_objectives, j)
        if not in_units >= self.least_in_units:
            self.least_in_units = in_units
            self.write(move, self.saved)
        if not in_all >= self.least_in_all:
            self.least_in_all = in_all
            self.write(move, self.nearest_row)
            memcpy(self.nearest_values, values, self.n_values * sizeof(double))
