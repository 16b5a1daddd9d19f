"""Insertions and swaps, a block of places at a time."""

cdef enum:
    CELLS_PER_EVALUATION = 500  # operations that the meter may take an evaluation to schedule


# The job at `position` goes to `place`. The others close up, or the one there takes its position.
cdef struct Move:
    int kind, position, place


cdef class Moves(MoveTable):
    """One neighbourhood, of every distinct insertion and swap."""

    cdef Shop shop
    cdef State state
    cdef double* free_at
    cdef Move moves[BLOCK]  # of the batch
    cdef Move selected
    cdef bint shuffled
    cdef int blocks         # that the places make
    cdef int64_t next_block, blocks_left  # of the pass, over all kinds and positions

    def __cinit__(self, Shop shop not None, Front front, Meter meter not None, uint64_t seed):
        cdef Py_ssize_t n = shop.n, m = shop.m
        self.prepare(front, meter, seed, np.int32, n, shop.n_obj, BLOCK)
        self.shop, self.state, self.blocks = shop, shop.blank, (n + BLOCK - 1) // BLOCK
        self.state.order = <int32_t*>self.allocate(n, sizeof(int32_t))
        self.state.heads = self.allocate((n + 1) * m, sizeof(double))
        self.state.head_sums = <double*>self.allocate((n + 1) * 2, sizeof(double))
        self.state.columns = self.allocate((m + 1) * (n + BLOCK), sizeof(double))
        self.state.column_jobs = <int32_t*>self.allocate(n, sizeof(int32_t))
        self.state.lanes = self.allocate(m + 1, VECTOR_BYTES)
        self.free_at = <double*>self.allocate(m, sizeof(double))
        self.current = self.state.order

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        memcpy(self.state.order, solution, self.row_bytes)
        self.state.known = 0
        if point == NULL:
            return self.measure(self.state.order, self.point)
        memcpy(self.point, point, self.n_obj * sizeof(double))
        return 0

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        self.shuffled, self.next_block = shuffled, 0
        self.blocks_left = <int64_t>2 * self.blocks * self.shop.n
        if shuffled:
            self.next_block = <int64_t>(random_unit(&self.rng) * self.blocks_left)
        return 0

    cdef int next_batch(self) except -1 nogil:
        cdef int kind, position, first, end, place, row, n = self.shop.n, count = 0
        while count == 0 and self.blocks_left > 0:
            kind, position = self.next_block % 2, self.next_block // (2 * self.blocks) % n
            first = self.next_block // 2 % self.blocks * BLOCK
            self.next_block, self.blocks_left = self.next_block + 1, self.blocks_left - 1
            end = min(first + BLOCK, n)
            for place in range(first, end):
                if is_listed(Move(kind, position, place)):
                    row = random_below(&self.rng, count + 1) if self.shuffled else count
                    self.moves[count] = self.moves[row]
                    self.moves[row] = Move(kind, position, place)
                    count += 1
        if count:
            self.evaluate_block(kind, position, first, end - first, INFINITY)
        for row in range(count):
            self.read_lane(self.moves[row].place - first, self.batch + row * self.n_obj)
        return count

    cdef int draw(self) except -1 nogil:
        cdef Move move = Move(INSERT, 0, 0)
        if self.shop.n < 2 or self.meter.count_one():
            return NO_MOVE
        while not is_listed(move):
            move.kind = random_below(&self.rng, 2)
            move.position = random_below(&self.rng, self.shop.n)
            move.place = random_below(&self.rng, self.shop.n)
        self.evaluate_block(move.kind, move.position, move.place, 1, INFINITY)
        self.read_lane(0, self.batch)
        self.moves[0] = move
        self.select(0)
        return 0

    cdef int select(self, int row) except -1 nogil:
        self.selected = self.moves[row]
        return 1

    cdef int apply(self) except -1 nogil:
        self.make(self.selected)
        self.measure(self.state.order, self.point)
        return 1

    cdef int build(self, void* solution) except -1 nogil:
        memcpy(solution, self.state.order, self.row_bytes)
        rearrange(<int32_t*>solution, self.selected)
        return 0

    cdef int measure(self, void* solution, double* point) except -1 nogil:
        self.shop.measure(<int32_t*>solution, self.free_at, point)
        self.note_schedule()
        return 0

    cdef inline uint32_t evaluate_block(
        self, int kind, int position, int first, int count, double limit
    ) noexcept nogil:
        self.note_schedule()
        return self.shop.evaluate_moves(&self.state, kind, position, first, count, limit)

    cdef inline void read_lane(self, int lane, double* point) noexcept nogil:
        cdef int k
        for k in range(self.n_obj):
            point[k] = self.state.values[self.shop.objectives[k]][lane]

    cdef inline void make(self, Move move) noexcept nogil:
        rearrange(self.state.order, move)
        self.state.known = min(self.state.known, move.position, move.place)

    cdef inline void note_schedule(self) noexcept nogil:
        self.meter.note_work(<int64_t>self.shop.n * self.shop.m // CELLS_PER_EVALUATION)


cdef inline bint is_listed(Move move) noexcept nogil:
    """Several moves may lead to one order. Is this the one that the neighbourhood has?"""
    if move.kind == SWAP:
        return move.place > move.position + 1
    return move.place > move.position or move.place < move.position - 1


cdef inline void rearrange(int32_t* order, Move move) noexcept nogil:
    cdef int position = move.position, place = move.place
    cdef int32_t job = order[position]
    if move.kind == SWAP:
        order[position] = order[place]
    elif position < place:
        memmove(order + position, order + position + 1, (place - position) * sizeof(int32_t))
    else:
        memmove(order + place + 1, order + place, (position - place) * sizeof(int32_t))
    order[place] = job
