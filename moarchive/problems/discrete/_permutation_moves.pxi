"""Swapping two entries of a permutation, inserting one elsewhere, and reversing a stretch."""

cdef enum:
    SWAP, INSERT, REVERSE, PERMUTATION_KINDS


@cython.final
cdef class PermutationMoves(Moves):
    """Each kind has a generator for recent positions, and ones that reach 4, 16, 64, ... places."""

    def __cinit__(self, int n, uint64_t seed):
        cdef int reaches = 1
        while 4 ** reaches < n - 1:
            reaches += 1
        self.prepare(np.int32, n, PERMUTATION_KINDS * (1 + reaches), seed)

    cdef bint draw(self, Move* move) noexcept nogil:
        cdef int scope = move.generator // PERMUTATION_KINDS, first = 0, last = self.n - 1
        cdef int64_t reach
        if self.n < 2:
            return False
        move.kind, move.a = move.generator % PERMUTATION_KINDS, self.entry(scope == 0)
        if scope:
            reach = <int64_t>1 << 2 * scope
            first, last = <int>max(move.a - reach, 0), <int>min(move.a + reach, last)
        move.b = first + self.below(last - first)
        move.b += move.b >= move.a
        move.distance = max(move.a - move.b, move.b - move.a)
        return True

    cdef void make(self, const Move* move, void* row) noexcept nogil:
        cdef int32_t* order = <int32_t*>row
        cdef int32_t moved = order[move.a]
        cdef int i, low = min(move.a, move.b), high = max(move.a, move.b)
        if move.kind == SWAP:
            order[move.a], order[move.b] = order[move.b], moved
        elif move.kind == INSERT:
            if move.a < move.b:
                memmove(order + low, order + low + 1, (high - low) * sizeof(int32_t))
            else:
                memmove(order + low + 1, order + low, (high - low) * sizeof(int32_t))
            order[move.b] = moved
        else:
            for i in range((high - low + 1) // 2):
                order[low + i], order[high - i] = order[high - i], order[low + i]

    cdef void apply(self, const Move* move) noexcept nogil:
        Moves.apply(self, move)
        self.remember(move.b)

    cdef int64_t count(self) noexcept nogil:
        return <int64_t>2 * self.n * self.n

    cdef bint numbered(self, int64_t number, Move* move) noexcept nogil:
        """Short moves of different kinds have the same outcome, and only one of them counts."""
        move.a, move.b = <int>(number // 2 // self.n), <int>(number // 2 % self.n)
        if number % 2:
            move.kind = INSERT
            return not -2 < move.a - move.b < 2
        move.kind = SWAP if move.a < move.b else REVERSE
        return move.a < move.b or move.a > move.b + 2
