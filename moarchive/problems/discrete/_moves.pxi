"""A solution with its moves, which know nothing of its objectives."""

cdef enum:
    RECENT = 64  # entries that a `Moves` remembers as having changed
    ATTEMPTS = 4  # to find a recent entry that suits a move


cdef struct Move:
    int kind, a, b
    int generator  # that drew it
    int distance   # between the positions, in a drawn move of a permutation; otherwise 0


cdef class Moves:
    """A generator draws moves of one kind, perhaps only short ones or those of recent entries.

    An entry that has just changed is often one on which the solution is still undecided.
    """

    cdef readonly object dtype
    cdef readonly int n, n_generators
    cdef object memory
    cdef char* current
    cdef size_t row_bytes
    cdef uint64_t rng
    cdef int recent[RECENT]
    cdef int n_recent, next_recent

    cdef int prepare(self, dtype, int n, int n_generators, uint64_t seed) except -1:
        self.dtype, self.n, self.n_generators, self.rng = np.dtype(dtype), n, n_generators, seed
        self.row_bytes = n * self.dtype.itemsize
        self.memory = bytearray(self.row_bytes)
        self.current = self.memory
        return 0

    def neighbour(self, solution):
        """A random neighbour, or a copy of the solution if it has none."""
        cdef Move move
        result = np.array(solution, self.dtype).reshape(self.n)
        cdef uint8_t[::1] row = result.view(np.uint8)
        self.load(&row[0])
        if self.draw_any(&move):
            self.make(&move, &row[0])
        return result

    cdef inline int below(self, int bound) noexcept nogil:
        return random_below(&self.rng, bound)

    cdef inline void remember(self, int entry) noexcept nogil:
        self.recent[self.next_recent] = entry
        self.next_recent = (self.next_recent + 1) % RECENT
        self.n_recent = min(self.n_recent + 1, RECENT)

    cdef inline int entry(self, bint is_recent) noexcept nogil:
        if is_recent and self.n_recent:
            return self.recent[self.below(self.n_recent)]
        return self.below(self.n)

    cdef bint draw_any(self, Move* move) noexcept nogil:
        """A move of any generator. Returns False if there is none."""
        cdef int turn, first = self.below(self.n_generators)
        for turn in range(self.n_generators):
            move.generator = (first + turn) % self.n_generators
            if self.draw(move):
                return True
        return False

    cdef void load(self, const void* solution) noexcept nogil:
        memcpy(self.current, solution, self.row_bytes)

    cdef void apply(self, const Move* move) noexcept nogil:
        self.make(move, self.current)
        self.remember(move.a)

    # What a subclass defines.

    cdef bint draw(self, Move* move) noexcept nogil:
        """Fill in a random move of `move.generator`. Returns False if it has found none."""
        return False

    cdef void make(self, const Move* move, void* row) noexcept nogil:
        """Make a move in a copy of the current solution."""

    cdef bint allows(self, const Move* move) noexcept nogil:
        """Whether a move that was drawn for an earlier solution is one of the current solution."""
        return True

    cdef int64_t count(self) noexcept nogil:
        """Every move has a number below this."""
        return 0

    cdef bint numbered(self, int64_t number, Move* move) noexcept nogil:
        """Fill in the move of this number. Returns False if the number stands for none."""
        return False
