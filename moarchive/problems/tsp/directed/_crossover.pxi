"""Edge assembly crossover on arcs (Nagata and Soler's EAX for the asymmetric TSP).

A child is its parent after a move towards another tour. Where that leaves several cycles, the
smallest is joined to another by the cheapest exchange of two arcs, until one is left.
"""

cdef enum:
    SCANNED = 3  # cities of a cycle that try all arcs, if none of its candidates leads out of it


# The arcs a -> b and d -> c are replaced by a -> c and d -> b, which makes two cycles one.
cdef struct Patch:
    city_t a, b, c, d

# The base after a move and some patches.
cdef struct Child:
    Move move
    Patch* patches
    int n_patches


cdef class Crossover(TourEditor):
    """While a child is being repaired or written, `heads` and `tails` are its own."""

    cdef Graph graph
    cdef int32_t* sizes    # of each cycle
    cdef city_t* members   # of each cycle, one city
    cdef int64_t* marks    # by city: `stamp` if it is in the cycle that is being joined to another
    cdef int64_t stamp

    cdef inline void link(self, int tail, int head) noexcept nogil:
        self.heads[tail], self.tails[head] = <city_t>head, <city_t>tail

    def __cinit__(self):
        self.sizes = <int32_t*>self.allocate(self.n, sizeof(int32_t))
        self.members = <city_t*>self.allocate(self.n, sizeof(city_t))
        self.marks = <int64_t*>self.allocate(self.n, sizeof(int64_t))

    cdef void set_parent(self, const city_t* tour) noexcept nogil:
        self.set_base(tour)

    cdef bint repair(self, Child* child, int64_t limit) noexcept nogil:
        """Find the patches that make a tour of the child's move.

        False if they cost `limit` or more, or need an arc that is forbidden.
        """
        cdef int n_cycles = self.cut(child.move), smallest, i
        cdef Patch* patch = child.patches
        cdef const Piece* piece
        cdef int64_t cost
        child.n_patches, limit = 0, min(limit, BREACH // 2)
        if n_cycles == 1:
            return True
        self._make(child)
        memset(self.sizes, 0, n_cycles * sizeof(int32_t))
        for i in range(self.n_pieces):
            piece = &self.pieces[i]
            self.sizes[piece.cycle] += piece.length
            self.members[piece.cycle] = self.tour[piece.first]
        while child.n_patches < n_cycles - 1:
            smallest = self.smallest_cycle(n_cycles)
            cost = self.patch_cycle(self.members[smallest], limit, patch)
            if cost >= limit:
                break
            self._merge(smallest, patch.c)
            limit, patch, child.n_patches = limit - cost, patch + 1, child.n_patches + 1
        self._unmake(child)
        return child.n_patches == n_cycles - 1

    cdef int smallest_cycle(self, int n_cycles) noexcept nogil:
        cdef int smallest = -1, i
        for i in range(n_cycles):
            if self.sizes[i] and (smallest < 0 or self.sizes[i] < self.sizes[smallest]):
                smallest = i
        return smallest

    cdef void _merge(self, int cycle, int city) noexcept nogil:
        """Count a cycle's pieces as those of the cycle that has the city."""
        cdef int other = self.pieces[self.n_pieces - 1].cycle, i  # this piece wraps round the end
        for i in range(self.n_pieces):
            if self.pieces[i].first <= self.places[city]:
                other = self.pieces[i].cycle
        for i in range(self.n_pieces):
            if self.pieces[i].cycle == cycle:
                self.pieces[i].cycle = other
        self.sizes[other] += self.sizes[cycle]
        self.sizes[cycle] = 0

    cdef int64_t patch_cycle(self, int member, int64_t limit, Patch* patch) noexcept nogil:
        """Make the cheapest patch to a city's cycle and return its cost, or else return `limit`."""
        cdef int size = 0, a = member, c, i, _
        cdef int64_t least = limit
        cdef bint leads_out = False
        self.stamp += 1
        while self.marks[a] != self.stamp:
            self.marks[a], a, size = self.stamp, self.heads[a], size + 1
        for _ in range(size):
            for i in range(self.graph.degree):
                c = self.graph.near(a)[i].city
                if self.marks[c] != self.stamp:
                    leads_out, least = True, self._try_patch(a, c, least, patch)
            a = self.heads[a]
        for _ in range(0 if leads_out else SCANNED):
            for c in range(self.n):
                if self.marks[c] != self.stamp:
                    least = self._try_patch(a, c, least, patch)
            a = self.heads[a]
        if least < limit:
            self.link(patch.a, patch.c)
            self.link(patch.d, patch.b)
        return least

    cdef inline int64_t _try_patch(self, int a, int c, int64_t least, Patch* patch) noexcept nogil:
        cdef int b = self.heads[a], d = self.tails[c]
        cdef int64_t cost = arc_cost(self.graph, a, c)
        cost -= arc_cost(self.graph, a, b) + arc_cost(self.graph, d, c)
        if cost < least:  # no reduced cost is negative
            cost += arc_cost(self.graph, d, b)
            if cost < least:
                patch[0] = Patch(a, b, c, d)
                return cost
        return least

    cdef void _make(self, const Child* child) noexcept nogil:
        cdef const Swap* swaps = child.move.swaps
        cdef int i
        for i in range(child.move.size):
            self.link(swaps[i].b, swaps[swaps[i].next].a)
        for i in range(child.n_patches):
            self.link(child.patches[i].a, child.patches[i].c)
            self.link(child.patches[i].d, child.patches[i].b)

    cdef void _unmake(self, const Child* child) noexcept nogil:
        cdef int i
        for i in range(child.n_patches - 1, -1, -1):
            self.link(child.patches[i].a, child.patches[i].b)
            self.link(child.patches[i].d, child.patches[i].c)
        for i in range(child.move.size):
            self.link(child.move.swaps[i].b, child.move.swaps[i].a)

    cdef void follow_heads(self, city_t* out) noexcept nogil:
        cdef int city = 0, place
        for place in range(self.n):
            out[place], city = <city_t>city, self.heads[city]

    cdef void write(self, const Child* child, city_t* out) noexcept nogil:
        self._make(child)
        self.follow_heads(out)
        self._unmake(child)

    cdef void add_difference(self, const Child* child, double* point) noexcept nogil:
        """Add what the child's move and patches do to each objective."""
        cdef Swap swaps[2]
        cdef Patch patch
        cdef int i
        add_change(&self.costs, child.move, point)
        for i in range(child.n_patches):
            patch = child.patches[i]
            swaps[0], swaps[1] = Swap(patch.b, patch.a, 1), Swap(patch.c, patch.d, 0)
            add_change(&self.costs, Move(&swaps[0], 2), point)
