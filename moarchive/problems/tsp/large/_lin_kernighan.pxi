"""Lin-Kernighan whose step is a sequential 3-exchange, which includes the moves of Or-opt.

Cities are named as in the literature: a step removes the edges t1 t2, t3 t4 and t5 t6, and adds
t2 t3, t4 t5 and t6 t1. The next step removes that last edge again.
"""

cdef enum:
    MOST_STEPS = 25  # in a chain

# A removed edge counts for a little less than its cost, so that rounding never looks like a gain.
cdef double DISCOUNT = 1 - 1e-12


cdef struct Reversal:
    city_t a, b, c, d


cdef struct Step:
    city_t t2, t3, t4, t5, t6  # a 2-exchange has no t5, and t4 for t6
    double gain                # of the chain so far, before the edge t6 t1 is paid for


cdef class LinKernighan:
    """Improves a tour of at least three cities, or a path within one whose ends stay in place.

    `neighbours` and `neighbour_costs` are as `LegCosts.sort` leaves them. `fixed` has each city's
    partners in fixed edges, filled up with -1. An evaluation is the pricing of one exchange.
    """

    cdef LegCosts costs
    cdef const city_t[:, ::1] neighbours
    cdef const double[:, ::1] neighbour_costs
    cdef const city_t[:, ::1] fixed
    cdef const city_t[::1] cities  # as they were given
    cdef city_t first, last        # the ends of a path, which a fixed edge joins; or NO_CITY
    cdef Meter meter
    cdef Arena arena
    cdef Tour tour

    cdef city_t* queue  # a ring of the cities whose edges are yet to be tried
    cdef uint8_t* is_queued
    cdef int head, n_queued

    cdef Reversal* journal  # what may have to be undone
    cdef Py_ssize_t n_reversals, journal_size
    cdef Step chain[MOST_STEPS]

    def __cinit__(
        self,
        LegCosts costs not None,
        const city_t[:, ::1] neighbours not None,
        const double[:, ::1] neighbour_costs not None,
        const city_t[:, ::1] fixed not None,
        const city_t[::1] cities not None,
        Meter meter not None,
    ):
        cdef int n = neighbours.shape[0], size = cities.shape[0], i
        if size < 3:
            raise ValueError("a tour needs three cities to be improved")
        self.costs, self.neighbours, self.neighbour_costs = costs, neighbours, neighbour_costs
        self.fixed, self.cities, self.meter = fixed, cities, meter
        self.first = self.last = NO_CITY
        if size < n:
            self.first, self.last = cities[0], cities[size - 1]
        with nogil:
            load_tour(&self.tour, &self.arena, &cities[0], size, n)
            allocate(&self.arena, &self.queue, size, sizeof(city_t))
            allocate(&self.arena, &self.is_queued, n, sizeof(uint8_t))
            for i in range(n):
                self.is_queued[i] = False

    def __dealloc__(self):
        free_arena(&self.arena)
        free(self.journal)

    def descend(self, const city_t[::1] sites):
        """Make improving chains from these cities of the tour, and from those that they touch."""
        cdef Py_ssize_t i
        with nogil:
            for i in range(sites.shape[0]):
                self.enqueue(sites[i])
            while self.n_queued and not self.meter.must_stop():
                self.improve_next()
                self.n_reversals = 0

    def solution(self):
        """The cities in their present order, from the same first one."""
        result = np.empty(self.cities.shape[0], np.int32)
        cdef city_t[::1] cities = result
        cdef city_t city = self.cities[0]
        cdef int way = beside(&self.tour, city, FORWARD) != self.last, i
        with nogil:
            for i in range(cities.shape[0]):
                cities[i], city = city, beside(&self.tour, city, way)
        return result

    @cython.final
    cdef inline bint holds(self, city_t city) noexcept nogil:
        return self.tour.nodes[city].segment != OUTSIDE

    @cython.final
    cdef inline bint is_fixed(self, city_t a, city_t b) noexcept nogil:
        if self.fixed[a, 0] == b or self.fixed[a, 1] == b:
            return True
        return (a == self.first and b == self.last) or (a == self.last and b == self.first)

    @cython.final
    cdef inline void enqueue(self, city_t city) noexcept nogil:
        if not self.is_queued[city]:
            self.queue[(self.head + self.n_queued) % self.cities.shape[0]] = city
            self.is_queued[city] = True
            self.n_queued += 1

    @cython.final
    cdef int reverse(self, city_t a, city_t b, city_t c, city_t d) except -1 nogil:
        if self.n_reversals == self.journal_size:
            resize(&self.journal, 2 * self.journal_size + 256, sizeof(Reversal))
            self.journal_size = 2 * self.journal_size + 256
        self.journal[self.n_reversals] = Reversal(a, b, c, d)
        self.n_reversals += 1
        reverse_path(&self.tour, a, b, c, d)
        return 0

    @cython.final
    cdef void undo(self, Py_ssize_t kept) noexcept nogil:
        """Undo all but the first so many reversals of the journal."""
        cdef Reversal done
        while self.n_reversals > kept:
            self.n_reversals -= 1
            done = self.journal[self.n_reversals]
            reverse_path(&self.tour, done.a, done.c, done.b, done.d)

    @cython.final
    cdef double improve_next(self) except -1 nogil:
        """Try to replace either edge of the next city in the queue, and return the gain."""
        cdef city_t t1 = self.queue[self.head]
        self.head = (self.head + 1) % self.cities.shape[0]
        self.n_queued -= 1
        self.is_queued[t1] = False
        cdef city_t before = beside(&self.tour, t1, BACKWARD)
        cdef city_t after = beside(&self.tour, t1, FORWARD)
        return self._try_chain(before, t1) or self._try_chain(after, t1)

    @cython.final
    cdef double _try_chain(self, city_t t1, city_t t2) except -1 nogil:
        """Make the best step again and again until the tour is shorter, or else undo them all."""
        if self.is_fixed(t1, t2):
            return 0
        cdef Py_ssize_t kept = self.n_reversals
        cdef double gain = DISCOUNT * self.costs.cost(t1, t2), closed
        cdef Step* step
        cdef int depth, i
        for depth in range(MOST_STEPS):
            step = &self.chain[depth]
            closed = self._find_step(t1, t2, gain, depth)
            if closed > 0:
                self._make_step(t1, step)
                self.enqueue(t1)
                for i in range(depth + 1):
                    self._enqueue_cities_of(&self.chain[i])
                return closed
            if step.gain == 0 or depth + 1 == MOST_STEPS:
                break
            self._make_step(t1, step)
            t2, gain = step.t6, step.gain
        self.undo(kept)
        return 0

    @cython.final
    cdef double _find_step(self, city_t t1, city_t t2, double gain, int depth) except -1 nogil:
        """Put in the chain the first step that shortens the tour, and return by how much.

        If there is none, it is the step with the most gain left, or else has a gain of 0.
        """
        cdef const Tour* tour = &self.tour
        cdef Step* best = &self.chain[depth]
        cdef int way = beside(tour, t1, FORWARD) == t2, priced = 1, i, j, side4, side6
        cdef city_t t3, t4, t5, t6
        cdef double g1, g2, g3, g4, closed
        cdef bint is_inside
        best.gain = 0
        for i in range(self.neighbours.shape[1]):
            t3, g1 = self.neighbours[t2, i], gain - self.neighbour_costs[t2, i]
            if g1 <= 0:
                break
            if not self._can_join(t2, t3):
                continue
            for side4 in range(2):  # with t4 after t3, the path from t2 to t3 becomes a cycle
                t4 = beside(tour, t3, way if side4 else 1 - way)
                if self.is_fixed(t3, t4):
                    continue
                g2 = g1 + DISCOUNT * self.costs.cost(t3, t4)
                priced += 1
                if not side4 and (closed := g2 - self.costs.cost(t4, t1)) > 0:
                    best[0] = Step(t2, t3, t4, NO_CITY, t4, g2)
                    self.meter.count(priced)
                    return closed
                for j in range(self.neighbours.shape[1]):
                    t5, g3 = self.neighbours[t4, j], g2 - self.neighbour_costs[t4, j]
                    if g3 <= 0:
                        break
                    if t5 == t1 or not self._can_join(t4, t5):
                        continue
                    is_inside = is_between(tour, t2, t5, t3 if side4 else t4, way)
                    if side4 and not is_inside:
                        continue
                    for side6 in range(2 if side4 and t5 != t2 else 1):
                        t6 = beside(tour, t5, way if is_inside and not side6 else 1 - way)
                        if self.is_fixed(t5, t6):
                            continue
                        g4 = g3 + DISCOUNT * self.costs.cost(t5, t6)
                        priced += 1
                        if (closed := g4 - self.costs.cost(t6, t1)) > 0:
                            best[0] = Step(t2, t3, t4, t5, t6, g4)
                            self.meter.count(priced)
                            return closed
                        if g4 > best.gain and g4 > self.neighbour_costs[t6, 0]:
                            if not self._was_added(t5, t6, depth):
                                best[0] = Step(t2, t3, t4, t5, t6, g4)
        self.meter.count(priced)
        return 0

    @cython.final
    cdef inline bint _can_join(self, city_t a, city_t b) noexcept nogil:
        cdef const Node* node = &self.tour.nodes[a]
        return node.links[0] != b and node.links[1] != b and self.holds(b)

    @cython.final
    cdef inline bint _was_added(self, city_t a, city_t b, int depth) noexcept nogil:
        cdef const Step* step
        cdef int i
        for i in range(depth):
            step = &self.chain[i]
            if (a == step.t2 and b == step.t3) or (a == step.t3 and b == step.t2):
                return True
            if (a == step.t4 and b == step.t5) or (a == step.t5 and b == step.t4):
                return True
        return False

    @cython.final
    cdef int _make_step(self, city_t t1, const Step* step) except -1 nogil:
        cdef city_t t2 = step.t2, t3 = step.t3, t4 = step.t4, t5 = step.t5, t6 = step.t6
        cdef int way = beside(&self.tour, t1, FORWARD) == t2
        if beside(&self.tour, t3, way) != t4:
            self.reverse(t1, t2, t4, t3)
            if t5 != NO_CITY:
                self.reverse(t1, t4, t6, t5)
        elif beside(&self.tour, t5, way) == t6:  # two paths change places
            self.reverse(t1, t2, t3, t4)
            self.reverse(t1, t3, t6, t5)
            self.reverse(t3, t5, t2, t4)
        else:  # each is reversed in its place
            self.reverse(t1, t2, t6, t5)
            self.reverse(t2, t5, t3, t4)
        return 0

    @cython.final
    cdef inline void _enqueue_cities_of(self, const Step* step) noexcept nogil:
        self.enqueue(step.t2)
        self.enqueue(step.t3)
        self.enqueue(step.t4)
        if step.t5 != NO_CITY:
            self.enqueue(step.t5)
            self.enqueue(step.t6)
