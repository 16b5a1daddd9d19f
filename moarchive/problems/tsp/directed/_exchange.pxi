"""The move table of a circuit: reversals, Or-opt, and the other exchanges of three arcs.

A move cuts the tour after some place, and puts one or two of the segments that follow in another
order or direction. The tour is written out twice, so that no segment wraps round its end. What it
costs to walk a segment backwards comes from prefix sums.
"""

cdef enum:
    EXCHANGES_IN_A_BATCH = 64  # or more, to finish the moves that start alike
    LONGEST_SHIFT = 3          # cities that Or-opt moves


cdef struct Segment:
    int first, last  # places; it is walked backwards if last < first


# A move, as the tour that it makes: place `start`, the segments, and the places from `rest` on.
cdef struct Reconnection:
    int start, rest, n_segments
    Segment segments[2]


@cython.final
cdef class Exchange(MoveTable):
    """Neighbourhood 1 has the reversals and Or-opt, and 2 every exchange of three arcs.

    It lists only feasible moves. For a maximum it lists a lower bound, which is made exact on the
    way to the front. It is only explored, so it has no `apply`.
    """

    cdef Arcs arcs
    cdef Costs costs
    cdef Restriction edges
    cdef int n
    cdef city_t* tour          # from the origin on, twice
    cdef city_t* places
    cdef city_t* cycle         # scratch, of two cycles
    cdef double* skews         # by place: what the arcs before it cost more backwards
    cdef int32_t* one_ways     # by place: how many of them cannot be walked backwards
    cdef uint8_t* locked       # by place: whether the arc that leaves it must stay
    cdef int* largest          # by objective: the place that the largest arc leaves
    cdef Reconnection* moves   # of the batch
    cdef int count, selected   # how many those are, and the row that `select` was given

    # How far the pass has come.
    cdef bint shuffled, exchanges_three
    cdef city_t* starts        # a permutation of the places
    cdef int turn, start       # how many of them it has taken, and the last
    cdef int cursor, left      # the next candidate of the city there, and how many are left

    def __cinit__(
        self, Arcs arcs not None, Front front not None, Meter meter not None,
        Restriction restriction not None, seed,
    ):
        cdef int n = arcs.n_nodes, capacity = EXCHANGES_IN_A_BATCH + (2 * LONGEST_SHIFT + 1) * n, i
        if restriction.n != n:
            raise ValueError("the restriction is not one of this problem's")
        self.arcs, self.costs, self.n = arcs, costs_of(arcs.matrix), n
        self.edges = restriction
        self.prepare(front, meter, seed, np.int16, arcs.n_cities, arcs.n_obj, capacity)
        self.tour = <city_t*>self.allocate(6 * n, sizeof(city_t))
        self.cycle, self.places = self.tour + 2 * n, self.tour + 4 * n
        self.starts = self.tour + 5 * n
        self.skews = <double*>self.allocate(2 * n * self.n_obj, sizeof(double))
        self.one_ways = <int32_t*>self.allocate(2 * n, sizeof(int32_t))
        self.locked = <uint8_t*>self.allocate(2 * n, 1)
        self.largest = <int*>self.allocate(self.n_obj, sizeof(int))
        self.moves = <Reconnection*>self.allocate(capacity, sizeof(Reconnection))
        for i in range(n):
            self.starts[i] = <city_t>i

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        self.current = solution
        self.arcs.standardise(self._cycle_of(solution), self.tour)
        memcpy(self.tour + self.n, self.tour, self.n * sizeof(city_t))
        if point == NULL:
            self.arcs.measure(self.tour, self.point)
        else:
            memcpy(self.point, point, self.n_obj * sizeof(double))
        return 0

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        cdef int n = self.n, place, a, b, k
        self.shuffled, self.exchanges_three = shuffled, neighbourhood == 2
        self.turn = self.left = 0
        locate(self.tour, n, self.places)
        for place in range(2 * n - 1):
            a, b = self.tour[place], self.tour[place + 1]
            self.locked[place] = self.edges.locked(a, b) or self._is_pair(a, b)
            self.one_ways[place + 1] = self.one_ways[place] + (not self.arcs.allowed[b, a])
            for k in range(0 if self.arcs.is_symmetric else self.n_obj):
                self.skews[(place + 1) * self.n_obj + k] = self.skews[place * self.n_obj + k] + (
                    edge(&self.costs, b, a)[k] - edge(&self.costs, a, b)[k]
                )
        for k in range(self.n_obj):
            self.largest[k] = -1
            for place in range(n if self.arcs.is_max[k] else 0):
                if self._arc(place, place + 1)[k] == self.point[k]:
                    self.largest[k] = place
        self.meter.note_work(n)
        return 0

    cdef int next_batch(self) except -1 nogil:
        self.count = 0
        while self.count < EXCHANGES_IN_A_BATCH and (self.left or self._next_start()):
            check_interrupt(STEPS_PER_EDGE * self.left)  # infeasible moves are not counted
            if self.exchanges_three:
                self._add_triples(self._place(self.edges.others[self.cursor]))
                self.cursor, self.left = self.cursor + 1, self.left - 1
            else:
                self._add_short_moves()
        return self.count

    cdef int select(self, int row) except -1 nogil:
        self.selected = row
        return 1

    cdef int offer(self, const void* solution) except -1 nogil:
        cdef const city_t* cycle = self._cycle_of(solution)
        return self.arcs.keep(self.front, cycle, self.cycle + self.n, self.measured, False)

    cdef int offer_selected(self) except -1 nogil:
        cdef const Reconnection* move = &self.moves[self.selected]
        cdef city_t* out = self.cycle
        cdef int i
        for i in range(move.n_segments):
            out = self._copy(move.segments[i], out)
        self._copy(Segment(move.rest, move.start + self.n), out)
        self.meter.note_work(self.n)
        return self.arcs.keep(self.front, self.cycle, self.cycle + self.n, self.measured, False)

    cdef inline bint _next_start(self) noexcept nogil:
        """Choose the next arc to cut first."""
        cdef int drawn
        while self.turn < self.n:
            drawn = self.turn + random_below(&self.rng, self.n - self.turn if self.shuffled else 1)
            self.start, self.starts[drawn] = self.starts[drawn], self.starts[self.turn]
            self.starts[self.turn], self.turn = <city_t>self.start, self.turn + 1
            if not self.locked[self.start]:
                self.cursor = self.edges.begins[self.tour[self.start]]
                self.left = self.edges.ends[self.tour[self.start]] - self.cursor
                return True
        return False

    cdef inline void _add_short_moves(self) noexcept nogil:
        """The reversals and the Or-opt moves of the segments that begin after `start`."""
        cdef int first = self.start + 1, begun = self.count, last, i
        for i in range(self.cursor, self.cursor + self.left):
            last = self._place(self.edges.others[i])
            if first < last and not self.locked[last]:
                self._add(1, Segment(last, first), Segment(0, 0), last + 1)
        for last in range(first, first + min(<int>LONGEST_SHIFT, self.n - 2)):
            self._add_shifts(last)
        self.left = 0
        for i in range(begun + 1, self.count if self.shuffled else 0):
            self._swap_rows(i, begun + random_below(&self.rng, i - begun + 1))

    cdef inline void _add_triples(self, int head) noexcept nogil:
        """The exchanges of three arcs that lead from `start` to this place."""
        cdef int first = self.start + 1, city = self.tour[first], last, i
        if head <= first:
            return
        self._add_shifts(head - 1)
        if self.locked[head]:
            return
        for i in range(self.edges.begins[city], self.edges.ends[city]):
            last = self._place(self.edges.others[i])
            if last > head + 1 and not self.locked[last]:
                self._add(2, Segment(head, first), Segment(last, head + 1), last + 1)

    cdef inline void _add_shifts(self, int last) noexcept nogil:
        """Move the segment from after `start` up to `last` further on, in either direction."""
        cdef Segment moved = Segment(self.start + 1, last)
        cdef int city, rest, i, _
        if self.locked[last]:
            return
        for _ in range(1 + (moved.first < last)):
            city = self.tour[moved.last]
            for i in range(self.edges.begins[city], self.edges.ends[city]):
                rest = self._place(self.edges.others[i])
                rest += self.n if rest == self.start else 0
                if rest > last + 1 and not self.locked[rest - 1]:
                    self._add(2, Segment(last + 1, rest - 1), moved, rest)
            moved = Segment(moved.last, moved.first)

    cdef inline void _add(self, int n_segments, Segment a, Segment b, int rest) noexcept nogil:
        """Add a move to the batch, if it is feasible."""
        cdef Reconnection* move = &self.moves[self.count]
        cdef double* point = self.batch + self.count * self.n_obj
        cdef int tail = self.start, low, high, i, k
        cdef const double* entering
        cdef const double* leaving
        cdef Segment segment
        move.start, move.rest, move.n_segments = self.start, rest, n_segments
        move.segments[0], move.segments[1] = a, b
        for k in range(self.n_obj):
            point[k] = self._largest_kept(move, k) if self.largest[k] >= 0 else self.point[k]
        for i in range(n_segments + 1):
            segment = move.segments[i] if i < n_segments else Segment(rest, rest)
            low, high = min(segment.first, segment.last), segment.first
            if not self.arcs.allowed[self.tour[tail], self.tour[high]]:
                return
            if self.one_ways[high] != self.one_ways[low]:
                return
            entering, leaving = self._arc(tail, high), self._arc(low - 1, low)
            for k in range(self.n_obj):
                if self.largest[k] >= 0:
                    point[k] = max(point[k], entering[k])
                else:
                    point[k] += (entering[k] - leaving[k]) + (
                        self.skews[high * self.n_obj + k] - self.skews[low * self.n_obj + k]
                    )
            tail = segment.last
        self.count += 1

    cdef double _largest_kept(self, const Reconnection* move, int k) noexcept nogil:
        """The tour's value in a maximum if the move keeps that arc, and else minus infinity."""
        cdef int place = self.largest[k] + (self.n if self.largest[k] < move.start else 0), i
        cdef Segment segment
        if place >= move.rest:
            return self.point[k]
        for i in range(move.n_segments):
            segment = move.segments[i]
            if segment.first <= place < segment.last:
                return self.point[k]
            if segment.last <= place < segment.first:
                return self._arc(place + 1, place)[k]
        return -INFINITY

    cdef inline const double* _arc(self, int tail, int head) noexcept nogil:
        return edge(&self.costs, self.tour[tail], self.tour[head])

    cdef inline bint _is_pair(self, int a, int b) noexcept nogil:
        return self.arcs.partners[a, 0] == b or self.arcs.partners[a, 1] == b

    cdef inline int _place(self, int city) noexcept nogil:
        """The city's first place from `start` on."""
        return self.places[city] + (self.n if self.places[city] < self.start else 0)

    cdef inline void _swap_rows(self, int i, int j) noexcept nogil:
        cdef double* first = self.batch + i * self.n_obj
        cdef double* second = self.batch + j * self.n_obj
        cdef int k
        self.moves[i], self.moves[j] = self.moves[j], self.moves[i]
        for k in range(self.n_obj):
            first[k], second[k] = second[k], first[k]

    cdef inline city_t* _copy(self, Segment segment, city_t* out) noexcept nogil:
        cdef int length = abs(segment.last - segment.first) + 1, i
        if segment.first <= segment.last:
            memcpy(out, self.tour + segment.first, length * sizeof(city_t))
        else:
            for i in range(length):
                out[i] = self.tour[segment.first - i]
        return out + length

    cdef inline const city_t* _cycle_of(self, const void* row) noexcept nogil:
        self.cycle[0] = <city_t>self.arcs.origin
        memcpy(self.cycle + self.n - self.arcs.n_cities, row, self.row_bytes)
        return self.cycle
