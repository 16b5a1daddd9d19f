"""Flipping one item in or out of a subset, and exchanging a chosen item for another."""

cdef enum:
    FLIP, EXCHANGE

cdef enum:
    FLIP_ANY, FLIP_RECENT, EXCHANGE_ANY, EXCHANGE_ONE_RECENT, EXCHANGE_RECENT, SUBSET_GENERATORS


@cython.final
cdef class SubsetMoves(Moves):
    """No move takes the size beyond its limits."""

    cdef int least, most, size
    cdef int32_t[::1] items   # the `size` chosen ones, and then the others
    cdef int32_t[::1] places  # of each item among those

    def __cinit__(self, int n, int least, int most, uint64_t seed):
        self.prepare(np.bool_, n, SUBSET_GENERATORS, seed)
        self.least, self.most = least, most
        self.items, self.places = np.empty((2, n), np.int32)

    cdef void load(self, const void* solution) noexcept nogil:
        cdef int item, back = self.n
        Moves.load(self, solution)
        self.size = 0
        for item in range(self.n):
            if self.current[item]:
                self._put(item, self.size)
                self.size += 1
            else:
                back -= 1
                self._put(item, back)

    cdef bint draw(self, Move* move) noexcept nogil:
        cdef int generator = move.generator
        cdef bint side = self.below(2)
        if generator <= FLIP_RECENT:
            if self.least == self.most:
                return False
            side = self.size == self.most or (side and self.size > self.least)
            move.kind, move.a = FLIP, self._item(side, generator == FLIP_RECENT)
            return True
        if self.size == 0 or self.size == self.n:
            return False
        move.kind, move.a = EXCHANGE, self._item(side, generator >= EXCHANGE_ONE_RECENT)
        move.b = self._item(not side, generator == EXCHANGE_RECENT)
        return True

    cdef void make(self, const Move* move, void* row) noexcept nogil:
        (<uint8_t*>row)[move.a] ^= 1
        if move.kind == EXCHANGE:
            (<uint8_t*>row)[move.b] ^= 1

    cdef void apply(self, const Move* move) noexcept nogil:
        self._flip(move.a)
        if move.kind == EXCHANGE:
            self._flip(move.b)

    cdef bint allows(self, const Move* move) noexcept nogil:
        if move.kind == EXCHANGE:
            return self.current[move.a] != self.current[move.b]
        return self.size > self.least if self.current[move.a] else self.size < self.most

    cdef int64_t count(self) noexcept nogil:
        return self.n + <int64_t>self.size * (self.n - self.size)

    cdef bint numbered(self, int64_t number, Move* move) noexcept nogil:
        if number < self.n:
            move.kind, move.a = FLIP, <int>number
            return self.allows(move)
        number -= self.n
        move.kind, move.a = EXCHANGE, self.items[number % self.size]
        move.b = self.items[self.size + number // self.size]
        return True

    cdef inline int _item(self, bint is_chosen, bint is_recent) noexcept nogil:
        cdef int item, _
        for _ in range(ATTEMPTS if is_recent else 0):
            item = self.entry(True)
            if self.current[item] == is_chosen:
                return item
        if is_chosen:
            return self.items[self.below(self.size)]
        return self.items[self.size + self.below(self.n - self.size)]

    cdef inline void _flip(self, int item) noexcept nogil:
        cdef int border = self.size - self.current[item]
        self.size += -1 if self.current[item] else 1
        self.current[item] ^= 1
        self._put(self.items[border], self.places[item])
        self._put(item, border)
        self.remember(item)

    cdef inline void _put(self, int item, int place) noexcept nogil:
        self.items[place], self.places[item] = item, place
