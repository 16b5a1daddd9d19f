"""Learning which generators of moves are worth drawing from."""

cdef enum:
    MOST_GENERATORS = 64
    TICKET_BITS = 9
    FIRST_REVISION = 32  # draws
    MOST_BETWEEN_REVISIONS = 4096

cdef double EVEN_SHARE = 0.06  # of the draws, which all generators split equally
cdef double MOST_CHANGE = 3  # that one move counts for, in usual changes
cdef double PRIOR_DRAWS = 30  # that the shares so far count for, in each generator's mean


@cython.final
cdef class MoveMix:
    """Hustin's rule: a generator's share follows how far its accepted moves change the cost.

    That favours neither moves that are nearly always rejected, nor those that change nothing.
    A move counts for its distance too, since short ones soon undo each other.
    """

    cdef int count, until_revision, between_revisions
    cdef double shares[MOST_GENERATORS]
    cdef double draws[MOST_GENERATORS]
    cdef double changes[MOST_GENERATORS]
    cdef uint8_t tickets[1 << TICKET_BITS]  # each generator holds its share of them

    def __cinit__(self, shares):
        self.count = len(shares)
        if not 0 < self.count <= MOST_GENERATORS:
            raise ValueError(f"there cannot be {self.count} generators")
        for i, share in enumerate(shares):
            self.shares[i] = share
        self.until_revision = self.between_revisions = FIRST_REVISION
        self._deal()

    def learnt(self):
        """The shares as they are now."""
        return np.array([self.shares[i] for i in range(self.count)])

    cdef inline int choose(self, uint64_t* rng) noexcept nogil:
        self.until_revision -= 1
        if self.until_revision == 0:
            self._revise()
        cdef int generator = self.tickets[random_bits(rng) >> (64 - TICKET_BITS)]
        self.draws[generator] += 1
        return generator

    cdef inline void credit(self, const Move* move, double change) noexcept nogil:
        self.changes[move.generator] += min(change, MOST_CHANGE) * max(move.distance, 1)

    cdef void _revise(self) noexcept nogil:
        cdef double draws = 0, changes = 0, total = 0, prior
        cdef int i
        self.between_revisions = min(2 * self.between_revisions, MOST_BETWEEN_REVISIONS)
        self.until_revision = self.between_revisions
        for i in range(self.count):
            draws, changes = draws + self.draws[i], changes + self.changes[i]
        if not changes > 0:
            return
        for i in range(self.count):
            prior = PRIOR_DRAWS * self.shares[i] * self.count * changes / draws
            self.shares[i] = (self.changes[i] + prior) / (self.draws[i] + PRIOR_DRAWS)
            self.changes[i], self.draws[i] = 0.9 * self.changes[i], 0.9 * self.draws[i]
            total += self.shares[i]
        for i in range(self.count):
            self.shares[i] = (1 - EVEN_SHARE) * self.shares[i] / total + EVEN_SHARE / self.count
        self._deal()

    cdef void _deal(self) noexcept nogil:
        cdef int ticket, generator = 0
        cdef double bound = self.shares[0]
        for ticket in range(1 << TICKET_BITS):
            while ticket + 0.5 > bound * (1 << TICKET_BITS) and generator < self.count - 1:
                generator += 1
                bound += self.shares[generator]
            self.tickets[ticket] = generator
