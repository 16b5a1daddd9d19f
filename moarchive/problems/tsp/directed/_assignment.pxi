"""The assignment relaxation: each city gets a successor, though they may form several cycles.

Its reduced costs rank tours as the costs do, but say far better which arcs a good tour uses. They
are also the same whatever it costs to enter or leave each city, as on a hill.
"""

cdef enum:
    NO_CITY = -1
    SCANS_FOR_REDUCTION = 12  # rows read for each city; after that the duals change little

cdef int64_t BREACH = 1LL << 46  # more than the costs of any tour can differ by
cdef int64_t FAR = 1LL << 60


cdef inline int64_t widened(int32_t cost) noexcept nogil:
    return BREACH if cost == FORBIDDEN else cost


cdef inline int64_t arc_cost(Graph graph, int tail, int head) noexcept nogil:
    """A cost under which breaches count before anything else."""
    return widened(graph.cost(tail, head))


@cython.final
cdef class Assignment:
    """Shortest augmenting paths, from the duals that reducing columns and rows gives."""

    cdef Graph graph
    cdef int n
    cdef city_t[::1] heads, tails  # by tail and by head, or NO_CITY
    cdef int64_t[::1] row_duals, column_duals
    cdef int64_t[::1] distances    # by head, in the search for one path
    cdef city_t[::1] parents       # by head: the tail that it was reached from
    cdef city_t[::1] order         # the heads that the search has settled, and then the others

    def __cinit__(self, Graph graph not None):
        self.graph, self.n = graph, graph.n
        self.heads, self.tails, self.parents = np.full((3, self.n), NO_CITY, np.int16)
        self.row_duals, self.column_duals, self.distances = np.zeros((3, self.n), np.int64)
        self.order = np.arange(self.n, dtype=np.int16)

    def exists(self):
        """Whether the allowed arcs can give each city a successor of its own."""
        cdef int is_complete
        with nogil:
            is_complete = self.solve(INT64_MAX)
        return bool(is_complete)

    def reduce_costs(self):
        """Replace the graph's costs by reduced ones, and choose its candidates by them."""
        cdef int n = self.n, tail, head
        cdef int32_t* row
        cdef const int64_t* duals = &self.column_duals[0]
        cdef int64_t own, reduced
        with nogil:
            self.solve(SCANS_FOR_REDUCTION * n)
            for tail in range(n):
                row, own = &self.graph.matrix[tail, 0], self.row_duals[tail]
                for head in range(n):
                    if row[head] != FORBIDDEN:
                        reduced = row[head] - own - duals[head]
                        row[head] = <int32_t>min(reduced, <int64_t>FORBIDDEN - 1)
                self.graph.list_nearest(tail)
                check_interrupt(2 * n)

    cdef int solve(self, int64_t scans) except -1 nogil:
        """Assign cities until so many rows are read. Returns 1 if every city has a successor."""
        cdef int tail, count
        self._start()
        for tail in range(self.n):
            if self.heads[tail] == NO_CITY:
                count = self._augment(tail) if scans > 0 else 0
                if count == 0:
                    return 0
                scans -= count
        return 1

    cdef int _start(self) except -1 nogil:
        cdef int n = self.n, tail, head
        cdef const int32_t* row
        cdef int64_t* duals = &self.column_duals[0]
        cdef int64_t least
        for head in range(n):
            duals[head] = FORBIDDEN
        for tail in range(n):
            row = &self.graph.matrix[tail, 0]
            for head in range(n):
                duals[head] = min(duals[head], <int64_t>row[head])
            check_interrupt(n)
        for tail in range(n):
            row, least = &self.graph.matrix[tail, 0], BREACH
            for head in range(n):
                least = min(least, widened(row[head]) - duals[head])
            self.row_duals[tail] = least
            for head in range(n):
                if row[head] - duals[head] == least and row[head] != FORBIDDEN:
                    if self.tails[head] == NO_CITY:
                        self.heads[tail], self.tails[head] = <city_t>head, <city_t>tail
                        break
            check_interrupt(2 * n)
        return 0

    cdef int _augment(self, int first) except -1 nogil:
        """Give a city a successor. Returns how many rows it read, or 0 if there is no way."""
        cdef int n = self.n, tail = first, settled = 0, nearest, head, i
        cdef int64_t* distances = &self.distances[0]
        cdef const int64_t* duals = &self.column_duals[0]
        cdef const city_t* tails = &self.tails[0]
        cdef city_t* order = &self.order[0]
        cdef const int32_t* row
        cdef int64_t reached = 0, offset, distance
        for head in range(n):
            distances[head] = FAR
        while tail != NO_CITY:
            row, offset = &self.graph.matrix[tail, 0], reached - self.row_duals[tail]
            reached, nearest = FAR, settled
            for i in range(settled, n):
                head = order[i]
                distance = offset + row[head] - duals[head]
                if distance < distances[head] and row[head] != FORBIDDEN:
                    distances[head], self.parents[head] = distance, <city_t>tail
                if distances[head] <= reached:
                    if distances[head] < reached or tails[head] == NO_CITY:
                        reached, nearest = distances[head], i
            if reached == FAR:
                return 0
            order[settled], order[nearest] = order[nearest], order[settled]
            tail, settled = tails[order[settled]], settled + 1
            check_interrupt(2 * n)
        self.row_duals[first] += reached
        for i in range(settled - 1):
            head = order[i]
            self.column_duals[head] -= reached - distances[head]
            self.row_duals[tails[head]] += reached - distances[head]
        head = order[settled - 1]
        while head != NO_CITY:
            tail = self.tails[head] = self.parents[head]
            head, self.heads[tail] = self.heads[tail], <city_t>head
        return settled
