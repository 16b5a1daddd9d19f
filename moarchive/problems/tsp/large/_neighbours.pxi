"""A k-d tree that lists each point's nearest neighbours, and the nearest in each quadrant."""

cdef enum:
    LEAF_SIZE = 12
    MOST_NEIGHBOURS = 32
    ANY_QUADRANT = -1


cdef struct Query:
    const double* point
    int own       # the point's own number
    int quadrant  # the only one to look in, or ANY_QUADRANT
    int wanted, count
    double bound  # the squared distance that a point must be within
    double squares[MOST_NEIGHBOURS]
    city_t found[MOST_NEIGHBOURS]


@cython.final
cdef class NeighbourTree:
    """The points are numbered anew by their places in the tree, so near ones have near numbers.

    `order` has their old numbers. Node i has the children 2i and 2i + 1, with half its points each.
    """

    cdef readonly object order
    cdef city_t[::1] numbers
    cdef double[:, ::1] points
    cdef double[:, :, ::1] boxes  # the least and the greatest corner of each node
    cdef int n, axes
    cdef int east, north          # the two widest axes, which define the quadrants

    def __cinit__(self, points):
        self.points = np.array(points, np.float64, order="C")
        self.n, self.axes = points.shape
        self.numbers = self.order = np.arange(self.n, dtype=np.int32)
        self.boxes = np.empty((4 * self.n // LEAF_SIZE + 4, 2, self.axes))
        with nogil:
            self._build(1, 0, self.n)
        widest = np.argsort(np.subtract(self.boxes[1, 0], self.boxes[1, 1]), kind="stable")
        self.east, self.north = widest[0], widest[min(1, self.axes - 1)]

    def neighbours(self, int count, bint quadrants):
        """A row for each point, filled up with -1: its `count` nearest neighbours.

        With `quadrants`, also the nearest in each quadrant that has none of those. They lead out
        of a cluster, where the nearest all lie inside it.
        """
        if not 0 < count <= MOST_NEIGHBOURS:
            raise ValueError(f"count must be from 1 to {MOST_NEIGHBOURS}")
        result = np.full((self.n, count + 4 * quadrants), NO_CITY, np.int32)
        cdef city_t[:, ::1] rows = result
        cdef Query query
        cdef int own, size, seen, quadrant, i
        with nogil:
            for own in range(self.n):
                self._ask(&query, own, count, ANY_QUADRANT)
                size, seen = query.count, 0
                for i in range(size):
                    rows[own, i] = query.found[i]
                    for quadrant in range(4):
                        seen |= self._holds(&query, quadrant, query.found[i]) << quadrant
                for quadrant in range(4 * quadrants):
                    if not seen >> quadrant & 1:
                        self._ask(&query, own, 1, quadrant)
                        if query.count:
                            rows[own, size] = query.found[0]
                            size += 1
                check_interrupt(500 * self.axes)
        return result

    cdef int _build(self, int node, int low, int high) except -1 nogil:
        cdef double* least = &self.boxes[node, 0, 0]
        cdef double* most = &self.boxes[node, 1, 0]
        cdef int widest = 0, middle = (low + high) // 2, axis, i
        for axis in range(self.axes):
            least[axis] = most[axis] = self.points[low, axis]
            for i in range(low + 1, high):
                least[axis] = min(least[axis], self.points[i, axis])
                most[axis] = max(most[axis], self.points[i, axis])
            if most[axis] - least[axis] > most[widest] - least[widest]:
                widest = axis
        check_interrupt(10 * <Py_ssize_t>(high - low))
        if high - low > LEAF_SIZE:
            self._select(low, high - 1, middle, widest)
            self._build(2 * node, low, middle)
            self._build(2 * node + 1, middle, high)
        return 0

    cdef void _select(self, int low, int high, int middle, int axis) noexcept nogil:
        """Quickselect. Random pivots suit any order, and Hoare's partition suits ties."""
        cdef uint64_t rng = middle
        cdef double pivot
        cdef int i, j, k
        while low < high:
            pivot = self.points[low + random_below(&rng, high - low + 1), axis]
            i, j = low, high
            while i <= j:
                while self.points[i, axis] < pivot:
                    i += 1
                while self.points[j, axis] > pivot:
                    j -= 1
                if i <= j:
                    for k in range(self.axes):
                        self.points[i, k], self.points[j, k] = self.points[j, k], self.points[i, k]
                    self.numbers[i], self.numbers[j] = self.numbers[j], self.numbers[i]
                    i, j = i + 1, j - 1
            if j < middle:
                low = i
            if middle < i:
                high = j

    cdef void _ask(self, Query* query, int own, int wanted, int quadrant) noexcept nogil:
        query.point, query.own, query.quadrant = &self.points[own, 0], own, quadrant
        query.wanted, query.count, query.bound = wanted, 0, INFINITY
        self._search(query, 1, 0, self.n)

    cdef void _search(self, Query* query, int node, int low, int high) noexcept nogil:
        if high - low <= LEAF_SIZE:
            self._scan(query, low, high)
            return
        cdef int middle = (low + high) // 2
        cdef double left = self._gap(query, 2 * node), right = self._gap(query, 2 * node + 1)
        # On a tie its own half comes first, or all copies of a point would get the same neighbours.
        cdef bint left_first = left < right or (left == right and query.own < middle)
        if left_first and left < query.bound:
            self._search(query, 2 * node, low, middle)
        if right < query.bound:
            self._search(query, 2 * node + 1, middle, high)
        if not left_first and left < query.bound:
            self._search(query, 2 * node, low, middle)

    cdef inline void _scan(self, Query* query, int low, int high) noexcept nogil:
        cdef double square, gap
        cdef int other, axis, place
        for other in range(low, high):
            square = 0
            for axis in range(self.axes):
                gap = self.points[other, axis] - query.point[axis]
                square += gap * gap
            if square >= query.bound or other == query.own:
                continue
            if query.quadrant != ANY_QUADRANT and not self._holds(query, query.quadrant, other):
                continue
            query.count = min(query.count + 1, query.wanted)
            place = query.count - 1
            while place and query.squares[place - 1] > square:
                query.squares[place] = query.squares[place - 1]
                query.found[place] = query.found[place - 1]
                place -= 1
            query.squares[place], query.found[place] = square, other
            if query.count == query.wanted:
                query.bound = query.squares[query.count - 1]

    cdef inline double _gap(self, const Query* query, int node) noexcept nogil:
        """The squared distance to a node's box; infinite if that is outside the quadrant."""
        cdef const double* least = &self.boxes[node, 0, 0]
        cdef const double* most = &self.boxes[node, 1, 0]
        cdef double square = 0, gap
        cdef int axis
        if query.quadrant != ANY_QUADRANT and not self._meets(query, query.quadrant, least, most):
            return INFINITY
        for axis in range(self.axes):
            gap = query.point[axis] - min(max(query.point[axis], least[axis]), most[axis])
            square += gap * gap
        return square

    cdef inline bint _holds(self, const Query* query, int quadrant, int other) noexcept nogil:
        return self._meets(query, quadrant, &self.points[other, 0], &self.points[other, 0])

    cdef inline bint _meets(
        self, const Query* query, int quadrant, const double* least, const double* most
    ) noexcept nogil:
        """Whether a box reaches into a quadrant. Each has one half-axis, and none the origin."""
        cdef double x = query.point[self.east], y = query.point[self.north]
        if quadrant == 0:
            return most[self.east] > x and most[self.north] >= y
        if quadrant == 1:
            return least[self.east] <= x and most[self.north] > y
        if quadrant == 2:
            return least[self.east] < x and least[self.north] <= y
        return most[self.east] >= x and least[self.north] < y
