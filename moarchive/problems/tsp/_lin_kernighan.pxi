"""Chained Lin-Kernighan with Or-opt steps, candidate lists and don't-look bits.

Removing the edge (t1, t2) leaves a path with t2 at position 0 and t1 last. Each step of a move
reverses segments of that path. While a move is only being tried, the reversals are only
recorded: a city's position is found by passing it through them. So a failed move costs nothing to
undo, and nothing that depends on the number of cities.
"""

cdef enum:
    MAX_BREADTH = 2  # first steps that are followed up; of later steps, only the best is
    WALK = 30        # candidate edges between the cuts of a kick
    AHEAD = 1        # the side of a city on which the array has its successor
    BEHIND = 2


cdef struct Reversal:
    int first, last


cdef struct Location:
    int position  # in the path as the pending reversals leave it
    int onward    # the side of the city, AHEAD or BEHIND, on which positions rise


cdef struct Cut:
    int city, side, other  # a removed edge: `other` stood on that side of `city`


cdef struct Step:
    int64_t gain  # of the path that it leaves, before the closing edge
    int k, j      # the positions of t3 and of t5; j is -1 in a step of one exchange
    bint swaps    # t6 follows t5, so two segments change places; or else both turn round
    Cut cuts[2]   # (t3, t4), and the last edge removed, whose `other` is the path's new end


