"""Simulated annealing that chooses among a block of moves at each step."""

cdef double FAR_SHARE = 0.15  # of the blocks that lie anywhere, and not around the job
cdef double MARGIN = 10       # temperatures: a move that costs more is neither made nor offered


@cython.final
cdef class Annealing(Moves):
    """Takes each job in turn, and draws its next place by the Boltzmann weights of a block.

    A block of moves takes about as long to evaluate as one, so this heat-bath rule tries many
    times as many as `WeightedSearch.anneal`, which draws one at a time.
    """

    cdef double cost, least  # of the current order, and of the saved one
    cdef int kept            # jobs at the head of the order, which do not move

    def run(self, start, weights, *, int kept, int64_t steps, double hot, double cooling):
        """Anneal a weighted sum from temperature `hot` to `cooling` times that.

        The front is offered the start, and each neighbour that costs little more than the current
        order. The first `kept` jobs stay where they are. The best order is left saved.
        """
        cdef double weight, factor = elementary.pow(cooling, 1.0 / max(steps, 1))
        cdef int position = kept + random_below(&self.rng, self.shop.n - kept)
        self.kept = kept
        self.evaluate(start)
        self.start_from(start)
        self.cost = 0
        for k in range(self.n_obj):
            weight = weights[k]
            self.state.weights[self.shop.objectives[k]] = weight
            self.cost += weight * self.point[k]
        self.least = self.cost
        with nogil:
            while steps > 0 and not self.meter.must_stop():
                self.take_step(position, hot)
                position = position + 1 if position + 1 < self.shop.n else kept
                steps, hot = steps - 1, hot * factor

    cdef int take_step(self, int position, double temperature) except -1 nogil:
        cdef int kind = SWAP if random_below(&self.rng, 2) else INSERT
        cdef int n = self.shop.n
        cdef int count = min(BLOCK, n - self.kept, self.meter.allowance - self.meter.evaluations)
        cdef int centre = position, first, lane
        cdef uint32_t lanes
        if random_unit(&self.rng) < FAR_SHARE:
            centre = self.kept + random_below(&self.rng, n - self.kept)
        first = max(min(centre - count // 2, n - count), self.kept)
        self.meter.evaluations += count
        lanes = self.evaluate_block(kind, position, first, count, self.cost + MARGIN * temperature)
        if first <= position < first + count:
            lanes &= ~(<uint32_t>1 << (position - first))
        if lanes == 0:
            return 0
        self.offer_lanes(Move(kind, position, first), lanes)
        lane = self.draw_lane(lanes, temperature)
        if lane != NO_MOVE:
            self.make(Move(kind, position, first + lane))
            self.read_lane(lane, self.point)
            self.cost = self.state.costs[lane]
            if self.cost < self.least:
                self.least = self.cost
                self.save()
        return 0

    cdef int offer_lanes(self, Move first, uint32_t lanes) except -1 nogil:
        cdef int lane, k
        cdef bint improves
        while lanes:
            lane, lanes, improves = lowest_bit(lanes), lanes & (lanes - 1), False
            self.read_lane(lane, self.batch)
            for k in range(self.n_obj):
                improves |= self.batch[k] < self.point[k]
            if improves and not self.front.covers(self.batch):
                self.selected = Move(first.kind, first.position, first.place + lane)
                self.offer_selected()
        return 0

    cdef int draw_lane(self, uint32_t lanes, double temperature) noexcept nogil:
        """The lane of least cost after Gumbel noise, or NO_MOVE if the current order has less."""
        cdef double cost, least = self.cost + temperature * random_gumbel(&self.rng)
        cdef int lane, chosen = NO_MOVE
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            cost = self.state.costs[lane] + temperature * random_gumbel(&self.rng)
            if cost <= least:
                chosen, least = lane, cost
        return chosen


cdef enum:
    QUANTILES = 1024

# The least of some costs, each with this noise times the temperature, has Boltzmann's distribution.
cdef double GUMBEL_QUANTILES[QUANTILES]
GUMBEL_QUANTILES[:] = [
    elementary.log(-elementary.log((rank + 0.5) / QUANTILES)) for rank in range(QUANTILES)
]


cdef inline double random_gumbel(uint64_t* rng) noexcept nogil:
    return GUMBEL_QUANTILES[random_below(rng, QUANTILES)]
