"""Chained Or-3opt moves in the manner of Lin and Kernighan, and reversals at their true price.

Removing an arc leaves a path. A step joins the path's end to a city on it, which closes a cycle,
and opens that cycle again where the rest of the path can enter it. So two segments change places,
and none turns round. While a move is only being tried, its steps are only recorded: a city's
position is found by passing it through them.
"""

cdef enum:
    MAX_BREADTH = 3  # first steps that are followed up; each later level follows up one fewer
    WALK = 10        # candidate arcs between the cuts of a kick


# The segments from position j and from position k to the end of the path change places.
cdef struct Step:
    int64_t gain   # of the path that it leaves, before the closing arc
    int j, k
    int tails[3]   # the cities before j and before k, and the last of the path
    int heads[2]   # the cities at j and at k


@cython.final
cdef class LinKernighan(ChainedSearch):
    cdef int64_t* skews  # by city: how much more the arc that leaves it costs backwards
    cdef int64_t* sums   # by place: of the skews before it
    cdef bint has_sums
    cdef city_t* scratch

    # The move being tried, and the best tour that it has passed.
    cdef int first         # the city at position 0
    cdef uint8_t* entered  # by city: whether the move has changed the arc into it
    cdef Step pending[MAX_DEPTH]
    cdef Step best[MAX_DEPTH]
    cdef int n_best
    cdef int64_t best_gain

    cdef inline int _head(self, int city) noexcept nogil:
        return self.tour[after(self.places[city], self.n)]

    cdef inline int _tail(self, int city) noexcept nogil:
        return self.tour[before(self.places[city], self.n)]

    def __cinit__(self):
        self.skews = <int64_t*>self.prepare(WALK, self.n * sizeof(int64_t))
        self.sums = <int64_t*>self.allocate(self.n + 1, sizeof(int64_t))
        self.scratch = <city_t*>self.allocate(self.n, sizeof(city_t))
        self.entered = <uint8_t*>self.allocate(self.n, 1)

    cdef void _measure_tour(self) noexcept nogil:
        cdef int a, b
        ChainedSearch._measure_tour(self)
        for a in range(self.n):
            b = self._head(a)
            self.skews[a] = arc_cost(self.graph, b, a) - arc_cost(self.graph, a, b)
        self.has_sums = False

    cdef int _bridge(self, const int* cuts) except -1 nogil:
        cdef int a = self.tour[cuts[0]], b = self.tour[cuts[1]]
        cdef int c = self.tour[cuts[2]], d = self.tour[cuts[3]]
        self._swap_segments(a, b, c)
        self._swap_segments(a, b, d)
        return 0

    cdef int _improve_at(self, int city) except -1 nogil:
        cdef const int* tails
        cdef int i
        self.first, self.best_gain, self.n_best = self._head(city), 0, 0
        self._extend(city, arc_cost(self.graph, city, self.first), 0)
        for i in range(self.n_best):
            tails = self.best[i].tails
            self._swap_segments(tails[0], tails[1], tails[2])
        return self.n_best > 0 or self._try_reversals(city)

    cdef int _extend(self, int end, int64_t gain, int depth) except -1 nogil:
        """Try the most promising steps from the path's end, until one has led to a gain."""
        cdef Step steps[MAX_BREADTH + 1]
        cdef int count = self._list_steps(end, gain, depth, steps), i
        for i in range(count if depth + 1 < self.depth else 0):
            self.pending[depth] = steps[i]
            self.entered[steps[i].heads[0]] = self.entered[steps[i].heads[1]] = True
            self._extend(steps[i].tails[1], steps[i].gain, depth + 1)
            self.entered[steps[i].heads[0]] = self.entered[steps[i].heads[1]] = False
            if self.best_gain > 0:
                break
        return 0

    cdef inline int _list_steps(
        self, int end, int64_t gain, int depth, Step* steps
    ) except -1 nogil:
        cdef const Candidate* near = self.graph.near(end)
        cdef const Candidate* onward
        cdef int count = 0, i, j, x, y, tail
        cdef int64_t opened
        cdef Step step
        for i in range(self.graph.degree):
            x, opened = near[i].city, gain - widened(near[i].cost)
            if opened <= self.best_gain or near[i].cost == FORBIDDEN:
                break
            if x == self.first or self.entered[x]:
                continue
            step.j, tail = self._position(x, depth), self._tail(x)
            step.heads[0], step.tails[0], step.tails[2] = x, tail, end
            opened, onward = opened + arc_cost(self.graph, tail, x), self.graph.near(tail)
            for j in range(self.graph.degree):
                y, step.gain = onward[j].city, opened - widened(onward[j].cost)
                if step.gain <= self.best_gain or onward[j].cost == FORBIDDEN:
                    break
                step.k = self._position(y, depth)
                if step.k > step.j and not self.entered[y]:
                    step.heads[1], step.tails[1] = y, self._tail(y)
                    step.gain += arc_cost(self.graph, step.tails[1], y)
                    count = self._consider(&step, depth, steps, count)
        return count

    cdef inline int _consider(
        self, const Step* step, int depth, Step* steps, int count
    ) except -1 nogil:
        """Record the tour that closing after this step gives, and rank the step among others."""
        cdef int end = step.tails[1], i = count
        cdef int64_t closed = step.gain - arc_cost(self.graph, end, self.first)
        if self.meter.count_one():
            return 0
        if closed > self.best_gain:
            memcpy(self.best, self.pending, depth * sizeof(Step))
            self.best[depth], self.n_best, self.best_gain = step[0], depth + 1, closed
        while i and steps[i - 1].gain < step.gain:
            steps[i] = steps[i - 1]
            i -= 1
        steps[i] = step[0]
        return min(count + 1, max(MAX_BREADTH - depth, 1))

    cdef inline int _position(self, int city, int depth) noexcept nogil:
        cdef int position = self.places[city] - self.places[self.first], i, j, k
        position += self.n if position < 0 else 0
        for i in range(depth):
            j, k = self.pending[i].j, self.pending[i].k
            position += (j - k if position >= k else self.n - k) if position >= j else 0
        return position

    cdef int _try_reversals(self, int a) except -1 nogil:
        """Make the first reversal that gains and leads from this city to one of its candidates."""
        cdef int c, i
        for i in range(self.graph.degree):
            c = self.graph.near(a)[i].city
            if self.graph.near(a)[i].cost == FORBIDDEN or self.meter.count_one():
                break
            if c != self._head(a):
                if self._try_reversal(self._head(a), c) or self._try_reversal(a, self._tail(c)):
                    return 1
        return 0

    cdef bint _try_reversal(self, int first, int last) noexcept nogil:
        cdef int a = self._tail(first), d = self._head(last), place, count, tail, _
        cdef int low = self.places[first], high = self.places[last]
        for place in range(0 if self.has_sums else self.n):
            self.sums[place + 1] = self.sums[place] + self.skews[self.tour[place]]
        self.has_sums = True
        cdef int64_t change = self.sums[high] - self.sums[low] + self.sums[self.n] * (high < low)
        change += arc_cost(self.graph, a, last) - arc_cost(self.graph, a, first)
        change += arc_cost(self.graph, first, d) - arc_cost(self.graph, last, d)
        if change >= 0:
            return False
        count, place = high - low + 1 + self.n * (high < low), low
        for _ in range(count - 1):
            tail, place = self.tour[place], after(place, self.n)
            self._account(tail, self.tour[place], self.tour[place], tail)
        self._replace(a, first, a, last)
        self._replace(last, d, first, d)
        reverse_places(self.tour, self.places, self.n, low, count)
        return True

    cdef void _swap_segments(self, int a, int b, int c) noexcept nogil:
        """Cut after three cities that the tour meets in this order, and join up the other way."""
        cdef int n = self.n, i, place, first, second, _
        self._replace(a, self._head(a), a, self._head(b))
        self._replace(b, self._head(b), b, self._head(c))
        self._replace(c, self._head(c), c, self._head(a))
        for _ in range(3):  # any two of the three segments may move, so leave the longest
            first = (self.places[b] - self.places[a] + n) % n
            second = (self.places[c] - self.places[b] + n) % n
            if max(first, second) <= n - first - second:
                break
            a, b, c = b, c, a
        place = self.places[a]
        for i in range(first + second):
            place = after(place, n)
            self.scratch[i + second if i < first else i - first] = self.tour[place]
        place = self.places[a]
        for i in range(first + second):
            place = after(place, n)
            self.tour[place], self.places[self.scratch[i]] = self.scratch[i], <city_t>place

    cdef inline void _replace(self, int a, int b, int tail, int head) noexcept nogil:
        self._account(a, b, tail, head)
        self._enqueue(tail)
        self._enqueue(head)

    cdef void _account(self, int a, int b, int tail, int head) noexcept nogil:
        """Account for the arc from tail to head, which enters in place of that from a to b."""
        cdef int64_t entering = arc_cost(self.graph, tail, head)
        cdef int64_t leaving = arc_cost(self.graph, a, b)
        cdef int k
        self.length += entering - leaving
        self.drifted |= max(entering, leaving) > UNIT
        self.skews[tail], self.has_sums = arc_cost(self.graph, head, tail) - entering, False
        for k in range(self.costs.n_obj):
            self.point[k] += edge(&self.costs, tail, head)[k] - edge(&self.costs, a, b)[k]
