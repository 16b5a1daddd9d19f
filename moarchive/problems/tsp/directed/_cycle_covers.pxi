"""A tour from the assignment relaxation, whose solution covers the cities with several cycles.

Karp's patching joins the cycles two at a time. In a sparse graph it gets stuck, since a patch needs
two arcs that fit. A random walk over the covers then goes on, which never uses a forbidden arc and
seldom accepts more cycles than it has.
"""

cdef enum:
    FAR_ARC_ODDS = 32  # one arc in so many is drawn from all that are allowed, not the candidates
    RISES = 4          # the chance to accept one cycle more is this, over the number of cities


@cython.final
cdef class CycleCover(Crossover):
    cdef city_t* labels    # by city: the number of its cycle
    cdef city_t* trail     # the tails of an alternating walk
    cdef city_t* on_trail  # by city: its place in `trail`, if it is there

    def __cinit__(self):
        self.labels = <city_t*>self.allocate(3 * self.n, sizeof(city_t))
        self.trail, self.on_trail = self.labels + self.n, self.labels + 2 * self.n

    def find_tour(self, Graph graph not None, int64_t steps, uint64_t seed):
        """A tour that may have breaches if `steps` were too few, or None if there is no cover."""
        cdef Assignment assignment = Assignment(graph)
        cdef city_t[::1] tour = np.empty(self.n, np.int16)
        cdef int city, is_covered
        self.graph, self.rng = graph, seed
        with nogil:
            is_covered = assignment.solve(INT64_MAX)
            if is_covered:
                for city in range(self.n):
                    self.link(city, assignment.heads[city])
                self._patch(BREACH // 2)
                self._walk(steps)
                self._patch(FAR)
                self.follow_heads(&tour[0])
        return tour.base if is_covered else None

    cdef int _label(self) noexcept nogil:
        """Find the cycles, and return how many there are."""
        cdef int count = 0, first, city, size
        memset(self.labels, NO_CITY, self.n * sizeof(city_t))
        for first in range(self.n):
            city, size = first, 0
            while self.labels[city] == NO_CITY:
                self.labels[city], city, size = <city_t>count, self.heads[city], size + 1
            if size:
                self.members[count], self.sizes[count] = <city_t>first, size
                count += 1
        return count

    cdef int _patch(self, int64_t limit) except -1 nogil:
        """Join each cycle to another, the smallest first, unless that costs `limit` or more."""
        cdef int count = self._label(), smallest, other, city, _
        cdef Patch patch
        for _ in range(count - 1):
            smallest = self.smallest_cycle(count)
            if self.patch_cycle(self.members[smallest], limit, &patch) < limit:
                other, city = self.labels[patch.c], patch.b
                while self.labels[city] == smallest:
                    self.labels[city], city = <city_t>other, self.heads[city]
                self.sizes[other] += self.sizes[smallest]
            self.sizes[smallest] = 0
            check_interrupt(STEPS_PER_EDGE * self.n)
        return 0

    cdef int _walk(self, int64_t steps) except -1 nogil:
        cdef int count = self._label(), start = self._draw_start(count), found, i
        cdef Swap* swaps = self.cycle_swaps
        cdef int size
        while count > 1 and steps > 0 and not self.meter.count_one():
            steps -= 1
            self.meter.note_work(self.n // 4)
            size = self._draw_move(start)
            for i in range(size):
                self.link(swaps[i].b, swaps[after(i, size)].a)
            found = self._label()
            if found <= count or found == count + 1 and random_below(&self.rng, self.n) < RISES:
                count, start = found, self._draw_start(found)
                continue
            for i in range(size):
                self.link(swaps[i].b, swaps[i].a)
            start = self.heads[start]
        return 0

    cdef int _draw_start(self, int count) noexcept nogil:
        """A random city of a random cycle."""
        cdef int cycle = random_below(&self.rng, count), city = self.members[cycle], _
        for _ in range(random_below(&self.rng, self.sizes[cycle])):
            city = self.heads[city]
        return city

    cdef int _draw_move(self, int tail) noexcept nogil:
        """Walk by new arcs forwards and old ones backwards, until the walk meets itself.

        Writes the cycle that it closes to `cycle_swaps`, and returns its size, which may be 0.
        """
        cdef int length = 0, head, met, i, _
        for _ in range(self.n):
            met = self.on_trail[tail]
            if met < length and self.trail[met] == tail:
                for i in range(met, length):
                    self.cycle_swaps[i - met] = Swap(self.heads[self.trail[i]], self.trail[i], 0)
                return length - met
            head = self._draw_head(tail)
            if head != NO_CITY:
                self.trail[length], self.on_trail[tail] = <city_t>tail, <city_t>length
                tail, length = self.tails[head], length + 1
            elif length:
                tail, length = self.trail[length - 1], length - 1
            else:
                break
        return 0

    cdef int _draw_head(self, int tail) noexcept nogil:
        """Another successor that is allowed, or NO_CITY."""
        cdef const Candidate* near = self.graph.near(tail)
        cdef int count = 0, head
        while count < self.graph.degree and near[count].cost != FORBIDDEN:
            count += 1
        if count < 2:
            return NO_CITY
        if count == self.graph.degree and random_below(&self.rng, FAR_ARC_ODDS) == 0:
            head = random_below(&self.rng, self.n)
            while head == self.heads[tail] or self.graph.cost(tail, head) == FORBIDDEN:
                head = after(head, self.n)
            return head
        head = self.heads[tail]
        while head == self.heads[tail]:
            head = near[random_below(&self.rng, count)].city
        return head
