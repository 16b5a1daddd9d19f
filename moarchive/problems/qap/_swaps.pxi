"""The move table of the quadratic assignment problem: a move swaps two facilities' places."""

cdef enum:
    SWAPS_BETWEEN_REFRESHES = 16  # for each facility; a refresh sheds the errors of rounding

cdef double LEAST_SHARE = 2.0**-20  # a running sum that shrinks to this share has lost precision


cdef struct Pair:
    int32_t first, second


@cython.final
cdef class Swaps(MoveTable):
    """With a `blend`, the table's one objective is that layer, a weighted sum of the flows.

    A move then costs the same for any number of objectives. These are followed only along the
    moves that are made, and the front is offered the solutions on that path.

    movable: for each facility, whether it may be swapped. None allows all.
    tenure: the least and most steps for which tabu search forbids a return. It needs a blend.
    """

    cdef Layout layout
    cdef const double[:, :, ::1] flows, flow_rows
    cdef const double[:, ::1] distances
    cdef bint is_blended, is_exact, may_tabulate
    cdef int n, n_costs
    cdef double* costs       # the problem's objectives; without a blend this is `point`
    cdef double* peaks       # the largest size of each since the last refresh
    cdef int64_t unrefreshed  # swaps made since then
    cdef int64_t saving      # the draws that the table of changes would have paid for, lately
    cdef int64_t next_offer  # the count of evaluations before which the path is not offered

    cdef int32_t[::1] movable
    cdef int32_t* order      # those facilities, as the pass takes them
    cdef int turn            # how many have had their batch
    cdef bint is_in_order    # `order` is 0 to n - 1
    cdef Pair selected
    cdef double bar, record  # in tabu search: the best swap of the pass, and the cost to beat

    def __cinit__(
        self, matrices, Front front, Meter meter not None, uint64_t seed=0, *, movable=None,
        blend=None, tenure=None,
    ):
        self.flows, self.flow_rows = matrices.flows, matrices.flow_rows
        self.distances = matrices.distances
        self.n_costs, self.n = matrices.flows.shape[:2]
        self.is_blended, self.is_exact = blend is not None, matrices.is_exact
        self.may_tabulate = not matrices.has_penalties
        self.layout = Layout(matrices, blend if self.is_blended else matrices.flow_rows)
        self.prepare(front, meter, seed, np.int32, self.n, self.layout.n_layers, self.n)
        self.current, self.costs = &self.layout.places[0], self.point
        if self.is_blended:
            self.costs = <double*>self.allocate(self.n_costs, sizeof(double))
            self.offers_drawn = False
        self.peaks = <double*>self.allocate(self.n_costs, sizeof(double))
        self.order = <int32_t*>self.allocate(self.n, sizeof(int32_t))
        if movable is not None and len(movable) != self.n:
            raise ValueError("the restriction is not one of this problem's")
        facilities = np.arange(self.n) if movable is None else np.flatnonzero(movable)
        self.movable = facilities.astype(np.int32)
        self.kick_size = max(3, self.n // 10)
        if tenure is not None:  # an element is a facility in a place
            self.n_elements, self.record = self.n * self.n, INFINITY
            self.tenures[0] = self.tenures[1] = Tenure(tenure[0], tenure[1])

    def random_changes(self, int count):
        """What each of so many random swaps would add to the table's objectives."""
        changes = np.zeros((count, self.n_obj))
        cdef int i, k
        for i in range(count):
            if self.draw() != NO_MOVE:
                for k in range(self.n_obj):
                    changes[i, k] = self.layout.change(k, self.selected.first, self.selected.second)
        return changes

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        self.unrefreshed += self.n
        self._expire_table()
        self.layout.move_to(<const int32_t*>solution, self.meter)
        if point == NULL:
            return self._refresh()
        memcpy(self.costs, point, self.n_costs * sizeof(double))
        return 0

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        """A shuffled pass usually ends early, and so makes no table."""
        cdef int i, j, n_movable = <int>self.movable.shape[0]
        self.turn, self.is_in_order = 0, not shuffled and n_movable == self.n
        for i in range(n_movable):
            j = random_below(&self.rng, i + 1) if shuffled else i
            self.order[i] = self.order[j]
            self.order[j] = self.movable[i]
        if not shuffled and 4 * n_movable >= 3 * self.n:
            self._tabulate()
        return 0

    cdef int next_batch(self) except -1 nogil:
        """A batch swaps one facility of `order` with each later one."""
        cdef int k, row, count = <int>self.movable.shape[0] - self.turn - 1
        if count <= 0:
            return 0
        cdef int r = self.order[self.turn]
        self.turn += 1
        for k in range(self.n_obj):
            if self.is_in_order and self.layout.is_tabulated:
                self.layout.list_changes(k, r, self.point[k], self.batch + k)
                continue
            for row in range(count):
                self.batch[row * self.n_obj + k] = self.point[k] + self.layout.change(
                    k, r, self.order[self.turn + row]
                )
            self.meter.note_work(count * self.n // 16)
        if self.tabu_until != NULL:
            self._forbid(r, count)
        return count

    cdef int select(self, int row) except -1 nogil:
        self.selected = Pair(self.order[self.turn - 1], self.order[self.turn + row])
        return 1

    cdef inline void _forbid(self, int r, int count) noexcept nogil:
        """Taillard's rule: a swap is tabu if it returns both to places that they lately left.

        It is allowed if it leads to a new best. Only a swap that beats all those before it in the
        pass could be chosen, so only those are tested.
        """
        cdef const int32_t* places = &self.layout.places[0]
        cdef int s, row
        if self.turn == 1:
            self.bar = INFINITY
            self.record = min(self.record, self.point[0] - self.rounding * fabs(self.point[0]))
        cdef double bar = self.bar
        for row in range(count):
            if self.batch[row] < bar:
                s = self.order[self.turn + row]
                if (
                    self.batch[row] >= self.record
                    and self.is_tabu(r * self.n + places[s])
                    and self.is_tabu(s * self.n + places[r])
                ):
                    self.batch[row] = INFINITY
                else:
                    bar = self.batch[row]
        self.bar = bar

    cdef int draw(self) except -1 nogil:
        """The table is kept while fewer than one draw in n is made, which is when it pays."""
        cdef int k, r, s, n_movable = <int>self.movable.shape[0]
        if n_movable < 2 or self.meter.count_one():
            return NO_MOVE
        r, s = random_below(&self.rng, n_movable), random_below(&self.rng, n_movable - 1)
        r, s = self.movable[r], self.movable[s + (s >= r)]
        self.selected = Pair(r, s)
        for k in range(self.n_obj):
            self.batch[k] = self.point[k] + self.layout.change(k, r, s)
        self.saving += 1
        if self.saving > <int64_t>self.n * self.n:
            self._tabulate()
        return 0

    cdef int apply(self) except -1 nogil:
        cdef int k, r = self.selected.first, s = self.selected.second
        cdef bint is_stale = False
        self.moved[0] = r * self.n + self.layout.places[r]
        self.moved[1] = s * self.n + self.layout.places[s]
        if self.is_blended:
            self.point[0] += self.layout.change(0, r, s)
        for k in range(self.n_costs):
            self.peaks[k] = max(self.peaks[k], fabs(self.costs[k]))
            self.costs[k] += self.layout.change_in(&self.flow_rows[k, 0, 0], r, s)
            is_stale |= fabs(self.costs[k]) < LEAST_SHARE * self.peaks[k]
        self.saving = max(self.saving - self.n, 0)
        if self.saving == 0:
            self.layout.is_tabulated = False
        self.layout.swap(r, s, self.meter)
        self.unrefreshed += 1
        if self._expire_table() or is_stale:
            self._refresh()
        if self.is_blended and self.meter.evaluations >= self.next_offer:
            if self.offer_current():  # which takes as long as n draws
                self.next_offer = self.meter.evaluations + self.n
        return 0

    cdef int build(self, void* solution) except -1 nogil:
        cdef int32_t* places = <int32_t*>solution
        cdef int r = self.selected.first, s = self.selected.second
        memcpy(places, self.current, self.row_bytes)
        places[r], places[s] = places[s], places[r]
        return 0

    cdef int measure(self, void* solution, double* point) except -1 nogil:
        measure(
            &self.flows[0, 0, 0], &self.distances[0, 0], self.n_costs, self.n,
            <const int32_t*>solution, point,
        )
        self.meter.note_work(<int64_t>self.n_costs * self.n * self.n // 8)
        return 0

    cdef int offer_current(self) except -1 nogil:
        return not self.front.covers(self.costs) and self.offer(self.current)

    cdef int offer_selected(self) except -1 nogil:
        """With exact data the changes give the objectives, in O(n) and not O(n²)."""
        cdef int k
        self.build(self.built)
        if not self.is_exact:
            return self.offer(self.built)
        for k in range(self.n_costs):
            self.measured[k] = self.costs[k] + self.layout.change_in(
                &self.flow_rows[k, 0, 0], self.selected.first, self.selected.second
            )
        if self.front.covers(self.measured):
            return 0
        self.front.insert(self.measured, self.built)
        self.meter.note_work(self.n)
        return 1

    cdef int _tabulate(self) except -1 nogil:
        self.saving = <int64_t>self.n * self.n
        if self.may_tabulate and not self.layout.is_tabulated:
            self.layout.tabulate(self.meter)
        return 0

    cdef bint _expire_table(self) noexcept nogil:
        """Drop the table after so many swaps that errors may have gathered, and say so."""
        if self.unrefreshed < SWAPS_BETWEEN_REFRESHES * self.n:
            return False
        self.unrefreshed, self.layout.is_tabulated = 0, False
        return True

    cdef int _refresh(self) except -1 nogil:
        cdef int k
        self.measure(<void*>self.current, self.costs)
        for k in range(self.n_costs):
            self.peaks[k] = 0
        if self.is_blended:
            self.point[0] = self.layout.cost(0)
        return 0
