"""Finding the moves between two directed tours, and making them.

A move gives some cities new successors, so the pieces between its cuts keep their direction. A
reversal is a move too, with a swap for each arc of its segment, and so it is priced truly.
"""

# The places from `first` on that lie between two cuts of the base. It may wrap round the end.
cdef struct Piece:
    int first, length
    int cycle   # which of the cycles that the move leaves it belongs to
    int onward  # the next piece


cdef inline void invert(Move move, Swap* out) noexcept nogil:
    """Write the swaps of the move that undoes this one."""
    cdef int i, following
    for i in range(move.size):
        following = move.swaps[i].next
        out[i].a, out[i].b = move.swaps[following].a, move.swaps[i].b
        out[following].next = <city_t>i


cdef inline uint64_t edge_key(int tail, int head) noexcept nogil:
    return mix(<uint64_t>tail << 32 | <uint64_t>head)


cdef class TourEditor(TourSearch):
    cdef uint64_t rng

    # The base: the tour that moves are tried on.
    cdef city_t* tour
    cdef city_t* places
    cdef city_t* heads  # by city: its successor
    cdef city_t* tails  # and its predecessor

    # What `compare` found: the moves that together turn the base into another tour.
    cdef Move* cycles
    cdef int n_cycles

    # What `cut` found, in the order of the base.
    cdef Piece* pieces
    cdef int n_pieces

    # Scratch.
    cdef Swap* cycle_swaps
    cdef city_t* wanted    # by city: its successor in the other tour
    cdef city_t* piece_of  # by swap: the piece that begins at its `a`
    cdef uint32_t* cuts

    cdef inline bint joins(self, int tail, int head) noexcept nogil:
        return self.heads[tail] == head

    def __cinit__(self):
        cdef int n = self.n
        self.tour = <city_t*>self.allocate(6 * n, sizeof(city_t))
        self.places, self.heads, self.tails = self.tour + n, self.tour + 2 * n, self.tour + 3 * n
        self.wanted, self.piece_of = self.tour + 4 * n, self.tour + 5 * n
        self.cycles = <Move*>self.allocate(n, sizeof(Move))
        self.cycle_swaps = <Swap*>self.allocate(n, sizeof(Swap))
        self.pieces = <Piece*>self.allocate(n, sizeof(Piece))
        self.cuts = <uint32_t*>self.allocate(n, sizeof(uint32_t))

    cdef void set_base(self, const city_t* tour) noexcept nogil:
        cdef city_t tail = tour[self.n - 1], head
        cdef int place
        memcpy(self.tour, tour, self.n * sizeof(city_t))
        for place in range(self.n):
            head = tour[place]
            self.places[head], self.heads[tail], self.tails[head] = <city_t>place, head, tail
            tail = head

    cdef void compare(self, const city_t* other) noexcept nogil:
        """Split the base's difference from another tour into alternating cycles, in random order.

        The arcs of a reversed segment fall into two cycles by turns, and neither is of much use
        alone. So most comparisons join the cycles that reverse each other's arcs into one move.
        """
        cdef int n = self.n, place, i
        cdef bint backwards = self._is_nearer_backwards(other)
        cdef bint joins_reversals = random_below(&self.rng, 4)
        cdef Move move = Move(self.cycle_swaps, 0)
        cdef Swap swap
        for place in range(n):
            self.wanted[other[place]] = other[before(place, n) if backwards else after(place, n)]
        self.n_cycles = 0
        for place in range(n):
            self._add_cycle(&move, self.tour[place])
            i = 0
            while joins_reversals and i < move.size:
                swap, i = move.swaps[i], i + 1
                if self.joins(move.swaps[swap.next].a, swap.b):
                    self._add_cycle(&move, move.swaps[swap.next].a)
                if self.wanted[swap.a] == swap.b:
                    self._add_cycle(&move, swap.a)
            if move.size:
                i = random_below(&self.rng, self.n_cycles + 1)
                self.cycles[self.n_cycles] = self.cycles[i]
                self.cycles[i] = move
                self.n_cycles, move = self.n_cycles + 1, Move(move.swaps + move.size, 0)

    cdef inline void _add_cycle(self, Move* move, int tail) noexcept nogil:
        """Extend a move by the alternating cycle through a city, if one is left."""
        cdef int first = move.size, head
        while self.wanted[tail] != self.heads[tail]:
            move.swaps[move.size] = Swap(self.heads[tail], tail, move.size + 1)
            head, self.wanted[tail] = self.wanted[tail], self.heads[tail]
            tail, move.size = self.tails[head], move.size + 1
        if move.size > first:
            move.swaps[move.size - 1].next = <city_t>first

    cdef bint _is_nearer_backwards(self, const city_t* other) noexcept nogil:
        """Whether the other tour may be reversed, and then shares more arcs with the base."""
        cdef int n = self.n, balance = 0, place, following
        for place in range(n):
            following = other[after(place, n)]
            balance += self.joins(following, other[place]) - self.joins(other[place], following)
        for place in range(n if balance > 0 else 0):
            if not self.arcs.allowed[other[after(place, n)], other[place]]:
                return False
        return balance > 0

    cdef int cut(self, Move move) noexcept nogil:
        """Cut the base at the arcs that a move removes, and return how many cycles it makes."""
        cdef int size = move.size, count = 0, i, j
        cdef Piece* pieces = self.pieces
        cdef uint32_t cut  # the place after it, then the swap's number
        for i in range(size):
            cut, j = <uint32_t>self.places[move.swaps[i].a] << 16 | i, i
            while j and self.cuts[j - 1] > cut:
                self.cuts[j] = self.cuts[j - 1]
                j -= 1
            self.cuts[j] = cut
        for j in range(size):
            pieces[j].first, pieces[j].cycle = self.cuts[j] >> 16, -1
            pieces[j].length = (self.cuts[after(j, size)] >> 16) - pieces[j].first
            self.piece_of[self.cuts[j] & 0xFFFF] = <city_t>j
        pieces[size - 1].length += self.n
        for i in range(size):
            pieces[before(self.piece_of[i], size)].onward = self.piece_of[move.swaps[i].next]
        for j in range(size):
            count, i = count + (pieces[j].cycle < 0), j
            while pieces[i].cycle < 0:
                pieces[i].cycle, i = count - 1, pieces[i].onward
        self.n_pieces = size
        return count

    cdef void assemble(self, city_t* out) noexcept nogil:
        """Write out the tour that the last `cut` left as one cycle."""
        cdef const Piece* piece = self.pieces
        cdef int run, _
        for _ in range(self.n_pieces):
            run = min(piece.length, self.n - piece.first)
            memcpy(out, self.tour + piece.first, run * sizeof(city_t))
            memcpy(out + run, self.tour, (piece.length - run) * sizeof(city_t))
            out, piece = out + piece.length, self.pieces + piece.onward
