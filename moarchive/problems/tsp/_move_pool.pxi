"""Moves learned from the differences between good tours.

Few moves apply to any one tour. As with the watched literals of a SAT solver, each move watches one
edge that it removes: the last that a tour was seen to lack. Only the moves that watch one of a
tour's own edges are then checked against it.
"""

cdef enum:
    NO_MOVE = 0  # the moves are numbered from 1
    MOST_MOVES = 1 << 14
    N_SLOTS = MOST_MOVES  # a move and its inverse share a key
    MOST_SWAPS = 16 * MOST_MOVES
    BUCKET_BITS = 14
    MOST_PAIRED = 6  # cycles that split a tour, of which every two are tried together


cdef inline uint32_t bucket_of(uint32_t a, uint32_t b) noexcept nogil:
    return (min(a, b) << 16 | max(a, b)) * 0x9E3779B1u >> (32 - BUCKET_BITS)


cdef inline uint64_t key_of(Move move) noexcept nogil:
    """The key of two moves together is the sum of theirs, and that of an inverse the negative."""
    cdef uint64_t key = 0
    cdef Swap swap
    cdef int i
    for i in range(move.size):
        swap = move.swaps[i]
        key += edge_key(swap.b, swap.a) - edge_key(swap.b, move.swaps[swap.next].a)
    return key


cdef class MovePool(TourEditor):
    cdef Move* moves
    cdef double* changes  # (n_moves, n_obj)
    cdef int n_moves
    cdef int16_t* applicable  # what `list_applicable` found

    cdef Swap* swaps
    cdef int n_swaps
    cdef uint64_t* known     # a hash table of the moves' keys
    cdef uint64_t* keys      # of the cycles of the last comparison
    cdef int16_t* watchers   # by the hash of an edge: a move that removes it, or NO_MOVE
    cdef int16_t* following  # by move: the next with the same watched edge
    cdef Move joined

    def __cinit__(self):
        resize(&self.moves, MOST_MOVES, sizeof(Move))
        resize(&self.changes, MOST_MOVES, self.costs.n_obj * sizeof(double))
        resize(&self.swaps, MOST_SWAPS, sizeof(Swap))
        resize(&self.following, 2 * MOST_MOVES, sizeof(int16_t))
        self.applicable = self.following + MOST_MOVES
        self.known = <uint64_t*>self.allocate(N_SLOTS + self.n, sizeof(uint64_t))
        self.keys = self.known + N_SLOTS
        self.watchers = <int16_t*>self.allocate(1 << BUCKET_BITS, sizeof(int16_t))
        self.joined.swaps = <Swap*>self.allocate(self.n, sizeof(Swap))
        self.n_moves = 1

    def __dealloc__(self):
        free(self.moves)
        free(self.changes)
        free(self.swaps)
        free(self.following)

    cdef void learn(self, const city_t* other) noexcept nogil:
        """Add the moves from the base towards another tour, and their inverses, until full."""
        cdef int count = 0, i, j
        cdef uint64_t key = 0
        if self.n_moves + 2 > MOST_MOVES:
            return
        self.compare(other)
        for i in range(self.n_cycles):
            self.cycles[count], self.keys[count] = self.cycles[i], key_of(self.cycles[i])
            count += not self._learn_move(self.cycles[count], self.keys[count])
        for i in range(min(count, MOST_PAIRED) if count > 2 else 0):
            for j in range(i):
                self.joined.size = 0
                append_move(&self.joined, self.cycles[i])
                append_move(&self.joined, self.cycles[j])
                self._learn_move(self.joined, self.keys[i] + self.keys[j])
        self.joined.size = 0
        for i in range(count):
            append_move(&self.joined, self.cycles[i])
            key += self.keys[i]
        if count > 1:
            self._learn_move(self.joined, key)

    cdef bint _learn_move(self, Move move, uint64_t key) noexcept nogil:
        """False if the move splits the base into several cycles."""
        if self.cut(move) > 1:
            return False
        if self.n_moves + 2 > MOST_MOVES or self.n_swaps + 2 * move.size > MOST_SWAPS:
            return True
        key = min(key, 0 - key) | 1
        cdef uint64_t slot = key >> 8
        while self.known[slot % N_SLOTS]:
            if self.known[slot % N_SLOTS] == key:
                return True
            slot += 1
        self.known[slot % N_SLOTS] = key
        cdef Swap* swaps = self.swaps + self.n_swaps
        memcpy(swaps, move.swaps, move.size * sizeof(Swap))
        invert(move, swaps + move.size)
        self.n_swaps += 2 * move.size
        self._add(Move(swaps, move.size))
        self._add(Move(swaps + move.size, move.size))
        return True

    cdef void _add(self, Move move) noexcept nogil:
        cdef int number = self.n_moves, k
        cdef double* change = self.changes + number * self.costs.n_obj
        cdef int16_t* first = &self.watchers[bucket_of(move.swaps[0].a, move.swaps[0].b)]
        for k in range(self.costs.n_obj):
            change[k] = 0
        add_change(&self.costs, move, change)
        self.moves[number] = move
        self.following[number], first[0] = first[0], <int16_t>number
        self.n_moves += 1

    cdef int list_applicable(self) noexcept nogil:
        """List the moves whose leaving edges the base has, and return how many there are."""
        cdef int count = 0, place, number, i
        cdef int16_t* link
        cdef int16_t* first
        cdef Move move
        cdef uint32_t bucket
        for place in range(self.n):
            bucket = bucket_of(self.tour[before(place, self.n)], self.tour[place])
            link = &self.watchers[bucket]
            while link[0] != NO_MOVE:
                number = link[0]
                move, i = self.moves[number], 0
                while i < move.size and self.joins(move.swaps[i].b, move.swaps[i].a):
                    i += 1
                if i == move.size:
                    if count < MOST_MOVES:  # two edges of a tour can share a bucket
                        self.applicable[count] = <int16_t>number
                        count += 1
                else:
                    first = &self.watchers[bucket_of(move.swaps[i].a, move.swaps[i].b)]
                    if first != &self.watchers[bucket]:
                        link[0] = self.following[number]
                        self.following[number], first[0] = first[0], <int16_t>number
                        continue
                link = &self.following[number]
        return count
