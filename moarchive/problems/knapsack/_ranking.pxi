"""The items in order of reduced cost for one weighted sum, and the bound that goes with it.

With a price for each capacity, the value of any selection is at most

    bound - (the reduced costs of the items in which it differs from the base) - (its slack's price)

where the base is what the linear relaxation takes whole. The last two terms are its *loss*.
"""

cdef int CORE_ITEMS = 24


@cython.final
cdef class FreeItems:
    """What is left to decide. `_reduction.py` makes it, and describes the arguments."""

    cdef Items items
    cdef const int32_t[::1] indices, kinds
    cdef const double[:, ::1] vectors
    cdef const double[::1] limits
    cdef const uint8_t[::1] taken
    cdef bint sums_are_exact
    cdef int n, k, width

    def __cinit__(self, Items items not None, *, indices, kinds, vectors, limits, taken, is_exact):
        self.items, self.indices, self.kinds, self.vectors = items, indices, kinds, vectors
        self.limits, self.taken, self.sums_are_exact = limits, taken.view(np.uint8), is_exact
        self.n, self.k, self.width = len(indices), len(limits), len(limits) + items.n_obj


@cython.final
cdef class Ranking:
    """Solves the relaxation, with each item's value changed by up to the share `noise`.

    bound: no selection has a greater weighted sum of profits, but for rounding.
    greedy: a selection that fits, made from the base.
    greedy_value: its weighted sum.
    """

    cdef readonly double bound, greedy_value
    cdef readonly object greedy
    cdef Arena arena
    cdef FreeItems free
    cdef double rounding  # more than the error of the bound or of a loss
    cdef double* values   # of each free item
    cdef double* costs    # of flipping each: its reduced cost
    cdef double* prices
    cdef uint8_t* base    # as a solution
    cdef double* origin   # the base's loads less their limits, and then its point

    # These go by rank.
    cdef Py_ssize_t* ranked  # the free item
    cdef double* changes     # what flipping it adds to `origin`
    cdef bint* repeats       # whether flipping it does the same as flipping the one before

    def __cinit__(
        self, FreeItems free not None, const double[::1] weights, Meter meter not None, *,
        double noise=0, uint64_t seed=0,
    ):
        if weights.shape[0] != free.items.n_obj:
            raise ValueError(f"weights must have {free.items.n_obj} entries, not {len(weights)}")
        self.free, self.greedy = free, np.array(free.taken, np.bool_)
        cdef uint8_t[::1] greedy = self.greedy.view(np.uint8)
        cdef int64_t[::1] room = np.array(free.items.limits)
        cdef Relaxation relaxation = Relaxation(free.n, free.k)
        with nogil:
            allocate(&self.arena, &self.values, free.n, sizeof(double))
            allocate(&self.arena, &self.costs, free.n, sizeof(double))
            allocate(&self.arena, &self.prices, free.k, sizeof(double))
            allocate(&self.arena, &self.base, free.items.n, sizeof(uint8_t))
            allocate(&self.arena, &self.origin, free.width, sizeof(double))
            allocate(&self.arena, &self.ranked, free.n, sizeof(Py_ssize_t))
            allocate(&self.arena, &self.changes, free.n, free.width * sizeof(double))
            allocate(&self.arena, &self.repeats, free.n, sizeof(bint))
            self._weigh(&weights[0], noise, seed)
            relaxation.solve(free, self.values, meter)
            self._price(relaxation)
            sort_rows(self.costs, free.n, 1, 1, self.ranked)
            self._list_changes()
            self._fill(&greedy[0], &room[0])

    def __dealloc__(self):
        free_arena(&self.arena)

    @property
    def spacing(self):
        """The mean of the least reduced costs. The smaller it is, the more lies near the bound."""
        cdef int rank, count = min(self.free.n, CORE_ITEMS)
        cdef double mean = self.rounding
        for rank in range(count):
            mean += self.cost(rank) / count
        return mean

    cdef inline double cost(self, int rank) noexcept nogil:
        return self.costs[self.ranked[rank]]

    cdef inline int index(self, int rank) noexcept nogil:
        """The item's place in a solution."""
        return self.free.indices[self.ranked[rank]]

    cdef inline const double* change(self, int rank) noexcept nogil:
        return self.changes + <Py_ssize_t>rank * self.free.width

    cdef void _weigh(self, const double* weights, double noise, uint64_t rng) noexcept nogil:
        """Value the free items, and start both totals from the items that are always taken."""
        cdef int i, j, k = self.free.k
        self.free.items.measure(&self.free.taken[0], self.origin + k)
        for j in range(self.free.items.n_obj):
            self.bound -= weights[j] * self.origin[k + j]
        self.greedy_value, self.rounding = self.bound, fabs(self.bound) + DBL_MIN
        for i in range(self.free.n):
            self.values[i] = 0
            for j in range(self.free.items.n_obj):
                self.values[i] -= weights[j] * self.free.vectors[i, k + j]
                self.rounding += fabs(weights[j] * self.free.vectors[i, k + j])
            if noise:
                self.values[i] *= 1 + noise * (2 * random_unit(&rng) - 1)

    cdef void _price(self, Relaxation relaxation) noexcept nogil:
        """A reduced value whose sign does not suit the base costs 0, which understates a loss."""
        cdef double price, reduced
        cdef bint is_taken
        cdef int i, k
        for k in range(self.free.k):
            self.prices[k] = relaxation.price(k)
            self.bound += self.prices[k] * self.free.limits[k]
            self.rounding += self.prices[k] * self.free.limits[k]
        memcpy(self.base, &self.free.taken[0], self.free.items.n)
        for i in range(self.free.n):
            price = 0
            for k in range(self.free.k):
                price += self.prices[k] * self.free.vectors[i, k]
            reduced, is_taken = self.values[i] - price, relaxation.takes_whole(i)
            self.base[self.free.indices[i]] = is_taken
            self.bound += max(reduced, 0.0)
            self.rounding += price
            self.costs[i] = max(reduced if is_taken else -reduced, 0.0)
        self.rounding *= 4 * DBL_EPSILON * (self.free.n + self.free.width)

    cdef void _list_changes(self) noexcept nogil:
        cdef Py_ssize_t item
        cdef int rank, j
        cdef bint is_taken
        self.free.items.measure(self.base, self.origin + self.free.k)
        for j in range(self.free.k):
            self.origin[j] = -self.free.limits[j]
        for rank in range(self.free.n):
            item, is_taken = self.ranked[rank], self.base[self.index(rank)]
            for j in range(self.free.width):
                self.changes[<Py_ssize_t>rank * self.free.width + j] = (
                    (1 - 2 * is_taken) * self.free.vectors[item, j]
                )
            for j in range(self.free.k):
                self.origin[j] += is_taken * self.free.vectors[item, j]
            self.repeats[rank] = (
                rank > 0
                and self.free.kinds[item] == self.free.kinds[self.ranked[rank - 1]]
                and is_taken == self.base[self.index(rank - 1)]
            )

    cdef void _fill(self, uint8_t* chosen, int64_t* room) noexcept nogil:
        """Take what fits: the base from its surest item down, and then the rest."""
        cdef int turn, rank, index, n = self.free.n
        cdef double value
        for turn in range(2 * n):
            rank = n - 1 - turn if turn < n else turn - n
            index, value = self.index(rank), self.values[self.ranked[rank]]
            if self.base[index] == (turn < n) and value >= 0 and self.free.items.take(index, room):
                chosen[index] = True
                self.greedy_value += value
