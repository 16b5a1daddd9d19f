"""Giving one entry of an assignment another choice, and swapping the choices of two."""

cdef enum:
    REASSIGN, SWAP_CHOICES, ASSIGNMENT_KINDS


@cython.final
cdef class AssignmentMoves(Moves):
    """Each kind has a generator for any entries, and one for recent ones."""

    cdef int choices

    def __cinit__(self, int n, int choices, uint64_t seed):
        self.prepare(np.int32, n, 2 * ASSIGNMENT_KINDS, seed)
        self.choices = choices

    cdef bint draw(self, Move* move) noexcept nogil:
        cdef int _
        move.kind = move.generator % ASSIGNMENT_KINDS
        move.a = self.entry(move.generator >= ASSIGNMENT_KINDS)
        if move.kind == REASSIGN:
            move.b = self.below(self.choices - 1)
            move.b += move.b >= (<int32_t*>self.current)[move.a]
            return self.choices > 1
        for _ in range(ATTEMPTS):
            move.b = self.below(self.n)
            if self.allows(move):
                return True
        return False

    cdef void make(self, const Move* move, void* row) noexcept nogil:
        cdef int32_t* chosen = <int32_t*>row
        if move.kind == REASSIGN:
            chosen[move.a] = move.b
        else:
            chosen[move.a], chosen[move.b] = chosen[move.b], chosen[move.a]

    cdef void apply(self, const Move* move) noexcept nogil:
        Moves.apply(self, move)
        if move.kind == SWAP_CHOICES:
            self.remember(move.b)

    cdef bint allows(self, const Move* move) noexcept nogil:
        cdef const int32_t* chosen = <int32_t*>self.current
        return chosen[move.a] != (move.b if move.kind == REASSIGN else chosen[move.b])

    cdef int64_t count(self) noexcept nogil:
        return self.n * (<int64_t>self.choices + self.n)

    cdef bint numbered(self, int64_t number, Move* move) noexcept nogil:
        cdef int64_t other = number // self.n - self.choices
        move.a = <int>(number % self.n)
        if other < 0:
            move.kind, move.b = REASSIGN, <int>(other + self.choices)
            return self.allows(move)
        move.kind, move.b = SWAP_CHOICES, <int>other
        return move.a < move.b and self.allows(move)