@cython.final
cdef class LinKernighan(ChainedSearch):
    cdef int origin, step  # the place of position 0, and +1 or -1 for the way positions run

    # The move being tried, and the best tour that it has passed.
    cdef int t1
    cdef uint8_t* cut_sides    # by city: AHEAD and BEHIND, where its edge has been removed
    cdef Reversal pending[3 * MAX_DEPTH]
    cdef int n_pending
    cdef Reversal best[3 * MAX_DEPTH + 3]
    cdef int n_best
    cdef int64_t best_gain

    def __cinit__(self):
        self.prepare(WALK, 0)
        self.cut_sides = <uint8_t*>self.allocate(self.n, 1)

    cdef int _bridge(self, const int* cuts) except -1 nogil:
        cdef int i
        self.origin, self.step = 0, 1
        for i in range(3):
            self._reverse(cuts[i] + 1, cuts[i + 1])
        self._reverse(cuts[0] + 1, cuts[3])
        return 0

    cdef int _improve_at(self, int city) except -1 nogil:
        return self._improve(city, AHEAD) or self._improve(city, BEHIND)

    cdef int _improve(self, int t1, int side) except -1 nogil:
        """Make a move that begins by removing the edge on one side of t1, if one gains."""
        cdef Cut cut = Cut(t1, side, self._beside(t1, side))
        cdef int i
        self.t1, self.best_gain, self.n_best = t1, 0, 0
        self.origin, self.step = self.places[cut.other], 1 if side == AHEAD else -1
        self._toggle(cut)
        self._extend(cut.other, self.graph.cost(t1, cut.other), 0)
        self._toggle(cut)
        for i in range(self.n_best):
            self._reverse(self.best[i].first, self.best[i].last)
        return self.n_best > 0

    cdef int _extend(self, int t2, int64_t gain, int depth) except -1 nogil:
        """Try the most promising steps from the path's free end, until one has led to a gain."""
        cdef Step steps[MAX_BREADTH + 1]
        cdef int count = self._list_steps(t2, gain, depth, steps), n_pending = self.n_pending, i
        if depth + 1 == self.depth:
            return 0
        for i in range(count):
            self.n_pending += _reversals_of(&steps[i], self.pending + n_pending)
            self._toggle_step(&steps[i])
            self._extend(steps[i].cuts[1].other, steps[i].gain, depth + 1)
            self._toggle_step(&steps[i])
            self.n_pending = n_pending
            if self.best_gain > 0:
                break
        return 0

    cdef inline int _list_steps(self, int t2, int64_t gain, int depth, Step* steps) except -1 nogil:
        cdef const Candidate* near = self.graph.near(t2)
        cdef int breadth = 1 if depth else MAX_BREADTH, count = 0, i, t3
        cdef int64_t opened
        cdef Location location
        cdef Step step
        for i in range(self.graph.degree):
            t3, opened = near[i].city, gain - near[i].cost
            if opened <= self.best_gain:
                break
            if t3 == self.t1 or self._were_joined(t2, t3):
                continue
            location = self._find(t3)
            step.k = location.position
            if self._may_cut(t3, location.onward ^ 3, &step.cuts[0]):
                step.j, step.cuts[1] = -1, step.cuts[0]
                step.gain = opened + self.graph.cost(t3, step.cuts[0].other)
                count = self._consider(&step, steps, count, breadth)
            if step.k > 1 and self._may_cut(t3, location.onward, &step.cuts[0]):
                opened += self.graph.cost(t3, step.cuts[0].other)
                count = self._list_or_steps(&step, opened, steps, count, breadth)
        return count

    cdef inline int _list_or_steps(
        self, Step* step, int64_t gain, Step* steps, int count, int breadth
    ) except -1 nogil:
        """The first cut has left positions 0 to k as a cycle: join t4 to it, and open it there."""
        cdef int t4 = step.cuts[0].other, i, t5, swaps, side
        cdef const Candidate* near = self.graph.near(t4)
        cdef int64_t opened
        cdef Location location
        for i in range(self.graph.degree):
            t5, opened = near[i].city, gain - near[i].cost
            if opened <= self.best_gain:
                break
            location = self._find(t5)
            if location.position >= step.k or self._were_joined(t4, t5):
                continue
            step.j = location.position
            for swaps in range(2):
                side = location.onward if swaps else location.onward ^ 3
                if self._may_cut(t5, side, &step.cuts[1]):
                    step.swaps = swaps
                    step.gain = opened + self.graph.cost(t5, step.cuts[1].other)
                    count = self._consider(step, steps, count, breadth)
        return count

    cdef inline int _consider(
        self, Step* step, Step* steps, int count, int breadth
    ) except -1 nogil:
        """Record the tour that closing after this step gives, and rank the step among others."""
        cdef int end = step.cuts[1].other, i = count
        cdef int64_t closed = step.gain - self.graph.cost(self.t1, end)
        if self.meter.count_one():
            return 0
        if closed > self.best_gain:
            self.best_gain = closed
            memcpy(self.best, self.pending, self.n_pending * sizeof(Reversal))
            self.n_best = self.n_pending + _reversals_of(step, self.best + self.n_pending)
        if step.gain - self.graph.near(end).cost <= self.best_gain:
            return count
        while i and steps[i - 1].gain < step.gain:
            steps[i] = steps[i - 1]
            i -= 1
        steps[i] = step[0]
        return min(count + 1, breadth)

    cdef inline int _beside(self, int city, int side) noexcept nogil:
        cdef int place = self.places[city]
        return self.tour[after(place, self.n) if side == AHEAD else before(place, self.n)]

    cdef inline bint _were_joined(self, int a, int b) noexcept nogil:
        cdef int apart = abs(self.places[a] - self.places[b])
        return apart == 1 or apart == self.n - 1

    cdef inline bint _may_cut(self, int city, int side, Cut* cut) noexcept nogil:
        """An edge that the move has added is never removed again."""
        cut[0] = Cut(city, side, self._beside(city, side))
        return not self.cut_sides[city] & side

    cdef inline void _toggle(self, Cut cut) noexcept nogil:
        self.cut_sides[cut.city] ^= cut.side
        self.cut_sides[cut.other] ^= cut.side ^ 3

    cdef inline void _toggle_step(self, const Step* step) noexcept nogil:
        self._toggle(step.cuts[0])
        if step.j >= 0:
            self._toggle(step.cuts[1])

    cdef inline Location _find(self, int city) noexcept nogil:
        cdef int position = (self.places[city] - self.origin) * self.step
        cdef int onward = AHEAD if self.step > 0 else BEHIND, i, first, last, inside
        position += self.n if position < 0 else 0
        for i in range(self.n_pending):
            first, last = self.pending[i].first, self.pending[i].last
            inside = -(<unsigned>(position - first) <= <unsigned>(last - first))
            position += (first + last - 2 * position) & inside
            onward ^= 3 & inside
        return Location(position, onward)

    cdef inline int _place(self, int position) noexcept nogil:
        return (self.origin + self.step * position + 2 * self.n) % self.n

    cdef void _reverse(self, int first, int last) noexcept nogil:
        """Reverse positions first to last in the arrays, or the rest if that is shorter."""
        cdef int count = last - first + 1, low
        if count < 2:
            return
        self._exchange(
            self.tour[self._place(first - 1)],
            self.tour[self._place(first)],
            self.tour[self._place(last)],
            self.tour[self._place(last + 1)],
        )
        if 2 * count <= self.n:
            low = self._place(first if self.step > 0 else last)
        else:  # the same cycle results, mirrored: positions now run the other way
            low, count = self._place(last + 1 if self.step > 0 else first - 1), self.n - count
            self.origin, self.step = self._place(first + last), -self.step
        reverse_places(self.tour, self.places, self.n, low, count)

    cdef inline void _exchange(self, int a, int b, int c, int d) noexcept nogil:
        """Account for (a, b) and (c, d) being replaced by (a, c) and (b, d)."""
        cdef int k
        cdef int64_t ac = self.graph.cost(a, c), ab = self.graph.cost(a, b)
        cdef int64_t db = self.graph.cost(d, b), dc = self.graph.cost(d, c)
        self.length += ac - ab + db - dc
        self.drifted |= max(llabs(ac), llabs(ab), llabs(db), llabs(dc)) > OUTLIER
        for k in range(self.costs.n_obj):
            self.point[k] += edge(&self.costs, a, c)[k] - edge(&self.costs, a, b)[k]
            self.point[k] += edge(&self.costs, d, b)[k] - edge(&self.costs, d, c)[k]
        self._enqueue(a)
        self._enqueue(b)
        self._enqueue(c)
        self._enqueue(d)


cdef inline int _reversals_of(const Step* step, Reversal* out) noexcept nogil:
    if step.j < 0:
        out[0] = Reversal(0, step.k - 1)
        return 1
    out[0], out[1] = Reversal(0, step.j - 1 + step.swaps), Reversal(step.j + step.swaps, step.k)
    out[2] = Reversal(0, step.k)
    return 2 + step.swaps
