"""The moves of local search: take an item, drop one, or exchange one for another."""

cdef enum:
    NO_ITEM = -1
    BATCH_SIZE = 128


@cython.final
cdef class Exchanges(MoveTable):
    """The moves among the `movable` items that fit. A batch has one item that leaves, or none."""

    cdef Items items
    cdef const int32_t[::1] movable
    cdef uint8_t* chosen
    cdef int64_t* room
    cdef int64_t* freed       # the room once the batch's item has left
    cdef int32_t* sides[2]    # the items that may leave, and those that may enter, with NO_ITEM
    cdef int counts[2]
    cdef int cursors[2]       # the places in `sides` from which the pass goes on
    cdef int* batch_places    # of each row's entering item
    cdef int selected[2]      # places in `sides`

    def __cinit__(self, Items items not None, movable, Front front, Meter meter, uint64_t seed):
        self.prepare(front, meter, seed, np.bool_, items.n, items.n_obj, BATCH_SIZE)
        self.items, self.movable = items, movable
        self.current = self.chosen = <uint8_t*>self.allocate(items.n, sizeof(uint8_t))
        self.room = <int64_t*>self.allocate(items.n_limits, sizeof(int64_t))
        self.freed = <int64_t*>self.allocate(items.n_limits, sizeof(int64_t))
        self.sides[0] = <int32_t*>self.allocate(len(movable) + 1, sizeof(int32_t))
        self.sides[1] = <int32_t*>self.allocate(len(movable) + 1, sizeof(int32_t))
        self.batch_places = <int*>self.allocate(BATCH_SIZE, sizeof(int))

    cdef int load(self, const void* solution, const double* point) except -1 nogil:
        cdef int k
        memcpy(self.chosen, solution, self.row_bytes)
        for k in range(self.items.n_limits):
            self.room[k] = self.items.limits[k] - self.items.load(self.chosen, k)
        if point == NULL:
            self.items.measure(self.chosen, self.point)
        else:
            memcpy(self.point, point, self.n_obj * sizeof(double))
        self.meter.note_work(self.items.n // 8)
        return 0

    cdef int begin(self, int neighbourhood, bint shuffled) except -1 nogil:
        cdef int i, side
        for side in range(2):
            self.sides[side][0], self.counts[side], self.cursors[side] = NO_ITEM, 1, 0
        for i in range(self.movable.shape[0]):
            side = not self.chosen[self.movable[i]]
            self.sides[side][self.counts[side]] = self.movable[i]
            self.counts[side] += 1
        for side in range(2 if shuffled else 0):
            shuffle(self.sides[side], self.counts[side], &self.rng)
        self.meter.note_work(self.movable.shape[0])
        return 0

    cdef int next_batch(self) except -1 nogil:
        cdef int count = 0
        while count == 0 and not self.meter.must_stop():
            if self.cursors[1] == self.counts[1]:
                self.cursors[0], self.cursors[1] = self.cursors[0] + 1, 0
            if self.cursors[0] >= self.counts[0]:
                break
            count = self._list_entering(self.sides[0][self.cursors[0]])
        return count

    cdef int _list_entering(self, int leaving) noexcept nogil:
        cdef int j, row, entering, count = 0, place = self.cursors[1]
        cdef double start
        for j in range(self.items.n_limits):
            self.freed[j] = self.room[j] + self._size(j, leaving)
        while place < self.counts[1] and count < BATCH_SIZE:
            entering, self.batch_places[count] = self.sides[1][place], place
            if entering == NO_ITEM:
                count += leaving != NO_ITEM
            else:
                count += self.items.has_room(entering, self.freed)
            place += 1
        self.meter.note_work((place - self.cursors[1]) // 4)
        self.cursors[1] = place
        for j in range(self.n_obj):
            start = self.point[j] + self._profit(j, leaving)
            for row in range(count):
                entering = self.sides[1][self.batch_places[row]]
                self.batch[row * self.n_obj + j] = start - self._profit(j, entering)
        return count

    cdef int select(self, int row) except -1 nogil:
        self.selected[0], self.selected[1] = self.cursors[0], self.batch_places[row]
        return 1

    cdef int apply(self) except -1 nogil:
        cdef int leaving = self.sides[0][self.selected[0]]
        cdef int entering = self.sides[1][self.selected[1]]
        cdef int j
        self._flip_selected(self.chosen)
        for j in range(self.items.n_limits):
            self.room[j] += self._size(j, leaving) - self._size(j, entering)
        for j in range(self.n_obj):
            self.point[j] = self.point[j] + self._profit(j, leaving) - self._profit(j, entering)
        if leaving == NO_ITEM or entering == NO_ITEM:
            return 0
        self.sides[0][self.selected[0]], self.sides[1][self.selected[1]] = entering, leaving
        return 1

    cdef int build(self, void* solution) except -1 nogil:
        memcpy(solution, self.chosen, self.row_bytes)
        self._flip_selected(<uint8_t*>solution)
        return 0

    cdef int measure(self, void* solution, double* point) except -1 nogil:
        self.items.measure(<uint8_t*>solution, point)
        self.meter.note_work(self.items.n // 4)
        return 0

    cdef inline void _flip_selected(self, uint8_t* chosen) noexcept nogil:
        cdef int side, item
        for side in range(2):
            item = self.sides[side][self.selected[side]]
            if item != NO_ITEM:
                chosen[item] = side

    cdef inline int64_t _size(self, int k, int item) noexcept nogil:
        return 0 if item == NO_ITEM else self.items.sizes[k, item]

    cdef inline double _profit(self, int j, int item) noexcept nogil:
        return 0 if item == NO_ITEM else self.items.profits[j, item]
