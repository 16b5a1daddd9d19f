"""Random moves for simulated annealing, through feasible and infeasible solutions."""

cdef enum:
    MOVES_BETWEEN_PRICES = 8

cdef double GOAL_PENALTY = 5  # what exceeding the goal costs, as a multiple of the weight
cdef double ROUNDING = 1e-13  # a change that is a smaller share of the value is none


cdef class AnnealingTable(FunctionTable):
    """Its one objective is the cost: a weighted sum with the penalties. It offers every move.

    A draw evaluates `block_size` moves and gives the best. Others that improve on the current
    solution are tried again from the next, since most of them still will.

    goal: objectives that it costs extra to exceed, or None.
    changes: its rows get how much the first moves change each value.
    """

    cdef MoveMix mix
    cdef Penalty penalty
    cdef const double[::1] weights, origin, goal
    cdef double[:, ::1] changes
    cdef readonly int n_changes
    cdef int block_size, chosen, n_carried, until_pricing
    cdef double* costs  # of the block's moves

    def __init__(
        self, Moves moves not None, Calls calls not None, Front front not None,
        Meter meter not None, *, MoveMix mix not None, Penalty penalty not None, weights, origin,
        goal, int block_size, changes,
    ):
        self.connect(moves, calls, front, meter, 1, block_size)
        self.mix, self.penalty, self.changes, self.block_size = mix, penalty, changes, block_size
        self.weights, self.origin, self.goal = weights, origin, goal
        if (
            mix.count != moves.n_generators
            or self.changes.shape[1] != self.n_values
            or penalty.count != self.n_values - self.n_objectives
            or any([len(each) != self.n_objectives for each in (weights, origin)])
            or (goal is not None and len(goal) != self.n_objectives)
        ):
            raise ValueError("the settings do not fit this problem")
        self.costs = <double*>self.allocate(block_size, sizeof(double))
        self.offers_drawn = False

    cdef inline double cost_of(self, const double* values) noexcept nogil:
        cdef double total = 0
        cdef int k
        for k in range(self.n_objectives):
            total += self.weights[k] * (values[k] - self.origin[k])
        if self.goal is not None:
            for k in range(self.n_objectives):
                total += GOAL_PENALTY * self.weights[k] * max(values[k] - self.goal[k], 0.0)
        total = max(total, -HUGE) if total < HUGE else HUGE
        return total + self.penalty.of(values + self.n_objectives)

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        self.point[0] = self.cost_of(self.own_values)
        return 0

    cdef int draw(self) except -1 nogil:
        cdef int row
        if self.penalty.count:
            self._revise_prices()
        self.evaluate_block(self._draw_block(), True)
        if not self.n_evaluated:
            return NO_MOVE
        self.chosen = 0
        for row in range(self.n_evaluated):
            self._weigh(row)
        self.batch[0] = self.costs[self.chosen]
        return 0

    cdef int apply(self) except -1 nogil:
        cdef int row
        self.moves.apply(self.block + self.chosen)
        memcpy(self.own_values, self.values_of(self.chosen), self.n_values * sizeof(double))
        for row in range(self.n_evaluated):
            if self.costs[row] < self.point[0] and 2 * self.n_carried < self.block_size:
                if row != self.chosen and self.moves.allows(self.block + row):
                    self.block[self.n_carried] = self.block[row]
                    self.n_carried += 1
        self.point[0] = self.batch[0]
        return 0

    cdef int save(self) except -1 nogil:
        """The front has the best solution for the weights, so nothing needs saving."""
        return 0

    cdef inline int _draw_block(self) noexcept nogil:
        cdef Move* move
        cdef int row, first = self.n_carried
        self.n_carried = 0
        for row in range(first, self.block_size):
            move = self.block + row
            if self.n_changes + row >= self.changes.shape[0]:
                move.generator = self.mix.choose(&self.rng)
                if self.moves.draw(move):
                    continue
            if not self.moves.draw_any(move):
                return row
        return self.block_size

    cdef inline void _weigh(self, int row) noexcept nogil:
        """Learn from a move, and choose it if it is the best so far.

        Among moves that do not improve, the first to be accepted is as good as any.
        """
        cdef const double* values = self.values_of(row)
        cdef double change, cost = self.cost_of(values)
        cdef int k
        self.costs[row] = cost
        if cost <= self.cost_limit:
            self.mix.credit(self.block + row, fabs(cost - self.point[0]))
            if self.costs[self.chosen] > self.cost_limit:
                self.chosen = row
            elif cost < min(self.point[0], self.costs[self.chosen]):
                self.chosen = row
        if self.n_changes < self.changes.shape[0]:
            for k in range(self.n_values):
                change = fabs(values[k] - self.own_values[k])
                if change <= ROUNDING * fabs(values[k]):
                    change = 0
                self.changes[self.n_changes, k] = change
            self.n_changes += 1

    cdef inline void _revise_prices(self) noexcept nogil:
        cdef double allowed_rise
        self.until_pricing -= self.block_size
        if self.until_pricing <= 0:
            self.until_pricing, allowed_rise = MOVES_BETWEEN_PRICES, self.cost_limit - self.point[0]
            self.penalty.adapt(self.own_values + self.n_objectives)
            self.point[0] = self.cost_of(self.own_values)
            self.cost_limit = self.point[0] + allowed_rise
