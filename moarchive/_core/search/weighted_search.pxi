"""Descent, iterated local search, tabu search and annealing, for a weighted sum of any table."""

cdef enum:
    QUANTILE_BITS = 12

# Quantiles of the exponential distribution, which spare annealing a logarithm for each move.
cdef double EXPONENTIAL_QUANTILES[1 << QUANTILE_BITS]
EXPONENTIAL_QUANTILES[:] = [
    -elementary.log((rank + 0.5) / (1 << QUANTILE_BITS)) for rank in range(1 << QUANTILE_BITS)
]


cdef inline double random_exponential(uint64_t* rng) noexcept nogil:
    return EXPONENTIAL_QUANTILES[random_bits(rng) >> (64 - QUANTILE_BITS)]


cdef class WeightedSearch:
    """Minimises a weighted sum of the table's objectives, and leaves its best solution saved."""

    def __cinit__(self, MoveTable table not None, weights):
        cdef int k
        if len(weights) != table.n_obj:
            raise ValueError(f"weights must have {table.n_obj} entries, not {len(weights)}")
        self.table, table.weighted = table, True
        self.weights = <double*>table.allocate(table.n_obj, sizeof(double))
        for k in range(table.n_obj):
            self.weights[k] = weights[k]
        table.cost_weights = self.weights
        if table.n_elements:
            table.tabu_until = <int64_t*>table.allocate(table.n_elements, sizeof(int64_t))

    def iterated_local_search(self, int64_t kicks, int neighbourhoods):
        """Descend, and then perturb the best solution and descend again, `kicks` times.

        The front is offered where each descent ends, even the first if the budget is spent.
        """
        cdef double least
        with nogil:
            least = self.descend(neighbourhoods)
            self.table.offer_current()
            self.table.save()
            self.iterate(least, kicks, neighbourhoods)

    def tabu_search(self, int64_t max_idle_steps):
        """Make the best move that is not tabu, until so many steps in a row bring no new best.

        The front is offered each solution on the way.
        """
        if not self.table.n_elements:
            raise ValueError("this table has no elements that tabu search could forbid")
        with nogil:
            self.tabu(max_idle_steps)

    def simulated_annealing(self, int64_t steps, double hot, double cold):
        """Draw `steps` random moves, while the temperature falls from `hot` to `cold`.

        A move that raises the cost by d is made with probability exp(-d / temperature). The front
        is offered the start, even if the budget is spent, and each move that is drawn.
        """
        if not 0 <= cold <= hot < INFINITY:
            raise ValueError(f"the temperature cannot fall from {hot} to {cold}")
        with nogil:
            self.anneal(steps, hot, cold)

    cdef double descend(self, int neighbourhoods) except? -1 nogil:
        cdef int neighbourhood = 1
        cdef bint improved, goes_on
        cdef double cost, bar
        self.table.begin(1, False)
        cost = self.cost(self.table.point)
        bar = cost - self.table.rounding * fabs(cost)
        while True:
            improved, goes_on = False, True
            while goes_on and self._select_best(bar, self.table.lookahead):
                goes_on = self.table.apply()
                cost = self.cost(self.table.point)
                if not cost < bar:  # the gain was a rounding error
                    break
                improved, bar = True, cost - self.table.rounding * fabs(cost)
            neighbourhood = 1 if improved else neighbourhood + 1
            if neighbourhood > neighbourhoods or self.table.meter.must_stop():
                return cost
            self.table.begin(neighbourhood, False)

    cdef int iterate(self, double least, int64_t kicks, int neighbourhoods) except -1 nogil:
        cdef double cost
        while kicks > 0 and not self.table.meter.budget_spent():
            kicks -= 1
            self.table.restore()
            if self.table.meter.stopped:
                break
            self.table.perturb()
            cost = self.descend(neighbourhoods)
            self.table.offer_current()
            if cost <= least:
                least = cost
                self.table.save()
        return 0

    cdef int tabu(self, int64_t max_idle_steps) except -1 nogil:
        cdef int64_t end = 2 * max_idle_steps  # the time allowed for finding a finite cost
        cdef double cost, least = INFINITY
        cdef Tenure tenure
        cdef int side, steps
        if self.table.meter.stopped:
            return 0
        self.table.step = 0
        memset(self.table.tabu_until, 0, self.table.n_elements * sizeof(int64_t))
        while True:
            self.table.begin(1, False)
            cost = self.cost(self.table.point)
            if cost < least:
                if least - cost > self.table.rounding * fabs(cost):
                    end = self.table.step + max_idle_steps
                least = cost
                self.table.save()
            self.table.offer_current()
            if self.table.step >= end or self.table.meter.must_stop():
                return least < INFINITY
            if self._select_best(INFINITY, INT64_MAX):
                self.table.apply()
                for side in range(2):
                    tenure = self.table.tenures[side]
                    steps = random_below(&self.table.rng, tenure.most - tenure.least + 1)
                    steps += tenure.least
                    self.table.tabu_until[self.table.moved[side]] = self.table.step + 1 + steps
            self.table.step += 1

    cdef double anneal(self, int64_t steps, double hot, double cold) except? -1 nogil:
        cdef double cost, least, temperature = hot, cooling = 1
        cdef const double* point
        cdef int row, n_obj = self.table.n_obj
        if cold < hot:
            cooling = elementary.pow(cold / hot, 1.0 / max(steps, 1))
        self.table.begin(1, True)
        cost = least = self.cost(self.table.point)
        self.table.offer_current()
        self.table.save()
        while steps > 0 and not self.table.meter.must_stop():
            steps, temperature = steps - 1, temperature * cooling
            self.table.cost_limit = cost + temperature * random_exponential(&self.table.rng)
            row = self.table.draw()
            if row == NO_MOVE:
                break
            point = self.table.batch + <Py_ssize_t>row * n_obj
            cost = self.cost(point)
            if self.table.offers_drawn and improves_any(point, self.table.point, n_obj):
                if not self.table.front.covers(point):
                    self.table.offer_selected()
            if cost <= self.table.cost_limit:
                self.table.apply()
            cost = self.cost(self.table.point)
            if cost < least:
                least = cost
                self.table.save()
        self.table.cost_limit = INFINITY
        return least

    cdef int _select_best(self, double bar, int64_t lookahead) except -1 nogil:
        """Select the best feasible move that costs less than the bar. Returns 0 if there is none.

        It looks no further once it has such a move, and has seen `lookahead` moves.
        """
        cdef bint found = False
        cdef double cost
        cdef int row, count
        while (lookahead > 0 or not found) and not self.table.meter.must_stop():
            count = within_allowance(self.table.meter, self.table.next_batch())
            if count == 0:
                break
            self.table.meter.evaluations += count
            lookahead -= count
            while True:
                cost = bar
                row = self._cheapest(count, &cost)
                if row == NO_MOVE:
                    break
                if self.table.select(row):
                    found, bar = True, cost
                    break
                if self.table.meter.must_stop():
                    break
                self.table.batch[<Py_ssize_t>row * self.table.n_obj] = NAN  # never the cheapest
        return found

    cdef int _cheapest(self, int count, double* least) noexcept nogil:
        """The row of the batch that costs least, if that is below `least`, which it then lowers."""
        cdef const double* points = self.table.batch
        cdef int row, cheapest = NO_MOVE, n_obj = self.table.n_obj
        cdef double cost, first, second, bar = least[0]
        if n_obj == 2 and self.reference == NULL:  # the usual case has a tighter loop
            first, second, row = self.weights[0], self.weights[1], 0
            while row < count:
                while row < count and not first * points[0] + second * points[1] < bar:
                    row, points = row + 1, points + 2
                if row < count:
                    cheapest, bar = row, first * points[0] + second * points[1]
                    row, points = row + 1, points + 2
        else:
            for row in range(count):
                cost = self.cost(points + <Py_ssize_t>row * n_obj)
                if cost < bar:
                    cheapest, bar = row, cost
        least[0] = bar
        return cheapest
