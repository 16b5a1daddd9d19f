"""The price that annealing pays for breaking constraints."""

cdef double HUGE = 1e100  # stands for anything larger, so that sums and differences stay finite
cdef double LEAST_LEVEL = 1e-4, MOST_LEVEL = 1e4
cdef double MOST_RISE = 1e4  # of the price during one stay outside the feasible region


@cython.final
cdef class Penalty:
    """A price for each unit of excess, which keeps the search feasible about half of the time.

    Crossing infeasible solutions is how a search gets along a tight capacity, or from one solution
    of an equality to the next. The price rises while the search is outside, most for the
    constraints that it breaks. If that does not bring it back it is stuck, and the price drops.

    units: what a usual move changes each constraint by.
    level: the first price of a unit, in usual changes of the cost.
    rate: by how much the price changes in one call of `adapt`.
    """

    cdef readonly double level
    cdef double rate
    cdef double rise         # the level's growth since the search was feasible
    cdef bint has_mattered   # since the last call of `adapt`
    cdef int count
    cdef const double[::1] units
    cdef double[::1] weights

    def __cinit__(self, units, double level, double rate):
        self.units, self.count, self.weights = units, len(units), np.ones(len(units))
        self.level, self.rate, self.rise = level, rate, 1

    cdef inline double of(self, const double* constraints) noexcept nogil:
        cdef double total = 0
        cdef int j
        for j in range(self.count):
            if constraints[j] > 0:
                total += self.weights[j] * self.in_units(constraints, j)
        self.has_mattered |= total > 0
        return self.level * self.rise * total

    cdef inline double in_units(self, const double* constraints, int j) noexcept nogil:
        return min(max(constraints[j], 0.0) / self.units[j], HUGE)

    cdef void adapt(self, const double* constraints) noexcept nogil:
        """Given the constraints of the current solution."""
        cdef bint is_feasible = True
        cdef int j
        for j in range(self.count):
            if constraints[j] > 0:
                is_feasible = False
                self.weights[j] = min(self.weights[j] * (1 + self.rate / 2), MOST_RISE)
            else:
                self.weights[j] += (1 - self.weights[j]) * self.rate / 2
        if is_feasible:
            self.level *= self.rise / (1 + self.rate * self.has_mattered)
            self.level, self.rise = min(max(self.level, LEAST_LEVEL), MOST_LEVEL), 1
        elif self.rise < MOST_RISE:
            self.rise *= 1 + self.rate
        else:
            self.rise = 1
            for j in range(self.count):
                self.weights[j] = 1
        self.has_mattered = False
